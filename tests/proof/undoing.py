"""Taking back what a test did to a log that other tests share."""

from contextlib import contextmanager

from proof.helpers import SEGMENT
from support.edition import IS_SQL

TABLES = [SEGMENT, "audit.spine_seals", "audit.spine_origin"]


@contextmanager
def undone(sql):
    """`sql` is unguarded. The SQL edition's verifier is the command, which sees only commits."""
    if not IS_SQL:
        with sql.transaction(force_rollback=True):
            yield
        return
    saved = {table: sql.value(f"SELECT array_agg(t)::text FROM {table} t") for table in TABLES}
    try:
        yield
    finally:
        for table, rows in saved.items():
            sql.execute(f"DELETE FROM {table}")
            sql.execute(f"INSERT INTO {table} SELECT * FROM unnest(%s::{table}[])", [rows])
