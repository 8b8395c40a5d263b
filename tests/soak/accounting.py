"""Holds the log's entries against the journal: who wrote each, and what may be erased in it."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from .journal import Erasure, Fate, Journal, Transaction, context_of
from .replay import Entry

# Chores have no stamp, and change rows only by migrating.
UNSTAMPED = ("ADMIN", "DDL", "SNAPSHOT", "TRUNCATE")


class Accounting:
    def __init__(self, journal: Journal) -> None:
        self.journal = journal
        self._standing = {
            write.stamp: transaction
            for transaction in journal.transactions
            if transaction.fate != Fate.ROLLED_BACK
            for write in transaction.writes
        }
        self._erasures: defaultdict[tuple[str | None, str | None], list[Erasure]] = defaultdict(
            list
        )
        for erasure in journal.erasures:
            self._erasures[f"public.{erasure.table}", erasure.record_id].append(erasure)
        self._undone = {
            write.stamp: write.undoes
            for transaction in journal.transactions
            for write in transaction.writes
            if write.undoes
        }
        self._counts: Counter[tuple[int, str | None]] = Counter()
        self._tx_of: dict[int, int] = {}
        self._transaction_of: dict[int, Transaction] = {}

    def note(self, entry: Entry) -> Iterator[str]:
        yield from self._check_erasure(entry)
        if entry.request_id is None:
            if entry.op not in UNSTAMPED and entry.action != "ALTER TABLE":
                yield f"{entry} has lost its context"
            return
        stamp = int(entry.request_id)
        transaction = self._standing.get(stamp)
        if transaction is None:
            yield f"{entry} was rolled back"
            return
        self._counts[stamp, entry.table_name] += 1
        if (
            self._tx_of.setdefault(id(transaction), entry.tx) != entry.tx
            or self._transaction_of.setdefault(entry.tx, transaction) is not transaction
            or entry.tx > entry.seq
        ):
            yield f"{entry} has the wrong tx, {entry.tx}"
        yield from self._check_context(entry, stamp)

    def missing(self) -> Iterator[str]:
        """A transaction of unknown outcome owes all its entries once it has any."""
        for transaction in self.journal.transactions:
            if transaction.fate == Fate.COMMITTED or id(transaction) in self._tx_of:
                for write in transaction.writes:
                    found = self._counts[write.stamp, f"public.{write.table}"]
                    if write.entries not in (None, found):
                        yield (
                            f"write {write.stamp} to {write.table}, {transaction.fate.value}, "
                            f"has {found} entries, not {write.entries}"
                        )

    def _check_context(self, entry: Entry, stamp: int) -> Iterator[str]:
        actor, tenant, metadata = context_of(stamp)
        if actor in self.journal.erased_actors and "column:actor" in (entry.commitments or {}):
            actor = None
        if entry.action == "ALTER TABLE" and entry.op != "DDL":
            tenant = None  # Whoever runs a migration acts for no tenant.
        if (entry.actor, entry.tenant, entry.metadata) != (actor, tenant, metadata):
            yield f"{entry} has another write's actor, tenant or metadata"
        if undone := self._undone.get(stamp):
            if entry.op != "INSERT" and (entry.old_values or {}).get("stamp") != undone:
                yield f"{entry} takes back another write than {undone}"
            return
        in_row = (entry.new_values or {}).get("stamp", stamp)
        if in_row not in (stamp, (entry.old_values or {}).get("stamp")):
            yield f"{entry} holds a row of write {in_row}"

    def _check_erasure(self, entry: Entry) -> Iterator[str]:
        if entry.erased != bool(entry.commitments):
            yield f"{entry} is wrong about being erased"
        erasures = self._erasures.get((entry.table_name, entry.record_id), [])
        for column in entry.erased_columns():
            if not any(each.columns is None or column in each.columns for each in erasures):
                yield f"{entry} has lost {column}, which nobody erased"
        for erasure in erasures:
            if erasure.is_acknowledged and entry.seq <= erasure.through:
                left = (entry.old_values or {}).keys() | (entry.new_values or {}).keys()
                if left & set(erasure.columns or left):
                    yield f"{entry} still holds what was erased"
