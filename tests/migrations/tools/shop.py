"""The audited database that the tools work on, real snapshots of it, and what must hold after."""

import subprocess
from collections import Counter
from contextlib import contextmanager

from frameworks.helpers import environment
from migrations.tools.writers import BUSY, SECRET, Writers, insert, org_of
from past.helpers import as_of_call, now, reconcile, revert, write
from proof.helpers import assert_intact
from support.waiting import PATIENCE

HIDDEN = ("diagnosis", "password_hash")  # One by an option, and one by its name.
# Accounts that the writers leave alone.
QUIET = range(1, 21)
OLDER_THAN_THE_LOG, RENAMED, DELETED = 1, 2, 3

# For the tools that do not make the tables themselves. Those that do make the same.
TABLES = """
    CREATE TYPE status AS ENUM ('active', 'closed', 'unused');
    CREATE TABLE orgs (id serial PRIMARY KEY);
    CREATE TABLE accounts (
        id serial PRIMARY KEY, org_id int NOT NULL REFERENCES orgs, name varchar(40),
        status status, visits int, price int, settings json, note text, diagnosis text,
        password_hash text
    ) {partitioning};
    CREATE TABLE coupons (id serial PRIMARY KEY, org_id int NOT NULL, code text);
"""


class Shop:
    """`owner` has the tables and no audit role, and `sql` is an administrator. No superusers."""

    def __init__(self, db, by_rule):
        self.db, self.by_rule = db, by_rule
        self.role = db.role("owner")
        self.owner = db.connect(self.role)
        self.sql = db.connect(db.role("admin", f"audit_admin, {self.role}"))
        self.writers = Writers(db, self.role)
        self.snapshots = []
        if by_rule:
            self.sql.run("""
                SELECT audit.enable_schema(
                    'public', redact => '{diagnosis}', tenant_column => 'org_id')
            """)

    def run(self, *command, folder=None, **variables):
        """Runs a tool as the owner, and gives what it printed."""
        address = self.db.environment() | {"PGUSER": self.role}
        done = subprocess.run(
            command,
            cwd=folder,
            env=environment(**address | variables),
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            timeout=PATIENCE,
        )
        assert done.returncode == 0, (done.stdout + done.stderr)[-3000:]
        return done.stdout

    def open(self):
        """Fills the tables, has them audited, and makes a mistake to be reverted later."""
        self.owner.run("INSERT INTO orgs VALUES (1), (2)")
        self.owner.run(";".join(map(insert, [*QUIET, *BUSY])))
        self.owner.run("""
            UPDATE accounts SET note = 'note ' || id, settings = '{"b": 1, "a": [2]}',
                                status = 'closed' WHERE id <= 10;
            INSERT INTO coupons VALUES (1, 1, 'of org 1'), (2, 2, 'of org 2');
        """)
        if not self.by_rule:
            self.sql.run("""
                SELECT audit.enable('accounts', redact => '{diagnosis}', tenant_column => 'org_id');
                SELECT audit.enable('coupons', tenant_column => 'org_id');
            """)
        self.snapshot()
        self.mistake = write(
            self.sql,
            f"""
            UPDATE accounts SET name = 'oops', status = 'active' WHERE id = {RENAMED};
            DELETE FROM accounts WHERE id = {DELETED};
            """,
        )
        self.snapshot()

    def rows(self, source):
        return self.sql.column(f"SELECT to_jsonb(t) FROM {source} t ORDER BY id")

    def snapshot(self):
        """The lock keeps any commit from falling between the moment and the copy."""
        with self.sql.transaction():
            self.sql.run("LOCK accounts IN SHARE MODE")
            self.snapshots.append((now(self.sql), self.rows("accounts")))

    def after_more_writes(self):
        self.writers.wait_for_more()
        self.snapshot()

    @contextmanager
    def busy(self):
        with self.writers.going():
            self.after_more_writes()
            yield
            self.after_more_writes()

    def renamed(self, old, new):
        """as_of answers under today's names."""
        for _, rows in self.snapshots:
            for row in rows:
                if old in row:
                    row[new] = row.pop(old)

    def type_of(self, column):
        return self.sql.value(f"SELECT pg_typeof({column})::text FROM accounts LIMIT 1")

    def logged_by(self, tag, table="accounts"):
        """The row entries that DDL with this tag caused."""
        where = f"action = '{tag}' AND table_name = 'public.{table}' AND record_id IS NOT NULL"
        found = self.sql.rows(f"SELECT op, record_id::int FROM audit.audit_log WHERE {where}")
        return sorted(found)

    def check(self):
        self.check_past()
        self.check_history()
        self.check_secrets()
        self.check_tenants()
        assert reconcile(self.sql, "accounts") == []
        assert_intact(self.db.connect())

    def check_past(self):
        columns = self.rows("accounts")[0]
        for number, (moment, rows) in enumerate(self.snapshots):
            seen = [{c: None if c in HIDDEN else row.get(c) for c in columns} for row in rows]
            assert_same(self.rows(as_of_call("accounts", moment)), seen, f"snapshot {number}")
            for key in (OLDER_THAN_THE_LOG, DELETED, BUSY[0]):
                answer = self.rows(as_of_call("accounts", moment, key))
                record = [row for row in seen if row["id"] == key]
                assert_same(answer, record, f"record {key} of snapshot {number}")

    def check_history(self):
        """Each write is there once, and a record's history is in one piece."""
        where = "actor = 'writer' AND table_name = 'public.accounts'"
        logged, committed = (
            Counter(self.sql.writes("op, record_id", where)),
            self.writers.committed(),
        )
        assert logged == committed, f"lost {committed - logged}, doubled {logged - committed}"
        for key in BUSY:
            visits = self.sql.column(f"""
                SELECT (new_values ->> 'visits')::int FROM audit.history('accounts', {key})
                WHERE actor = 'writer'
            """)
            assert visits == list(range(1, committed["UPDATE", str(key)] + 1)), visits

    def check_secrets(self):
        leaks = self.sql.column(f"SELECT e::text FROM audit.audit_log e WHERE e::text ~ '{SECRET}'")
        assert not leaks, f"{len(leaks)} entries like {leaks[0]}"

    def check_tenants(self):
        """Each sees all entries of its own accounts, and nothing of the other's in any table."""
        query = """
            SELECT record_id::int, seq FROM audit.audit_log
            WHERE table_name = 'public.accounts' AND record_id IS NOT NULL
        """
        entries = set(self.sql.rows(query))
        reader = self.db.connect(self.db.role("reader", "audit_tenant_reader"))
        for org, other in [(1, 2), (2, 1)]:
            reader.run(f"SET audit.tenant = '{org}'")
            own, seen = {e for e in entries if org_of(e[0]) == org}, set(reader.rows(query))
            assert own and seen == own, f"org {org} misses {own - seen} and sees {seen - own}"
            others = f"SELECT e::text FROM audit.audit_log e WHERE e::text ~ 'of org {other}'"
            leaks = reader.column(others)
            assert not leaks, f"org {org} sees {leaks[0]}"

    def check_revert(self, **fill):
        """The mistake from before the migrations can still be undone."""
        fill |= dict.fromkeys(HIDDEN, SECRET)
        revert(self.sql, self.mistake, fill=fill)
        first = {row["id"]: row for row in self.snapshots[0][1]}
        today = {row["id"]: row for row in self.rows("accounts")}
        for column in ("name", "status"):
            assert today[RENAMED][column] == first[RENAMED][column], today[RENAMED]
        expected = {column: (first[DELETED] | fill).get(column) for column in today[DELETED]}
        assert_same([today[DELETED]], [expected], "the undeleted row")


def assert_same(got, expected, label):
    wrong = [row for row in got if row not in expected]
    missing = [row for row in expected if row not in got]
    assert got == expected, f"{label}: got {wrong[:2]}, and not {missing[:2]}"
