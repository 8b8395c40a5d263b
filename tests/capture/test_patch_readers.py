"""The same writes to a table with `patch` and to one without: every reader must agree."""

from random import Random

import psycopg
import pytest
from psycopg.sql import quote

from capture.documents import document, edited, parsed, printed
from past.helpers import now
from soak.fuzzing import SCALE, SEED

pytestmark = pytest.mark.extension_only("the option patch")

CHANGES = "FROM audit.audit_log WHERE op IN ('INSERT', 'UPDATE', 'DELETE')"
SHRINK = "UPDATE docs SET doc = doc - 'z'"
IDS = (1, 2, 3)


class Twins:
    """Two databases whose logs have the same numbers, used by a role that is no superuser."""

    # Whether the table with `patch` may differ, if it says that it does not know.
    may_not_know = False

    def __init__(self, new_database, setup):
        self.sessions, self.moments, self.story = [], [], []
        for patch in ("{}", "{doc,more}"):
            db = new_database()
            self.role = self.sessions[0].info.user if self.sessions else db.role("a", "audit_admin")
            db.connect().run(f"GRANT ALL ON SCHEMA public TO {self.role}")
            sql = db.connect(self.role)
            sql.run(f"""CREATE TABLE docs (id int PRIMARY KEY, n int, doc jsonb, more jsonb);
                        {setup}; SELECT audit.enable('docs', patch => '{patch}')""")
            # A statement logs its rows in the heap's order, so neither heap may be tidied.
            sql.run("ALTER TABLE docs SET (autovacuum_enabled = off)")
            db.connect().run("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT")
            self.sessions.append(sql)
        self.whole, self.patched = self.sessions
        self.moments.append([now(sql) for sql in self.sessions])

    def ask(self, source, *moments):
        """The rows as text, or the SQLSTATE of a refusal."""
        answers = []
        for side, sql in enumerate(self.sessions):
            times = [moment[side] for moment in moments]
            sql.notices.clear()
            try:
                answers.append(sorted(sql.column(f"SELECT t::text FROM ({source}) t", *times)))
            except psycopg.Error as error:
                assert error.sqlstate in ("55000", "23505", "P0002", "22023"), error
                answers.append(error.sqlstate)
        says_so = answers[1] == "55000" or self.patched.notices or "[erased]" in str(answers[1])
        if not (self.may_not_know and says_so):
            assert answers[1] == answers[0], f"{source} after {self.story[-3:]}"[:1500]
        return answers[1]

    def write(self, statements):
        self.story.append(statements)
        for sql in self.sessions:
            sql.run(statements)
        self.moments.append([now(sql) for sql in self.sessions])

    def undo(self, call):
        self.story.append(call)
        self.ask(f"SELECT * FROM audit.{call[:-1]}, dry_run => true)")
        answer = self.ask(f"SELECT * FROM audit.{call}")
        if not (self.may_not_know and answer == "55000"):
            self.ask("TABLE docs")
        self.moments.append([now(sql) for sql in self.sessions])
        return answer

    def compare_readers(self, random):
        for key in IDS:
            self.ask(f"SELECT seq, op FROM audit.history('docs', {key})")
            self.ask(f"SELECT seq, op, version FROM audit.versions(NULL::docs, {key})")
            self.ask(f"SELECT field, value, seq FROM audit.blame('docs', {key})")
        # No entry has the other members of a document that is older than the log.
        if not self.may_not_know:
            self.ask("SELECT * FROM audit.reconcile('docs')")
        for start in random.sample(range(len(self.moments)), min(len(self.moments), 6)):
            since, until = self.moments[start], random.choice(self.moments[start:])
            self.ask("SELECT * FROM audit.as_of(NULL::docs, %s)", since)
            self.ask(f"SELECT * FROM audit.as_of(NULL::docs, %s, {random.choice(IDS)})", since)
            self.ask("SELECT * FROM audit.diff('docs', %s)", since)
            self.ask("SELECT * FROM audit.diff('docs', %s, %s)", since, until)


def insert(random, key):
    values = ", ".join(quote(printed(document(random))) for _ in range(2))
    return f"INSERT INTO docs VALUES ({key}, 0, {values}) ON CONFLICT DO NOTHING"


def edit(random, sql, key):
    column = random.choice(["doc", "doc", "doc", "more"])
    text = sql.value(f"SELECT min({column}::text) FROM docs WHERE id = {key}")
    value, updates = parsed(text or "{}"), []
    for _ in range(random.choice([1, 1, 1, 2])):
        for _ in range(random.choice([1, 1, 3])):
            value = edited(random, value)
        also = random.choice(["", "", ", n = n + 1"])
        updates.append(f"UPDATE docs SET {column} = {quote(printed(value))}{also} WHERE id = {key}")
    return "; ".join(updates)


def write(random, sql):
    key = random.choice(IDS)
    if not sql.rows(f"SELECT 1 FROM docs WHERE id = {key}"):
        moved = f"UPDATE docs SET id = {key} WHERE id = {random.choice(IDS)}"
        return random.choice([insert(random, key), moved])
    if random.random() < 0.8:
        return edit(random, sql, key)
    return random.choice(
        [
            f"DELETE FROM docs WHERE id = {key}",
            f"UPDATE docs SET doc = NULL WHERE id = {key}",
            "UPDATE docs SET doc = more, more = doc",
            "UPDATE docs SET n = n + 1",
            "SELECT audit.snapshot('docs')",
        ]
    )


def undoing(random, sql):
    seq, tx = random.choice(sql.rows(f"SELECT seq, tx {CHANGES} ORDER BY seq DESC LIMIT 6"))
    txs = f"ARRAY(SELECT DISTINCT tx {CHANGES} AND seq >= {seq})"
    return random.choice(
        [
            f"revert_entry({seq})",
            f"revert_transaction({tx})",
            f"restore({seq})",
            f"revert(txs => {txs})",
            f"revert(txs => '{{{tx}}}', skip_conflicts => true)",
        ]
    )


@pytest.mark.parametrize("run", range(2 * SCALE))
@pytest.mark.parametrize("undoes", [False, True], ids=["writes", "writes_and_reverts"])
def test_random_histories(new_database, run, undoes):
    random = Random(f"{SEED} {run} {undoes}")
    # One row is older than the log.
    twins, undone = Twins(new_database, insert(random, 1)), 0
    twins.write(insert(random, 2))
    for step in range(1, 61):
        if undoes and random.random() < 0.35:
            undone += isinstance(twins.undo(undoing(random, twins.whole)), list)
        else:
            twins.write(write(random, twins.whole))
        if step % 15 == 0:
            twins.compare_readers(random)
    patches = f"SELECT count(*) {CHANGES} AND new_exact @? '$.*.patch'"
    assert twins.whole.value(patches) == 0 < twins.patched.value(patches)
    assert bool(undone) == undoes


@pytest.mark.parametrize(
    "interlude",
    [
        "TRUNCATE docs",
        "UPDATE docs SET id = 3",
        "ALTER TABLE docs RENAME doc TO body; ALTER TABLE docs RENAME more TO doc",
        "ALTER TABLE docs DROP doc; ALTER TABLE docs ADD doc jsonb",
        "ALTER TABLE docs ALTER doc TYPE json",
        "ALTER TABLE docs ALTER doc TYPE jsonb USING doc - 'a'",
        "ALTER TABLE docs ALTER id TYPE bigint",
        "SELECT audit.enable('docs', patch => '{}', full_rows => true)",
    ],
)
def test_across_a_change_of_the_table(new_database, interlude):
    compare_across(new_database, interlude)


@pytest.mark.parametrize(
    "interlude",
    [
        "SELECT audit.enable('docs', ignore => '{doc}')",
        "SELECT audit.enable('docs', redact => '{doc}')",
        "SELECT audit.enable('docs', redact => '{doc.a}')",
        "SELECT audit.enable('docs', exclude => '{doc}')",
        "SELECT audit.enable('docs', ops => '{insert}')",
        f"SELECT audit.disable('docs'); {SHRINK}; SELECT audit.enable('docs')",
        f"{SHRINK}; SELECT audit.erase_entries(ARRAY[max(seq)], 'asked') {CHANGES}",
    ],
    ids=["ignore", "redact", "redact_path", "exclude", "ops", "disable", "erase"],
)
def test_where_a_document_cannot_be_rebuilt_the_reader_says_so(new_database, interlude):
    compare_across(new_database, interlude, may_not_know=True)


def compare_across(new_database, interlude, may_not_know=False):
    start = """INSERT INTO docs VALUES (1, 0, '{"a": 1, "b": {"c": 1}, "z": 1}')"""
    twins = Twins(new_database, start)
    twins.may_not_know = may_not_know
    twins.write("""UPDATE docs SET doc = jsonb_set(doc, '{b,c}', '2')""")
    twins.write("""UPDATE docs SET doc = doc || '{"a": 2}'""")
    first = twins.whole.value(f"SELECT min(seq) {CHANGES}")
    twins.write(interlude)
    twins.write("""UPDATE docs SET doc = doc::jsonb || '{"d": 1}'""")
    twins.compare_readers(Random(1))
    for call in ("revert_entry", "restore"):
        if twins.undo(f"{call}({first})") == "55000" and may_not_know:
            break
