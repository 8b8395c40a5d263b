"""`audit.grant` and `audit.revoke`: where a right holds, and how it ends."""

from contextlib import suppress

import psycopg
import pytest

from adoption.dumps import dump, load
from adoption.holders import RIGHTS, ROLES, holder
from capture.helpers import running
from coverage.checks import SECRET, logged, segments, whole_log
from growth.helpers import WRITE, close_segment
from support import Database, refused
from support.edition import IS_SQL
from support.server import OWNER

ACTS = {
    "read": "SELECT audit.history('posts', 1)",
    "configure": "SELECT audit.mark('deploy')",
    "erase": "SELECT audit.erase_matching('text', 'why')",
    "maintain": "SELECT audit.seal()",
}

pytestmark = pytest.mark.usefixtures("posts")


def rights_of(session):
    """Found by trying."""
    held = []
    for right, act in ACTS.items():
        with suppress(psycopg.errors.InsufficientPrivilege):
            session.run(act)
            held.append(right)
    return held


def traces(sql, role):
    """The objects of schema audit that name the role."""
    return sql.column(
        """SELECT pg_describe_object(classid, objid, objsubid) AS object FROM pg_shdepend
           WHERE refobjid = %s::regrole AND classid <> 'pg_namespace'::regclass
             AND dbid = (SELECT oid FROM pg_database WHERE datname = current_database())""",
        role,
    )


def test_a_right_holds_at_once_and_in_one_database(db, sql, new_database):
    role, other = holder(db), new_database()
    other.connect().run("CREATE TABLE posts (id int PRIMARY KEY); SELECT audit.enable('posts')")
    session = db.connect(role)
    assert rights_of(session) == []
    for right in RIGHTS:
        sql.run("SELECT audit.grant(%s, %s)", role, right)
    assert rights_of(session) == RIGHTS
    assert whole_log(session) == whole_log(sql)
    assert rights_of(other.connect(role)) == []


def test_each_change_is_logged_once(db, sql):
    role = holder(db)
    values = {"role": role, "right": "erase"}
    for act, expected in [("grant", (None, values)), ("revoke", (values, None))]:
        call = f"SELECT audit.{act}('{role}', 'Erase')"
        assert logged(sql, call, "action, old_values, new_values") == [(act, *expected)]
        assert logged(sql, call) == []


def test_bad_arguments_and_a_rollback_give_nothing(db, sql):
    role = holder(db)
    for sqlstate, arguments in [
        ("22023", f"'{role}', 'all'"),
        ("22004", f"'{role}', NULL"),
        ("22004", "NULL, 'read'"),
        ("42704", "'nobody_at_all', 'read'"),
        ("42704", "'public', 'read'"),
        ("42704", "'-', 'read'"),
    ]:
        with refused(sqlstate):
            sql.run(f"SELECT audit.grant({arguments})")
    sql.run(f"BEGIN; SELECT audit.grant('{role}', 'read'); ROLLBACK")
    assert (rights_of(db.connect(role)), traces(sql, role)) == ([], [])


def test_members_inherit_it_whatever_the_roles_name(db, sql):
    group = f'"Odd %I {db.name}\'s"'
    sql.run(f"CREATE ROLE {group}")
    sql.run("SELECT audit.grant(%s, 'maintain')", group)
    role = db.role("member", group)
    sql.run(f"{WRITE}; SELECT audit.rotate(); ALTER ROLE {group} RENAME TO of_{db.name}")
    session = db.connect(role)
    assert (rights_of(session), whole_log(session)) == (["read", "maintain"], whole_log(sql))
    sql.run("SELECT audit.revoke(%s, 'maintain')", role)
    assert "still has the right maintain" in sql.notices[-1]


def test_revoke_takes_all_back(db, sql):
    role = holder(db, *RIGHTS)
    close_segment(sql, WRITE)
    session = db.connect(role)
    for right, left in [
        ("read", RIGHTS),
        ("configure", ["read", "erase", "maintain"]),
        ("erase", ["read", "maintain"]),
        ("maintain", []),
    ]:
        sql.run("SELECT audit.revoke(%s, %s)", role, right)
        assert rights_of(session) == left
        if "configure" not in left:
            with refused("42501"):
                session.run("SELECT key FROM audit.spine_secret")
    assert traces(sql, role) == []


def test_revoke_leaves_a_tenant_reader_its_tenant(db, sql):
    role = holder(db, "audit_tenant_reader", "read")
    sql.run(f"{WRITE} /*audit_tenant='acme'*/")
    sql.run(WRITE)
    session = db.connect(role, options="-c audit.tenant=acme", prepare_threshold=0)
    assert whole_log(session) == whole_log(sql)
    sql.run("SELECT audit.revoke(%s, 'read')", role)
    assert len(whole_log(session)) == 1


def test_the_rights_of_the_three_roles_are_fixed(sql):
    for role in ROLES:
        for act in ["grant", "revoke"]:
            with refused("22023", "fixed"):
                sql.run(f"SELECT audit.{act}(%s, 'read')", role)


def test_drop_owned_ends_it(db, sql):
    role, other = holder(db, *RIGHTS), holder(db, "read")
    sql.run(f"DROP OWNED BY {role}")
    assert rights_of(db.connect(role)) == []
    sql.run(f"DROP ROLE {role}")
    close_segment(sql, WRITE)
    assert whole_log(db.connect(other)) == whole_log(sql)


def test_it_reaches_old_and_new_segments(db, sql):
    close_segment(sql, WRITE)
    role = holder(db, "read")
    for _ in range(2):
        close_segment(sql, WRITE)
    session = db.connect(role)
    assert sum(len(session.rows(f"TABLE {name}")) for name in segments(sql)) == len(whole_log(sql))


def test_it_follows_a_template(db, sql, new_database):
    role = holder(db, "configure")
    sql.run(f"ALTER ROLE {role} CREATEDB; ALTER DATABASE {db.name} IS_TEMPLATE true")
    db.close()
    with db.connect(role, dbname="postgres") as session:
        session.run(f"CREATE DATABASE {db.name}_copy TEMPLATE {db.name}")
        with db.connect(role, dbname=f"{db.name}_copy") as copy:
            assert rights_of(copy) == ["read", "configure"]
        session.run(f"DROP DATABASE {db.name}_copy")
    db.connect().run(f"ALTER DATABASE {db.name} IS_TEMPLATE false")


def test_it_follows_pg_upgrade(new_server):
    old, new = new_server().start(), new_server()
    if IS_SQL:  # pg_upgrade brings the roles along, and wants a cluster without any.
        drop = f"DROP OWNED BY {OWNER}\nDROP ROLE {', '.join([OWNER, *ROLES])}\n"
        new.run("postgres", "--single", "-D", new.data, "postgres", stdin=drop)
    db = Database(old)
    db.connect().run("CREATE TABLE posts (id int PRIMARY KEY); SELECT audit.enable('posts')")
    role = holder(db, "maintain")
    db.close()
    old.stop()
    new.run("pg_upgrade", "-b", old.bin, "-B", new.bin, "-d", old.data, "-D", new.data, "--no-sync")
    upgraded = Database(new.start(), name=db.name)
    with upgraded.connect(role) as session, upgraded.connect() as sql:
        assert (rights_of(session), whole_log(session)) == (["read", "maintain"], whole_log(sql))
        sql.run("SELECT audit.revoke(%s, 'maintain')", role)
        assert (rights_of(session), traces(sql, role)) == ([], [])


@pytest.mark.parametrize("options", [[], ["--single-transaction"]])
def test_it_follows_a_whole_dump(db, sql, new_database, options):
    roles = {right: holder(db, right) for right in RIGHTS}
    close_segment(sql, WRITE)
    copy = new_database(extension=False)
    load(copy, dump(db), *options)
    restored = copy.connect()
    assert whole_log(restored) == whole_log(sql)
    for right, role in roles.items():
        assert whole_log(copy.connect(role)) == whole_log(restored)
        assert set(rights_of(copy.connect(role))) == {"read", right}
        assert sorted(traces(restored, role)) == sorted(traces(sql, role))


def test_a_dump_without_privileges_gives_none(db, sql, new_database):
    role, copy = holder(db, "read"), new_database(extension=False)
    load(copy, dump(db, "--no-privileges"))
    copy.connect().run("SELECT audit.maintain()")
    assert (rights_of(copy.connect(role)), traces(copy.connect(), role)) == ([], [])


def test_configure_passes_on_only_what_it_has(db, sql):
    role, other = holder(db, "configure"), holder(db, "maintain")
    session = db.connect(role)
    for right in ["erase", "maintain"]:
        for call in [f"grant('{role}', '{right}')", f"revoke('{other}', '{right}')"]:
            with refused("42501", right):
                session.run(f"SELECT audit.{call}")
    session.run("SELECT audit.grant(%s, 'configure')", other)
    assert rights_of(db.connect(other)) == ["read", "configure", "maintain"]
    session.run("SELECT audit.revoke(%s, 'configure')", role)
    assert rights_of(session) == []


@pytest.mark.extension_only("in the SQL edition, a dump of a table lacks its capture function")
def test_configure_does_not_erase_by_loading_a_trigger(db, sql, new_database):
    role, other = holder(db, "configure"), new_database()
    sql.run(f"UPDATE posts SET title = '{SECRET}'; ALTER TABLE posts OWNER TO {role}")
    other.connect().run("""
        CREATE TABLE posts (id int PRIMARY KEY, title text, n int);
        SELECT audit.enable('posts', redact => '{title}');
    """)
    script = dump(other, "--table=posts", "--section=post-data")
    db.server.run("psql", "-X", "-d", db.name, "-U", role, stdin=script)
    assert sql.writes("new_values") == [({"title": SECRET},)]


@pytest.mark.needs_event_triggers("only they see what is done to a trigger")
def test_an_administrators_disable_trigger_all_leaves_capture_on(db, sql):
    role = holder(db, "configure")
    sql.run(f"ALTER TABLE posts OWNER TO {role}")
    fixtures = f"ALTER TABLE posts DISABLE TRIGGER ALL; {WRITE}"
    assert logged(sql, fixtures, "op", by=db.connect(role)) == [("UPDATE",)]


def test_no_wide_grant_gives_a_right(new_database):
    db = new_database(extension=False)
    role, sql = db.role("app"), db.connect()
    for kind in ["TYPES", "FUNCTIONS", "TABLES", "SEQUENCES"]:
        sql.run(f"ALTER DEFAULT PRIVILEGES GRANT ALL ON {kind} TO {role}")
    db.install()
    sql.run(f"""
        GRANT ALL ON ALL FUNCTIONS IN SCHEMA audit TO {role};
        CREATE TABLE posts (id int PRIMARY KEY); SELECT audit.enable('posts');
    """)
    assert rights_of(db.connect(role)) == []


def test_binding_a_reader_to_a_tenant_warns(db, sql):
    sql.run("SELECT audit.bind_tenant(%s, 'acme')", holder(db, "audit_tenant_reader", "read"))
    assert [notice for notice in sql.notices if notice.startswith("WARNING")]


@pytest.mark.extension_only("the SQL edition rotates only under READ COMMITTED")
def test_maintain_shares_a_segment_that_was_made_under_an_older_snapshot(db, sql):
    role, keeper = holder(db), db.connect()
    keeper.run("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT FROM posts")
    sql.run("SELECT audit.grant(%s, 'read')", role)
    keeper.run("SELECT audit.rotate(); COMMIT")
    sql.run("SELECT audit.maintain()")
    for name in segments(sql):
        db.connect(role).run(f"TABLE {name}")


def test_a_grant_needs_to_see_all_earlier_ones(db, sql):
    role = holder(db)
    sql.run("SET default_transaction_isolation = 'repeatable read'")
    with refused("25000"):
        sql.run("SELECT audit.grant(%s, 'read')", role)


@pytest.mark.extension_only("in the SQL edition, a grant waits for open writers")
def test_a_grant_does_not_wait_for_writers(db, sql):
    role, writer = holder(db), db.connect()
    with writer.transaction():
        writer.run(WRITE)
        sql.run("SET lock_timeout = '2s'")
        sql.run("SELECT audit.grant(%s, 'read')", role)


@pytest.mark.sql_edition_only
def test_writers_do_not_queue_behind_a_grant_that_waits(db, sql):
    role, writer = holder(db), db.connect()
    writer.run(f"BEGIN; {WRITE}")
    with running(db.connect(), f"SELECT audit.grant('{role}', 'read')", observer=sql):
        db.connect(options="-c lock_timeout=10s").run("INSERT INTO posts VALUES (2)")
        writer.run("COMMIT")
    assert rights_of(db.connect(role)) == ["read"]
