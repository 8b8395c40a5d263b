"""Enabling very many tables, and what DDL on other tables pays afterwards."""

import argparse
from collections import defaultdict
from statistics import median

from support import Connection, Database, Server

from .measure import check, in_turn, positive, scratch_server, seconds
from .report import Report, progress

ENABLE_SECONDS = 10.0
UNAUDITED_RATIO = 1.10

COLUMNS = "(id bigint PRIMARY KEY, name text, amount numeric, created_at timestamptz)"
MIGRATION = {
    "CREATE TABLE": f"CREATE TABLE scratch {COLUMNS}",
    "ADD COLUMN": "ALTER TABLE scratch ADD COLUMN note text",
    "CREATE INDEX": "CREATE INDEX ON scratch (name)",
    "RENAME COLUMN": "ALTER TABLE scratch RENAME COLUMN note TO remark",
    "DROP COLUMN": "ALTER TABLE scratch DROP COLUMN remark",
    "DROP TABLE": "DROP TABLE scratch",
}


def add_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("ddl")
    group.add_argument("--tables", type=positive, default=2_000, help="tables in the schema")
    group.add_argument("--partitions", type=positive, default=1_000, help="partitions of a table")
    group.add_argument("--ddl-rounds", type=positive, default=300, help="rounds of other DDL")


def large_schema(server: Server, tables: int, extension: bool) -> Database:
    database = Database(server, extension=extension)
    with database.connect() as sql:
        sql.run("CREATE SCHEMA app")
        for number in range(tables):
            sql.run(f"CREATE TABLE app.t{number} {COLUMNS}")
        sql.run("ANALYZE")
    return database


def partitioned_table(server: Server, partitions: int) -> Database:
    database = Database(server)
    with database.connect() as sql:
        sql.run(f"CREATE TABLE events {COLUMNS} PARTITION BY LIST (id)")
        for number in range(partitions):
            sql.run(f"CREATE TABLE events_{number} PARTITION OF events FOR VALUES IN ({number})")
        sql.run("ANALYZE")
    return database


def enable(database: Database, call: str, tables: int) -> float:
    with database.connect() as sql:
        elapsed = seconds(sql, f"SELECT {call}")
        sound = sql.value("SELECT count(*) FROM audit.status WHERE audited AND problem IS NULL")
    check(call, sound, tables)
    return elapsed


def other_ddl(absent: Connection, in_use: Connection, rounds: int, report: Report) -> None:
    """Both databases hold the same tables, and run each statement in turn."""
    for sql in (absent, in_use):
        sql.run("VACUUM ANALYZE")
    times: dict[tuple[Connection, str], list[float]] = defaultdict(list)
    for number in range(rounds):
        for name, statement in MIGRATION.items():
            for sql in in_turn([absent, in_use], number):
                times[sql, name].append(seconds(sql, statement) * 1e6)

    medians = {
        name: (median(times[absent, name]), median(times[in_use, name])) for name in MIGRATION
    }
    without, beside = (sum(column) for column in zip(*medians.values(), strict=True))
    medians["all"] = (without, beside)
    report.table(
        ["not audited: median microseconds", "no extension", "extension in use", "ratio"],
        ([name, f"{a:.0f}", f"{b:.0f}", f"{b / a:.2f}"] for name, (a, b) in medians.items()),
    )
    report.target("DDL on tables that are not audited", beside / without, UNAUDITED_RATIO, "x")


def run(options: argparse.Namespace, report: Report) -> None:
    tables, partitions = options.tables, options.partitions
    with scratch_server() as server:
        progress(f"creating {tables:,} tables twice, and {partitions:,} partitions")
        absent = large_schema(server, tables, extension=False)
        in_use = large_schema(server, tables, extension=True)
        partitioned = partitioned_table(server, partitions)

        elapsed = enable(in_use, "audit.enable_schema('app')", tables)
        report.target(f"enable_schema on {tables:,} tables", elapsed, ENABLE_SECONDS, "s")
        elapsed = enable(partitioned, "audit.enable('events')", partitions + 1)
        report.target(f"enable on {partitions:,} partitions", elapsed, ENABLE_SECONDS, "s")
        other_ddl(absent.connect(), in_use.connect(), options.ddl_rounds, report)
