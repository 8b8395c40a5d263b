"""`versions`, `activity`, `diff`, `transactions` and `revert`."""

import pytest

from api.client import moment
from api.story import BIG, ITEMS, PRECISE, TOKENS, first, settings, tell


@pytest.fixture(scope="module")
def acme(api):
    return api.using(TOKENS["acme"])


def in_sql(log, call, *parameters):
    return log.sql.column(f"SELECT to_jsonb(found) FROM audit.{call} found", *parameters)


def test_versions(api):
    found = [row["version"] for row in api.rows("versions", table="posts", record_id=72, limit=3)]
    assert [(row["id"], row["n"], row["title"]) for row in found] == [
        (2, 0, "post"),
        (2, 7, "post"),
        (72, 7, "post"),
        (72, 7, "moved"),
    ]
    assert api.rows("versions", table="posts", record_id=3)[-1]["version"] is None
    assert str(api.rows("versions", table="posts", record_id=1)[-1]["version"]["n"]) == PRECISE
    assert api.error(400, "versions", table="psots", record_id=1)["parameter"] == "table"
    assert api.rows("versions", table="posts", record_id="one") == []


def test_activity_has_the_children(log, serve):
    log.add(2)
    log.sql.run("""
        CREATE TABLE notes (id int PRIMARY KEY, post_id int REFERENCES posts);
        SELECT audit.enable('notes', parent => 'post_id');
        INSERT INTO notes VALUES (8, 1), (9, 2);
        DELETE FROM notes;
    """)
    api = serve(log.db, PGUSER=log.db.role("reader", "audit_reader"))
    found = api.seqs("activity", table="posts", record_id="1", limit=2)
    assert found == log.seqs("record_id IN ('1', '8')")[::-1]
    assert api.get("activity", table="posts", record_id="1")["own"] == found[-1:]
    assert api.get("record", table="posts", record_id="1")["children"] == 2


def test_a_key_of_several_columns(api, story):
    found = api.seqs("activity", table=ITEMS, record_id=f'["z", {BIG}]')
    assert found == story.seqs(f"table_name = '{ITEMS}' AND op = 'INSERT'")


def test_diff_agrees_with_sql(api, story):
    since = first(story, "at", "op = 'DELETE'")
    found = api.rows("diff", table="posts", since=since.isoformat(), limit=2)
    assert found == in_sql(story, "diff('posts', %s)", since) and len(found) > 2


def test_transactions_agree_with_sql(api, story):
    for given, call in [
        ({}, ""),
        ({"actor": "bob", "table": "posts"}, "NULL, NULL, 'bob', 'posts'"),
    ]:
        expected = in_sql(story, f"transactions({call})")[::-1]
        found = api.rows("transactions", limit=2, **given)
        for row in found + expected:
            row.pop("reason", None)
            row |= {name: moment(row[name]) for name in ("first_at", "last_at")}
        assert found == expected != []


def test_revert_only_tells(log, serve):
    log.add(3)
    log.sql.run("SET LOCAL audit.actor = 'job'; UPDATE posts SET n = 1")
    log.sql.run("UPDATE posts SET n = 2 WHERE id = 2")
    role = log.db.role("reader", "audit_reader")
    log.sql.run(f"GRANT SELECT ON posts TO {role}")
    api, before = serve(log.db, PGUSER=role), log.seqs()
    found = api.rows("revert", actor="job", limit=2)
    assert {row["record_id"]: bool(row["conflict"]) for row in found} == {
        "1": False,
        "2": True,
        "3": False,
    }
    assert not any(row["conflict"] for row in api.rows("revert", actor="job", relative="n"))
    assert "filter" in api.error(422, "revert")["error"]
    api.error(422, "revert", matching="n ==")
    api.error(400, "revert", actor="job", dry_run="false")
    assert log.seqs() == before


def test_a_gap_is_named(log, serve):
    log.add(1)
    log.sql.run("SELECT audit.mark('start')")
    log.sql.run("SELECT audit.disable('posts'); UPDATE posts SET n = 1")
    log.sql.run("SELECT audit.enable('posts'); UPDATE posts SET n = 2")
    api = serve(log.db)
    versions = api.get("versions", table="posts", record_id=1)
    assert [row["complete"] for row in versions["rows"]] == [True, False]
    assert "Changes may be missing" in versions["note"]
    assert "posts" in api.error(422, "diff", table="posts", since="start")["error"]


def test_a_tenant_counts_its_own_changes(acme, story):
    found = acme.rows("transactions")
    counted = sum(row[op] for row in found for op in ("inserts", "updates", "deletes"))
    assert counted == len(story.sql.writes("seq", "tenant = 'acme'"))
    assert "secret" not in str(found)


@pytest.mark.parametrize("route", ["versions", "activity"])
@pytest.mark.parametrize("has_policy", [True, False], ids=["row security", "a bare grant"])
def test_a_tenant_sees_nothing_of_anothers_record(log, serve, route, has_policy):
    tell(log).sql.run("GRANT SELECT ON posts TO audit_tenant_reader")
    if has_policy:
        log.sql.run("""
            ALTER TABLE posts ENABLE ROW LEVEL SECURITY;
            CREATE POLICY own ON posts USING (org = current_setting('audit.tenant'));
        """)
    acme = serve(log.db, **settings(log)).using(TOKENS["acme"])

    def answer(key):
        response = acme.request(route, table="posts", record_id=key)
        return response.status, response.text.replace(key, "N")

    assert PRECISE in acme.request(route, table="posts", record_id="1").text
    for key in ("60", "101", "130"):
        assert "secret" not in answer(key)[1], key
    if has_policy:
        assert answer("101") == answer("999")
