"""Databases and connections with the few shorthands that tests need."""

import itertools
import os
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any

import psycopg
from psycopg.pq import TransactionStatus
from psycopg.rows import TupleRow

from . import hosted
from .edition import HAS_EVENT_TRIGGERS, IS_SQL
from .server import OWNER, SUPERUSER, Server

_numbers = itertools.count(1)


class Connection(psycopg.Connection[TupleRow]):
    """Commits each statement, unless told BEGIN, and collects the server's notices."""

    notices: list[str]

    def rows(self, query: str, *params: Any) -> list[TupleRow]:
        return self._send(query, params).fetchall()

    def column(self, query: str, *params: Any) -> list[Any]:
        return [value for (value,) in self.rows(query, *params)]

    def value(self, query: str, *params: Any) -> Any:
        (value,) = self.column(query, *params)
        return value

    def run(self, query: str, *params: Any) -> None:
        self._send(query, params)

    def _send(self, query: str, params: tuple[Any, ...]) -> psycopg.Cursor[TupleRow]:
        is_idle = self.info.transaction_status == TransactionStatus.IDLE
        if not (IS_SQL and is_idle and isinstance(query, str) and hosted.steps(query)):
            return self.execute(query, params or None)
        whole = psycopg.ClientCursor(self).mogrify(query, params or None)
        return [self.execute(hosted.take(self, step)) for step in hosted.steps(whole) or []][-1]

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
        self._roles: list[str] = []
        if name is None:
            if IS_SQL and extension and not options:
                options, extension = copy_of_install(server), False
            self._maintain(f"CREATE DATABASE {self.name} OWNER {OWNER} {options}")
            if extension:
                self.install()

    def install(self) -> None:
        """The edition that is being tested."""
        if not IS_SQL:
            with self.connect() as connection:
                connection.run("CREATE EXTENSION audit_spine")
            return
        # Some providers let their customers make event triggers, which otherwise takes this.
        self._maintain(f"ALTER ROLE {OWNER} {'' if HAS_EVENT_TRIGGERS else 'NO'}SUPERUSER")
        try:
            command = [os.environ["AUDIT_SPINE"], "install"]
            env = {name: os.environ[name] for name in ["LD_LIBRARY_PATH"] if name in os.environ}
            subprocess.run(command, env=env | self.environment(), check=True)
        finally:
            self._maintain(f"ALTER ROLE {OWNER} NOSUPERUSER")
        # Here a dump can be restored only if they belong to a superuser.
        with self.connect(SUPERUSER) as provider:
            for name in provider.column("SELECT evtname FROM pg_event_trigger"):
                provider.run(f"ALTER EVENT TRIGGER {name} OWNER TO {SUPERUSER}")

    def connect(self, user: str = OWNER, **options: Any) -> Connection:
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
        """The variables that make libpq connect to it, as its owner."""
        address = {"PGHOST": str(self.server.folder), "PGPORT": str(self.server.port)}
        return address | {"PGUSER": OWNER, "PGDATABASE": self.name}

    def role(self, label: str, member_of: str | None = None) -> str:
        """A login role that may create tables in `public`, under a name that no other test has."""
        name = f"{label}_{next(_numbers)}"
        with self.connect(SUPERUSER) as connection:
            connection.run(f"CREATE ROLE {name} LOGIN; GRANT ALL ON SCHEMA public TO {name}")
            if member_of:
                connection.run(f"GRANT {member_of} TO {name}")
            if IS_SQL:  # Its owner needs the rights of each audited table's.
                connection.run(f"GRANT {name} TO {OWNER}")
                self._roles.append(name)
        return name

    def close(self) -> None:
        for connection in self._connections:
            connection.close()

    def drop(self) -> None:
        self.close()
        self._maintain(f"DROP DATABASE {self.name} WITH (FORCE)")
        for role in self._roles:
            with suppress(psycopg.errors.UndefinedObject):
                self._maintain(f"REVOKE {role} FROM {OWNER}")

    def _maintain(self, statement: str) -> None:
        with self.connect(SUPERUSER, dbname="postgres") as connection:
            connection.run(statement)


@cache
def copy_of_install(server: Server) -> str:
    """Options for a new database. Copying one that has audit_spine is faster than installing."""
    model = Database(server, extension=False)
    model.install()
    return f"TEMPLATE {model.name}"


@contextmanager
def refused(sqlstate: str, mentions: str = "") -> Iterator[None]:
    """The block must fail with this SQLSTATE, and with `mentions` in message, detail or hint."""
    try:
        yield
    except psycopg.Error as error:
        is_alike = error.sqlstate == sqlstate or isinstance(error, hosted.CommandRefusal)
        if not is_alike or mentions not in str(error):
            expected = f"{sqlstate} {mentions}".strip()
            raise AssertionError(f"expected {expected}, got {error.sqlstate}: {error}") from error
    else:
        raise AssertionError(f"expected {sqlstate}, but it succeeded")
