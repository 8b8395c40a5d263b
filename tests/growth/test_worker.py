"""The background worker, where the library is preloaded."""

import pytest

from growth.helpers import WRITE, configure
from proof.helpers import checkpoint, size_of, verify
from support import Database, Server
from support.waiting import wait_until

pytestmark = pytest.mark.extension_only("the background worker")

POSTS = """
    CREATE TABLE posts (id int PRIMARY KEY, n int);
    INSERT INTO posts VALUES (1, 0);
    SELECT audit.enable('posts');
"""
WORKERS = "SELECT datname FROM pg_stat_activity WHERE backend_type = 'audit_spine' ORDER BY 1"
LISTED = ["Late Install", "odd", "shop"]


@pytest.fixture(scope="module")
def preloaded():
    server = Server().start()
    try:
        with Database(server, name="postgres").connect() as sql:
            for name in [*LISTED, "unlisted"]:
                sql.run(f'CREATE DATABASE "{name}"')
            sql.run("ALTER DATABASE odd SET default_transaction_isolation = serializable")
            sql.run("ALTER DATABASE odd SET default_transaction_read_only = on")
        server.stop()
        server.settings |= {
            "shared_preload_libraries": "audit_spine",
            "audit.databases": 'shop, odd,"Late Install"',
            "audit.maintain_every": "100ms",
        }
        yield server.start()
        assert server.crashes() == []
    finally:
        server.destroy()


def install(server, name):
    options = "-c default_transaction_read_only=off"
    sql = Database(server, name=name).connect(options=options)
    sql.run("CREATE EXTENSION audit_spine")
    sql.run(POSTS)
    return sql


def wait_for_seals(sql, size):
    wait_until(lambda: size_of(checkpoint(sql)) == size)


def test_it_runs_in_the_listed_databases_from_their_install_on(preloaded):
    with install(preloaded, "unlisted") as unlisted:
        wait_until(lambda: unlisted.column(WORKERS) == LISTED)
        with install(preloaded, "Late Install") as sql:
            wait_for_seals(sql, 1)
            sql.run(WRITE)
            wait_for_seals(sql, 2)
        assert size_of(checkpoint(unlisted)) == 0


def test_a_databases_own_defaults_do_not_stop_it(preloaded):
    with install(preloaded, "odd") as sql:
        wait_for_seals(sql, 1)


def test_it_rotates_and_prunes_as_the_policies_say(preloaded):
    with install(preloaded, "shop") as sql:
        sql.run(WRITE)
        wait_for_seals(sql, 2)
        kept = checkpoint(sql)
        configure(sql, rotate_every="1 ms", retention="1 ms")
        wait_until(lambda: sql.writes("seq") == [])
        pruners = "SELECT DISTINCT actor, application FROM audit.audit_log WHERE action = 'prune'"
        assert sql.rows(pruners) == [(None, "audit_spine")]
        assert verify(sql, kept) == []
    assert "ERROR" not in preloaded.log.read_text()


def test_there_is_none_without_preloading(sql, posts):
    assert sql.column(WORKERS) == []


def preloading(new_server, **settings):
    """A running server whose worker looks after the database `postgres`, and a connection to it."""
    server = new_server(
        {"shared_preload_libraries": "audit_spine", "audit.databases": "postgres"}
        | {"audit.maintain_every": "100ms", "synchronous_commit": "local"}
        | settings
    ).start()
    return server, install(server, "postgres")


def waits_for(sql, event):
    waiting = (
        "SELECT 1 FROM pg_stat_activity WHERE backend_type = 'audit_spine' AND wait_event = %s"
    )
    return sql.rows(waiting, event)


@pytest.mark.parametrize("event", ["relation", "SyncRep"])
def test_it_stops_with_the_server_whatever_it_waits_for(new_server, event):
    server, sql = preloading(new_server, synchronous_standby_names="absent")
    if event == "relation":
        sql.run("BEGIN; LOCK audit.spine_seals; PREPARE TRANSACTION 'forgotten'")
    else:
        sql.run("SET synchronous_commit = local")
        sql.run("ALTER SYSTEM SET synchronous_commit = on")
        sql.run("SELECT pg_reload_conf()")
    wait_until(lambda: sql.run(WRITE) or waits_for(sql, event))
    server.run("pg_ctl", "stop", "--timeout", "30", "-m", "fast", "-D", server.data)
    assert server.crashes() == []


def test_it_is_not_started_for_pg_upgrade(new_server):
    server, usual = preloading(new_server)
    wait_until(lambda: usual.column(WORKERS) == ["postgres"])
    server.stop()
    server.run("pg_ctl", "start", "-w", "-o", "-b", "-D", server.data, "-l", server.log)
    with Database(server, name="postgres").connect() as sql:
        sql.run(WRITE)
        before = checkpoint(sql)
        sql.run("SELECT pg_sleep(1)")
        assert (sql.column(WORKERS), checkpoint(sql)) == ([], before)
