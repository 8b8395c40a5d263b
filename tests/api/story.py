"""A log with some of everything, and the questions that tests ask of it.

All that only the tenant `globex` or no tenant wrote has `secret` in it.
"""

import json

from support.edition import IS_SQL

TOKENS = {"acme": "acme-0123456789abcdef", "globex": "globex-0123456789abcdef"}
ARGUMENTS = ("--actor-names", "people")
NAMES = {
    "alice": "Alice Sample",
    "bob": "Bob 100% Sample",
    "secret-carol": "Carol secret Sample",
    "idle": "Idle Sample",
}
AWKWARD = "a&b=c %41+'\"; -- <b>\\ Zoë 🏺"
BIG, PRECISE = 2**63 - 1, "1234567890123456789012345678.900"
ITEMS = 'shop."Order Items"'

SCHEMA = f"""
    ALTER TABLE posts ADD org text, ADD password text;
    SELECT audit.enable('posts', tenant_column => 'org', redact => '{{password}}');
    CREATE SCHEMA shop;
    CREATE TABLE {ITEMS} (cart text, line bigint, price numeric, PRIMARY KEY (cart, line));
    CREATE TABLE secret_plans (id int PRIMARY KEY, body text);
    CREATE TABLE drafts (id int PRIMARY KEY);
    CREATE TABLE unwatched (id int);
    SELECT audit.enable('{ITEMS}'), audit.enable('secret_plans'), audit.enable('drafts');
    CREATE TABLE staff (login text, full_name text);
    CREATE VIEW people AS SELECT login AS actor, full_name AS name FROM staff;
"""
ALICE, BOB = ("alice", "acme", "r1"), ("bob", "acme", "r2")
CAROL, NOBODY = ("secret-carol", "globex", "secret-request"), (None, None, None)
# Posts 1 to 60 are acme's and 101 to 130 are globex's. Post 130 changes hands, as does 60.
ACTS = [
    (ALICE, "INSERT INTO posts SELECT g, 'post', 0, 'acme', 'pw' FROM generate_series(1, 60) g"),
    (CAROL, "INSERT INTO posts SELECT g, 'secret', 0, 'globex' FROM generate_series(101, 130) g"),
    (BOB, f"UPDATE posts SET title = '壺', n = {PRECISE} WHERE id = 1"),
    (NOBODY, "SELECT audit.rotate()"),
    (ALICE, "UPDATE posts SET n = 7 WHERE id = 2; UPDATE posts SET id = 72 WHERE id = 2"),
    (BOB, "UPDATE posts SET title = 'moved' WHERE id = 72; DELETE FROM posts WHERE id = 3"),
    (ALICE, f"INSERT INTO {ITEMS} VALUES ('z', {BIG}, 0.10)"),
    (CAROL, "INSERT INTO secret_plans VALUES (1, 'secret')"),
    (CAROL, "SELECT audit.record_event('secret.event', 'secret_door', '1')"),
    (NOBODY, "INSERT INTO secret_plans VALUES (2, 'secret'); INSERT INTO drafts VALUES (1)"),
    (NOBODY, "DROP TABLE drafts"),
    (None, "SELECT audit.seal()"),
    (BOB, "UPDATE posts SET org = 'acme', title = 'post' WHERE id = 130"),
    (CAROL, "UPDATE posts SET org = 'globex', title = 'secret' WHERE id = 60"),
    (BOB, "SELECT audit.record_event('login.failed', 'user', 'bob', NULL, '[1]')"),
    ((AWKWARD, "acme", AWKWARD), "SELECT audit.record_event(a, a, a) FROM {actor} a"),
    (("alice", None, "both"), "UPDATE posts SET n = 1 WHERE id IN (4, 104, 105)"),
]


def tell(log):
    log.sql.run(SCHEMA)
    for row in NAMES.items():
        log.sql.run("INSERT INTO staff VALUES (%s, %s)", *row)
    for context, statements in ACTS:
        if context is None:
            log.sql.run(statements)
            continue
        with log.sql.transaction():
            log.sql.run("SELECT audit.set_context(%s, %s, %s, '203.0.113.9')", *context)
            log.sql.run(statements.replace("{actor}", "current_setting('audit.actor')"))
    return log


def settings(log):
    role = log.db.role("viewer", "audit_reader, audit_tenant_reader")
    log.sql.run(f"GRANT SELECT ON posts, people TO {role}")
    return {"PGUSER": role, "AUDIT_SPINE_TENANT_TOKENS": json.dumps(TOKENS)}


def first(log, column, where):
    return log.sql.value(f"SELECT {column} FROM audit.audit_log WHERE {where} ORDER BY seq LIMIT 1")


def filters(log):
    """Pairs of parameters and the SQL that they mean. Each matches some entries, but not all."""
    tx, at = (first(log, column, "op = 'DELETE'") for column in ["tx", "at"])
    late = first(log, "at", "action = 'login.failed'")
    awkward = f"$${AWKWARD}$$"
    return [
        ({"table": "public.posts"}, "table_name = 'public.posts'"),
        ({"table": "posts"}, "table_name = 'public.posts'"),
        ({"table": ITEMS}, f"table_name = '{ITEMS}'"),
        ({"table": "public.drafts"}, "table_name = 'public.drafts'"),
        ({"table": "secret_plans"}, "table_name = 'public.secret_plans'"),
        ({"table": "user"}, "table_name = 'user'"),
        ({"table": AWKWARD}, f"table_name = {awkward}"),
        ({"record_id": "1"}, "record_id = '1'"),
        ({"record_id": f'["z", {BIG}]'}, f"""record_id = '["z", {BIG}]'"""),
        ({"record_id": AWKWARD}, f"record_id = {awkward}"),
        ({"table": "posts", "record_id": "1"}, "(table_name, record_id) = ('public.posts', '1')"),
        ({"actor": "alice"}, "actor = 'alice'"),
        ({"actor": "secret-carol"}, "actor = 'secret-carol'"),
        ({"actor": AWKWARD}, f"actor = {awkward}"),
        ({"tenant": "acme"}, "tenant = 'acme'"),
        ({"tenant": "globex"}, "tenant = 'globex'"),
        ({"op": "UPDATE"}, "op = 'UPDATE'"),
        ({"op": "dElEtE"}, "op = 'DELETE'"),
        ({"op": "event"}, "op = 'EVENT'"),
        ({"op": "admin"}, "op = 'ADMIN'"),
        ({"action": "login.failed"}, "action = 'login.failed'"),
        ({"action": AWKWARD}, f"action = {awkward}"),
        ({"request_id": "both"}, "request_id = 'both'"),
        ({"request_id": AWKWARD}, f"request_id = {awkward}"),
        ({"tx": tx}, f"tx = {tx}"),
        ({"since": at.isoformat()}, f"at >= '{at}'"),
        ({"until": at.isoformat()}, f"at < '{at}'"),
        ({"since": at.isoformat(), "until": late.isoformat()}, f"at >= '{at}' AND at < '{late}'"),
        ({"actor": "bob", "op": "update", "since": "2h"}, "actor = 'bob' AND op = 'UPDATE'"),
    ]


def one_of_each(log):
    """A request that succeeds, for each GET of the OpenAPI document that the edition answers."""
    lacking = {"/api/v1/revert", "/api/v1/restore"} if IS_SQL else set()
    return {path: given for path, given in every_route(log).items() if path not in lacking}


def every_route(log):
    record = {"table": "public.posts", "record_id": "1"}
    plain = ["openapi.json", "session", "entries", "counts", "tables", "proof", "transactions"]
    routes = {name: {} for name in plain} | {
        "marks": {},
        "report": {"since": "2000-01-01"},
        "feed": {"after": 0},
        "actors": {"q": "sample"},
        "export": {"format": "csv"},
        "record": record,
        "versions": record,
        "activity": record,
        "diff": {"table": "posts", "since": first(log, "at", "op = 'INSERT'").isoformat()},
        "revert": {"request_id": "both"},
        "restore": {"seq": first(log, "seq", "record_id = '1'")},
        "find": {"q": "post"},
        "labels": record,
        "references": {"table": "posts"},
        "state": record | {"seq": first(log, "seq", "record_id = '1'")},
        f"transactions/{first(log, 'tx', 'true')}": {},
    }
    return {f"/api/v1/{name}": given for name, given in routes.items()} | {"/metrics": {}}
