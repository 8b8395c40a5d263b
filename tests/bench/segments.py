"""Reads and writes in a large log of many segments, all but the last of them closed and indexed."""

import argparse
import subprocess
import time
from collections.abc import Callable, Iterator
from functools import partial
from os import environ
from statistics import median
from urllib.parse import urlsplit

from api.serving import serving
from support import Connection, Database

from . import large_log
from .measure import check, command, entries, positive, scratch_server, script, seconds
from .report import Report, progress
from .viewer import ANSWER_MILLISECONDS, PAGE, TESTS, Api, Filters, expected, milliseconds

HISTORY_MILLISECONDS = 2.0

VERSIONS = 5
REQUESTS_IN_SEGMENT = 20
ROUNDS = 200


def add_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("segments")
    group.add_argument("--segments", type=positive, default=100, help="segments in the log")
    group.add_argument("--segment-entries", type=positive, default=100_000, help="entries in each")


def fill(sql: Connection, segments: int, size: int) -> int:
    """Each record has its entries in several segments. Gives the number of records."""
    rows = max(size // VERSIONS // REQUESTS_IN_SEGMENT, 1)
    sql.run("""
        CREATE TABLE items (id bigint PRIMARY KEY, owner text, n int);
        CREATE TABLE legacy (LIKE items INCLUDING ALL);
        SELECT audit.enable('items'), audit.enable('legacy');
        SELECT audit.set_context('former', 'former', 'former');
        INSERT INTO legacy SELECT generate_series(1, 1000);
    """)
    for segment in range(segments):
        if segment:
            sql.run("SELECT audit.rotate()")
        for request in range(segment * REQUESTS_IN_SEGMENT, (segment + 1) * REQUESTS_IN_SEGMENT):
            earlier = [request - age * REQUESTS_IN_SEGMENT for age in range(1, VERSIONS)]
            changes = (
                f"UPDATE items SET n = n + 1 WHERE id >= {n * rows} AND id < {(n + 1) * rows};"
                for n in (each if each >= 0 else request for each in earlier)
            )
            sql.run(f"""
                SELECT audit.set_context('user-{request % 97}', 'org-{request % 7}', 'r{request}');
                INSERT INTO items SELECT g, 'owner ' || g, 0
                FROM generate_series({request * rows}, {(request + 1) * rows - 1}) g;
                {"".join(changes)}
            """)
    return segments * REQUESTS_IN_SEGMENT * rows


def questions(sql: Connection) -> Iterator[tuple[str, Filters]]:
    values = {
        "table": ["public.items", "public.legacy", "public.absent"],
        "actor": ["user-1", "former", "absent"],
        "tenant": ["org-1", "former", "absent"],
        "request_id": [f"r{REQUESTS_IN_SEGMENT}", "former", "absent"],
    }
    for name, each in values.items():
        for kind, value in zip(["common", "old", "absent"], each, strict=True):
            yield f"{name}, {kind}", {name: value}
    times = sql.column("SELECT first_at FROM audit.segments ORDER BY number")
    yield "time, since the start", {"since": times[0].isoformat()}
    yield "time, until the middle", {"until": times[len(times) // 2].isoformat()}
    yield "time, absent", {"since": "2001-01-01T00:00Z", "until": "2001-01-02T00:00Z"}


def newest_in_sql(sql: Connection, filters: Filters) -> None:
    where = " AND ".join(f"{TESTS[name]} '{value}'" for name, value in filters.items())
    order = "at" if filters.keys() & {"since", "until"} else "seq"
    sql.execute(f"SELECT * FROM audit.audit_log WHERE {where} ORDER BY {order} DESC LIMIT {PAGE}")


def searches(database: Database, role: str, requests: int, report: Report) -> None:
    progress("searching")
    sql, lines = database.connect(role), {}
    with serving(environ["AUDIT_SPINE"], database, env={"PGUSER": role}) as running:
        api = Api(urlsplit(running.url).netloc, running.token)
        for name, filters in questions(sql):
            page = filters | {"limit": PAGE}
            found = [entry["seq"] for entry in api.get("entries", page)["entries"]]
            check(name, found, expected(sql, filters))
            flags = [f"--{flag.replace('_', '-')}={value}" for flag, value in filters.items()]
            log = command(database, "log", *flags)
            asks: list[Callable[[], object]] = [
                partial(newest_in_sql, sql, filters),
                partial(api.body, "entries", page),
                partial(subprocess.run, log, check=True, capture_output=True),
            ]
            lines[name] = [milliseconds(ask, requests) for ask in asks]
    ways = ["SQL", "the API", "audit-spine log"]
    report.table(
        [f"the newest {PAGE}, ms", *ways],
        ([name, *(f"{each:.1f}" for each in times)] for name, times in lines.items()),
    )
    for way, times in zip(ways, zip(*lines.values(), strict=True), strict=True):
        report.target(f"the slowest filter through {way}", max(times), ANSWER_MILLISECONDS, "ms")


def history(sql: Connection, records: int, report: Report) -> None:
    keys = [records // 3 + n * 7919 % (records // 3) for n in range(ROUNDS)]
    moment = sql.value("SELECT last_at::text FROM audit.segments ORDER BY number DESC LIMIT 1")
    queries = {
        "history": "SELECT * FROM audit.history('items', {})",
        "as_of of one record": f"SELECT * FROM audit.as_of(NULL::items, '{moment}', {{}})",
    }
    check("history", len(sql.rows(queries["history"].format(keys[0]))) > 1, True)
    times = {
        name: median(seconds(sql, query.format(key)) * 1e3 for key in keys)
        for name, query in queries.items()
    }
    report.table(["", "median ms"], ([name, f"{each:.2f}"] for name, each in times.items()))
    report.target("history", times["history"], HISTORY_MILLISECONDS, "ms")


def run(options: argparse.Namespace, report: Report) -> None:
    with scratch_server() as server:
        database = Database(server)
        sql = database.connect()
        progress(f"filling {options.segments} segments")
        records = fill(sql, options.segments, options.segment_entries)
        count = entries(sql)
        size = "SELECT sum(bytes) / sum(entries) FROM audit.segments"
        written, started = sql.value(size), time.perf_counter()
        sql.run("SELECT audit.maintain()")
        elapsed = time.perf_counter() - started
        report.table(
            ["entries", "bytes each", "with a closed segment's indexes", "sealing and indexing, s"],
            [[f"{count:,}", f"{written:.0f}", f"{sql.value(size):.0f}", f"{elapsed:.0f}"]],
        )
        sql.run("VACUUM ANALYZE items")
        sql.run("CHECKPOINT")
        reader = database.role("reader", "audit_reader")
        sql.run(f"GRANT SELECT ON items TO {reader}")
        history(database.connect(reader), records, report)
        searches(database, reader, options.requests, report)
        sql.run(script("orders").format(rows=1, documents=0))
        large_log.compare(database, count, options, report)
