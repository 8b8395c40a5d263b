"""Entries that stay unsealed raise an alarm, and what holds them back is named."""

import re

import pytest

from cli.running import SECRET, is_delivered, samples_of, started
from support.waiting import wait_until


@pytest.fixture(params=["open", "prepared"])
def blocker(request, log):
    """A forgotten transaction, with entries behind it. Gives a pattern for its name."""
    writer = log.db.connect()
    writer.run("BEGIN; INSERT INTO posts VALUES (-1)")
    log.add(2)
    name = f"forgotten-{log.db.name}"
    if request.param == "prepared":
        writer.run(f"PREPARE TRANSACTION '{name}'")
    # A younger one is the application's ordinary work, and is not mentioned.
    wait_until(lambda: log.sql.value("SELECT age > '1 second' FROM audit.blockers"))
    yield name if request.param == "prepared" else rf"\b{writer.info.backend_pid}\b"
    if request.param == "prepared":
        writer.run(f"ROLLBACK PREPARED '{name}'")


def blockers(log, **options):
    return [line for line in log.json("status", **options) if line["kind"] == "blocker"]


@pytest.mark.parametrize("command", ["status", "verify"])
def test_an_entry_may_stay_unsealed_for_a_day(log, command):
    log.tamper("UPDATE audit.audit_log SET at = at - interval '23 hours'")
    log.run(command)
    log.run(command, "--max-unsealed-age=22h", status=1)
    log.tamper("UPDATE audit.audit_log SET at = at - interval '2 hours'")
    assert "sealed" in log.run(command, status=1).out
    log.run(command, "--max-unsealed-age=2d")
    log.run("status", "--prometheus")
    log.seal()
    log.run(command, "--max-unsealed-age=1ms")


def test_an_imported_entry_is_as_old_as_its_import(log):
    log.write("old.csv", "source_id,at,op,table_name\n1,2020-01-01T00:00:00Z,insert,posts\n")
    log.seal()
    log.run("import", "old.csv", "--source=old")
    log.run("status")
    log.run("verify")


def test_status_and_verify_name_it(log, blocker):
    reader = {"PGUSER": log.db.role("reader", "audit_reader")}
    for command in ["status", "verify"]:
        result = log.run(command, "--max-unsealed-age=1ms", status=1, env=reader)
        assert re.search(blocker, result.out + result.err), result
    (found,) = blockers(log, env=reader)
    assert found["holds_back"] == "feed"
    assert re.fullmatch(blocker, found["prepared"] or str(found["pid"]))
    assert re.search(blocker, found["description"])
    age = "SELECT extract(epoch FROM age)::float FROM audit.blockers"
    least = log.sql.value(age)
    samples = samples_of(log.run("status", "--prometheus").out)
    assert least <= samples["oldest_blocker_seconds"] <= log.sql.value(age)


def test_the_commands_that_it_holds_up_name_it(log, blocker, webhook):
    log.keygen()
    log.rotate()
    for command in [
        "checkpoint --key key --seal",
        "archive archive",
        f"stream --to {webhook.url} --name feed --once",
    ]:
        assert re.search(blocker, log.run(*command.split(), env=SECRET).err), command
    with log.following() as next_line:
        assert any(re.search(blocker, next_line()) for _ in range(20))


def test_a_hold_is_named_and_is_no_alarm(log):
    log.sql.run("SELECT audit.hold('case 7', 'a lawsuit')")
    (found,) = blockers(log)
    assert (found["holds_back"], found["pid"]) == ("retention", None)
    assert "case 7" in log.run("status").out
    samples = samples_of(log.run("status", "--prometheus").out)
    # A hold can rightly last for years, which must not keep an alert on the age firing.
    assert (samples["holds"], samples["oldest_blocker_seconds"]) == (1, 0)


def test_an_idle_stream_holds_nothing_back(log, webhook):
    with started(log, "stream", "--to", webhook.url, "--name=feed", "--interval=1s", env=SECRET):
        log.add(3)
        log.rotate()
        wait_until(lambda: is_delivered(log))
        wait_until(lambda: blockers(log) == [])
        assert log.prune() == 4
        pinned = """
            SELECT count(*) FROM pg_stat_activity
            WHERE datname = current_database() AND application_name = 'audit-spine'
              AND coalesce(backend_xid, backend_xmin) IS NOT NULL
        """
        assert any(log.sql.value(pinned) == 0 for _ in range(1000)), "it holds back VACUUM"
