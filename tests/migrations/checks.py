"""A table owner who is no superuser, and what the tests ask after that owner's migrations."""

import pytest

from coverage.checks import last_seq
from past.helpers import reconcile
from proof.helpers import sealed, verify

# Too long and too varied to stay in its row.
TOASTED = "(SELECT string_agg(md5(g::text), '') FROM generate_series(1, 2000) g)"
ALTER, DROP = "ALTER TABLE", "DROP TABLE"
VALUES = "op, record_id, old_values, new_values"


def connect_owner(db):
    role = db.role("owner", "audit_reader")
    with db.connect() as root:
        root.run(f"GRANT CREATE ON DATABASE {db.name} TO {role}")
    return db.connect(role)


@pytest.fixture
def owner(db):
    return connect_owner(db)


@pytest.fixture
def items(owner):
    """An audited table whose rows are older than the log."""
    owner.run("""
        CREATE TABLE items (id int PRIMARY KEY, title text, n int);
        INSERT INTO items VALUES (1, 'a', 10), (2, 'b', 20), (3, NULL, 0);
        SELECT audit.enable('items');
    """)


def limit_rows(sql, rows):
    sql.run("SELECT audit.configure('ddl_rows', %s)", str(rows))


def entries(owner, statements, columns=VALUES):
    """Runs the statements, and gives the entries about rows that they wrote."""
    before = last_seq(owner)
    owner.run(statements)
    return owner.rows(f"""
        SELECT {columns} FROM audit.audit_log WHERE seq > {before} AND op NOT IN ('DDL', 'ADMIN')
        ORDER BY record_id, seq
    """)


def warnings(owner, statements):
    owner.notices.clear()
    owner.run(statements)
    return [notice for notice in owner.notices if notice.startswith("WARNING")]


def assert_sound(sql, *tables):
    """The log verifies, and agrees with these tables."""
    for table in tables:
        assert reconcile(sql, table) == [], f"{table}: {reconcile(sql, table)}"
    problems = verify(sql, sealed(sql))
    assert problems == [], problems


def make_tenants(sql, owner):
    """Each row's id starts with its tenant: by its key, by a column, or by a foreign key."""
    sql.run("SELECT audit.enable_schema('public', tenant_column => 'org_id')")
    owner.run("""
        CREATE TABLE orgs (id int PRIMARY KEY);
        CREATE TABLE projects (id int PRIMARY KEY, org_id int REFERENCES orgs, title text);
        CREATE TABLE tasks (id int PRIMARY KEY, project int REFERENCES projects, title text);
        INSERT INTO orgs VALUES (1), (2);
        INSERT INTO projects VALUES (10, 1, 'a'), (20, 2, 'b');
        INSERT INTO tasks VALUES (100, 10, 'a'), (200, 20, 'b');
        SET audit.tenant = 'wrong';
    """)
