"""Proofs through pg_dump, pg_restore and pg_upgrade."""

import os

import pytest

from proof import varied, verifier
from proof.helpers import (
    assert_intact,
    checkpoint,
    copy,
    counts,
    erase,
    origin_of,
    seal,
    sealed,
    seqs,
    size_of,
    traces,
    verify,
    whole_log,
)
from support import Database, refused
from support.edition import IS_SQL
from support.server import SUPERUSER

OLD = os.environ.get("UPGRADE_FROM_PG_CONFIG")


class Source:
    """A log that is partly sealed and partly erased. No test changes it."""

    def __init__(self, server):
        self.database = Database(server)
        with self.database.connect() as sql:
            varied.write(sql)
            self.first = sealed(sql)
            list(varied.erasures(sql))
            self.second = sealed(sql)
            sql.run("INSERT INTO things (id, title) VALUES (8, 'PERSONAL'), (9, 'PERSONAL')")
            self.next = verifier.checkpoint(origin_of(self.second), verifier.read(sql))
            self.log = whole_log(sql)

    def assert_continues_in(self, sql):
        assert whole_log(sql) == self.log
        assert sql.column("SELECT f::text FROM audit.feed() f") == self.log
        assert (checkpoint(sql), counts(sql)) == (self.second, (len(self.log) - 2, 2))
        assert (seal(sql), checkpoint(sql)) == (2, self.next)

        sql.run("DELETE FROM things WHERE id IN (8, 9); ANALYZE audit.audit_log")
        assert (erase(sql, "things", "8"), erase(sql, "things", "9")) == (2, 2)
        assert erase(sql, "things", "4") == 5
        assert traces(sql) == []
        assert_intact(sql, self.first, self.second, self.next)
        for table in ["spine_seals", "spine_origin"]:
            with refused("42501", "append-only"):
                sql.run(f"DELETE FROM audit.{table}")


@pytest.fixture(scope="module")
def source(server):
    source = Source(server)
    yield source
    source.database.drop()


@pytest.fixture
def target(new_database):
    return new_database(extension=False)


def test_a_restore_into_a_new_cluster(source, new_server):
    target = Database(new_server({"timezone": "Asia/Tokyo"}).start(), extension=False)
    sql = copy(source.database, target)
    sql.run("SET TimeZone = 'UTC'")
    source.assert_continues_in(sql)


@pytest.mark.parametrize("options", ["--single-transaction", "--jobs=4"])
def test_an_archive(server, source, target, options):
    archive = server.folder / f"{target.name}.dump"
    server.run("pg_dump", "-d", source.database.name, "-Fc", "-f", archive)
    assert server.run("pg_restore", "-d", target.name, options, archive).stderr == ""
    source.assert_continues_in(target.connect())


def test_a_clean_restore_over_another_log(server, source, db, sql, posts):
    seal(sql)
    archive = server.folder / f"{db.name}.dump"
    server.run("pg_dump", "-d", source.database.name, "-Fc", "-f", archive)
    db.connect(SUPERUSER).run("DROP TABLE posts; DROP EVENT TRIGGER IF EXISTS audit_spine_follow")
    if IS_SQL:  # Without event triggers, the table's capture function is still there.
        sql.run("SELECT audit.maintain()")
    address = f"dbname={db.name} options='-c audit.allow_drop=on'"
    assert server.run("pg_restore", "-d", address, "--clean", "--if-exists", archive).stderr == ""
    source.assert_continues_in(db.connect())


def test_a_dump_by_a_role_that_reads_all_data(source, target):
    role = target.role("backup", "pg_read_all_data")
    source.assert_continues_in(copy(source.database, target, "-U", role, "--column-inserts"))


@pytest.mark.parametrize("option", ["--schema-only", "--exclude-table-data=audit.*"])
def test_a_dump_without_the_log_starts_another(source, target, option):
    sql = copy(source.database, target, option)
    sql.run("INSERT INTO notes VALUES ('first')")
    fresh = sealed(sql)
    assert (origin_of(fresh) != origin_of(source.second), size_of(fresh)) == (True, 1)
    assert_intact(sql)


def test_a_dump_with_seals_but_no_entries_is_a_problem(source, target):
    sql = copy(source.database, target, "--exclude-table-data=audit.audit_log_0*")
    problems = verify(sql, source.second)
    assert problems and all("missing" in problem for problem, *_ in problems)


def test_an_older_backup_is_short_of_a_later_checkpoint(db, sql, posts, target):
    older = sealed(sql)
    restored = copy(db, target)
    sql.run("UPDATE posts SET n = 1")
    later = sealed(sql)
    ((problem, first, _),) = verify(restored, later)
    assert ("cut short" in problem, first) == (True, seqs(sql)[-1])

    restored.run("UPDATE posts SET n = 1")
    assert_intact(restored, older)
    ((problem, *_),) = verify(restored, later)
    assert "rewritten" in problem


@pytest.mark.skipif(not OLD, reason="UPGRADE_FROM_PG_CONFIG names no server to upgrade from")
def test_an_upgrade(new_server):
    # Checksums must match, and are on by default only from PostgreSQL 18.
    old = new_server(pg_config=OLD, initdb_args=("--data-checksums",)).start()
    new = new_server(initdb_args=("--data-checksums",))
    source = Source(old)
    old.stop()

    clusters = ["-b", old.bin, "-B", new.bin, "-d", old.data, "-D", new.data]
    new.run("pg_upgrade", *clusters, "--socketdir", new.folder)

    with Database(new.start(), name=source.database.name).connect() as sql:
        source.assert_continues_in(sql)
    assert new.crashes() == []
