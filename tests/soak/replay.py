"""Rebuilds tables from plain rows of the log, with none of the extension's functions."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from support import Connection

Row = dict[str, Any]
# Stands for a value that an erasure has taken. It agrees with any other.
ERASED = object()

# Transactions that touch the same row take turns, so their last entries are in the right order.
# Within one, the steps are.
IN_TRUE_ORDER = """
    SELECT json_build_array(seq, tx, op, action, table_name, table_id, record_id, old_record_id,
      old_values, new_values, structure -> 'renamed', request_id, actor, tenant, metadata,
      erased, erasure -> 'commitments')::text
    FROM audit.audit_log
    JOIN (SELECT tx, max(seq) AS last FROM audit.audit_log GROUP BY tx) transactions USING (tx)
    ORDER BY last, step, seq
"""


@dataclass(slots=True)
class Entry:
    seq: int
    tx: int
    op: str
    action: str | None
    table_name: str | None
    table_id: str | None
    record_id: str | None
    old_record_id: str | None
    old_values: Row | None
    new_values: Row | None
    renamed: dict[str, str] | None
    request_id: str | None
    actor: str | None
    tenant: str | None
    metadata: Row | None
    erased: bool
    commitments: dict[str, str] | None

    def erased_columns(self) -> list[str]:
        fields = self.commitments or {}
        return [name.removeprefix("value:") for name in fields if name.startswith("value:")]

    def __str__(self) -> str:
        record = f"{self.table_name} {self.record_id}"
        return f"entry {self.seq} ({self.op} of {record}, write {self.request_id})"


def parse(text: str) -> Any:
    """Keeps the digits of a number, so that 1.5 differs from 1.50."""
    return _DECODER.decode(text)


_DECODER = json.JSONDecoder(parse_float=lambda digits: f"the number {digits}")


def entries(sql: Connection) -> Iterator[Entry]:
    with sql.transaction(), sql.cursor("replay") as cursor:
        cursor.itersize = 5000
        for (text,) in cursor.execute(IN_TRUE_ORDER):
            yield Entry(*parse(text))


def differences(logged: Row, other: Row) -> str:
    """Names the columns that only one row has, or in which they disagree."""
    if logged == other:
        return ""
    pairs = {
        name: (logged.get(name, "nothing"), other.get(name, "nothing")) for name in logged | other
    }
    return ", ".join(
        f"{name} is {str(given)[:60]}, not {str(replayed)[:60]}"
        for name, (replayed, given) in pairs.items()
        if replayed != given and ERASED not in (replayed, given)
    )


class Table:
    """Its methods yield whatever contradicts the entries so far."""

    def __init__(self) -> None:
        self.rows: dict[str, Row] = {}
        self.keyless: Counter[str] = Counter()

    def apply(self, entry: Entry) -> Iterator[str]:
        if entry.op == "DDL":
            self._reshape(entry)
        elif entry.op in ("ADMIN", "EVENT"):
            return
        elif entry.record_id is None:
            yield from self._apply_keyless(entry)
        else:
            yield from self._apply_keyed(entry, entry.record_id)

    def compare(self, actual: list[Row], has_key: bool) -> Iterator[str]:
        if not has_key:
            found = Counter(map(_canonical, actual))
            yield from (f"the log lacks the row {row[:200]}" for row in found - self.keyless)
            yield from (f"only the log has the row {row[:200]}" for row in self.keyless - found)
            return
        rows = {str(row["id"]): row for row in actual}
        yield from (f"the log lacks row {key}" for key in rows.keys() - self.rows.keys())
        yield from (f"only the log has row {key}" for key in self.rows.keys() - rows.keys())
        for key in rows.keys() & self.rows.keys():
            if different := differences(self.rows[key], rows[key]):
                yield f"in row {key}, {different}"

    def _apply_keyed(self, entry: Entry, key: str) -> Iterator[str]:
        blanks = dict.fromkeys(entry.erased_columns(), ERASED)
        old, new = blanks | (entry.old_values or {}), blanks | (entry.new_values or {})
        row: Row = {}
        # The rows of a partition that is attached are new to the table.
        if entry.op != "INSERT" and (entry.op, entry.action) != ("SNAPSHOT", "ALTER TABLE"):
            row = self.rows.pop(entry.old_record_id or key, {})
            if not row:
                yield f"{entry} is about a row that the log lacks"
                return
            before = {"UPDATE": row | old, "SNAPSHOT": new}.get(entry.op, old)
            if different := differences(row, before):
                yield f"before {entry}, {different}"
        if entry.op in ("DELETE", "TRUNCATE"):
            return
        if key in self.rows:
            yield f"{entry} takes a key that is in use"
        self.rows[key] = row | new

    def _apply_keyless(self, entry: Entry) -> Iterator[str]:
        if entry.old_values is not None:
            row = _canonical(entry.old_values)
            if self.keyless[row] > 1:
                self.keyless[row] -= 1
            elif self.keyless.pop(row, None) is None:
                yield f"{entry} is about a row that the log lacks"
        if entry.new_values is not None:
            self.keyless[_canonical(entry.new_values)] += 1

    def _reshape(self, entry: Entry) -> None:
        assert entry.old_values and entry.new_values
        columns = entry.new_values["columns"]
        if columns != entry.old_values["columns"]:
            former = {new: old for old, new in (entry.renamed or {}).items()}
            for key, row in self.rows.items():
                self.rows[key] = {name: row.get(former.get(name, name)) for name in columns}


class Replay:
    def __init__(self) -> None:
        self._tables: defaultdict[str | None, Table] = defaultdict(Table)
        self._ids: dict[str | None, str] = {}

    def apply(self, entry: Entry) -> Iterator[str]:
        if entry.table_id:
            self._ids[entry.table_name] = entry.table_id
        return self._tables[entry.table_id].apply(entry)

    def compare(self, sql: Connection, name: str) -> Iterator[str]:
        actual = [parse(row) for row in sql.column(f"SELECT to_jsonb(t)::text FROM {name} t")]
        has_key = sql.value("SELECT count(*) FROM pg_index WHERE indrelid = %s::regclass", name)
        for problem in self._tables[self._ids[f"public.{name}"]].compare(actual, has_key):
            yield f"{name}: {problem}"


def _canonical(row: Row) -> str:
    return json.dumps(row, sort_keys=True)
