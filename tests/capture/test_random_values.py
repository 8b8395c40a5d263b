"""Random rows of every type are logged as to_jsonb prints them, and read back equal.

Set SEED to try other rows.
"""

import os
import random
from dataclasses import dataclass

import pytest

from capture.helpers import HOSTILE_SETTINGS, apply_settings
from capture.random_values import BUILT_IN, NO_INPUT, USER_DEFINED, USER_TYPES_SQL, array_of
from support import Database, refused

SEED = os.environ.get("SEED", "1")
ROWS = 24
GENERATORS = BUILT_IN | USER_DEFINED


@pytest.fixture(scope="module")
def db(server):
    db = Database(server)
    db.connect().run(USER_TYPES_SQL)
    yield db
    db.drop()


@pytest.fixture(scope="module")
def sql(db):
    return db.connect()


@pytest.fixture(scope="module")
def hostile(db):
    return [apply_settings(db.connect(), settings) for settings in HOSTILE_SETTINGS]


@dataclass
class Column:
    name: str
    type: str
    literals: list[str | None]

    @property
    def comparable(self):
        """A json column need only parse to the same jsonb."""
        return self.name + {"json": "::jsonb", "json[]": "::jsonb[]"}.get(self.type, "")


def random_columns(sql, type_name, prefix=""):
    """One column of the type, and one of its arrays."""
    rng = random.Random(f"{SEED} {type_name} {prefix}")
    qualified = type_name if "." in type_name else f'pg_catalog."{type_name}"'
    ((single, array, delimiter),) = sql.rows(
        """
        SELECT format_type(oid, -1), format_type(typarray, -1), typdelim::text
        FROM pg_type WHERE oid = %s::regtype
        """,
        qualified,
    )

    def column(name, kind, generate):
        literals = [None if rng.random() < 0.1 else generate(rng) for _ in range(ROWS)]
        return Column(prefix + name, kind, literals)

    generate = GENERATORS[type_name]
    return [column("one", single, generate), column("many", array, array_of(generate, delimiter))]


class Trial:
    """Source rows that pass through an audited table: inserted, shifted by one row, deleted."""

    def __init__(self, sql, name, columns):
        self.sql, self.columns = sql, columns
        self.table, self.source = f"public.audited_{name}", f"public.source_{name}"
        definitions = ", ".join(f"{column.name} {column.type}" for column in columns)
        sql.run(f"""
            CREATE TABLE {self.source} (id int, {definitions});
            CREATE TABLE {self.table} (id int PRIMARY KEY, {definitions});
            SELECT audit.enable('{self.table}');
        """)
        with sql.cursor().copy(f"COPY {self.source} FROM STDIN") as copy:
            for n in range(ROWS):
                copy.write_row([n, *(column.literals[n] for column in columns)])

    def write(self, writers):
        """Gives the moments after the inserts and after the updates."""
        names = ", ".join(column.name for column in self.columns)
        following = f"SELECT {names} FROM {self.source} s WHERE s.id = (t.id + 1) % {ROWS}"
        moments = []
        for turn, statement in enumerate(
            [
                f"INSERT INTO {self.table} SELECT * FROM {self.source}",
                f"UPDATE {self.table} t SET ({names}) = ({following})",
                f"DELETE FROM {self.table}",
            ]
        ):
            for n, writer in enumerate(writers):
                writer.run(f"{statement} WHERE (id + {turn}) % {len(writers)} = {n}")
            moments.append(self.sql.value("SELECT clock_timestamp()"))
        return moments[:2]

    def texts(self, table, expression):
        """For each row by id, each column's `expression` by name."""
        selected = ", ".join(expression(column) for column in self.columns)
        names = [column.name for column in self.columns]
        rows = self.sql.rows(f"SELECT {selected} FROM {table} ORDER BY id")
        return [dict(zip(names, row, strict=True)) for row in rows]

    def logged(self, op, side):
        """The same shape as `texts`, from one side of the entries of one kind."""
        rows = [{} for _ in range(ROWS)]
        for n, name, value in self.sql.rows(f"""
            SELECT record_id::int, key, value::text FROM audit.audit_log, jsonb_each({side})
            WHERE table_name = '{self.table}' AND op = '{op}' AND key <> 'id'
        """):
            rows[n][name] = value
        return rows

    def check_json(self):
        old = self.texts(self.source, lambda c: f"coalesce(to_jsonb({c.name}), 'null')::text")
        stored = self.texts(self.source, lambda c: f"format('%L', {c.name})")
        changed = [
            {name for name in row if row[name] != following[name]}
            for row, following in zip(stored, shifted(stored), strict=True)
        ]

        def only_changed(rows):
            pairs = zip(rows, changed, strict=True)
            return [{name: row[name] for name in names} for row, names in pairs]

        assert_same(self.logged("INSERT", "new_values"), old)
        assert_same(self.logged("UPDATE", "old_values"), only_changed(old))
        assert_same(self.logged("UPDATE", "new_values"), only_changed(shifted(old)))
        assert_same(self.logged("DELETE", "old_values"), shifted(old))
        # Built without the parser, the JSON must still be what the parser would have built.
        assert self.sql.value(f"""
            SELECT bool_and(new_values = to_jsonb(s) AND new_values @> to_jsonb(s))
            FROM audit.audit_log JOIN {self.source} s ON record_id = s.id::text
            WHERE table_name = '{self.table}' AND op = 'INSERT'
        """)

    def check_reading_back(self, moments, readers):
        def printed(table):
            return self.texts(table, lambda column: f"format('%L', {column.comparable})")

        original = printed(self.source)
        for moment, expected, reader in zip(
            moments, [original, shifted(original)], readers, strict=True
        ):
            self.sql.run(f"DROP TABLE IF EXISTS past; CREATE TABLE past (LIKE {self.source})")
            past = f"SELECT * FROM audit.as_of(NULL::{self.table}, %s::timestamptz)"
            reader.run(f"INSERT INTO public.past {past}", moment)
            assert_same(printed("past"), expected)


def shifted(rows):
    return rows[1:] + rows[:1]


def assert_same(rows, expected_rows):
    assert len(rows) == len(expected_rows)
    for n, (row, expected) in enumerate(zip(rows, expected_rows, strict=True)):
        assert row == expected, f"row {n} with SEED={SEED}"


def run_trial(sql, hostile, name, columns):
    trial = Trial(sql, name, columns)
    moments = trial.write(hostile)
    trial.check_json()
    trial.check_reading_back(moments, readers=[hostile[0], hostile[1]])


def test_no_built_in_type_is_left_out(sql):
    # Arrays are made from each of these, and pseudo-types cannot be columns.
    types = sql.column("""
        SELECT CASE nspname WHEN 'pg_catalog' THEN '' ELSE nspname || '.' END || typname
        FROM pg_type t JOIN pg_namespace n ON n.oid = typnamespace
        WHERE nspname IN ('pg_catalog', 'information_schema') AND typtype NOT IN ('p', 'c')
          AND NOT EXISTS (SELECT FROM pg_type WHERE typarray = t.oid)
    """)
    assert set(types) == set(BUILT_IN) | NO_INPUT
    for name in NO_INPUT:
        with refused("0A000"):
            sql.run(f"SELECT ''::{name}")


@pytest.mark.parametrize("type_name", GENERATORS)
def test_one_type_and_its_arrays(sql, hostile, type_name):
    run_trial(sql, hostile, type_name.split(".")[-1], random_columns(sql, type_name))


def test_all_types_in_one_row(sql, hostile):
    columns = []
    for n, type_name in enumerate(GENERATORS):
        columns += random_columns(sql, type_name, prefix=f"c{n}_")
    random.Random(SEED).shuffle(columns)
    run_trial(sql, hostile, "everything", columns)


@pytest.mark.extension_only("it reads catalogs as a superuser")
def test_types_that_accept_no_input_are_still_logged(sql):
    sql.run("""
        CREATE TABLE sample AS SELECT n % 5 AS a, n % 10 AS b FROM generate_series(1, 100) n;
        CREATE STATISTICS sample_statistics ON a, b, (a + b) FROM sample;
        ANALYZE sample;
        CREATE VIEW internal_values AS
          SELECT stxexprs, stxdndistinct, stxddependencies, stxdmcv
          FROM pg_statistic_ext JOIN pg_statistic_ext_data ON stxoid = oid;
        CREATE TABLE internals (LIKE internal_values);
        SELECT audit.enable('internals');
        INSERT INTO internals TABLE internal_values;
    """)
    assert sql.writes("new_values::text", "table_name = 'public.internals'") == sql.rows(
        "SELECT to_jsonb(internals)::text FROM internals"
    )


def test_names_that_stand_for_several_objects_read_back(sql, hostile):
    function, operator = sql.rows(
        "SELECT 'abs(int)'::regprocedure::oid::text, '+(int,int)'::regoperator::oid::text"
    )[0]
    columns = [Column("f", "regproc", [function] * ROWS), Column("o", "regoper", [operator] * ROWS)]
    run_trial(sql, hostile, "overloaded", columns)
    assert sql.rows("SELECT DISTINCT f::oid::text, o::oid::text FROM past") == [
        (function, operator)
    ]
