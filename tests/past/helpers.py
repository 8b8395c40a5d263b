"""Shorthands for asking about the past, and real copies to compare the answers with."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import datetime
from typing import Any

import psycopg
from psycopg.sql import quote
from psycopg.types.json import Jsonb

from support import Connection

Row = tuple[Any, ...]

PARTITIONED = """
    CREATE TABLE parts (id int PRIMARY KEY, title text, n int) PARTITION BY RANGE (id);
    CREATE TABLE low PARTITION OF parts FOR VALUES FROM (0) TO (10);
    CREATE TABLE high (n int, title text, id int NOT NULL);
    ALTER TABLE parts ATTACH PARTITION high FOR VALUES FROM (10) TO (20);
    INSERT INTO parts VALUES (1, 'a', 0), (2, 'b', 0), (11, 'k', 0);
    SELECT audit.enable('parts');
"""


def now(sql: Connection) -> datetime:
    return sql.value("SELECT clock_timestamp()")


def arguments(*values: Any) -> str:
    """Literals, since a `VARIADIC "any"` argument cannot be an untyped parameter."""
    return ", ".join(quote(value) for value in values)


def as_of_call(table: str, moment: datetime, *key: Any) -> str:
    return f"audit.as_of(NULL::{table}, {arguments(moment, *key)})"


def as_of(sql: Connection, table: str, moment: datetime, *key: Any) -> list[Row]:
    return sql.rows(f"SELECT t.* FROM {as_of_call(table, moment, *key)} t ORDER BY t")


def rows(sql: Connection, table: str) -> list[Row]:
    return sql.rows(f"SELECT t.* FROM {table} t ORDER BY t")


def printed(sql: Connection, source: str) -> list[str]:
    """Rows as text, which tells apart more than `=` does: 1.0 and 1.00, 0 and -0."""
    return sorted(sql.column(f"SELECT t::text FROM {source} t"))


def reconcile(sql: Connection, table: str) -> list[Row]:
    return sql.rows(f"SELECT * FROM audit.reconcile({quote(table)}) ORDER BY 1, 2, 3")


def log_size(sql: Connection) -> int:
    return sql.value("SELECT count(*) FROM audit.audit_log")


def write(sql: Connection, statements: str) -> int:
    """Commits the statements as one transaction, and gives its `tx`."""
    before = sql.value("SELECT coalesce(max(seq), -1) FROM audit.audit_log")
    sql.run(statements)
    return sql.value("SELECT DISTINCT tx FROM audit.audit_log WHERE seq > %s", before)


def write_unseen(sql: Connection, table: str, statements: str) -> None:
    sql.run(f"ALTER TABLE {table} DISABLE TRIGGER ALL")
    sql.run(statements)
    sql.run(f"ALTER TABLE {table} ENABLE TRIGGER ALL")


def revert(sql: Connection, tx: int, **options: Any) -> list[Row]:
    return _revert(sql, "revert_transaction", tx, options)


def revert_entry(sql: Connection, seq: int, **options: Any) -> list[Row]:
    return _revert(sql, "revert_entry", seq, options)


def _revert(sql: Connection, function: str, number: int, options: dict[str, Any]) -> list[Row]:
    named = "".join(f", {name} => %s" for name in options)
    values = [Jsonb(value) if isinstance(value, dict) else value for value in options.values()]
    query = f"SELECT seq, table_name, record_id, undo FROM audit.{function}(%s{named})"
    return sql.rows(query, number, *values)


def assert_reverts(sql: Connection, statements: str, *tables: str) -> None:
    """Reverting restores the tables exactly, and reverting the revert repeats the change."""

    def contents() -> list[list[str]]:
        return [printed(sql, table) for table in tables]

    before = contents()
    tx = write(sql, statements)
    after = contents()
    assert after != before, "the statements changed nothing"
    undoing = write(sql, f"SELECT audit.revert_transaction({tx})")
    assert contents() == before, f"reverted to {contents()}, not {before}"
    revert(sql, undoing)
    assert contents() == after, f"redone as {contents()}, not {after}"


@contextmanager
def failure() -> Iterator[list[psycopg.Error]]:
    """The block must fail; the list then holds the error."""
    caught: list[psycopg.Error] = []
    try:
        yield caught
    except psycopg.Error as error:
        caught.append(error)
    assert caught, "expected an error, but it succeeded"


def earliest_moment(sql: Connection, table: str, moment: datetime) -> datetime:
    """The moment that `as_of` offers when it refuses this one."""
    with failure() as caught:
        as_of(sql, table, moment)
    assert caught[0].sqlstate == "55000", caught[0]
    offer = re.search(r"earliest moment.*?(\d{4}-\d\d-\d\d[ T][\d:.]+[+-]\d\d)", str(caught[0]))
    assert offer, f"no earliest moment in: {caught[0]}"
    return sql.value("SELECT %s::timestamptz", offer[1])


class Copies:
    """Real copies of a table, to hold `as_of` against: whole, and record by record."""

    def __init__(self, sql: Connection, table: str, key: Iterable[str] = ("id",)) -> None:
        self.sql, self.table, self.key = sql, table, tuple(key)
        self.kept: list[tuple[datetime, list[Row]]] = []
        self.keep()

    def keep(self) -> None:
        key = "".join(f", {column}::text" for column in self.key)
        self.kept.append((now(self.sql), self.sql.rows(f"SELECT t::text{key} FROM {self.table} t")))

    def after_each(self, *transactions: str) -> "Copies":
        for statements in transactions:
            self.sql.run(statements)
            self.keep()
        return self

    def check(self) -> None:
        # Every key is asked for at every moment, also where no row had it.
        keys = sorted({row[1:] for _, copy in self.kept for row in copy}) if self.key else []
        for number, (moment, copy) in enumerate(self.kept):
            self._compare(f"copy {number}", copy, moment)
            for key in keys:
                record = [row for row in copy if row[1:] == key]
                self._compare(f"record {key} of copy {number}", record, moment, *key)

    def _compare(self, label: str, copy: list[Row], moment: datetime, *key: str) -> None:
        answer = printed(self.sql, as_of_call(self.table, moment, *key))
        expected = sorted(row[0] for row in copy)
        assert answer == expected, f"{label}: as_of gave {answer}, not {expected}"
