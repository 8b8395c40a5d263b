"""What auditing adds to a migration, how reads grow after many, and what a commit time costs."""

import argparse
from statistics import mean, median
from typing import NamedTuple

from support import Connection, Database, Server

from .measure import add_sizes, check, entries, positive, scratch_server, script, seconds
from .report import Report, progress
from .scaling import Scaling, Work, add_partition, partitioned

LOCK_MILLISECONDS = 100.0
LOGGED_A_SECOND = 100_000
COMMIT_MICROSECONDS, COMMIT_BYTES = 2.0, 60.0
ROUNDS, READ_ROUNDS = 3, 21

LARGE_TABLES = """
    CREATE TABLE items (id bigint, amount int, amount_new bigint, code varchar(20));
    INSERT INTO items SELECT g, g, g, 'c' || g FROM (SELECT generate_series(1, {rows}) g) s;
    CREATE TABLE items_new AS TABLE items;
    CREATE TABLE sales (LIKE items) PARTITION BY RANGE (id);
    CREATE TABLE sales_old PARTITION OF sales FOR VALUES FROM (1) TO (MAXVALUE);
    INSERT INTO sales_old TABLE items;
    ALTER TABLE items ADD PRIMARY KEY (id);
    ALTER TABLE items_new ADD PRIMARY KEY (id);
    ALTER TABLE sales ADD PRIMARY KEY (id);
"""
SWAP = "ALTER TABLE {0} RENAME TO {0}_old; ALTER TABLE {0}_new RENAME TO {0}"
MIGRATIONS = {
    "add a column": "ALTER TABLE items ADD note text DEFAULT 'none'",
    "drop a column": "ALTER TABLE items DROP code",
    "retype a column": "ALTER TABLE items ALTER code TYPE text",
    "swap a column": "ALTER TABLE items DROP amount; ALTER TABLE items RENAME amount_new TO amount",
    "detach a partition": "ALTER TABLE sales DETACH PARTITION sales_old",
    "drop a partition": "DROP TABLE sales_old",
    "swap tables": SWAP.format("items"),
}


class Logged(NamedTuple):
    """DDL that logs each row. `work` is audited, and `work_new` is not."""

    statement: str
    op: str
    setup: str = "CREATE TABLE work (LIKE orders INCLUDING ALL); INSERT INTO work TABLE source"


NEW_TABLE = "CREATE TABLE work_new (LIKE orders INCLUDING ALL); INSERT INTO work_new TABLE source"
LOGGED = {
    "drop a table": Logged("DROP TABLE work", "TRUNCATE"),
    "drop a column": Logged("ALTER TABLE work DROP address", "UPDATE"),
    "rewrite a column": Logged(
        "ALTER TABLE work ALTER quantity TYPE bigint USING quantity + 1", "UPDATE"
    ),
    "attach a partition": Logged(
        "ALTER TABLE work ATTACH PARTITION work_new DEFAULT",
        "SNAPSHOT",
        f"CREATE TABLE work (LIKE orders INCLUDING ALL) PARTITION BY RANGE (id); {NEW_TABLE}",
    ),
    "swap tables": Logged(
        SWAP.format("work"),
        "UPDATE",
        f"""{NEW_TABLE}; ALTER TABLE work_new RENAME TO work;
            {NEW_TABLE}; UPDATE work SET status = 'paid'""",
    ),
}


def add_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("migrations")
    group.add_argument("--migrated-rows", type=positive, default=10_000_000, help="rows a table")
    group.add_argument("--ddl-rows", type=positive, default=100_000, help="rows that DDL logs")
    add_sizes(group, "--dropped-partitions", [200, 2_000], "partitions made and dropped")
    add_sizes(group, "--key-changes", [200, 2_000], "changes of one record's key")
    add_sizes(group, "--status-partitions", [100, 1_000], "partitions that status lists")
    group.add_argument("--late-commits", type=positive, default=1_000, help="commit times")


def lock_milliseconds(database: Database, migration: str) -> float:
    """PREPARE does a commit's work but keeps the lock, and lets the same table serve again."""
    times = []
    for _ in range(ROUNDS):
        with database.connect() as sql:
            times.append(seconds(sql, f"BEGIN; {migration}; PREPARE TRANSACTION 'bench'") * 1e3)
            sql.run("ROLLBACK PREPARED 'bench'")
    return median(times)


def locks(server: Server, rows: int, ddl_rows: int, report: Report) -> None:
    progress(f"filling three tables with {rows:,} rows")
    database = Database(server, extension=False)
    sql = database.connect()
    sql.run(LARGE_TABLES.format(rows=rows))
    sql.run("VACUUM ANALYZE")
    sql.run("CHECKPOINT")
    plain = {name: lock_milliseconds(database, each) for name, each in MIGRATIONS.items()}

    sql.run("CREATE EXTENSION audit_spine; SELECT audit.enable('items'), audit.enable('sales')")
    sql.run("SELECT audit.configure('ddl_rows', %s)", str(ddl_rows))
    audited = {name: lock_milliseconds(database, each) for name, each in MIGRATIONS.items()}
    for name, migration in MIGRATIONS.items():
        before = entries(sql, "op = 'DDL'")
        with sql.transaction(force_rollback=True):
            sql.run(migration)
            check(f"logging '{name}'", entries(sql, "op = 'DDL'") > before, True)
    database.drop()

    report.table(
        [f"lock on {rows:,} rows, median", "unaudited, ms", "audited, ms"],
        ([name, f"{plain[name]:.1f}", f"{audited[name]:.1f}"] for name in MIGRATIONS),
    )
    for name in MIGRATIONS:
        added = audited[name] - plain[name]
        report.target(f"{name}, lock held longer", added, LOCK_MILLISECONDS, "ms")


def logging_seconds(server: Server, ddl: Logged, rows: int) -> float:
    """The whole statement counts, with the server's own work."""
    database = Database(server)
    with database.connect() as setup:
        setup.run(script("orders").format(rows=rows, documents=0) + ddl.setup)
        setup.run(f"SELECT audit.enable('work'), audit.configure('ddl_rows', '{rows}')")
        setup.run("VACUUM ANALYZE")
    sql = database.connect()
    elapsed = seconds(sql, ddl.statement)
    check(ddl.statement, entries(sql, f"op = '{ddl.op}'"), rows)
    database.drop()
    return elapsed


def logging(server: Server, rows: int, report: Report) -> None:
    progress(f"logging {rows:,} rows for each kind of DDL")
    for name, ddl in LOGGED.items():
        rate = rows / min(logging_seconds(server, ddl, rows) for _ in range(ROUNDS))
        report.target(f"{name}, logging", rate, LOGGED_A_SECOND, "rows/s", at_least=True)


def counting(sql: Connection, source: str, expected: int) -> Work:
    query = f"SELECT count(*) FROM {source}"
    check(source, sql.value(query), expected)
    return lambda: seconds(sql, query)


def history_after_partitions(sql: Connection, partitions: int) -> Work:
    partitioned(sql, 1)
    sql.run("INSERT INTO events VALUES (0, 1, 0)")
    for day in range(1, partitions + 1):
        sql.run(f"{add_partition(day)}; INSERT INTO events VALUES ({day}, 1, 0)")
        sql.run(f"DROP TABLE events_{day}")
    sql.run("UPDATE events SET amount = 1")
    return counting(sql, "audit.history('events', 0, 1)", 2)


def change_key(sql: Connection, changes: int) -> None:
    sql.run("CREATE TABLE people (id int PRIMARY KEY, name text); SELECT audit.enable('people')")
    sql.run("INSERT INTO people VALUES (0, 'name 0')")
    for key in range(1, changes + 1):
        sql.run(f"UPDATE people SET id = {key}, name = 'name {key}'")


def history_after_key_changes(sql: Connection, changes: int) -> Work:
    change_key(sql, changes)
    return counting(sql, f"audit.history('people', {changes})", changes + 1)


def erase_after_key_changes(sql: Connection, changes: int) -> Work:
    change_key(sql, changes)

    def erase() -> float:
        with sql.transaction(force_rollback=True):
            elapsed = seconds(sql, f"SELECT audit.erase('public.people', '{changes}', 'asked')")
            check("erase", entries(sql, "new_values ->> 'name' LIKE 'name %'"), 0)
        return elapsed

    return erase


def status_after_hidden_column(sql: Connection, partitions: int) -> Work:
    partitioned(sql, partitions, "redact => '{secret}'")
    sql.run("ALTER TABLE events DROP secret")
    return counting(sql, "audit.status WHERE audited", partitions + 1)


def middle_mean(times: list[float]) -> float:
    """Of the middle half. A median would be in whole microseconds, as the server's clock is."""
    quarter = len(times) // 4
    return mean(sorted(times)[quarter : len(times) - quarter])


def commit_times(server: Server, count: int, report: Report) -> None:
    progress(f"{count:,} transactions that commit late")
    sql = Database(server).connect()
    sql.run(script("late_commits"))
    stored = """
        SELECT count(*), pg_relation_size('audit.spine_commits')
                         + pg_indexes_size('audit.spine_commits')
        FROM audit.spine_commits
    """
    ((rows_before, bytes_before),) = sql.rows(stored)
    prompt, late = map(middle_mean, sql.rows(f"CALL late_commits({count})")[0])
    ((rows, size),) = sql.rows(stored)
    # A busy machine makes a few of the prompt ones late too.
    rows -= rows_before
    check("commit times, for the late half alone", count <= rows < 1.25 * count, True)

    report.table(
        ["a one-row transaction", "without a commit time", "with one"],
        [["microseconds", f"{prompt:.1f}", f"{late:.1f}"]],
    )
    report.target("a commit time", late - prompt, COMMIT_MICROSECONDS, "µs")
    report.target("a commit time, stored", (size - bytes_before) / rows, COMMIT_BYTES, "bytes")


def run(options: argparse.Namespace, report: Report) -> None:
    # A server of its own, so that writing out its tables disturbs nothing that follows.
    with report.attempt("locks"), scratch_server() as server:
        locks(server, options.migrated_rows, options.ddl_rows, report)
    with scratch_server() as server:
        with report.attempt("commit times"):
            commit_times(server, options.late_commits, report)
        with report.attempt("logging"):
            logging(server, options.ddl_rows, report)
        scaling = Scaling(server, report)
        dropped, keys = options.dropped_partitions, options.key_changes
        scaling.flat(
            "history by dropped partitions", history_after_partitions, dropped, READ_ROUNDS
        )
        scaling.linear("history by key changes", history_after_key_changes, keys, READ_ROUNDS)
        scaling.linear("erase by key changes", erase_after_key_changes, keys, ROUNDS)
        listed = options.status_partitions
        scaling.linear("status by partitions", status_after_hidden_column, listed, ROUNDS)
