"""A small application whose every value is a marker, and a model of which the log may hold."""

import itertools
import json

from privacy.marked_schema import PARENTS, SCHEMA, Column, Record, tables


class Shop:
    """Each public method is a step, which does nothing if it finds nothing to work on."""

    def __init__(self, sql, dice):
        self.sql, self.dice, self.tables, self.records = sql, dice, tables(), []
        self.hidden, self.erased, self.kept = set(), set(), set()
        self.story = []
        self._numbers = itertools.count(1)
        sql.run(SCHEMA)

    def _run(self, statement):
        self.story.append(statement)
        self.sql.run(statement)

    def _marker(self, record, place, is_hidden=False):
        marker = f"zq{next(self._numbers):05}x"
        (self.hidden if is_hidden else self.kept).add(marker)
        if not is_hidden:
            record.markers[marker] = place
        return marker

    def _value(self, record, column):
        marker = self._marker(record, column, column.is_hidden)
        return json.dumps({"bank": {"pin": marker}, "theme": "dark"}) if column.is_json else marker

    def _key(self, record):
        if record.table.kind in PARENTS:
            return next(self._numbers)
        return self._marker(record, "key", is_hidden=record.table.kind == "api_tokens")

    def _table(self):
        return self.dice.choice([table for table in self.tables.values() if table.columns])

    def _some(self, is_wanted):
        """At most one record."""
        found = [record for record in self.records if not record.is_erased and is_wanted(record)]
        return self.dice.sample(found, min(len(found), 1))

    def _row(self, *kinds):
        kinds = kinds or [kind for kind in self.tables if kind != "orgs"]
        return self._some(lambda record: record.exists and record.table.kind in kinds)

    def _family(self, head):
        return [record for record in self.records if head in record.line()]

    def _write(self, record, statement, is_logged=True):
        actor = self._marker(record, "actor", is_hidden=not is_logged)
        self._run(f"SET LOCAL audit.actor = '{actor}'; {statement}")

    def _set(self, record, name, value, is_logged=True):
        update = f"UPDATE {record.table.name} SET {name} = '{value}' WHERE id = '{record.key}'"
        self._write(record, update, is_logged)

    def _delete(self, record):
        self._run(f"DELETE FROM {record.table.name} WHERE id = '{record.key}'")
        for member in self._family(record):
            member.exists = False

    def _erase(self, call, markers):
        self._run(f"SELECT audit.{call}")
        self.kept -= set(markers)
        self.erased |= set(markers)

    def _insert(self, kind):
        record = Record(self.tables[kind])
        values = {}
        if kind in PARENTS:
            column, parent = PARENTS[kind]
            (record.parent,) = self._row(parent) or [self._insert(parent)]
            values[column] = record.parent.key
        values["id"] = record.key = self._key(record)
        values |= {column.name: self._value(record, column) for column in record.table.columns}
        row = ", ".join(f"'{value}'" for value in values.values())
        self._write(record, f"INSERT INTO {record.table.name} ({', '.join(values)}) VALUES ({row})")
        self.records.append(record)
        return record

    def insert(self):
        self._insert(self.dice.choice([*self.tables, *PARENTS]))

    def update(self):
        for record in self._row():
            column = self.dice.choice(record.table.columns)
            self._set(record, column.name, self._value(record, column), not column.is_excluded)

    def change_key(self):
        for record in self._row("orders", "subscribers", "api_tokens"):
            key = self._key(record)
            self._set(record, "id", key)
            record.key = key

    def change_hands(self):
        for person in self._row("people"):
            for org in self._row("orgs"):
                if org is not person.parent:
                    self._set(person, "org_id", org.key)
                    person.former_parents.append(person.parent)
                    person.parent = org

    def delete(self):
        for record in self._row():
            self._delete(record)

    def record_event(self):
        for record in self._row("people", "subscribers"):
            values = json.dumps({"note": self._marker(record, "event")})
            about = f"'public.{record.table.name}', '{record.key}'"
            self._run(f"SELECT audit.record_event('viewed', {about}, NULL, '{values}')")

    def snapshot(self):
        self._run(f"SELECT audit.snapshot('{self._table().name}')")

    def add_column(self):
        table, is_hidden = self._table(), self.dice.random() < 0.4
        name = f"{'reset_token' if is_hidden else 'field'}{next(self._numbers):04}"
        self._run(f"ALTER TABLE {table.name} ADD {name} text")
        table.columns.append(Column(name, is_hidden))

    def rename_column(self):
        table, name = self._table(), f"field{next(self._numbers):04}"
        column = self.dice.choice(table.columns)
        self._run(f"ALTER TABLE {table.name} RENAME {column.name} TO {name}")
        column.name = name

    def rename_table(self):
        table, name = self._table(), f"renamed{next(self._numbers)}"
        self._run(f"ALTER TABLE {table.name} RENAME TO {name}")
        table.name = name

    def swap_column(self):
        table = self._table()
        column = self.dice.choice([each for each in table.columns if not each.is_read_by_another])
        shadow = self.dice.choice(["{}_new", "_tool_new_{}"]).format(column.name)
        self._run(f"ALTER TABLE {table.name} ADD {shadow} {'jsonb' if column.is_json else 'text'}")
        self._run(f"UPDATE {table.name} SET {shadow} = {column.name}")
        alter = f"ALTER TABLE {table.name}"
        self._run(f"{alter} DROP {column.name}; {alter} RENAME {shadow} TO {column.name}")

    def rebuild_table(self):
        table = self._table()
        new, names = f"{table.name}_new", ["id", *(column.name for column in table.columns)]

        def refer(child, kind):
            column, parent = PARENTS[kind]
            target = f"{self.tables[parent].name} ON DELETE CASCADE"
            return f"ALTER TABLE {child} ADD FOREIGN KEY ({column}) REFERENCES {target}"

        self._run(f"CREATE TABLE {new} (LIKE {table.name} INCLUDING ALL)")
        if table.kind in PARENTS:
            self._run(refer(new, table.kind))
            names.append(PARENTS[table.kind][0])
        listed = ", ".join(names)
        self._run(f"INSERT INTO {new} ({listed}) SELECT {listed} FROM {table.name}")
        self._run(f"DROP TABLE {table.name} CASCADE; ALTER TABLE {new} RENAME TO {table.name}")
        if table.kind == "people":
            self._run(refer(self.tables["orders"].name, "orders"))

    def copy_secrets(self):
        """Nothing else is copied: erasing a record does not reach another table's rows."""
        people, copy = self.tables["people"], f"copy{next(self._numbers)}"
        names = [column.name for column in people.columns if column.is_hidden]
        listed, one = ", ".join(["id", "shouted", *names]), self.dice.choice(names)
        written = listed.replace("shouted, ", "")
        ways = [
            f"CREATE TABLE {copy} AS SELECT {listed} FROM {people.name}",
            f"EXPLAIN ANALYZE CREATE TABLE {copy} AS SELECT {listed} FROM {people.name}",
            f"SELECT {one} AS a, {one}::text || '!' AS b INTO {copy} FROM {people.name}",
            f"CREATE TABLE {copy} (LIKE {people.name} INCLUDING GENERATED);"
            f"INSERT INTO {copy} ({written}) SELECT {written} FROM {people.name}",
        ]
        self._run(self.dice.choice(ways))
        self._run(self.dice.choice(["DELETE FROM", "TRUNCATE"]) + f" {copy}")
        self._run(f"DROP TABLE {copy}")

    def erase_record(self):
        for record in self._some(lambda record: record.table.kind != "orgs"):
            self._delete(record)
            has_children = self.dice.random() < 0.5
            reached = self._family(record) if has_children else [record]
            self._erase(
                f"erase('{record.table.name}', '{record.key}', 'asked by {record.key}', "
                f"children => {has_children})",
                [m for each in reached for m, place in each.markers.items() if place != "actor"],
            )
            for each in reached:
                each.is_erased = True

    def erase_field(self):
        for record in self._row():
            table, column = record.table, self.dice.choice(record.table.columns)
            self._run(f"UPDATE {table.name} SET {column.name} = NULL WHERE id = '{record.key}'")
            self._erase(
                f"erase('{table.name}', '{record.key}', 'asked', '{{{column.name}}}')",
                [marker for marker, place in record.markers.items() if place is column],
            )

    def erase_column(self):
        table = self._table()
        for column in [column for column in table.columns if not column.is_hidden][1:2]:
            self._run(f"SELECT audit.enable('{table.name}', redact => '{{{column.name}}}')")
            column.is_hidden = True
            self._erase(
                f"erase_column('{table.name}', '{column.name}', 'hidden too late')",
                [m for each in self.records for m, at in each.markers.items() if at is column],
            )

    def _logged(self, is_wanted):
        """At most one marker that is still to be found, with its record."""
        found = [
            (record, marker)
            for record in self.records
            for marker, place in record.markers.items()
            if marker in self.kept and is_wanted(place)
        ]
        return self.dice.sample(found, min(len(found), 1))

    def erase_matching(self):
        for record, marker in self._logged(lambda place: place != "key"):
            if isinstance(column := record.markers[marker], Column):
                name = column.name
                self._run(f"UPDATE {record.table.name} SET {name} = NULL WHERE {name} = '{marker}'")
                # An UPDATE's old and new value are one field, so its neighbours may go with it.
                values = [each for each, place in record.markers.items() if place is column]
                position = values.index(marker)
                self.kept -= set(values[max(position - 1, 0) : position + 2])
            self._erase(f"erase_matching('{marker.upper()}', 'about {marker}')", [marker])

    def erase_actor(self):
        for _, actor in self._logged(lambda place: place == "actor"):
            self._erase(f"erase_actor('{actor}', 'asked by {actor}')", [actor])

    def erase_entries(self):
        record = Record(self.tables["orgs"])
        values = json.dumps({"note": self._marker(record, "event")})
        event = f"audit.record_event('mailed', 'mail', '{self._marker(record, 'key')}', '{values}')"
        seq = self.sql.value(f"SELECT {event}")
        self._erase(f"erase_entries(ARRAY[{seq}], 'asked')", record.markers)

    def erase_tenant(self):
        """Events have no tenant, so they stay. A row that changed hands goes only in part."""
        for org in self._row("orgs"):
            self._delete(org)
            family, gone = self._family(org), []
            for record in self.records:
                former = [owner for each in record.line() for owner in each.former_parents]
                if record in family or org in former:
                    markers = {m for m, place in record.markers.items() if place != "event"}
                    self.kept -= markers
                    gone += [] if former else markers
            self._erase(f"erase_tenant('{org.key}', '{org.key} left')", gone)
            for record in family:
                record.is_erased = True
