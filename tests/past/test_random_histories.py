"""Random overlapping transactions, checked against real copies of the table.

One thread drives all connections, so a seed always gives the same history. Run with SEED=n for
another; a failure prints the statements.
"""

import os
import random
from dataclasses import dataclass, field

import pytest
from psycopg.sql import quote

from past.helpers import Copies, printed, reconcile, revert
from past.values import ODD_SETTINGS, TYPES, VALUES
from support import Connection
from support.edition import IS_SQL

SEED = os.environ.get("SEED", "1")
IDS = range(1, 11)
ROUNDS = 6
STEPS_PER_ROUND = 30
COLUMNS_PER_TABLE = 14


@dataclass(frozen=True)
class Shape:
    constraint: str = ", PRIMARY KEY (id)"
    key: tuple[str, ...] = ("id",)
    partitioned: bool = False
    options: str = ""


SHAPES = {
    "plain": Shape(),
    "full rows": Shape(options=", full_rows => true"),
    "two key columns": Shape(", PRIMARY KEY (region, id)", ("region", "id")),
    "deferred key": Shape(", PRIMARY KEY (id) DEFERRABLE INITIALLY DEFERRED"),
    "partitioned": Shape(partitioned=True),
    "no key": Shape("", ()),
}


@dataclass
class Writer:
    sql: Connection
    open: bool = False
    # The ids that it may have locked, now and at each savepoint. The others keep off them, since
    # a statement that waited would stop the only thread.
    held: set[int] = field(default_factory=set)
    savepoints: list[set[int]] = field(default_factory=list)


class History:
    def __init__(self, db, shape, rng):
        self.shape, self.rng = shape, rng
        self.writers = [Writer(db.connect()) for _ in range(3)]
        self.writers[0].sql.run(ODD_SETTINGS)
        kinds = rng.sample(list(VALUES), COLUMNS_PER_TABLE)
        self.columns = {f"c{number}": kind for number, kind in enumerate(kinds)}

    def create_table(self):
        writer, shape = self.writers[1], self.shape
        columns = ", ".join(f"{name} {kind}" for name, kind in self.columns.items())
        table = f"CREATE TABLE things (id int, region text, {columns}{shape.constraint})"
        if shape.partitioned:
            table += """ PARTITION BY RANGE (id);
                CREATE TABLE low PARTITION OF things FOR VALUES FROM (1) TO (6);
                CREATE TABLE high PARTITION OF things DEFAULT"""
        self.run(writer, TYPES + table)
        for id in IDS[::2]:
            self.insert(writer, id)
        self.run(writer, f"SELECT audit.enable('things'{shape.options})")

    def play_round(self):
        """Leaves no writer open."""
        for _ in range(STEPS_PER_ROUND):
            self.step(self.rng.choice(self.writers))
        for writer in self.rng.sample(self.writers, len(self.writers)):
            if writer.open:
                self.finish(writer)

    def step(self, writer):
        if not writer.open:
            self.run(writer, "BEGIN")
            writer.open = True
        actions = [self.write, self.finish, self.savepoint, self.roll_back, self.truncate]
        self.rng.choices(actions, weights=[24, 5, 3, 2, 2])[0](writer)

    def finish(self, writer):
        self.run(writer, "COMMIT" if self.rng.random() < 0.85 else "ROLLBACK")
        writer.open, writer.held, writer.savepoints = False, set(), []

    def savepoint(self, writer):
        self.run(writer, "SAVEPOINT s")
        writer.savepoints.append(set(writer.held))

    def roll_back(self, writer):
        if writer.savepoints:
            self.run(writer, "ROLLBACK TO s; RELEASE s")
            writer.held = writer.savepoints.pop()

    def truncate(self, writer):
        if self.free_ids(writer) == list(IDS):
            writer.held = set(IDS)
            targets = ["things", "low", "high"] if self.shape.partitioned else ["things"]
            # TRUNCATE refuses a table whose deferred checks have not run yet.
            self.run(writer, "SET CONSTRAINTS ALL IMMEDIATE; SET CONSTRAINTS ALL DEFERRED")
            self.run(writer, f"TRUNCATE {self.rng.choice(targets)}")

    def write(self, writer):
        free = self.free_ids(writer)
        if len(free) < 2:
            return
        one, other = self.rng.sample(free, 2)
        writer.held.add(one)
        if not self.exists(writer, one):
            self.insert(writer, one)
            return
        action = self.rng.choice(["update", "update", "update two", "delete", "move", "move"])
        if action == "update":
            self.run(writer, f"UPDATE things SET {self.assignments()} WHERE {self.row(one)}")
        elif action == "delete":
            self.run(writer, f"DELETE FROM things WHERE {self.row(one)}")
        else:
            writer.held.add(other)
            if action == "move":
                self.move(writer, one, other)
            else:
                both = f"id IN ({one}, {other})"
                self.run(writer, f"UPDATE things SET {self.assignments()} WHERE {both}")

    def insert(self, writer, id):
        values = ", ".join(self.value(kind) for kind in self.columns.values())
        row = f"({id}, {self.region()}, {values})"
        copies = 1 if self.shape.key else self.rng.randint(1, 3)
        self.run(writer, f"INSERT INTO things VALUES {', '.join([row] * copies)}")

    def move(self, writer, one, other):
        """Gives a row another id, by a swap if that is taken."""
        if not self.exists(writer, other):
            changes = f"id = {other}, region = {self.region()}, {self.assignments()}"
            self.run(writer, f"UPDATE things SET {changes} WHERE id = {one}")
        elif "DEFERRABLE" not in self.shape.constraint:
            for old, new in ((one, -one), (other, one), (-one, other)):
                self.run(writer, f"UPDATE things SET id = {new} WHERE id = {old}")
        elif self.rng.random() < 0.5:
            self.run(
                writer, f"UPDATE things SET id = {one + other} - id WHERE id IN ({one}, {other})"
            )
        else:
            place = writer.sql.value(f"SELECT ctid::text FROM things WHERE id = {other}")
            self.run(writer, f"UPDATE things SET id = {other} WHERE id = {one}")
            self.run(writer, f"UPDATE things SET id = {one} WHERE ctid = '{place}'")

    def row(self, id):
        """One row with this id, also where it has duplicates."""
        return f"id = {id} AND ctid = (SELECT min(ctid) FROM things WHERE id = {id})"

    def exists(self, writer, id):
        return writer.sql.value(f"SELECT EXISTS (SELECT FROM things WHERE id = {id})")

    def free_ids(self, writer):
        others = [other for other in self.writers if other is not writer]
        return [id for id in IDS if not any(id in other.held for other in others)]

    def assignments(self):
        names = self.rng.sample(list(self.columns), self.rng.randint(1, 4))
        return ", ".join(f"{name} = {self.value(self.columns[name])}" for name in names)

    def value(self, kind):
        return quote(self.rng.choice([*VALUES[kind], None]))

    def region(self):
        return quote(self.rng.choice(["north", 'so"uth']))

    def run(self, writer, statement):
        print(f"/* {self.writers.index(writer)} */ {statement};")
        writer.sql.run(statement)


@pytest.mark.parametrize("name", SHAPES)
def test_random_history(db, sql, name):
    if IS_SQL and name == "deferred key":
        pytest.skip("the SQL edition refuses where rows shared a deferrable key")
    print(f"-- SEED={SEED}")
    shape = SHAPES[name]
    history = History(db, shape, random.Random(f"{SEED} {name}"))
    history.create_table()
    first = printed(sql, "things")
    copies = Copies(sql, "things", shape.key)
    for _ in range(ROUNDS):
        history.play_round()
        copies.keep()

    copies.check()
    if shape.key:
        assert reconcile(sql, "things") == []

    newest_first = sql.column("""
        SELECT tx FROM audit.audit_log WHERE op <> 'ADMIN' GROUP BY tx ORDER BY max(seq) DESC
    """)
    assert len(newest_first) >= ROUNDS
    for tx in newest_first:
        revert(sql, tx)
    assert printed(sql, "things") == first

    # The reverts are history too.
    copies.check()
    if shape.key:
        assert reconcile(sql, "things") == []
