"""The soak's checks can fail: each test spoils a copy of a sound run in one way."""

from copy import deepcopy
from random import Random

import psycopg
import pytest

from past.helpers import write_unseen
from proof.helpers import erase, unguarded
from soak import archive, checks, chores, reverts
from soak.erasures import Eraser
from soak.journal import Erasure, Fate, Journal, Transaction, Write
from soak.load import SETTINGS, Load, set_up
from soak.service import Service
from support import Database, Server

# The stamp of a write that the tests know. It has no actor and no tenant.
KNOWN = 1_000_005
ROW = "table_name = 'public.people' AND record_id = '901'"


@pytest.fixture(scope="module")
def server():
    server = Server(SETTINGS).start()
    yield server
    server.destroy()


@pytest.fixture(scope="module")
def sound(server):
    db, journal = Database(server), Journal()
    set_up(db)
    load, sql = Load(db, journal, seed=1), db.connect("writer")
    for _ in range(20):
        load.attempt("writer", load.writers[0].transact, sql)
        chores.finish_prepared(sql, journal, older_than="0")
    sql.run(f"""
        SELECT use_stamp({KNOWN});
        INSERT INTO people (id, body) VALUES (901, 'a'), (902, 'b');
        INSERT INTO keyless (id) VALUES (901), (901);
    """)
    journal.transactions.append(Transaction(Fate.COMMITTED, [Write(KNOWN, "people", 2)]))
    assert checks.problems(db, journal) == []
    db.close()
    return db, journal


@pytest.fixture
def db(sound, new_database):
    return new_database(f"TEMPLATE {sound[0].name}", extension=False)


@pytest.fixture
def journal(sound):
    journal = Journal()
    journal.transactions = deepcopy(sound[1].transactions)
    journal.checkpoints, journal.fed = sound[1].checkpoints[:], sound[1].fed[:]
    return journal


def test_a_bypassed_trigger(sql, journal):
    write_unseen(
        sql,
        "people",
        """UPDATE people SET amount = 1.5 WHERE id = 901;
           DELETE FROM people WHERE id = 902;
           INSERT INTO people (id) VALUES (903)""",
    )
    one = "DELETE FROM keyless WHERE ctid = (SELECT max(ctid) FROM keyless WHERE id = 901)"
    write_unseen(sql, "keyless", one)
    *keyed, keyless = checks.contents(sql, journal)
    assert keyed == [
        "people: the log lacks row 903",
        "people: only the log has row 902",
        "people: in row 901, amount is the number 1.5, not the number 1.50",
    ]
    assert keyless.startswith("keyless: only the log has the row")


def test_a_bypassed_trigger_fails_the_whole_check_though_the_row_is_gone(db, sql, journal):
    write_unseen(sql, "people", "UPDATE people SET body = 'unseen' WHERE id = 901")
    sql.run(f"SELECT use_stamp({KNOWN + 1}); DELETE FROM people WHERE id = 901")
    journal.transactions.append(Transaction(Fate.COMMITTED, [Write(KNOWN + 1, "people", 1)]))
    assert checks.problems(db, journal)[0].endswith("body is unseen, not a")


def test_a_commit_that_was_lost_with_its_rows(sql, journal):
    journal.transactions.append(Transaction(Fate.UNKNOWN, [Write(KNOWN + 1, "people", 3)]))
    journal.transactions.append(Transaction(Fate.COMMITTED, [Write(KNOWN + 2, "people", 3)]))
    assert list(checks.contents(sql, journal)) == [
        f"write {KNOWN + 2} to people, committed, has 0 entries, not 3"
    ]


def test_half_a_transaction(sql, journal):
    journal.transactions[-1].fate = Fate.UNKNOWN
    journal.transactions[-1].writes.append(Write(KNOWN + 1, "people", 1))
    (problem,) = checks.contents(sql, journal)
    assert problem.endswith("of unknown outcome, has 0 entries, not 1")


def test_a_write_that_was_rolled_back(sql, journal):
    journal.transactions[-1].fate = Fate.ROLLED_BACK
    problems = list(checks.contents(sql, journal))
    assert [problem.endswith(f"write {KNOWN}) was rolled back") for problem in problems] == [
        True
    ] * 4


def test_an_erasure_that_went_too_far_or_not_far_enough(sql, journal):
    erase(sql, "people", "901", ["body"])
    journal.erasures.append(Erasure("901", ["doc"], 2**62, is_acknowledged=True))
    too_far, not_far_enough = checks.contents(sql, journal)
    assert too_far.endswith("has lost body, which nobody erased")
    assert not_far_enough.endswith("still holds what was erased")


def test_a_marker_that_stays_or_is_lost(db, sql, journal):
    journal.stamps = iter(range(KNOWN + 1, KNOWN + 9))
    service, eraser = Service(db, journal), Eraser(journal, None)
    for _ in range(2):
        eraser.plant_marker(sql, Random(1))
    spared, erased = journal.markers
    assert list(archive.catch_up(sql, service)) == []
    eraser.erase_marker(sql, Random(1))
    assert list(archive.markers_in_log(sql, journal)) == []
    assert list(archive.markers_in_archive(service.archive, journal)) == [
        f"the archive still holds {erased.text}, which was erased"
    ]
    spared.is_erased, erased.is_asked_for = True, False
    assert list(archive.markers_in_log(sql, journal)) == [
        f"the log still holds {spared.text}, which was erased",
        f"the log lacks {erased.text}, which nobody erased",
    ]


def test_what_does_not_match_the_checkpoints_of_run(db, sql, journal):
    service = Service(db, journal)
    assert list(archive.catch_up(sql, service)) == []
    service.announced.add(10**9)
    unguarded(db).run(f"UPDATE audit.audit_log SET actor = 'mallory' WHERE {ROW}")
    next(service.archive.rglob("*.parquet")).write_bytes(b"")
    lost, *_, log, archived = archive.signatures(service)
    assert lost.startswith("run has not kept")
    assert log.startswith("the log does not verify")
    assert archived.startswith("the archive does not verify")


def test_a_revert_that_restores_something_else(sql, journal):
    journal.stamps = iter(range(KNOWN + 1, KNOWN + 9))
    sql.run(f"""
        SELECT use_stamp({KNOWN});
        INSERT INTO parts (id) SELECT generate_series(1, 620) ON CONFLICT DO NOTHING;
        INSERT INTO accounts (id) SELECT generate_series(1, 620) ON CONFLICT DO NOTHING
    """)
    reverts.err_and_revert(sql, journal, Random(1))
    assert list(checks.reverts(journal)) == []
    (revert,) = journal.reverts
    key = min(revert.restored)
    revert.owed[key] = "other"
    (problem,) = checks.reverts(journal)
    assert f"left row {key} as (" in problem
    journal.transactions[-1].writes[0].undoes = KNOWN
    assert any("takes back another write" in each for each in checks.contents(sql, journal))


def test_a_changed_entry(db, journal):
    sql = unguarded(db)
    sql.run(f"UPDATE audit.audit_log SET actor = 'mallory' WHERE {ROW}")
    (problem,) = checks.contents(sql, journal)
    assert problem.endswith("has another write's actor, tenant or metadata")
    assert next(checks.proof(sql, journal)).startswith("verify: ")


def test_an_entry_that_the_feed_passed_by(sql, journal):
    missed = journal.fed.pop(3)
    (problem,) = checks.feed(sql, journal)
    assert problem.endswith(f"differ in [{missed}]")


def test_an_entry_that_an_index_lacks(db):
    sql = unguarded(db)
    ready = """UPDATE pg_index SET indisready = %s
               WHERE indexrelid = 'audit.audit_log_000000_pkey'::regclass"""
    sql.run(ready, False)
    sql.run(f"UPDATE audit.audit_log SET seq = seq + 1000000 WHERE {ROW}")
    sql.run(ready, True)
    with pytest.raises(psycopg.errors.DataCorrupted, match="lacks matching index tuple"):
        list(checks.storage(sql))
