"""Reading the past, and going back, where some of it has been erased."""

import pytest

from past.helpers import as_of, now, reconcile, revert, rows, write, write_unseen
from proof.helpers import erase, erase_actor, erase_entries, seqs, warnings
from support import refused
from support.edition import IS_SQL

ANN, BOB = (1, "Ann", "a@a.org", 0), (2, "Bob", "b@b.org", 0)
LEFT_OUT = ["WARNING: 1 erased record(s) of public.people are left out"]
either = pytest.mark.parametrize("columns", [None, ["email"]], ids=["whole", "named"])
# Updates whose entries hold unchanged fields too. Once one is erased, nothing says if it changed.
carrying = pytest.mark.parametrize(
    ("full_rows", "change", "key"),
    [(False, "id = 3", "3"), (True, "n = 1", "1")],
    ids=["key change", "full_rows"],
)


@pytest.fixture(autouse=True)
def empty(sql):
    """Gives the moment before Ann and Bob were inserted."""
    sql.run("""
        CREATE TABLE people (id int PRIMARY KEY, name text, email text, n int);
        SELECT audit.enable('people');
    """)
    moment = now(sql)
    sql.run(f"SET LOCAL audit.actor = 'eve'; INSERT INTO people VALUES {ANN}")
    sql.run(f"INSERT INTO people VALUES {BOB}")
    return moment


def warned_as_of(sql, moment, *key):
    with warnings(sql) as warned:
        answer = as_of(sql, "people", moment, *key)
    return answer, warned


@either
@pytest.mark.parametrize(
    "ending",
    ["DELETE FROM people WHERE id = 1", "UPDATE people SET email = NULL WHERE id = 1"],
    ids=["deleted", "cleared"],
)
def test_as_of_leaves_an_erased_record_out(sql, empty, columns, ending):
    moment = now(sql)
    sql.run("UPDATE people SET n = 1")
    sql.run(ending)
    erase(sql, "people", "1", columns)
    assert warned_as_of(sql, moment) == ([BOB], LEFT_OUT)
    assert warned_as_of(sql, moment, 1) == ([], LEFT_OUT)
    assert warned_as_of(sql, moment, 2) == ([BOB], [])
    assert warned_as_of(sql, empty) == ([], [])
    assert warned_as_of(sql, now(sql)) == (rows(sql, "people"), [])


@either
def test_as_of_across_an_erased_key_change(sql, empty, columns):
    moment = now(sql)
    sql.run("UPDATE people SET id = 3 WHERE id = 1")
    sql.run("DELETE FROM people WHERE id = 3; INSERT INTO people VALUES (1, 'Cy', 'c@c.org', 0)")
    erase(sql, "people", "3", columns)
    assert warned_as_of(sql, moment) == ([BOB], LEFT_OUT)
    assert warned_as_of(sql, moment, 1) == ([], LEFT_OUT)
    assert warned_as_of(sql, empty) == ([], [])


def test_as_of_needs_neither_the_actor_nor_a_dropped_column(sql):
    moment = now(sql)
    sql.run("SET LOCAL audit.actor = 'eve'; DELETE FROM people")
    erase_actor(sql, "eve")
    assert warned_as_of(sql, moment) == ([ANN, BOB], [])
    erase(sql, "people", "1", ["email"])
    sql.run("ALTER TABLE people DROP email")
    if IS_SQL:
        with refused("55000"):
            as_of(sql, "people", moment)
    else:
        assert warned_as_of(sql, moment) == ([(1, "Ann", 0), (2, "Bob", 0)], [])


def test_as_of_a_table_without_a_key(sql):
    sql.run("CREATE TABLE notes (line text); SELECT audit.enable('notes')")
    before = now(sql)
    sql.run("INSERT INTO notes VALUES ('a'), ('b')")
    moment = now(sql)
    sql.run("DELETE FROM notes WHERE line = 'a'")
    erase_entries(sql, seqs(sql, "'a' IN (old_values ->> 'line', new_values ->> 'line')"))
    with warnings(sql) as warned:
        assert as_of(sql, "notes", moment) == [("b",)]
    assert len(warned) == 1
    with refused("55000", "erased"):
        as_of(sql, "notes", before)


def test_history_keeps_erased_entries_in_their_place(sql):
    sql.run("UPDATE people SET id = 3 WHERE id = 1; DELETE FROM people")
    read = "SELECT seq, at, op, actor, record_id FROM audit.history('people', 3)"
    before = sql.rows(read)
    assert erase(sql, "people", "3") == len(before) == 3
    assert sql.rows(read) == before


def test_blame_says_who_set_an_erased_value(sql):
    sql.run("SET LOCAL audit.actor = 'dan'; UPDATE people SET email = 'new@a.org'")
    read = "SELECT field, value, actor FROM audit.blame('people', 1) ORDER BY 1"
    erase(sql, "people", "1", ["email"])
    assert sql.rows(read) == [
        ("email", None, "dan"),
        ("id", 1, "eve"),
        ("n", 0, "eve"),
        ("name", "Ann", "eve"),
    ]
    erase(sql, "people", "1")
    erase_actor(sql, "eve")
    sql.run("SET LOCAL audit.actor = 'fay'; UPDATE people SET n = 1")
    assert sql.rows(read) == [
        ("email", None, "dan"),
        ("id", None, None),
        ("n", 1, "fay"),
        ("name", None, None),
    ]


@carrying
def test_blame_does_not_credit_an_entry_that_may_only_have_carried_an_erased_value(
    sql, full_rows, change, key
):
    sql.run("SELECT audit.enable('people', full_rows => %s)", full_rows)
    sql.run(f"SET LOCAL audit.actor = 'dan'; UPDATE people SET {change} WHERE id = 1")
    read = f"SELECT field, value, at, actor, seq FROM audit.blame('people', {key}) ORDER BY 1"
    email, *others = sql.rows(read)
    assert (email[0], email[3]) == ("email", "eve")
    erase(sql, "people", key, ["email"])
    assert sql.rows(read) == [("email", None, None, None, None), *others]


def test_changes_shows_what_is_left(sql):
    sql.run("UPDATE people SET email = 'new@a.org', n = 1")
    read = """SELECT c.* FROM audit.history('people', 1) h, audit.changes(h, %s) c
              WHERE op = 'UPDATE'"""
    erase(sql, "people", "1", ["email"])
    assert sql.rows(read, False) == sql.rows(read, True) == [("n", 0, 1)]
    erase(sql, "people", "1")
    assert sql.rows(read, False) == sql.rows(read, True) == []


@either
@pytest.mark.extension_only("reverting")
def test_reverting_a_delete_needs_the_erased_values(sql, columns):
    tx = write(sql, "DELETE FROM people")
    erase(sql, "people", "1", columns)
    with refused("55000", "erased"):
        revert(sql, tx)
    assert rows(sql, "people") == []
    fill = {"email": "x@x.org"} | ({} if columns else {"id": 1, "name": "Ann", "n": 0})
    revert(sql, tx, fill=fill)
    assert rows(sql, "people") == [(1, "Ann", "x@x.org", 0), BOB]


@either
@pytest.mark.extension_only("reverting")
def test_reverting_an_update_needs_the_erased_values(sql, columns):
    tx = write(sql, "UPDATE people SET email = 'new@a.org' WHERE id = 1")
    sql.run("UPDATE people SET n = 1 WHERE id = 1")
    erase(sql, "people", "1", columns)
    with refused("55000", "erased"):
        revert(sql, tx)
    revert(sql, tx, fill={"email": "x@x.org"})
    assert rows(sql, "people") == [(1, "Ann", "x@x.org", 1), BOB]


@either
@pytest.mark.extension_only("reverting")
def test_an_erased_field_that_has_changed_since_is_not_reverted(sql, columns):
    tx = write(sql, "UPDATE people SET email = 'new@a.org' WHERE id = 1")
    sql.run("UPDATE people SET email = 'newer@a.org' WHERE id = 1")
    erase(sql, "people", "1", columns)
    with refused("55000", "changed"):
        revert(sql, tx, fill={"email": "x@x.org"})


@pytest.mark.extension_only("reverting")
def test_reverting_needs_no_value_that_it_does_not_restore(sql):
    tx = write(sql, "UPDATE people SET n = 1 WHERE id = 1")
    erase(sql, "people", "1", ["email"])
    revert(sql, tx)
    assert rows(sql, "people") == [ANN, BOB]


@carrying
@pytest.mark.extension_only("reverting")
def test_reverting_needs_an_erased_value_that_may_only_have_been_carried(
    sql, full_rows, change, key
):
    sql.run("SELECT audit.enable('people', full_rows => %s)", full_rows)
    tx = write(sql, f"UPDATE people SET {change} WHERE id = 1")
    erase(sql, "people", key, ["email"])
    with refused("55000", "fill"):
        revert(sql, tx)
    revert(sql, tx, fill={"email": "a@a.org"})
    assert rows(sql, "people") == [ANN, BOB]


@either
@pytest.mark.extension_only("reverting")
def test_an_erased_insert_can_be_reverted(sql, columns):
    tx = write(sql, "INSERT INTO people VALUES (3, 'Cy', 'c@c.org', 0)")
    erase(sql, "people", "3", columns)
    revert(sql, tx)
    assert rows(sql, "people") == [ANN, BOB]


@pytest.mark.extension_only("reverting")
def test_reverting_an_erasure_brings_nothing_back(sql):
    tx = write(sql, "DELETE FROM people WHERE id = 2; SELECT audit.erase('people', '1', 'why')")
    revert(sql, tx)
    assert sql.writes("new_values", "record_id = '1'") == [(None,)]
    assert rows(sql, "people") == [ANN, BOB]


@either
@pytest.mark.extension_only("reconciling")
def test_reconcile_takes_no_erasure_for_a_bypass(sql, columns):
    sql.run("UPDATE people SET email = 'new@a.org', n = 1")
    sql.run("UPDATE people SET id = 3 WHERE id = 1; DELETE FROM people WHERE id = 2")
    erase(sql, "people", "3", columns)
    erase(sql, "people", "2", columns)
    assert reconcile(sql, "people") == []
    sql.run("UPDATE people SET email = 'newer@a.org'")
    assert reconcile(sql, "people") == []
    write_unseen(sql, "people", "UPDATE people SET email = 'unseen@a.org'")
    assert reconcile(sql, "people") == [("3", "email", "newer@a.org", "unseen@a.org")]


@pytest.mark.extension_only("reconciling")
def test_reconcile_with_one_entry_of_several_erased(sql):
    sql.run("UPDATE people SET email = 'new@a.org' WHERE id = 1")
    erase_entries(sql, seqs(sql, "op = 'UPDATE'"))
    assert reconcile(sql, "people") == []
    sql.run("UPDATE people SET email = 'newer@a.org' WHERE id = 1")
    assert reconcile(sql, "people") == []


@pytest.mark.extension_only("reconciling")
def test_reconcile_still_misses_a_row_whose_values_are_erased(sql):
    erase(sql, "people", "1")
    write_unseen(sql, "people", "DELETE FROM people WHERE id = 1")
    assert [row[:2] for row in reconcile(sql, "people")] == [("1", None)]
