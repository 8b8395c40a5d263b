"""CREATE EXTENSION, on empty servers and on busy ones."""

import psycopg
import pytest

from capture.helpers import running
from support import Database, refused

pytestmark = pytest.mark.extension_only("it tests CREATE EXTENSION")

INSTALL = "CREATE EXTENSION audit_spine"
ROLES = ["audit_admin", "audit_reader", "audit_tenant_reader"]


@pytest.fixture
def db(new_database):
    return new_database(extension=False)


def assert_works(sql):
    sql.run("CREATE TABLE t (id int PRIMARY KEY); SELECT audit.enable('t')")
    sql.run("INSERT INTO t VALUES (1)")
    assert sql.column("SELECT new_values FROM audit.history('t', 1)") == [{"id": 1}]


def test_install_and_use_in_one_transaction_without_preloading(sql):
    assert sql.value("SHOW shared_preload_libraries") == ""
    sql.run(f"BEGIN; {INSTALL}")
    assert_works(sql)
    sql.run("ROLLBACK")
    sql.run(INSTALL)
    assert_works(sql)
    assert sql.notices == []
    schema = "SELECT extnamespace::regnamespace::text FROM pg_extension WHERE extname = %s"
    assert sql.value(schema, "audit_spine") == "audit"


def test_unused_extension_can_be_dropped_and_installed_again(sql):
    sql.run(INSTALL)
    sql.run("DROP EXTENSION audit_spine")
    sql.run(INSTALL)
    assert_works(sql)


def test_only_a_superuser_installs(db, sql):
    role = db.role("owner")
    sql.run(f"ALTER DATABASE {db.name} OWNER TO {role}")
    with refused("42501"):
        db.connect(role).run(INSTALL)


def test_roles_are_made_once_when_databases_install_at_the_same_time(new_server):
    server = new_server().start()
    databases = [Database(server, extension=False) for _ in range(3)]
    quitter, winner, follower = (db.connect() for db in databases)
    observer = databases[0].connect()

    quitter.run(f"BEGIN; {INSTALL}")
    with running(winner, f"BEGIN; {INSTALL}", observer):
        quitter.run("ROLLBACK")
    with running(follower, INSTALL, observer):
        winner.run("COMMIT")

    roles = observer.rows("""
        SELECT rolname, rolcanlogin OR rolsuper OR rolcreaterole OR rolbypassrls
        FROM pg_roles WHERE rolname LIKE 'audit%' ORDER BY 1
    """)
    assert roles == [(role, False) for role in ROLES]
    assert_works(winner)
    assert_works(follower)
    for db in databases:
        db.close()


def test_only_readers_read_whatever_the_default_privileges(db, sql):
    role = db.role("app")
    for objects in "TABLES", "SEQUENCES", "FUNCTIONS":
        sql.run(f"ALTER DEFAULT PRIVILEGES GRANT ALL ON {objects} TO {role}")
    sql.run(INSTALL)
    assert_works(sql)
    app = db.connect(role)
    for statement in [
        "TABLE audit.audit_log",
        "TABLE audit.audit_log_000000",
        "SELECT setval('audit.audit_log_seq', 1)",
        "SELECT audit.disable('t')",
        "CREATE TABLE audit.mine ()",
    ]:
        with refused("42501"):
            app.run(statement)
    reader = db.connect(db.role("reader", member_of="audit_reader"))
    assert reader.writes("new_values") == [({"id": 1},)]


def test_public_functions_work_where_execute_is_revoked_by_default(db, sql):
    sql.run("ALTER DEFAULT PRIVILEGES REVOKE EXECUTE ON FUNCTIONS FROM PUBLIC")
    sql.run(INSTALL)
    app = db.connect(db.role("app", member_of="audit_reader"))
    app.run("SELECT audit.set_context(actor => 'alice'); SELECT audit.record_event('x', 'a', '1')")
    assert app.column("SELECT actor FROM audit.history_for('a', '1')") == ["alice"]
    assert_works(app)


def test_beside_another_tools_objects(db, sql):
    sql.run("""
        CREATE SCHEMA audit;
        CREATE TABLE audit.logged_actions AS SELECT 7 AS n;
        CREATE FUNCTION audit.audit_table(regclass) RETURNS int RETURN 1;
        CREATE FUNCTION audit.locked_away() RETURNS int RETURN 2;
        REVOKE ALL ON FUNCTION audit.locked_away FROM PUBLIC;
    """)
    reader = db.role("old_reader")
    sql.run(f"GRANT SELECT ON audit.logged_actions TO {reader}")
    sql.run(INSTALL)

    assert_works(sql)
    assert db.connect(reader).column("TABLE audit.logged_actions") == [7]
    assert sql.value("SELECT audit.audit_table('t')") == 1
    with refused("42501"):
        db.connect(reader).run("SELECT audit.locked_away()")
    sql.run("UPDATE audit.logged_actions SET n = 8; DROP TABLE audit.logged_actions")


def test_refused_if_a_non_superuser_owns_the_schema(db, sql):
    sql.run(f"CREATE SCHEMA audit AUTHORIZATION {db.role('owner')}")
    with pytest.raises(psycopg.Error, match="superuser") as failure:
        sql.run(INSTALL)
    assert failure.value.sqlstate not in ("XX000", "P0001")
    sql.run("ALTER SCHEMA audit OWNER TO CURRENT_USER")
    sql.run(INSTALL)
    assert_works(sql)
