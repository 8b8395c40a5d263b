"""`export`, `report`, and the tickets by which a browser saves them."""

import csv
import io
from http.client import HTTPException

import pytest

from api.story import TOKENS, filters
from cli.helpers import parse

MARKUP = "<img src=x onerror=alert(1)>"


def rows(text):
    return list(csv.reader(io.StringIO(text, newline="")))


def seqs_in(response):
    assert response.status == 200
    return [parse(line)["seq"] for line in response.text.splitlines()]


@pytest.fixture
def large(log, serve):
    """More than the buffers between server and client hold."""
    log.sql.run("INSERT INTO posts SELECT g, repeat('x', 3000) FROM generate_series(1, 12000) g")
    return serve(log.db, "--timeout", "60s")


def test_export_is_the_commands_but_newest_first(api, story):
    header, *lines = rows(story.run("export").out)
    response = api.request("export", format="csv")
    assert rows(response.text) == [header, *lines[::-1]]
    assert response.headers.get_content_type() == "text/csv"
    assert response.headers.get_content_disposition() == "attachment"
    assert response.headers.get_filename().endswith(".csv")
    lines = story.run("--json", "export").out.splitlines()
    assert api.request("export", format="jsonl").text.splitlines() == lines[::-1]


def test_each_filter_of_an_export_agrees_with_sql(api, story):
    for given, where in [*filters(story), ({"actor": "nobody"}, "false")]:
        response = api.request("export", format="jsonl", **given)
        assert seqs_in(response) == story.seqs(where)[::-1], given


def test_an_export_has_all_that_matches_and_no_formula(log, large):
    log.sql.run("SELECT audit.record_event('=1+1')")
    response = large.request("export", format="csv")
    assert b'"\'=1+1"' in response.body[:2000]
    assert [int(line[0]) for line in rows(response.text)[1:]] == log.seqs()[::-1]


def test_an_export_that_fails_midway_does_not_look_whole(log, large):
    with large.opened("GET", "/api/v1/export") as response:
        assert response.read(1000)
        with log.db.connect(dbname="postgres") as outside:
            outside.run(f"ALTER DATABASE {log.db.name} ALLOW_CONNECTIONS false")
            sessions = "FROM pg_stat_activity WHERE datname = %s"
            outside.run(f"SELECT pg_terminate_backend(pid) {sessions}", log.db.name)
        with pytest.raises((HTTPException, ConnectionError)):
            response.read()


def test_a_ticket_works_once_and_with_no_token(api, story):
    stranger = api.using(None)
    url = api.post("tickets", path="export?format=jsonl&actor=bob")["url"]
    assert api.token not in url
    assert seqs_in(stranger.request(url)) == story.seqs("actor = 'bob'")[::-1]
    assert stranger.request(url).status in (401, 404)
    stranger.refusal(401, "tickets", path="export")


def test_a_ticket_opens_only_what_it_was_made_for(api, story):
    acme, stranger = api.using(TOKENS["acme"]), api.using(None)
    for path in ["entries", "tables", "../../metrics", "export/../tables", "/", ""]:
        api.refusal(400, "tickets", path=path)
    url = acme.post("tickets", path="export?format=jsonl")["url"]
    assert seqs_in(stranger.request(url)) == story.seqs("tenant = 'acme'")[::-1]
    url = acme.post("tickets", path="export?format=jsonl&tenant=globex")["url"]
    assert seqs_in(stranger.request(url)) == []

    ticket = api.post("tickets", path="export?actor=bob")
    stranger.error(401, "entries", ticket=ticket["ticket"])
    api.using(ticket["ticket"]).error(401, "entries")
    assert "secret" not in stranger.request(ticket["url"], actor="secret-carol").text
    acme.refusal(403, "tickets", path="report?since=1d")


def test_a_bad_filter_is_refused_before_there_is_a_ticket(api):
    assert "since" in api.refusal(400, "tickets", path="export?since=soon")


def test_a_ticket_can_be_taken_back(api):
    ticket = api.post("tickets", path="export")
    assert api.send("DELETE", f"/api/v1/tickets/{ticket['ticket']}").status in (200, 204)
    assert api.using(None).request(ticket["url"]).status in (401, 404)


def test_taking_it_back_ends_a_download_that_runs(large):
    ticket = large.post("tickets", path="export")
    with large.using(None).opened("GET", ticket["url"]) as response:
        assert response.read(1000)
        large.send("DELETE", f"/api/v1/tickets/{ticket['ticket']}")
        with pytest.raises((HTTPException, ConnectionError)):
            response.read()


def test_the_report_is_one_file_in_which_text_stays_text(log, serve):
    with log.sql.transaction():
        log.sql.run("SELECT audit.set_context(%s, reason => %s)", MARKUP, MARKUP)
        log.sql.run("SELECT audit.enable('posts', ignore => '{n}')")
        log.sql.run("INSERT INTO posts VALUES (1, %s)", MARKUP)
    api = serve(log.db, PGUSER=log.db.role("reader", "audit_reader"))
    url = api.post("tickets", path="report?since=1d")["url"]
    for response in (api.request("report", since="1d"), api.using(None).request(url)):
        assert (response.status, response.headers.get_content_type()) == (200, "text/html")
        assert response.headers.get_content_disposition() == "attachment"
        assert "public.posts" in response.text and "&lt;img" in response.text
        assert "<img" not in response.text
