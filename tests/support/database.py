"""Databases and connections with the few shorthands that tests need."""

import itertools
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import psycopg
from psycopg.rows import TupleRow

from .server import SUPERUSER, Server

_numbers = itertools.count(1)


class Connection(psycopg.Connection[TupleRow]):
    """Commits each statement, unless told BEGIN, and collects the server's notices."""

    notices: list[str]

    def rows(self, query: str, *params: Any) -> list[TupleRow]:
        return self.execute(query, params or None).fetchall()

    def column(self, query: str, *params: Any) -> list[Any]:
        return [value for (value,) in self.rows(query, *params)]

    def value(self, query: str, *params: Any) -> Any:
        (value,) = self.column(query, *params)
        return value

    def run(self, query: str, *params: Any) -> None:
        self.execute(query, params or None)

    def writes(self, columns: str, where: str = "true") -> list[TupleRow]:
        """The log's entries for row changes, in the order of writing."""
        changes = "op IN ('INSERT', 'UPDATE', 'DELETE', 'TRUNCATE')"
        return self.rows(
            f"SELECT {columns} FROM audit.audit_log WHERE {changes} AND ({where}) ORDER BY seq"
        )


class Database:
    """A new database, or with `name` one that exists."""

    def __init__(
        self, server: Server, options: str = "", extension: bool = True, name: str | None = None
    ) -> None:
        self.server = server
        self.name = name or f"test_{next(_numbers)}"
        self._connections: list[Connection] = []
        if name is None:
            self._maintain(f"CREATE DATABASE {self.name} {options}")
            if extension:
                with self.connect() as connection:
                    connection.run("CREATE EXTENSION audit_spine")

    def connect(self, user: str = SUPERUSER, **options: Any) -> Connection:
        address: dict[str, Any] = {
            "host": str(self.server.folder),
            "port": self.server.port,
            "dbname": self.name,
        }
        options = address | {"client_encoding": "UTF8", "prepare_threshold": None} | options
        connection = Connection.connect(user=user, autocommit=True, **options)
        notices = connection.notices = []
        connection.add_notice_handler(
            lambda notice: notices.append(f"{notice.severity}: {notice.message_primary}")
        )
        self._connections.append(connection)
        return connection

    def environment(self) -> dict[str, str]:
        """The variables that make libpq connect to it, as the superuser."""
        address = {"PGHOST": str(self.server.folder), "PGPORT": str(self.server.port)}
        return address | {"PGUSER": SUPERUSER, "PGDATABASE": self.name}

    def role(self, label: str, member_of: str | None = None) -> str:
        """A login role that may create tables in `public`, under a name that no other test has."""
        name = f"{label}_{next(_numbers)}"
        with self.connect() as connection:
            connection.run(f"CREATE ROLE {name} LOGIN; GRANT ALL ON SCHEMA public TO {name}")
            if member_of:
                connection.run(f"GRANT {member_of} TO {name}")
        return name

    def close(self) -> None:
        for connection in self._connections:
            connection.close()

    def drop(self) -> None:
        self.close()
        self._maintain(f"DROP DATABASE {self.name} WITH (FORCE)")

    def _maintain(self, statement: str) -> None:
        with self.connect(dbname="postgres") as connection:
            connection.run(statement)


@cache
def copy_of_install(server: Server) -> str:
    """Options for a new database. Copying one that has the extension is faster than installing."""
    return f"TEMPLATE {Database(server).name}"


@contextmanager
def refused(sqlstate: str, mentions: str = "") -> Iterator[None]:
    """The block must fail with this SQLSTATE, and with `mentions` in message, detail or hint."""
    try:
        yield
    except psycopg.Error as error:
        if error.sqlstate != sqlstate or mentions not in str(error):
            expected = f"{sqlstate} {mentions}".strip()
            raise AssertionError(f"expected {expected}, got {error.sqlstate}: {error}") from error
    else:
        raise AssertionError(f"expected {sqlstate}, but it succeeded")
