"""Mistakes in the tables that the writers share, and reverts that race with those writers."""

from collections.abc import Iterator
from contextlib import contextmanager
from random import Random

from support import Connection

from .journal import Fate, Journal, Revert, Write
from .statements import KEYS

# The columns that no migration touches.
ROW = "id::text, (stamp, n, body, amount, doc)::text"
SPOILED = "stamp = stamp(), n = -1, body = NULL, amount = 0, doc = '[]'"


def err_and_revert(sql: Connection, journal: Journal, random: Random) -> None:
    table, mistake = random.choice(
        [
            ("accounts", f"UPDATE accounts SET {SPOILED}"),
            ("parts", f"UPDATE parts SET {SPOILED}"),
            ("parts", "DELETE FROM parts"),
        ]
    )
    low, since = random.randint(1, KEYS), sql.value("SELECT audit.clock()")
    with _stamped(sql, journal, table) as wrong:
        before = _locked_rows(sql, table, [str(key) for key in range(low, low + 20)])
        sql.run(f"{mistake} WHERE id = ANY (%s::bigint[])", list(before))
        wrong.entries = len(before)
    if not before:
        return
    with _stamped(sql, journal, table) as undoing:
        undoing.undoes = wrong.stamp
        outcomes = sql.rows(
            """SELECT record_id, conflict
               FROM audit.revert(request_id => %s, since => %s, skip_conflicts => true)""",
            str(wrong.stamp),
            since,
        )
        undone = [key for key, conflict in outcomes if conflict is None]
        undoing.entries = len(undone)
        # The revert still holds the locks of these rows.
        after = _locked_rows(sql, table, undone)
    skipped = {key for key, conflict in outcomes if conflict is not None}
    owed = {key: row for key, row in before.items() if key not in skipped}
    journal.reverts.append(Revert(undoing.stamp, owed, after))
    if undone:
        journal.count("reverts")
    if skipped:
        journal.count("reverts that met a later write")


def _locked_rows(sql: Connection, table: str, keys: list[str]) -> dict[str, str]:
    rows = sql.rows(f"SELECT {ROW} FROM {table} WHERE id = ANY (%s::bigint[]) FOR UPDATE", keys)
    return {key: row for key, row in rows}


@contextmanager
def _stamped(sql: Connection, journal: Journal, table: str) -> Iterator[Write]:
    transaction, write = journal.begin(), Write(next(journal.stamps), table)
    transaction.writes.append(write)
    sql.run(f"BEGIN; SELECT use_stamp({write.stamp})")
    yield write
    transaction.fate = Fate.UNKNOWN
    sql.run("COMMIT")
    transaction.fate = Fate.COMMITTED
