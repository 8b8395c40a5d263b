"""What auditing adds to other ways of loading rows, beside a plain INSERT ... SELECT."""

import argparse
from pathlib import Path

from support import Database, Server

from .measure import check, entries, in_turn, scratch_server, script, seconds
from .report import Report, progress

OVER_PLAIN = 1.3

INSERT = "INSERT INTO orders SELECT * FROM source"
PLAIN = "a plain insert"
# What each needs first, and its statement.
LOADS = {
    PLAIN: ("", INSERT),
    "COPY": ("COPY source TO '{file}'", "COPY orders FROM '{file}'"),
    "an insert beside a foreign key": (
        """CREATE TABLE customers (id int PRIMARY KEY);
           INSERT INTO customers SELECT DISTINCT customer_id FROM source;
           ALTER TABLE orders ADD FOREIGN KEY (customer_id) REFERENCES customers""",
        INSERT,
    ),
    "an insert beside another trigger": (
        """CREATE FUNCTION idle() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NULL; END';
           CREATE TRIGGER idle AFTER INSERT ON orders FOR EACH ROW EXECUTE FUNCTION idle()""",
        INSERT,
    ),
}


def add_options(parser: argparse.ArgumentParser) -> None:
    """It shares those of `writes`."""


def microseconds(server: Server, load: str, is_audited: bool, rows: int) -> float:
    file: Path = server.folder / "orders.txt"
    setup, statement = (each.format(file=file) for each in LOADS[load])
    database = Database(server, extension=is_audited)
    with database.connect() as sql:
        sql.run(script("orders").format(rows=rows, documents=0) + setup)
        if is_audited:
            sql.run("SELECT audit.enable('orders')")
        sql.run("VACUUM ANALYZE")
        sql.run("CHECKPOINT")
    with database.connect() as sql:
        elapsed = seconds(sql, statement)
        if is_audited:
            check(f"capture of {load}", entries(sql, "op = 'INSERT'"), rows)
    database.drop()
    return elapsed * 1e6 / rows


def run(options: argparse.Namespace, report: Report) -> None:
    sides = [(load, is_audited) for load in LOADS for is_audited in (False, True)]
    times: dict[tuple[str, bool], list[float]] = {side: [] for side in sides}
    with scratch_server(fsync="on") as server:
        for number in range(options.write_rounds):
            progress(f"round {number + 1} of {options.write_rounds}")
            for side in in_turn(sides, number):
                times[side].append(microseconds(server, *side, options.write_rows))
    base = {load: min(times[load, False]) for load in LOADS}
    added = {load: min(times[load, True]) - base[load] for load in LOADS}
    report.table(
        ["microseconds a row", "unaudited", "added"],
        ([load, f"{base[load]:.1f}", f"{added[load]:.1f}"] for load in LOADS),
    )
    for load in [*LOADS][1:]:
        report.target(f"{load}, over {PLAIN}", added[load] / added[PLAIN], OVER_PLAIN, "x")
