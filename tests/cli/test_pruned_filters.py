"""A filter finds the same entries after pruning as before, in the database's story of filters."""

import json

import pytest

from api.client import Client
from api.serving import serving
from cli.archives import Archive
from cli.helpers import Command, Log
from cli.pruning import move_out, seqs, up_to, without_superuser
from cli.test_filters import (
    ACTS,
    ANN,
    CASES,
    SCHEMA,
    TOKEN,
    UUID,
    WRONG,
    expected_labels,
    ids,
    labels,
    options,
)
from support import Database

# With no database, nothing reads a key by its type, or a time in PostgreSQL's words.
NEED_A_DATABASE = [
    " 7",
    UUID.upper().replace("-", ""),
    '["2026-03-01",5]',
    '["March 1, 2026", "05"]',
    "yesterday",
    "-infinity",
    "epoch",
]
ALONE = [
    (given, expected)
    for given, expected in CASES
    if not any(value in NEED_A_DATABASE for value in given.values())
    and (given.get("record_id") != "007" or given["table"] == "codes")
]


class Story:
    """`before` has each case's answer from when the database had every entry."""

    def __init__(self, log, archive, kept):
        self.log, self.archive = log, archive
        log.sql.run(SCHEMA)
        without_superuser(log, archive)
        for number, (label, actor, statement) in enumerate(ACTS):
            with log.sql.transaction():
                log.sql.run(f"SET LOCAL application_name = 'app {actor or 'none'}'")
                log.sql.run("SELECT audit.set_context(%s, request_id => %s)", actor, label)
                log.sql.run(statement)
            if number % 6 == 2 and number < len(ACTS) - kept:
                log.rotate()
        self.last = log.seqs()[-1]
        self.before = {repr(given): log.json("log", "-n", 0, *options(given)) for given, _ in CASES}
        if kept:
            archive.update(log)
            assert log.prune() > 0
        else:
            move_out(log, archive)


@pytest.fixture(scope="module")
def tell(program, server, tmp_path_factory):
    databases = []

    def make(kept):
        databases.append(Database(server))
        log = Log(program, databases[-1], tmp_path_factory.mktemp("log"))
        offline = Command(program, tmp_path_factory.mktemp("offline"))
        return Story(log, Archive(offline, tmp_path_factory.mktemp("archive")), kept)

    yield make
    for database in databases:
        database.drop()


@pytest.fixture(scope="module")
def split(tell):
    """The renames, the change of key and the first mark are pruned, and later acts are not."""
    return tell(kept=6)


@pytest.fixture(scope="module")
def archived(tell):
    return tell(kept=0)


@pytest.fixture(scope="module")
def api(program, split):
    tokens = json.dumps({"acme": TOKEN})
    env = {"PGUSER": split.log.env["PGUSER"], "AUDIT_SPINE_TENANT_TOKENS": tokens}
    with serving(program, split.log.db, env=env) as running:
        yield Client(running)


@pytest.mark.parametrize(("given", "expected"), CASES, ids=ids(CASES))
def test_with_a_database(split, api, given, expected):
    log, found = split.log, split.log.json("log", "-n", 0, *options(given))
    assert up_to(split.last, found) == split.before[repr(given)]
    assert labels(found) == expected_labels(expected)
    assert log.json("export", *options(given)) == found
    assert log.json("log", "-n", 3, *options(given)) == found[-3:]
    assert api.seqs(limit=4, **given) == seqs(found)[::-1]


@pytest.mark.parametrize(("given", "expected"), ALONE, ids=ids(ALONE))
def test_with_no_database(archived, given, expected):
    archive = archived.archive
    found = archive.offline.json("log", "-n", 0, "--archive", archive.url, *options(given))
    assert found == archived.before[repr(given)]
    assert labels(found) == expected_labels(expected)


@pytest.mark.parametrize(("given", "name", "cause"), WRONG, ids=ids(WRONG))
def test_a_filter_that_cannot_be_meant_is_still_an_error(split, given, name, cause):
    message = split.log.error("log", *options(given))
    assert f"--{name.replace('_', '-')}" in message and cause in message


def test_a_mistake_with_no_database_is_no_empty_answer(archived):
    archive = archived.archive
    for given, cause in [
        ({"table": "custmers"}, "never seen the name custmers"),
        ({"table": "stock"}, "north.stock, south.stock"),
        ({"table": "customers", "field": "emial"}, "emial"),
        ({"since": "before deplyo"}, "a mark's name"),
    ]:
        assert cause in archive.offline.error("log", "--archive", archive.url, *options(given))


@pytest.mark.needs_event_triggers("it expects DDL to be logged at once")
def test_transactions_actions_and_times(archived):
    log, archive = archived.log, archived.archive
    everything = up_to(archived.last, log.json("log", "-n", 0))
    (rekey,) = [entry for entry in everything if entry["request_id"] == "rekey"]
    place = everything.index(rekey)
    for arguments, expected in [
        (["--tx", rekey["tx"]], [rekey]),
        (["--action", "login"], [entry for entry in everything if entry["op"] == "EVENT"]),
        (["--since", rekey["at"]], everything[place:]),
        (["--until", rekey["at"]], everything[:place]),
        (["--since", "1h"], everything),
        (["--until", "1h"], []),
    ]:
        assert up_to(archived.last, log.json("log", "-n", 0, *arguments)) == expected, arguments
        alone = archive.offline.json("log", "-n", 0, "--archive", archive.url, *arguments)
        assert alone == expected, arguments


def test_a_tenants_token_finds_its_part(api):
    acme = api.using(TOKEN)
    for given, expected in [
        ({}, ANN),
        ({"table": "clients"}, ANN),
        ({"table": "customers", "record_id": "007"}, ANN),
        ({"table": "customers", "record_id": "2"}, ""),
        ({"table": "customers", "field": "email"}, "ann mail"),
        ({"contains": "example.com"}, "ann mail"),
        ({"tenant": ["acme", "globex"]}, ANN),
        ({"no_actor": True}, ""),
    ]:
        assert labels(acme.get("entries", **given)["entries"]) == expected_labels(expected), given


def test_a_tenants_token_learns_nothing_of_archived_tables_or_marks(api):
    def answer(name, value):
        response = api.using(TOKEN).request("entries", **{name: value})
        return response.status, response.text.replace(value, "")

    for table in ("drafts", "stock", "Order"):
        assert answer("table", table) == answer("table", "absent"), table
    assert answer("since", "before deploy") == answer("since", "absent")
