"""`status`, `history` and `log`."""

import re
from datetime import datetime, timedelta, timezone
from decimal import Decimal
from unittest.mock import ANY

import pytest

from cli.helpers import parse
from support.edition import IS_SQL

LONG = "12345678901234567890123456789.100000000000000000000000000010"


@pytest.fixture(scope="module")
def story(shared_log):
    shared_log.sql.run("""
        CREATE SCHEMA "My App";
        CREATE TABLE "My App"."Lines" (code text, n int, note text, PRIMARY KEY (code, n));
        SELECT audit.enable('"My App"."Lines"');
    """)
    shared_log.add(60)
    for context, statement in [
        ("'alice', 'acme', 'r1', '203.0.113.9'", "INSERT INTO posts VALUES (-7, 'Vase', 1)"),
        (
            "'bob', 'acme', 'r2', '2001:db8::1', 'typo', '{\"via\": \"api\"}'",
            "UPDATE posts SET title = 'Roman Vase' WHERE id = -7",
        ),
        ("'alice', 'zeta', 'r3'", "DELETE FROM posts WHERE id = -7"),
        ("'o''hara'", """INSERT INTO "My App"."Lines" VALUES ('z', 7, 'é'), ('z', 8, '')"""),
        ("'carol'", "SELECT audit.record_event('login', 'web session', 's1', '[1]', '\"ok\"')"),
        ("'dave'", f"INSERT INTO posts VALUES (100, 'long', {LONG})"),
    ]:
        shared_log.sql.run(f"SELECT audit.set_context({context}); {statement}")
    return shared_log


def seqs(entries):
    return [entry["seq"] for entry in entries]


def test_json_has_the_logs_columns_but_for_the_secret_ones(story):
    stored = story.sql.column("""
        SELECT (to_jsonb(l) - 'seed' - 'erasure' || jsonb_build_object(
          'xid', xid::text::numeric, 'at', to_char(at, 'YYYY-MM-DD"T"HH24:MI:SS.US"Z"')))::text
        FROM audit.audit_log l ORDER BY seq
    """)
    assert story.json("log", "-n", "0") == [parse(entry) for entry in stored]


def test_history_for_people(story):
    (a, a_at, a_tx), (b, b_at, b_tx), (c, c_at, c_tx) = story.sql.writes(
        "seq, to_char(at, 'YYYY-MM-DD HH24:MI:SS+00:00'), tx", "record_id = '-7'"
    )
    subject = "public.posts -7 by"
    assert story.run("history", "posts", "-7").out.splitlines() == [
        f"#{a} {a_at} INSERT {subject} alice role postgres tx {a_tx} tenant acme request r1",
        "    id: -7",
        "    n: 1",
        '    title: "Vase"',
        f"#{b} {b_at} UPDATE {subject} bob role postgres tx {b_tx} tenant acme request r2",
        "    reason: typo",
        '    metadata: {"via": "api"}',
        '    title: "Vase" -> "Roman Vase"',
        f"#{c} {c_at} DELETE {subject} alice role postgres tx {c_tx} tenant zeta request r3",
        "    id: -7",
        "    n: 1",
        '    title: "Roman Vase"',
    ]


def test_history_takes_a_value_for_each_key_column(story):
    (entry,) = story.json("history", '"My App"."Lines"', "z", "07")
    assert entry["new_values"] == {"code": "z", "n": 7, "note": "é"}
    assert "key" in story.error("history", '"My App"."Lines"', "z")
    assert "seven" in story.error("history", "posts", "seven")
    assert "no table named absent" in story.error("history", "absent", "1")


@pytest.mark.parametrize("arguments", ["history posts 999", "log --actor nobody"])
def test_finding_nothing_is_fine(story, arguments):
    assert story.run(*arguments.split()) == ("", "No entries.\n")
    assert story.run("--json", *arguments.split()) == ("", "")


def test_values_that_are_no_objects(story):
    assert story.run("log", "--action", "login").out.endswith('\n    [1] -> "ok"\n')


def test_numbers_keep_every_digit(story):
    assert f"n: {LONG}\n" in story.run("history", "posts", "100").out
    for arguments in (["history", "posts", "100"], ["log", "--actor", "dave"]):
        (entry,) = story.json(*arguments)
        assert entry["new_values"]["n"].as_tuple() == Decimal(LONG).as_tuple()


def test_the_limit_keeps_the_newest_and_shows_them_oldest_first(story):
    everything = story.seqs()
    assert seqs(story.json("log")) == everything[-50:]
    assert seqs(story.json("log", "-n", "3")) == everything[-3:]
    assert seqs(story.json("log", "--limit", "0")) == everything
    assert seqs(story.json("log", "-n", "1", "--actor", "alice")) == story.seqs("op = 'DELETE'")


@pytest.mark.parametrize(
    ("arguments", "where"),
    [
        (["--table", "posts"], "table_name = 'public.posts'"),
        (["--table", "public.posts"], "table_name = 'public.posts'"),
        (["--table", '"My App"."Lines"'], """table_name = '"My App"."Lines"'"""),
        (["--table", "web session"], "action = 'login'"),
        (["--record", "-7"], "record_id = '-7'"),
        (["--record-id", '["z", 8]'], """record_id = '["z", 8]'"""),
        (["--actor", "o'hara"], "actor = 'o''hara'"),
        (["--tenant", "acme"], "tenant = 'acme'"),
        (["--op", "update"], "op = 'UPDATE'"),
        (["--op", "ADMIN"], "op = 'ADMIN'"),
        (["--action", "login"], "action = 'login'"),
        (["--request-id", "r3"], "request_id = 'r3'"),
        (["--table", "posts", "--actor", "alice", "--tenant", "acme"], "request_id = 'r1'"),
    ],
)
def test_filters(story, arguments, where):
    assert seqs(story.json("log", "-n", "0", *arguments)) == story.seqs(where) != []


def test_one_transaction(story):
    first, second = story.seqs("actor = 'o''hara'")
    assert seqs(story.json("log", "--tx", first)) == [first, second]


def test_since_is_inclusive_and_until_is_not(story):
    ((seq, at),) = story.sql.writes("seq, at", "op = 'UPDATE'")
    in_lima = at.astimezone(timezone(timedelta(hours=-5)))
    for moment, env in [
        (at.strftime("%Y-%m-%dT%H:%M:%S.%fZ"), {}),
        (in_lima.isoformat(), {}),
        (story.sql.value("SELECT %s::text", at), {}),
        (in_lima.strftime("%Y-%m-%d %H:%M:%S.%f"), {"TZ": "<-05>5", "PGTZ": "Asia/Tokyo"}),
    ]:
        for flag, where in (("--since", f"seq >= {seq}"), ("--until", f"seq < {seq}")):
            assert seqs(story.json("log", "-n", "0", flag, moment, env=env)) == story.seqs(where)


def test_ages_and_dates(log):
    log.add(2)
    enable, old, new = log.seqs()
    log.tamper(f"""
        UPDATE audit.audit_log SET at = '2001-02-03 04:05Z' WHERE seq = {enable};
        UPDATE audit.audit_log SET at = now() - interval '30 hours' WHERE seq = {old}
    """)
    assert seqs(log.json("log", "--since", "20h")) == [new]
    assert seqs(log.json("log", "--since", "2d", "--until", "1 day ago")) == [old]
    assert seqs(log.json("log", "--since", "2001-02-03", "--until", "2001-02-04")) == [enable]
    assert "2001-02-02 23:05:00-05:00" in log.run("log", env={"TZ": "<-05>5"}).out


def test_session_settings_change_nothing(story):
    env = {"PGCLIENTENCODING": "LATIN1", "PGDATESTYLE": "SQL, DMY", "PGTZ": "Asia/Tokyo"}
    assert story.run("log", "--json", env=env) == story.run("log", "--json")


def test_a_tenant_reader_sees_its_own_entries(story):
    env = {"PGUSER": story.db.role("tenant", "audit_tenant_reader")}
    assert story.json("log", env=env) == []
    env["PGOPTIONS"] = "-c audit.tenant=acme"
    for arguments in (["log"], ["history", "posts", "-7"]):
        assert seqs(story.json(*arguments, env=env)) == story.seqs("tenant = 'acme'")


def test_colours(story):
    arguments = ["log", "--op", "update"]
    plain, coloured = story.run(*arguments).out, story.run(*arguments, "--color", "always").out
    assert '\x1b[31m"Vase"\x1b[0m -> \x1b[32m"Roman Vase"\x1b[0m' in coloured
    assert re.sub(r"\x1b\[\d+m", "", coloured) == plain
    assert story.on_terminal(*arguments) == coloured
    assert story.on_terminal(*arguments, "--color", "never") == plain
    assert story.on_terminal(*arguments, env={"NO_COLOR": "1"}) == plain
    assert "\x1b" not in story.on_terminal(*arguments, "--json", "--color", "always")


def test_a_long_log_is_printed_whole_unless_the_reader_leaves(log):
    log.add(2500)
    assert seqs(log.json("log", "-n", "0")) == log.seqs()
    with log.start("log", "-n", "0", "--json") as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


def test_key_changes_and_erasures_are_marked(log):
    log.add(1)
    log.sql.run("UPDATE posts SET id = 2")
    log.sql.run("SELECT audit.erase('posts', '2', 'asked', '{title}')")
    text = log.run("history", "posts", "2").out
    assert "UPDATE public.posts 2 (was 1)" in text
    assert text.count("(erased") == 2
    assert "post 1" not in text


def test_status(log):
    log.sql.run("""
        CREATE TABLE plain (id int);
        CREATE TABLE users (id int PRIMARY KEY, pin text, blob text) PARTITION BY HASH (id);
        CREATE TABLE users_0 PARTITION OF users FOR VALUES WITH (MODULUS 1, REMAINDER 0);
        SELECT audit.enable('users', exclude => '{blob}', redact => '{pin}');
    """)
    log.seal()
    log.add(3)
    reader = {"PGUSER": log.db.role("reader", "audit_reader")}
    *tables, summary = log.json("status", env=reader)
    stored = log.sql.column("SELECT to_jsonb(s) FROM audit.status s")
    assert tables == [table | {"kind": "table"} for table in stored]
    assert (summary["kind"], summary["sealed"], summary["unsealed"]) == ("log", 2, 3)
    oldest = datetime.fromisoformat(summary["oldest_unsealed"].replace("Z", "+00:00"))
    assert oldest == log.sql.writes("at")[0][0]
    assert summary["bytes"] == log.sql.value(
        "SELECT sum(pg_total_relation_size(name)) FROM audit.segments"
    )
    *lines, last = log.run("status").out.splitlines()
    assert lines == [
        "public.plain    not audited",
        "public.posts    audited",
        "public.users    audited  excludes blob  redacts pin",
        "public.users_0  audited  as public.users",
    ]
    assert last.startswith("2 entries sealed, 3 not yet")


def test_status_fails_if_a_table_has_a_problem(log):
    log.sql.run("ALTER TABLE posts DISABLE TRIGGER audit_spine_row")
    problem = log.sql.value("SELECT problem FROM audit.status")
    assert log.json("status", status=1)[0]["problem"] == problem
    assert f"problem: {problem}" in log.run("status", status=1).out


def test_a_new_installation(log, db):
    empty = {"sealed": 0, "unsealed": 0, "oldest_unsealed": None}
    empty |= {"sealing_lag_seconds": 0, "segments": 0, "entries": 0}
    # The SQL edition comes with its first segment.
    empty |= {"segments": 1, "bytes": ANY} if IS_SQL else {"bytes": 0}
    found, problem = log.json("status", "-d", db.name, status=1)
    assert found == {"kind": "log"} | empty
    assert "nothing is audited" in problem["problem"]
    assert log.json("log", "-d", db.name) == []
    (summary,) = log.json("verify", "-d", db.name)
    assert (summary["checked"], summary["problems"]) == (0, 0)
