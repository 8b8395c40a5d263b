"""A tenant's token sees nothing of another tenant, by any route."""

import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from api import story as stories
from api.serving import NotServing
from api.story import BIG, NAMES, TOKENS, filters, first, one_of_each
from cli.helpers import Log, parse

OWN = "tenant = 'acme'"
FORBIDDEN = {
    f"/api/v1/{name}" for name in ("tables", "proof", "diff", "revert", "restore", "report")
}
FORBIDDEN.add("/metrics")


@pytest.fixture(scope="module")
def acme(api):
    return api.using(TOKENS["acme"])


def test_each_route_answers_or_is_forbidden(acme, story):
    for path, given in one_of_each(story).items():
        if "transactions/" in path:
            path = f"transactions/{first(story, 'tx', OWN)}"
        response = acme.request(path, **given)
        assert response.status == (403 if path in FORBIDDEN else 200), path
        assert "secret" not in response.text or "openapi" in path, path
    assert acme.get("session")["tenant"] == "acme"


def test_every_filter_sees_the_tenants_entries_alone(acme, story):
    for given, where in [({}, "true"), *filters(story)]:
        expected = story.seqs(f"{OWN} AND {where}")
        if "table" in given and not expected:
            assert "never seen" in acme.error(400, "entries", **given)["error"]
            continue
        lines = acme.request("export", format="jsonl", **given).text.splitlines()
        counts = acme.request("counts", buckets=2, **given)
        assert acme.seqs(**given) == [parse(line)["seq"] for line in lines] == expected[::-1], given
        assert acme.follow(0, **given)[0] == expected, given
        assert counts.json["total"] == len(expected) and "secret" not in counts.text, given


def test_a_cursor_of_another_token_opens_nothing(api, acme, story):
    cursor = api.get("entries", limit=1)["next"]
    page = acme.get("entries", cursor=cursor, limit=500)
    assert [entry["seq"] for entry in page["entries"]] == story.seqs(OWN)[::-1]


def test_names_of_those_who_acted_for_the_tenant(acme):
    assert acme.get("actors", q="sample")["actors"] == {a: NAMES[a] for a in ["alice", "bob"]}
    assert acme.get("actors", q="carol")["actors"] == {}


def test_what_is_anothers_looks_like_what_does_not_exist(acme, story):
    def answers(table, record_id, seq, tx):
        record = {"table": table, "record_id": record_id}
        responses = [
            acme.request("record", **record),
            acme.request("state", **record, seq=seq),
            acme.request("state", **record, at="0s"),
            acme.request(f"transactions/{tx}"),
        ]
        texts = [(each.status, each.text.replace(f'"{record_id}"', "K")) for each in responses]
        return [
            (status, text.replace(str(seq), "N").replace(str(tx), "N")) for status, text in texts
        ]

    for table, record_id in [
        ("public.posts", "101"),
        ("public.secret_plans", "2"),
        ("secret_door", "1"),
    ]:
        where = f"table_name = '{table}' AND record_id = '{record_id}'"
        found = answers(table, record_id, first(story, "seq", where), first(story, "tx", where))
        assert found == answers(table, "999", BIG, BIG), table
        assert [status for status, _ in found] == [200, 404, 200, 404]


def test_a_row_that_changed_hands(acme, story):
    for record_id, actions in [("60", {None, "departed"}), ("130", {"arrived"})]:
        record = {"table": "posts", "record_id": record_id}
        seq = story.seqs(f"{OWN} AND record_id = '{record_id}'")[0]
        assert {entry["action"] for entry in acme.get("record", **record)["entries"]} == actions
        for route, when in [("record", {}), ("state", {"seq": seq}), ("state", {"at": "0s"})]:
            response = acme.request(route, **record, **when)
            assert response.status == 200 and "secret" not in response.text, (record_id, when)
    came, went = (acme.get("state", table="posts", record_id=key, at="0s") for key in (130, 60))
    assert came["values"]["title"] == "post"
    assert not came["complete"] and not went["complete"]


def test_a_transaction_that_spans_tenants(acme, story):
    where = f"request_id = 'both' AND {OWN}"
    found = acme.get(f"transactions/{first(story, 'tx', where)}")
    assert (found["entries"], found["undo"], found["undo_preview"]) == (1, None, None)
    assert found["first_at"] == found["last_at"]
    assert [each["count"] for each in found["changes"] + found["by_actor"]] == [1, 1]


def test_nothing_that_others_write_changes_an_answer(program, db, tmp_path, serve):
    log = stories.tell(Log(program, db, tmp_path))
    acme = serve(db, *stories.ARGUMENTS, **stories.settings(log)).using(TOKENS["acme"])
    window = {"since": "2000-01-01", "until": "2100-01-01"}
    requests = one_of_each(log) | {"/api/v1/counts": window}
    # The feed's position is the whole log's.
    del requests["/api/v1/feed"]

    def answers():
        records = [{"table": "posts", "record_id": key} for key in (1, 60, 101, 200)]
        return [
            *(acme.request(path, **given).body for path, given in requests.items()),
            *(acme.get("record", **record) for record in records),
            *(acme.get("state", **record, at="2100-01-01") for record in records),
            acme.follow(0)[0],
        ]

    before = answers()
    log.sql.run("""
        SELECT audit.set_context('idle', 'globex', 'r1');
        UPDATE posts SET n = 5 WHERE org = 'globex';
        INSERT INTO posts VALUES (200, 'new', 0, 'globex');
        DELETE FROM posts WHERE id = 101;
        SELECT audit.record_event('viewed', 'public.posts', '1');
    """)
    assert answers() == before


def test_shared_connections_carry_no_tenant_over(api, story):
    tokens = {api.token: "true"} | {token: f"tenant = '{name}'" for name, token in TOKENS.items()}
    expected = {token: story.seqs(where)[::-1][:40] for token, where in tokens.items()}

    def ask(token):
        client = api.using(token)
        client.error(404, "state", table="posts", record_id="no number", seq=1)
        return [entry["seq"] for entry in client.get("entries", limit=40)["entries"]]

    with ThreadPoolExecutor(12) as pool:
        turns = list(tokens) * 15
        assert list(pool.map(ask, turns)) == [expected[token] for token in turns]


def test_the_tenant_option_holds_for_a_superuser_too(story, serve):
    api = serve(story.db, "--tenant", "globex", PGOPTIONS="-c audit.tenant=acme")
    assert api.seqs() == story.seqs("tenant = 'globex'")[::-1]
    assert api.get("state", table="posts", record_id="1", at="0s")["values"] is None
    api.error(403, "tables")


def test_a_login_that_only_reads_tenants(story, serve):
    role = story.db.role("web", "audit_tenant_reader")
    assert serve(story.db, "--tenant", "acme", PGUSER=role).seqs() == story.seqs(OWN)[::-1]


def test_a_tenants_name_is_only_a_name(log, serve):
    tenant = "o'; RESET ROLE; -- \\ é"
    log.add(1)
    with log.sql.transaction():
        log.sql.run("SELECT audit.set_context(tenant => %s), audit.record_event('e')", tenant)
    api = serve(log.db, AUDIT_SPINE_TENANT_TOKENS=json.dumps({tenant: TOKENS["acme"]}))
    assert api.using(TOKENS["acme"]).seqs() == log.seqs("op = 'EVENT'")


def test_it_does_not_start_under_a_login_that_is_bound_to_another_tenant(log, serve):
    role = log.db.role("bound", "audit_tenant_reader")
    log.sql.run("SELECT audit.bind_tenant(%s, 'globex')", role)
    with pytest.raises(NotServing, match="exit status 2.*acme"):
        serve(log.db, "--tenant", "acme", PGUSER=role)


def test_a_binding_made_later_does_not_show_its_tenant(log, serve):
    role = log.db.role("bound", "audit_tenant_reader")
    api = serve(log.db, "--tenant", "acme", PGUSER=role)
    log.sql.run("SET LOCAL audit.tenant = 'globex'; SELECT audit.record_event('secret')")
    log.sql.run("SELECT audit.bind_tenant(%s, 'globex')", role)
    assert api.error(500, "entries")["error"] == "the request failed"


@pytest.mark.parametrize(
    "unseen",
    [
        "SELECT audit.disable('posts'); UPDATE posts SET title = 'x'; SELECT audit.enable('posts')",
        "UPDATE posts SET org = 'globex', title = 'x'; UPDATE posts SET org = 'acme'",
    ],
    ids=["a gap", "a time with another tenant"],
)
def test_a_replay_admits_that_the_tenant_missed_changes(log, serve, unseen):
    log.sql.run("ALTER TABLE posts ADD org text")
    log.sql.run("SELECT audit.enable('posts', tenant_column => 'org')")
    log.sql.run(f"INSERT INTO posts VALUES (1, 'a', 0, 'acme'); {unseen}; UPDATE posts SET n = 1")
    api = serve(log.db, "--tenant", "acme")
    assert not api.get("state", table="posts", record_id="1", seq=log.seqs()[-1])["complete"]
