"""How the server uses its database, and lives through its troubles."""

import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from api.story import TOKENS, first, one_of_each
from cli.helpers import Log
from support import Database
from support.edition import IS_SQL
from support.waiting import wait_until

POST = {"table": "posts", "record_id": "1"}
ITS_SESSIONS = """
    FROM pg_stat_activity WHERE datname = current_database() AND usename = %s
"""


def statuses(api, log):
    return {path: api.request(path, **given).status for path, given in one_of_each(log).items()}


def test_a_bare_reader_can_use_every_route_that_needs_only_the_log(story, serve):
    api = serve(story.db, PGUSER=story.db.role("reader", "audit_reader"))
    refused = {path: status for path, status in statuses(api, story).items() if status != 200}
    assert refused == ({} if IS_SQL else {"/api/v1/restore": 403, "/api/v1/revert": 403})
    assert api.get("state", **POST, at="0s")["basis"] == "log"


def test_a_statement_that_takes_too_long_is_ended(log, serve):
    log.add(1)
    api = serve(log.db, "--timeout", "300ms")
    with log.sql.transaction():
        log.sql.run("LOCK audit.audit_log")
        api.error(504, "entries")
        api.error(504, "record", **POST)
    with log.sql.transaction():
        log.sql.run("LOCK posts")
        api.error(504, "state", **POST, at="0s")
    wait_until(lambda: api.request("entries").status == 200)


def test_transactions_are_read_only(log, serve):
    log.sql.run("""
        CREATE VIEW names AS
          SELECT 'alice' AS actor, current_setting('transaction_read_only') AS name;
        SET LOCAL audit.actor = 'alice';
        SELECT audit.record_event('e');
    """)
    api = serve(log.db, "--actor-names", "names")
    for route, given in [
        ("entries", {}),
        ("feed", {"after": 0}),
        ("counts", {}),
        ("actors", {"q": "o"}),
    ]:
        assert api.get(route, **given)["actors"] == {"alice": "on"}, route


def test_the_roles_own_settings_change_no_answer(api, story, serve):
    settings = "DateStyle=German TimeZone=Asia/Tokyo default_transaction_isolation=serializable"
    options = " ".join(f"-c {setting}" for setting in [*settings.split(), "extra_float_digits=-3"])
    odd = serve(story.db, "--actor-names", "people", PGOPTIONS=options)
    requests = one_of_each(story) | {
        "/api/v1/counts": {"since": "2020-01-01", "until": "2100-01-01"}
    }
    for path, given in requests.items():
        if path not in ("/metrics", "/api/v1/proof", "/api/v1/report"):
            assert odd.request(path, **given).body == api.request(path, **given).body, path
    assert odd.get("proof")["oldest_unsealed"] == api.get("proof")["oldest_unsealed"]


def test_many_requests_share_eight_connections_and_leave_none_in_a_transaction(log, serve):
    role = log.db.role("reader", "audit_reader")
    api, watcher = serve(log.db, "--timeout", "60s", PGUSER=role), log.db.connect()
    with ThreadPoolExecutor(20) as pool:
        with log.sql.transaction():
            log.sql.run("LOCK audit.audit_log")
            answers = [pool.submit(api.seqs) for _ in range(20)]
            waiting = f"SELECT count(*) {ITS_SESSIONS} AND wait_event_type = 'Lock'"
            wait_until(lambda: watcher.value(waiting, role) >= 8)
            assert api.request("/").status == 200
        assert [answer.result() for answer in answers] == [log.seqs()] * 20
    api.error(404, "transactions/0")
    states = watcher.column(f"SELECT state {ITS_SESSIONS}", role)
    assert set(states) == {"idle"} and len(states) <= 8


def test_it_recovers_after_a_restart(program, new_server, tmp_path, serve):
    log = Log(program, Database(new_server().start()), tmp_path)
    log.add(1)
    api, server, expected = serve(log.db), log.db.server, log.seqs()[::-1]
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(lambda _: api.seqs(), range(16))) == [expected] * 16
    log.crash()
    assert [api.seqs() for _ in range(9)] == [expected] * 9

    server.stop()
    api.error(503, "entries")
    assert (api.request("/health").status, api.request("/").status) == (503, 200)
    assert str(server.folder) not in api.using(None).request("/health").text
    server.start()
    assert (api.seqs(), api.get("/health")) == (expected, {"status": "ok"})
    log.db.close()


def test_a_standby(server, new_server, log, serve):
    log.sql.run("SET LOCAL audit.tenant = 'acme'; INSERT INTO posts VALUES (1, 'a', 0)")
    log.seal()
    sealed = log.seqs()
    log.add(1)
    standby = new_server(initdb=False)
    server.run("pg_basebackup", "-D", standby.data, "-R", "--checkpoint=fast", "--no-sync")
    database = Database(standby.start(), name=log.db.name)
    api = serve(database)
    assert set(statuses(api, log).values()) == {200}
    assert api.seqs() == log.seqs()[::-1]
    assert api.follow(0)[0] == sealed and api.get("feed")["after"] == sealed[-1]
    assert api.get("state", **POST, at="0s")["basis"] == "table"
    assert serve(database, "--tenant", "acme").follow(0)[0] == sealed[-1:]


@pytest.mark.parametrize("encoding", ["LATIN1", "SQL_ASCII"])
def test_a_database_that_is_not_utf8(program, new_database, tmp_path, serve, encoding):
    log = Log(program, new_database(f"TEMPLATE template0 ENCODING '{encoding}'"), tmp_path)
    log.sql.run("""
        CREATE TABLE "café" ("clé" text PRIMARY KEY, "goût" text);
        CREATE VIEW names AS SELECT 'zoë' AS actor, 'Zoë Sample' AS name;
        SELECT audit.enable('"café"'), audit.set_context('zoë', 'société');
        INSERT INTO "café" VALUES ('é', 'crème');
    """)
    tokens = f'{{"société": "{TOKENS["acme"]}"}}'
    whole = serve(log.db, "--actor-names", "names", AUDIT_SPINE_TENANT_TOKENS=tokens)
    record, row = {"table": '"café"', "record_id": "é"}, {"clé": "é", "goût": "crème"}
    assert whole.get("tables")["tables"][0]["key"] == ["clé"]
    for api in (whole, whole.using(TOKENS["acme"])):
        page = api.get("entries", **record, actor="zoë")
        assert [entry["new_values"] for entry in page["entries"]] == [row]
        assert page["actors"] == api.get("actors", q="zoë")["actors"] == {"zoë": "Zoë Sample"}
        assert {b["field"]: b["value"] for b in api.get("record", **record)["blame"]} == row
        assert api.get("state", **record, at="0s")["values"] == row
        assert api.get("counts", op="insert")["tables"] == [{"name": 'public."café"', "count": 1}]
        changes = api.get(f"transactions/{first(log, 'tx', 'actor IS NOT NULL')}")["changes"]
        assert 'public."café"' in [change["table_name"] for change in changes]
        assert "crème" in api.request("export", format="csv").text
    # LATIN1 cannot hold this text, so no entry has it.
    for route, name in [("entries", "actor"), ("entries", "table"), ("actors", "q")]:
        response = whole.request(route, **{name: "壺"})
        assert response.status in (200, 400) and "zoë" not in response.text


def test_functions_in_public_are_not_called(log, serve):
    """Each is a closer match than the built-in function of its name."""
    log.sql.run("""
        CREATE VIEW names AS SELECT 'alice' AS actor, 'Alice Sample' AS name;
        SELECT audit.set_context('alice', 'acme');
        INSERT INTO posts VALUES (1, 'a', 0);
    """)
    for signature in [
        "unnest(name[]) RETURNS SETOF name",
        "unnest(text[]) RETURNS SETOF text",
        "unnest(bigint[]) RETURNS SETOF bigint",
        "format(text, name, name) RETURNS text",
        "jsonb_build_object(text, jsonb, text, jsonb, text, jsonb) RETURNS jsonb",
    ]:
        log.sql.run(f"CREATE FUNCTION {signature} LANGUAGE plpgsql AS 'BEGIN ASSERT false; END'")
    api = serve(log.db, "--actor-names", "names", AUDIT_SPINE_TENANT_TOKENS=json.dumps(TOKENS))
    assert set(statuses(api, log).values()) == {200}
    assert api.using(TOKENS["acme"]).seqs(table="posts") == log.seqs("op = 'INSERT'")
