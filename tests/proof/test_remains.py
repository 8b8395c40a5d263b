"""What remains after an erasure lets nobody read, or test a guess at, what was erased."""

import json

import pytest

from proof import verifier
from proof.helpers import (
    assert_intact,
    erase,
    erase_actor,
    erase_entries,
    seal,
    sealed,
    seqs,
    traces,
)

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


MAIL = "PERSONAL@example.com"
ERASURES = {
    "key": f"audit.erase('accounts', '{MAIL}', %s)",
    "tenant": "audit.erase_tenant('PERSONAL-tenant', %s)",
    "request_id": "audit.erase_matching('PERSONAL-request', %s)",
}
MARKERS = {"key": MAIL, "tenant": "PERSONAL-tenant", "request_id": "PERSONAL-request"}


@pytest.fixture
def account(sql):
    """A key, a tenant and a request id that repeat, in a closed segment and in the current one."""
    sql.run("CREATE TABLE accounts (mail text PRIMARY KEY, n int); SELECT audit.enable('accounts')")
    sql.run(f"""
        SET audit.tenant = 'PERSONAL-tenant'; SET audit.request_id = 'PERSONAL-request';
        INSERT INTO accounts VALUES ('{MAIL}', 0);
        UPDATE accounts SET n = 1;
        UPDATE accounts SET mail = 'PERSONAL-later';
        UPDATE accounts SET mail = '{MAIL}';
    """)
    sql.run("RESET ALL")
    sql.run("SELECT audit.rotate()")
    sql.run("""
        SET LOCAL audit.tenant = 'PERSONAL-tenant'; SET LOCAL audit.request_id = 'PERSONAL-request';
        UPDATE accounts SET n = 2;
        DELETE FROM accounts;
    """)
    seal(sql)
    sql.run("ANALYZE audit.audit_log")


def sampled(sql, marker):
    return sql.column(
        "SELECT tablename FROM pg_stats s WHERE schemaname = 'audit' AND strpos(s::text, %s) > 0",
        marker,
    )


@pytest.mark.extension_only("it counts the extension's statistics")
@pytest.mark.parametrize("what", ERASURES)
def test_no_statistic_keeps_a_key_a_tenant_or_a_request_id(sql, account, what):
    marker = MARKERS[what]
    assert len(set(sampled(sql, marker))) == 3
    assert sql.value(f"SELECT {ERASURES[what]}", "request 17") == 6
    assert sampled(sql, marker) == traces(sql, marker) == []
    sql.run("ANALYZE audit.audit_log")
    assert sampled(sql, marker) == traces(sql, marker) == []
    assert_intact(sql)


@pytest.mark.parametrize("what", ERASURES)
def test_the_admin_entry_does_not_repeat_what_it_erased(sql, account, what):
    """Even if the officer names it in the reason, and the session's context still holds it."""
    marker = MARKERS[what]
    sql.run("BEGIN")
    metadata = json.dumps({marker: 1, "about": marker})
    sql.run("SELECT audit.set_context(%s, %s, %s, metadata => %s)", *[marker] * 3, metadata)
    sql.run("SELECT set_config('application_name', %s, true)", marker)
    assert sql.value(f"SELECT {ERASURES[what]}", f"{marker} asked") == 6
    sql.run("COMMIT")
    reasons = sql.column("SELECT reason FROM audit.audit_log WHERE action = 'erase'")
    assert (reasons, traces(sql, marker)) == (["[erased] asked"], [])


@pytest.mark.parametrize(
    ("key", "erasure"),
    [
        (MAIL, f"erase('user', '{MAIL}', 'asked')"),
        (MAIL, "erase_entries(ARRAY(SELECT seq FROM audit.audit_log), 'asked')"),
        (MAIL, "erase_matching('personal', 'asked')"),
        ("PERSONAL", "erase('user', 'PERSONAL', 'asked')"),
        ("PERSONAL", "erase_tenant('PERSONAL', 'asked')"),
        ("PERSONAL", "erase_matching('personal', 'asked')"),
    ],
)
def test_what_was_erased_does_not_stay_as_the_name_of_a_member(sql, key, erasure):
    members = json.dumps({key: 1})
    sql.run("BEGIN")
    sql.run("SELECT audit.set_context('ann', %s)", key)
    sql.run("SELECT audit.record_event('seen', 'user', %s, NULL, %s, %s)", key, members, members)
    sql.run("COMMIT")
    kept = sealed(sql)
    assert sql.value(f"SELECT audit.{erasure}") == 1
    assert traces(sql) == []
    assert_intact(sql, kept)


def test_a_name_that_an_earlier_erasure_left_behind_can_be_erased(sql):
    sql.run("""SELECT audit.record_event('seen', 'user', '1', metadata => '{"PERSONAL": 1}')""")
    kept = sealed(sql)
    assert erase_entries(sql, seqs(sql)) == 1
    sql.run("SELECT audit.erase_matching('personal', 'asked')")
    assert traces(sql) == []
    assert_intact(sql, kept)
