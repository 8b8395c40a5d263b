"""A superuser spoils what the extension has stored, and every reader then meets it."""

import json
from collections import Counter
from random import Random

from proof.helpers import unguarded
from soak.fuzzing import SCALE, SEED, outcome, tell_story
from soak.odd_values import JSON, WORDS, mangled, odd, quoted

LOG = "audit.audit_log"
# Where to strike, and how often.
TARGETS = {
    (LOG, "structure"): 8,
    (LOG, "erasure"): 6,
    (f"{LOG} WHERE action = 'erase'", "new_values"): 4,
    (f"{LOG} WHERE action = 'prune'", "new_values"): 1,
    (LOG, "old_values new_values old_exact new_exact unchanged metadata"): 6,
    (LOG, "op action table_name table_id record_id old_record_id source at"): 4,
    (LOG, "tx step prior_step cause_step seed erased"): 4,
    ("audit.spine_seals", "first_index size first_seq last_seq frontier nodes"): 10,
    ("audit.spine_structures", "structure seq op at"): 3,
    ("audit.spine_prunes", "through_seq earliest"): 1,
    ("audit.spine_origin", "origin"): 1,
}
READERS = [
    "SELECT audit.checkpoint()",
    "SELECT FROM audit.feed(), audit.segments",
    "SELECT FROM audit.as_of(NULL::posts, (TABLE moment))",
    "SELECT FROM audit.as_of(NULL::posts, (TABLE moment), 2)",
    "SELECT FROM audit.as_of(NULL::pairs, (TABLE moment))",
    "SELECT FROM audit.as_of(NULL::tags, (TABLE moment))",
    "SELECT FROM audit.history('posts', 9) entry, audit.changes(entry, true)",
    "SELECT FROM generate_series(1, 9) id, audit.blame('posts', id)",
    "SELECT FROM audit.reconcile('posts') UNION ALL SELECT FROM audit.reconcile('pairs')",
    f"""SELECT audit.revert_transaction(tx, true, '{{"pin": "x", "title": "t"}}')
        FROM (SELECT tx FROM {LOG} WHERE op IN ('UPDATE', 'DELETE') ORDER BY seq) each""",
    "SELECT audit.seal()",
    "SELECT audit.erase('posts', '3', 'asked'), audit.erase_actor('alice', 'asked')",
]


def spoiled_json(value, random):
    """The document with one member replaced, renamed or removed."""
    if isinstance(value, dict | list) and value and random.random() < 0.85:
        key = random.choice(list(value) if isinstance(value, dict) else range(len(value)))
        roll = random.random()
        if roll < 0.75:
            value[key] = spoiled_json(value[key], random)
        elif roll < 0.85 and isinstance(value, dict):
            value[mangled(key, random)] = value.pop(key)
        else:
            del value[key]
        return value
    if isinstance(value, str) and random.random() < 0.5:
        return mangled(value, random)
    others = [json.loads(text) for text in JSON if "1e" not in text]
    return random.choice([*others, random.choice(WORDS), -1, 0.5, 2**63 - 1, 2**64, [value, value]])


def spoiled(column, type_, value, random):
    match type_:
        case "jsonb":
            return quoted(json.dumps(spoiled_json(value, random)))
        case "bytea":
            cut = random.randrange(len(value) + 1)
            return quoted(random.choice([value[:cut], value * 2, value[32:], value + b"\0"]))
        case "bigint" if random.random() < 0.5:
            return f"{column} + {random.choice([-1, 1, 256])}"
        case "text" if column == "op":
            return quoted(random.choice(["INSERT", "UPDATE", "DELETE", "DDL", "ADMIN", "?"]))
        case "uuid":
            return random.choice(["NULL", f"(SELECT max(table_id::text)::uuid FROM {LOG})"])
    return odd(type_, random)


def damage(sql, random):
    """An UPDATE of one column of one row."""
    ((source, columns),) = random.choices(list(TARGETS), list(TARGETS.values()))
    column = random.choice(columns.split())
    rows = sql.rows(f"""
        SELECT tableoid::regclass::text, ctid::text, pg_typeof({column})::text, {column}
        FROM {source} ORDER BY 1, ctid""")
    filled = [row for row in rows if row[-1] is not None]
    table, ctid, type_, value = random.choice(filled or rows)
    new = "NULL" if random.random() < 0.05 else spoiled(column, type_, value, random)
    return f"UPDATE {table} SET {column} = {new} WHERE ctid = '{ctid}'"


def test_no_reader_crashes_or_gives_an_internal_error(db, sql):
    tell_story(sql)
    kept, last = sql.rows("SELECT audit.checkpoint(), max(last_seq) FROM audit.spine_seals")[0]
    sealed = f"SELECT l::text FROM {LOG} l WHERE seq <= {last} ORDER BY seq"
    original, random, seen = sql.column(sealed), Random(SEED), Counter()
    sql = unguarded(db)
    sql.run("SET statement_timeout = '120s'")
    for _ in range(60 * SCALE):
        sql.run("BEGIN")
        update = damage(sql, random)
        if outcome(sql, update) == "ok":
            after = f" -- after {update[:700]!r}"
            verify = f"CREATE TEMP TABLE problems AS SELECT * FROM audit.verify({quoted(kept)})"
            if outcome(sql, verify + after) == "ok" and sql.column(sealed) != original:
                assert sql.rows("TABLE problems"), f"verify missed {update}"
                seen["found"] += 1
            seen.update(outcome(sql, reader + after) for reader in READERS)
        sql.run("ROLLBACK")
    assert seen["found"] and seen["55000"] and seen["ok"] > seen.total() / 2, seen
