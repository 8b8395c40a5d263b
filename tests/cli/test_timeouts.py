"""Long work outlasts a role's timeouts and a slow link, and ends with Ctrl-C."""

import signal
import subprocess
import time

import pytest

from cli.running import SECRET, running, schedule, signed_size, started, waiting_behind
from cli.services import Relay
from support.programs import HOST
from support.waiting import PATIENCE, wait_until

TIMEOUTS = ["statement", "lock", "idle_in_transaction_session", "idle_session"]
LIMIT = 0.3  # Seconds.
HEADER = "source_id,at,op,table_name\n"
ROW = "{},2020-01-01T00:00:00Z,insert,posts\n"


@pytest.fixture
def hurried(log):
    """The command connects as an administrator whose role has every timeout."""
    role = log.env["PGUSER"] = log.db.role("hurried", "audit_admin")
    for name in TIMEOUTS:
        log.sql.run(f"ALTER ROLE {role} SET {name}_timeout = '{LIMIT}s'")
    log.keygen()
    return log


def outlast_the_limit():
    time.sleep(1.5 * LIMIT)


@pytest.mark.parametrize(
    "command",
    [
        "checkpoint --key key --seal",
        "verify",
        "archive archive",
        "export",
        "report --since 1h",
        pytest.param("import old.csv --source old", marks=pytest.mark.extension_only("importing")),
    ],
)
def test_a_command_waits_for_a_lock(hurried, command):
    hurried.write("old.csv", HEADER + ROW.format(1))
    hurried.rotate()
    holder = hurried.db.connect()
    holder.run("BEGIN; LOCK audit.audit_log")
    with started(hurried, *command.split()) as process:
        wait_until(lambda: process.poll() is not None or waiting_behind(hurried, holder))
        outlast_the_limit()
        holder.run("COMMIT")
        output, _ = process.communicate(timeout=PATIENCE)
    assert process.returncode == 0, output


@pytest.mark.extension_only("importing")
def test_an_import_from_a_slow_pipe(hurried):
    command = [hurried.program, "import", "-", "--source=old", "--format=csv"]
    with subprocess.Popen(command, env=hurried.env, stdin=subprocess.PIPE, bufsize=0) as process:
        # The first is more than a pipe holds, so the command is at work when the pause comes.
        for piece in [HEADER + "".join(map(ROW.format, range(3000))), ROW.format(3000)]:
            process.stdin.write(piece.encode())
            outlast_the_limit()
    assert process.returncode == 0
    assert len(hurried.seqs("source = 'old'")) == 3001


def test_an_export_into_a_slow_pipe(hurried):
    hurried.add(3000)
    with started(hurried, "export", "--format=jsonl", stderr=None) as process:
        process.stdout.readline()
        outlast_the_limit()
        assert len(process.stdout.readlines()) == 3000
        assert process.wait(PATIENCE) == 0


def test_a_stream_to_a_slow_webhook(hurried, webhook):
    webhook.answer = lambda request: outlast_the_limit() or 204
    arguments = ["--to", webhook.url, "--name=feed", "--once", "--give-up-after=0s"]
    hurried.run("stream", *arguments, env=SECRET)
    assert [entry["seq"] for entry in webhook.entries()] == hurried.seqs()


def test_run_idles_and_works_off_a_backlog(hurried):
    hurried.add(10_000)
    hurried.rotate()
    with running(hurried, "--key=key", "--archive=archive", *schedule("500ms")) as runner:
        runner.until(lambda: signed_size(hurried) == 10_002)
        runner.until(lambda: hurried.sql.value("SELECT sum(segments) FROM audit.archives"))
        runner.next("verify")
        assert runner.alarms() == []


def test_a_slow_but_steady_upload(log, new_archive, s3):
    """About 500 kB that do not compress, in twice the time that a download may stay silent."""
    log.sql.run("""
        INSERT INTO posts SELECT g % 100, string_agg(md5(g::text), '')
        FROM generate_series(1, 30000) g GROUP BY 1
    """)
    log.rotate()
    archive = new_archive(s3)

    def slowly(piece):
        time.sleep(len(piece) / 250_000)
        return piece

    with Relay(s3.port, bytes, edit_request=slowly) as relay:
        endpoint = f"http://{HOST}:{relay.server_address[1]}"
        env = s3.env | {"AWS_ENDPOINT": endpoint, "AWS_READ_TIMEOUT": "1s"}
        log.run("archive", archive.url, env=env)
    assert len(archive.entries()) == 101
    assert archive.parts()[0].stat().st_size > 400_000


def test_ctrl_c_stops_the_servers_work(log):
    holder = log.db.connect()
    holder.run("BEGIN; LOCK audit.audit_log")
    with started(log, "verify") as process:
        wait_until(lambda: waiting_behind(log, holder))
        process.send_signal(signal.SIGINT)
        assert process.wait(PATIENCE) in (-signal.SIGINT, 128 + signal.SIGINT)
    wait_until(lambda: not waiting_behind(log, holder))
