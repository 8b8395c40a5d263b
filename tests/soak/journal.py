"""What the clients saw, which is all that the checks know apart from the log and the tables."""

import itertools
from array import array
from collections import Counter
from dataclasses import dataclass, field
from enum import Enum
from threading import Lock
from typing import Any


class Fate(Enum):
    COMMITTED = "committed"
    ROLLED_BACK = "rolled back"
    # The answer to COMMIT was lost, or promised no durability.
    UNKNOWN = "of unknown outcome"


@dataclass(slots=True)
class Write:
    """One statement, and how many entries about `table` it owes; None if the client cannot tell."""

    stamp: int
    table: str | None = None
    entries: int | None = None
    # For a revert, the stamp of the write that it takes back.
    undoes: int | None = None


@dataclass(slots=True)
class Transaction:
    fate: Fate = Fate.ROLLED_BACK
    # Without those that a savepoint took back.
    writes: list[Write] = field(default_factory=list)


@dataclass(slots=True)
class Erasure:
    """Of a record's entries up to `through`, which were committed when it was asked for."""

    record_id: str
    columns: list[str] | None
    through: int
    is_acknowledged: bool = False
    table: str = "people"


@dataclass(slots=True)
class Marker:
    """A text that was committed to one record of `letters`, and nowhere else."""

    text: str
    record_id: str
    is_asked_for: bool = False
    is_erased: bool = False


@dataclass(slots=True)
class Revert:
    """By key, the rows that it did not skip: as they were before the mistake, and after it ran."""

    stamp: int
    owed: dict[str, str]
    restored: dict[str, str]


class Journal:
    def __init__(self) -> None:
        self.stamps = itertools.count(1)
        self.transactions: list[Transaction] = []
        self.erasures: list[Erasure] = []
        self.erased_actors: set[str] = set()
        self.markers: list[Marker] = []
        self.reverts: list[Revert] = []
        self.checkpoints: list[str] = []
        self.fed = array("q")
        self.problems: list[str] = []
        self.tally: Counter[str] = Counter()
        self._counting = Lock()

    def count(self, what: str) -> None:
        with self._counting:
            self.tally[what] += 1

    def begin(self) -> Transaction:
        transaction = Transaction()
        self.transactions.append(transaction)
        return transaction


def context_of(stamp: int) -> tuple[str | None, str | None, dict[str, Any] | None]:
    """The actor, tenant and metadata that `use_stamp` in schema.sql sets."""
    return (
        f"user{stamp % 997}" if stamp % 5 else None,
        f"shop{stamp % 3}" if stamp % 3 else None,
        None if stamp % 4 else {"write": stamp},
    )
