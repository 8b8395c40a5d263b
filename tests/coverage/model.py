"""A model of audited tables that makes random changes and predicts their entries.

Each `Table` method in `CHANGES` alters the model and returns the SQL that does the same, with
the entries that it must write; or None where the change is not possible just now.
"""

import json
from dataclasses import dataclass, field
from typing import NamedTuple

from support.edition import IS_SQL

from .checks import REDACTED, SECRET, shape


class Entry(NamedTuple):
    op: str
    action: str | None
    table_name: str
    record_id: str | None = None
    old_record_id: str | None = None
    old_values: dict | None = None
    new_values: dict | None = None


@dataclass
class Part:
    """A table that holds rows: a plain table, a partition, a parent or a child."""

    name: str | None  # None for the enabled table itself.
    zone: int | None = None
    own_columns: dict = field(default_factory=dict)
    rows: list = field(default_factory=list)


def literal(value):
    return "NULL" if value is None else f"'{value}'"


def column_name(dice):
    """All have one length, so that none looks like the copy of a secret."""
    return f"c{dice.fresh():04}"


class Table:
    def __init__(self, kind):
        self.kind = kind  # plain, partitioned or inherited
        self.schema, self.bare_name = "public", kind
        self.columns = {"id": "integer", "zone": "integer", "note": "text", "pin": "text"}
        self.key = ["id", "zone"] if kind == "partitioned" else ["id"]
        self.lists = {"pin": "redact"}
        self.full_rows = False
        self.parts = [] if kind == "partitioned" else [Part(None)]

    def create(self):
        split = "PARTITION BY LIST (zone)" if self.kind == "partitioned" else ""
        return f"""CREATE TABLE {self.name} ({self._declare(self.columns)},
                       PRIMARY KEY ({", ".join(self.key)})) {split};
                   SELECT audit.enable('{self.name}', redact => '{{pin}}')"""

    @property
    def name(self):
        return f"{self.schema}.{self.bare_name}"

    # Writes

    def insert(self, dice):
        if not self.parts:
            return None
        part = dice.choice(self.parts)
        columns = self.columns | part.own_columns
        rows = [
            {name: self._value(dice, name, type_) for name, type_ in columns.items()}
            | {"id": dice.fresh(), "zone": part.zone}
            for _ in range(dice.randint(1, 3))
        ]
        part.rows += rows
        values = ", ".join(f"({', '.join(map(literal, row.values()))})" for row in rows)
        return (
            f"INSERT INTO {self._route(dice, part)} ({', '.join(columns)}) VALUES {values}",
            [self._row_entry("INSERT", new=row) for row in rows],
        )

    def update(self, dice):
        if not (found := self._any_row(dice)):
            return None
        part, row = found
        columns = self._free(self.columns | part.own_columns)
        names = dice.sample(columns, min(len(columns), dice.randint(1, 3)))
        change = {n: self._value(dice, n, (self.columns | part.own_columns)[n]) for n in names}
        if dice.random() < 0.2 or not change:
            change["id"] = dice.fresh()
        target = self._route(dice, part)
        return f"UPDATE {target} SET {self._assign(change)} WHERE id = {row['id']}", self._change(
            row, change
        )

    def update_all(self, dice):
        if not (names := self._free(self.columns)):
            return None
        name = dice.choice(names)
        change = {name: self._value(dice, name, self.columns[name])}
        entries = [e for part in self.parts for row in part.rows for e in self._change(row, change)]
        return f"UPDATE {self.name} SET {self._assign(change)}", entries

    def move(self, dice):
        if self.kind != "partitioned" or len(self.parts) < 2 or not (found := self._any_row(dice)):
            return None
        part, row = found
        other = dice.choice([other for other in self.parts if other is not part])
        part.rows.remove(row)
        other.rows.append(row | {"zone": other.zone})
        return f"UPDATE {self.name} SET zone = {other.zone} WHERE id = {row['id']}", [
            self._row_entry("DELETE", old=row),
            self._row_entry("INSERT", new=other.rows[-1]),
        ]

    def delete(self, dice):
        if not (found := self._any_row(dice)):
            return None
        part, row = found
        part.rows.remove(row)
        target = dice.choice([self.name, part.name or self.name])
        return f"DELETE FROM {target} WHERE id = {row['id']}", [self._row_entry("DELETE", old=row)]

    def truncate(self, dice):
        parts, target = self.parts, self.name
        if parts and dice.random() < 0.6:
            parts = [dice.choice(parts)]
            target = parts[0].name or f"ONLY {self.name}"
        entries = [self._row_entry("TRUNCATE", old=row) for part in parts for row in part.rows]
        for part in parts:
            part.rows = []
        if IS_SQL and parts and target == parts[0].name:
            return f"TRUNCATE {target}", entries
        return f"TRUNCATE {target}", entries or [Entry("TRUNCATE", None, self.name)]

    # Migrations

    def add_column(self, dice):
        if len(self.columns) > 8:
            return None
        before = self._shape()
        name, type_ = column_name(dice), dice.choice(["text", "text", "integer"])
        list_ = dice.choice([None, None, "exclude", "redact", "ignore"])
        self.columns[name] = type_
        if list_:
            self.lists[name] = list_
        default = self._value(dice, name, type_)
        for row in self.rows():
            row[name] = default
        sql, entries = self._altered(before, f"ADD {name} {type_} DEFAULT {literal(default)}")
        if list_:
            sql += f"; SELECT audit.enable('{self.name}', {list_} => '{{{name}}}')"
            entries.append(Entry("ADMIN", "enable", self.name))
        return sql, entries

    def drop_column(self, dice):
        # A child that joined later would keep the column as its own.
        joined = self.kind == "inherited" and any("joined" in (p.name or "") for p in self.parts)
        if joined or len(names := self._free(self.columns)) < 3:
            return None
        before, name = self._shape(), dice.choice(names)
        lost = [entry for row in self.rows() for entry in self._loss(row, name)]
        for holder in [self.columns, self.lists, *self.rows()]:
            holder.pop(name, None)
        sql, entries = self._altered(before, f"DROP {name}")
        return sql, lost + entries

    def rename_column(self, dice):
        before = self._shape()
        old, new = dice.choice(self._free(self.columns)), column_name(dice)
        for holder in [self.columns, self.lists, *self.rows()]:
            if old in holder:
                holder[new] = holder.pop(old)
        return self._altered(before, f"RENAME {old} TO {new}")

    def retype_column(self, dice):
        before, name = self._shape(), dice.choice(self._free(self.columns))
        wider = {"integer": "bigint", "bigint": "text", "text": "character varying"}
        type_ = self.columns[name] = wider.get(self.columns[name], "text")
        for row in self.rows():
            if type_ == "text" and row[name] is not None:
                row[name] = str(row[name])
        return self._altered(before, f"ALTER {name} TYPE {type_}")

    def rename(self, dice):
        before = self._shape()
        if dice.random() < 0.5:
            self.bare_name = f"{self.kind}{dice.fresh()}"
            return self._altered(before, f"RENAME TO {self.bare_name}")
        self.schema = "far" if self.schema == "public" else "public"
        return self._altered(before, f"SET SCHEMA {self.schema}")

    def toggle_full_rows(self, dice):
        self.full_rows = not self.full_rows
        call = f"SELECT audit.enable('{self.name}', full_rows => {self.full_rows})"
        return call, [Entry("ADMIN", "enable", self.name)]

    # Partitions and children

    def create_part(self, dice):
        if self.kind == "plain" or len(self.parts) > 4:
            return None
        number = dice.fresh()
        part = Part(f"public.part{number}")
        self.parts.append(part)
        if self.kind == "partitioned":
            part.zone = number
            how = f"PARTITION OF {self.name} FOR VALUES IN ({number})"
        else:
            part.own_columns = {f"own{number}": "text"}
            how = f"({self._declare(part.own_columns)}) INHERITS ({self.name})"
        return f"CREATE TABLE {part.name} {how}", [self._ddl("CREATE TABLE", self._shape())]

    def join_part(self, dice):
        """A table joins with a row, and with its columns in another order."""
        if self.kind == "plain" or len(self.parts) > 4:
            return None
        number = dice.fresh()
        part = Part(f"public.joined{number}", number if self.kind == "partitioned" else None)
        self.parts.append(part)
        columns = dict(dice.sample(list(self.columns.items()), len(self.columns)))
        row = {name: self._value(dice, name, type_) for name, type_ in columns.items()}
        part.rows.append(row := row | {"id": dice.fresh(), "zone": part.zone})
        sql = f"CREATE TABLE {part.name} ({self._declare(columns)})"
        if part.zone and dice.random() < 0.5:
            sql += " PARTITION BY RANGE (id)"
            sql += f"; CREATE TABLE {part.name}_leaf PARTITION OF {part.name} DEFAULT"
        sql += f"; INSERT INTO {part.name} VALUES ({', '.join(map(literal, row.values()))}); "
        if part.zone:
            sql += f"ALTER TABLE {self.name} ATTACH PARTITION {part.name} FOR VALUES IN ({number})"
        else:
            sql += f"ALTER TABLE {part.name} INHERIT {self.name}"
        snapshot = self._row_entry("SNAPSHOT", new=row)._replace(action="ALTER TABLE")
        return sql, [snapshot, self._ddl("ALTER TABLE", self._shape())]

    def remove_part(self, dice):
        if not (parts := [part for part in self.parts if part.name]):
            return None
        self.parts.remove(part := dice.choice(parts))
        if dice.random() < 0.4:
            return f"DROP TABLE {part.name}", self._departure("DROP TABLE", part)
        if part.zone:
            sql = f"ALTER TABLE {self.name} DETACH PARTITION {part.name}"
        else:
            sql = f"ALTER TABLE {part.name} NO INHERIT {self.name}"
        # What happens to the table from here on is nobody's business.
        sql += f"; DELETE FROM {part.name}; DROP TABLE {part.name}"
        return sql, self._departure("ALTER TABLE", part)

    # Helpers

    def rows(self):
        return [row for part in self.parts for row in part.rows]

    def _any_row(self, dice):
        found = [(part, row) for part in self.parts for row in part.rows]
        return dice.choice(found) if found else None

    def _route(self, dice, part):
        """Where to aim a write: the part itself, or the root where that leads to the same."""
        if self.kind == "partitioned" and dice.random() < 0.5:
            return self.name
        return part.name or self.name

    def _free(self, columns):
        return [name for name in columns if name not in ("id", "zone")]

    def _declare(self, columns):
        return ", ".join(
            f"{name} {type_}" + " NOT NULL" * (name in self.key) for name, type_ in columns.items()
        )

    def _assign(self, change):
        return ", ".join(f"{name} = {literal(value)}" for name, value in change.items())

    def _value(self, dice, name, type_):
        """Few values, so that updates often change nothing."""
        number = dice.choice([None, 1, 2, 3])
        if number is None or type_ in ("integer", "bigint"):
            return number
        return f"{SECRET if self.lists.get(name) in ('exclude', 'redact') else 'v'}{number}"

    def _shown(self, row, names):
        return {
            name: REDACTED if self.lists.get(name) == "redact" and value is not None else value
            for name, value in row.items()
            if name in names and self.lists.get(name) != "exclude"
        }

    def _record_id(self, row):
        values = [row[name] for name in self.key]
        return json.dumps(values if len(values) > 1 else values[0])

    def _row_entry(self, op, old=None, new=None):
        old_values, new_values = (row and self._shown(row, row) for row in (old, new))
        return Entry(op, None, self.name, self._record_id(old or new), None, old_values, new_values)

    def _change(self, row, change):
        old = dict(row)
        row.update(change)
        changed = [name for name in row if row[name] != old[name]]
        if all(self.lists.get(name) in ("exclude", "ignore") for name in changed):
            return []
        names = row if self.full_rows else changed
        former = self._record_id(old) if "id" in changed else None
        values = self._shown(old, names), self._shown(row, names)
        return [Entry("UPDATE", None, self.name, self._record_id(row), former, *values)]

    def _loss(self, row, name):
        if row[name] is None or self.lists.get(name) == "exclude":
            return []
        names = set(row) if self.full_rows else {name}
        values = self._shown(row, names), self._shown(row, names - {name})
        return [Entry("UPDATE", "ALTER TABLE", self.name, self._record_id(row), None, *values)]

    def _departure(self, tag, part):
        lost = [self._row_entry("TRUNCATE", old=row)._replace(action=tag) for row in part.rows]
        return [*lost, self._ddl(tag, self._shape())]

    def _shape(self):
        return shape(self.name, self.key, **self.columns)

    def _ddl(self, tag, before):
        return Entry("DDL", tag, self.name, None, None, before, self._shape())

    def _altered(self, before, change):
        return f"ALTER TABLE {before['table']} {change}", [self._ddl("ALTER TABLE", before)]


# How often each change is tried.
CHANGES = {
    Table.insert: 16,
    Table.update: 20,
    Table.update_all: 3,
    Table.move: 6,
    Table.delete: 8,
    Table.truncate: 2,
    Table.add_column: 3,
    Table.drop_column: 3,
    Table.rename_column: 3,
    Table.retype_column: 2,
    Table.rename: 2,
    Table.toggle_full_rows: 1,
    Table.create_part: 3,
    Table.join_part: 3,
    Table.remove_part: 4,
}
