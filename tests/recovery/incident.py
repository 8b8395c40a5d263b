"""A good and a bad writer at work on one shop, and a model of what the good one alone has done.

Each value that is written is new, so no write is one that changes nothing. Only unique codes and
keys are used again, once they are free.
"""

import itertools
import json
import random
from collections import defaultdict
from copy import deepcopy

from recovery.helpers import add_trigger

# Each table's parent, and how it refers to it.
PARENTS = {
    "accounts": (None, ""),
    "orders": ("accounts", "REFERENCES accounts"),
    "lines": ("orders", "REFERENCES orders ON DELETE CASCADE"),
    "reviews": ("accounts", "REFERENCES accounts DEFERRABLE INITIALLY DEFERRED"),
}
MEMBERS = ["a", "b", "inner,c", "inner,d"]  # Paths into `doc`.
FIELDS = ["parent", "code", "title", "note", *MEMBERS]
COUNT = """
    UPDATE accounts SET order_count = order_count - 1 WHERE id = OLD.parent;
    UPDATE accounts SET order_count = order_count + 1 WHERE id = NEW.parent;
    RETURN NULL"""


def document(row):
    def members(prefix, names):
        return {name: row[prefix + name] for name in names if row[prefix + name] is not None}

    return members("", "ab") | {"inner": members("inner,", "cd")}


def read(sql):
    """All rows by table and id, without the stamp and the counter."""
    rows = {}
    for table in PARENTS:
        for id, *plain, doc in sql.rows(f"SELECT id, parent, code, title, note, doc FROM {table}"):
            members = [doc.get("a"), doc.get("b"), doc["inner"].get("c"), doc["inner"].get("d")]
            rows[table, id] = dict(zip(FIELDS, plain + members, strict=True))
            assert document(rows[table, id]) == doc
    return rows


class Incident:
    def __init__(self, sql, rng: random.Random, *, size, is_tangled, has_counter):
        """Unless it is tangled, the good writer keeps off all that would be a conflict."""
        self.sql, self.rng, self.size, self.is_tangled = sql, rng, size, is_tangled
        self.numbers = itertools.count(1)
        self.actor = "good"
        self.rows = {}  # What the tables hold.
        self.good = {}  # What they would hold had only the good writes been made.
        self.last_writer = {}  # By record and field. The field `None` is the row's being there.
        self.spoiled = defaultdict(set)  # The fields that the bad writer has written, by record.
        self.pinned = set()  # Parents that the bad writer's rows have had.
        self.owners = defaultdict(set)  # The parents that each record has had.
        self.free_codes, self.free_ids = defaultdict(list), defaultdict(list)
        self.create(has_counter)

    def create(self, has_counter):
        for table, (_, reference) in PARENTS.items():
            self.sql.run(f"""
                CREATE TABLE {table} (
                    id int PRIMARY KEY, parent int {reference}, code text UNIQUE, title text,
                    note text, doc jsonb, updated_at timestamptz DEFAULT '2020-01-01');
                CREATE INDEX ON {table} (parent);
            """)
        self.sql.run("ALTER TABLE accounts ADD order_count int NOT NULL DEFAULT 0")
        if has_counter:
            # Triggers fire in the order of their names: ahead of capture, or after it.
            when = "AFTER INSERT OR UPDATE OF parent OR DELETE ON orders"
            add_trigger(self.sql, self.rng.choice(["a_count", "z_count"]), when, COUNT)
        for table, factor in zip(PARENTS, [1, 2, 4, 1], strict=True):
            self.insert(table, self.size * factor)
            self.sql.run(f"SELECT audit.enable('{table}'); ANALYZE {table}")

    def transaction(self, actor, most_rows):
        self.actor = actor
        with self.sql.transaction():
            self.run(f"SET LOCAL audit.actor = '{actor}'")
            for _ in range(self.rng.randint(1, 4)):
                operations = [self.update] * 5 + [self.insert] * 2
                operations += [self.delete, self.swap_codes, self.insert_child_first]
                table, count = self.rng.choice(list(PARENTS)), self.rng.randint(1, most_rows)
                self.rng.choice(operations)(table, count)

    def sweep(self, count):
        """One bad transaction of well over `count` row changes."""
        self.actor = "bad"
        with self.sql.transaction():
            self.run("SET LOCAL audit.actor = 'bad'")
            self.insert("lines", count // 2)
            self.update("lines", count)
            self.delete("accounts", count // 20)
            self.insert_child_first("reviews", count // 10)

    def run(self, statement, *parameters):
        print(f"{statement}; -- {str(parameters)[:300]}" if parameters else f"{statement};")
        self.sql.run(statement, *parameters)

    @property
    def is_careful(self):
        return self.actor == "good" and not self.is_tangled

    def ids(self, table, fits=lambda record: True):
        return [record[1] for record in self.rows if record[0] == table and fits(record)]

    def choose(self, ids, count):
        return self.rng.sample(ids, min(count, len(ids)))

    def may_write(self, record, field):
        return not self.is_careful or not {None, field} & self.spoiled[record]

    def parents_for(self, table):
        return self.ids(PARENTS[table][0], lambda record: self.may_write(record, None))

    def value(self, table, field):
        free = self.free_codes[table]
        if field == "code" and free and not self.is_careful and self.rng.random() < 0.3:
            return free.pop(self.rng.randrange(len(free)))
        return f"{self.actor} {next(self.numbers)}"

    def note(self, record, values):
        """Takes a write to one row into the models. `None` deletes it."""
        table, before = record[0], self.rows.get(record)
        is_whole = before is None or values is None
        for model in [self.rows] + [self.good] * (self.actor == "good"):
            if values is None:
                model.pop(record, None)
            elif is_whole or record in model:
                model[record] = model.get(record, {}) | deepcopy(values)
        fields = [None, *FIELDS] if is_whole else list(values)
        self.last_writer.update({(record, field): self.actor for field in fields})
        versions = [row for row in (before, self.rows.get(record)) if row]
        parents = {(PARENTS[table][0], row["parent"]) for row in versions}
        self.owners[record] |= parents
        if self.actor == "bad":
            self.spoiled[record].update(fields)
            self.pinned |= parents

    def insert(self, table, count, parents=None):
        parents = parents or (self.parents_for(table) if PARENTS[table][0] else [None])
        free = [] if self.is_careful else self.free_ids[table]
        ids = [
            free.pop() if free and self.rng.random() < 0.3 else next(self.numbers)
            for _ in range(count if parents else 0)
        ]
        self.insert_ids(table, ids, parents)

    def insert_ids(self, table, ids, parents):
        rows = []
        for id in ids:
            row = {field: self.value(table, field) for field in FIELDS}
            self.note((table, id), row := row | {"parent": self.rng.choice(parents)})
            rows.append(row | {"id": id, "doc": document(row)})
        columns = "id, parent, code, title, note, doc"
        source = f"jsonb_populate_recordset(NULL::{table}, %s)"
        self.run(
            f"INSERT INTO {table} ({columns}) SELECT {columns} FROM {source}", json.dumps(rows)
        )

    def insert_child_first(self, _table, count):
        ids = [next(self.numbers) for _ in range(count)]
        self.insert("reviews", count, ids)
        self.insert_ids("accounts", ids, [None])

    def update(self, table, count):
        field = self.rng.choice(FIELDS if PARENTS[table][0] else FIELDS[1:])
        ids = self.choose(self.ids(table, lambda record: self.may_write(record, field)), count)
        if field == "parent":
            parents = self.parents_for(table)
            values = {id: self.rng.choice(parents) for id in ids if parents}
        elif field != "code" and self.rng.random() < 0.2:
            values = dict.fromkeys(ids)
        else:
            values = {id: self.value(table, field) for id in ids}
        values = {id: new for id, new in values.items() if new != self.rows[table, id][field]}
        if field == "code":
            self.free_codes[table] += [self.rows[table, id]["code"] for id in values]
        self.set(table, field, values)

    def swap_codes(self, table, _count):
        ids = self.choose(self.ids(table), 2)
        if len(ids) == 2 and not self.is_careful:
            first, second = (self.rows[table, id]["code"] for id in ids)
            for id, code in [(ids[0], "parked"), (ids[1], first), (ids[0], second)]:
                self.set(table, "code", {id: code})

    def set(self, table, field, values):
        change = f"{field} = value" + "::int" * (field == "parent")
        if field in MEMBERS:
            change = f"doc = jsonb_set_lax(doc, '{{{field}}}', to_jsonb(value), true, 'delete_key')"
        self.run(
            f"UPDATE {table} SET {change}, updated_at = clock_timestamp()"
            " FROM jsonb_each_text(%s) WHERE id = key::int",
            json.dumps(values),
        )
        for id, value in values.items():
            self.note((table, id), {field: value})

    def delete(self, table, count):
        children = defaultdict(list)
        for record, row in self.rows.items():
            children[PARENTS[record[0]][0], row["parent"]].append(record)

        def family(record):
            return [record, *(it for child in children[record] for it in family(child))]

        def is_untouched(record):
            return not any(self.spoiled[it] or it in self.pinned for it in family(record))

        ids = self.ids(table, lambda record: not self.is_careful or is_untouched(record))
        doomed = [it for id in self.choose(ids, -(-count // 3)) for it in family((table, id))]
        # An order's lines go by the cascade, and an account's reviews after it.
        for name in ["orders", "accounts", "reviews"] if table != "lines" else ["lines"]:
            if ids := [id for own, id in doomed if own == name]:
                self.run(f"DELETE FROM {name} WHERE id = ANY (%s)", ids)
        for record in doomed:
            self.free_codes[record[0]].append(self.rows[record]["code"])
            self.free_ids[record[0]].append(record[1])
            self.note(record, None)
