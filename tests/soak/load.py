"""Sets up the soak's database, and keeps its writers, chores and faults going."""

import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from random import Random
from threading import Event, Lock, Thread

import psycopg
from psycopg.pq import TransactionStatus

from support import Connection, Database
from support.server import SUPERUSER

from . import chores, editions, errors, faults, migrations, reverts
from .erasures import Eraser
from .journal import Journal
from .service import DONE, Service
from .writer import Writer

WRITERS = 4
LONGEST_CALM = 15
TABLES = ["accounts", "orders", "people", "keyless", "watched", "echoes", "parts", "letters"]
TABLES += [f"own{number}" for number in range(WRITERS)]
SETTINGS = {
    "deadlock_timeout": "20ms",
    "lock_timeout": "2s",
    "max_prepared_transactions": "100",
    "max_locks_per_transaction": "256",
    "max_wal_size": "256MB",
    "autovacuum_naptime": "5s",
    "jit": "off",
    # The checks read the server's log by SQLSTATE.
    "log_line_prefix": "%m [%p] %e ",
    "log_min_error_statement": "panic",
}
# A run goes on past its time until it has seen each of these.
CALM = ["commits", "rollbacks", "savepoints rolled back", "PL/pgSQL blocks", "COPY statements"]
CALM += ["prepared transactions", "checkpoints", "erasures", "migrations"]
ROUGH = [*CALM, "cancelled statements", "terminated backends", "killed backends", "server crashes"]
ROUGH += ["procedures that commit", "erased actors", "recoveries with prepared transactions"]
ROUGH += [*migrations.RESHAPINGS, migrations.SWAP, *DONE.values(), "kills of run"]
ROUGH += ["markers erased by record", "markers erased by text"]
CALM += ["rotations"]

Step = Callable[[Connection], None]


def set_up(db: Database) -> None:
    owner = editions.owner_of(db)
    with db.connect() as provider:
        provider.run(f"CREATE ROLE writer LOGIN ROLE {owner}")
    with db.connect(owner) as sql:
        sql.run("SELECT audit.grant('writer', 'read')")
        sql.run(Path(__file__).with_name("schema.sql").read_text())
        for table in TABLES[-WRITERS:]:
            sql.run(f"CREATE TABLE {table} (LIKE common INCLUDING ALL, PRIMARY KEY (id))")
            sql.run(f"ALTER TABLE {table} OWNER TO writer")
        for table in TABLES:
            sql.run("SELECT audit.enable(%s)", table)


class Load:
    """The seed fixes what each client tries. How they interleave is up to the machine.

    Without a service, chores seal and rotate through SQL.
    """

    def __init__(
        self, db: Database, journal: Journal, seed: int, service: Service | None = None
    ) -> None:
        self.db, self.journal, self.seed, self.service = db, journal, seed, service
        self.owner, self.has_extension = editions.owner_of(db), editions.has_extension(db)
        self.writers = [
            Writer(journal, self._random(own), own, db.server.version, self.has_extension)
            for own in TABLES[-WRITERS:]
        ]
        self._stopping = Event()
        self._finishing_prepared = Lock()
        self._threads: list[Thread] = []

    def run(self, seconds: float) -> None:
        """With every kind of fault."""
        journal = self.journal
        with self.running(seconds):
            # On a busy machine, a backlog may take longer to seal than the server stays up.
            self.wait_to_see(["checkpoints"])
            self.repeat("feed", 0.1, partial(chores.follow, journal=journal), self.owner)
            self.repeat("cancel", 0.1, partial(faults.cancel, journal=journal))
            # A long run lets backends grow older.
            pause = min(max(0.5, seconds / 200), 5)
            self.repeat("terminate", pause, partial(faults.terminate, journal=journal))
            self._spawn(partial(self._keep_crashing, min(seconds / 3, LONGEST_CALM)))
            faults.wait_for(lambda: journal.problems, seconds)
            self.wait_to_see(ROUGH + ["reverts"] * self.has_extension)

    @contextmanager
    def running(self, seconds: float) -> Iterator[None]:
        """Writers and chores, paced for a block that takes about so long."""
        journal = self.journal
        self._stopping.clear()
        for number, writer in enumerate(self.writers):
            self.repeat(f"writer {number}", 0, writer.transact, user="writer")
        self.repeat("prepared", 0.02, self._finish_prepared)
        rotation, command = max(1, seconds / 25), None
        if self.service:
            with self.db.connect(self.owner) as sql:
                sql.run(f"SELECT audit.configure('rotate_every', '{rotation} seconds')")
            self._spawn(partial(self._keep_serving, self.service, seconds))
            command = None if self.has_extension else self.service.command
        else:
            self.repeat("seal", 0.3, partial(chores.seal, journal=journal))
            self.repeat("rotate", rotation, partial(chores.rotate, journal=journal))
        eraser = Eraser(journal, command)
        migrate = partial(migrations.migrate, journal=journal, has_extension=self.has_extension)
        reshape = partial(migrations.reshape, journal=journal, has_extension=self.has_extension)
        upkeep = min(max(1, seconds / 20), 10)
        rounds: list[tuple[str, float, Callable[..., None], str]] = [
            ("erase", 0.5, eraser.erase, self.owner),
            ("erase actor", max(1.5, seconds / 100), eraser.erase_actor, self.owner),
            ("plant marker", max(0.2, seconds / 600), eraser.plant_marker, "writer"),
            ("erase marker", max(0.7, seconds / 150), eraser.erase_marker, self.owner),
            (
                "reshape",
                upkeep / 10 + 0.3,
                reshape,
                self.owner,
            ),
            ("migrate", 1.4, migrate, self.owner),
            ("tend log", upkeep, partial(chores.tend_log, journal=journal), SUPERUSER),
        ]
        if self.has_extension:
            rounds += [
                ("revert", 0.4, partial(reverts.err_and_revert, journal=journal), self.owner)
            ]
        for name, pause, chore, user in rounds:
            self.repeat(name, pause, partial(chore, random=self._random(name)), user)
        try:
            yield
        finally:
            self._stopping.set()
            while self._threads:
                self._threads.pop().join()

    def wait_to_see(self, events: list[str], times: int = 1) -> None:
        def missing() -> list[str]:
            return [event for event in events if self.journal.tally[event] < times]

        if not faults.wait_for(lambda: self.journal.problems or not missing(), faults.PATIENCE):
            self.journal.problems.append(f"the run had no {', '.join(missing())}")

    def repeat(self, name: str, pause: float, step: Step, user: str = SUPERUSER) -> None:
        """Takes the step again and again, on a connection that is replaced when it is lost."""
        # Those that cause faults are spared them.
        application = name if name in ("cancel", "terminate") else f"soak {name}"

        def loop() -> None:
            sql, random = None, self._random(f"pauses of {name}")
            while not self._stopping.wait(random.uniform(0, 2 * pause)):
                if sql is None or sql.closed:
                    try:
                        sql = self.db.connect(user, application_name=application)
                    except psycopg.OperationalError:
                        time.sleep(0.05)
                        continue
                self.attempt(name, step, sql)
            if sql:
                sql.close()

        self._spawn(loop)

    def attempt(self, name: str, step: Step, sql: Connection) -> None:
        try:
            step(sql)
        except psycopg.Error as error:
            if errors.is_expected(error):
                self.journal.count(errors.NAMES[error.sqlstate or ""])
            elif not sql.closed:
                self.journal.problems.append(f"{name} got {error.sqlstate}: {error}")
        sql.notices.clear()
        if not sql.closed and sql.info.transaction_status != TransactionStatus.IDLE:
            try:
                sql.run("ROLLBACK")
            except psycopg.Error:
                sql.close()

    def _finish_prepared(self, sql: Connection) -> None:
        with self._finishing_prepared:
            chores.finish_prepared(sql, self.journal)

    def _keep_serving(self, service: Service, seconds: float) -> None:
        random, pause = self._random("kills of run"), max(0.3, seconds / 300)
        while not self._stopping.is_set():
            with service.running(
                maintain=0.3, checkpoint=pause, archive=2 * pause, verify=20 * pause
            ):
                # Ever longer, since a job that is always killed has ever more to do.
                life = random.uniform(0.2, 1) * (2 + self.journal.tally["kills of run"] * 2)
                if self._stopping.wait(life):
                    return
            self.journal.count("kills of run")

    def _keep_crashing(self, pause: float) -> None:
        random = self._random("crashes")
        # Now and then there is time for a job that reads all of a large log.
        lulls = [1] * 7 + [4 if pause > 10 else 1]
        while not self._stopping.wait(random.uniform(pause / 2, pause) * random.choice(lulls)):
            with self._finishing_prepared:
                faults.crash(self.db, self.journal, random)
            if self.journal.tally["server crashes"]:
                # A short run has yet to see everything else, which takes calm on a busy machine.
                pause = min(pause * 3, LONGEST_CALM)

    def _spawn(self, work: Callable[[], None]) -> None:
        def guarded() -> None:
            try:
                work()
            except Exception:
                self.journal.problems.append(traceback.format_exc())

        self._threads.append(Thread(target=guarded, daemon=True))
        self._threads[-1].start()

    def _random(self, purpose: str) -> Random:
        return Random(f"{self.seed} {purpose}")
