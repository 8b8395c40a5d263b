"""Arguments that nobody should pass, as SQL expressions by type."""

from random import Random
from typing import Any

from psycopg.sql import Literal

WORDS = ["", " ", "\n", "'", '"', "\\", "%", "_", "%s", "{}", "[]", "[1", "null", "-0", "NaN"]
WORDS += [
    "0",
    "-1",
    "1e999999",
    "9" * 40,
    "é",
    "😀",
    "\u202e",
    "\x01",
    "\ufffd",
    "a.b.c.d",
    "->",
    "x->",
]
WORDS += ["id", "title", "pin", "ctid", "posts", "public.", '"posts', "audit.audit_log", "pg_class"]
WORDS += ['["z"]', '["z", null]', '["z", {}]', '{"a": "\\u0000"}', '"\\ud800"', "::1/999", "on"]
WORDS += ["-1 day", "178000000 years", "infinity", "actor_fallback", "rotate_every", "retention"]
WORDS += ["strict_context", "search_path->a->0", "SELECT", "SELECT 1; SELECT 2", "TABLE posts"]
WORDS += ["COMMIT", "DELETE FROM posts", "TABLE audit.audit_log", "a\n1\nAAAA\n", "a\n-1\n\n"]


def quoted(value: Any) -> str:
    return Literal(value).as_string()


def _deep(opening: str, middle: str, closing: str, depth: int) -> str:
    return f"repeat('{opening}', {depth}) || '{middle}' || repeat('{closing}', {depth})"


DEEP = [_deep("[", "", "]", 3000), _deep('{"a":', "1", "}", 3000)]
TEXT = [*map(quoted, WORDS), *DEEP, _deep("[", "", "]", 200_000)]
TEXT += [f"repeat('é', {n})" for n in (32, 128, 513, 1201, 100_000)]
TEXT += ["(SELECT string_agg(md5(g::text), '') FROM generate_series(1, 300) g)"]
JSON = ["null", "1e100000", '""', "[]", "{}", "[[], {}]", '{"": null}', '{"id": {}}', "true"]
JSON += ['{"id": "x", "pin": [1], "doc": null}', '{"ctid": 1}', '{"title": 1e-9999}']
WIDE = "(SELECT jsonb_object_agg(g, g) FROM generate_series(1, 2000) g)"
ARRAYS = ["'{}'", "'{NULL}'", "'{{1,2},{3,4}}'", "'[-5:-4]={1,1}'", "'[2147483646:2147483646]={1}'"]
ARRAYS += ["ARRAY(SELECT generate_series(1, 3000))"]
RELATIONS = ["posts", "pairs", "tags", "plain", "shown", "duo", "posts_pkey", "pg_class"]
RELATIONS += ["audit.audit_log", "audit.audit_log_000001", "audit.audit_log_seq", "audit.status"]
NO_OBJECT = ["0", "1", "4294967295"]
NUMBERS = [0, -1, 1, 2**31 - 1, -(2**31)]
TIMES = ["infinity", "-infinity", "4714-11-24 00:00Z BC", "294276-12-31 23:59Z", "epoch", "now"]
PATHS = ["$", "strict $.a.b", "$.**", "$.seq / 0 > 1", "$missing", "$.at.datetime()", "null"]

BY_TYPE = {
    "jsonpath": [*map(quoted, PATHS), _deep("(", "$", ")", 3000)],
    "text": TEXT,
    "boolean": ["true", "false"],
    "integer": [*map(str, NUMBERS)],
    "bigint": [*map(str, [*NUMBERS, 2**63 - 1, -(2**63), *range(10**10 - 1, 10**10 + 25)])],
    "jsonb": [*map(quoted, JSON), *DEEP, WIDE],
    "text[]": [*ARRAYS, "'{id,id}'", "'{title,NULL}'", *(f"ARRAY[{text}]" for text in TEXT[::3])],
    "bigint[]": [*ARRAYS, "'{9223372036854775807,-9223372036854775808}'"],
    "regclass": [*map(quoted, RELATIONS), *NO_OBJECT],
    "regnamespace": ["'audit'", "'pg_catalog'", "'pg_toast'", "'information_schema'", *NO_OBJECT],
    "regrole": ["'postgres'", "'pg_monitor'", "'audit_admin'", *NO_OBJECT],
    "timestamp with time zone": [*map(quoted, TIMES)],
}
# For a key, a row type or metadata, which may be of any type.
ANYTHING = [
    "NULL",
    "'1'",
    "1.5",
    "'NaN'::float8",
    "ROW()",
    "ROW(1, 'a')",
    "NULL::record",
    "point(1, 2)",
]
ANYTHING += [
    "ARRAY[1]",
    "'\\x00ff'::bytea",
    '\'{"a": "\\u0000"}\'::json',
    "'x'::cstring",
    "''::void",
]
ANYTHING += [
    "ARRAY[]::posts[]",
    "(SELECT p FROM posts p LIMIT 1)",
    "'x'::name",
    "'\\377'::\"char\"",
]
ANYTHING += [f"NULL::{name}" for name in RELATIONS if not name.endswith(("_pkey", "_seq"))]


def odd(type_: str, random: Random) -> str:
    if type_ == "audit.audit_log":
        column = random.choice(["old_values", "new_values", "old_exact", "new_exact", "unchanged"])
        change = (
            f"jsonb_build_object('{column}', {odd('jsonb', random)}, 'op', {odd('text', random)})"
        )
        entry = "(SELECT l FROM audit.audit_log l WHERE actor = 'bob' LIMIT 1)"
        return f"jsonb_populate_record({random.choice([entry, f'NULL::{type_}'])}, {change})"
    if type_ not in BY_TYPE:
        is_typed = random.random() < 0.5
        return odd(random.choice(list(BY_TYPE)), random) if is_typed else random.choice(ANYTHING)
    return f"({'NULL' if random.random() < 0.1 else random.choice(BY_TYPE[type_])})::{type_}"


def mangled(text: str, random: Random) -> str:
    """The text with a piece cut out, repeated or put in."""
    start = random.randint(0, len(text))
    end = min(len(text), start + random.choice([0, 1, 3, 1000]))
    return (
        text[:start] + random.choice(["", text[start:end] * 2, random.choice(WORDS)]) + text[end:]
    )
