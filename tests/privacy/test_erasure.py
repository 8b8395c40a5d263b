"""A privacy officer's desk, for all tests of erasure here, and the manual's procedure at it.

Values that start with `xq` belong to the person who asks. Those with `keep` are someone else's.
"""

import re
from contextlib import suppress
from pathlib import Path

import pytest
from psycopg.errors import LockNotAvailable, ObjectNotInPrerequisiteState

from cli.archives import Archive, read_parquet
from cli.helpers import Command
from proof.helpers import sealed, verify
from support import refused
from support.edition import IS_SQL
from support.hosted import CommandRefusal
from support.waiting import wait_until

TEXTS = ["record_id", "old_record_id", "old_values", "new_values", "unchanged", "old_exact",
         "new_exact", "actor", "tenant", "request_id", "reason", "metadata", "extra",
         "application", "action", "table_name"]  # fmt: skip


class Office:
    """`app` owns the tables. `officer` has no right to them. Neither is a superuser."""

    def __init__(self, program, db, folder, is_pruned):
        self.db, self.is_pruned, self.checkpoint = db, is_pruned, None
        self.app, self.root = db.connect(db.role("app", "audit_admin")), db.connect()
        role = db.role("officer", "audit_admin")
        self.officer = db.connect(role)
        self.command = Command(program, folder, **db.environment() | {"PGUSER": role})
        self.archive = Archive(Command(program, folder), folder / "archive")

    def run(self, *transactions):
        for statements in transactions:
            self.app.run(statements)

    def table(self, name, columns, options=""):
        self.run(f"CREATE TABLE {name} ({columns}); SELECT audit.enable('{name}'{options})")

    def shelve(self):
        """Archives what has been logged, and prunes it if the test is about that."""
        self.officer.run("SELECT audit.rotate()")
        self.checkpoint = sealed(self.officer)
        self.archive.update(self.command)

        def prune():
            with suppress(LockNotAvailable):
                return self.officer.value("SELECT audit.prune('infinity')") > 0

        if self.is_pruned:
            wait_until(prune)

    def entries(self):
        """The text fields of the log's entries and the archive's, by `seq`."""
        columns = ", ".join(f"{name}::text" for name in TEXTS)
        rows = self.root.rows(f"SELECT seq, abbrev(ip), {columns} FROM audit.audit_log")
        found = {seq: dict(zip(["ip", *TEXTS], row, strict=True)) for seq, *row in rows}
        for entry in read_parquet(self.archive.folder / "entries/**/*.parquet"):
            own = {name: entry[name] for name in ["ip", *TEXTS]}
            assert found.setdefault(entry["seq"], own) == own
        return found

    def everything(self):
        """All that the extension's tables and the archive hold."""
        tables = self.root.column("""SELECT oid::regclass::text FROM pg_class
            WHERE relnamespace = 'audit'::regnamespace AND relkind = 'r'""")
        rows = [row for name in tables for row in self.root.column(f"SELECT t::text FROM {name} t")]
        files = [raw.decode(errors="ignore") for raw in self.archive.contents().values()]
        footers = [text for file in files for text in re.findall(r"[ -~]{40,}", file)]
        return "\n".join([*rows, *footers, repr(self.archive.entries())])

    def markers(self):
        return set(re.findall(r"(?i)xq-[\w@.-]*", self.everything()))

    def others(self):
        found = {seq: re.findall(r"keep-[\w-]*", repr(e)) for seq, e in self.entries().items()}
        return {seq: markers for seq, markers in found.items() if markers}

    def call(self, call, *params):
        """One erasure, carried through to the archive, after which both still verify."""
        if not self.checkpoint:
            self.shelve()
        self.officer.notices.clear()
        count = self.officer.value(f"SELECT audit.{call}", *params)
        self.notices = list(self.officer.notices)
        self.archive.update(self.command)
        assert self.officer.column("SELECT pending_erasures FROM audit.archives") == [0]
        assert verify(self.officer, self.checkpoint) == []
        self.archive.verify()
        return count

    def forgets(self, call, *params):
        """The call leaves nothing of the person, and all of everyone else."""
        if not self.checkpoint:
            self.shelve()
        others = self.others()
        assert self.markers()
        count = self.call(call, *params)
        assert self.markers() == set()
        assert self.others() == others
        return count

    def refuses(self, sqlstate, call, *params, mentions=""):
        if not self.checkpoint:
            self.shelve()
        before = self.entries()
        with refused(sqlstate, mentions):
            self.officer.run(f"SELECT audit.{call}", *params)
        assert self.archive.update(self.command) == []
        assert self.entries() == before

    def forgets_or_refuses(self, call, *params):
        """Where only pruned entries could tell which are the record's, it may fail instead."""
        if not self.checkpoint:
            self.shelve()
        before = self.entries()
        try:
            self.forgets(call, *params)
        except (ObjectNotInPrerequisiteState, CommandRefusal) as error:
            assert self.is_pruned or IS_SQL
            assert re.search("(?i)nothing was erased|has no entry|invalid input", str(error))
            assert self.entries() == before


@pytest.fixture(params=["kept", "pruned"])
def office(request, program, db, tmp_path):
    return Office(program, db, tmp_path, request.param == "pruned")


def test_the_manuals_procedure(office):
    office.table("customers", "id int PRIMARY KEY, name text")
    office.table(
        "orders", "id int PRIMARY KEY, buyer int REFERENCES customers ON DELETE CASCADE, v text"
    )
    office.run(
        "INSERT INTO customers VALUES (7, 'xq-ann'), (8, 'keep-bob')",
        "INSERT INTO orders VALUES (1, 8, 'xq-gift for ANN LEE'), (2, 8, 'keep-home')",
        "SET LOCAL audit.actor = 'customer:7'; INSERT INTO orders VALUES (3, 7, 'xq-home')",
    )
    office.shelve()
    others = office.others()
    page = (Path(__file__).parents[2] / "docs/proof.md").read_text(encoding="utf-8")
    delete, dry_run, erase, prove = re.findall(r"^```sql\n(.*?);\n```$", page, re.M | re.S)
    office.run(delete)
    before = office.entries()
    office.officer.run(dry_run)
    assert office.entries() == before
    office.officer.run(erase)
    pending, problems, receipt = prove.split(";")
    assert office.officer.rows(pending) != []
    assert "erased in" in office.command.run("archive", office.archive.url).out
    assert office.officer.rows(pending) == office.officer.rows(problems) == []
    groups = [group for *_, values in office.officer.rows(receipt) for group in values["erased"]]
    changed = {seq for seq, entry in office.entries().items() if entry != before.get(seq, entry)}
    assert {seq for group in groups for seq in group["seqs"]} == changed
    assert (office.markers(), office.others()) == (set(), others)
    assert "customer:7" not in office.everything()
