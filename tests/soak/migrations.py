"""DDL on the tables that the writers share."""

from random import Random

from support import Connection

from .journal import Journal

RESHAPED = ["accounts", "orders", "parts", "watched"]
SWAP = "partitions detached and attached"
# What `reshape` in schema.sql answers, in its order.
RESHAPINGS = ["columns added", "columns renamed", "columns retyped", "columns dropped"]
# Without event triggers, the manual has each migration end with this.
CATCH_UP = "SELECT audit.maintain();"
LOW = "FOR VALUES FROM (MINVALUE) TO (0)"


def reshape(sql: Connection, journal: Journal, random: Random, has_extension: bool) -> None:
    """Stays with a table for a column's whole life, so that a short run sees all of it."""
    table = RESHAPED[sum(journal.tally[each] for each in RESHAPINGS) // 4 % len(RESHAPED)]
    if random.random() < 0.15:
        sql.run(f"BEGIN; SELECT reshape('{table}'); ROLLBACK")
        journal.count("migrations rolled back")
    else:
        with sql.transaction():
            done = sql.value(f"SELECT reshape('{table}')")
            if not has_extension:
                sql.run(CATCH_UP)
        journal.count(done)


def migrate(sql: Connection, journal: Journal, random: Random, has_extension: bool) -> None:
    table, is_full = random.choice(RESHAPED), random.random() < 0.3
    catch_up = "" if has_extension else CATCH_UP
    choices = {
        SWAP: f"""LOCK parts; ALTER TABLE parts DETACH PARTITION parts_low; {catch_up}
                  ALTER TABLE parts ATTACH PARTITION parts_low {LOW}; {catch_up}""",
        "partitions dropped and made": f"""
            LOCK parts; TRUNCATE parts_low; DROP TABLE parts_low;
            CREATE TABLE parts_low PARTITION OF parts {LOW};
            ALTER TABLE parts_low OWNER TO writer; {catch_up}""",
        "changes of options": f"SELECT audit.enable('{table}', full_rows => {is_full})",
        "indexes made and dropped": f"CREATE INDEX passing ON {table} (n); DROP INDEX passing",
        "table rewrites": f"VACUUM FULL {table}",
        "snapshots": f"SELECT audit.snapshot('{table}')",
    }
    (kind,) = random.choices(list(choices), [2, 1, 2, 1, 1, 0.5]) if journal.tally[SWAP] else [SWAP]
    sql.run(choices[kind])
    journal.count(kind)
    journal.count("migrations")
