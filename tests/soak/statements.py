"""Random statements that write to the tables of schema.sql."""

from collections.abc import Callable
from dataclasses import dataclass
from random import Random

KEYS = 600
PEOPLE = 200


@dataclass
class Statement:
    """It owes `per_row` entries about `table` for each row in its command tag."""

    sql: str
    table: str | None = None
    per_row: int = 1
    copy_rows: int | None = None


class Statements:
    """`own` is a table that no other writer uses, where long statements and DDL stop nobody."""

    def __init__(self, random: Random, own: str, version: int, has_extension: bool) -> None:
        self.random, self.own = random, own
        self.may_truncate = True
        # The SQL edition logs at the end of the statement, too late for a row trigger to read.
        self._triggers = [1, 2, 3, 4, 5, 6] if has_extension else [1, 2, 5, 6]
        self._weights: dict[Callable[[], Statement], float] = {
            self.upsert: 16,
            self.update: 16,
            self.update_nothing: 2,
            self.delete: 6,
            self.merge: 3 if version >= 15 else 0,
            self.change_keys: 4,
            self.order: 4,
            self.keyless: 4,
            self.set_off_triggers: 12,
            self.insert_own: 5,
            self.change_own: 5,
            self.two_tables: 3,
            self.event: 2,
            self.clear_echoes: 1,
            self.truncate: 1,
            self.migrate: 0.5,
        }

    def pick(self) -> Statement:
        return self.random.choices(list(self._weights), list(self._weights.values()))[0]()

    def upsert(self) -> Statement:
        table, (low, high) = self._keyed()
        action = self.random.choice(["NOTHING", f"UPDATE SET {self._changes()}"])
        sql = f"""INSERT INTO {table} AS t (id, body)
                  SELECT g, {self._body()} FROM generate_series({low}, {high}) g
                  ON CONFLICT (id) DO {action}"""
        return Statement(sql, table)

    def update(self) -> Statement:
        table, keys = self._keyed()
        return Statement(f"UPDATE {table} t SET {self._changes()} WHERE {_within(keys)}", table)

    def update_nothing(self) -> Statement:
        table, keys = self._keyed()
        return Statement(f"UPDATE {table} SET body = body || '' WHERE {_within(keys)}", table, 0)

    def delete(self) -> Statement:
        table, keys = self._keyed()
        return Statement(f"DELETE FROM {table} WHERE {_within(keys)}", table)

    def merge(self) -> Statement:
        low, high = self._keys(KEYS)
        sql = f"""MERGE INTO parts t USING generate_series({low}, {high}) g ON t.id = g
                  WHEN MATCHED AND g % 3 = 0 THEN DELETE
                  WHEN MATCHED THEN UPDATE SET {self._changes()}
                  WHEN NOT MATCHED THEN INSERT (id) VALUES (g)"""
        return Statement(sql, "parts")

    def change_keys(self) -> Statement:
        """In `accounts` it cascades. In `parts` the row moves, which takes two entries."""
        table, per_row = self.random.choice([("accounts", 1), ("parts", 2)])
        low, high = self._keys(KEYS)
        keys = self.random.choice([(low, high), (-high, -low)])
        sql = f"""UPDATE {table} t SET id = -id, stamp = stamp()
                  WHERE {_within(keys)} AND NOT EXISTS (SELECT FROM {table} WHERE id = -t.id)"""
        return Statement(sql, table, per_row)

    def order(self) -> Statement:
        accounts = f"SELECT id FROM accounts WHERE {_within(self._keys(KEYS))}"
        return Statement(f"INSERT INTO orders (account) {accounts}", "orders")

    def keyless(self) -> Statement:
        """Equal rows are common here."""
        key = self.random.randrange(50)
        choices = [
            f"INSERT INTO keyless (id) SELECT {key} FROM generate_series(1, {self._few()})",
            f"UPDATE keyless t SET {self._changes()} WHERE id = {key}",
            f"DELETE FROM keyless WHERE ctid = (SELECT max(ctid) FROM keyless WHERE id = {key})",
            f"DELETE FROM keyless WHERE id = {key}",
        ]
        return Statement(self.random.choice(choices), "keyless")

    def set_off_triggers(self) -> Statement:
        trigger, low = self.random.choice(self._triggers), self.random.randint(1, KEYS)
        high = low + self.random.randrange(5)
        choices = [
            f"""INSERT INTO watched (id, n)
                SELECT g, {trigger} FROM generate_series({low}, {high}) g ON CONFLICT DO NOTHING""",
            f"UPDATE watched SET n = {trigger}, stamp = stamp() WHERE {_within((low, high))}",
        ]
        if self.random.random() < 0.3:
            return Statement(f"DELETE FROM watched WHERE {_within((low, high))}", "watched")
        return Statement(self.random.choice(choices), "watched", 2 if trigger == 1 else 1)

    def insert_own(self) -> Statement:
        rows = f"SELECT g, noise(20) FROM generate_series(1, {self._many()}) g"
        return Statement(f"INSERT INTO {self.own} (n, body) {rows}", self.own)

    def change_own(self) -> Statement:
        some = f"id IN (SELECT id FROM {self.own} ORDER BY id DESC LIMIT {self._many()})"
        choices = [f"UPDATE {self.own} t SET {self._changes()}", f"DELETE FROM {self.own}"]
        return Statement(f"{self.random.choice(choices)} WHERE {some}", self.own)

    def two_tables(self) -> Statement:
        keys = _within(self._keys(KEYS))
        sql = f"""WITH changed AS (UPDATE accounts t SET {self._changes()} WHERE {keys} RETURNING n)
                  INSERT INTO {self.own} (n) SELECT n FROM changed"""
        return Statement(sql, self.random.choice(["accounts", self.own]))

    def event(self) -> Statement:
        call = "audit.record_event('soak', 'public.events', g::text)"
        sql = f"INSERT INTO {self.own} (n) SELECT sign({call}) FROM generate_series(1, 3) g"
        return Statement(sql, self.random.choice(["events", self.own]))

    def clear_echoes(self) -> Statement:
        free = "SELECT id FROM echoes LIMIT 200 FOR UPDATE SKIP LOCKED"
        return Statement(f"DELETE FROM echoes WHERE id IN ({free})", "echoes")

    def truncate(self) -> Statement:
        if not self.may_truncate:
            return self.change_own()
        (table,) = self.random.choices([self.own, "keyless", "parts_low", "orders"], [12, 1, 1, 1])
        return Statement(f"TRUNCATE {table}")

    def migrate(self) -> Statement:
        """Writes on both sides of DDL. The renaming is undone at once, for the next statement."""
        own, insert = self.own, "INSERT INTO {} (n) VALUES (1), (2);".format
        ddl = self.random.choice(
            [
                f"PERFORM reshape('{own}');",
                f"ALTER TABLE {own} RENAME TO {own}_aside; {insert(f'{own}_aside')}"
                f"ALTER TABLE {own}_aside RENAME TO {own};",
            ]
        )
        return Statement(f"DO $ddl$ BEGIN {insert(own)} {ddl} {insert(own)} END $ddl$")

    def copy(self) -> Statement:
        return Statement(f"COPY {self.own} (n, body) FROM STDIN", self.own, copy_rows=self._many())

    def failing(self) -> Statement:
        """It fails in the trigger of its last row, when the others have been captured."""
        rows = f"SELECT g FROM generate_series({self._many()}, -1, -1) g"
        return Statement(f"INSERT INTO echoes (n) {rows}", "echoes")

    def _keyed(self) -> tuple[str, tuple[int, int]]:
        table = self.random.choice(["accounts", "parts", "people"])
        return table, self._keys(PEOPLE if table == "people" else KEYS)

    def _keys(self, limit: int) -> tuple[int, int]:
        low = self.random.randint(1, limit)
        return low, low + self._few() - 1

    def _few(self) -> int:
        return self.random.randint(1, self.random.choices([1, 5, 40], [50, 45, 5])[0])

    def _many(self) -> int:
        """Now and then more than any buffer is likely to hold."""
        return self.random.randint(1000, 3000) if self.random.random() < 0.006 else self._few()

    def _body(self) -> str:
        return self.random.choices(
            ["NULL", "noise(12)", "noise(300)", "noise(9000)"], [9, 30, 9, 1]
        )[0]

    def _changes(self) -> str:
        """The stamp always changes, so that each row owes an entry."""
        others = [
            "n = t.n + 1",
            f"body = {self._body()}",
            f"amount = round(t.amount, {self.random.randint(2, 5)})",
            "doc = coalesce(t.doc, '{}') || jsonb_build_object('seen', t.n)",
        ]
        return ", ".join(["stamp = stamp()", *self.random.sample(others, self.random.randrange(4))])


def _within(keys: tuple[int, int]) -> str:
    return f"id BETWEEN {keys[0]} AND {keys[1]}"
