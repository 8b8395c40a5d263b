"""`at` never goes back on a server, and an application can carry its order to another."""

from contextlib import ExitStack
from datetime import timedelta
from pathlib import Path

import pytest

from cli.helpers import Log, parse
from support import Database, refused
from support.waiting import wait_until

HOUR = 3600


class Node:
    """A server with an audited table, and a wall clock that the test sets."""

    def __init__(self, server, library, name=None):
        self.server, self.library, self.offset = server, library, server.folder / "offset"
        self.set_clock(0)
        self._start()
        self.db = Database(server, name=name)
        self.sql = self.db.connect()
        if name is None:
            self.sql.run("CREATE TABLE t (id serial PRIMARY KEY); SELECT audit.enable('t')")

    def _start(self):
        with pytest.MonkeyPatch.context() as environment:
            environment.setenv("LD_PRELOAD", str(self.library))
            environment.setenv("FAKETIME_TIMESTAMP_FILE", str(self.offset))
            for name in ("FAKETIME_NO_CACHE", "FAKETIME_DONT_FAKE_MONOTONIC", "NO_FAKE_STAT"):
                environment.setenv(name, "1")
            self.server.start()

    def set_clock(self, seconds):
        """To this many seconds ahead of the true time."""
        draft = self.offset.with_suffix(".new")
        draft.write_text(f"{seconds:+}\n")
        draft.chmod(0o644)
        draft.replace(self.offset)

    def restart(self, mode, seconds):
        self.server.stop(mode)
        self.set_clock(seconds)
        self._start()
        self.sql = self.db.connect()

    def is_behind(self, moment):
        return self.sql.value("SELECT clock_timestamp() < %s", moment)


@pytest.fixture
def new_node(new_server):
    library = next(Path("/usr/lib").glob("*/faketime/libfaketime.so.1"), None)
    if not library:
        pytest.skip("needs libfaketime, which scripts/setup-migration-tools installs")
    with ExitStack() as stack:

        def make(following=None):
            server = new_server(initdb=not following)
            if following:
                options = ("-R", "--checkpoint=fast", "--no-sync")
                following.server.run("pg_basebackup", "-D", server.data, *options)
            node = Node(server, library, following and following.db.name)
            stack.callback(node.db.close)
            return node

        yield make


@pytest.fixture
def node(new_node):
    return new_node()


@pytest.fixture
def writer(db, sql):
    """No superuser, and in none of the extension's roles."""
    role = db.role("writer")
    sql.run("CREATE TABLE t (id serial PRIMARY KEY); SELECT audit.enable('t')")
    sql.run(f"GRANT ALL ON t, t_id_seq TO {role}")
    return db.connect(role)


def last_time(sql):
    return sql.value("SELECT at FROM audit.audit_log ORDER BY seq DESC LIMIT 1")


def write(sql):
    sql.run("INSERT INTO t DEFAULT VALUES")
    return last_time(sql)


def clock(sql):
    return sql.value("SELECT audit.clock()")


def write_after(sql, moment):
    with sql.transaction():
        sql.run("SELECT set_config('audit.after', %s, true)", str(moment))
        sql.run("INSERT INTO t DEFAULT VALUES")


def test_every_kind_of_entry_waits_for_a_clock_that_went_back(node):
    before = write(node.sql)
    node.set_clock(-HOUR)
    assert node.is_behind(before)
    for statement in [
        "INSERT INTO t DEFAULT VALUES",
        "SELECT audit.record_event('e')",
        "SELECT audit.mark('m')",
        "ALTER TABLE t ADD n int",
        "TRUNCATE t",
    ]:
        node.db.connect().run(statement)
    times = node.sql.column("SELECT at FROM audit.audit_log ORDER BY seq")
    assert times == sorted(times) and times[-1] >= before

    node.set_clock(HOUR)
    assert write(node.sql) > before + timedelta(hours=1)


@pytest.mark.parametrize("mode", ["fast", "immediate"], ids=["restart", "crash"])
def test_time_outlasts_the_server(node, mode):
    for hours in (1, 2):
        before = write(node.sql)
        node.restart(mode, -hours * HOUR)
        assert node.is_behind(before)
        assert clock(node.sql) >= before
        assert write(node.sql) >= before


def test_a_new_database_follows_the_servers_time(node):
    before = write(node.sql)
    node.set_clock(-HOUR)
    with Database(node.server).connect() as other:
        other.run("SELECT audit.record_event('e')")
        assert last_time(other) >= before


def test_a_transaction_that_rolls_back_does_not_lose_the_bound(node):
    node.set_clock(HOUR)
    node.sql.run("BEGIN; INSERT INTO t DEFAULT VALUES; ROLLBACK")
    before = write(node.sql)
    node.restart("immediate", 0)
    assert write(node.sql) >= before


def test_a_reading_of_the_clock_outlasts_the_server(node):
    node.set_clock(HOUR)
    read = clock(node.sql)
    node.restart("fast", 0)
    assert write(node.sql) > read


def test_a_promoted_standby_whose_clock_is_behind(node, new_node):
    standby = new_node(following=node)
    node.set_clock(HOUR)
    before = write(node.sql)
    wait_until(lambda: last_time(standby.sql) == before)
    assert standby.is_behind(before) and clock(standby.sql) >= before
    before = write(node.sql)
    wait_until(lambda: standby.sql.value("SELECT count(*) FROM t") == 2)
    read = clock(standby.sql)
    node.server.stop("immediate")
    assert standby.sql.value("SELECT pg_promote()")
    after = write(standby.sql)
    assert after >= before and after > read


def test_the_past_is_exact_while_time_stands_still(node):
    write(node.sql)
    node.set_clock(-HOUR)
    moments = []
    for _ in range(3):
        write(node.sql)
        moments.append(clock(node.sql))
    count = "SELECT count(*) FROM audit.as_of(NULL::t, %s)"
    assert [node.sql.value(count, moment) for moment in moments] == [2, 3, 4]


def test_a_mark_divides_the_entries_while_time_stands_still(node):
    write(node.sql)
    node.set_clock(-HOUR)
    write(node.sql)
    node.sql.run("SELECT audit.mark('deploy')")
    write(node.sql)
    node.sql.run("SELECT audit.revert(since => audit.marked('deploy'))")
    assert node.sql.column("SELECT id FROM t ORDER BY id") == [1, 2]


def test_the_clock_lies_between_entries(sql, writer):
    for _ in range(50):
        before, read = write(sql), clock(writer)
        assert before <= read < write(sql)


def test_order_is_handed_on_to_a_server_that_is_behind(program, tmp_path, new_node):
    nodes = new_node(), new_node()
    nodes[0].set_clock(0.4)
    for turn in range(6):
        here, other = nodes[turn % 2].sql, nodes[1 - turn % 2].sql
        seen = clock(other)
        write_after(here, seen)
        assert seen < last_time(here) <= here.value("SELECT clock_timestamp()")
    times = [node.sql.writes("at") for node in nodes]
    in_turns = [at for pair in zip(*times, strict=True) for at in pair]
    assert in_turns == sorted(set(in_turns))

    for name, node in zip("ab", nodes, strict=True):
        node.sql.run("SELECT audit.configure('node', %s)", name)
    log = Log(program, nodes[1].db, tmp_path)
    url = f"postgresql:///{nodes[0].db.name}?host={nodes[0].server.folder}"
    lines = log.run("export", "--format=jsonl", "--table=t", "--op=insert", "--merge", url).out
    assert [parse(line)["record_id"] for line in lines.splitlines()] == list("112233")


def test_after_takes_any_zone_and_ends_with_its_transaction(sql, writer):
    soon = sql.value("SELECT clock_timestamp() + '0.3 s'")
    text = sql.value("SELECT (%s AT TIME ZONE 'Asia/Kolkata') || '+05:30'", soon)
    write_after(writer, text)
    assert last_time(sql) > soon
    assert writer.value("SHOW audit.after") == ""


@pytest.mark.parametrize("past", ["", "2001-01-01", "-infinity"])
def test_after_a_time_that_has_passed(sql, writer, past):
    start = clock(sql)
    write_after(writer, past)
    assert start < last_time(sql) <= sql.value("SELECT clock_timestamp()")


def test_a_bad_after_fails_each_write_and_moves_no_clock(sql, writer):
    far = sql.value("SELECT clock_timestamp() + '10 min'")
    for given, cause in [
        (far, "more than 1 second"),
        ("infinity", "more than 1 second"),
        ("294276-01-01", "more than 1 second"),
        ("soon", "not a timestamp"),
        ("2026-02-30", "not a timestamp"),
        ("12", "not a timestamp"),
    ]:
        for _ in range(2):
            with refused("22023", cause):
                write_after(writer, given)
    write_after(writer, "")
    assert sql.value("SELECT count(*) FROM t") == 1
    assert last_time(sql) <= sql.value("SELECT clock_timestamp()")


def test_only_a_superuser_sets_the_bound(db):
    admin = db.connect(db.role("admin", "audit_admin"))
    for call in ("setval('audit.spine_clock', 1)", "nextval('audit.spine_clock')"):
        with refused("42501"):
            admin.run(f"SELECT {call}")
