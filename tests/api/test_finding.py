"""`find`, `labels`, `references` and `marks`, and searches by value."""

import json
from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest

from api.client import Client, moment
from api.serving import serving
from api.story import TOKENS
from support import Database
from support.waiting import wait_until

PEOPLE = """
    CREATE TABLE users (id int PRIMARY KEY, org text, name text, email text, password text);
    CREATE TABLE pairs (a int, b int, PRIMARY KEY (a, b));
    CREATE TABLE codes (id int PRIMARY KEY, code text UNIQUE);
    CREATE TABLE orders (
        id int PRIMARY KEY, org text, title text, user_id int REFERENCES users,
        replaces int REFERENCES orders, code text REFERENCES codes (code),
        a int, b int, FOREIGN KEY (a, b) REFERENCES pairs
    );
    SELECT audit.enable(t, tenant_column => 'org') FROM unnest('{users,orders}'::regclass[]) t;
    SELECT audit.enable('pairs'), audit.enable('codes');
    INSERT INTO users VALUES
        (1, 'acme', 'Ann Lee', 'ann@example.com', 'xq-password'),
        (2, 'acme', 'Bo 100% "Zoë"', 'bo@example.com', NULL),
        (3, 'acme', 'Cy Gone', NULL, NULL),
        (4, 'globex', 'Ann secret', 'secret@example.com', NULL),
        (5, 'acme', 'Di Before', NULL, NULL),
        (6, 'acme', 'Ed Leaving', NULL, NULL),
        (7, 'globex', 'Flo secret', NULL, NULL);
    INSERT INTO orders (id, org, title, user_id) VALUES (1, 'acme', 'Annual plan', 1);
    INSERT INTO orders (id, org, title) SELECT g, 'acme', 'Bulk' FROM generate_series(10, 40) g;
    SELECT audit.mark('secret start');
    DELETE FROM users WHERE id = 3;
    UPDATE users SET name = 'Di After' WHERE id = 5;
    UPDATE users SET org = 'globex', name = 'Ed secret' WHERE id = 6;
    UPDATE users SET org = 'acme', name = 'Flo Arrived' WHERE id = 7;
    SELECT audit.mark('end');
"""


@pytest.fixture(scope="module")
def people(program, server):
    """Served by a role that may read no table."""
    database = Database(server)
    database.connect().run(PEOPLE)
    env = {
        "PGUSER": database.role("reader", "audit_reader, audit_tenant_reader"),
        "AUDIT_SPINE_TENANT_TOKENS": json.dumps(TOKENS),
    }
    with serving(program, database, env=env) as running:
        yield Client(running)
    database.drop()


def found(api, q, **given):
    records = api.get("find", q=q, **given)["records"]
    return sorted((each["table"].removeprefix("public."), each["record_id"]) for each in records)


def test_a_record_is_found_by_a_part_of_its_name_or_address(people):
    assert found(people, "ANN") == [("orders", "1"), ("users", "1"), ("users", "4")]
    assert found(people, "ann", table="orders") == [("orders", "1")]
    assert people.get("find", q="ann@exam")["records"] == [
        {
            "table": "public.users",
            "record_id": "1",
            "label": "Ann Lee",
            "field": "email",
            "value": "ann@example.com",
            "is_deleted": False,
        }
    ]
    assert len(found(people, "bulk")) == 20


def test_the_text_is_no_pattern(people):
    for text in ["0%", '"Zoë"']:
        assert found(people, text) == [("users", "2")], text
    for text in ["A_n", "A%e", "\\", "email", "xq-password", "redacted"]:
        assert found(people, text) == [], text


def test_deleted_and_renamed_records_are_found_as_they_are_now(people):
    (gone,), (renamed,) = (people.get("find", q=q)["records"] for q in ["Cy Gone", "Di Before"])
    assert (gone["label"], gone["is_deleted"]) == ("Cy Gone", True)
    assert (renamed["label"], renamed["is_deleted"]) == ("Di After", False)


def test_labels(people):
    labels = people.get("labels", table="users", record_id=[1, 3, 5, 99, "x"])["labels"]
    assert labels == {"1": "Ann Lee", "3": "Cy Gone", "5": "Di After"}
    assert people.get("record", table="users", record_id=1)["label"] == "Ann Lee"
    error = people.error(400, "labels", table="users", record_id=list(range(101)))
    assert error["parameter"] == "record_id"


def test_an_erased_name_is_neither_a_label_nor_found(log, serve):
    log.add(1)
    api = serve(log.db, PGUSER=log.db.role("reader", "audit_reader"))
    assert found(api, "post 1") == [("posts", "1")]
    log.sql.run("SELECT audit.erase('posts', '1', 'asked', '{title}')")
    assert found(api, "post 1") == []
    assert api.get("labels", table="posts", record_id=1)["labels"] == {}


def test_a_row_that_is_older_than_the_log_is_found_by_who_may_read_it(db, posts, serve):
    api = serve(db, AUDIT_SPINE_TENANT_TOKENS=json.dumps(TOKENS))
    acme = api.using(TOKENS["acme"])
    assert (found(api, "a"), found(acme, "a")) == ([("posts", "1")], [])
    labels = [each.get("labels", table="posts", record_id=1)["labels"] for each in (api, acme)]
    assert labels == [{"1": "a"}, {}]


def test_references_are_the_foreign_keys_that_lead_to_a_record(people):
    for api in (people, people.using(TOKENS["acme"])):
        references = api.get("references", table="orders")["references"]
        assert {each["field"]: each["table"] for each in references} == {
            "user_id": "public.users",
            "replaces": "public.orders",
        }
    assert people.get("references", table="nowhere") == {"references": []}


def test_a_tenant_learns_nothing_of_others(people):
    acme = people.using(TOKENS["acme"])
    assert found(acme, "ann") == [("orders", "1"), ("users", "1")]
    assert found(acme, "secret") == []
    labels = acme.get("labels", table="users", record_id=[1, 4, 6, 7])["labels"]
    assert labels == {"1": "Ann Lee", "6": "Ed Leaving", "7": "Flo Arrived"}
    responses = [acme.request("find", q=q) for q in ("Ed", "Flo")] + [acme.request("marks")]
    for key in (4, 6, 7):
        for route in ("record", "versions", "activity"):
            responses.append(acme.request(route, table="users", record_id=key))
    assert [each.text for each in responses if "secret" in each.text] == []
    for route in ("labels", "record", "versions", "activity"):
        foreign, absent = (acme.request(route, table="users", record_id=key) for key in (4, 8))
        assert foreign.text.replace('"4"', '"8"') == absent.text, route


def test_marks_come_newest_first_and_bound_a_search(people):
    marks = people.get("marks")["marks"]
    assert [mark["name"] for mark in marks] == ["end", "secret start"]
    assert moment(marks[0]["at"]) > moment(marks[1]["at"])
    assert len(people.seqs(since="secret start", until="end", op="delete")) == 1


def test_a_search_by_value_goes_on_until_it_has_seen_all(log, serve):
    log.sql.run("INSERT INTO posts VALUES (0, 'a needle')")
    log.rotate()
    log.add(3000)
    log.sql.run("UPDATE posts SET title = 'Needles' WHERE id = 7")
    api, expected = serve(log.db), log.seqs("new_values ->> 'title' ILIKE '%needle%'")[::-1]
    assert api.seqs(contains="needle") == api.seqs(contains="needle", limit=1) == expected
    assert api.seqs(field="title", op="update") == expected[:1]
    assert "searched_to" in api.get("entries", contains="needle")


def test_leaving_cancels_the_query(log, serve):
    api = serve(log.db, "--timeout", "10m")
    watcher, address = log.db.connect(), urlsplit(api.running.url)
    waiting = """
        SELECT count(*) FROM pg_stat_activity
        WHERE datname = current_database() AND wait_event_type = 'Lock'
    """
    with log.sql.transaction():
        log.sql.run("LOCK audit.audit_log")
        with closing(HTTPConnection(address.hostname, address.port)) as http:
            headers = {"Authorization": f"Bearer {api.token}"}
            http.request("GET", "/api/v1/entries?contains=x", headers=headers)
            wait_until(lambda: watcher.value(waiting) == 1)
        wait_until(lambda: watcher.value(waiting) == 0)
    assert api.seqs() == log.seqs()[::-1]
