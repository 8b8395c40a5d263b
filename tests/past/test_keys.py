"""Rows that change or swap their keys: read back, reverted and reconciled."""

import pytest

from past.helpers import Copies, as_of, assert_reverts, now, reconcile, revert, rows, write
from support import refused
from support.edition import IS_SQL

ANY_KEY = {
    "change": "UPDATE seats SET id = 9, n = 1 WHERE id = 1",
    "chain": """
        UPDATE seats SET id = 7 WHERE id = 1; UPDATE seats SET n = 1 WHERE id = 7;
        UPDATE seats SET id = 8 WHERE id = 7; UPDATE seats SET guest = 'x' WHERE id = 8""",
    "there and back": """
        UPDATE seats SET id = 9 WHERE id = 1; UPDATE seats SET id = 1, n = 1 WHERE id = 9""",
    "shift": "UPDATE seats SET id = id - 1",
    "swap through a temporary key": """
        UPDATE seats SET id = -1 WHERE id = 1; UPDATE seats SET id = 1 WHERE id = 2;
        UPDATE seats SET id = 2 WHERE id = -1""",
    "take a deleted row's key": """
        DELETE FROM seats WHERE id = 2; UPDATE seats SET id = 2 WHERE id = 1""",
    "change and delete": "UPDATE seats SET id = 9 WHERE id = 1; DELETE FROM seats WHERE id = 9",
}
DEFERRABLE_KEY = {
    "swap in one statement": "UPDATE seats SET id = 3 - id WHERE id < 3",
    "rotation in one statement": "UPDATE seats SET id = id % 3 + 1, n = id",
    "shift onto taken keys": "UPDATE seats SET id = id + 1",
    "swap in two statements": """
        SET CONSTRAINTS ALL DEFERRED;
        UPDATE seats SET id = 2 WHERE guest = 'a'; UPDATE seats SET id = 1 WHERE guest = 'b'""",
    "edit while the key is shared": """
        SET CONSTRAINTS ALL DEFERRED;
        UPDATE seats SET id = 2 WHERE guest = 'a'; UPDATE seats SET n = 5 WHERE guest = 'b';
        UPDATE seats SET id = 1 WHERE guest = 'b'""",
    "insert before the key is free": """
        SET CONSTRAINTS ALL DEFERRED;
        INSERT INTO seats VALUES (1, 'new', 1); DELETE FROM seats WHERE guest = 'a'""",
}
CASES = [pytest.param("", change, id=name) for name, change in ANY_KEY.items()] + [
    pytest.param("DEFERRABLE", change, id=name) for name, change in DEFERRABLE_KEY.items()
]


def make_seats(sql, constraint=""):
    sql.run(f"""
        CREATE TABLE seats (id int PRIMARY KEY {constraint}, guest text, n int);
        INSERT INTO seats VALUES (1, 'a', 0), (2, 'b', 0), (3, 'c', 0);
        SELECT audit.enable('seats');
    """)


@pytest.mark.parametrize(("constraint", "change"), CASES)
def test_as_of_and_reconcile(sql, constraint, change):
    if IS_SQL and constraint:
        pytest.skip("the SQL edition does not answer for rows that have shared a deferrable key")
    make_seats(sql, constraint)
    sql.run("SELECT audit.snapshot('seats')")
    Copies(sql, "seats").after_each(
        "UPDATE seats SET n = id * 10", change, "UPDATE seats SET guest = guest || id"
    ).check()
    assert reconcile(sql, "seats") == []


@pytest.mark.parametrize(("constraint", "change"), CASES)
def test_revert(sql, constraint, change):
    make_seats(sql, constraint)
    assert_reverts(sql, change, "seats")


@pytest.mark.extension_only("the SQL edition refuses where rows shared a deferrable key")
def test_as_of_when_rows_that_share_a_key_agree_on_the_edited_field(sql):
    make_seats(sql, "DEFERRABLE INITIALLY DEFERRED")
    Copies(sql, "seats").after_each(
        "UPDATE seats SET n = id",
        """UPDATE seats SET id = 2 WHERE guest = 'a'; UPDATE seats SET n = 1 WHERE guest = 'b';
           UPDATE seats SET id = 1 WHERE guest = 'b'""",
        """UPDATE seats SET id = 1 WHERE guest = 'a'; UPDATE seats SET n = 7 WHERE guest = 'a';
           UPDATE seats SET id = 2 WHERE guest = 'b'""",
    ).check()
    assert reconcile(sql, "seats") == []


def test_a_swap_over_three_transactions(sql):
    make_seats(sql)
    Copies(sql, "seats").after_each(*ANY_KEY["swap through a temporary key"].split(";")).check()


def test_a_key_of_several_columns(sql):
    sql.run("""
        CREATE TABLE lines (line int, note text, invoice text, PRIMARY KEY (invoice, line));
        INSERT INTO lines VALUES (1, 'a', 'z'), (2, 'b', 'z'), (1, 'c', 'it''s "q", [1]');
        SELECT audit.enable('lines');
    """)
    Copies(sql, "lines", key=["invoice", "line"]).after_each(
        "UPDATE lines SET note = note || '!'",
        "UPDATE lines SET line = line + 5",
        "UPDATE lines SET invoice = 'y' WHERE line = 7",
    ).check()
    assert_reverts(sql, "UPDATE lines SET note = NULL; UPDATE lines SET line = -line", "lines")
    assert reconcile(sql, "lines") == []


@pytest.mark.parametrize(
    ("key_type", "first", "second"),
    [
        ("numeric", "1.50", "2.0"),
        ("numeric", "1.0", "1.00"),
        ("timestamptz", "'2024-03-01 12:00+05'", "'infinity'"),
        ("bytea", r"'\x00ff'", "''"),
        ("char(4)", "'ab'", "'null'"),
        ("int[]", "'{1,2}'", "'{}'"),
        ("text", "repeat('k', 3000)", "repeat('k', 3001)"),
    ],
)
def test_key_types(sql, key_type, first, second):
    sql.run(f"""
        CREATE TABLE things (id {key_type} PRIMARY KEY, n int);
        INSERT INTO things VALUES ({first}, 0);
        SELECT audit.enable('things');
        SET TimeZone = 'Asia/Tokyo';
    """)
    moment, original = now(sql), rows(sql, "things")
    key = sql.value("SELECT id::text FROM things")
    assert_reverts(sql, "UPDATE things SET n = 1", "things")
    assert_reverts(sql, f"UPDATE things SET id = {second}", "things")
    assert repr(as_of(sql, "things", moment)) == repr(original)
    assert repr(as_of(sql, "things", moment, key)) == repr(original)
    assert reconcile(sql, "things") == []


def test_an_update_is_not_undone_on_the_row_that_has_its_key_now(sql):
    make_seats(sql)
    tx = write(sql, "UPDATE seats SET n = 1 WHERE id = 1")
    sql.run("DELETE FROM seats WHERE id = 1; INSERT INTO seats VALUES (1, 'stranger', 2)")
    with refused("55000"):
        revert(sql, tx)
    assert rows(sql, "seats")[0] == (1, "stranger", 2)


def test_a_key_change_is_not_undone_once_the_old_key_is_taken(sql):
    make_seats(sql)
    tx = write(sql, "UPDATE seats SET id = 9 WHERE id = 1")
    sql.run("INSERT INTO seats VALUES (1, 'stranger', 2)")
    before = rows(sql, "seats")
    with refused("55000"):
        revert(sql, tx)
    assert rows(sql, "seats") == before
