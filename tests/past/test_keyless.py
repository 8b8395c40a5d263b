"""Tables without a key are served by whole rows, or refused with the reason."""

import pytest

from past.helpers import Copies, as_of, assert_reverts, now, printed, reconcile, revert, rows, write
from support import refused

ONE_TWIN = "ctid = (SELECT min(ctid) FROM tags WHERE name = 'twin')"
CHANGES = {
    "insert a duplicate": "INSERT INTO tags VALUES ('twin', 1)",
    "insert duplicates": "INSERT INTO tags VALUES ('new', NULL), ('new', NULL)",
    "update one duplicate": f"UPDATE tags SET n = 2 WHERE {ONE_TWIN}",
    "update all": "UPDATE tags SET n = n + 1",
    "make duplicates": "UPDATE tags SET name = 'twin', n = 1",
    "change only the scale": f"UPDATE tags SET n = 1.00 WHERE {ONE_TWIN}",
    "update twice": "UPDATE tags SET n = 5; UPDATE tags SET name = 'same'",
    "delete one duplicate": f"DELETE FROM tags WHERE {ONE_TWIN}",
    "truncate": "TRUNCATE tags",
}


@pytest.fixture(autouse=True)
def tags(sql):
    sql.run("""
        CREATE TABLE tags (name text, n numeric);
        INSERT INTO tags VALUES ('twin', 1), ('twin', 1), ('twin', 2), (NULL, NULL);
        SELECT audit.enable('tags');
    """)


def test_as_of_counts_duplicates(sql):
    copies = Copies(sql, "tags", key=[])
    copies.after_each(*CHANGES.values(), "INSERT INTO tags VALUES ('twin', 1)").check()


@pytest.mark.parametrize("change", CHANGES.values(), ids=CHANGES)
def test_revert_counts_duplicates(sql, change):
    assert_reverts(sql, change, "tags")


def test_types_without_equality(sql):
    sql.run("""
        CREATE TABLE shapes (spot point, doc json);
        INSERT INTO shapes VALUES ('(1,2)', '{"a": 1}'), ('(1,2)', '{"a": 1}');
        SELECT audit.enable('shapes');
    """)
    copies, before = Copies(sql, "shapes", key=[]), printed(sql, "shapes")
    # The row must be found although the log spells its json differently.
    revert(sql, write(sql, """INSERT INTO shapes VALUES ('(3,4)', '{"b":2,  "a":1}')"""))
    assert printed(sql, "shapes") == before
    assert_reverts(sql, "UPDATE shapes SET spot = '(5,6)'", "shapes")
    copies.check()


def test_partitions_hold_rows_at_the_same_place(sql):
    sql.run("""
        CREATE TABLE hits (day int, n int) PARTITION BY LIST (day);
        CREATE TABLE monday PARTITION OF hits FOR VALUES IN (1);
        CREATE TABLE tuesday PARTITION OF hits FOR VALUES IN (2);
        INSERT INTO hits VALUES (1, 0);
        SELECT audit.enable('hits');
    """)
    assert_reverts(sql, "INSERT INTO hits VALUES (2, 0)", "hits")
    assert_reverts(sql, "UPDATE hits SET day = 2", "hits")


def test_migrations(sql):
    moment = now(sql)
    tx = write(sql, "UPDATE tags SET n = 3 WHERE n = 1")
    sql.run("ALTER TABLE tags RENAME n TO uses; ALTER TABLE tags ADD rank int DEFAULT 7")
    original = [("twin", 1), ("twin", 1), ("twin", 2), (None, None)]
    assert as_of(sql, "tags", moment) == [(*row, None) for row in original]
    revert(sql, tx)
    assert rows(sql, "tags") == [(*row, 7) for row in original]


def test_hidden_columns(sql):
    sql.run("SELECT audit.enable('tags', redact => '{name}')")
    moment = now(sql)
    sql.run("UPDATE tags SET n = n + 1, name = 'other'; INSERT INTO tags VALUES ('new', 9)")
    assert as_of(sql, "tags", moment) == [(None, 1), (None, 1), (None, 2), (None, None)]


def test_a_row_that_changed_since_is_a_conflict(sql):
    tx = write(sql, "INSERT INTO tags VALUES ('new', 1), ('new', 1)")
    sql.run("UPDATE tags SET n = 2 WHERE ctid = (SELECT min(ctid) FROM tags WHERE name = 'new')")
    before = rows(sql, "tags")
    with refused("55000", "tags"):
        revert(sql, tx)
    assert rows(sql, "tags") == before


def test_questions_about_one_record_say_that_there_is_no_key(sql):
    with refused("22023", "key"):
        as_of(sql, "tags", now(sql), "twin")
    with refused("22023", "key"):
        sql.run("SELECT * FROM audit.blame('tags', 'twin')")
    with refused("55000", "key"):
        reconcile(sql, "tags")
