"""What goes on beside the writers. Each function does one round."""

from contextlib import suppress
from random import Random

from psycopg.errors import ObjectNotInPrerequisiteState

from support import Connection

from .journal import Journal


def finish_prepared(sql: Connection, journal: Journal, older_than: str = "30ms") -> None:
    waiting = "SELECT gid FROM pg_prepared_xacts WHERE prepared <= now() - %s::interval"
    for name in sql.column(waiting, older_than):
        # It is "busy" until its writer has let go of it.
        with suppress(ObjectNotInPrerequisiteState):
            sql.run(f"{name.split()[0]} PREPARED '{name}'")
            journal.count("prepared transactions")


def seal(sql: Connection, journal: Journal) -> None:
    if sql.value("SELECT audit.seal()"):
        journal.checkpoints.append(sql.value("SELECT audit.checkpoint()"))
        journal.count("checkpoints")


def rotate(sql: Connection, journal: Journal) -> None:
    sql.run("SELECT audit.rotate()")
    journal.count("rotations")


def follow(sql: Connection, journal: Journal) -> None:
    last = journal.fed[-1] if journal.fed else 0
    journal.fed.extend(sql.column("SELECT seq FROM audit.feed(%s, NULL)", last))


def tend_log(sql: Connection, journal: Journal, random: Random) -> None:
    """Changes what writers may have cached about the log: its policy, files and indexes."""
    segment = sql.value("""SELECT tableoid::regclass::text FROM audit.audit_log
                           ORDER BY seq DESC LIMIT 1""")
    choices = [
        f"SELECT audit.configure('node', 'node{random.randrange(9)}')",
        f"VACUUM ANALYZE {segment}",
        f"VACUUM FULL {segment}",
        f"REINDEX TABLE {segment}",
        "CHECKPOINT",
    ]
    sql.run(random.choice(choices))
    journal.count("rounds of upkeep")
