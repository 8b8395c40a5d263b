"""PgBouncer, and the examples as web servers, all on 127.0.0.1."""

import os
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from http.client import HTTPConnection
from pathlib import Path

from support.programs import HOST, find_program, free_ports, start_service
from support.waiting import PATIENCE

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "examples"
SERVER_CONNECTIONS = 2
USERS = ["alice", "bob", "carol", "d'arcy", "system:billing", None]
CLIENTS = 12
REQUESTS = 120


def environment(**own):
    """No address of the user's reaches an example, and it leaves no files in the checkout."""
    kept = {k: v for k, v in os.environ.items() if not k.startswith(("PG", "DATABASE_", "DJANGO_"))}
    return kept | {"PYTHONDONTWRITEBYTECODE": "1"} | {k: str(v) for k, v in own.items()}


@contextmanager
def serving(arguments, port, log, **options):
    def listens():
        with socket.socket() as probe:
            return probe.connect_ex((HOST, port)) == 0

    process = start_service(arguments, log, listens, **options)
    try:
        yield
    finally:
        process.kill()
        process.wait()


@contextmanager
def pgbouncer(db, user, folder, size=SERVER_CONNECTIONS):
    """Pools `db` in transaction mode, and yields the port."""
    program = find_program("pgbouncer", "pgbouncer", "setup-frameworks")
    (port,) = free_ports(1)
    settings = folder / "pgbouncer.ini"
    settings.write_text(f"""
[databases]
{db.name} = host={db.server.folder} port={db.server.port} user={user}
[pgbouncer]
listen_addr = {HOST}
listen_port = {port}
unix_socket_dir =
auth_type = any
pool_mode = transaction
default_pool_size = {size}
server_round_robin = 1
ignore_startup_parameters = extra_float_digits
""")
    account = ["-u", "nobody"] if os.geteuid() == 0 else []  # It refuses to run as root.
    with serving([program, *account, settings], port, folder / "pgbouncer.log"):
        yield port


def by_header(user):
    return {"X-User": user}


def post(port, title, user, request_id, login=by_header):
    headers = {"X-Request-Id": request_id} | (login(user) if user else {})
    connection = HTTPConnection(HOST, port, timeout=PATIENCE)
    try:
        connection.request("POST", "/posts", title, headers)
        return connection.getresponse().status
    finally:
        connection.close()


def check_concurrent_users(port, sql, login=by_header):
    """Named and anonymous users post at once, and every seventh request fails in the database."""
    requests = [
        (f"post {n}" if n % 7 else "", USERS[n % len(USERS)], f"request-{n}")
        for n in range(REQUESTS)
    ]
    with ThreadPoolExecutor(CLIENTS) as clients:
        statuses = list(clients.map(lambda request: post(port, *request, login), requests))
    assert statuses == [201 if title else 500 for title, _, _ in requests]

    ids = dict(sql.rows("SELECT title, id::text FROM posts"))
    expected = [
        (op, ids[title], user, request_id)
        for title, user, request_id in requests
        for op in ["INSERT", "EVENT"]
        if title
    ]
    logged = sql.rows("""
        SELECT op, record_id, actor, request_id FROM audit.audit_log
        WHERE op = 'EVENT' OR op = 'INSERT' AND table_name = 'public.posts'
    """)
    assert sorted(logged, key=repr) == sorted(expected, key=repr)

    (connections,) = sql.column("""
        SELECT count(*) FROM pg_stat_activity
        WHERE datname = current_database() AND usename <> current_user
    """)
    assert 1 <= connections <= SERVER_CONNECTIONS


def check_odd_request_ids(port, sql):
    """No header that a client chooses fails its request, or names another actor."""
    odd = ["*/ ' -- %s %(a)s $1 ? \\ + /*", "x',audit_actor='mallory", "x" * 2000]
    for request_id in [*odd, "é" * 2000]:  # Sent as Latin-1, which is not UTF-8.
        assert post(port, "Odd", None, request_id) == 201
    logged = sql.writes("actor, request_id", "new_values ->> 'title' = 'Odd'")
    assert logged[:-1] == [(None, request_id[:200]) for request_id in odd]
