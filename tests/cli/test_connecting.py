"""The command connects as psql does."""

import os
import subprocess
from urllib.parse import quote

import pytest

from cli.helpers import Command
from support import Database, Server
from support.programs import free_ports

PASSWORD = "p@ss:w/rd"
NEEDS_A_DATABASE = ["status", "history posts 1", "log", "tail", "verify", "prove 1"]


def certificate(folder, name):
    """Self-signed, for 127.0.0.1."""
    key, file = folder / f"{name}.key", folder / f"{name}.crt"
    options = "req -x509 -nodes -days 2 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1"
    subject = ["-subj", f"/CN={name}", "-addext", "subjectAltName=IP:127.0.0.1"]
    command = ["openssl", *options.split(), *subject, "-keyout", key, "-out", file]
    subprocess.run(command, check=True, capture_output=True)
    key.chmod(0o600)
    os.chown(key, folder.stat().st_uid, folder.stat().st_gid)
    return file


@pytest.fixture(scope="module")
def guarded():
    """Over TCP it wants a password, and TLS from `alice` but none from `bob`."""
    server = Server({"listen_addresses": "127.0.0.1", "ssl": "on"})
    try:
        certificate(server.data, "server")
        (server.port,) = free_ports(1)
        (server.data / "pg_hba.conf").write_text("""
            local all all trust
            hostssl all alice 127.0.0.1/32 scram-sha-256
            hostnossl all bob 127.0.0.1/32 scram-sha-256
        """)
        database = Database(server.start())
        sql = database.connect()
        for user in ("alice", "bob"):
            sql.run(f"CREATE ROLE {user} LOGIN PASSWORD '{PASSWORD}' IN ROLE audit_reader")
        sql.run("SELECT audit.record_event('reached')")
        yield database
        database.close()
    finally:
        server.destroy()


@pytest.fixture
def client(program, guarded, tmp_path):
    """Knows all but the password."""
    address = {"PGHOST": "127.0.0.1", "PGPORT": str(guarded.server.port)}
    return Command(program, tmp_path, **address, PGUSER="alice", PGDATABASE=guarded.name)


@pytest.fixture
def url(guarded):
    password = quote(PASSWORD, safe="")
    return f"postgresql://alice:{password}@127.0.0.1:{guarded.server.port}/{guarded.name}"


def assert_connects(command, *args, **env):
    assert [entry["action"] for entry in command.json("log", *args, env=env)] == ["reached"]


def test_variables(client):
    assert_connects(client, PGPASSWORD=PASSWORD)
    assert "password authentication failed" in client.error("log", env={"PGPASSWORD": "wrong"})
    assert "no password supplied" in client.error("log")


def test_password_file(client, guarded):
    escaped = PASSWORD.replace(":", r"\:")
    file = client.folder / client.write(
        ".pgpass", f"127.0.0.1:{guarded.server.port}:*:alice:{escaped}\n"
    )
    file.chmod(0o644)
    assert "group or world access" in client.error("log")
    file.chmod(0o600)
    assert_connects(client)
    assert_connects(client, PGPASSFILE=str(file.rename(client.folder / "elsewhere")))


def test_service_file(offline, guarded):
    settings = f"host=127.0.0.1 port={guarded.server.port} dbname={guarded.name} user=alice"
    offline.write(".pg_service.conf", "\n".join(["[app]", *settings.split(), ""]))
    assert_connects(offline, PGSERVICE="app", PGPASSWORD=PASSWORD)


def test_url(offline, url):
    assert_connects(offline, "-d", url)
    assert_connects(offline, "--dbname", url.replace("postgresql:", "postgres:"))
    assert_connects(offline, DATABASE_URL=url)
    assert "reached" in offline.run("-d", url, "log").out


def test_name_and_connection_string(client, guarded):
    env = {"PGPASSWORD": PASSWORD, "PGDATABASE": "absent"}
    assert_connects(client, "-d", guarded.name, **env)
    assert_connects(client, "-d", f"dbname={guarded.name} user=bob", **env)


def test_the_flag_beats_the_url_which_beats_the_variables(client, url):
    assert_connects(client, "-d", url, DATABASE_URL=f"{url}_absent")
    assert_connects(client, DATABASE_URL=url, PGDATABASE="absent", PGUSER="nobody")
    assert_connects(client, DATABASE_URL="", PGPASSWORD=PASSWORD)


def test_a_failure_does_not_show_the_password(offline, url):
    message = offline.error("log", "-d", f"{url}_absent")
    assert "does not exist" in message
    assert "p%40ss" not in message
    assert PASSWORD not in message


@pytest.mark.parametrize(
    ("mode", "with_tls", "without_tls"),
    [
        ("disable", False, True),
        ("allow", True, True),
        ("prefer", True, True),
        ("require", True, False),
    ],
)
def test_sslmode(client, mode, with_tls, without_tls):
    for user, connects in (("alice", with_tls), ("bob", without_tls)):
        env = {"PGUSER": user, "PGPASSWORD": PASSWORD, "PGSSLMODE": mode}
        if connects:
            assert_connects(client, **env)
        else:
            assert "no pg_hba.conf entry" in client.error("log", env=env)


@pytest.mark.parametrize("mode", ["verify-ca", "verify-full"])
def test_the_certificate_is_checked(offline, guarded, url, mode):
    url = f"{url}?sslmode={mode}"
    assert_connects(offline, "-d", f"{url}&sslrootcert={guarded.server.data}/server.crt")
    stranger = certificate(offline.folder, "stranger")
    assert "certificate verify failed" in offline.error(
        "log", "-d", f"{url}&sslrootcert={stranger}"
    )
    assert "root certificate file" in offline.error("log", "-d", url)


def test_only_verify_full_checks_the_name(client, guarded):
    env = {"PGHOST": "other.invalid", "PGHOSTADDR": "127.0.0.1", "PGPASSWORD": PASSWORD}
    env["PGSSLROOTCERT"] = str(guarded.server.data / "server.crt")
    assert_connects(client, **env, PGSSLMODE="verify-ca")
    assert "does not match" in client.error("log", env=env | {"PGSSLMODE": "verify-full"})


@pytest.mark.parametrize("arguments", NEEDS_A_DATABASE)
def test_no_server(offline, arguments):
    assert str(offline.folder) in offline.error(*arguments.split())
    assert str(offline.folder) in offline.error("--json", *arguments.split())


def test_no_extension_and_no_rights(log):
    stranger = {"PGUSER": log.db.role("stranger")}
    for arguments in map(str.split, NEEDS_A_DATABASE):
        assert "CREATE EXTENSION audit_spine" in log.error(*arguments, "-d", "postgres")
        assert "permission denied" in log.error(*arguments, env=stranger)
