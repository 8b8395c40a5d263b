"""The view of the log's segments."""

from capture.helpers import segment
from growth.helpers import ROTATE, WRITE, close_segment, mark_archived, prune, segments
from proof.helpers import add, seal
from support import Database, refused

RANGES = "name, first_seq, last_seq, first_at, last_at, entries"
COUNTED = """SELECT tableoid::regclass::text, min(seq), max(seq), min(at), max(at), count(*)
             FROM audit.audit_log GROUP BY 1 ORDER BY 1"""


def test_it_agrees_with_the_entries_whether_or_not_they_are_sealed(sql, posts):
    add(sql, 2, 600)
    close_segment(sql, f"BEGIN; {WRITE}; ROLLBACK", "DELETE FROM posts WHERE id > 3")
    close_segment(sql, WRITE)
    sql.run(WRITE)
    seal(sql)
    sql.run(WRITE)
    assert segments(sql, RANGES) == sql.rows(COUNTED)
    assert segments(sql, "entries") == [(1197,), (3,), (6,)]
    assert segments(sql, "bytes = pg_total_relation_size(name::regclass)") == [(True,)] * 3
    prune(sql)
    assert segments(sql, RANGES) == sql.rows(COUNTED)


def test_an_empty_segment_is_listed_but_not_the_spare(sql, posts):
    sql.run(ROTATE)
    assert segments(sql, RANGES)[1:] == [(segment(1), None, None, None, None, 0)]


def test_sealed_means_closed_with_every_entry_sealed(sql, posts):
    seal(sql)
    assert segments(sql, "sealed, current") == [(False, True)]
    sql.run(f"{WRITE}; {ROTATE}")
    assert segments(sql, "sealed, current") == [(False, False), (False, True)]
    seal(sql)
    assert segments(sql, "sealed, current") == [(True, False), (False, True)]


def test_archived(sql, posts):
    close_segment(sql)
    close_segment(sql, WRITE)
    mark_archived(sql, 1)
    assert segments(sql, "archived") == [(False,), (True,), (False,)]
    sql.run("SELECT audit.forget_archive('file:///vault')")
    assert segments(sql, "archived") == [(False,)] * 3


def test_on_a_standby(server, new_server, db, sql, posts):
    close_segment(sql, WRITE)
    prune(sql)
    close_segment(sql, WRITE)
    sql.run(WRITE)
    seal(sql)
    standby = new_server(initdb=False)
    server.run("pg_basebackup", "-D", standby.data, "-R", "--checkpoint=fast", "--no-sync")
    with Database(standby.start(), name=db.name).connect() as reader:
        columns = f"{RANGES}, sealed, current"
        assert segments(reader, columns) == segments(sql, columns)
        for call in ["rotate()", "prune(now())", "maintain()"]:
            with refused("25006"):
                reader.run(f"SELECT audit.{call}")
    assert not standby.crashes()
