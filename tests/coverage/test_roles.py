"""Who may call, read and change what."""

from contextlib import suppress

import psycopg
import pytest

from support import refused

from .checks import (
    SECRET,
    history,
    last_seq,
    logged,
    now,
    relations,
    segments,
    setup_of,
    whole_log,
)
from .probing import everything_readable

FOR_ADMINISTRATORS = {
    "enable": "('posts', full_rows => true)",
    "snapshot": "('posts')",
    "disable": "('posts')",
    "enable_schema": "('public')",
    "disable_schema": "('public')",
    "configure": "('node', 'x')",
    "bind_tenant": "('pg_monitor', 'acme')",
    "import": "('old', $$SELECT 1 AS source_id, now() AS at, 'i' AS op, 't' AS table_name$$)",
    "mark": "('deploy')",
    "grant": "('pg_monitor', 'read')",
    "revoke": "('pg_monitor', 'read')",
    "reset": "('why')",
}
FOR_ERASERS = {
    "erase_matching": "('ann@example.org', 'why')",
    "erase_column": "('posts', 'title', 'why')",
    "erase_tenant": "('acme', 'why')",
}
FOR_READERS = {
    "history": "('posts', 1)",
    "history_for": "('public.posts', '1')",
    "blame": "('posts', 1)",
    "cluster_log": "(max_entries => 1)",
    "activity": "('posts', 1)",
    "diff": "('posts', audit.marked('deploy'))",
    "transactions": "()",
    "marked": "('deploy')",
}
FOR_READERS_OF_BOTH = {
    "as_of": "(NULL::posts, now())",
    "reconcile": "('posts')",
    "versions": "(NULL::posts, 1)",
    "restore": "(1, dry_run => true)",
    "revert": "(target => 'posts', dry_run => true)",
    "revert_entry": "(1, dry_run => true)",
    "revert_transaction": "(1, dry_run => true)",
}
FOR_ANYONE = {"set_context": "(actor => 'ann')", "record_event": "('login')", "clock": "()"}

pytestmark = pytest.mark.usefixtures("posts")


def calls(functions):
    return [f"SELECT * FROM audit.{name}{arguments}" for name, arguments in functions.items()]


@pytest.fixture
def owner(db, sql, posts):
    role = db.role("owner")
    sql.run(f"ALTER TABLE posts OWNER TO {role}")
    return db.connect(role)


@pytest.mark.parametrize("call", calls(FOR_ERASERS), ids=list(FOR_ERASERS))
def test_only_an_administrator_erases(db, owner, call):
    owner.run("SET audit.tenant = 'acme'; UPDATE posts SET title = 'ann@example.org'")
    readers = [db.connect(db.role("r", role)) for role in ("audit_reader", "audit_tenant_reader")]
    for session in [owner, *readers]:
        with refused("42501"):
            session.run(call)
    assert db.connect(db.role("admin", "audit_admin")).value(call) == 1


@pytest.mark.parametrize("kind", ["stranger", "owner", "audit_reader", "audit_tenant_reader"])
def test_only_administrators_change_the_setup(db, sql, kind):
    role = db.role("someone", kind if kind.startswith("audit") else None)
    sql.run(f"GRANT ALL ON posts TO {role}")
    if kind == "owner":
        sql.run(f"ALTER TABLE posts OWNER TO {role}")
    before = last_seq(sql)
    # By login, and as a superuser's session that took the role.
    sessions = [db.connect(role), db.connect(options=f"-c role={role}")]
    for session in sessions:
        for call in calls(FOR_ADMINISTRATORS):
            with refused("42501"):
                session.run(call)
        for call in calls(FOR_ANYONE):
            session.run(call)
    assert (
        sql.rows("SELECT op, db_role FROM audit.audit_log WHERE seq > %s", before)
        == [("EVENT", role)] * 2
    )


def test_an_administrator_needs_neither_ownership_nor_superuser(db, sql):
    role = db.role("admin", "audit_admin")
    sql.run(f"GRANT SELECT ON posts TO {role}")
    admin = db.connect(role)
    for name, call in zip(FOR_ADMINISTRATORS, calls(FOR_ADMINISTRATORS), strict=True):
        if name != "reset":
            assert ("ADMIN", name, role) in logged(sql, call, "op, action, db_role", by=admin)
    assert whole_log(admin) == whole_log(sql)
    assert setup_of(admin) == setup_of(sql)


def test_an_owner_cannot_reveal_by_way_of_a_disabled_table(sql, owner):
    sql.run("SELECT audit.enable('posts', redact => '{title}'); SELECT audit.disable('posts')")
    with refused("42501"):
        owner.run("SELECT audit.enable('posts', reveal => '{title}')")


def test_an_owner_cannot_weaken_capture_by_way_of_a_new_parent(sql, owner):
    owner.run("""
        CREATE TABLE shell (LIKE posts) PARTITION BY RANGE (id);
        SELECT audit.enable('shell', ops => '{truncate}', exclude => '{n}');
    """)
    with suppress(psycopg.errors.InsufficientPrivilege):
        owner.run("ALTER TABLE shell ATTACH PARTITION posts DEFAULT")
    assert logged(sql, "UPDATE posts SET n = 1", "new_values", by=owner) == [({"n": 1},)]


def test_an_owner_cannot_end_capture_by_attaching_and_detaching(sql, owner):
    owner.run(
        "CREATE TABLE shell (LIKE posts) PARTITION BY RANGE (id); SELECT audit.enable('shell')"
    )
    with suppress(psycopg.errors.InsufficientPrivilege):
        owner.run("""
            ALTER TABLE shell ATTACH PARTITION posts DEFAULT;
            ALTER TABLE shell DETACH PARTITION posts;
        """)
    assert logged(sql, "UPDATE posts SET n = 1", "new_values", by=owner) == [({"n": 1},)]


def test_an_owner_cannot_exclude_a_column_by_way_of_a_new_child(sql, owner):
    owner.run("CREATE TABLE decoy (LIKE posts); SELECT audit.enable('decoy', exclude => '{n}')")
    with suppress(psycopg.errors.InsufficientPrivilege):
        owner.run("ALTER TABLE decoy INHERIT posts")
    assert logged(sql, "UPDATE posts SET n = 1", "op", by=owner) == [("UPDATE",)]


def test_an_owner_reads_nothing(sql, owner):
    owner.run("UPDATE posts SET n = 1")
    reads = [f"TABLE {table}" for table in ["audit.audit_log", *segments(sql)]]
    reads.append("SELECT audit.diff('posts', now())")
    for read in reads + calls(FOR_READERS) + calls(FOR_READERS_OF_BOTH):
        with refused("42501"):
            owner.run(read)


def test_a_reader_reads_the_whole_log_but_not_the_table(db, sql):
    sql.run("SELECT audit.mark('deploy')")
    sql.run("SET audit.tenant = 'acme'; UPDATE posts SET n = 1; RESET audit.tenant")
    role = db.role("reader", "audit_reader")
    reader = db.connect(role, options="-c audit.tenant=other")
    assert whole_log(reader) == whole_log(sql)
    assert history(reader, "posts", 1) == [("UPDATE",)]
    assert [len(reader.rows(call)) for call in calls(FOR_READERS)] == [1] * len(FOR_READERS)
    for name in ("as_of", "versions", "revert"):
        with refused("42501"):
            reader.run(f"SELECT audit.{name}{FOR_READERS_OF_BOTH[name]}")
    sql.run(f"GRANT SELECT ON posts TO {role}")
    assert reader.rows("SELECT * FROM audit.as_of(NULL::posts, %s)", now(sql)) == [(1, "a", 1)]


@pytest.mark.parametrize("kind", ["stranger", "owner"])
def test_no_function_or_table_serves_those_without_a_role(db, sql, kind):
    role = db.role(kind)
    sql.run(f"SET LOCAL audit.actor = '{SECRET}'; UPDATE posts SET title = '{SECRET}'")
    sql.run("UPDATE posts SET title = 'b'")
    if kind == "owner":
        sql.run(f"ALTER TABLE posts OWNER TO {role}")
    assert SECRET not in everything_readable(sql, db.connect(role), "posts")


@pytest.mark.parametrize("member_of", ["audit_admin", "audit_reader", "audit_tenant_reader"])
def test_no_role_writes_to_the_extensions_tables(db, sql, member_of):
    role = db.role("someone", member_of)
    for table in relations(sql, "rp"):
        writes = "INSERT, UPDATE, DELETE, TRUNCATE, TRIGGER, REFERENCES"
        assert not sql.value("SELECT has_table_privilege(%s, %s, %s)", role, table, writes), table
    session = db.connect(role)
    for statement in [
        "SELECT setval('audit.audit_log_seq', 1)",
        "SELECT nextval('audit.audit_log_seq')",
        "CREATE TABLE audit.mine ()",
    ]:
        with refused("42501"):
            session.run(statement)


def test_a_grant_does_not_let_anyone_insert(db, sql):
    role = db.role("forger", "audit_reader")
    sql.run(f"GRANT ALL ON ALL TABLES IN SCHEMA audit TO {role}")
    for table in ["audit.audit_log", segments(sql)[0]]:
        with refused("42501"):
            db.connect(role).run(f"INSERT INTO {table} SELECT * FROM audit.audit_log")


@pytest.mark.extension_only("one trigger function qualifies its names instead")
def test_functions_with_raised_rights_fix_their_search_path(sql):
    loose = sql.column("""
        SELECT proname FROM pg_proc JOIN pg_language l ON l.oid = prolang
        WHERE pronamespace = 'audit'::regnamespace AND prosecdef AND lanname <> 'c'
          AND NOT coalesce(proconfig::text ~ 'search_path=[^"]*pg_temp', false)
    """)
    assert loose == []


@pytest.mark.needs_event_triggers("it expects a new table to be audited at once")
def test_no_code_of_a_users_runs_with_raised_rights(db, sql, owner):
    sql.run("SELECT audit.enable_schema('public')")
    owner.run("""
        CREATE FUNCTION tripwire() RETURNS boolean LANGUAGE plpgsql IMMUTABLE AS $$
        BEGIN
            IF current_user OPERATOR(pg_catalog.<>) session_user THEN
                RAISE WARNING 'ran as %', current_user;
            END IF;
            RETURN true;
        END$$;
        CREATE TYPE mood AS ENUM ('sad');
        CREATE DOMAIN checked AS int CHECK (public.tripwire());
        CREATE FUNCTION as_json(mood) RETURNS json RETURN to_json(tripwire());
        CREATE FUNCTION as_text(mood) RETURNS text RETURN tripwire()::text;
        CREATE CAST (mood AS json) WITH FUNCTION as_json;
        CREATE CAST (mood AS text) WITH FUNCTION as_text;
        CREATE FUNCTION same(oid, oid) RETURNS boolean RETURN tripwire() AND oideq($1, $2);
        CREATE OPERATOR public.= (LEFTARG = oid, RIGHTARG = oid, FUNCTION = same);
        CREATE FUNCTION format(text, name, name) RETURNS text RETURN tripwire()::text;
        CREATE TEMP VIEW pg_class AS SELECT * FROM pg_catalog.pg_class WHERE tripwire();
        CREATE TEMP VIEW pg_trigger AS SELECT * FROM pg_catalog.pg_trigger WHERE tripwire();
        SET search_path = public, pg_catalog;

        CREATE TABLE t (id checked PRIMARY KEY, m mood) PARTITION BY LIST (id);
        CREATE TABLE part AS SELECT 1::checked AS id, 'sad'::mood AS m;
        ALTER TABLE part ALTER id SET NOT NULL, ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
        CREATE POLICY watch ON part USING (tripwire());
        ALTER TABLE t ATTACH PARTITION part DEFAULT;
        INSERT INTO t VALUES (2, 'sad');
        ALTER TABLE t RENAME m TO feeling;
        SELECT audit.enable('t', redact => '{feeling}');
        SELECT audit.record_event('ping');
        TRUNCATE t;
        DROP TABLE part;
    """)
    assert [notice for notice in owner.notices if "ran as" in notice] == []
    assert sql.writes("table_name, new_values", "op = 'INSERT'") == [
        ("public.t", {"id": 2, "m": "sad"})
    ]


def test_an_owner_cannot_exclude_by_way_of_a_neighbour(sql, owner):
    sql.run(f"CREATE SCHEMA away AUTHORIZATION {owner.info.user}")
    sql.run("SELECT audit.enable_schema('public')")
    owner.run("""
        CREATE TABLE away.decoy (id int PRIMARY KEY, n int);
        SELECT audit.enable('away.decoy', exclude => '{n}');
        ALTER TABLE away.decoy SET SCHEMA public;
        ALTER TABLE posts SET SCHEMA away; ALTER TABLE away.posts SET SCHEMA public;
        INSERT INTO posts (id) VALUES (77); UPDATE posts SET n = 5 WHERE id = 77;
    """)
    assert sql.writes("op", "record_id = '77'") == [("INSERT",), ("UPDATE",)]


def test_a_table_cannot_pose_as_another_by_naming_its_id(sql, owner):
    sql.run("INSERT INTO posts (id) VALUES (77); DELETE FROM posts WHERE id = 77")
    ((seq, table_id),) = sql.writes("seq, table_id", "op = 'DELETE'")
    owner.run(f"""
        CREATE TABLE mine (LIKE posts INCLUDING ALL, "{table_id}" int);
        SELECT audit.enable('mine', redact => '{{{table_id}}}');
    """)
    sql.run("SELECT audit.revert_entry(%s)", seq)
    assert sql.column("SELECT id FROM posts WHERE id = 77") == [77]
    assert sql.rows("TABLE mine") == []


def test_an_owner_cannot_weaken_capture_by_way_of_two_parents(owner):
    owner.run("""
        CREATE TABLE strict (); CREATE TABLE lax ();
        SELECT audit.enable('strict'), audit.enable('lax', ops => '{truncate}');
        ALTER TABLE posts INHERIT strict; ALTER TABLE posts INHERIT lax;
    """)
    with refused("42501", "log less"):
        owner.run("ALTER TABLE posts NO INHERIT strict")
