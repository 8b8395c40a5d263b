"""Everything that must hold once the load has stopped. Each check yields its problems."""

import itertools
import re
from array import array
from collections.abc import Iterator

from support import Connection, Database, Server

from . import archive, chores, editions, replay
from .accounting import Accounting
from .journal import Journal
from .load import TABLES
from .service import Service

MOST = 20
ALARMING = re.compile(
    r"terminated by (signal (?!9:)|exception)|PANIC:|TRAP:|panicked| XX\d\d\d "
    r"|WARNING: .*(leak|not closed|still active|non-empty SPI|problem in alloc)"
)


def problems(db: Database, journal: Journal, service: Service | None = None) -> list[str]:
    """The first few of each check."""
    with db.connect(options="-c lock_timeout=0 -c work_mem=64MB") as sql:
        settle(sql, journal)
        has_extension = editions.has_extension(db)
        checks = [
            iter(list(archive.catch_up(sql, service)) if service else []),
            iter(journal.problems),
            server_log(db.server),
            contents(sql, journal),
            reverts(journal),
            archive.markers_in_log(sql, journal),
            feed(sql, journal),
            storage(sql),
            own_opinion(sql),
        ]
        if service:
            checks += [
                archive.markers_in_archive(service.archive, journal),
                archive.signatures(service),
            ]
        if has_extension:
            checks += [proof(sql, journal), reconciled(sql)]
        found: list[str] = []
        for check in checks:
            found += itertools.islice(check, MOST)
            if more := sum(1 for _ in check):
                found.append(f"and {more} more of that kind")
        return found


def settle(sql: Connection, journal: Journal) -> None:
    """Waits for the clients' backends to go, and ends what they left prepared."""
    sql.run("""SELECT pg_terminate_backend(pid, 60000) FROM pg_stat_activity
               WHERE application_name LIKE 'soak %'""")
    chores.finish_prepared(sql, journal, older_than="-1 day")


def server_log(server: Server) -> Iterator[str]:
    with server.log.open(errors="replace") as lines:
        yield from (f"the server logged: {line.strip()}" for line in lines if ALARMING.search(line))


def contents(sql: Connection, journal: Journal) -> Iterator[str]:
    tables, accounting = replay.Replay(), Accounting(journal)
    for entry in replay.entries(sql):
        yield from accounting.note(entry)
        yield from tables.apply(entry)
    yield from accounting.missing()
    for table in TABLES:
        yield from tables.compare(sql, table)


def reverts(journal: Journal) -> Iterator[str]:
    for revert in journal.reverts:
        for key in revert.owed | revert.restored:
            owed, restored = revert.owed.get(key), revert.restored.get(key)
            if owed != restored:
                yield f"revert {revert.stamp} left row {key} as {restored!s:.99}, not {owed!s:.99}"


def proof(sql: Connection, journal: Journal) -> Iterator[str]:
    sql.run("SELECT audit.seal()")
    journal.checkpoints.append(sql.value("SELECT audit.checkpoint()"))
    sealed = int(journal.checkpoints[-1].splitlines()[1])
    if sealed != (entries := sql.value("SELECT count(*) FROM audit.audit_log")):
        yield f"{sealed} entries are sealed, of {entries}"
    found = sql.rows("SELECT * FROM audit.verify(%s)", "".join(journal.checkpoints))
    yield from (f"verify: {problem} ({first} to {last})" for problem, first, last in found)


def feed(sql: Connection, journal: Journal) -> Iterator[str]:
    """A reader that followed all along has had each entry once, and no other."""
    chores.follow(sql, journal)
    with sql.cursor().copy("COPY (SELECT seq FROM audit.audit_log ORDER BY seq) TO STDOUT") as copy:
        logged = array("q", (int(bytes(line)) for line in copy))
    if logged != journal.fed:
        odd = sorted(set(logged) ^ set(journal.fed))
        yield f"the feed gave {len(journal.fed)} entries of {len(logged)}; they differ in {odd[:9]}"


def storage(sql: Connection) -> Iterator[str]:
    for column in ("id", "seed"):
        if sql.value(f"SELECT count({column}) - count(DISTINCT {column}) FROM audit.audit_log"):
            yield f"some entries share their {column}"
    # Writers fill the indexes themselves. amcheck raises an error for one that lacks an entry.
    sql.run("CREATE EXTENSION IF NOT EXISTS amcheck")
    sql.run("""
        SELECT bt_index_parent_check(indexrelid, heapallindexed => true)
        FROM pg_index JOIN pg_class c ON c.oid = indexrelid JOIN pg_am am ON am.oid = relam
        WHERE amname = 'btree'
          AND indrelid IN (SELECT relid FROM pg_partition_tree('audit.audit_log'))
    """)


def own_opinion(sql: Connection) -> Iterator[str]:
    """What audit_spine says of itself."""
    for table, problem in sql.rows(
        "SELECT table_name, problem FROM audit.status WHERE NOT audited"
    ):
        if table != "public.common":
            yield f"{table} is not audited: {problem}"


def reconciled(sql: Connection) -> Iterator[str]:
    for table in TABLES:
        if table != "keyless":
            for row in sql.rows("SELECT * FROM audit.reconcile(%s)", table):
                yield f"reconcile: {table} {row}"
