"""Shorthands for writing as someone, and for undoing it."""

from typing import Any, NamedTuple

from psycopg.types.json import Jsonb

from support import Connection

# What the `items` fixture starts with.
ITEMS = [(1, "a", 10), (2, "b", 20), (3, "c", 30)]
CASTS = {"txs": "bigint[]", "leave": "text[]", "relative": "text[]"}


class Listed(NamedTuple):
    seq: int
    table_name: str
    record_id: str | None
    undo: str | None
    conflict: str | None


def by(sql: Connection, actor: str, statements: str) -> int:
    """Commits the statements as one transaction of this actor, and gives its `tx`."""
    sql.run(f"SET LOCAL audit.actor = '{actor}'; {statements}")
    return last(sql, "tx")


def last(sql: Connection, column: str = "seq") -> Any:
    return sql.value(f"SELECT {column} FROM audit.audit_log ORDER BY seq DESC LIMIT 1")


def call(sql: Connection, function: str, **arguments: Any) -> list[tuple[Any, ...]]:
    named = (f"{name} => %s" + (f"::{CASTS[name]}" if name in CASTS else "") for name in arguments)
    values = (Jsonb(value) if name == "fill" else value for name, value in arguments.items())
    return sql.rows(f"SELECT * FROM audit.{function}({', '.join(named)})", *values)


def revert(sql: Connection, **arguments: Any) -> list[Listed]:
    return [Listed(*row) for row in call(sql, "revert", **arguments)]


def restore(sql: Connection, seq: int, **arguments: Any) -> list[Listed]:
    return [Listed(*row) for row in call(sql, "restore", seq=seq, **arguments)]


def skipped(listed: list[Listed]) -> set[tuple[str, str | None]]:
    """The records that are listed with a conflict, by their tables' bare names."""
    return {(row.table_name.split(".")[1], row.record_id) for row in listed if row.conflict}


def add_trigger(sql: Connection, name: str, when: str, body: str) -> None:
    sql.run(f"""
        CREATE FUNCTION {name}() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN {body}; END $$;
        CREATE TRIGGER {name} {when} FOR EACH ROW EXECUTE FUNCTION {name}();
    """)
