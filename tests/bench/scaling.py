"""How the time of one piece of work changes between two sizes."""

from collections.abc import Callable, Sequence
from statistics import median

from support import Connection, Database, Server

from .measure import in_turn
from .report import Report, progress

# What is left of "no faster than its answer" after noise and larger caches.
GROWTH_RATIO = 1.5

Work = Callable[[], float]  # Does it once, checks the result, and gives the seconds.


def partitioned(sql: Connection, partitions: int, options: str = "") -> None:
    """Audits `events`, whose partition `events_N` takes the rows with day N."""
    sql.run("""
        CREATE TABLE events (day int, id int, amount int, secret text, PRIMARY KEY (day, id))
        PARTITION BY LIST (day)
    """)
    for day in range(partitions):
        sql.run(add_partition(day))
    sql.run(f"SELECT audit.enable('events'{options and ', '}{options})")


def add_partition(day: int) -> str:
    return f"CREATE TABLE events_{day} PARTITION OF events FOR VALUES IN ({day})"


class Scaling:
    """The sizes take turns, each in a database of its own, and the median counts."""

    def __init__(self, server: Server, report: Report) -> None:
        self._server, self._report = server, report

    def flat(
        self, name: str, prepare: Callable[[Connection, int], Work], sizes: list[int], rounds: int
    ) -> None:
        """For work whose answer is the same at both sizes."""
        (small, before), (large, after) = self._times(name, prepare, sizes, rounds)
        self._report.target(f"{name}, {large:,} over {small:,}", after / before, GROWTH_RATIO, "x")

    def linear(
        self, name: str, prepare: Callable[[Connection, int], Work], sizes: list[int], rounds: int
    ) -> None:
        """For work whose answer grows with the size."""
        (small, before), (large, after) = self._times(name, prepare, sizes, rounds)
        limit = GROWTH_RATIO * large / small
        self._report.target(f"{name}, {large:,} over {small:,}", after / before, limit, "x")

    def _times(
        self,
        name: str,
        prepare: Callable[[Connection, int], Work],
        sizes: Sequence[int],
        rounds: int,
    ) -> list[tuple[int, float]]:
        progress(name)
        sizes = sorted(sizes)
        databases = [Database(self._server) for _ in sizes]
        work = []
        for database, size in zip(databases, sizes, strict=True):
            sql = database.connect()
            work.append(prepare(sql, size))
            sql.run("VACUUM ANALYZE")
        times: dict[Work, list[float]] = {each: [] for each in work}
        for number in range(rounds):
            for each in in_turn(work, number):
                times[each].append(each())
        for database in databases:
            database.drop()

        medians = [median(times[each]) for each in work]
        self._report.table(
            [name, *(f"{size:,}" for size in sizes)],
            [["median milliseconds", *(f"{time * 1e3:,.2f}" for time in medians)]],
        )
        return list(zip(sizes, medians, strict=True))
