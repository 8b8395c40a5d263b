"""What several of the capture tests share."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest

from support.waiting import wait_until

SEQUENCE = "audit.audit_log_seq"
SEGMENT_WIDTH = 10**10

# Each changes how some type is printed or parsed.
HOSTILE_SETTINGS = [
    {
        "TimeZone": "Asia/Kathmandu",
        "DateStyle": "German, DMY",
        "IntervalStyle": "sql_standard",
        "extra_float_digits": "-15",
        "bytea_output": "escape",
        "search_path": "",
        "quote_all_identifiers": "on",
        "xmloption": "document",
        "array_nulls": "off",
    },
    {
        "TimeZone": "America/St_Johns",
        "DateStyle": "SQL, MDY",
        "IntervalStyle": "iso_8601",
        "extra_float_digits": "0",
        "search_path": "information_schema, audit",
        "standard_conforming_strings": "off",
        "timezone_abbreviations": "India",
        "transform_null_equals": "on",
    },
    {
        "TimeZone": "<+14>-14",
        "DateStyle": "Postgres, YMD",
        "IntervalStyle": "postgres_verbose",
        "extra_float_digits": "3",
        "bytea_output": "escape",
        "xmlbinary": "hex",
        "row_security": "off",
    },
]


def segment(number):
    return f"audit.audit_log_{number:06}"


def apply_settings(connection, settings):
    for name, value in settings.items():
        connection.run("SELECT set_config(%s, %s, false)", name, value)
    return connection


def writer(db, *tables):
    """A connection whose role may change these tables and has no other right."""
    role = db.role("writer")
    with db.connect() as connection:
        for table in tables:
            connection.run(f"GRANT SELECT, INSERT, UPDATE, DELETE, TRUNCATE ON {table} TO {role}")
    return db.connect(role)


def needs_extension(sql, name):
    if not sql.rows("SELECT 1 FROM pg_available_extensions WHERE name = %s", name):
        pytest.skip(f"this server has no {name}")
    sql.run(f"CREATE EXTENSION {name}")


@contextmanager
def running(connection, statement, observer):
    """Enters once the statement has ended or waits for a lock. It must have succeeded on exit."""
    pid = connection.info.backend_pid
    connection.run("SET lock_timeout = '60s'")
    with ThreadPoolExecutor(1) as pool:
        done = pool.submit(connection.run, statement)
        blocked = "SELECT cardinality(pg_blocking_pids(%s)) > 0"
        wait_until(lambda: done.done() or observer.value(blocked, pid))
        yield
        done.result()
