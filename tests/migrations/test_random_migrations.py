"""Overlapping writers and random migrations, checked against real snapshots of the table.

`as_of` must equal each snapshot, or name a gap that the model allows. One thread drives all
connections, so a seed always gives the same history. MIGRATION_SEEDS=10-40 tries other seeds; a
failure prints the statements.
"""

import os
import random
import time
from collections import Counter
from copy import deepcopy
from dataclasses import dataclass, field

import psycopg
import pytest

from migrations.checks import assert_sound, connect_owner
from migrations.migrator import Migrator
from migrations.model import IDS, RANGES, Model, Snapshot
from past.helpers import as_of_call, now, reconcile
from support import Connection

SEEDS = [1, 2]
if span := os.environ.get("MIGRATION_SEEDS"):
    first, last = map(int, span.split("-"))
    SEEDS = range(first, last + 1)

ROUNDS = 10
STEPS_PER_ROUND = 12
COMMIT_PRECISION = 0.011  # Seconds. A commit that follows a moment sooner may count as before it.


@dataclass(frozen=True)
class Shape:
    has_key: bool = True
    partitioned: bool = False
    options: str = ""
    ddl_rows: int = 100_000


SHAPES = {
    "plain": Shape(),
    "full rows": Shape(options=", full_rows => true"),
    "no key": Shape(has_key=False),
    "partitioned": Shape(partitioned=True),
    "plain, low limit": Shape(ddl_rows=9),
    "partitioned, low limit": Shape(partitioned=True, ddl_rows=3),
}


@dataclass
class Writer:
    sql: Connection
    # The ids that had a partition when its transaction began. Empty if none is open.
    reach: set[int] = field(default_factory=set)
    # The ids that it may have locked. The others keep off them, or the only thread would wait.
    held: set[int] = field(default_factory=set)


class History:
    def __init__(self, db, shape, rng):
        self.rng, self.outcomes = rng, Counter()
        self.reader = connect_owner(db)
        role = self.reader.info.user
        self.writers = [Writer(db.connect(role)) for _ in range(4)]
        self.migrating = self.writers[0]
        for writer in self.writers:
            writer.sql.run("SET lock_timeout = '5s'")
        model = Model(shape.has_key, dict.fromkeys(RANGES) if shape.partitioned else None)
        self.migrator = Migrator(
            model, rng, lambda s: self.run(self.migrating, s), self.migrating.sql, shape.ddl_rows
        )
        self.migrator.start(shape.options)

    @property
    def model(self):
        return self.migrator.model

    def traffic(self):
        for _ in range(STEPS_PER_ROUND):
            writer = self.rng.choice(self.writers[1:])
            if not writer.reach:
                self.begin(writer)
            self.write(writer)
            if self.rng.random() < 0.3:
                self.finish(writer)

    def begin(self, writer):
        self.run(writer, "BEGIN")
        writer.reach = self.model.ids()

    def finish(self, writer):
        commits = self.rng.random() < 0.88
        self.run(writer, "COMMIT" if commits else "ROLLBACK")
        writer.reach, writer.held = set(), set()
        return commits

    def write(self, writer):
        taken = set().union(*(other.held for other in self.writers if other is not writer))
        free = sorted((writer.reach & self.model.ids()) - taken)
        if len(free) < 2:
            return
        one, other = self.rng.sample(free, 2)
        present = writer.sql.column("SELECT id FROM things")
        writer.held.add(one)
        action = self.rng.choice(["update", "update", "delete", "move"])
        if one not in present:
            statement = self.model.insert(self.rng, "things", one)
            for _ in range(1 if self.model.has_key else self.rng.randint(1, 2)):
                self.run(writer, statement)
        elif action == "delete":
            self.run(writer, f"DELETE FROM things WHERE id = {one}")
        elif action == "move" and other not in present:
            writer.held.add(other)
            self.run(writer, self.model.update(self.rng, "things", one, other))
        else:
            self.run(writer, self.model.update(self.rng, "things", one))

    def migrate(self):
        """One transaction. Nobody sees any of it at a moment just before its commit."""
        migrations = self.rng.choices(self.migrator.choices(), k=self.rng.choice([1, 1, 2, 3]))
        if not all(map(self.migrator.lets_writers_stay, migrations)):
            self.finish_all()
        self.copy_table()
        before = deepcopy(self.model)
        self.begin(self.migrating)
        for migration in migrations:
            self.migrate_in_savepoint(migration)
            if self.rng.random() < 0.3:
                self.write(self.migrating)
        moment = self.moment()
        if not self.finish(self.migrating):
            self.migrator.model = before
        self.model.snapshots[-1].moment = moment

    def migrate_in_savepoint(self, migration):
        before, ending = deepcopy(self.model), self.rng.random()
        if ending < 0.25:
            self.run(self.migrating, "SAVEPOINT s")
        migration()
        if ending < 0.1:
            self.run(self.migrating, "ROLLBACK TO s")
            self.migrator.model = before

    def finish_all(self):
        for writer in self.rng.sample(self.writers, len(self.writers)):
            if writer.reach:
                self.finish(writer)

    def take_snapshot(self):
        self.copy_table()
        self.model.snapshots[-1].moment = self.moment()

    def copy_table(self):
        columns = {column.number for column in self.model.columns}
        self.model.snapshots.append(Snapshot(self.model.read(self.reader, "things"), columns))

    def moment(self):
        print(f"-- snapshot {len(self.model.snapshots) - 1}")
        moment = now(self.reader)
        if any(writer.reach for writer in self.writers):
            time.sleep(COMMIT_PRECISION)
        return moment

    def check(self, records):
        for number, snapshot in enumerate(self.model.snapshots):
            self.compare(number, snapshot)
            for id in self.rng.sample(IDS, records if self.model.has_key else 0):
                self.compare(number, snapshot, id)

    def compare(self, number, snapshot, *key):
        label = f"snapshot {number}" + "".join(f", record {id}" for id in key)
        id = self.model.columns[0].number
        expected = [row for row in snapshot.rows if not key or int(row[id]) in key]
        try:
            answer = self.model.read(self.reader, as_of_call("things", snapshot.moment, *key))
        except psycopg.errors.ObjectNotInPrerequisiteState as error:
            if "had another type then" in str(error):
                allowed = snapshot.retyped & {column.number for column in self.model.columns}
            else:
                # A key that had no row is in no partition, so any partition's gap may cover it.
                asked = key if key and expected else IDS
                allowed = "earliest moment" in str(error) and snapshot.gaps & set(asked)
            assert allowed, f"{label} has no such gap: {error}"
            self.outcomes["refused"] += 1
            return
        assert self.model.in_todays_shape(answer) == self.model.in_todays_shape(expected), label
        self.outcomes["answered"] += 1

    def run(self, writer, statement):
        print(f"/* {self.writers.index(writer)} */ {statement};")
        writer.sql.run(statement)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("name", SHAPES)
def test_as_of_equals_each_snapshot_or_names_a_gap(db, sql, name, seed):
    shape = SHAPES[name]
    sql.run("SELECT audit.configure('ddl_rows', %s)", str(shape.ddl_rows))
    history = History(db, shape, random.Random(f"{seed} {name}"))
    for _ in range(ROUNDS):
        history.traffic()
        history.take_snapshot()
        history.migrate()
        history.check(records=1)
    history.finish_all()
    history.take_snapshot()
    history.check(records=8)

    assert history.outcomes["answered"], history.outcomes
    if shape.has_key:
        assert reconcile(sql, "things") == []
    assert_sound(sql)
