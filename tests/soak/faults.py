"""Cancelling, killing and crashing. Only processes of the soak's own server are touched."""

import os
import signal
import time
from collections.abc import Callable
from random import Random

import psycopg

from support import Connection, Database

from .journal import Journal

PATIENCE = 300
# Seldom a chore: one that is always interrupted has ever more to do, and never ends. More seldom
# still the long ones, which include all that the command does.
BUSY = """SELECT pid FROM pg_stat_activity
          WHERE application_name LIKE 'soak %' AND state <> 'idle'
            AND (usename = 'writer' OR random() < CASE
              WHEN application_name = 'soak command' OR xact_start < now() - interval '1s'
              THEN 0.01 ELSE 0.1 END)
          ORDER BY state <> 'active', random() LIMIT 1"""


def cancel(sql: Connection, journal: Journal) -> None:
    sql.run(f"SELECT pg_cancel_backend(pid) FROM ({BUSY}) busy")


def terminate(sql: Connection, journal: Journal) -> None:
    if any(sql.column(f"SELECT pg_terminate_backend(pid) FROM ({BUSY}) busy")):
        journal.count("terminated backends")


def crash(db: Database, journal: Journal, random: Random) -> None:
    """Takes turns at killing a backend, which makes the server recover, and at stopping it dead."""
    with db.connect() as sql:
        # The caller keeps prepared transactions from being finished.
        wait_for(lambda: sql.value("SELECT count(*) FROM pg_prepared_xacts"), 1)
        time.sleep(random.random() / 50)
        if journal.tally["killed backends"] <= journal.tally["server crashes"]:
            (pid,) = sql.column(BUSY) or [sql.info.backend_pid]
            try:
                os.kill(pid, signal.SIGKILL)
            except ProcessLookupError:
                return
            if not wait_for(lambda: not _answers(sql), 5):
                return  # It had already ended.
            journal.count("killed backends")
        else:
            db.server.stop("immediate")
            db.server.start()
            journal.count("server crashes")
        sql.close()
    with reconnect(db) as sql:
        if sql.value("SELECT count(*) FROM pg_prepared_xacts"):
            journal.count("recoveries with prepared transactions")


def reconnect(db: Database) -> Connection:
    deadline = time.monotonic() + PATIENCE
    while True:
        try:
            return db.connect()
        except psycopg.OperationalError:
            if time.monotonic() > deadline:
                raise
            time.sleep(0.05)


def wait_for(condition: Callable[[], object], seconds: float, pause: float = 0.01) -> bool:
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            return False
        time.sleep(pause)
    return True


def _answers(sql: Connection) -> bool:
    try:
        sql.run("SELECT")
    except psycopg.OperationalError:
        return False
    return True
