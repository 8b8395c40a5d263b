"""A backend that runs out of memory gets an error, and the server carries on."""

import re
from pathlib import Path

import psycopg
import pytest

from support import Database, Server

MEGABYTE = 2**20
SIZE = 2 * MEGABYTE
BIG = f"repeat('x', {SIZE})"

pytestmark = [
    pytest.mark.extension_only("it tests the extension's allocator"),
    pytest.mark.skipif(not Path("/proc/self/status").exists(), reason="needs Linux"),
]


@pytest.fixture(scope="module")
def server():
    """Its own, since a failure here would restart it."""
    server = Server({"jit": "off"}).start()
    yield server
    crashes = server.crashes()
    server.destroy()
    assert not crashes


def with_room(db: Database, megabytes):
    """A session that has used the log, and can then get only so much more memory."""
    session = db.connect()
    session.run("BEGIN; SELECT audit.record_event('warm'), audit.seal(); ROLLBACK")
    pid = session.info.backend_pid
    used = re.search(r"VmSize:\s+(\d+) kB", Path(f"/proc/{pid}/status").read_text())
    db.server.cap_memory(int(used[1]) * 1024 + megabytes * MEGABYTE, pid)
    return session


CALLS = {
    "insert": f"INSERT INTO files VALUES (2, {BIG})",
    "update": "UPDATE files SET body = body || 'y', parts = parts || '{1}'",
    "delete": "DELETE FROM files",
    "truncate": "TRUNCATE files",
    "metadata": f"SELECT audit.record_event('e', metadata => jsonb_build_object('m', {BIG}))",
    "as_of": """SELECT count(*) FROM audit.as_of(
                  NULL::files, (SELECT max(at) - interval '1 us' FROM audit.audit_log))""",
    "revert": "SELECT count(*) FROM audit.revert_entry((SELECT max(seq) FROM audit.audit_log))",
    "seal": "SELECT audit.seal()",
    "verify": "SELECT count(*) FROM audit.verify()",
    "erase": "SELECT audit.erase('public.files', '1', 'asked', '{parts}')",
}


@pytest.mark.parametrize("call", CALLS)
def test_each_allocation_may_be_the_one_that_fails(db, sql, call):
    sql.run(f"""
        CREATE TABLE files (id int PRIMARY KEY, body text, parts int[]);
        SELECT audit.enable('files');
        INSERT INTO files VALUES (1, {BIG}, '[0:0]={{0}}');
    """)
    sql.run("SELECT audit.seal()")
    sql.run("UPDATE files SET body = 'z' || body, parts = '{1}'")
    failures = []
    for megabytes in range(1, 200, 2):
        session = with_room(db, megabytes)
        try:
            session.run(f"BEGIN; {CALLS[call]}")
            break
        except psycopg.errors.OutOfMemory as failure:
            failures.append(failure.diag.message_detail or "")
            session.run("ROLLBACK; BEGIN; INSERT INTO files VALUES (3)")
            assert session.writes("record_id")[-1] == ("3",)
        finally:
            session.run("ROLLBACK")
            session.close()
    else:
        pytest.fail("it never had enough")
    assert any("audit_spine" in detail for detail in failures), failures
    assert sql.writes("op") == [("INSERT",), ("UPDATE",)]
