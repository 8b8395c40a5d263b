"""`audit.storage`: each table's share of the log."""

import pytest

from growth.helpers import WRITE, close_segment, prune
from proof.helpers import add, erase

# About 100 kB that do not compress.
NOISE = "(SELECT string_agg(md5(g::text), '') FROM generate_series(1, 3200) g)"


@pytest.fixture
def reader(db):
    return db.connect(db.role("reader", "audit_reader"))


def share(sql, columns, table="public.posts"):
    (row,) = sql.rows(f"SELECT {columns} FROM audit.storage WHERE table_name = %s", table)
    return row


def test_an_unused_log_has_no_rows(reader):
    assert reader.rows("TABLE audit.storage") == []


def test_every_entry_counts_once_and_the_largest_share_is_first(sql, posts, reader):
    sql.run("CREATE TABLE tags (id int PRIMARY KEY); SELECT audit.enable('tags')")
    close_segment(sql, "INSERT INTO tags VALUES (1)", "SELECT audit.record_event('login')")
    add(sql, 2, 100)
    listed = reader.rows("SELECT table_name, entries, oldest FROM audit.storage")
    counted = reader.rows("SELECT table_name, count(*), min(at) FROM audit.audit_log GROUP BY 1")
    assert (set(listed), listed[0][:2]) == (set(counted), ("public.posts", 100))


def test_the_bytes_are_those_of_the_heap(sql, posts, reader):
    add(sql, 2, 5000)
    heap = sql.value("SELECT pg_relation_size('audit.audit_log_000000')")
    assert 0.8 * heap < share(reader, "bytes")[0] <= 1.05 * heap


def test_a_large_value_counts_as_it_is_stored(sql, posts, reader):
    sql.run("INSERT INTO posts VALUES (2, repeat('x', 100000))")
    (compressed,) = share(reader, "bytes")
    sql.run(f"INSERT INTO posts VALUES (3, {NOISE})")
    assert compressed < 10_000
    assert 100_000 < share(reader, "bytes")[0] - compressed < 110_000
    erase(sql, "posts", "3")
    assert share(reader, "bytes")[0] < 20_000


def test_a_log_younger_than_a_day_counts_as_one_day(sql, posts, reader):
    add(sql, 2, 10)
    assert share(reader, "entries_per_day, bytes_per_day = bytes") == (10, True)


def test_imported_entries_are_no_growth(sql, posts, reader):
    sql.run("""SELECT audit.import('old', $$
        SELECT g AS source_id, now() - g * interval '1 day' AS at, 'i' AS op, 'a.b' AS table_name
        FROM generate_series(1, 10) g $$)""")
    assert share(reader, "entries, entries_per_day, bytes_per_day", "a.b") == (10, 0, 0)
    assert share(reader, "entries_per_day") == (1,)


def test_pruned_entries_do_not_count(sql, posts, reader):
    close_segment(sql, WRITE, WRITE)
    sql.run(WRITE)
    prune(sql)
    assert share(reader, "entries, oldest") == (1, *sql.writes("at")[0])
