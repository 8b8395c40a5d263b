"""The HTTP API's pages and filters, and the same as Chromium draws them, on a large log."""

import argparse
import json
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, closing
from functools import partial
from http.client import HTTPConnection
from os import environ
from statistics import median
from typing import Any, NamedTuple
from urllib.parse import urlencode, urlsplit

from api.serving import Serving, serving
from support import Connection

from .drawing import Tab, tab
from .filled_log import COMMON_ACTION, OLD_ACTION, RARE_ACTION, FilledLog
from .measure import Failure, check, entries, positive
from .report import Report, progress

ANSWER_MILLISECONDS = 100.0
DRAWN_MILLISECONDS = 300.0
FIRST_RESULTS_MILLISECONDS = 1000.0
MARK = "small-log"

PAGE, FAR_PAGE = 50, 1000
TENANT_TOKENS = {"tenant-1": "token-of-a-common-tenant", "former": "token-of-a-former-tenant"}
COLUMNS = {
    "table": "table_name",
    "record_id": "record_id",
    "actor": "actor",
    "tenant": "tenant",
    "request_id": "request_id",
    "action": "action",
    "tx": "tx",
}
TESTS = {name: f"{column} =" for name, column in COLUMNS.items()} | {
    "since": "at >=",
    "until": "at <",
}

Filters = dict[str, Any]


class Figures(NamedTuple):
    entries: int
    pages: dict[str, float]
    others: dict[str, float]  # The other routes, which have no target.


class Api(NamedTuple):
    address: str
    token: str

    def body(self, route: str, parameters: Filters) -> bytes:
        with closing(HTTPConnection(self.address, timeout=60)) as http:
            target = f"/api/v1/{route}?{urlencode(parameters)}"
            http.request("GET", target, headers={"Authorization": f"Bearer {self.token}"})
            response = http.getresponse()
            body = response.read()
        if response.status != 200:
            raise Failure(f"{target} gave {response.status}: {body.decode()}")
        return body

    def get(self, route: str, parameters: Filters) -> Any:
        return json.loads(self.body(route, parameters))


def add_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("viewer")
    group.add_argument("--requests", type=positive, default=7, help="times to ask each question")


def serve(log: FilledLog) -> AbstractContextManager[Serving]:
    """Under a role to which row security applies, as in production."""
    env = {
        "PGUSER": log.database.role("viewer", "audit_reader, audit_tenant_reader"),
        "AUDIT_SPINE_TENANT_TOKENS": json.dumps(TENANT_TOKENS),
    }
    return serving(environ["AUDIT_SPINE"], log.database, "--timeout=60s", env=env)


def milliseconds(ask: Callable[[], object], requests: int) -> float:
    times = []
    for _ in range(requests):
        started = time.perf_counter()
        ask()
        times.append((time.perf_counter() - started) * 1e3)
    return median(times)


def questions(log: FilledLog) -> Iterator[tuple[str, Filters]]:
    """A value that is common but old is the trap: a scan from the newest entry meets it last."""

    def values(where: str) -> Filters:
        query = f"SELECT {', '.join(COLUMNS.values())} FROM audit.audit_log WHERE {where} LIMIT 1"
        return dict(zip(COLUMNS, log.sql.rows(query)[0], strict=True))

    oldest, newest = log.batches[0].ids[0], log.batches[-1].ids[0]
    order = f"table_name = 'public.orders' AND record_id = '{newest + 1}'"
    samples = {
        "common and old": values(f"action = '{OLD_ACTION}'"),
        "common and new": values(order) | {"action": COMMON_ACTION},
        "rare and old": values(f"action = '{RARE_ACTION.format(oldest)}'"),
        "rare and new": values(f"action = '{RARE_ACTION.format(newest)}'"),
    }
    yield "no filter", {}
    for name in COLUMNS:
        if name != "record_id":
            yield from ((f"{name}, {kind}", {name: each[name]}) for kind, each in samples.items())
    for age, key in [("old", oldest), ("new", newest)]:
        yield f"table and record_id, {age}", {"table": "public.accounts", "record_id": key}
    middle = len(log.batches) // 2
    since, until = (log.batches[n].midway.isoformat() for n in (max(middle - 1, 0), middle))
    yield "a time range in the middle", {"since": since, "until": until}
    yield "until the middle", {"until": until}


def expected(sql: Connection, filters: Filters, skipped: int = 0) -> list[int]:
    where = " AND ".join(["true", *(f"{TESTS[name]} %s" for name in filters)])
    order = "at DESC, seq DESC" if filters.keys() & {"since", "until"} else "seq DESC"
    query = f"SELECT seq FROM audit.audit_log WHERE {where} ORDER BY {order}"
    return sql.column(f"{query} OFFSET {skipped} LIMIT {PAGE}", *map(str, filters.values()))


def far_cursor(api: Api, filters: Filters) -> tuple[Filters, int]:
    """The way to FAR_PAGE, or to the last page of a tiny log, and the entries before it."""
    position: Filters = {}
    for number in range(FAR_PAGE - 1):
        cursor = api.get("entries", filters | position | {"limit": PAGE})["next"]
        if not cursor:
            return position, number * PAGE
        position = {"cursor": cursor}
    return position, (FAR_PAGE - 1) * PAGE


def measure(log: FilledLog, options: argparse.Namespace) -> Figures:
    progress("asking the API")
    if not log.full:
        log.sql.run("SELECT audit.mark(%s)", MARK)
    log.settle()
    pages = {}

    def page(name: str, api: Api, parameters: Filters, seqs: list[int]) -> None:
        parameters = parameters | {"limit": PAGE}
        check(name, [entry["seq"] for entry in api.get("entries", parameters)["entries"]], seqs)
        pages[name] = milliseconds(partial(api.body, "entries", parameters), options.requests)

    with serve(log) as running:
        api = Api(urlsplit(running.url).netloc, running.token)
        for name, filters in questions(log):
            page(f"first page: {name}", api, filters, expected(log.sql, filters))
        for tenant, token in TENANT_TOKENS.items():
            seqs = expected(log.sql, {"tenant": tenant})
            page(f"first page: the token of {tenant}", api._replace(token=token), {}, seqs)
        for name, filters in [("by seq", {}), ("by time", {"since": "2000-01-01"})]:
            position, skipped = far_cursor(api, filters)
            seqs = expected(log.sql, filters, skipped)
            page(f"page {FAR_PAGE:,}: {name}", api, filters | position, seqs)

        tx = log.sql.value(f"SELECT tx FROM audit.audit_log WHERE action = '{OLD_ACTION}' LIMIT 1")
        routes: dict[str, tuple[str, Filters]] = {
            "counts": ("counts", {}),
            "a record's history": ("record", {"table": "public.accounts", "record_id": 1}),
            "a bulk transaction": (f"transactions/{tx}", {}),
            "the feed's position": ("feed", {}),
            "a record's versions": ("versions", {"table": "public.accounts", "record_id": 1}),
            "transactions": ("transactions", {}),
            "a record by its name": ("find", {"q": "owner 1"}),
            "a name that no record has": ("find", {"q": "nobody"}),
            "marks": ("marks", {}),
            "proof": ("proof", {}),
        }
        others = {
            name: milliseconds(partial(api.body, *request), options.requests)
            for name, request in routes.items()
        }
        dormant = api._replace(token=TENANT_TOKENS["former"])
        poll = partial(dormant.body, "feed", {"after": dormant.get("feed", {})["after"]})
        others["the feed of a former tenant"] = milliseconds(poll, options.requests)
    return Figures(entries(log.sql), pages, others)


def pages_to_open(log: FilledLog) -> dict[str, str]:
    bulk = log.sql.value(f"SELECT tx FROM audit.audit_log WHERE action = '{OLD_ACTION}' LIMIT 1")
    return {
        "the front page": "",
        "a record": "record?table=public.accounts&record_id=1",
        "a bulk transaction": f"transaction?tx={bulk}",
        "coverage": "coverage",
        "proof": "proof",
    }


def filters_to_apply(log: FilledLog) -> Iterator[tuple[str, str]]:
    """A value that no entry has is the slowest: nothing ends the search early."""
    further: dict[str, Filters] = {
        "op, common": {"op": "update"},
        "op, rare": {"op": "admin"},
        "no actor": {"no_actor": "true"},
        "db_role, common": {"db_role": log.sql.value("SELECT current_user::text")},
        "db_role, of no entry": {"db_role": "nobody"},
        "application, of no entry": {"application": "nothing"},
        "field, common": {"field": "balance"},
        "today": {"since": "today"},
        "since a mark": {"since": MARK},
        "until a mark": {"until": MARK},
    }
    for name, filters in [*questions(log), *further.items()]:
        yield f"timeline: {name}", f"?{urlencode(filters)}"


def transaction_filters() -> dict[str, Filters]:
    """Nearly all are bulk changes, which the page lists a few at a time."""
    return {
        "transactions": {},
        "transactions by table": {"table": "public.products"},
        "transactions by actor, common": {"actor": "system:job-1"},
        "transactions by actor, old": {"actor": "system:migration"},
        "transactions until a mark": {"until": MARK},
    }


def searches(log: FilledLog) -> dict[str, Filters]:
    return {
        "a common value": {"contains": "owner"},
        "a rare and new value": {"contains": f"owner {log.accounts - 1}"},
        "a rare and old value": {"contains": f"owner {log.batches[0].ids[-1]}"},
        "a field that never changed": {"field": "nothing"},
    }


def draw(log: FilledLog, page: Tab, requests: int, report: Report) -> None:
    def drawn(name: str, measure: Callable[[], float], limit: float = DRAWN_MILLISECONDS) -> None:
        with report.attempt(name):
            report.target(name, median(measure() for _ in range(requests)), limit, "ms")

    drawn("the front page, with an empty cache", partial(page.open_first_time, ""))
    for name, path in pages_to_open(log).items():
        drawn(f"{name}, opened by its link", partial(page.open, path))
    for tenant, token in TENANT_TOKENS.items():
        drawn(f"the front page of {tenant}", partial(page.open, "", token))
    page.open("")
    check("the front page", page.seqs(), expected(log.sql, {}))
    for name, path in filters_to_apply(log):
        drawn(name, partial(page.go, path))

    def in_pieces(name: str, path: str, limit: float) -> None:
        drawn(f"{name}: its first answer", partial(page.search, path), limit)
        with report.attempt(name):
            print(f"{'':8}{name}: {page.go(path):,.0f} ms until the page is full", flush=True)

    for name, filters in transaction_filters().items():
        in_pieces(name, f"transactions?{urlencode(filters)}", DRAWN_MILLISECONDS)
    for name, filters in searches(log).items():
        in_pieces(name, f"?{urlencode(filters)}", FIRST_RESULTS_MILLISECONDS)


def conclude(
    log: FilledLog, small: Figures, large: Figures, options: argparse.Namespace, report: Report
) -> None:
    on_small, on_large = (each.pages | each.others for each in (small, large))
    report.table(
        ["median milliseconds", *(f"{each.entries:,} entries" for each in (small, large))],
        ([name, f"{on_small[name]:.1f}", f"{on_large[name]:.1f}"] for name in on_large),
    )
    for name, took in large.pages.items():
        report.target(name, took, ANSWER_MILLISECONDS, "ms")
    progress("drawing the pages")
    with serve(log) as running, tab(running) as page:
        draw(log, page, options.requests, report)
