"""Rotating and pruning under pgbench and beside pg_dump, and the dumps that follow."""

import os
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from threading import Event

import psycopg
import pytest

from capture.helpers import segment
from growth.helpers import (
    ROTATE,
    WRITE,
    age_the_log,
    close_segment,
    last_seq,
    numbers,
    prune,
    segments,
)
from past.helpers import Copies, as_of, now
from proof.helpers import assert_intact, checkpoint, copy, seal, sealed, size_of, verify, whole_log
from support import refused
from support.edition import IS_SQL
from support.waiting import wait_until

CLIENTS, TRANSACTIONS = 4, 100
SCRIPT = """
    BEGIN;
    INSERT INTO hits (client) VALUES (:client_id);
    UPDATE counters SET n = n + 1 WHERE id = :client_id;
    COMMIT;
"""


@contextmanager
def pgbench(db):
    """Writes until the block ends. One failed write fails pgbench, and with it the block."""
    stop = Event()

    def repeat():
        options = ["-n", f"-c{CLIENTS}", f"-t{TRANSACTIONS}", "-f-", db.name]
        while not stop.is_set():
            report = db.server.run("pgbench", *options, stdin=SCRIPT).stdout
            assert f"processed: {CLIENTS * TRANSACTIONS}/{CLIENTS * TRANSACTIONS}" in report

    with ThreadPoolExecutor(1) as pool:
        load = pool.submit(repeat)
        try:
            yield
        finally:
            stop.set()
            load.result()


@contextmanager
def held_dump(db, sql):
    """pg_dump keeps its locks until the block ends: only then is its output read into the list."""
    pipe, output = db.server.folder / f"{db.name}.pipe", []
    os.mkfifo(pipe)
    pipe.chmod(0o666)
    holds = """SELECT count(*) FROM pg_locks JOIN pg_stat_activity USING (pid)
               WHERE application_name = 'pg_dump' AND relation = %s::regclass"""
    oldest = segment(numbers(sql)[0])
    with ThreadPoolExecutor(1) as pool:
        dump = pool.submit(db.server.run, "pg_dump", "-d", db.name, "-f", pipe)
        wait_until(lambda: dump.result() if dump.done() else sql.value(holds, oldest))
        try:
            yield output
        finally:
            output.append(pipe.read_text())
        assert dump.result().stderr == ""


def test_no_write_fails_or_goes_missing(db, sql, new_database):
    sql.run(f"""
        CREATE TABLE hits (id serial PRIMARY KEY, client int);
        CREATE TABLE counters (id int PRIMARY KEY, n int);
        INSERT INTO counters SELECT g, 0 FROM generate_series(0, {CLIENTS - 1}) g;
        SELECT audit.enable('hits'), audit.enable('counters');
    """)
    dropped, kept = [], []

    def rotate_among_writes():
        before = last_seq(sql)
        wait_until(lambda: last_seq(sql) >= before + 50)
        sql.run(ROTATE)
        wait_until(lambda: seal(sql) >= 0 and segments(sql, "sealed")[-2] == (True,))
        kept.append(checkpoint(sql))

    def pruned():
        try:
            dropped.append(prune(sql))
        except psycopg.errors.LockNotAvailable:
            return False
        return True

    with pgbench(db):
        for _ in range(3):
            rotate_among_writes()
            wait_until(pruned)
        before_dump = list(kept)
        with held_dump(db, sql) as output:
            for _ in range(2):
                rotate_among_writes()
                with refused("55P03"):
                    prune(sql)
        rotate_among_writes()
        wait_until(pruned)

    assert all(dropped) and numbers(sql) == [6]
    written = 2 + 2 * sql.value("SELECT count(*) FROM hits") + len(dropped)
    assert sum(dropped) + len(whole_log(sql)) == size_of(sealed(sql)) == written
    assert [verify(sql, each) for each in kept] == [[]] * len(kept)

    target = new_database(extension=False)
    load = db.server.run("psql", "-Xq", "-d", target.name, "-f", "-", stdin=output[0])
    assert load.stderr == ""
    restored = target.connect()
    restored.run("INSERT INTO hits (client) VALUES (0)")
    assert restored.writes("new_values -> 'id'")[-1:] == restored.rows("SELECT max(id) FROM hits")
    seal(restored)
    assert [verify(restored, each) for each in before_dump] == [[]] * len(before_dump)


@pytest.fixture
def pruned_log(sql, posts):
    """Three segments remain, with an archive and a consumer."""
    age_the_log(sql)
    close_segment(sql, WRITE)


def test_a_dump_restores_and_verifies(db, sql, new_database, pruned_log):
    kept = checkpoint(sql)
    restored = copy(db, new_database(extension=False))
    assert whole_log(restored) == whole_log(sql)
    for view in ["consumers", "archives", "config"]:
        assert restored.rows(f"TABLE audit.{view}") == sql.rows(f"TABLE audit.{view}")
    columns = "name, first_seq, last_seq, entries, sealed, archived, current"
    assert segments(restored, columns) == segments(sql, columns)
    assert (checkpoint(restored), verify(restored, kept)) == (kept, [])
    close_segment(restored, WRITE, "SELECT audit.drop_consumer('siem')")
    assert (prune(restored), numbers(restored), verify(restored, kept)) == (2, [2, 3, 4], [])
    restored.run("SELECT audit.forget_archive('file:///vault')")
    assert (prune(restored), numbers(restored), verify(restored, kept)) == (5, [4], [])


def test_a_restored_log_answers_for_the_same_moments(db, sql, posts, new_database):
    moment = now(sql)
    close_segment(sql, WRITE)
    copies = Copies(sql, "posts").after_each(WRITE)
    prune(sql)
    copies.check()
    copies.sql = copy(db, new_database(extension=False))
    copies.check()
    with refused("55000", "pruned"):
        as_of(copies.sql, "posts", moment)


@pytest.mark.parametrize("option", ["--schema-only", "--exclude-table-data=audit.*"])
def test_a_dump_without_the_log_still_audits(db, new_database, pruned_log, option):
    sql = copy(db, new_database(extension=False), option)
    sql.run("INSERT INTO posts VALUES (2, 'b', 0)")
    Copies(sql, "posts").after_each("UPDATE posts SET n = 1 WHERE id = 2").check()
    sql.notices.clear()
    assert sql.column("SELECT op FROM audit.history('posts', 2)") == ["INSERT", "UPDATE"]
    assert sql.notices == []
    assert_intact(sql)
    if IS_SQL:  # Its writers make no spare segment.
        sql.run("SELECT audit.rotate()")
    close_segment(sql)
    assert (prune(sql), verify(sql)) == (2, [])
