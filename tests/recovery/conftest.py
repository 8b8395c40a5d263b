import pytest


@pytest.fixture
def app(db):
    """A connection of a member of audit_admin who is no superuser, and owns what it creates."""
    return db.connect(db.role("app", "audit_admin"))


@pytest.fixture
def items(app):
    """An audited table of `app`'s, with three rows from before auditing began."""
    app.run("""
        CREATE TABLE items (id int PRIMARY KEY, name text, price int);
        INSERT INTO items VALUES (1, 'a', 10), (2, 'b', 20), (3, 'c', 30);
        SELECT audit.enable('items');
    """)
