"""`erase_actor`: a person's name and addresses, wherever they acted."""

import pytest

from proof.helpers import (
    accounts,
    assert_intact,
    erase,
    erase_actor,
    sealed,
    seqs,
    traces,
)

IP = "192.0.2.77"


@pytest.fixture
def acts(sql, posts):
    """Four entries of one actor, of every kind, and one of another at the same address."""
    sql.run(f"""
        SELECT audit.set_context('PERSONAL', 'acme', 'r1', '{IP}', 'why', '{{"via": "web"}}');
        UPDATE posts SET n = 1;
        ALTER TABLE posts ADD body text;
        SELECT audit.configure('node', 'eu-1');
    """)
    sql.run("SELECT audit.set_context('PERSONAL'); SELECT audit.record_event('login')")
    sql.run("SELECT audit.set_context('personal', ip => '::1'); UPDATE posts SET n = 2")
    return seqs(sql, "actor = 'PERSONAL'")


@pytest.mark.needs_event_triggers("it expects DDL to be logged at once")
def test_it_blanks_actor_and_ip_and_nothing_else(sql, acts):
    read = f"""SELECT to_jsonb(l) - '{{actor, ip, erased, seed, erasure}}'::text[]
               FROM audit.audit_log l WHERE seq <= {seqs(sql)[-1]} ORDER BY seq"""
    before, kept = sql.column(read), sealed(sql)
    assert erase_actor(sql, "PERSONAL") == 4
    assert sql.column(read) == before
    assert seqs(sql, "erased AND actor IS NULL AND ip IS NULL") == acts
    assert sql.writes("actor, host(ip), erased")[-1] == ("personal", "::1", False)
    assert accounts(sql) == [
        [(["column:actor"], acts[3:]), (["column:actor", "column:ip"], acts[:3])]
    ]
    assert traces(sql) == traces(sql, IP) == []
    assert_intact(sql, kept)


@pytest.mark.extension_only("the command does not take the session's actor")
def test_it_combines_with_the_erasure_of_values(sql, acts):
    kept = sealed(sql)
    sql.run("SET audit.actor = 'PERSONAL'")
    assert erase(sql, "posts", "1") == 2
    sql.run("RESET audit.actor")
    assert erase_actor(sql, "PERSONAL") == 5
    assert sql.writes("erasure -> 'by'")[0] == (seqs(sql, "action = 'erase'"),)
    assert traces(sql) == []
    assert_intact(sql, kept)


def test_a_busy_actor_gets_an_admin_entry_for_each_thousand(sql):
    sql.run("SET audit.actor = 'PERSONAL'")
    sql.run("SELECT audit.record_event('click') FROM generate_series(1, 2001)")
    assert erase_actor(sql, "PERSONAL") == 2001
    assert [len(named) for ((_, named),) in accounts(sql)] == [1000, 1000, 1]
    assert traces(sql) == []
    assert_intact(sql)
