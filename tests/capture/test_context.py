"""Who made a change, and why."""

import pytest

from capture.helpers import writer
from support import Database, refused
from support.programs import free_ports

CONTEXT = "actor, tenant, request_id, host(ip), reason, metadata"
SETTINGS = {
    "actor": "alice",
    "tenant": "acme",
    "request_id": "r1",
    "ip": "203.0.113.9",
    "reason": "typo",
    "metadata": '{"ticket": 7}',
}
FULL = ("alice", "acme", "r1", "203.0.113.9", "typo", {"ticket": 7})
NONE = (None,) * 6
SET_ALL = "".join(f"SET LOCAL audit.{name} = '{value}';" for name, value in SETTINGS.items())
BUMP = "UPDATE posts SET n = n + 1"


@pytest.fixture(params=["library not yet loaded", "library loaded"])
def connect(request, db, posts):
    """Makes connections of a role that may write to `posts`."""
    role = writer(db, "posts").info.user

    def make():
        connection = db.connect(role)
        if request.param == "library loaded":
            connection.run(f"BEGIN; {BUMP}; ROLLBACK")
        return connection

    return make


def test_settings_last_for_their_transaction(sql, connect):
    app = connect()
    app.run(f"BEGIN; {SET_ALL} {BUMP}; {BUMP}; COMMIT")
    app.run(BUMP)
    assert sql.writes(CONTEXT) == [FULL, FULL, NONE]


def test_empty_means_unset(sql, connect):
    clear = "".join(f"SET LOCAL audit.{name} = '';" for name in SETTINGS)
    connect().run(f"{clear} {BUMP}; {SET_ALL} {BUMP}; {clear} {BUMP}")
    assert sql.writes(CONTEXT) == [NONE, FULL, NONE]


def test_bad_ip_or_metadata_is_refused_and_never_dropped(sql, connect):
    bad = {
        "ip": ["localhost", "203.0.113.256", "203.0.113.9, 10.0.0.1"],
        "metadata": ["{oops", "[1]", "7", "null", '"text"', '{"a": "\\u0000"}', '{"a": 1e999999}'],
    }
    for name, values in bad.items():
        for value in values:
            app = connect()
            for _ in range(2):
                with refused("22023", f"audit.{name}"):
                    app.run(f"SET LOCAL audit.{name} = '{value}'; {BUMP}")
            app.close()
    assert sql.writes("op") == []
    assert sql.value("SELECT n FROM posts") == 0


def test_names_are_limited_to_1024_bytes(sql, connect):
    longest = "é" * 512
    for name in "actor", "tenant", "request_id":
        app = connect()
        with refused("22001", name):
            app.run(f"SET LOCAL audit.{name} = '{longest}x'; {BUMP}")
        app.run(f"SET LOCAL audit.{name} = '{longest}'; {BUMP}")
    assert sql.writes("actor, tenant, request_id") == [
        (longest, None, None),
        (None, longest, None),
        (None, None, longest),
    ]


def test_the_applications_own_settings_are_left_alone(connect):
    app = connect()
    app.run(f"SET audit.early = 'one'; {BUMP}; SET audit.late = 'two'; {BUMP}")
    assert app.rows("SELECT current_setting('audit.early'), current_setting('audit.late')") == [
        ("one", "two")
    ]
    assert app.notices == []


def test_context_changes_between_statements_and_follows_savepoints(sql, posts):
    def claim(n):
        return f"""
            SET LOCAL audit.actor = 'u{n}';
            SET LOCAL audit.ip = '::{n}';
            SET LOCAL audit.metadata = '{{"n": {n}}}';
        """

    sql.run(f"""
        BEGIN;
        {claim(1)} {BUMP};
        {claim(2)} {BUMP};
        SAVEPOINT s; {claim(3)} {BUMP}; ROLLBACK TO s;
        {BUMP};
        COMMIT;
    """)
    assert sql.writes("actor, host(ip), metadata") == [
        (f"u{n}", f"::{n}", {"n": n}) for n in (1, 2, 2)
    ]


def test_context_from_connection_options_and_role_defaults(db, sql, posts):
    role = writer(db, "posts").info.user
    sql.run(f"ALTER ROLE {role} SET audit.tenant = 'acme'")
    db.connect(role, options="-c audit.actor=cron").run(BUMP)
    assert sql.writes("actor, tenant, db_user") == [("cron", "acme", role)]
    with refused("22023", "audit.ip"):
        db.connect(role, options="-c audit.ip=nowhere").run(BUMP)


def test_connections_do_not_share_context(db, sql, posts):
    first, second = db.connect(), db.connect()
    first.run(f"BEGIN; {SET_ALL} INSERT INTO posts VALUES (2)")
    second.run("INSERT INTO posts VALUES (3)")
    first.run("COMMIT")
    assert sql.writes(CONTEXT) == [FULL, NONE]


def test_set_context_takes_bind_parameters_and_ends_with_the_transaction(db, sql, posts):
    app = writer(db, "posts")
    app.run("BEGIN")
    app.run("SELECT audit.set_context(%s, %s, %s, %s, %s, %s)", *SETTINGS.values())
    app.run(BUMP)
    app.run("SELECT audit.set_context(actor => %s, tenant => NULL)", "it's; \\ me")
    app.run(BUMP)
    app.run("SELECT audit.set_context(); SELECT audit.set_context(reason => '')")
    app.run(f"{BUMP}; COMMIT")
    app.run(BUMP)
    assert sql.writes(CONTEXT) == [
        FULL,
        ("it's; \\ me", *FULL[1:]),
        ("it's; \\ me", *FULL[1:4], None, FULL[5]),
        NONE,
    ]


def test_ip_defaults_to_the_connections_address(new_server):
    server = new_server({"listen_addresses": "127.0.0.1"})
    (server.port,) = free_ports(1)
    db = Database(server.start())
    local, remote = db.connect(), db.connect(host="127.0.0.1")
    local.run("CREATE TABLE t (n int); SELECT audit.enable('t')")
    insert = "INSERT INTO t VALUES (1)"
    remote.run(f"{insert}; SET LOCAL audit.ip = '2001:db8::1'; {insert}")
    remote.run(insert)
    local.run(insert)
    assert local.writes("ip::text") == [
        ("127.0.0.1/32",),
        ("2001:db8::1/128",),
        ("127.0.0.1/32",),
        (None,),
    ]
    db.close()
