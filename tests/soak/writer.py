"""One client's random transactions, with what it was told about each."""

from collections.abc import Callable
from random import Random

import psycopg

from support import Connection

from . import errors
from .journal import Fate, Journal, Transaction, Write
from .statements import Statement, Statements

DEEPEST = 3
LEVELS = ["READ COMMITTED"] * 8 + ["REPEATABLE READ", "SERIALIZABLE"]


class Writer:
    def __init__(
        self, journal: Journal, random: Random, own: str, version: int, has_extension: bool
    ) -> None:
        self.journal, self.random = journal, random
        self.statements, self.has_extension = (
            Statements(random, own, version, has_extension),
            has_extension,
        )
        # A commit that is asynchronous or times out does not wait for a standby.
        self.may_lose_commits = True
        self._reads_log = False

    def transact(self, sql: Connection) -> None:
        # Reading the log could make a late write happen in time, so most transactions do not.
        self._reads_log = self.random.random() < 0.25
        self.statements.may_truncate = True
        kinds = [self._explicit, self._lone_statement, self._procedure]
        self.random.choices(kinds, [14, 5, 1])[0](sql)

    def _explicit(self, sql: Connection) -> None:
        transaction = self.journal.begin()
        level = self.random.choice(LEVELS)
        # The SQL edition cannot log the rows that an older snapshot hides, and marks a gap.
        self.statements.may_truncate = self.has_extension or level == "READ COMMITTED"
        sql.run(f"BEGIN ISOLATION LEVEL {level}")
        if self.may_lose_commits and self.random.random() < 0.05:
            sql.run(f"SET LOCAL statement_timeout = {self.random.randint(1, 10)}")
        self._steps(sql, transaction.writes, 0)
        # For the entries of deferred triggers.
        last = self._stamp(sql)
        transaction.writes.append(Write(last))
        match self.random.choices(
            ["commit", "abort", "prepare", "hurry", "fail"], [14, 2, 3, 2, 1]
        ):
            case ["abort"]:
                sql.run("ROLLBACK")
                self.journal.count("rollbacks")
            case ["prepare"]:
                self._prepare(sql, transaction, last)
            case ["hurry"] if self.may_lose_commits:
                sql.run("SET LOCAL synchronous_commit = off")
                self._commit(sql, transaction, lambda: sql.run("COMMIT"), Fate.UNKNOWN)
            case ["fail"]:
                sql.run("INSERT INTO echoes (n) VALUES (0), (-2)")
                sql.run("COMMIT")
                self.journal.problems.append(f"write {last} committed against its trigger")
            case _:
                self._commit(sql, transaction, lambda: sql.run("COMMIT"))

    def _prepare(self, sql: Connection, transaction: Transaction, name: int) -> None:
        """The name tells whoever finds it how to end it."""
        if self.random.random() < 0.3:
            sql.run(f"PREPARE TRANSACTION 'ROLLBACK {name}'")
        else:
            self._commit(sql, transaction, lambda: sql.run(f"PREPARE TRANSACTION 'COMMIT {name}'"))

    def _commit(
        self,
        sql: Connection,
        transaction: Transaction,
        commit: Callable[[], None],
        fate: Fate = Fate.COMMITTED,
    ) -> None:
        transaction.fate = Fate.UNKNOWN
        try:
            commit()
        except psycopg.Error as error:
            # A cancellation can be noticed just after the commit.
            if not sql.closed and error.sqlstate != errors.CANCELLED:
                transaction.fate = Fate.ROLLED_BACK
            raise
        transaction.fate = fate
        self.journal.count("commits")

    def _lone_statement(self, sql: Connection) -> None:
        """No BEGIN, and context that was set for the session."""
        transaction, statement = self.journal.begin(), self._statement()
        write = Write(next(self.journal.stamps))
        sql.run(f"SELECT use_stamp({write.stamp}, false)")
        transaction.writes.append(write)
        self._commit(sql, transaction, lambda: self._execute(sql, statement, write))

    def _procedure(self, sql: Connection) -> None:
        """Several transactions within one statement."""
        script, committed = "", []
        for _ in range(3):
            transaction, is_kept = self.journal.begin(), self.random.random() < 0.7
            last = Write(next(self.journal.stamps))
            script += self._block_body(transaction.writes, 1)
            script += f"PERFORM use_stamp({last.stamp}); {'COMMIT' if is_kept else 'ROLLBACK'};"
            transaction.writes.append(last)
            if is_kept:
                transaction.fate = Fate.UNKNOWN
                committed.append(transaction)
        self._run_block(sql, script, [write for each in committed for write in each.writes])
        for transaction in committed:
            transaction.fate = Fate.COMMITTED
        self.journal.count("procedures that commit")

    def _steps(self, sql: Connection, writes: list[Write], depth: int) -> None:
        for _ in range(self.random.randint(1, 3)):
            roll = self.random.random()
            if roll < 0.25 and depth < DEEPEST:
                self._savepoint(sql, writes, depth + 1)
            elif roll < 0.4:
                added: list[Write] = []
                self._run_block(sql, self._block_body(added, depth), added)
                writes += added
                self.journal.count("PL/pgSQL blocks")
            else:
                writes.append(Write(self._stamp(sql)))
                self._execute(sql, self._statement(), writes[-1])
                self._look(sql, writes[-1:], are_kept=True)

    def _savepoint(self, sql: Connection, writes: list[Write], depth: int) -> None:
        name, inner = f"s{next(self.journal.stamps)}", list[Write]()
        ending = self.random.choice(["release", "leave open", "roll back", "fail"])
        sql.run(f"SAVEPOINT {name}")
        try:
            self._steps(sql, inner, depth)
            if ending == "fail":
                self._stamp(sql)
                sql.run(self.statements.failing().sql)
        except psycopg.Error as error:
            if sql.closed or not errors.is_expected(error):
                raise
            self.journal.count(errors.NAMES[error.sqlstate or ""])
            ending = "roll back"
        if ending == "roll back":
            sql.run(f"ROLLBACK TO {name}")
            self.journal.count("savepoints rolled back")
        else:
            if ending == "release":
                sql.run(f"RELEASE {name}")
            writes += inner
        self._look(sql, inner, are_kept=ending != "roll back")

    def _block_body(self, writes: list[Write], depth: int) -> str:
        """PL/pgSQL with nested subtransactions. It adds the writes that will stay to the list."""
        script = ""
        for _ in range(self.random.randint(1, 2)):
            if self.random.random() < 0.5 and depth < DEEPEST:
                inner: list[Write] = []
                body = self._block_body(inner, depth + 1)
                failures = ["PERFORM give_up();", f"{self.statements.failing().sql};"]
                if self.random.random() < 0.5:
                    body += f"PERFORM use_stamp({next(self.journal.stamps)});"
                    body += self.random.choice(failures)
                else:
                    writes += inner
                script += f"BEGIN {body} EXCEPTION WHEN SQLSTATE '{errors.GAVE_UP}' THEN END;"
                continue
            statement, stamp = self.statements.pick(), next(self.journal.stamps)
            writes.append(Write(stamp, statement.table))
            script += f"""
                PERFORM use_stamp({stamp}); {statement.sql}; GET DIAGNOSTICS written = ROW_COUNT;
                written := written * {statement.per_row}; RAISE INFO '{stamp} %', written;"""
            if self._reads_log and statement.table:
                seen = f"entries({stamp}, '{statement.table}')"
                script += f"PERFORM expect('PL/pgSQL', {seen}, written);"
        return script

    def _run_block(self, sql: Connection, script: str, writes: list[Write]) -> None:
        sql.notices.clear()
        try:
            sql.run(f"DO $$ DECLARE written bigint; BEGIN {script} END $$")
        finally:
            reports = (notice.split()[1:] for notice in sql.notices if notice.startswith("INFO"))
            counts = {int(stamp): int(count) for stamp, count in reports}
            for write in writes:
                write.entries = counts.get(write.stamp) if write.table else None

    def _statement(self) -> Statement:
        return self.statements.copy() if self.random.random() < 0.08 else self.statements.pick()

    def _stamp(self, sql: Connection) -> int:
        stamp = next(self.journal.stamps)
        sql.run(f"SELECT use_stamp({stamp})")
        return stamp

    def _execute(self, sql: Connection, statement: Statement, write: Write) -> None:
        with sql.cursor() as cursor:
            if statement.copy_rows is None:
                cursor.execute(statement.sql)
            else:
                with cursor.copy(statement.sql) as copy:
                    copy.write("".join(f"{n}\tcopied\n" for n in range(statement.copy_rows)))
                self.journal.count("COPY statements")
            if statement.table:
                write.table, write.entries = statement.table, cursor.rowcount * statement.per_row

    def _look(self, sql: Connection, writes: list[Write], are_kept: bool) -> None:
        """The transaction's next statement sees its entries, and none that it took back."""
        for write in writes if self._reads_log else []:
            if write.entries is not None:
                seen = f"entries({write.stamp}, '{write.table}')"
                sql.run(f"SELECT expect('a client', {seen}, {write.entries if are_kept else 0})")
