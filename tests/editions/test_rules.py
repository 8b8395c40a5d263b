"""Schema rules in the SQL edition, which may learn of DDL only afterwards."""

import pytest

from editions.helpers import OWNER
from support import refused

MAINTAIN = "SELECT audit.maintain()"


@pytest.fixture
def people(sql):
    sql.run("""
        CREATE SCHEMA shop;
        CREATE TABLE shop.people (id int PRIMARY KEY, name text, diagnosis text);
        SELECT audit.enable_schema('shop', redact => '{people.diagnosis}');
        INSERT INTO shop.people VALUES (1, 'Ada', 'SECRET');
    """)


@pytest.mark.parametrize(
    "query",
    [
        "id, name, diagnosis AS x",
        "id, name, upper(diagnosis) AS x",
        "id, name, to_jsonb(p) AS x",
    ],
)
def test_a_secret_that_is_selected_into_a_table_stays_hidden(sql, people, query):
    sql.run(f"""
        CREATE TABLE shop.copy AS SELECT {query}, 3 AS n FROM shop.people p;
        ALTER TABLE shop.copy ADD PRIMARY KEY (id);
    """)
    sql.run(MAINTAIN)
    sql.run("DELETE FROM shop.copy")
    row = {"id": 1, "name": "Ada", "x": "[redacted]", "n": 3}
    assert sql.rows("""
        SELECT op, coalesce(old_values, new_values) FROM audit.audit_log
        WHERE table_name = 'shop.copy' AND op IN ('SNAPSHOT', 'DELETE') ORDER BY seq
    """) == [("SNAPSHOT", row), ("DELETE", row)]


def test_a_table_that_is_made_and_filled_at_once_is_no_copy(sql, people):
    sql.run("""
        CREATE TABLE shop.colours (id int PRIMARY KEY, label text);
        INSERT INTO shop.colours VALUES (1, 'red');
    """)
    sql.run(MAINTAIN)
    sql.run("DELETE FROM shop.colours")
    assert sql.writes("old_values")[-1] == ({"id": 1, "label": "red"},)


@pytest.mark.parametrize("first", ["SELECT", "UPDATE store.people SET name = 'Eve'"])
def test_a_rule_follows_its_renamed_schema(sql, people, first):
    sql.run("ALTER SCHEMA shop RENAME TO store")
    sql.run(first)
    sql.run("CREATE TABLE store.orders (id int PRIMARY KEY)")
    sql.run(MAINTAIN)
    sql.run("INSERT INTO store.orders VALUES (1)")
    assert sql.writes("table_name")[-1] == ("store.orders",)


def test_a_rule_stays_behind_when_a_table_moves_out(sql, people):
    sql.run("CREATE SCHEMA attic; ALTER TABLE shop.people SET SCHEMA attic; DROP SCHEMA shop")
    sql.run("CREATE TABLE attic.boxes (id int)")
    sql.run(MAINTAIN)
    assert not sql.value("SELECT audited FROM audit.status WHERE table_name = 'attic.boxes'")


def test_a_table_that_cannot_be_audited_is_refused_or_else_named(db, sql, people, edition):
    name = db.role("stranger")
    sql.run(f"GRANT ALL ON SCHEMA shop TO {name}")
    create = "CREATE TABLE shop.theirs (id int)"
    if edition != "sql":
        with refused("42501", f"GRANT {name} TO {OWNER}"):
            db.connect(name).run(create)
        return
    db.connect(name).run(create)
    sql.run(MAINTAIN)
    problem = sql.value("SELECT problem FROM audit.status WHERE table_name = 'shop.theirs'")
    assert f"owned by {name}" in problem
