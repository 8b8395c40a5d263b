"""What remains after an erasure lets nobody read, or test a guess at, what was erased."""

import pytest

from proof import verifier
from proof.helpers import erase, erase_actor, erase_entries, seal, seqs, traces

IP = "192.0.2.77"


@pytest.fixture
def person(sql):
    """Values that repeat, so that ANALYZE would keep them, in every column that can be erased."""
    sql.run("""
        CREATE TABLE t (id int PRIMARY KEY, email text, names text[], n int);
        SELECT audit.enable('t', context_columns => '{email}');
    """)
    sql.run(f"""
        SELECT audit.set_context('PERSONAL', ip => '{IP}', reason => 'PERSONAL');
        INSERT INTO t VALUES (1, 'PERSONAL', '[2:2]={{PERSONAL}}', 0);
        UPDATE t SET id = 2;
        UPDATE t SET id = 3;
        UPDATE t SET email = 'PERSONAL-2', names = '[3:3]={{PERSONAL}}';
        DELETE FROM t;
    """)
    seal(sql)
    sql.run("ANALYZE audit.audit_log, audit.spine_seals")


def test_no_table_or_statistic_keeps_a_value_a_seed_or_an_erased_salt(sql, person):
    entries = verifier.read(sql)[1:]
    secrets = [entry["seed"].hex() for entry in entries]
    assert traces(sql, secrets[0]) == traces(sql) == ["audit.audit_log_000000"]

    for act, fields in [
        (lambda: erase(sql, "t", "3", ["email"]), [b"value:email", b"metadata:email"]),
        (lambda: erase_actor(sql, "PERSONAL"), [b"column:actor", b"column:ip"]),
        (
            lambda: erase_entries(sql, seqs(sql, "record_id > ''")),
            [b"value:names", b"column:reason"],
        ),
    ]:
        assert act() == 5
        secrets += [verifier.salts(entry)[field].hex() for entry in entries for field in fields]
        assert [secret for secret in secrets if traces(sql, secret)] == []
        # The survivors' salts are in the log now, and must not outlive their own erasure.
        sql.run("ANALYZE audit.audit_log")
    assert traces(sql) == traces(sql, IP) == []


def test_the_search_does_reach_statistics(sql, person):
    assert "pg_statistic" in traces(sql, "public.t")


def test_no_remaining_salt_confirms_the_true_value(sql, person):
    before = verifier.read(sql)[1]
    erase(sql, "t", "3", ["email"])
    after = verifier.read(sql)[1]
    commitments = set(verifier.recorded(after, b"commitments").values())
    assert len(commitments) == 2
    assert commitments <= set(verifier.commitments(before).values())
    for seed in [b"", bytes(16), after["id"], *verifier.salts(after).values()]:
        assert not commitments & set(verifier.commitments(before | {"seed": seed}).values())


def test_equal_values_leave_unequal_commitments(db, sql):
    for session in [sql, db.connect()]:
        session.run("""SELECT audit.record_event('vote', 'poll', '1', NULL, '{"a": 1, "b": 1}')
                       FROM generate_series(1, 300)""")
    seeds = sql.column("SELECT seed FROM audit.audit_log")
    assert (len(set(seeds)), set(map(len, seeds))) == (600, {16})
    # The id is random too, and stays.
    assert seqs(sql, "position(substr(uuid_send(id), 11) IN seed) > 0") == []
    assert erase(sql, "poll", "1") == 600
    commitments = "audit.audit_log, jsonb_each_text(erasure -> 'commitments')"
    assert sql.value(f"SELECT count(DISTINCT value) FROM {commitments}") == 1200
