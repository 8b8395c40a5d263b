"""Installing into a database that has a life of its own."""

import pytest

from capture.helpers import running
from support import Database, refused

from .checks import history, relations, segments

pytestmark = pytest.mark.extension_only("it tests CREATE EXTENSION")

INSTALL = "CREATE EXTENSION audit_spine"
USE = """
    CREATE TABLE posts (id int PRIMARY KEY);
    SELECT audit.enable('posts');
    INSERT INTO posts VALUES (1);
"""


@pytest.fixture
def db(new_database):
    return new_database(extension=False)


def test_several_databases_make_the_roles_at_once(new_server):
    server = new_server().start()
    first, second, watcher = (Database(server, extension=False).connect() for _ in range(3))
    first.run(f"BEGIN; {INSTALL}")
    with running(second, INSTALL, watcher):
        first.run("COMMIT")
    assert watcher.rows("""SELECT rolname, rolcanlogin OR rolsuper OR rolbypassrls FROM pg_roles
                           WHERE rolname LIKE 'audit%' ORDER BY 1""") == [
        ("audit_admin", False),
        ("audit_reader", False),
        ("audit_tenant_reader", False),
    ]
    second.run(USE)
    assert history(second, "posts", 1) == [("INSERT",)]


def test_a_schema_owned_by_a_non_superuser_is_refused(db, sql):
    sql.run(f"CREATE SCHEMA audit AUTHORIZATION {db.role('squatter')}")
    with refused("42501", "audit"):
        sql.run(INSTALL)


def test_it_lives_beside_another_tool_and_opens_none_of_its_doors(db, sql):
    sql.run("""
        CREATE SCHEMA audit;
        CREATE TABLE audit.logged_actions (id int);
        INSERT INTO audit.logged_actions VALUES (1);
        CREATE FUNCTION audit.open_door() RETURNS int SECURITY DEFINER RETURN 1;
        CREATE FUNCTION audit.locked_door() RETURNS int RETURN 1;
        REVOKE ALL ON FUNCTION audit.locked_door() FROM PUBLIC;
    """)
    with refused("42501", "audit.open_door()"):
        sql.run(INSTALL)
    sql.run("REVOKE ALL ON FUNCTION audit.open_door() FROM PUBLIC")
    sql.run("GRANT SELECT (id) ON audit.logged_actions TO PUBLIC")
    with refused("42501", "audit.logged_actions"):
        sql.run(INSTALL)
    sql.run("REVOKE ALL ON audit.logged_actions FROM PUBLIC")
    privileges = """SELECT proacl::text FROM pg_proc WHERE proname LIKE '%door' ORDER BY proname"""
    before = sql.column(privileges)
    sql.run(INSTALL)
    assert sql.column(privileges) == before

    sql.run(USE)
    assert history(sql, "posts", 1) == [("INSERT",)]
    with refused("42501"):
        db.connect(db.role("reader", "audit_reader")).run("TABLE audit.logged_actions")
    sql.run("CREATE TABLE audit.junk (); DROP TABLE audit.junk")
    sql.run("SET audit.allow_drop = on; DROP EXTENSION audit_spine CASCADE")
    assert relations(sql) == ["audit.logged_actions"]


def test_default_privileges_reach_nothing(db, sql):
    role = db.role("analyst")
    for kind in ("TABLES", "SEQUENCES", "FUNCTIONS"):
        sql.run(f"ALTER DEFAULT PRIVILEGES GRANT ALL ON {kind} TO {role}")
    sql.run(INSTALL)
    sql.run("ALTER DEFAULT PRIVILEGES IN SCHEMA audit GRANT ALL ON TABLES TO PUBLIC")
    sql.run(USE)
    analyst = db.connect(role)
    for table in ["audit.audit_log", *segments(sql)]:
        with refused("42501"):
            analyst.run(f"TABLE {table}")
    for table in relations(sql, "rp"):
        writes = "INSERT, UPDATE, DELETE, TRUNCATE, TRIGGER"
        assert not sql.value("SELECT has_table_privilege(%s, %s, %s)", role, table, writes), table
    assert not sql.value(
        "SELECT has_function_privilege(%s, 'audit.spine_capture()', 'EXECUTE')", role
    )
    for call in ["setval('audit.audit_log_seq', 1)", "audit.disable('posts')"]:
        with refused("42501"):
            analyst.run(f"SELECT {call}")


def test_segments_made_for_a_user_are_not_theirs(db, sql):
    sql.run(INSTALL)
    role = db.role("owner")
    owner = db.connect(role)
    owner.run("ALTER DEFAULT PRIVILEGES GRANT ALL ON TABLES TO PUBLIC")
    owner.run(USE)
    for segment in segments(sql):
        with refused("42501"):
            owner.run(f"TABLE {segment}")
    sql.run(f"DROP OWNED BY {role}; DROP ROLE {role}")
    assert sql.writes("op, db_user") == [("INSERT", role), ("TRUNCATE", sql.info.user)]


def test_it_works_where_functions_are_closed_by_default(db, sql):
    sql.run(f"ALTER DEFAULT PRIVILEGES REVOKE EXECUTE ON FUNCTIONS FROM PUBLIC; {INSTALL}")
    user = db.connect(db.role("user"))
    user.run(f"SELECT audit.set_context(actor => 'ann'), audit.record_event('login'); {USE}")
    reader = db.connect(db.role("reader", "audit_reader"))
    assert history(reader, "posts", 1, "op, actor") == [("INSERT", "ann")]
