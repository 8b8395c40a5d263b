"""Random migrations of `things`. Each keeps the model in step, and notes the gaps it may leave."""

import itertools

from psycopg.sql import quote

from migrations.model import IDS, LABELS, NAMES, RANGES, VALUES, Column

# A change of type is never a gap, or is one past ddl_rows, or may also strand earlier values.
SAME, REWRITE, LOSSY = range(3)
RETYPES = {
    "int": [("bigint", None, SAME), ("int", "{} + 1", REWRITE), ("text", None, LOSSY)],
    "bigint": [("int", None, SAME), ("bigint", "abs({})", REWRITE), ("numeric(8,2)", None, LOSSY)],
    "numeric(8,2)": [("numeric(8,2)", "{} * 2", REWRITE), ("numeric(8,1)", None, LOSSY)],
    "numeric(8,1)": [("numeric(8,2)", None, LOSSY), ("int", None, LOSSY)],
    "text": [("varchar(40)", None, SAME), ("text", "upper({})", REWRITE)],
    "varchar(40)": [("text", None, SAME), ("int", "length({})", LOSSY)],
    "json": [("jsonb", None, SAME), ("jsonb", "{}::jsonb", SAME)],
    "jsonb": [("jsonb", "{} - 'a'", REWRITE), ("jsonb", "coalesce({}, '{{}}')", REWRITE)],
}
WIDER = {"int": "bigint", "varchar(40)": "text"}


class Migrator:
    def __init__(self, model, rng, run, sql, ddl_rows):
        self.model, self.rng, self.run, self.sql, self.ddl_rows = model, rng, run, sql, ddl_rows
        self.numbers = itertools.count()

    def choices(self):
        """Each does nothing if the table has nothing for it."""
        found = [self.add_column, self.drop_column, self.rename_column, self.swap_enum]
        found += [self.retype] * 3 + [self.rename_label, self.swap_column, self.swap_table] * 2
        if self.model.partitions is None:
            return [*found, self.widen_key, self.rewrite_key]
        return found + [self.attach, self.remove_partition] * 3

    def lets_writers_stay(self, migration):
        return migration == self.attach

    def start(self, options):
        self.model.columns.append(Column(next(self.numbers), "id", "int"))
        for type in ["enum", *self.rng.sample(list(VALUES), 4)]:
            self.model.columns.append(self.new_column(type))
        self.create_table("things")
        self.fill("things", IDS)
        self.run(f"SELECT audit.enable('things'{options})")

    def add_column(self):
        if len(self.model.columns) < 8:
            column = self.new_column(self.rng.choice(["enum", *VALUES]))
            default = f"DEFAULT {column.value(self.rng)}" if self.rng.random() < 0.5 else ""
            self.alter(f"ADD {column.name} {column.type} {default}")
            self.alter(f"ALTER {column.name} DROP DEFAULT")
            self.model.columns.append(column)

    def drop_column(self):
        if len(self.model.free_columns()) > 2:
            column = self.rng.choice(self.model.free_columns())
            self.alter(f"DROP {column.name}")
            self.model.columns.remove(column)

    def rename_column(self):
        column, name = self.rng.choice(self.model.free_columns()), self.free_name()
        self.alter(f"RENAME {column.name} TO {name}")
        column.name = name

    def retype(self):
        column = self.rng.choice(self.model.free_columns())
        options = [("text", None, SAME)] if column.labels else RETYPES[column.type]
        type, using, effect = self.rng.choice(options)
        if effect != SAME:
            self.note_gap(IDS, "things")
        if effect == LOSSY:
            for snapshot in self.model.snapshots:
                snapshot.retyped |= {column.number} & snapshot.columns
        using = f"USING {using.format(column.name)}" if using else ""
        self.alter(f"ALTER {column.name} TYPE {type} {using}")
        column.type, column.labels = type, None

    def rewrite_key(self):
        """Rows take one another's keys."""
        if not self.model.pair:
            self.note_gap(IDS, "things")
            self.alter(f"ALTER id TYPE {self.model.columns[0].type} USING {IDS[-1]} - id")

    def swap_enum(self):
        if column := self.some_enum():
            column.type = self.new_enum(self.rng.sample(column.labels, len(column.labels)))
            name, type = column.name, column.type
            self.alter(f"ALTER {name} TYPE {type} USING {name}::text::{type}")

    def rename_label(self):
        if column := self.some_enum():
            old = self.rng.choice(column.labels)
            new = self.rng.choice([label for label in LABELS if label not in column.labels])
            self.run(f"ALTER TYPE {column.type} RENAME VALUE {quote(old)} TO {quote(new)}")
            column.labels[column.labels.index(old)] = new
            for snapshot in self.model.snapshots:
                for row in snapshot.rows:
                    if row.get(column.number) == old:
                        row[column.number] = new

    def swap_column(self):
        self.advance_swap(self.rng.choice(self.model.free_columns()))

    def widen_key(self):
        self.advance_swap(self.model.columns[0])

    def advance_swap(self, column):
        """Adds a copy of the column, unless an earlier copy still waits for its swap."""
        if not self.model.pair:
            name = self.rng.choice(["{}_new", "_tool_new_{}"]).format(column.name)
            type = WIDER.get(column.type, column.type)
            copy = Column(next(self.numbers), name, type, column.labels)
            self.alter(f"ADD {name} {type}")
            self.run(f"UPDATE things SET {name} = {column.name}")
            self.model.columns.append(copy)
            self.model.pair = (column, copy)
            if self.rng.random() < 0.6:
                return
        (column, copy), self.model.pair = self.model.pair, None
        if self.rng.random() < 0.5:
            self.alter(f"DROP {column.name}")
            self.alter(f"RENAME {copy.name} TO {column.name}")
        else:
            self.alter(f"RENAME {column.name} TO former")
            self.alter(f"RENAME {copy.name} TO {column.name}")
            self.alter("DROP former")
        if column.name == "id" and self.model.has_key:
            self.alter("ADD PRIMARY KEY (id)")
        self.model.columns.remove(copy)
        column.type = copy.type

    def swap_table(self):
        new, old = self.new_name("shadow"), self.new_name("retired")
        if self.rng.random() < 0.3:
            self.model.columns[0].type = "bigint"
        self.create_table(new)
        names = ", ".join(column.name for column in self.model.columns)
        self.run(f"INSERT INTO {new} ({names}) SELECT {names} FROM things")
        if self.rng.random() < 0.6:
            gone, changed, fresh = self.rng.sample(sorted(self.model.ids()), 3)
            self.run(f"DELETE FROM {new} WHERE id IN ({gone}, {fresh})")
            self.run(self.model.update(self.rng, new, changed))
            self.run(self.model.insert(self.rng, new, fresh))
        self.note_gap(IDS, "things", new)
        keep, drop = f"ALTER TABLE things RENAME TO {old}", "DROP TABLE things"
        self.run(self.rng.choice([keep, drop]))
        self.run(f"ALTER TABLE {new} RENAME TO things")
        if self.rng.random() < 0.5:
            self.run(f"DROP TABLE IF EXISTS {old}")

    def attach(self):
        if missing := [ids for ids in RANGES if ids not in self.model.partitions]:
            ids, name = self.rng.choice(missing), self.new_name("part")
            self.run(f"CREATE TABLE {name} ({self.definition()})")
            self.fill(name, ids)
            self.note_gap(ids, name)
            self.alter(f"ATTACH PARTITION {name} {bounds(ids)}")
            self.model.partitions[ids] = name

    def remove_partition(self):
        if len(self.model.partitions) > 1:
            ids = self.rng.choice(list(self.model.partitions))
            name = self.model.partitions.pop(ids)
            self.note_gap(ids, name)
            detach = f"ALTER TABLE things DETACH PARTITION {name}"
            self.run(self.rng.choice([detach, f"DROP TABLE {name}"]))

    def note_gap(self, ids, *tables):
        if any(self.sql.value(f"SELECT count(*) FROM {name}") > self.ddl_rows for name in tables):
            for snapshot in self.model.snapshots:
                snapshot.gaps.update(ids)

    def alter(self, change):
        self.run(f"ALTER TABLE things {change}")

    def create_table(self, name):
        partitions = self.model.partitions
        by_range = "" if partitions is None else "PARTITION BY RANGE (id)"
        self.run(f"CREATE TABLE {name} ({self.definition()}) {by_range}")
        for ids in partitions or ():
            partitions[ids] = self.new_name("part")
            self.run(f"CREATE TABLE {partitions[ids]} PARTITION OF {name} {bounds(ids)}")

    def definition(self):
        columns = self.rng.sample(self.model.columns, len(self.model.columns))
        key = ", PRIMARY KEY (id)" if self.model.has_key else ""
        return ", ".join(f"{column.name} {column.type}" for column in columns) + key

    def fill(self, table, ids):
        for id in self.rng.sample(ids, len(ids) // 2):
            self.run(self.model.insert(self.rng, table, id))

    def new_column(self, type):
        labels = self.rng.sample(LABELS, 3) if type == "enum" else None
        type = self.new_enum(labels) if labels else type
        return Column(next(self.numbers), self.free_name(), type, labels)

    def new_enum(self, labels):
        name = self.new_name("mood")
        self.run(f"CREATE TYPE {name} AS ENUM ({', '.join(map(quote, labels))})")
        return name

    def some_enum(self):
        enums = [column for column in self.model.free_columns() if column.labels]
        return self.rng.choice(enums) if enums else None

    def new_name(self, stem):
        return f"{stem}_{next(self.numbers)}"

    def free_name(self):
        """Often one that another column has had."""
        taken = [column.name for column in self.model.columns]
        return self.rng.choice([name for name in NAMES if name not in taken])


def bounds(ids):
    return f"FOR VALUES FROM ({ids.start}) TO ({ids.stop})"
