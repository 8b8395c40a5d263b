"""The extension's memory under one huge statement, and what a table that is not audited pays.

PostgreSQL itself queues every row for any AFTER ROW trigger. The extension's own memory is what
it uses beyond a trigger that does nothing.
"""

import argparse
from statistics import median

from support import Connection, Database, Server

from .measure import (
    Cost,
    add_sizes,
    check,
    cost,
    entries,
    in_turn,
    positive,
    scratch_server,
    seconds,
)
from .report import Report, progress

# Over 4.5 million further rows, this is under half a byte a row.
FLAT_MEGABYTES = 2.0
# What is left of "nothing" after the noise between two runs of the same statement.
UNAUDITED_RATIO = 1.05

TABLE = "CREATE TABLE items (id int PRIMARY KEY, n int, note text)"
# In the select list, generate_series streams its rows and takes no memory of its own.
INSERT = "INSERT INTO items SELECT g, 0, 'item ' || g FROM (SELECT generate_series(1, {rows}) g) s"
STATEMENTS = {
    "insert": INSERT,
    "update": "UPDATE items SET n = n + 1",
    "delete": "DELETE FROM items",
}
EMPTY_TRIGGER = """
    CREATE FUNCTION do_nothing() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NULL; END';
    CREATE TRIGGER do_nothing AFTER INSERT OR UPDATE OR DELETE ON items
      FOR EACH ROW EXECUTE FUNCTION do_nothing()
"""


def add_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("memory")
    add_sizes(group, "--memory-rows", [500_000, 5_000_000], "rows that the statement writes")
    group.add_argument(
        "--memory-statement", choices=list(STATEMENTS), default="insert", help="what it does"
    )
    group.add_argument(
        "--unaudited-rows", type=positive, default=20_000, help="rows a round, when not audited"
    )


def huge_statement(server: Server, kind: str, rows: int, audited: bool) -> Cost:
    database = Database(server, extension=audited)
    with database.connect() as setup:
        setup.run(TABLE)
        if kind != "insert":
            setup.run(INSERT.format(rows=rows))
        setup.run("SELECT audit.enable('items')" if audited else EMPTY_TRIGGER)
    sql = database.connect()
    result = cost(sql, STATEMENTS[kind].format(rows=rows))
    if audited:
        check("capture", entries(sql, f"op = '{kind.upper()}'"), rows)
    database.drop()
    return result


def own_memory(server: Server, kind: str, sizes: list[int], report: Report) -> None:
    lines, own = [], []
    for rows in sizes:
        progress(f"{kind} of {rows:,} rows")
        empty = huge_statement(server, kind, rows, audited=False)
        audited = huge_statement(server, kind, rows, audited=True)
        own.append(audited.megabytes - empty.megabytes)
        figures = (empty.megabytes, audited.megabytes, own[-1], audited.seconds)
        lines.append([f"{kind} {rows:,} rows", *(f"{figure:.1f}" for figure in figures)])
    report.table(
        ["peak private memory", "empty trigger, MB", "audited, MB", "own, MB", "audited, s"], lines
    )
    name = f"growth of own memory from {sizes[0]:,} to {sizes[1]:,} rows"
    report.target(name, own[1] - own[0], FLAT_MEGABYTES, "MB")


def unaudited_table(server: Server, rows: int, report: Report, rounds: int = 21) -> None:
    progress("a table that is not audited")
    absent = Database(server, extension=False).connect()
    in_use = Database(server).connect()
    # The write loads the library into this connection, with any hook that it has.
    in_use.run("CREATE TABLE audited (id int PRIMARY KEY); SELECT audit.enable('audited')")
    in_use.run("INSERT INTO audited VALUES (1)")
    logged = entries(in_use)

    connections = [absent, in_use]
    times: dict[Connection, list[float]] = {sql: [] for sql in connections}
    for number in range(rounds):
        for sql in in_turn(connections, number):
            sql.run(TABLE)
            times[sql].append(sum(seconds(sql, s.format(rows=rows)) for s in STATEMENTS.values()))
            sql.run("DROP TABLE items")
    check("writes to a table that is not audited", entries(in_use), logged)

    written = rows * len(STATEMENTS)
    without, beside = (median(times[sql]) * 1e6 / written for sql in connections)
    report.table(
        ["a table that is not audited", "no extension", "extension in use"],
        [["median microseconds a written row", f"{without:.2f}", f"{beside:.2f}"]],
    )
    # Noise hits both halves of a round alike, so their ratio varies less than the times do.
    ratio = median(b / a for a, b in zip(times[absent], times[in_use], strict=True))
    report.target("writes to a table that is not audited", ratio, UNAUDITED_RATIO, "x")


def run(options: argparse.Namespace, report: Report) -> None:
    with scratch_server() as server:
        own_memory(server, options.memory_statement, sorted(options.memory_rows), report)
    with scratch_server() as server:
        unaudited_table(server, options.unaudited_rows, report)
