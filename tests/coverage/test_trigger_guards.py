"""Only administrators may touch the capture triggers, and nobody can borrow them."""

import re
from contextlib import contextmanager, nullcontext, suppress

import psycopg
import pytest

from support import refused
from support.edition import IS_SQL

from .checks import (
    CAPTURE_TRIGGERS,
    REDACTED,
    ROW_TRIGGER,
    SECRET,
    assert_gap_since,
    logged,
    now,
    problems,
    status,
    whole_log,
)

NOTHING = "suppress_redundant_updates_trigger()"
TAMPERING = {
    "drop": "DROP TRIGGER {trigger} ON {table}",
    "disable": "ALTER TABLE {table} DISABLE TRIGGER {trigger}",
    "disable user": "ALTER TABLE {table} DISABLE TRIGGER USER",
    "disable among others": "ALTER TABLE {table} SET (fillfactor = 90), DISABLE TRIGGER {trigger}",
    "replica only": "ALTER TABLE {table} ENABLE REPLICA TRIGGER {trigger}",
    "rename": "ALTER TRIGGER {trigger} ON {table} RENAME TO harmless",
    "replace": "CREATE OR REPLACE TRIGGER {trigger} BEFORE UPDATE ON {table}"
    f" FOR EACH ROW EXECUTE FUNCTION {NOTHING}",
}
MODES = ["origin", "replica"]
# The one that sees an ordinary session's UPDATE of a plain table.
UPDATE_TRIGGER = "audit_spine_update" if IS_SQL else ROW_TRIGGER

watched = pytest.mark.needs_event_triggers("only they see what is done to a trigger")


@pytest.fixture
def role(db, sql, posts):
    """Owns posts, and the audited tree `sales`."""
    role = db.role("owner")
    sql.run(f"""
        ALTER TABLE posts OWNER TO {role};
        SET ROLE {role};
        CREATE TABLE sales (id int PRIMARY KEY) PARTITION BY LIST (id);
        CREATE TABLE sales_rest PARTITION OF sales DEFAULT;
        RESET ROLE;
        SELECT audit.enable('sales'), audit.enable('posts', redact => '{{title}}');
    """)
    return role


def connect(db, role, mode):
    """Only a superuser can choose replica mode, so it is made the role's default."""
    db.connect().run(f"ALTER ROLE {role} SET session_replication_role = {mode}")
    return db.connect(role)


def definition(sql):
    return sql.value(
        """SELECT pg_get_triggerdef(oid) FROM pg_trigger
           WHERE tgrelid = 'posts'::regclass AND tgname = %s""",
        ROW_TRIGGER,
    )


def capture_function(sql):
    return re.search(r"audit\.(spine_capture\w*)", definition(sql))[1]


@contextmanager
def in_vain(sql):
    """The extension refuses the block. The SQL edition may put the triggers back instead."""
    triggers = "SELECT pg_get_triggerdef(oid), tgenabled FROM pg_trigger ORDER BY 1"
    before = sql.rows(triggers)
    with suppress(psycopg.Error) if IS_SQL else refused("42501"):
        yield
    assert sql.rows(triggers) == before


@pytest.mark.parametrize("mode", MODES)
@watched
def test_owners_cannot_touch_the_triggers(db, sql, role, mode):
    owner = connect(db, role, mode)
    before = whole_log(sql)
    for table in ("posts", "sales_rest"):
        for trigger in CAPTURE_TRIGGERS:
            for statement in TAMPERING.values():
                with in_vain(sql):
                    owner.run(statement.format(table=table, trigger=trigger))
    for statement in [
        "ALTER TABLE sales DISABLE TRIGGER USER",
        "ALTER TABLE posts DISABLE TRIGGER ALL",
        f"DO $$BEGIN DROP TRIGGER IF EXISTS {ROW_TRIGGER} ON posts CASCADE; END$$",
        "SELECT audit.disable('posts')",
    ]:
        with in_vain(sql):
            owner.run(statement)
    notes = sql.column("SELECT l::text FROM audit.audit_log l WHERE action = 'alter_trigger'")
    assert [entry for entry in whole_log(sql) if not (IS_SQL and entry in notes)] == before
    assert problems(sql) == []
    assert logged(sql, "UPDATE posts SET n = 1", "op", by=owner) == [("UPDATE",)]


@watched
def test_an_owner_cannot_drop_a_trigger_along_with_an_extension(db, sql, role):
    if not sql.rows("SELECT FROM pg_available_extensions WHERE name = 'citext'"):
        pytest.skip("needs citext, as an extension that any user may create")
    sql.run(f"GRANT CREATE ON DATABASE {db.name} TO {role}")
    owner = db.connect(role)
    owner.run("CREATE EXTENSION citext")
    with refused("42501"):
        owner.run(f"ALTER TRIGGER {ROW_TRIGGER} ON posts DEPENDS ON EXTENSION citext")
        owner.run("DROP EXTENSION citext")
    assert problems(sql) == []


@watched
def test_a_parents_trigger_cannot_displace_a_partitions(db, sql, role):
    owner = db.connect(role)
    with pytest.raises(psycopg.Error) as error:
        owner.run(TAMPERING["replace"].format(table="sales", trigger=ROW_TRIGGER))
    assert error.value.sqlstate in ("42501", "42710")
    assert logged(sql, "INSERT INTO sales VALUES (1)", "op") == [("INSERT",)]


@watched
def test_the_trigger_privilege_is_not_enough_to_replace_one(db, sql, role):
    other = db.role("other")
    sql.run(f"GRANT TRIGGER ON posts TO {other}")
    with refused("42501"):
        db.connect(other).run(TAMPERING["replace"].format(table="posts", trigger=ROW_TRIGGER))


@pytest.mark.parametrize("mode", MODES)
@watched
def test_for_administrators_it_is_an_entry(db, sql, role, mode):
    sql.run(f"GRANT audit_admin TO {role}")
    admin = connect(db, role, mode)
    for table, logged_as in [("posts", "public.posts"), ("sales_rest", "public.sales")]:
        if IS_SQL and table != "posts":
            break  # A partition's row trigger is the server's copy, which it guards itself.
        for name, statement in TAMPERING.items():
            if IS_SQL and name == "disable user":
                continue  # It turns them on again at once.
            with admin.transaction(force_rollback=True):
                entries = logged(admin, statement.format(table=table, trigger=UPDATE_TRIGGER))
                assert [entry for entry in entries if entry[0] != "DDL"] == [
                    ("ADMIN", "alter_trigger", logged_as)
                ], name
                if name not in ("rename", "replica only"):
                    assert status(admin, table)[1], name


@pytest.mark.parametrize("which", ["ALL", "USER", UPDATE_TRIGGER])
@watched
def test_enabling_the_triggers_brings_capture_back_in_full(sql, role, which):
    before = now(sql)
    assert logged(sql, f"ALTER TABLE posts DISABLE TRIGGER {which}") == [
        ("ADMIN", "alter_trigger", "public.posts")
    ]
    assert logged(sql, "UPDATE posts SET n = 1") == []
    assert logged(sql, f"ALTER TABLE posts ENABLE TRIGGER {which}") == [
        ("ADMIN", "alter_trigger", "public.posts")
    ]
    assert status(sql, "posts") == (True, None)
    sql.run("SET session_replication_role = replica")
    assert logged(sql, "UPDATE posts SET n = 2; TRUNCATE posts", "op") == [
        ("UPDATE",),
        ("TRUNCATE",),
    ]
    assert_gap_since(sql, "posts", before)


@watched
def test_an_owners_enable_trigger_does_not_weaken_capture(db, sql, role):
    db.connect(role).run(
        "ALTER TABLE posts ENABLE TRIGGER USER; ALTER TABLE sales ENABLE TRIGGER USER"
    )
    sql.run("SET session_replication_role = replica")
    assert logged(sql, "UPDATE posts SET n = 1; INSERT INTO sales VALUES (1)", "op") == [
        ("UPDATE",),
        ("INSERT",),
    ]
    assert problems(sql) == []


def test_a_rename_while_capture_is_off_keeps_the_secret(sql, role):
    sql.run("""
        ALTER TABLE posts DISABLE TRIGGER ALL;
        ALTER TABLE posts RENAME title TO headline;
    """)
    assert logged(sql, "UPDATE posts SET n = 1") == []
    sql.run("ALTER TABLE posts ENABLE TRIGGER ALL")
    sql.run(f"UPDATE posts SET headline = '{SECRET}'")
    assert sql.writes("new_values") == [({"headline": REDACTED},)]


def test_owners_keep_their_own_triggers(db, sql, role):
    owner = db.connect(role)
    owner.run(f"CREATE TRIGGER mine BEFORE UPDATE ON posts FOR EACH ROW EXECUTE FUNCTION {NOTHING}")
    for name in ("disable", "replica only", "replace", "rename"):
        owner.run(TAMPERING[name].format(table="posts", trigger="mine"))
    owner.run("DROP TRIGGER harmless ON posts")
    assert logged(sql, "UPDATE posts SET n = 1", "op", by=owner) == [("UPDATE",)]
    assert sql.rows("SELECT FROM audit.audit_log WHERE action = 'alter_trigger'") == []


@watched
def test_the_marker_of_a_disabled_table_is_guarded_too(db, sql, role):
    """It holds the table's identity and its hidden columns."""
    sql.run("SELECT audit.disable('posts')")
    owner = db.connect(role)
    for name in ("drop", "replace"):
        with suppress(psycopg.Error) if IS_SQL else refused("42501"):
            owner.run(TAMPERING[name].format(table="posts", trigger="audit_spine_off"))
    owner.run("ALTER TABLE posts RENAME title TO headline")
    sql.run(f"SELECT audit.enable('posts'); UPDATE posts SET headline = '{SECRET}'")
    assert sql.writes("new_values") == [({"headline": REDACTED},)]


@pytest.mark.parametrize("member_of", [None, "audit_reader", "audit_admin"])
def test_nobody_can_attach_the_trigger_function(db, sql, posts, member_of):
    forger = db.connect(db.role("forger", member_of))
    forger.run("CREATE TABLE mine (LIKE pg_am); CREATE TEMP TABLE scratch (id int)")
    for table in ("mine", "scratch"):
        with refused("42501"):
            forger.run(definition(sql).replace("ON public.posts", f"ON {table}"))


def test_a_blanket_grant_does_not_open_the_trigger_function(db, sql, posts):
    role = db.role("forger")
    sql.run(f"GRANT EXECUTE ON ALL FUNCTIONS IN SCHEMA audit TO {role}")
    forger = db.connect(role)
    forger.run("CREATE TABLE mine (id int PRIMARY KEY, title text, n int)")
    # The SQL edition's function passes over a table that is not its own.
    with nullcontext() if IS_SQL else refused("42501"):
        forger.run(definition(sql).replace("ON public.posts", "ON mine"))
        forger.run("INSERT INTO mine VALUES (1, 'forged', 0)")
    assert sql.writes("op") == []


def test_a_lookalike_trigger_makes_no_table_audited(db, sql, posts):
    forger = db.connect(db.role("forger"))
    forger.run(f"""
        CREATE TABLE mine (id int PRIMARY KEY, title text, n int);
        CREATE FUNCTION public.{capture_function(sql)}() RETURNS trigger LANGUAGE plpgsql AS
            $$BEGIN RETURN NULL; END$$;
    """)
    lookalike = definition(sql).replace("ON public.posts", "ON mine").replace("audit.", "public.")
    script = f"{lookalike}; ALTER TABLE mine ADD x int; INSERT INTO mine VALUES (1)"
    assert logged(sql, script, by=forger) == []
    assert status(sql, "mine")[0] is False


def test_the_trigger_function_cannot_be_called(sql, posts):
    with pytest.raises(psycopg.Error) as error:
        sql.run(f"SELECT audit.{capture_function(sql)}()")
    assert error.value.sqlstate in ("39P01", "0A000")
