"""A key that is hidden: the record id is a keyed hash, and the real key still finds the row."""

import pytest

from coverage.checks import REDACTED, SECRET, as_of, history, leaks, now
from importing.helpers import bring
from support import refused

KEY = f"'{SECRET}'"


@pytest.fixture
def owner(db):
    owner = db.connect(db.role("owner", "audit_reader"))
    owner.run(f"""
        CREATE TABLE tokens (key text PRIMARY KEY, n int);
        SELECT audit.enable('tokens');
        INSERT INTO tokens VALUES ({KEY}, 1), ('other', 0);
    """)
    return owner


def test_history_and_blame_take_the_real_key(sql, owner):
    owner.run(f"UPDATE tokens SET n = 2 WHERE key = {KEY}")
    (first,), (second,) = history(owner, "tokens", KEY, "record_id")
    assert first == second and first.startswith("hmac:")
    assert owner.rows(f"SELECT field, value FROM audit.blame('tokens', {KEY}) ORDER BY 1") == [
        ("key", REDACTED),
        ("n", 2),
    ]
    assert owner.value("SELECT count(*) FROM audit.history_for('public.tokens', %s)", first) == 2
    assert leaks(sql) == []


def test_a_key_that_changes(sql, owner):
    owner.run(f"UPDATE tokens SET key = '{SECRET}2' WHERE key = {KEY}")
    assert history(owner, "tokens", f"'{SECRET}2'") == [("INSERT",), ("UPDATE",)]
    assert leaks(sql) == []


def test_one_hidden_column_of_a_composite_key(sql):
    sql.run(f"""
        CREATE TABLE grants (n int, token text, PRIMARY KEY (n, token));
        SELECT audit.enable('grants');
        INSERT INTO grants VALUES (1, {KEY}), (2, {KEY});
    """)
    assert history(sql, "grants", f"2, {KEY}", "new_values") == [({"n": 2, "token": REDACTED},)]
    assert leaks(sql) == []


def test_as_of(owner):
    moment = now(owner)
    owner.run("UPDATE tokens SET n = 5; DELETE FROM tokens WHERE key = 'other'")
    assert sorted(n for _, n in as_of(owner, "tokens", moment)) == [0, 1]
    assert owner.value(f"SELECT n FROM audit.as_of(NULL::tokens, %s, {KEY})", moment) == 1
    assert owner.value("SELECT n FROM audit.as_of(NULL::tokens, %s, 'other')", moment) == 0


def test_an_update_is_reverted(owner):
    owner.run("UPDATE tokens SET n = 5")
    owner.run("SELECT audit.revert_transaction(%s)", *owner.writes("tx")[-1])
    assert owner.rows("TABLE tokens ORDER BY n") == [("other", 0), (SECRET, 1)]


def test_an_undelete_needs_the_key(owner):
    owner.run(f"DELETE FROM tokens WHERE key = {KEY}")
    (seq,) = owner.writes("seq")[-1]
    with refused("55000", "fill"):
        owner.run("SELECT audit.revert_entry(%s)", seq)
    owner.run("SELECT audit.revert_entry(%s, fill => %s)", seq, f'{{"key": "{SECRET}"}}')
    assert history(owner, "tokens", KEY) == [("INSERT",), ("DELETE",), ("INSERT",)]


def test_reconcile_names_rows_by_their_hash(sql, owner):
    assert owner.rows("SELECT * FROM audit.reconcile('tokens')") == []
    sql.run(f"""
        SELECT audit.disable('tokens'); UPDATE tokens SET n = 9 WHERE key = {KEY};
        SELECT audit.enable('tokens');
    """)
    ((record_id,),) = history(owner, "tokens", KEY, "record_id")
    assert owner.rows("SELECT * FROM audit.reconcile('tokens')") == [(record_id, "n", 1, 9)]


@pytest.mark.parametrize("given", [{"record_id": SECRET}, {}])
def test_an_import_hashes_the_key(sql, owner, given):
    bring(sql, {"table_name": "tokens", "new_values": {"key": SECRET, "n": 0}} | given)
    assert leaks(sql) == []
    assert len(history(owner, "tokens", KEY)) == 2


def test_the_hash_outlives_a_restore(db, server, new_database, owner):
    copy = new_database(extension=False)
    dump = server.run("pg_dump", "-d", db.name).stdout
    server.run("psql", "-Xq", "-v", "ON_ERROR_STOP=1", "-d", copy.name, stdin=dump)
    restored = copy.connect()
    restored.run("UPDATE tokens SET n = 3")
    assert history(restored, "tokens", KEY) == [("INSERT",), ("UPDATE",)]


def test_each_database_has_a_hash_key_of_its_own(new_database):
    def record_id(sql):
        sql.run("CREATE TABLE t (token text PRIMARY KEY); SELECT audit.enable('t')")
        sql.run("INSERT INTO t VALUES ('a')")
        return sql.writes("record_id")

    assert record_id(new_database().connect()) != record_id(new_database().connect())


@pytest.mark.parametrize("role", [None, "audit_tenant_reader", "audit_reader"])
def test_no_reader_gets_the_hash_key(db, role):
    with refused("42501"):
        db.connect(db.role("reader", role)).run("TABLE audit.spine_secret")


@pytest.mark.parametrize("first, then", [("reveal", "redact"), ("redact", "reveal")])
def test_a_key_that_is_hidden_or_revealed_late(sql, first, then):
    sql.run(f"""
        CREATE TABLE people (email text PRIMARY KEY, n int);
        SELECT audit.enable('people', {first} => '{{email}}');
        INSERT INTO people VALUES ('ann', 1);
    """)
    moment = now(sql)
    sql.run("UPDATE people SET n = 2")
    sql.run(f"SELECT audit.enable('people', {then} => '{{email}}'); UPDATE people SET n = 3")
    assert history(sql, "people", "'ann'", "new_values -> 'n'") == [(1,), (2,), (3,)]
    assert sql.rows("SELECT * FROM audit.reconcile('people')") == []
    if then == "redact":
        assert as_of(sql, "people", moment) == [(None, 1)]
    else:
        with refused("55000", "another key"):
            as_of(sql, "people", moment)


def test_erase_takes_the_real_key(sql, owner):
    owner.run("DELETE FROM tokens")
    assert sql.value(f"SELECT audit.erase('tokens', {KEY}, 'asked')") == 2
    assert leaks(sql) == []


@pytest.mark.parametrize(
    "kind, key, asked",
    [
        ("uuid", "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11", "A0EEBC999C0B4EF8BB6D6BB9BD380A11"),
        ("bytea", r"\x41", "A"),
        ("text", "k" * 2000, "k" * 2000),
    ],
    ids=["uuid", "bytea", "long"],
)
def test_the_key_is_read_as_its_type(sql, kind, key, asked):
    sql.run(f"CREATE TABLE t (token {kind} PRIMARY KEY); SELECT audit.enable('t')")
    sql.run(f"INSERT INTO t VALUES ('{key}')")
    assert history(sql, "t", f"'{asked}'", "left(record_id, 5)") == [("hmac:",)]


def test_a_conflict_does_not_spell_the_key(owner):
    owner.run(f"UPDATE tokens SET n = 2 WHERE key = {KEY}")
    (seq,) = owner.writes("seq")[-1]
    owner.run("UPDATE tokens SET n = 3")
    with refused("55000", "hmac:"):
        owner.run("SELECT audit.revert_entry(%s)", seq)
