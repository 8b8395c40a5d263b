"""A log moves from the SQL edition to the extension with all that belongs to it."""

import random

import pytest

from editions.helpers import (
    OWNER,
    Failure,
    command,
    dump,
    entries,
    install,
    leaks,
    outcome,
    owned_database,
    problems,
    psql,
)
from editions.workload import SEED, STEPS, TABLES, random_transaction
from support import refused

SETUP = """
    CREATE TABLE posts (id int PRIMARY KEY, org int, title text, doc jsonb, api_key text);
    CREATE TABLE people (email text PRIMARY KEY, name text);
    CREATE TABLE visits (id int PRIMARY KEY, post int REFERENCES posts) PARTITION BY RANGE (id);
    CREATE TABLE visits_all PARTITION OF visits DEFAULT;
    CREATE TABLE paused (id int PRIMARY KEY, dx text);
    CREATE TABLE scratch (id int);
    SELECT audit.enable_schema('public', except_tables => '{scratch}');
    SELECT audit.enable('posts', tenant_column => 'org', redact => '{doc.pin}');
    SELECT audit.enable('posts', retention => '1 year');
    SELECT audit.enable('people', redact => '{email}'), audit.enable('visits', parent => 'post');
    SELECT audit.enable('paused', exclude => '{dx}');
    SELECT audit.disable('paused'), audit.configure('actor_fallback', 'app.user');
    INSERT INTO posts VALUES (9, 1, 'pruned');
"""
STATE = [
    "SELECT l::text FROM audit.audit_log l ORDER BY seq",
    "SELECT s::text FROM audit.status s ORDER BY table_name",
    "SELECT audit.config_sql() ORDER BY 1",
    "SELECT l.seq FROM audit.history('people', 'SECRET@example.com') l",
    "SELECT l.seq FROM audit.activity('posts', 1) l",
]


def move(db, folder):
    return command(db, folder, "postgres").run("install", "--extension")


def test_all_of_it_moves(db, sql, cli, database_with, tmp_path):
    def seal():
        cli.run("checkpoint", "--seal", "--key", "key")

    reader, tenant = db.role("reader"), db.role("tenant", member_of="audit_tenant_reader")
    sql.run(SETUP)
    sql.run("SELECT audit.grant(%s, 'read'), audit.bind_tenant(%s, '2')", reader, tenant)
    cli.run("keygen", "-o", "key")
    for _ in range(3):
        sql.run("SELECT audit.rotate()")
    seal()
    sql.run("SELECT audit.prune(audit.clock())")
    assert sql.writes("seq") == []
    sql.run("""
        INSERT INTO posts VALUES (1, 1, 'a', '{"pin": "SECRET"}', 'SECRET');
        INSERT INTO posts VALUES (2, 2, 'b');
        INSERT INTO people VALUES ('SECRET@example.com', 'Ann');
        INSERT INTO visits VALUES (1, 1);
        ALTER TABLE posts RENAME title TO heading; ALTER TABLE posts RENAME org TO company;
    """)
    sql.run("UPDATE posts SET heading = 'c' WHERE id = 1")
    moment = sql.value("SELECT audit.clock()")
    sql.run("UPDATE posts SET heading = 'd' WHERE id = 1")
    seal()
    cli.run("erase", "posts", "2", "--reason", "asked", "--yes")
    seal()
    (tmp_path / "kept").write_text((tmp_path / "key.checkpoint").read_text())
    before = [sql.rows(query) for query in STATE]
    tenants = db.connect(tenant).rows(STATE[0])

    move(db, tmp_path)
    assert sql.value("SELECT extname FROM pg_extension WHERE extname = 'audit_spine'")
    for query, rows in zip(STATE, before, strict=True):
        assert sql.rows(query) == rows
    assert db.connect(reader).rows(STATE[0]) == before[0]
    assert db.connect(tenant).rows(STATE[0]) == tenants != []
    assert problems(sql) == []
    cli.run("verify", "--checkpoint", "kept", "--key", "key.pub")
    assert sql.value("SELECT heading FROM audit.as_of(NULL::posts, %s, 1)", moment) == "c"
    sql.run("SELECT audit.revert(since => %s, target => 'posts')", moment)
    assert sql.value("SELECT heading FROM posts WHERE id = 1") == "c"

    sql.run("""
        SELECT audit.enable('paused'); INSERT INTO paused VALUES (1, 'SECRET');
        CREATE TABLE later (id int); INSERT INTO later VALUES (1);
        ALTER TABLE posts RENAME api_key TO x; UPDATE posts SET x = 'SECRET 2' WHERE id = 1;
        UPDATE people SET name = 'Bo'; DELETE FROM visits;
    """)
    assert len(sql.writes("seq", f"at > '{moment}'")) == 7
    assert len(sql.rows(STATE[3])) == 2
    assert leaks(sql) == []
    sql.run("SELECT audit.rotate(), audit.maintain()")
    seal()
    cli.run("verify", "--checkpoint", "kept", "--key", "key.pub")
    with refused("42501"):
        sql.run("DELETE FROM audit.audit_log")

    copy = database_with()
    psql(copy, dump(db, user="postgres"), user="postgres")
    assert entries(copy.connect()) == entries(sql)
    command(copy, tmp_path, "postgres").run("verify", "--checkpoint", "kept", "--key", "key.pub")


@pytest.mark.parametrize("name", ["plain", "keyless", "partitioned_tenants", "nested"])
def test_the_extension_reads_and_reverts_random_writes(database_with, tmp_path, name):
    db = database_with("sql")
    sql = db.connect(OWNER)
    rng = random.Random(f"{SEED} {name}")
    definition, options = TABLES[name]
    sql.run(
        f"{definition}; INSERT INTO t VALUES (1, 1, 'older'); SELECT audit.enable('t'{options})"
    )
    rows = "SELECT t::text FROM t ORDER BY 1"
    past = {}
    for _ in range(STEPS):
        past[sql.value("SELECT audit.clock()")] = sql.rows(rows)
        if isinstance(outcome(sql, random_transaction(rng, db.server.version)), Failure):
            sql.run("ROLLBACK")
    move(db, tmp_path)
    for moment, then in past.items():
        assert sql.rows("SELECT t::text FROM audit.as_of(NULL::t, %s) t ORDER BY 1", moment) == then
    if name != "keyless":
        sql.run("DROP FUNCTION IF EXISTS touch CASCADE")
        sql.run("SELECT audit.revert(since => %s)", min(past))
        assert sql.rows(rows) == past[min(past)]


def test_from_a_server_without_the_three_roles(new_server, tmp_path):
    db = owned_database(new_server().start())
    install(db, "sql")
    sql, reader, tenant = db.connect(OWNER), db.role("reader"), db.role("tenant")
    sql.run(SETUP + f"SELECT audit.grant('{reader}', 'read'), audit.bind_tenant('{tenant}', '1')")
    sql.run(f"GRANT SELECT ON audit.audit_log TO {tenant}")
    assert db.connect(tenant).column("SELECT record_id FROM audit.audit_log") == ["9"]
    assert f"GRANT audit_tenant_reader TO {tenant}" in move(db, tmp_path).err
    db.connect().run(f"GRANT audit_tenant_reader TO {tenant}")
    assert db.connect(tenant).column("SELECT record_id FROM audit.audit_log") == ["9"]
    assert entries(db.connect(reader), "true") == entries(db.connect(), "true")
