"""The API over entries that only an archive has, with a database and without."""

import json
import shutil

import pytest

from api import story as stories
from api.client import Client, seqs_of
from api.serving import serving
from api.story import TOKENS, filters, one_of_each
from cli.archives import Archive
from cli.helpers import Command, Log, parse
from cli.pruning import move_out, without_superuser
from support import Database

RECORDS = [{"table": "public.posts", "record_id": key} for key in ("1", "72", "3", "60", "101")]
POST = RECORDS[0]
NEED_A_DATABASE = {"tables", "proof", "diff", "revert", "restore", "report", "/metrics"}


def answers(api, questions, last):
    """Entries alone: who last set a field, and actors' names, come from the database."""
    found = {}
    for given in questions:
        response = api.request("export", format="jsonl", **given)
        found[f"export {given}"] = status = response.status
        if status == 200:
            entries = map(parse, response.text.splitlines())
            found[f"export {given}"] = [entry for entry in entries if entry["seq"] <= last]
            found[f"entries {given}"] = [seq for seq in api.seqs(limit=40, **given) if seq <= last]
    for record in RECORDS:
        pages = api.pages("record", limit=2, **record)
        found[f"record {record}"] = entries = [e for page in pages for e in page["entries"]]
        for entry in entries:
            state = api.get("state", **record, seq=entry["seq"])
            found[f"state {record} {entry['seq']}"] = (
                {
                    field: value
                    for field, value in (state["values"] or {}).items()
                    if field not in state["fields"]
                },
                state["fields"],
            )
    return found


class Pruned:
    """The story, with each token's answers from before all of it was pruned."""

    def __init__(self, program, log, archive):
        self.log, self.archive, self.last = log, archive, log.seqs()[-1]
        self.env, self.routes = stories.settings(log), one_of_each(log)
        self.questions = [{}, *(given for given, _ in filters(log))]
        without_superuser(log, archive)
        with serving(program, log.db, env=self.env) as running:
            self.before = {who: self.answers(Client(running), who) for who in (None, "acme")}
        move_out(log, archive)

    def answers(self, api, tenant):
        return answers(api.using(TOKENS[tenant]) if tenant else api, self.questions, self.last)


@pytest.fixture(scope="module")
def pruned(program, server, tmp_path_factory):
    database, folder = Database(server), tmp_path_factory.mktemp("archive")
    log = stories.tell(Log(program, database, tmp_path_factory.mktemp("log")))
    yield Pruned(program, log, Archive(Command(program, folder), folder))
    database.drop()


@pytest.fixture
def listed(pruned, serve):
    return serve(pruned.log.db, **pruned.env)


@pytest.fixture
def alone(pruned, serve, tmp_path):
    env = pruned.env | {"PGHOST": str(tmp_path)}
    return serve(pruned.log.db, "--archive", pruned.archive.url, **env)


@pytest.fixture
def archive(program, tmp_path_factory):
    folder = tmp_path_factory.mktemp("archive")
    return Archive(Command(program, folder), folder)


@pytest.mark.parametrize("tenant", [None, "acme"])
@pytest.mark.parametrize("source", ["listed", "alone"])
def test_the_answers_are_those_from_before_pruning(request, pruned, source, tenant):
    found = pruned.answers(request.getfixturevalue(source), tenant)
    assert [asked for asked, was in pruned.before[tenant].items() if found.get(asked) != was] == []
    assert ("secret" in repr(list(found.values()))) == (tenant is None)


def test_nothing_is_noted_as_missing(listed):
    assert listed.get("entries")["note"] is None
    assert listed.get("record", **POST)["total"] == 2


@pytest.mark.parametrize("source", ["listed", "alone"])
def test_archived_entries_count_like_any_others(request, pruned, source):
    api = request.getfixturevalue(source)
    (delete,) = api.get("entries", op="delete")["entries"]
    transaction = api.get(f"transactions/{delete['tx']}")
    assert (transaction["entries"], transaction["undo"]) == (2, None)
    assert delete["tx"] in [row["tx"] for row in api.rows("transactions")]
    assert api.get("counts", op="delete")["total"] == 1
    assert [row["version"]["title"] for row in api.rows("versions", **POST)] == ["post", "壺"]
    assert [each["record_id"] for each in api.get("find", q="壺")["records"]] == ["1"]


def test_routes_that_need_a_database(pruned, alone):
    for path, given in pruned.routes.items():
        works = path.removeprefix("/api/v1/") not in NEED_A_DATABASE
        assert alone.request(path, **given).status == (200 if works else 501), path
    assert "archive" in alone.running.log.read_text()
    alone.using(None).error(401, "entries")


@pytest.mark.parametrize("source", ["listed", "alone"])
def test_a_tenants_token_gets_nothing_of_anothers(request, pruned, source):
    api = request.getfixturevalue(source)
    acme = api.using(TOKENS["acme"])
    for path, given in pruned.routes.items():
        assert "secret" not in acme.request(path, **given).text or "openapi" in path, path
    (seq,) = seqs_of(api.get("record", **RECORDS[-1]))
    acme.error(404, "state", **RECORDS[-1], seq=seq)
    assert acme.get("state", **RECORDS[-1], at="0s")["values"] is None
    assert acme.seqs(tenant="globex") == acme.seqs(contains="secret") == []


def test_the_tenant_option_with_no_database(pruned, serve, tmp_path):
    arguments = "--archive", pruned.archive.url, "--tenant", "acme"
    api = serve(pruned.log.db, *arguments, PGHOST=str(tmp_path))
    assert api.seqs() == pruned.before["acme"]["entries {}"]


def test_what_is_pruned_while_it_serves(log, archive, serve):
    without_superuser(log, archive)
    api = serve(log.db, PGUSER=log.env["PGUSER"])
    written = []
    for _ in range(2):
        log.add(3)
        written += log.seqs("op = 'INSERT'")
        first = api.get("entries", op="insert", limit=2)
        move_out(log, archive)
        rest = api.get("entries", op="insert", cursor=first["next"])
        assert seqs_of(first) + seqs_of(rest) == written[::-1]


def test_a_missing_range(log, archive, serve):
    without_superuser(log, archive)
    log.add(1)
    move_out(log, archive)
    since = log.sql.value("SELECT clock_timestamp()").isoformat()
    log.sql.run("SET LOCAL audit.tenant = acme; UPDATE posts SET n = 1")
    shutil.rmtree(archive.folder)
    tokens = json.dumps(TOKENS)
    api = serve(log.db, PGUSER=log.env["PGUSER"], AUDIT_SPINE_TENANT_TOKENS=tokens)
    for client in (api, api.using(TOKENS["acme"])):
        for page in (client.get("entries", op="update"), client.get("record", **POST)):
            assert seqs_of(page) == log.seqs("op = 'UPDATE'") and "pruned" in page["note"]
        assert "allow_pruned" in client.error(409, "export")["error"]
        for given in ({"allow_pruned": True}, {"since": since}):
            response = client.request("export", format="jsonl", op="update", **given)
            assert response.json["seq"] == log.seqs()[-1]
        assert client.get("entries", since=since)["note"] is None
    assert archive.url not in api.using(TOKENS["acme"]).request("entries").text


@pytest.mark.parametrize("order", ["erased and then pruned", "pruned and then erased"])
def test_an_erasure_made_while_it_serves(log, archive, serve, order):
    without_superuser(log, archive)
    log.sql.run("SET LOCAL audit.tenant = acme; INSERT INTO posts VALUES (1, 'xq-title')")
    seq = log.seqs()[-1]
    log.rotate()
    archive.update(log)
    api = serve(log.db, PGUSER=log.env["PGUSER"], AUDIT_SPINE_TENANT_TOKENS=json.dumps(TOKENS))
    questions = [
        ("entries", {}),
        ("record", POST),
        ("state", POST | {"seq": seq}),
        ("export", {"allow_pruned": True}),
    ]

    def shown():
        clients = api, api.using(TOKENS["acme"])
        return {"xq-title" in c.request(path, **q).text for c in clients for path, q in questions}

    if order.startswith("pruned"):
        assert log.prune() > 0
    assert shown() == {True}
    log.sql.run("SELECT audit.erase('posts', '1', 'asked')")
    log.prune()
    assert archive.holds("xq-title") and shown() == {False}
    archive.update(log)
    assert shown() == {False}
    assert [entry["erased"] for entry in api.get("entries", op="insert")["entries"]] == [True]
