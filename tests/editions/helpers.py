"""Databases with either edition, and the same statements sent to several of them."""

import json
import os
import re
import tempfile
from contextlib import contextmanager
from functools import cache

import psycopg

from cli.helpers import Command
from support import Database
from support.database import copy_of_install

OWNER = "edition_owner"
SQL_EDITIONS = ["sql", "sql_with_event_triggers"]
ROWS = "op IN ('INSERT', 'UPDATE', 'DELETE', 'TRUNCATE', 'SNAPSHOT', 'EVENT')"
# What tells when and in which order an entry was written.
INCIDENTAL = "'{seq, id, at, tx, xid, seed, step, prior_step, cause_step}'::text[]"


def command(db, folder, user=OWNER):
    program = os.path.abspath(os.environ["AUDIT_SPINE"])
    return Command(program, folder, **db.environment() | {"PGUSER": user})


def owned_database(server, options=""):
    """An empty one, whose owner has no other right."""
    db = Database(server, options, extension=False)
    with db.connect() as admin:
        if not admin.rows("SELECT FROM pg_roles WHERE rolname = %s", OWNER):
            admin.run(f"CREATE ROLE {OWNER} LOGIN")
        admin.run(f"ALTER DATABASE {db.name} OWNER TO {OWNER}")
    return db


@contextmanager
def allowed_event_triggers(db, edition):
    """Hosted servers let some roles make them; a plain one lets only a superuser."""
    with db.connect() as admin:
        admin.run(f"ALTER ROLE {OWNER} {'NO' if edition == 'sql' else ''}SUPERUSER")
        try:
            yield
        finally:
            admin.run(f"ALTER ROLE {OWNER} NOSUPERUSER")


def install(db, edition):
    if edition == "extension":
        with db.connect() as admin:
            admin.run("CREATE EXTENSION audit_spine")
            for right in "configure", "erase", "maintain":
                admin.run("SELECT audit.grant(%s, %s)", OWNER, right)
    else:
        with allowed_event_triggers(db, edition), tempfile.TemporaryDirectory() as folder:
            command(db, folder).run("install")


@cache
def template(server, edition):
    # Only for the three roles, so that they exist whichever test comes first.
    copy_of_install(server)
    db = owned_database(server)
    install(db, edition)
    return f"TEMPLATE {db.name}"


def dump(db, *options, user=OWNER):
    return db.server.run("pg_dump", "-U", user, *options, db.name).stdout


def psql(db, script, user=OWNER):
    db.server.run("psql", "-X", "-U", user, "-v", "ON_ERROR_STOP=1", db.name, stdin=script)


def problems(connection):
    return connection.rows("SELECT table_name, problem FROM audit.status WHERE problem IS NOT NULL")


def leaks(connection):
    """The entries that show a value which was to stay hidden."""
    return connection.column("SELECT l::text FROM audit.audit_log l WHERE l::text ~ 'SECRET'")


def outcome(connection, statement, *params):
    """The rows, or the error."""
    try:
        cursor = connection.execute(statement, params or None)
        return cursor.fetchall() if cursor.description else None
    except psycopg.Error as error:
        return Failure(error)


class Failure:
    def __init__(self, error):
        self.error = error
        self.place = re.findall(r"function (\S+)\(", error.diag.context or "")

    def __eq__(self, other):
        return isinstance(other, Failure) and other.error.sqlstate == self.error.sqlstate

    def __repr__(self):
        return f"{self.error.sqlstate}: {self.error.diag.message_primary} in {self.place}"


def entries(connection, where=ROWS):
    """By record, in true order. Transactions are numbered, and numbers keep their spelling."""
    found = {}
    for tx, text in connection.rows(f"""
        SELECT dense_rank() OVER (ORDER BY tx), (to_jsonb(l) - {INCIDENTAL})::text
        FROM audit.audit_log l WHERE {where} ORDER BY tx, step, seq
    """):
        entry = json.loads(text, parse_float=lambda digits: ("number", digits))
        entry = {name: value for name, value in entry.items() if value is not None} | {"tx": tx}
        found.setdefault((entry.get("table_name"), entry.get("record_id")), []).append(entry)
    for (_, record), own in found.items():
        if record is None:
            own.sort(key=lambda entry: (entry["tx"], repr(entry)))
    return found


def assert_same_entries(found, expected):
    for record in expected | found:
        ours, theirs = found.get(record, []), expected.get(record, [])
        for own, other in zip(ours, theirs, strict=False):
            assert own == other, (record, own["op"], differences(own, other))
        assert ours == theirs, (record, ours[len(theirs) :], theirs[len(ours) :])


def differences(found, expected):
    if not (isinstance(found, dict) and isinstance(expected, dict)):
        return found, expected
    sides = {name: (found.get(name, ...), expected.get(name, ...)) for name in found | expected}
    return {name: differences(*pair) for name, pair in sides.items() if pair[0] != pair[1]}


class Both:
    """One connection to the extension, and then one to the SQL edition."""

    def __init__(self, databases):
        self.databases = databases
        self.connections = [db.connect(OWNER) for db in databases]

    def attempt(self, statement, *params):
        """All must give the same rows, or fail in the same way."""
        expected, *others = (outcome(own, statement, *params) for own in self.connections)
        for found in others:
            assert found == expected, f"{statement[-160:]}\n{found}\n{expected}"
        return expected

    def run(self, statement, *params):
        result = self.attempt(statement, *params)
        assert not isinstance(result, Failure), (result, statement)
        return result

    def mark(self, name):
        """An expression for this moment, which is another in each database."""
        for own in self.connections:
            own.run(f"SELECT set_config('moment.{name}', audit.clock()::text, false)")
        return f"current_setting('moment.{name}')::timestamptz"

    def assert_same_entries(self, where=ROWS):
        expected, *others = (entries(db.connect(), where) for db in self.databases)
        assert expected
        for found in others:
            assert_same_entries(found, expected)
