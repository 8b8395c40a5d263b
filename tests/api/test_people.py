"""Signing in through a proxy, and the events that say who looked at what."""

import sys

import pytest

from api.story import TOKENS
from api.team import BEHIND_A_PROXY, DANA, HEADER, REVERTER, WITH_REVERTS, team_settings

ERIN = {HEADER: REVERTER}


def who(api):
    session = api.get("session")
    return session["person"], session["by_proxy"], session["tenant"]


def test_the_proxy_names_the_person(log, serve):
    api = serve(log.db, *BEHIND_A_PROXY, **team_settings(log.db))
    assert who(api.using(None, ERIN)) == (REVERTER, True, None)
    assert who(api.using(None, {HEADER.lower(): "Zoë".encode()})) == ("Zoë", True, None)
    assert who(api) == (None, False, None)
    assert who(api.using(DANA)) == ("dana", False, None)
    assert api.using(None, ERIN).seqs() == log.seqs()[::-1]
    for headers in [{}, {HEADER: ""}, {HEADER: b"\xff"}, {"X-Forwarded-User": REVERTER}]:
        api.using(None, headers).error(401, "session")


def test_a_tenant_stays_one_behind_the_proxy(log, serve):
    env = team_settings(log.db)
    with_token = serve(log.db, *BEHIND_A_PROXY, **env).using(TOKENS["acme"], ERIN)
    by_option = serve(log.db, *BEHIND_A_PROXY, "--tenant", "acme", PGUSER=env["PGUSER"])
    for api in (with_token, by_option.using(None, ERIN)):
        assert (who(api)[::2], api.seqs()) == ((REVERTER, "acme"), [])


def test_the_header_means_nothing_unless_serve_is_told_of_it(api):
    api.using(None, ERIN).error(401, "session")
    assert who(api.using(api.token, ERIN)) == (None, False, None)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has 127.0.0.2 by default")
def test_the_header_is_not_trusted_from_another_address(log, serve):
    log.add(1)
    api = serve(log.db, *WITH_REVERTS, **team_settings(log.db))
    claims = {
        "X-Forwarded-For": "127.0.0.1",
        "X-Real-IP": "127.0.0.1",
        "Forwarded": "for=127.0.0.1",
    }
    (seq,) = log.seqs("op = 'INSERT'")
    for headers in (ERIN, ERIN | claims):
        stranger, reader = (api.using(token, headers, "127.0.0.2") for token in (None, api.token))
        stranger.error(401, "entries")
        stranger.refusal(401, "revert", seq=seq, reason="r")
        assert who(reader) == (None, False, None)
        reader.refusal(403, "revert", seq=seq, reason="r")
    assert api.using(None, ERIN).post("revert", seq=seq, dry_run=True)["total"] == 1


def events(log):
    return log.sql.rows("""
        SELECT action, actor, to_jsonb(l)::text FROM audit.audit_log l
        WHERE action LIKE 'viewer.%' ORDER BY seq
    """)


def test_reads_are_logged_only_on_request(log, serve):
    api = serve(log.db)
    assert {api.request(route).status for route in ["entries", "export", "report?since=1d"]} == {
        200
    }
    assert not api.get("session")["logs_reads"] and events(log) == []


def test_who_read_and_who_exported_what(log, serve):
    log.add(1)
    api = serve(log.db, "--log-reads", *BEHIND_A_PROXY, **team_settings(log.db))
    erin, dana = api.using(None, ERIN), api.using(DANA)
    assert erin.get("session")["logs_reads"]
    erin.get("record", table="posts", record_id="4711")
    dana.request("export", actor="alice")
    api.using(None).request(erin.post("tickets", path="export?actor=bob")["url"])
    erin.request("report", since="1d")
    api.using(None).error(401, "entries")
    found = events(log)
    assert [event[:2] for event in found] == [
        ("viewer.read", REVERTER),
        ("viewer.export", "dana"),
        ("viewer.export", REVERTER),
        ("viewer.report", REVERTER),
    ]
    for (*_, text), asked in zip(found, ["4711", "alice", "bob", "report"], strict=True):
        assert asked in text and DANA not in text


def test_every_route_that_shows_values_is_logged(log, serve):
    log.add(1)
    log.sql.run("SELECT audit.mark('start')")
    api, post = serve(log.db, "--log-reads"), {"table": "posts", "record_id": "1"}
    (seq,) = log.seqs("op = 'INSERT'")
    for route, given in {
        "entries": {},
        "feed": {"after": 0},
        "record": post,
        "state": post | {"seq": seq},
        "versions": post,
        "activity": post,
        "find": {"q": "post"},
        "diff": {"table": "posts", "since": "start"},
        "revert": {"tx": seq},
        "restore": {"seq": seq},
    }.items():
        before = len(events(log))
        api.get(route, **given)
        assert len(events(log)) == before + 1, route


def test_following_the_feed_does_not_feed_itself(log, serve):
    api = serve(log.db, "--log-reads")
    after = api.get("feed")["after"]
    log.add(1)
    for _ in range(4):
        found, after = api.follow(after)
    assert found == []


def test_a_tenant_does_not_see_what_others_read(log, serve):
    api = serve(log.db, "--log-reads", **team_settings(log.db))
    api.get("entries", contains="secret")
    api.using(TOKENS["globex"]).get("entries", contains="secret")
    assert len(events(log)) == 2
    assert "secret" not in api.using(TOKENS["acme"]).request("entries").text


def test_nothing_is_shown_that_could_not_be_logged(log, serve):
    log.add(1)
    api = serve(log.db, "--log-reads", "--timeout", "300ms")
    with log.sql.transaction():
        log.sql.run("LOCK audit.audit_log IN EXCLUSIVE MODE")
        for route in ("entries", "export"):
            assert api.request(route).status >= 500, route
