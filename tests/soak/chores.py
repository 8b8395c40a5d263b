"""What goes on beside the writers. Each function does one round, as a superuser."""

from contextlib import suppress
from random import Random

from psycopg.errors import ObjectNotInPrerequisiteState

from support import Connection

from .journal import Erasure, Journal, context_of
from .statements import PEOPLE

RESHAPED = ["accounts", "orders", "parts", "watched"]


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


def erase(sql: Connection, journal: Journal, random: Random) -> None:
    """Only every fifth person, so that most of the table is checked in full."""
    record_id = str(random.randrange(5, PEOPLE, 5))
    found = """SELECT max(seq) FROM audit.audit_log
               WHERE table_name = 'public.people' AND record_id = %s"""
    through = sql.value(found, record_id)
    if through is None:
        return
    erasure = Erasure(record_id, random.choice([None, ["body"], ["amount", "doc"]]), through)
    journal.erasures.append(erasure)
    sql.run("SELECT audit.erase('people', %s, 'soak', %s)", record_id, erasure.columns)
    erasure.is_acknowledged = True
    journal.count("erasures")


def erase_actor(sql: Connection, journal: Journal, random: Random) -> None:
    actor, _, _ = context_of(random.randrange(100))
    if actor and sql.value("SELECT EXISTS (SELECT FROM audit.audit_log WHERE actor = %s)", actor):
        journal.erased_actors.add(actor)
        sql.run("SELECT audit.erase_actor(%s, 'soak')", actor)
        journal.count("erased actors")


def migrate(sql: Connection, journal: Journal, random: Random) -> None:
    """DDL on the tables that the writers share."""
    table = random.choice(RESHAPED)
    choices = [
        f"SELECT reshape('{table}')",
        f"BEGIN; SELECT reshape('{table}'); ROLLBACK",
        f"SELECT audit.enable('{table}', full_rows => {random.random() < 0.3})",
        f"CREATE INDEX passing ON {table} (n); DROP INDEX passing",
        f"VACUUM FULL {table}",
        f"SELECT audit.snapshot('{table}')",
        """LOCK parts; TRUNCATE parts_low; DROP TABLE parts_low;
           CREATE TABLE parts_low PARTITION OF parts FOR VALUES FROM (MINVALUE) TO (0);
           ALTER TABLE parts_low OWNER TO writer""",
    ]
    sql.run(random.choices(choices, [6, 1, 2, 1, 1, 0.5, 1])[0])
    journal.count("migrations")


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
