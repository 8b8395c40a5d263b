"""Both editions log random values of every type alike, and read them back. SEED picks others."""

import os
import random

import pytest

from capture.helpers import HOSTILE_SETTINGS, apply_settings
from capture.random_values import BUILT_IN, USER_DEFINED, USER_TYPES_SQL, array_of
from editions.helpers import Both, outcome, owned_database, template

SEED = os.environ.get("SEED", "1")
ROWS = 6
GENERATORS = BUILT_IN | USER_DEFINED
TYPES = list(GENERATORS)
GROUPS = [TYPES[start : start + 6] for start in range(0, len(TYPES), 6)]
KEYS = [
    "bool", "bpchar", "bytea", "char", "date", "float4", "float8", "inet", "int8", "interval",
    "jsonb", "money", "name", "numeric", "oid", "text", "time", "timestamp", "timestamptz",
    "timetz", "tstzrange", "uuid", "varbit", "public.mood", "public.amount", "public.code",
    "public.moment", "public.scores", "public.reading",
]  # fmt: skip


@pytest.fixture(scope="module")
def both(server):
    both = Both([owned_database(server, template(server, own)) for own in ["extension", "sql"]])
    both.run(USER_TYPES_SQL)
    yield both
    for db in both.databases:
        db.drop()


@pytest.fixture(scope="module")
def hostile(both):
    sessions = [Both(both.databases) for _ in HOSTILE_SETTINGS]
    for session, settings in zip(sessions, HOSTILE_SETTINGS, strict=True):
        for connection in session.connections:
            apply_settings(connection, settings)
    return sessions


def spellings(both, name):
    qualified = name if "." in name else f'pg_catalog."{name}"'
    return both.run(
        "SELECT format_type(oid, -1), format_type(typarray, -1), typdelim::text"
        " FROM pg_type WHERE oid = %s::regtype",
        qualified,
    )[0]


def load(both, table, rows):
    for connection in both.connections:
        with connection.cursor().copy(f"COPY {table} FROM STDIN") as copy:
            for row in rows:
                copy.write_row(row)


@pytest.mark.parametrize("types", GROUPS, ids=lambda types: types[0])
def test_values(both, hostile, types):
    rng = random.Random(f"{SEED} {types}")
    table, source = (f"public.{kind}_{TYPES.index(types[0])}" for kind in ["audited", "source"])
    columns = {}
    for name in types:
        single, array, delimiter = spellings(both, name)
        label = name.replace(".", "_")
        columns[f"one_{label}"] = single, GENERATORS[name]
        columns[f"many_{label}"] = array, array_of(GENERATORS[name], delimiter)
    definitions = ", ".join(f"{name} {kind}" for name, (kind, _) in columns.items())
    both.run(f"""
        CREATE TABLE {source} (id int, {definitions});
        CREATE TABLE {table} (id int PRIMARY KEY, {definitions});
        SELECT audit.enable('{table}');
    """)
    makers = [make for _, make in columns.values()]
    rows = [[None if rng.random() < 0.1 else make(rng) for make in makers] for _ in range(ROWS)]
    load(both, source, [[n, *row] for n, row in enumerate(rows)])

    names = ", ".join(columns)
    following = f"SELECT {names} FROM {source} s WHERE s.id = (t.id + 1) % {ROWS}"
    # A json column need only parse to the same jsonb.
    casts = {"json": "::jsonb", "json[]": "::jsonb[]"}
    texts = ", ".join(f"{name}{casts.get(kind, '')}::text" for name, (kind, _) in columns.items())
    past = {}
    for turn, statement in enumerate(
        [
            f"INSERT INTO {table} SELECT * FROM {source}",
            f"UPDATE {table} t SET ({names}) = ({following})",
            f"DELETE FROM {table}",
        ]
    ):
        for n, session in enumerate(hostile):
            session.run(f"{statement} WHERE (id + {turn}) % {len(hostile)} = {n}")
        past[both.mark(f"turn{turn}")] = both.run(f"SELECT {texts} FROM {table} ORDER BY id")
    both.assert_same_entries(f"table_name = '{table}' AND record_id IS NOT NULL")
    for moment, rows in past.items():
        found = both.run(f"SELECT {texts} FROM audit.as_of(NULL::{table}, {moment}) ORDER BY id")
        assert found == rows
    both.run(
        f"SELECT op, {texts} FROM audit.versions(NULL::{table}, 1), LATERAL (SELECT (version).*) v"
    )
    first, second, _ = past
    both.run(f"SELECT d::text FROM audit.diff('{table}', {first}, {second}) d ORDER BY 1")


@pytest.mark.parametrize("name", KEYS)
def test_keys(both, hostile, name):
    rng = random.Random(f"{SEED} {name}")
    kind, _, _ = spellings(both, name)
    table = f"public.keyed_{name.replace('.', '_')}"
    both.run(f"""
        CREATE TABLE {table} (k {kind}, n int);
        CREATE TABLE {table}_2 (k {kind}, n int);
        CREATE TABLE {table}_source (k {kind});
        SELECT audit.enable('{table}', key => '{{k}}'), audit.enable('{table}_2', key => '{{n,k}}');
    """)
    load(both, f"{table}_source", [[GENERATORS[name](rng)] for _ in range(ROWS)])
    session = rng.choice(hostile)
    for own in table, f"{table}_2":
        session.run(f"INSERT INTO {own} SELECT DISTINCT ON (k) k, 1 FROM {table}_source")
    moment = both.mark("keys")
    session.run(f"UPDATE {table} SET n = 2; UPDATE {table}_2 SET n = 2")
    both.assert_same_entries(f"table_name ^@ '{table}' AND op <> 'ADMIN'")
    for own in table, f"{table}_2":
        both.run(f"SELECT p::text FROM audit.as_of(NULL::{own}, {moment}) p ORDER BY 1")
    for reader in session.connections[1], both.connections[1]:
        counts = f"SELECT DISTINCT (SELECT count(*) FROM audit.history('{table}', k)) FROM {table}"
        assert outcome(reader, counts) == [(2,)]
