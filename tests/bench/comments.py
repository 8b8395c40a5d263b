"""What a comment that changes costs a driver that caches prepared statements."""

import argparse
import time
from collections import defaultdict
from collections.abc import Callable
from contextlib import nullcontext
from statistics import median
from typing import NamedTuple

from support import Connection, Database

from .measure import check, entries, in_turn, positive, scratch_server
from .report import Report

ROWS = 1_000
UPDATE = "UPDATE posts SET views = views + 1 WHERE id = %s"
SET_CONTEXT = "SELECT audit.set_context(actor => %s, request_id => %s)"


class Way(NamedTuple):
    name: str
    comment: Callable[[int], str] = lambda request: ""
    sets_context: bool = False


NONE = Way("no context")
FIXED = Way("comment that stays the same", lambda request: "/*audit_actor='alice'*/ ")
CHANGING = Way(
    "comment that changes", lambda request: f"/*audit_actor='alice',audit_request_id='{request}'*/ "
)
SETTING = Way("set_context as it begins", sets_context=True)


def add_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("comments")
    group.add_argument("--comment-requests", type=positive, default=2_000, help="requests a round")
    group.add_argument("--comment-rounds", type=positive, default=9, help="rounds")


def microseconds(sql: Connection, way: Way, requests: range, updates: int) -> float:
    """For one request. Several updates share a transaction, and a single one has none."""
    started = time.perf_counter()
    for request in requests:
        statement = way.comment(request) + UPDATE
        with sql.transaction() if updates > 1 or way.sets_context else nullcontext():
            if way.sets_context:
                sql.execute(SET_CONTEXT, ("alice", str(request)))
            for number in range(updates):
                sql.execute(statement, ((request + number) % ROWS,))
    return (time.perf_counter() - started) / len(requests) * 1e6


def compare(database: Database, updates: int, options: argparse.Namespace, report: Report) -> None:
    ways, count = [NONE, FIXED, CHANGING, SETTING], options.comment_requests
    # psycopg's default, and then as drivers that prepare and keep every statement, such as sqlx.
    thresholds = {"on sixth use": 5, "on first use": 0, "never": None}
    connections = {
        (way, label): database.connect(prepare_threshold=threshold)
        for way in ways
        for label, threshold in thresholds.items()
    }
    times: dict[tuple[Way, str], list[float]] = defaultdict(list)
    with database.connect() as sql:
        before = entries(sql, "actor = 'alice'")
        for number in range(options.comment_rounds):
            requests = range(number * count, (number + 1) * count)
            for case in in_turn(list(connections), number):
                times[case].append(microseconds(connections[case], case[0], requests, updates))
            sql.run("VACUUM posts")
        named = (len(ways) - 1) * len(thresholds) * options.comment_rounds * count * updates
        check("the entries that name the actor", entries(sql, "actor = 'alice'") - before, named)
    database.close()

    shape = "1 update" if updates == 1 else f"{updates} updates in a transaction"
    report.table(
        [f"{shape}: median microseconds", *(f"prepared {label}" for label in thresholds)],
        ([way.name, *(f"{median(times[way, each]):.0f}" for each in thresholds)] for way in ways),
    )


def run(options: argparse.Namespace, report: Report) -> None:
    with scratch_server() as server:
        database = Database(server)
        with database.connect() as sql:
            sql.run(f"""
                CREATE TABLE posts (id int PRIMARY KEY, views int);
                INSERT INTO posts SELECT g, 0 FROM generate_series(0, {ROWS - 1}) g;
                SELECT audit.enable('posts');
            """)
        for updates in (1, 3):
            compare(database, updates, options, report)
