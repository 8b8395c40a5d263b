"""What a randomly migrated table looks like, what it really held, and what the log may not know."""

import json
import re
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal

from psycopg.sql import quote

IDS = range(18)
RANGES = [IDS[:6], IDS[6:12], IDS[12:]]
NAMES = ["size", "color", "body", "price", "rank", "state", "notes", "shape", "city", "width"]
LABELS = ["calm", "glad", "sad", "it's", "Up", "down"]
NUMBERS = ["0", "1", "7", "-3", "250"]
TEXTS = ["", "a", "Bé", "12", 'say "hi"', "null"]
DOCUMENTS = ["{}", '{"b": 1,  "a": [2]}', '{"a": null}']
VALUES = {
    "int": NUMBERS,
    "bigint": NUMBERS,
    "numeric(8,2)": ["1.25", "1.5", "3"],
    "numeric(8,1)": ["1.5", "3"],
    "text": TEXTS,
    "varchar(40)": TEXTS,
    "json": DOCUMENTS,
    "jsonb": DOCUMENTS,
}


@dataclass
class Column:
    number: int  # Stays through renames and swaps.
    name: str
    type: str
    labels: list[str] | None = None

    def value(self, rng):
        if rng.random() < 0.15:
            return f"NULL::{self.type}"
        choices = self.labels or VALUES[self.type]
        return f"{quote(rng.choice(choices))}::{self.type}"


@dataclass
class Snapshot:
    rows: list[dict[int, str | None]]  # By column number.
    columns: set[int]
    moment: datetime | None = None
    # The ids for which a later migration may have left a gap.
    gaps: set[int] = field(default_factory=set)
    # The columns whose later type may be unable to hold these values.
    retyped: set[int] = field(default_factory=set)


@dataclass
class Model:
    has_key: bool
    partitions: dict[range, str] | None
    columns: list[Column] = field(default_factory=list)  # The first is `id`.
    # A column and its copy, which writers keep equal until the two are swapped.
    pair: tuple[Column, Column] | None = None
    snapshots: list[Snapshot] = field(default_factory=list)

    def ids(self):
        return set(IDS) if self.partitions is None else set().union(*self.partitions)

    def free_columns(self):
        return [column for column in self.columns[1:] if column not in (self.pair or ())]

    def values(self, rng, columns, id=None):
        """SQL for these columns and their copies, by name."""
        values = {column.name: column.value(rng) for column in columns}
        if id is not None:
            values["id"] = str(id)
        if self.pair:
            original, copy = self.pair
            values.pop(copy.name, None)
            if original.name in values:
                values[copy.name] = values[original.name]
        return values

    def insert(self, rng, table, id):
        values = self.values(rng, self.columns, id)
        return f"INSERT INTO {table} ({', '.join(values)}) VALUES ({', '.join(values.values())})"

    def update(self, rng, table, id, new_id=None):
        columns = rng.sample(self.columns[1:], min(2, len(self.columns) - 1))
        values = self.values(rng, columns, id if new_id is None else new_id)
        changes = ", ".join(f"{name} = {value}" for name, value in values.items())
        one = f"id = {id} AND ctid = (SELECT min(ctid) FROM {table} WHERE id = {id})"
        return f"UPDATE {table} SET {changes} WHERE {one}"

    def read(self, sql, source):
        names = ", ".join(column.name for column in self.columns)
        numbers = [column.number for column in self.columns]
        rows = sql.rows(f"SELECT {names} FROM {source}")
        return [dict(zip(numbers, map(spelling, row), strict=True)) for row in rows]

    def in_todays_shape(self, rows):
        shaped = [{c.name: row.get(c.number) for c in self.columns} for row in rows]
        return sorted(shaped, key=repr)


def spelling(value):
    """The same for one value in any type that can hold it."""
    if re.fullmatch(r"-?\d+(\.\d+)?", str(value)):
        return format(Decimal(value).normalize(), "f")
    return json.dumps(value, sort_keys=True) if isinstance(value, dict) else value
