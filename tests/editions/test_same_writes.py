"""The same random writes give the same entries and answers in both editions."""

import random

import pytest

from editions.helpers import INCIDENTAL, Failure
from editions.workload import SEED, STEPS, TABLES, random_transaction


def assert_same_answers(both, table, key):
    entry = f"(to_jsonb(l) - {INCIDENTAL})::text"
    both.attempt(f"SELECT {entry} FROM audit.history('{table}', {key}) l")
    both.attempt(f"SELECT {entry} FROM audit.activity('{table}', {key}) l ORDER BY 1")
    both.attempt(f"SELECT c::text FROM audit.history('{table}', {key}) l, audit.changes(l, true) c")
    both.attempt(f"SELECT field, value::text, actor FROM audit.blame('{table}', {key})")
    both.attempt(f"SELECT op, actor, version::text FROM audit.versions(NULL::{table}, {key})")


@pytest.mark.parametrize("name", TABLES)
def test_one_table(both, server, name):
    rng = random.Random(f"{SEED} {name}")
    definition, options = TABLES[name]
    both.run(f"{definition}; INSERT INTO t VALUES (1, 1, 'older')")
    both.run("SELECT audit.configure('actor_fallback', 'app.claims->>sub')")
    both.run(f"SELECT audit.enable('t'{options})")
    past = {}
    for step in range(STEPS):
        if step % 10 == 0:
            past[both.mark(f"step{step}")] = both.run("SELECT t::text FROM t ORDER BY 1")
        if isinstance(both.attempt(random_transaction(rng, server.version)), Failure):
            both.run("ROLLBACK")
    both.run("SELECT audit.snapshot('t')")
    both.assert_same_entries("table_name = 'public.t'")

    keys = [f"{n}, 1" if name == "two_keys" else n for n in rng.sample(range(1, 9), 2)]
    for key in keys:
        assert_same_answers(both, "t", key)
    for moment, rows in past.items():
        found = both.attempt(f"SELECT t::text FROM audit.as_of(NULL::t, {moment}) t ORDER BY 1")
        if name not in ("hiding", "ignoring", "including", "some_ops", "secrets"):
            assert found == rows
        both.attempt(f"SELECT t::text FROM audit.as_of(NULL::t, {moment}, {rng.choice(keys)}) t")
        both.attempt(f"SELECT d::text FROM audit.diff('t', {moment}) d ORDER BY 1")
    both.run("""
        SELECT actor, db_role, request_id, tables, inserts, updates, deletes, truncates
        FROM audit.transactions() ORDER BY tx
    """)


def test_tenants_by_foreign_keys(both):
    rng = random.Random(SEED)
    both.run("""
        CREATE TABLE orgs (id int PRIMARY KEY, name text);
        CREATE TABLE projects (
          id int PRIMARY KEY, org_id int REFERENCES orgs ON DELETE CASCADE, name text);
        CREATE TABLE tasks (
          id int PRIMARY KEY, name text,
          project_id int REFERENCES projects ON DELETE CASCADE ON UPDATE CASCADE,
          other_id int REFERENCES projects ON DELETE SET NULL ON UPDATE CASCADE);
        CREATE TABLE notes (
          id int PRIMARY KEY, name text, task_id int REFERENCES tasks ON DELETE CASCADE);
        CREATE TABLE loose (id int PRIMARY KEY, name text);
    """)
    both.run("SELECT audit.enable_schema('public', tenant_column => 'org_id')")
    both.run("SELECT audit.enable('tasks', parent => 'project_id')")

    def some(table):
        return f"(SELECT min(id) FROM {table} WHERE id >= {rng.randint(1, 4)})"

    for step in range(STEPS * 2):
        n = rng.randint(1, 4)
        table = rng.choice(["orgs", "projects", "tasks", "notes", "loose"])
        fill = "INSERT INTO {} SELECT generate_series(1, 3), {} ON CONFLICT DO NOTHING;".format
        statement = rng.choice(
            [
                fill("orgs", "'a'") + fill("projects", some("orgs"))
                + fill("tasks", f"'a', {some('projects')}, {some('projects')}")
                + fill("notes", f"'a', {some('tasks')}") + fill("loose", "'a'"),
                f"UPDATE {table} SET name = '{step}' WHERE id >= {n}",
                f"DELETE FROM {table} WHERE id = {n}",
                f"UPDATE projects SET org_id = {some('orgs')} WHERE id >= {n}",
                f"UPDATE projects SET id = 5 - id WHERE id = {n}",
                f"UPDATE tasks SET project_id = {some('projects')}, other_id = NULL WHERE id = {n}",
                f"UPDATE notes SET task_id = {some('tasks')} WHERE id >= {n}",
            ]
        )  # fmt: skip
        both.attempt(f"SET LOCAL audit.tenant = '{rng.randint(1, 3)}'; {statement}")
    both.run("TRUNCATE orgs CASCADE")
    both.assert_same_entries()
    for key in range(1, 4):
        assert_same_answers(both, "projects", key)


ODD_NAMES = [
    "n", "o", "f", "c", "t", "l", "v", "old", "new", "was", "now", "cells", "whole", "first",
    "last", "count", "balance", "present", "found", "statement", "settings", "tg_op", "row_",
    "place", "seq", "step", "ordinality", "plain", "%s", "%1$I", "$1", "$$", "a'b", "a\"b",
    "a\\b", "parent0", "c1", "tenants", "former", "spine place", "a\nb",
]  # fmt: skip


@pytest.mark.parametrize("key", ["PRIMARY KEY", ""])
def test_columns_may_have_any_name(both, key):
    names = ['"' + name.replace('"', '""') + '"' for name in ODD_NAMES]
    table = '"a%s\n$$ ""b"'
    both.run(f"CREATE TABLE {table} (id int {key}, {' int, '.join(names)} int)")
    both.run(f"SELECT audit.enable('{table}', tenant_column => 'former')")
    both.run(f"INSERT INTO {table} VALUES (1), (2), (3)")
    moment = both.mark("names")
    for n, which in enumerate(["id = 1", "true", "id = 2"]):
        changed = names if n < 2 else names[:5]
        both.run(f"UPDATE {table} SET {f' = {n}, '.join(changed)} = {n} WHERE {which}")
    both.run(f"DELETE FROM {table} WHERE id = 3; SELECT audit.snapshot('{table}')")
    both.run(f"SELECT r::text FROM audit.as_of(NULL::{table}, {moment}) r ORDER BY 1")
    if key:
        both.run(f"SELECT * FROM audit.as_of(NULL::{table}, {moment}, 1)")
        assert_same_answers(both, table, 1)
    both.run(f"TRUNCATE {table}")
    both.assert_same_entries()


@pytest.mark.parametrize("options", ["", ", redact => '{k}'"])
def test_long_and_hidden_keys(both, options):
    both.run(f"CREATE TABLE t (k text PRIMARY KEY, n int); SELECT audit.enable('t'{options})")
    for db in both.databases:
        db.connect().run("""
            SET audit.allow_drop = on;
            ALTER TABLE audit.spine_secret DISABLE TRIGGER append_only;
            DELETE FROM audit.spine_secret; INSERT INTO audit.spine_secret VALUES (sha256('same'));
            ALTER TABLE audit.spine_secret ENABLE ALWAYS TRIGGER append_only;
        """)
    both.run("INSERT INTO t VALUES ('a', 1), (repeat('é', 2000), 1)")
    moment = both.mark("keys")
    both.run("UPDATE t SET n = 2; UPDATE t SET n = 3 WHERE k <> 'a'; UPDATE t SET k = k || 'b'")
    both.assert_same_entries()
    both.run(f"SELECT * FROM audit.as_of(NULL::t, {moment}) ORDER BY 1, 2")
    for key in "'ab'::text", "repeat('é', 2000) || 'b'":
        assert_same_answers(both, "t", key)


def test_secrets_are_guessed_alike(both):
    words = [
        "password", "passwordHash", "APIKey", "api_keys", "token", "token_count", "pin",
        "pin_code", "spin", "ssn", "otp_secret", "secretary", "password_changed_at", "key",
        "value", "id", "cvv2", "user_pass", "passport", "session_id", "private_key", "resetToken",
        "encrypted_password", "salt", "data", "credit_card_number", "tokenizer",
    ]  # fmt: skip
    for table in "things", "access_tokens":
        for kind in "text", "int", "date", "jsonb":
            columns = ", ".join(f'"{word}" {kind}' for word in words)
            both.run("BEGIN")
            both.run(f"CREATE TABLE {table} ({columns}); SELECT audit.enable('{table}')")
            both.run("SELECT redact, auto_redacted FROM audit.status")
            both.run("ROLLBACK")


def test_no_code_of_a_user_runs(both):
    both.run("CREATE TYPE mood AS ENUM ('calm', 'glad'); CREATE TYPE note AS (m mood)")
    fail = "LANGUAGE plpgsql AS $$BEGIN RAISE 'it ran'; END$$"
    for target in "json", "jsonb", "text":
        both.run(f"""
            CREATE FUNCTION my_{target}(mood) RETURNS {target} {fail};
            CREATE CAST (mood AS {target}) WITH FUNCTION my_{target} AS IMPLICIT;
        """)
    both.run("""
        CREATE TABLE t (m mood PRIMARY KEY, ms mood[], n note, org mood);
        SELECT audit.enable('t', tenant_column => 'org');
    """)
    for operator, left, right, result in [
        ("<>", "text", "text", "bool"),
        (">", "bigint", "int", "bool"),
        ("%", "bigint", "bigint", "bigint"),
        ("*", "int", "int", "int"),
        ("+", "int", "int", "int"),
    ]:
        both.run(f"""
            CREATE FUNCTION "my {operator}"({left}, {right}) RETURNS {result} {fail};
            CREATE OPERATOR {operator} (
              FUNCTION = "my {operator}", LEFTARG = {left}, RIGHTARG = {right})
        """)
    both.run(f"CREATE FUNCTION concat(mood) RETURNS text {fail}")
    both.run("SET search_path = public, pg_catalog")
    both.run("""
        INSERT INTO t VALUES ('calm', '{calm}', '(calm)', 'calm')
        ON CONFLICT (m) DO UPDATE SET ms = NULL;
        WITH one AS (INSERT INTO t VALUES ('glad')) INSERT INTO t SELECT 'glad' WHERE false;
        UPDATE t SET n = '(glad)', org = 'glad'; TRUNCATE t;
    """)
    both.assert_same_entries()


def test_lastval_stays_the_applications(both):
    both.run("CREATE TABLE t (id int GENERATED ALWAYS AS IDENTITY (START 700), n int)")
    both.run("SELECT audit.enable('t')")
    for statement in [
        "INSERT INTO t (n) VALUES (1), (2)",
        "UPDATE t SET n = 3",
        "ALTER TABLE t ADD m int; UPDATE t SET n = 4 WHERE id = 700",
        "SELECT FROM audit.record_event('e'), audit.snapshot('t')",
        "TRUNCATE t",
    ]:
        both.run(statement)
        assert both.run("SELECT lastval()") == [(701,)]


@pytest.mark.parametrize("name", ["plain", "partitioned_tenants"])
def test_copy_and_the_replica_role(both, name):
    definition, options = TABLES[name]
    both.run(f"{definition}; SELECT audit.enable('t'{options})")
    for db in both.databases:
        writer = db.connect()
        for role, first in ("origin", 1), ("replica", 2):
            writer.run(f"SET session_replication_role = {role}")
            with writer.cursor().copy("COPY t (id, org) FROM STDIN") as copy:
                for n in range(first, 9, 2):
                    copy.write_row([n, 1])
            writer.run("UPDATE t SET org = org + 1 WHERE id < 3; UPDATE t SET n = id")
            writer.run(f"DELETE FROM t WHERE id = {first}")
    both.assert_same_entries()
