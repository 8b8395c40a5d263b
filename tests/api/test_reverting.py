"""POST `revert` and `restore`: who may, what is previewed, and what is logged."""

from contextlib import suppress

import psycopg
import pytest

from api.story import TOKENS
from api.team import BEHIND_A_PROXY, DANA, HEADER, REVERTER, WITH_REVERTS, team_settings


@pytest.fixture
def mistake(log):
    """Sets `n` to 9 in three posts, and gives the transaction."""
    log.add(3)
    log.sql.run("UPDATE posts SET n = 9")
    return log.sql.value("SELECT max(tx) FROM audit.audit_log")


@pytest.fixture
def dana(log, serve):
    return serve(log.db, *WITH_REVERTS, **team_settings(log.db)).using(DANA)


def numbers(log):
    return log.sql.column("SELECT n FROM posts ORDER BY id")


def requests(tx):
    """A transaction's number is that of its first entry."""
    return [("revert", {"tx": tx}), ("revert", {"seq": tx}), ("restore", {"seq": tx - 1})]


def test_a_preview_writes_nothing(log, dana, mistake):
    before = log.seqs()
    for (route, target), total in zip(requests(mistake), [3, 1, 1], strict=True):
        found = dana.post(route, **target, dry_run=True)
        assert (found["total"], found["conflicts"], found["tx"]) == (total, 0, None)
        assert [row["undo"].split()[0] for row in found["rows"]] == ["UPDATE"] * total
    assert (log.seqs(), numbers(log)) == (before, [9, 9, 9])


@pytest.mark.parametrize(("kind", "left"), enumerate([[0, 0, 0], [0, 9, 9], [9, 9, 0]]))
@pytest.mark.parametrize("person", ["dana", REVERTER])
def test_the_person_and_the_reason_are_logged(log, dana, mistake, kind, left, person):
    api = dana if person == "dana" else dana.using(None, {HEADER: person})
    route, target = requests(mistake)[kind]
    reason = "ticket 7: '; -- \\ é"
    tx = api.post(route, **target, reason=reason)["tx"]
    assert numbers(log) == left
    assert set(log.sql.writes("tx, actor, reason", f"tx > {mistake}")) == {(tx, person, reason)}


def test_only_those_with_the_right(log, dana, mistake):
    others = [
        dana.using(dana.running.token),
        dana.using(TOKENS["acme"]),
        dana.using(None, {HEADER: "frank@example.com"}),
        dana.using(TOKENS["acme"], {HEADER: REVERTER}),
    ]
    assert dana.get("session")["may_revert"]
    for route, target in requests(mistake):
        dana.using(None).refusal(401, route, **target, reason="r")
        for api in others:
            assert not api.get("session")["may_revert"]
            api.refusal(403, route, **target, reason="r")
            api.refusal(403, route, **target, dry_run=True)
    assert numbers(log) == [9, 9, 9]


def test_it_is_off_unless_serve_is_started_for_it(log, serve, mistake):
    api = serve(log.db, *BEHIND_A_PROXY, **team_settings(log.db))
    for client in (api.using(DANA), api.using(None, {HEADER: REVERTER})):
        assert not client.get("session")["may_revert"]
        for route, target in requests(mistake):
            client.refusal(403, route, **target, reason="r")
    assert numbers(log) == [9, 9, 9]


def test_the_login_role_needs_the_right_to_write(log, serve, mistake):
    api = serve(log.db, "--allow-revert", **team_settings(log.db, "SELECT")).using(DANA)
    assert "posts" in api.refusal(403, "revert", tx=mistake, reason="r")
    assert numbers(log) == [9, 9, 9]


def test_bad_requests(log, dana, mistake):
    for body in [
        {"tx": mistake},
        {"tx": mistake, "reason": " \n"},
        {"tx": mistake, "reason": "a\0b"},
        {"reason": "r"},
        {"tx": mistake, "seq": mistake, "reason": "r"},
        {"tx": "1; DROP TABLE posts", "reason": "r"},
        {"tx": 2**63, "reason": "r"},
        {"tx": mistake, "reason": "r", "actor": "someone else"},
        {"tx": mistake, "reason": "r", "dryrun": True},
        b"{",
        b"\xff",
    ]:
        assert dana.submit("revert", body).status == 400, body
    assert "fill" in dana.refusal(422, "revert", tx=mistake, reason="r", fill=[1])
    dana.refusal(400, "restore", tx=mistake, reason="r")
    assert "999999" in dana.refusal(422, "revert", tx=999_999, reason="r")
    assert "not a change" in dana.refusal(422, "restore", seq=log.seqs()[0], reason="r")
    assert numbers(log) == [9, 9, 9]


def test_conflicts_come_first_and_stop_all_unless_skipped(log, dana):
    log.add(150)
    log.sql.run("UPDATE posts SET n = 9")
    tx = log.sql.value("SELECT max(tx) FROM audit.audit_log")
    log.sql.run("UPDATE posts SET n = 5 WHERE id = 2")
    found = dana.post("revert", tx=tx, dry_run=True)
    assert (found["total"], found["conflicts"], len(found["rows"])) == (150, 1, 100)
    assert found["rows"][0]["record_id"] == "2" and found["rows"][0]["conflict"]
    assert "posts" in dana.refusal(422, "revert", tx=tx, reason="r")
    assert set(numbers(log)) == {5, 9}
    assert dana.post("revert", tx=tx, reason="r", skip_conflicts=True)["conflicts"] == 1
    assert numbers(log) == [0, 5] + [0] * 148


def test_a_second_revert_does_nothing(log, dana, mistake):
    dana.post("revert", tx=mistake, reason="r")
    before = log.seqs()
    dana.refusal(422, "revert", tx=mistake, reason="r")
    assert log.seqs() == before


def test_a_deleted_row_comes_back_with_what_is_filled_in(log, dana):
    log.sql.run("SELECT audit.enable('posts', redact => '{n}')")
    log.add(1)
    log.sql.run("DELETE FROM posts")
    seq = log.seqs()[-1]
    assert "hidden" in dana.post("restore", seq=seq, dry_run=True)["rows"][0]["conflict"]
    digits = "12345678901234567890.10"
    body = f'{{"seq": {seq}, "reason": "r", "fill": {{"n": {digits}}}}}'
    assert dana.submit("restore", body.encode()).status == 200
    assert log.sql.rows("SELECT title, n::text FROM posts") == [("post 1", digits)]


def test_the_applications_triggers_find_their_tables(log, dana, mistake):
    log.sql.run("""
        CREATE FUNCTION look() RETURNS trigger LANGUAGE plpgsql AS
          'BEGIN PERFORM FROM posts; RETURN NEW; END';
        CREATE TRIGGER look BEFORE UPDATE ON posts FOR EACH ROW EXECUTE FUNCTION look();
    """)
    dana.post("revert", tx=mistake, reason="r")
    assert numbers(log) == [0, 0, 0]


def test_no_later_request_inherits_the_person(log, serve, mistake):
    api = serve(log.db, "--allow-revert", "--log-reads", **team_settings(log.db))
    api.using(DANA).post("revert", tx=mistake, reason="mine")
    last = log.seqs()[-1]
    api.get("entries")
    assert len(log.seqs(f"seq > {last}")) == 1
    assert log.seqs(f"seq > {last} AND (actor = 'dana' OR reason IS NOT NULL)") == []


def test_a_preview_by_get_is_for_any_token_of_the_whole_log(log, serve, mistake):
    api = serve(log.db, **team_settings(log.db, "SELECT"))
    assert len(api.rows("revert", tx=mistake)) == 3
    assert "UPDATE" in api.get("restore", seq=mistake - 1)["rows"][0]["undo"]
    api.using(TOKENS["acme"]).error(403, "restore", seq=mistake - 1)
    assert numbers(log) == [9, 9, 9]


@pytest.mark.extension_only("reverting")
def test_the_rights_that_a_transaction_names_are_enough_and_all_needed(log, serve):
    log.sql.run("""
        CREATE TABLE notes (id serial PRIMARY KEY, post_id int, pin text);
        SELECT audit.enable('notes', redact => '{pin}');
        INSERT INTO posts VALUES (1, 'a', 0);
        INSERT INTO notes (post_id, pin) VALUES (1, '1234');
    """)
    log.sql.run("DELETE FROM notes; UPDATE posts SET n = 1; INSERT INTO posts VALUES (2)")
    found = serve(log.db).get(f"transactions/{log.sql.writes('tx')[-1][0]}")
    assert found["missing"] == [{"table": "public.notes", "field": "pin"}]
    grants = [f"{right} ON {each['table']}" for each in found["needs"] for right in each["rights"]]

    def is_undone(grants):
        role = log.db.role("undoer", "audit_reader")
        for grant in grants:
            log.sql.run(f"GRANT {grant} TO {role}")
        sql = log.db.connect(role)
        with suppress(psycopg.Error), sql.transaction(force_rollback=True):
            return len(sql.rows(found["undo"].replace("...", "0"))) == 3
        return False

    assert is_undone(grants)
    assert [grant for grant in grants if is_undone(set(grants) - {grant})] == []


def test_reasons_are_counted_over_the_whole_transaction(log, serve):
    log.sql.run("""
        SET LOCAL audit.reason = 'first'; INSERT INTO posts VALUES (0);
        SET LOCAL audit.reason = 'rest'; INSERT INTO posts SELECT generate_series(1, 60);
    """)
    found = serve(log.db).get(f"transactions/{log.sql.writes('tx')[-1][0]}")
    assert found["reasons"] == [{"name": "rest", "count": 60}, {"name": "first", "count": 1}]
