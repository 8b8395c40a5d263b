"""Random migrations, writes, savepoints and reconnects, checked against a model.

SEED picks another run. A failure prints the statements that led to it.
"""

import copy
import json
import os
import random

import psycopg
import pytest

from support.edition import IS_SQL

from .checks import last_seq, leaks, migration, problems
from .model import CHANGES, Entry, Table

SEED = os.environ.get("SEED", "1")
STEPS = 500
# The SQL edition logs less of a migration, and tests/editions has those entries.
MODELLED = "action IS NULL AND op <> 'SNAPSHOT'" if IS_SQL else "true"
# What an ADMIN entry holds is left to other tests, as are the constraints of partitions.
ENTRIES = f"""
    SELECT seq, tx, actor, op, action, table_name, record_id, old_record_id,
           CASE WHEN op <> 'ADMIN' THEN old_values - 'parts' END,
           CASE WHEN op <> 'ADMIN' THEN new_values - 'parts' END
    FROM audit.audit_log WHERE seq > %s AND {MODELLED} ORDER BY seq
"""


class Dice(random.Random):
    drawn = 0

    def fresh(self):
        """A number that no earlier call gave."""
        self.drawn += 1
        return self.drawn


def in_any_order(entries):
    """One statement's rows may be visited in any order."""
    return sorted(entries, key=lambda entry: json.dumps(entry, sort_keys=True))


class Run:
    def __init__(self, db, dice):
        self.db, self.dice = db, dice
        self.sessions = [db.connect() for _ in range(3)]
        self.session = self.sessions[0]
        self.tables = [Table(kind) for kind in ("plain", "partitioned", "inherited")]
        self.execute("CREATE SCHEMA far")
        for table in self.tables:
            self.execute(table.create())
        self.start = last_seq(self.session)
        self.log = []  # The entries that the model has agreed to, and that must still be there.
        self.saved = []  # The state at BEGIN, and at each savepoint.

    def execute(self, statement):
        print(f"/* session {self.sessions.index(self.session)} */ {statement};")
        self.session.run(statement)

    def step(self):
        if self.dice.random() < 0.75:
            self.change()
        elif self.saved:
            self.dice.choice([self.save, self.save, self.keep, self.keep, self.undo, self.fail])()
        else:
            self.dice.choice([self.save, self.save, self.switch, self.switch, self.reconnect])()

    def change(self):
        (change,) = self.dice.choices(list(CHANGES), list(CHANGES.values()))
        table = self.dice.choice(self.tables)
        if IS_SQL and (change, table.kind) == (Table.create_part, "inherited"):
            return  # That child would have a column of its own.
        if not (planned := change(table, self.dice)):
            return
        statement, expected = planned
        if IS_SQL:
            expected = [entry for entry in expected if entry.action is None]
        if change in (Table.create_part, Table.join_part):
            statement = migration(statement)
        actor = f"user{self.dice.fresh()}"
        self.execute(f"SET LOCAL audit.actor = '{actor}'; {statement}")
        written = self.session.rows(ENTRIES, self.log[-1][0] if self.log else self.start)
        assert in_any_order(Entry(*row[3:]) for row in written) == in_any_order(expected)
        assert {row[2] for row in written} <= {actor}
        self.log += written
        first = self.saved[0][1] if self.saved else len(self.log) - len(written)
        this_tx = {row[1] for row in self.log[first:]}
        assert len(this_tx) <= 1
        assert not this_tx & {row[1] for row in self.log[:first]}

    def save(self):
        self.execute("SAVEPOINT s" if self.saved else "BEGIN")
        self.saved.append((copy.deepcopy(self.tables), len(self.log)))

    def keep(self):
        assert leaks(self.session) == []
        self.saved.pop()
        self.execute("RELEASE s" if self.saved else "COMMIT")

    def undo(self):
        assert leaks(self.session) == []
        self.roll_back()

    def fail(self):
        with pytest.raises(psycopg.Error, match="does not exist"):
            self.execute(
                f"ALTER TABLE {self.dice.choice(self.tables).name} ADD x int, DROP missing"
            )
        self.roll_back()

    def roll_back(self):
        self.tables, length = self.saved.pop()
        del self.log[length:]
        self.execute("ROLLBACK TO s; RELEASE s" if self.saved else "ROLLBACK")

    def switch(self):
        self.session = self.dice.choice(self.sessions)

    def reconnect(self):
        place = self.sessions.index(self.session)
        self.session.close()
        self.session = self.sessions[place] = self.db.connect()
        mode = self.dice.choice(["origin", "replica"])
        self.execute(f"/* reconnected */ SET session_replication_role = {mode}")


@pytest.mark.parametrize("round_", range(3))
def test_the_model_agrees_on_every_entry(db, sql, round_):
    print(f"-- SEED={SEED}")
    run = Run(db, Dice(f"{SEED}/{round_}"))
    for _ in range(STEPS):
        run.step()
    while run.saved:
        run.keep()
    assert sql.rows(ENTRIES, run.start) == run.log
    assert leaks(sql) == []
    assert problems(sql) == []
    for table in run.tables:
        rows = sql.column(f"SELECT to_jsonb(t) FROM {table.name} t ORDER BY id")
        modelled = [{name: row[name] for name in table.columns} for row in table.rows()]
        assert rows == sorted(modelled, key=lambda row: row["id"])
