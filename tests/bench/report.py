"""Tables of figures, and whether each target is met."""

import sys
import time
import traceback
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from statistics import median


def progress(message: str) -> None:
    print(f"... {message}", file=sys.stderr, flush=True)


def spread(ratios: Sequence[float]) -> list[str]:
    """Cells for the median and the range."""
    return [f"{median(ratios):.2f}", f"{min(ratios):.2f} to {max(ratios):.2f}"]


class Report:
    def __init__(self) -> None:
        self._targets = 0
        self._missed: list[str] = []
        self._skipped: list[str] = []
        self.failed: list[str] = []

    @contextmanager
    def attempt(self, name: str) -> Iterator[None]:
        """A failure is noted, and the rest of the benchmark goes on."""
        try:
            yield
        except Exception as error:
            traceback.print_exc()
            self.failed.append(f"{name}: {error}")
            print(f"FAILED  {self.failed[-1]}", flush=True)

    @contextmanager
    def section(self, name: str) -> Iterator[None]:
        print(f"\n=== {name} ===", flush=True)
        started = time.monotonic()
        with self.attempt(name):
            yield
        print(f"({name} took {time.monotonic() - started:.0f} s)", flush=True)

    def skipped(self, line: str) -> None:
        self._skipped.append(line)
        print(f"skipped {line}", flush=True)

    def table(self, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
        lines = [header, *rows]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        print()
        for label, *cells in lines:
            print(label.ljust(widths[0]), *map(str.rjust, cells, widths[1:]), sep="   ")
        print(flush=True)

    def target(
        self, name: str, measured: float, limit: float, unit: str, at_least: bool = False
    ) -> None:
        bound = "at least" if at_least else "at most"
        digits = 0 if limit >= 1000 else 2
        line = f"{name}: {measured:,.{digits}f} {unit}, {bound} {limit:,.{digits}f} {unit}"
        met = measured >= limit if at_least else measured <= limit
        self._targets += 1
        if not met:
            self._missed.append(line)
        print(f"{'met' if met else 'MISSED':8}{line}", flush=True)

    def summary(self) -> None:
        print(f"\n{self._targets - len(self._missed)} of {self._targets} targets met")
        notes = {"MISSED": self._missed, "FAILED": self.failed, "skipped": self._skipped}
        for label, lines in notes.items():
            for line in lines:
                print(f"{label:8}{line}")
