"""What the tests of hostile input share: a log with a bit of everything, and the verdict."""

import os
from typing import Any

import psycopg

from support import Connection

# For longer runs: SEED=7 FUZZ_SCALE=50.
SEED = os.environ.get("SEED", "1")
SCALE = int(os.environ.get("FUZZ_SCALE", "1"))

# Each is a transaction.
STORY = [
    """CREATE TABLE posts (id int PRIMARY KEY, title text, n numeric, doc jsonb, pin text);
       CREATE TABLE pairs (a text, b timestamptz, c int[], PRIMARY KEY (a, b) DEFERRABLE);
       CREATE TABLE tags (name text);
       CREATE TABLE plain (id int PRIMARY KEY);
       CREATE VIEW shown AS TABLE posts;
       CREATE TYPE duo AS (x int, y text);
       SELECT audit.enable('posts', redact => '{pin}');
       SELECT audit.enable('pairs'), audit.enable('tags')""",
    "ALTER TABLE tags RENAME name TO label",
    "SELECT audit.seal(), audit.rotate()",
    "SELECT audit.prune(now())",
    "CREATE TABLE moment AS SELECT clock_timestamp() AS at",
    """SELECT audit.set_context('alice', 'acme', 'r1', '192.0.2.1', 'why', '{"title": 1}');
       INSERT INTO posts SELECT g, 'title', 1.50, '{"a": {"b": 1}}', 'x'
       FROM generate_series(1, 3) g;
       INSERT INTO pairs VALUES ('z', '2020-01-01Z', '[2:3]={1,2}');
       INSERT INTO tags VALUES ('x'), ('x')""",
    "ALTER TABLE posts ADD extra int; ALTER TABLE posts RENAME n TO likes",
    "UPDATE posts SET id = 9, doc = 'null' WHERE id = 2; UPDATE pairs SET a = 'y'",
    "SELECT audit.snapshot('posts'), audit.record_event('login', 'user', '7', '[1]', '{\"a\": 2}')",
    "DELETE FROM posts WHERE id = 3; TRUNCATE tags",
    "SELECT audit.erase('posts', '3', 'asked', '{title}'), audit.erase('user', '7', 'asked')",
    "SELECT audit.seal(), audit.register_consumer('siem')",
    "SELECT audit.spine_note_archive('file:///archive', NULL, 0)",
    """SET LOCAL audit.actor = 'bob';
       UPDATE posts SET title = 'new', doc = '{"a": {"b": 2}}' WHERE id = 1""",
    "SELECT audit.seal()",
    "INSERT INTO posts (id) VALUES (4)",
]


def tell_story(sql: Connection) -> None:
    for transaction in STORY:
        sql.run(transaction)
    # Only turns a hang into a finding.
    sql.run("SET statement_timeout = '120s'")


def outcome(sql: Connection, query: str, *params: Any) -> str:
    """'ok', or the SQLSTATE of a proper refusal. Within a transaction, which carries on."""
    sql.run("SAVEPOINT attempt")
    try:
        sql.run(query, *params)
    except psycopg.Error as error:
        if error.sqlstate in (None, "XX000", "57014") or sql.closed:
            shown = [repr(param)[:200] for param in params]
            raise AssertionError(
                f"{query[:999]} {shown}: {error.sqlstate} {error}"[:3000]
            ) from None
        sql.run("ROLLBACK TO attempt; RELEASE attempt")
        return error.sqlstate or ""
    sql.run("RELEASE attempt")
    return "ok"
