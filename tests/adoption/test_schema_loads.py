"""A role with the right configure loads a schema dump into a database that has the extension."""

import pytest

from adoption.dumps import dump, dump_to_file, load, restore
from adoption.holders import holder
from coverage.checks import (
    REDACTED,
    SECRET,
    leaks,
    logged,
    problems,
    setup_of,
    status,
    whole_log,
)
from growth.helpers import close_segment
from support import Database, refused
from support.database import copy_of_install

pytestmark = pytest.mark.extension_only("only the extension passes over its own objects in a dump")

MIGRATIONS = """
    SELECT audit.configure('strict_context', 'on'), audit.configure('tenant_fallback', 'app.org');
    CREATE TABLE posts (id int PRIMARY KEY, org text, diagnosis text, avatar text, token text);
    SELECT audit.enable('posts', redact => '{diagnosis}', exclude => '{avatar}',
        reveal => '{token}', tenant_column => 'org', full_rows => true);
    CREATE SCHEMA shop;
    SELECT audit.enable_schema('shop', except_tables => '{%_sessions}', redact => '{iban}');
    SELECT audit.enable_schema('tenant_%', require_actor => true);
    CREATE TABLE shop.web_sessions (id int);
    CREATE TABLE shop.noisy (id int);
    SELECT audit.disable('shop.noisy');
    CREATE TABLE shop.lines (id int PRIMARY KEY, post int REFERENCES posts, code text);
    SELECT audit.enable('shop.lines', parent => 'post', ops => '{update, delete}');
    CREATE TABLE shop.sales (id int PRIMARY KEY, iban text, note text) PARTITION BY RANGE (id);
    CREATE TABLE shop.low PARTITION OF shop.sales FOR VALUES FROM (0) TO (10);
    SELECT audit.enable('shop.sales', redact => '{note}');
    CREATE SCHEMA tenant_a CREATE TABLE t (id int);
    CREATE TABLE plain (id int);
"""
BARE = ["--no-owner", "--no-privileges"]


@pytest.fixture(scope="module")
def source(server):
    """Built by the role that `app` names."""
    db = Database(server, copy_of_install(server), extension=False)
    db.app = holder(db, "configure")
    db.connect().run(f"ALTER DATABASE {db.name} OWNER TO {db.app}")
    db.connect(db.app).run(MIGRATIONS)
    holder(db, "read")
    close_segment(db.connect(), "INSERT INTO posts VALUES (1)")
    yield db
    db.drop()


@pytest.fixture
def app(source, db, sql):
    """The first day in `db`."""
    sql.run(f"ALTER DATABASE {db.name} OWNER TO {source.app}")
    sql.run("SELECT audit.grant(%s, 'configure')", source.app)
    return source.app


def assert_works(db, app):
    sql, session = db.connect(), db.connect(app)
    session.run("""
        ALTER TABLE posts RENAME diagnosis TO dx;
        CREATE TABLE shop.later (id int, iban text);
        CREATE SCHEMA tenant_b CREATE TABLE t (id int);
    """)
    writes = f"""
        INSERT INTO posts VALUES (7, 'acme', '{SECRET}', '{SECRET}', 'shown');
        INSERT INTO shop.sales VALUES (1, '{SECRET}', '{SECRET}');
        INSERT INTO shop.later VALUES (1, '{SECRET}');
        INSERT INTO shop.noisy VALUES (1); INSERT INTO shop.web_sessions VALUES (1);
    """
    assert logged(sql, writes, "new_values", by=session) == [
        ({"id": 7, "org": "acme", "dx": REDACTED, "token": "shown"},),
        ({"id": 1, "iban": REDACTED, "note": REDACTED},),
        ({"id": 1, "iban": REDACTED},),
    ]
    with refused("23502"):
        session.run("INSERT INTO tenant_b.t VALUES (1)")
    assert session.column("SELECT id FROM audit.as_of(NULL::posts, 'infinity')") == [7]
    sql.run("SELECT audit.seal()")
    assert (leaks(sql), problems(sql), sql.rows("SELECT audit.verify()")) == ([], [], [])


@pytest.mark.parametrize("is_used", [False, True], ids=["fresh", "used"])
@pytest.mark.parametrize(
    ("format_", "dumping", "loading"),
    [
        ("plain", [], []),
        ("plain", BARE, ["--single-transaction"]),
        ("custom", [], ["--single-transaction"]),
        ("custom", [], BARE),
    ],
    ids=["psql", "bare psql", "pg_restore", "bare pg_restore"],
)
def test_it_gets_the_same_setup(source, db, sql, app, format_, dumping, loading, is_used):
    if is_used:
        db.connect(app).run("""
            CREATE SCHEMA shop; SELECT audit.enable_schema('shop', redact => '{iban}');
            SELECT audit.enable_schema('tenant_%'); CREATE TABLE shop.lines (id int);
            INSERT INTO shop.lines VALUES (1); DROP SCHEMA shop CASCADE;
        """)
    before = whole_log(sql)
    file = dump_to_file(source, format_, "--schema-only", *dumping, user=app)
    restore(db, file, *loading, user=app)
    assert setup_of(sql) == setup_of(source.connect())
    assert whole_log(sql)[: len(before)] == before
    assert_works(db, app)


def test_the_copy_gives_the_same_dump_of_the_tables(source, db, app):
    load(db, dump(source, "--schema-only", *BARE, user=app), user=app)
    options = ["--schema-only", "--exclude-schema=audit", *BARE]
    assert dump(db, *options, user=app) == dump(source, *options, user=app)


def test_a_rule_of_the_targets_leaves_a_table_the_dumps_options(source, db, sql, app):
    sql.run("SELECT audit.enable_schema('public')")
    load(db, dump(source, "--schema-only", user=app), user=app)
    options = "full_rows, tenant_column, exclude, 'diagnosis' = ANY (redact)"
    assert status(sql, "posts", options) == (True, "org", ["avatar"], True)
    assert status(sql, "plain") == (True, None)


def test_with_the_tables_rows(source, db, sql, app):
    load(db, dump(source, "--exclude-table-data=audit.*", user=app), user=app)
    assert (sql.column("SELECT id FROM posts"), setup_of(sql)) == ([1], setup_of(source.connect()))


def test_hiding_what_a_rule_has_logged_of_the_rows_takes_the_right_to_erase(
    db, sql, app, new_database
):
    other = new_database()
    other.connect().run(f"""
        CREATE TABLE people AS SELECT '{SECRET}' AS diagnosis;
        SELECT audit.enable('people', redact => '{{diagnosis}}');
    """)
    script = dump(other, "--table=people", *BARE)
    sql.run("SELECT audit.enable_schema('public')")
    with pytest.raises(RuntimeError, match="right erase"):
        load(db, script, "--single-transaction", user=app)
    sql.run("SELECT audit.grant(%s, 'erase')", app)
    load(db, script, "--single-transaction", user=app)
    assert (sql.column("TABLE people"), leaks(sql)) == ([SECRET], [])


def test_a_superuser_can_load_it_there_too(source, db, sql, app):
    load(db, dump(source, "--schema-only"))
    assert setup_of(sql) == setup_of(source.connect())
    assert_works(db, app)


def test_loading_again_over_the_tables(source, db, sql, app):
    script = dump(source, "--schema-only", *BARE, user=app)
    load(db, script, user=app)
    db.connect(app).run("INSERT INTO posts VALUES (7)")
    db.connect(app).run("DROP SCHEMA shop, tenant_a CASCADE; DROP TABLE posts, plain")
    load(db, script, user=app)
    assert setup_of(sql) == setup_of(source.connect())
    assert_works(db, app)


def test_a_dump_without_the_logs_tables(source, db, sql, app):
    load(db, dump(source, "--schema-only", "--exclude-table=audit.*", user=app), user=app)
    assert setup_of(sql) == setup_of(source.connect())


def test_a_table_of_the_users_in_schema_audit_is_not_passed_over(db, sql, app, new_database):
    other = new_database()
    other.connect().run("CREATE TABLE audit.audit_logs (n int)")
    load(db, dump(other, "--schema-only"))
    assert sql.rows("TABLE audit.audit_logs") == []


def test_rights_are_not_taken_from_it(source, db, sql, app):
    load(db, dump(source, "--schema-only", user=app), user=app)
    assert sql.column("SELECT audit.spine_holders()::text") == [app]


@pytest.mark.parametrize("options", [[], ["--inserts"]])
def test_the_other_logs_entries_are_refused(source, db, sql, app, options):
    before = whole_log(sql)
    with pytest.raises(RuntimeError, match="another log's entries|permission denied"):
        load(db, dump(source, *options, user=app), "--single-transaction", user=app)
    assert whole_log(sql) == before


@pytest.mark.parametrize("held", [[], ["read"], ["erase", "maintain"]])
def test_nobody_else_may_load_it(source, db, sql, held):
    role = holder(db, *held)
    sql.run(f"ALTER DATABASE {db.name} OWNER TO {role}")
    script = dump(source, "--schema-only", *BARE)
    errors = db.server.run("psql", "-X", "-d", db.name, "-U", role, stdin=script).stderr
    assert "audit.grant(" in errors
    assert sql.column("SELECT audit.config_sql()") == []


def test_anyone_may_ask_for_the_extension_that_is_there(db):
    session = db.connect(holder(db))
    session.run("CREATE EXTENSION IF NOT EXISTS audit_spine")
    assert "already exists" in session.notices[0]


def test_a_trigger_with_another_tables_id_is_refused(db, sql, app, posts):
    script = dump(db, "--schema-only", "--table=posts", *BARE).replace("posts", "decoy")
    with pytest.raises(RuntimeError, match="only audit.enable"):
        load(db, script, "--single-transaction", user=app)


def test_the_session_is_ordinary_afterwards(source, db, sql, app):
    script = dump(source, "--schema-only", *BARE, user=app)
    later = "RESET ALL; CREATE TABLE audit.audit_log_000009 ();"
    with pytest.raises(RuntimeError, match="permission denied for schema audit"):
        load(db, script + later, user=app)
