"""After any history, no hidden or erased value can be found, and every other value still can.

MARKER_SEEDS=10-40 tries other seeds.
"""

import os
import random

import pytest

from api.client import Client
from api.serving import serving
from cli.archives import Archive, read_parquet
from cli.helpers import Command, Log
from privacy.marked_schema import MARKER
from privacy.marked_shop import Shop
from support.edition import IS_SQL

# 9 changes a hidden key between two rebuilds, and 58 erases what was analysed and then pruned.
SEEDS = [1, 2, 3, 6, 9, 58]
if span := os.environ.get("MARKER_SEEDS"):
    first, last = map(int, span.split("-"))
    SEEDS = range(first, last + 1)
ROUNDS = 3
WRITES = ["insert"] * 14 + ["update"] * 8
WRITES += ["change_key", "change_hands", "delete", "record_event"] * 2
MIGRATIONS = ["add_column", "rename_column", "rename_table", "swap_column", "rebuild_table"] * 2
ERASURES = [name for name in vars(Shop) if name.startswith("erase_")] + ["erase_record"] * 2
SHOP_STEPS = [*WRITES, *MIGRATIONS, *ERASURES, "copy_secrets", "copy_secrets", "snapshot"]
CHORES = ["rotate", "seal", "analyze", "archive", "prune", "restore", "restore_tables"]


def markers_in(*things):
    return set(MARKER.findall(repr(things).lower()))


def in_tables(sql):
    """The planner's samples of them too."""
    tables = sql.column(
        "SELECT oid::regclass::text FROM pg_class"
        " WHERE relnamespace = 'audit'::regnamespace AND relkind = 'r'"
    )
    samples = sql.column("SELECT s::text FROM pg_stats s WHERE schemaname = 'audit'")
    return markers_in(samples, [sql.column(f"SELECT t::text FROM {table} t") for table in tables])


class Site:
    """The shop's database with its archive, and what an operator does to them."""

    def __init__(self, log, new_database, dice):
        self.log, self.new_database = log, new_database
        self.shop = Shop(log.sql, dice)
        self.files = Archive(Command(log.program, log.folder), log.folder / "archive")
        self.checkpoints = []
        log.configure("require_archive", "on")

    def rotate(self):
        self.log.rotate()

    def seal(self):
        self.log.seal()

    def analyze(self):
        self.log.sql.run("ANALYZE")

    def archive(self):
        self.files.update(self.log)

    def prune(self):
        self.rotate()
        self.archive()
        self.log.prune()

    def _copy(self, target, *options):
        server = target.server
        script = server.run("pg_dump", "-d", self.log.db.name, *options).stdout
        server.run("psql", "-Xq", "-v", "ON_ERROR_STOP=1", "-d", target.name, stdin=script)

    def restore(self):
        """The story goes on in the copy."""
        copy = self.new_database(extension=False)
        self._copy(copy)
        self.log.db = copy
        self.log.sql = self.shop.sql = copy.connect()
        self.log.env |= copy.environment()

    def restore_tables(self):
        """Under a rule that knows nothing of their secrets."""
        if IS_SQL:
            return  # There, a dump of the tables alone lacks their capture functions.
        copy = self.new_database()
        sql = copy.connect()
        sql.run("SELECT audit.enable_schema('public')")
        self._copy(copy, "-t", "public.*")
        sql.run(f"TRUNCATE {', '.join(table.name for table in self.shop.tables.values())}")
        assert in_tables(sql) & self.shop.hidden == set()

    def in_archive(self):
        return markers_in(self.files.contents(), self.files.entries())

    def in_exports(self):
        self.log.run("export", "-o", "export.parquet")
        texts = [self.log.run("export", "--format", form).out for form in ("csv", "jsonl")]
        return markers_in(texts, read_parquet(self.log.folder / "export.parquet"))

    def in_api(self):
        with serving(self.log.program, self.log.db) as running:
            api = Client(running)
            replies = [api.pages("entries", limit=500), api.get("actors", q="zq")]
            replies += [api.request(route).text for route in ("export", "counts", "tables")]
            replies.append(api.get("feed", after=0))
            for record in self.shop.records:
                if isinstance(record.key, int):
                    which = {"table": record.table.name, "record_id": record.key}
                    replies += [api.request(route, **which).text for route in ("record", "state")]
        return markers_in(replies)

    def check(self):
        self.checkpoints.append(self.log.checkpoint())
        self.archive()
        found = {
            "tables": in_tables(self.log.sql),
            "archive": self.in_archive(),
            "exports": self.in_exports(),
            "API": self.in_api(),
        }
        for place, markers in found.items():
            assert markers & self.shop.hidden == set(), f"hidden, but in the {place}"
            assert markers & self.shop.erased == set(), f"erased, but in the {place}"
        for place in ("tables", "exports", "API"):
            assert self.shop.kept - found[place] - found["archive"] == set(), f"lost from {place}"
        for checkpoint in self.checkpoints:
            self.log.run("verify", *checkpoint)
        self.files.verify()


@pytest.mark.parametrize("seed", SEEDS)
def test_only_what_is_neither_hidden_nor_erased_is_found(program, db, new_database, tmp_path, seed):
    dice = random.Random(seed)
    site = Site(Log(program, db, tmp_path), new_database, dice)
    shop = site.shop
    try:
        for _ in range(ROUNDS):
            steps = SHOP_STEPS + CHORES
            for step in dice.sample(steps, len(steps)):
                shop.story.append(f"-- {step}")
                getattr(site if step in CHORES else shop, step)()
                if step in ERASURES or step in CHORES:
                    assert shop.sql.rows("SELECT * FROM audit.verify()") == []
            site.check()
    finally:
        print(*shop.story, sep="\n")  # pytest shows it after a failure.
    assert shop.hidden and shop.erased and shop.kept
