"""The log survives pg_dump."""

import pytest

from capture.helpers import SEGMENT_WIDTH, SEQUENCE
from support import refused

ENTRIES = "SELECT l::text FROM audit.audit_log l ORDER BY seq"


def restore(server, source, target, style):
    if style == "plain":
        script = server.run("pg_dump", source.name).stdout
        return server.run("psql", "-Xq", "-v", "ON_ERROR_STOP=1", target.name, stdin=script)
    archive = f"{source.name}.dump"
    server.run("pg_dump", "-Fc", "-f", archive, source.name)
    return server.run("pg_restore", style, "-d", target.name, archive)


@pytest.mark.parametrize("style", ["plain", "--single-transaction", "--jobs=2"])
def test_restored_database_has_the_same_log_and_goes_on(
    server, new_database, db, sql, posts, style
):
    sql.run("SELECT audit.enable('posts', redact => '{title}')")
    sql.run("SET LOCAL audit.actor = 'zoé'; UPDATE posts SET n = 1")
    sql.run(f"SELECT setval('{SEQUENCE}', {SEGMENT_WIDTH})")
    sql.run("UPDATE posts SET id = 2; SELECT audit.record_event('moved')")

    target = new_database(extension=False)
    assert restore(server, db, target, style).stderr == ""
    copy = target.connect()
    assert copy.column(ENTRIES) == sql.column(ENTRIES)

    copy.run("SET session_replication_role = replica")
    copy.run("UPDATE posts SET n = 2, title = 'secret'")
    assert copy.column(ENTRIES)[:-1] == sql.column(ENTRIES)
    assert copy.column("SELECT new_values FROM audit.history('posts', 2)") == [
        {"n": 1},
        {"id": 2},
        {"n": 2, "title": "[redacted]"},
    ]
    for part in "audit_log", "audit_log_000000", "audit_log_000001":
        with refused("42501", "append-only"):
            copy.run(f"DELETE FROM audit.{part}")
    reader = target.connect(target.role("reader", member_of="audit_reader"))
    assert reader.column(ENTRIES) == copy.column(ENTRIES)


def test_database_with_no_entries(server, new_database, db):
    target = new_database(extension=False)
    assert restore(server, db, target, "plain").stderr == ""
    copy = target.connect()
    assert copy.column(ENTRIES) == []
    copy.run("SELECT audit.record_event('first')")
    assert copy.column("SELECT action FROM audit.audit_log") == ["first"]
