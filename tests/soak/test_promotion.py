"""A standby takes over from a primary that died under load."""

from proof.helpers import checkpoint, verify
from soak import checks, chores, faults
from soak.journal import Fate, Journal
from soak.load import CALM, SETTINGS, Load
from support import Database


def standby_of(db, new_server):
    standby = new_server(SETTINGS | {"wal_retrieve_retry_interval": "50ms"}, initdb=False)
    db.server.run("pg_basebackup", "-D", standby.data, "-R", "--checkpoint=fast", "--no-sync")
    return Database(standby.start(), name=db.name)


def write(load, sql, transactions):
    for _ in range(transactions):
        load.attempt("writer", load.writers[0].transact, sql)
        chores.finish_prepared(sql, load.journal, older_than="0")


def test_a_synchronous_standby_loses_nothing(soaked, new_server):
    replica, journal, sql = standby_of(soaked, new_server), Journal(), soaked.connect()
    sql.run("ALTER SYSTEM SET synchronous_standby_names = '*'")
    sql.run("SELECT pg_reload_conf()")
    is_synchronous = "SELECT count(*) FROM pg_stat_replication WHERE sync_state = 'sync'"
    assert faults.wait_for(lambda: sql.value(is_synchronous), faults.PATIENCE)
    # This session lives through the promotion, with whatever it has cached.
    survivor = replica.connect("writer", options="-c lock_timeout=0")
    survivor.run("SELECT FROM audit.feed(), audit.history('accounts', 1)")

    load = Load(soaked, journal, seed=2)
    for writer in load.writers:
        writer.may_lose_commits = False
    with load.running(seconds=2):
        load.wait_to_see(CALM)
        soaked.server.stop("immediate")
        assert replica.connect().value("SELECT pg_promote()")
        journal.tally.clear()
        load.db = replica
        load.wait_to_see(CALM)
    checks.settle(replica.connect(), journal)
    write(load, survivor, 5)
    assert checks.problems(replica, journal) == []
    replica.close()


def test_a_standby_that_was_behind_is_whole_up_to_there(soaked, new_server):
    journal, sql = Journal(), soaked.connect()
    load, writer = Load(soaked, journal, seed=3), soaked.connect("writer")
    write(load, writer, 10)
    assert list(checks.proof(sql, journal)) == []
    replica = standby_of(soaked, new_server)
    replica.server.stop()

    arrived = len(journal.transactions)
    write(load, writer, 10)
    sql.run("SELECT audit.rotate(); SELECT audit.record_event('lost')")
    sql.run("SELECT audit.seal()")
    lost = checkpoint(sql)
    soaked.server.stop("immediate")
    for transaction in journal.transactions[arrived:]:
        transaction.fate = Fate.ROLLED_BACK

    replica.server.start()
    sql, load.db = replica.connect(), replica
    assert sql.value("SELECT pg_promote()")
    assert ["cut short" in problem for problem, _, _ in verify(sql, lost)] == [True]
    write(load, replica.connect("writer"), 10)
    assert checks.problems(replica, journal) == []
    assert verify(sql, lost) != []
    replica.close()
