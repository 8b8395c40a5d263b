"""The same updates through Active Record: unaudited, with PaperTrail, and with the Rails glue."""

import argparse
import json
import os
import subprocess
from pathlib import Path
from statistics import median

from support import Database
from support.ruby import has_gems

from .measure import check, entries, positive, scratch_server
from .report import Report, progress

SHARE_OF_PAPER_TRAIL = 0.10

GLUE = Path(__file__).parents[2] / "examples/rails/config/initializers/audit_spine.rb"
WAYS = {"plain_orders": "unaudited", "paper_orders": "PaperTrail", "spine_orders": "audit_spine"}
ORDERS = """
    CREATE TABLE {table} (
      id bigserial PRIMARY KEY, customer_id bigint, number varchar, status varchar, note text,
      total integer, created_at timestamp(6), updated_at timestamp(6));
    INSERT INTO {table}
    SELECT n, n, 'A' || n, 'open', 'Leave it at the door', 0, now(), now()
    FROM generate_series(1, {rows}) n;
"""
# As PaperTrail's generator makes it, with the column that says what changed.
VERSIONS = """
    CREATE TABLE versions (
      id bigserial PRIMARY KEY, item_type varchar NOT NULL, item_id bigint NOT NULL,
      event varchar NOT NULL, whodunnit varchar, object text, object_changes text,
      created_at timestamp);
    CREATE INDEX ON versions (item_type, item_id);
"""


def add_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("rails")
    group.add_argument("--rails-rounds", type=positive, default=30, help="rounds of updates")
    group.add_argument("--rails-updates", type=positive, default=500, help="updates in a round")


def time_updates(database: Database, rounds: int, updates: int) -> dict[str, list[float]]:
    """By table, the microseconds of an update in each round."""
    with database.connect() as sql:
        for table in WAYS:
            sql.run(ORDERS.format(table=table, rows=updates))
        sql.run(f"{VERSIONS} SELECT audit.enable('spine_orders'); ANALYZE")
        env = {name: value for name, value in os.environ.items() if not name.startswith("PG")}
        script = ["ruby", str(Path(__file__).with_suffix(".rb")), str(GLUE)]
        output = subprocess.check_output(
            [*script, str(rounds), str(updates)], env=env | database.environment()
        )
        named = entries(sql, "actor = 'user' || record_id || '@example.com'")
        check("entries with their actor", named, rounds * updates)
        check("versions", sql.value("SELECT count(whodunnit) FROM versions"), rounds * updates)
    times: dict[str, list[float]] = json.loads(output)
    return times


def run(options: argparse.Namespace, report: Report) -> None:
    if not has_gems("active_record", "pg", "paper_trail"):
        report.skipped("rails: needs Active Record and PaperTrail, which scripts/setup-rails gets")
        return
    with scratch_server() as server:
        progress(f"{options.rails_rounds} rounds of {options.rails_updates:,} updates, three ways")
        times = time_updates(Database(server), options.rails_rounds, options.rails_updates)
    added = {
        table: median(own - plain for own, plain in zip(each, times["plain_orders"], strict=True))
        for table, each in times.items()
    }
    report.table(
        ["one update: median microseconds", "takes", "adds"],
        ([way, f"{median(times[t]):.0f}", f"{added[t]:.0f}"] for t, way in WAYS.items()),
    )
    share = added["spine_orders"] / added["paper_orders"]
    report.target("added to a Rails update, against PaperTrail", share, SHARE_OF_PAPER_TRAIL, "x")
