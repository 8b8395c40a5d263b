"""A key can pass from one row to another. Neither is taken for the other."""

import pytest

from past.helpers import reconcile, revert, rows, write
from support import refused

BLAME = "SELECT value FROM audit.blame('people', %s::text) WHERE field = 'name'"


@pytest.fixture(autouse=True)
def people(sql):
    sql.run("CREATE TABLE people (id int UNIQUE, name text, state text)")
    sql.run("SELECT audit.enable('people', key => '{id}')")


def test_a_key_that_a_migration_computed_anew(sql):
    sql.run("INSERT INTO people VALUES (1, 'ann', 'new'), (2, 'bob', 'paid')")
    tx = write(sql, "UPDATE people SET state = 'paid' WHERE id = 1")
    sql.run("ALTER TABLE people ALTER id TYPE bigint USING 3 - id")
    with refused("55000", "another key"):
        revert(sql, tx)
    assert sql.column(BLAME, 1) == ["bob"]
    assert reconcile(sql, "people") == []
    sql.run("DELETE FROM people WHERE id = 1")
    sql.run("SELECT audit.erase('people', '1', 'asked')")
    logged = sql.value("SELECT string_agg(l::text, '') FROM audit.audit_log l")
    assert "bob" not in logged


def test_a_key_that_was_only_cast_keeps_its_history(sql):
    sql.run("INSERT INTO people VALUES (1, 'ann')")
    sql.run("ALTER TABLE people ALTER id TYPE text USING id::text")
    assert sql.column(BLAME, 1) == ["ann"]


def test_reverting_an_erased_insert_spares_the_next_row_with_its_key(sql):
    tx = write(sql, "INSERT INTO people VALUES (7, 'ann')")
    sql.run("DELETE FROM people")
    sql.run("SELECT audit.erase('people', '7', 'asked')")
    sql.run("INSERT INTO people VALUES (7, 'bob')")
    with refused("55000", "changed since"):
        revert(sql, tx)
    assert rows(sql, "people") == [(7, "bob", None)]


def test_an_erased_insert_whose_key_another_row_took(sql):
    tx = write(sql, "INSERT INTO people VALUES (7, 'ann')")
    sql.run("INSERT INTO people VALUES (8, 'bob')")
    sql.run("UPDATE people SET id = 9 WHERE id = 7; UPDATE people SET id = 7 WHERE id = 8")
    sql.run("SELECT audit.erase('people', '9', 'asked')")
    with refused("55000", "deleted or changed since"):
        revert(sql, tx)
    assert sql.value("SELECT name FROM people WHERE id = 7") == "bob"


@pytest.mark.parametrize("using", ["id::int8", "id::text::bigint"])
def test_a_key_that_went_through_other_casts_keeps_its_history(sql, using):
    sql.run("INSERT INTO people VALUES (1, 'ann')")
    sql.run(f"ALTER TABLE people ALTER id TYPE bigint USING {using}")
    assert sql.column("SELECT op FROM audit.history('people', 1)") == ["INSERT"]


def test_a_row_that_gets_its_first_key(sql):
    sql.run("INSERT INTO people VALUES (1, 'ann'), (NULL, 'bob')")
    sql.run("UPDATE people SET id = 2 WHERE name = 'ann'")
    sql.run("UPDATE people SET id = 1 WHERE name = 'bob'")
    assert "ann" not in sql.column(BLAME, 1)
    sql.run("UPDATE people SET id = 3 WHERE name = 'bob'")
    assert sql.column("SELECT op FROM audit.history('people', 3)") == ["UPDATE", "UPDATE"]


def test_blame_mentions_a_gap_in_the_rows_life(sql):
    sql.run("INSERT INTO people VALUES (1, 'ann'); SELECT audit.disable('people')")
    sql.run("SELECT audit.enable('people'); INSERT INTO people VALUES (2, 'bob')")
    for key, notices in [(2, 0), (1, 1)]:
        sql.notices.clear()
        sql.rows(BLAME, key)
        assert sum("without an entry" in notice for notice in sql.notices) == notices
