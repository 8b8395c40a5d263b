"""The log's disk fills up while the tables' disk has room."""

import errno
import os
import subprocess
from contextlib import contextmanager

import pytest

from proof.helpers import add, assert_intact, sealed, whole_log
from soak import checks
from soak.errors import DISK_FULL, NAMES
from soak.journal import Journal
from soak.load import SETTINGS, TABLES, Load, set_up
from support import Database, Server, refused

ROWS = "SELECT g, 'x', 0 FROM generate_series(100, 1100) g"
# Each needs another kind of page first: for many entries, or for one long value.
WRITES = [
    f"INSERT INTO posts {ROWS}",
    "COPY posts (id) FROM 'ids.txt'",
    "UPDATE posts SET title = (SELECT string_agg(md5(g::text), '') FROM generate_series(1, 999) g)",
    "SELECT audit.record_event('e') FROM generate_series(1, 1000)",
]


@pytest.fixture(scope="module")
def server():
    """With a tablespace `small`, in memory."""
    server = Server(SETTINGS | {"autovacuum": "off"})
    disk, owner = server.folder / "small", server.folder.stat()
    disk.mkdir()
    options = f"size=64m,mode=700,uid={owner.st_uid},gid={owner.st_gid}"
    try:
        subprocess.run(["mount", "-t", "tmpfs", "-o", options, "tmpfs", disk], check=True)
    except (OSError, subprocess.CalledProcessError):
        server.destroy()
        pytest.skip("a full disk needs the right to mount a tmpfs")
    try:
        (server.data / "ids.txt").write_text("".join(f"{n}\n" for n in range(100, 1100)))
        with Database(server.start(), name="postgres").connect() as sql:
            sql.run(f"CREATE TABLESPACE small LOCATION '{disk}'")
        yield server
        assert not server.crashes()
    finally:
        server.stop("immediate")
        subprocess.run(["umount", "--lazy", disk], check=True)
        server.destroy()


@pytest.fixture
def db(new_database):
    return new_database("TABLESPACE small")


@contextmanager
def full(server):
    ballast = server.folder / "small" / "ballast"
    file = os.open(ballast, os.O_WRONLY | os.O_CREAT)
    try:
        with pytest.raises(OSError) as failure:
            while True:
                os.write(file, bytes(2**20))
        assert failure.value.errno == errno.ENOSPC
        yield
    finally:
        os.close(file)
        ballast.unlink()


def test_the_change_fails_with_its_entry_and_works_again_later(server, db, sql, posts):
    sql.run("ALTER TABLE posts SET TABLESPACE pg_default")
    sql.run("ALTER INDEX posts_pkey SET TABLESPACE pg_default")
    sql.run("CREATE TABLE plain (LIKE posts) TABLESPACE pg_default")
    add(sql, 2, 5)
    kept, log, rows = sealed(sql), whole_log(sql), sql.rows("TABLE posts ORDER BY id")

    with full(server):
        sql.run(f"INSERT INTO plain {ROWS}")
        for write in WRITES:
            with refused(DISK_FULL):
                sql.run(write)
            # The failure must come within the savepoint, and leave nothing for the commit.
            sql.run("BEGIN; INSERT INTO plain VALUES (0); SAVEPOINT s")
            with refused(DISK_FULL):
                sql.run(write)
            sql.run("ROLLBACK TO s; COMMIT")
        with refused(DISK_FULL):
            sql.run("SELECT audit.rotate()")
        assert (whole_log(sql), sql.rows("TABLE posts ORDER BY id")) == (log, rows)
        assert sql.value("SELECT count(*) FROM plain WHERE id = 0") == len(WRITES)

    # The same session carries on, and so does the server after a crash.
    sql.run(WRITES[0])
    server.stop("immediate")
    server.start()
    sql = db.connect()
    sql.run("SELECT audit.rotate()")
    add(sql, 6)
    assert whole_log(sql)[: len(log)] == log
    assert len(whole_log(sql)) == len(log) + 1002
    assert sql.rows("SELECT * FROM audit.reconcile('posts')") == []
    assert list(checks.storage(sql)) == []
    assert_intact(sql, kept)


def test_it_fills_up_under_load(server, db, sql):
    set_up(db)
    for table in [*TABLES, "parts_low", "parts_high"]:
        sql.run(f"ALTER TABLE {table} SET TABLESPACE pg_default")
    journal = Journal()
    load = Load(db, journal, seed=4)
    with load.running(seconds=2):
        load.wait_to_see(["commits", "checkpoints"])
        with full(server):
            load.wait_to_see([NAMES[DISK_FULL]], times=50)
        journal.tally.clear()
        load.wait_to_see(["commits", "checkpoints"])
    assert checks.problems(db, journal) == []
