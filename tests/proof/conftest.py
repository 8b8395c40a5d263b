import pytest


@pytest.fixture
def people(sql):
    """Record 1 has three entries and is gone; record 2 has one, and stays."""
    sql.run("""
        CREATE TABLE people (id int PRIMARY KEY, name text, email text, n int);
        SELECT audit.enable('people');
    """)
    sql.run("INSERT INTO people VALUES (1, 'Ann', 'PERSONAL-1', 0), (2, 'Bob', 'bob@b.org', 0)")
    sql.run("UPDATE people SET email = 'PERSONAL-2', n = 1 WHERE id = 1")
    sql.run("DELETE FROM people WHERE id = 1")
