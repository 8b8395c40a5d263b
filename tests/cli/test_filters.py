"""A filter means the same in `log`, `export`, `tail` and the API, to a reader who is no superuser.

Each write has a label as its request id, and each case lists the labels that it must find.
"""

import json
from datetime import timedelta, timezone

import pytest

from api.client import Client
from api.serving import serving
from cli.helpers import Log, parse
from support import Database
from support.edition import IS_SQL

TOKEN = "acme-0123456789abcdef"
UUID = "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11"
SCHEMA = """
    CREATE SCHEMA billing; CREATE SCHEMA north; CREATE SCHEMA south;
    CREATE TABLE clients (id int PRIMARY KEY, mail text, org text, prefs jsonb, password text);
    CREATE TABLE "Order" (id uuid PRIMARY KEY, "totalDue" numeric);
    CREATE TABLE billing.invoices (day date, n int, note text, PRIMARY KEY (day, n));
    CREATE TABLE north.stock (id int PRIMARY KEY); CREATE TABLE south.stock (id int PRIMARY KEY);
    CREATE TABLE drafts (id int PRIMARY KEY); CREATE TABLE tags (id int PRIMARY KEY);
    CREATE TABLE codes (id text PRIMARY KEY); CREATE TABLE unwatched (id int);
    SELECT audit.enable('clients', tenant_column => 'org');
    SELECT audit.enable(name) FROM unnest('{"\\"Order\\"", billing.invoices, north.stock,
      south.stock, drafts, tags, codes}'::regclass[]) name;
"""
# A label, an actor and a statement. Without a label, no case looks at its entries.
ACTS = [
    ("ann", "alice", "INSERT INTO clients VALUES (1, 'Ann@Example.com', 'acme', NULL, 'hunter2')"),
    ("ben", "bob", "INSERT INTO clients VALUES (2, NULL, 'globex')"),
    ("mail", "bob", r"""UPDATE clients SET mail = '100%_"a\b" Zoë' WHERE id = 1"""),
    (None, None, "ALTER TABLE clients RENAME TO customers"),
    (None, None, "ALTER TABLE customers RENAME mail TO email"),
    ("rekey", "alice", "UPDATE customers SET id = 7 WHERE id = 1"),
    ("order", None, f"""INSERT INTO "Order" VALUES ('{UUID}', 12.50)"""),
    ("invoice", None, "INSERT INTO billing.invoices VALUES ('2026-03-01', 5, 'email')"),
    ("north", "carol", "INSERT INTO north.stock VALUES (7)"),
    ("south", "carol", "INSERT INTO south.stock VALUES (7)"),
    ("draft", "carol", "INSERT INTO drafts VALUES (3)"),
    ("tag", "carol", "INSERT INTO tags VALUES (4)"),
    ("drop", "carol", "DROP TABLE drafts, tags"),
    (None, None, "CREATE TABLE tags (id text PRIMARY KEY); SELECT audit.enable('tags')"),
    (None, None, "SELECT audit.mark('before deploy')"),
    ("retag", "carol", "INSERT INTO tags VALUES ('four')"),
    ("code", "carol", "INSERT INTO codes VALUES ('007')"),
    ("email", "bob", "UPDATE customers SET email = 'ben@example.com' WHERE id = 2"),
    (None, None, "SELECT audit.mark('after deploy')"),
    ("prefs", "bob", """UPDATE customers SET prefs = '{"a": {"city": ["Oslo"]}}' WHERE id = 7"""),
    ("secret", "bob", "UPDATE customers SET password = 'hunter3' WHERE id = 7"),
    ("event", "alice", "SELECT audit.record_event('login', 'session', 's1')"),
]
ANN = "ann mail rekey prefs secret"
CUSTOMERS = f"{ANN} ben email"
CASES = [
    *[({"table": name}, CUSTOMERS) for name in ("customers", "clients", "public.clients")],
    ({"table": "CUSTOMERS"}, CUSTOMERS),
    *[({"table": name}, "order") for name in ("Order", '"Order"', "public.Order", "order")],
    *[({"table": name}, "invoice") for name in ("invoices", "billing.invoices")],
    ({"table": "north.stock"}, "north"),
    ({"table": "drafts"}, "draft drop"),
    ({"table": "tags"}, "tag drop retag"),
    ({"table": "session"}, "event"),
    ({"table": ["Order", "session", "south.stock"]}, "order event south"),
    ({"table": ["clients", "customers"]}, CUSTOMERS),
    *[({"table": "customers", "record_id": key}, ANN) for key in ("7", "007", " 7")],
    ({"table": "clients", "record_id": ["2", "7"]}, CUSTOMERS),
    ({"table": "customers", "record_id": "99"}, ""),
    ({"table": "Order", "record_id": UUID.upper().replace("-", "")}, "order"),
    ({"table": "invoices", "record_id": '["2026-03-01",5]'}, "invoice"),
    ({"table": "invoices", "record_id": '["March 1, 2026", "05"]'}, "invoice"),
    ({"table": "drafts", "record_id": "3"}, "draft drop"),
    ({"table": "tags", "record_id": "four"}, "retag"),
    ({"table": "codes", "record_id": "007"}, "code"),
    ({"table": "codes", "record_id": "7"}, ""),
    ({"table": ["codes", "north.stock"], "record_id": "007"}, "code north"),
    ({"table": "customers", "field": "email"}, "ann mail email"),
    ({"table": "customers", "field": "mail"}, "ann mail email"),
    ({"table": "customers", "field": "password", "op": "update"}, "secret"),
    ({"table": ["customers", "Order"], "field": "totalDue"}, "order"),
    ({"table": "drafts", "field": "id"}, "draft drop"),
    ({"field": ["prefs", "totalDue"]}, "prefs order"),
    ({"contains": "EXAMPLE.com"}, "ann mail email"),
    ({"contains": '%_"a\\b"'}, "mail"),
    ({"contains": "zoë"}, "mail"),
    ({"contains": ["oslo", "12.5"]}, "prefs order"),
    ({"contains": "email"}, "invoice"),
    ({"contains": ["city", "hunter", "a_n"]}, ""),
    ({"no_actor": True}, "order invoice"),
    ({"no_actor": True, "actor": "alice"}, "order invoice ann rekey event"),
    ({"actor": ["alice", "alice", "nobody"], "op": ["insert", "event"]}, "ann event"),
    ({"application": ["app bob", "app none"], "op": "insert"}, "ben order invoice"),
    ({"db_role": ["postgres", "nobody"], "actor": "alice"}, "ann rekey event"),
    ({"db_role": "nobody"}, ""),
    ({"tenant": ["acme", "globex"]}, CUSTOMERS),
    ({"request_id": ["ann", "code"]}, "ann code"),
    ({"since": "before deploy", "until": "after deploy"}, "retag code email"),
    ({"since": "after deploy", "table": "clients"}, "prefs secret"),
    ({"since": "yesterday", "until": "tomorrow", "table": "clients"}, CUSTOMERS),
    ({"since": "-infinity", "until": "infinity", "table": "clients"}, CUSTOMERS),
    ({"since": "epoch", "until": "now", "table": "clients"}, CUSTOMERS),
]
WRONG = [
    ({"table": "custmers"}, "table", "never seen the name custmers"),
    ({"table": ["customers", "nowhere.customers"]}, "table", "never seen"),
    ({"table": "unwatched"}, "table", "never seen"),
    ({"table": '"'}, "table", "never seen"),
    ({"table": "stock"}, "table", "north.stock, south.stock"),
    ({"table": "customers", "record_id": "seven"}, "record_id", "seven"),
    ({"table": ["Order", "customers"], "record_id": "2"}, "record_id", "uuid"),
    ({"table": "invoices", "record_id": "5"}, "record_id", "key"),
    ({"table": "customers", "field": "emial"}, "field", "emial"),
    ({"since": "1h", "until": "2h"}, "since", "later than until"),
    ({"since": "after deploy", "until": "before deploy"}, "since", "later than until"),
    ({"until": "before deplyo"}, "until", "a mark's name"),
    ({"since": "2026-02-30"}, "since", "expected a time"),
]


@pytest.fixture(scope="module", params=["one segment", "closed segments"])
def log(request, program, server, tmp_path_factory):
    log = Log(program, Database(server), tmp_path_factory.mktemp("log"))
    log.sql.run(SCHEMA)
    for number, (label, actor, statement) in enumerate(ACTS):
        with log.sql.transaction():
            log.sql.run(f"SET LOCAL application_name = 'app {actor or 'none'}'")
            log.sql.run("SELECT audit.set_context(%s, request_id => %s)", actor, label)
            log.sql.run(statement)
        if request.param == "closed segments" and number % 6 == 2:
            log.rotate()
            log.sql.run("SELECT audit.maintain()")
    log.env["PGUSER"] = log.db.role("oncall", "audit_reader, audit_tenant_reader")
    yield log
    log.db.drop()


@pytest.fixture(scope="module")
def api(program, log):
    env = {"PGUSER": log.env["PGUSER"], "AUDIT_SPINE_TENANT_TOKENS": json.dumps({"acme": TOKEN})}
    with serving(program, log.db, env=env) as running:
        yield Client(running)


def options(given):
    found = []
    for name, values in given.items():
        flag = "--" + name.replace("_", "-")
        for value in values if isinstance(values, list) else [values]:
            found.append(flag if value is True else f"{flag}={value}")
    return found


def seqs(entries):
    return [entry["seq"] for entry in entries]


def labels(entries):
    return {each["request_id"] for each in entries if each["op"] not in ("DDL", "ADMIN")} - {None}


def expected_labels(words):
    """The SQL edition does not log a dropped table's rows."""
    return set(words.split()) - ({"drop"} if IS_SQL else set())


def ids(cases):
    return [" ".join(options(case[0])) for case in cases]


@pytest.mark.parametrize(("given", "expected"), CASES, ids=ids(CASES))
def test_every_reader_finds_the_same(log, api, given, expected):
    found = log.json("log", "-n", "0", *options(given))
    assert labels(found) == expected_labels(expected)
    assert log.json("export", *options(given)) == found
    assert log.json("log", "-n", "2", *options(given)) == found[-2:]
    assert api.seqs(limit=3, **given) == seqs(found)[::-1]
    assert api.follow(0, **given)[0] == seqs(found)
    assert api.get("counts", **given)["total"] == len(found)
    if found:
        with log.following("--json", "--after", 0, *options(given)) as next_line:
            assert [parse(next_line()) for _ in found] == found


@pytest.mark.parametrize(("given", "name", "cause"), WRONG, ids=ids(WRONG))
def test_a_filter_that_cannot_be_meant_is_an_error(log, api, given, name, cause):
    for command in (["log"], ["export", "-o", "file.csv"], ["tail"]):
        message = log.error(*command, *options(given))
        assert f"--{name.replace('_', '-')}" in message and cause in message
    assert not (log.folder / "file.csv").exists()
    for route in ("entries", "counts", "export", "feed?after=0"):
        error = api.error(400, route, **given)
        assert error["parameter"] == name and cause in error["error"]


def test_a_record_has_the_entries_of_its_history(log):
    for table, key in [("clients", "7"), ("clients", "1"), ("Order", UUID), ("tags", "four")]:
        history = log.json("history", table, key)
        assert log.json("log", "--table", table, "--record", key) == history != [], (table, key)


def test_a_tenants_token_finds_its_part(api):
    acme = api.using(TOKEN)
    for given, expected in [
        ({"table": "customers"}, ANN),
        ({"table": "clients"}, ANN),
        ({"table": "customers", "record_id": "007"}, ANN),
        ({"table": "customers", "record_id": "2"}, ""),
        ({"table": "customers", "field": "email"}, "ann mail"),
        ({"contains": "example.com"}, "ann mail"),
        ({"tenant": ["acme", "globex"]}, ANN),
        ({"no_actor": True}, ""),
    ]:
        assert labels(acme.get("entries", **given)["entries"]) == expected_labels(expected), given


def test_a_tenants_token_learns_nothing_of_other_tables_or_of_marks(api):
    acme = api.using(TOKEN)

    def answer(name, value):
        response = acme.request("entries", **{name: value})
        return response.status, response.text.replace(value, "")

    for table in ("drafts", "stock", "session", "Order"):
        assert answer("table", table) == answer("table", "absent"), table
    assert answer("since", "before deploy") == answer("since", "absent")


def test_a_time_in_many_spellings_and_zones(log):
    ((seq, at),) = log.sql.writes("seq, at", "request_id = 'rekey'")
    india = at.astimezone(timezone(timedelta(hours=5, minutes=30)))
    tokyo = at.astimezone(timezone(timedelta(hours=9)))
    for text, env in [
        (f"{at:%Y-%m-%d %H:%M:%S.%f} UTC", {"TZ": "Asia/Tokyo"}),
        (f"{india:%Y-%m-%d %H:%M:%S.%f} +0530", {}),
        (f"{india:%Y-%m-%d %H:%M:%S.%f} Asia/Kolkata", {}),
        (f"{tokyo:%a %b %d %H:%M:%S.%f %Y} JST", {}),
        (f"{tokyo:%Y%m%dT%H%M%S.%f}+09", {}),
        (f"{tokyo:%B %d, %Y %I:%M:%S.%f %p}", {"TZ": "Asia/Tokyo", "PGTZ": "America/Lima"}),
        (f"{india:%d %b %Y %H:%M:%S.%f}", {"TZ": "<+0530>-5:30"}),
        (f"{at:%d/%m/%Y %H:%M:%S.%f}", {"PGDATESTYLE": "SQL, DMY"}),
        (f"{at:%m/%d/%Y %H:%M:%S.%f}", {}),
    ]:
        assert seqs(log.json("log", "-n", "0", "--since", text, env=env))[0] == seq, text
        assert seqs(log.json("log", "-n", "1", "--until", text, env=env)) == [seq - 1], text


def test_tail_follows_a_table_and_a_record_through_later_changes(new_log):
    log = new_log()
    log.add(1)
    table = log.following("--json", "--table", "posts", "--op", "insert", "--op", "update")
    record = log.following("--json", "--table", "posts", "--record", "1")
    with table as of_table, record as of_record:
        assert parse(of_table()) == parse(of_record())
        log.sql.run("ALTER TABLE posts RENAME TO articles")
        log.sql.run("UPDATE articles SET id = 2")
        log.sql.run("UPDATE articles SET n = 1")
        log.sql.run("ALTER TABLE articles RENAME TO posts; INSERT INTO posts VALUES (1)")
        expected = log.seqs("op = 'UPDATE'")
        assert [parse(of_table())["seq"], parse(of_record())["seq"]] == [expected[0]] * 2
        assert [parse(of_table())["seq"], parse(of_record())["seq"]] == [expected[1]] * 2
