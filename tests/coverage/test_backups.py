"""pg_dump and pg_restore, in every mode."""

import pytest

from support import Database, refused
from support.edition import HAS_EVENT_TRIGGERS, IS_SQL
from support.server import OWNER, SUPERUSER

from .checks import (
    REDACTED,
    SECRET,
    history,
    logged,
    migration,
    problems,
    segments,
    setup_of,
    whole_log,
)
from .lived_in import READER, assert_alive, assert_same, live, past_of, without_bindings


class Source:
    """The database that gets dumped. No test changes it."""

    def __init__(self, server):
        self.server = server
        self.database = Database(server)
        sql = self.database.connect()
        live(sql)
        self.past, self.setup = past_of(sql), setup_of(sql)
        self.archive = server.folder / f"{self.database.name}.dump"
        self.dump("-Fc", "-f", self.archive)

    def dump(self, *options):
        return quietly(self.server, "pg_dump", "-d", self.database.name, *options)


def quietly(server, program, *args, stdin=None):
    """Runs a client program, which must not even warn."""
    done = server.run(program, *args, stdin=stdin)
    assert done.stderr == ""
    return done.stdout


def as_owner(target, program, *args, stdin=None):
    """For the SQL edition, that is a superuser only where it must make event triggers."""
    is_raised = IS_SQL and HAS_EVENT_TRIGGERS
    with target.connect(SUPERUSER) as provider:
        if is_raised:
            provider.run(f"ALTER ROLE {OWNER} SUPERUSER")
        try:
            quietly(target.server, program, "-U", OWNER, *args, stdin=stdin)
        finally:
            if is_raised:
                provider.run(f"ALTER ROLE {OWNER} NOSUPERUSER")


def load(target, script, *options):
    strict = ["-Xq", "-v", "ON_ERROR_STOP=1", "-f", "-"]
    as_owner(target, "psql", "-d", target.name, *strict, *options, stdin=script)


def restore(target, archive, *options, settings=""):
    database = f"dbname={target.name} options='{settings}'"
    as_owner(target, "pg_restore", "-d", database, *options, archive)


def catch_up(target):
    """As the SQL edition's manual asks after a restore."""
    if IS_SQL:
        target.connect().run("SELECT audit.maintain()")


def assert_complete(source, target):
    assert_same(target.connect(), source.past, source.setup)
    assert_alive(target)


@pytest.fixture(scope="module")
def source(server):
    source = Source(server)
    yield source
    source.database.drop()


@pytest.fixture
def target(new_database):
    return new_database(extension=False)


@pytest.mark.parametrize(
    ("dump", "psql"),
    [
        ([], []),
        ([], ["--single-transaction"]),
        (["--column-inserts"], []),
        (["--load-via-partition-root"], []),
    ],
    ids=["plain", "single transaction", "inserts", "via root"],
)
def test_a_script(source, target, dump, psql):
    load(target, source.dump(*dump), *psql)
    assert_complete(source, target)


@pytest.mark.parametrize("options", ["", "--single-transaction", "--jobs=4", "--no-owner"])
def test_an_archive(source, target, options):
    restore(target, source.archive, *options.split())
    assert_complete(source, target)


def test_a_parallel_dump(source, target):
    folder = source.server.folder / target.name
    source.dump("-Fd", "--jobs=3", "-f", folder)
    restore(target, folder, "--jobs=3")
    assert_complete(source, target)


def test_a_restore_in_sections(source, target):
    for section in ("pre-data", "data", "post-data"):
        restore(target, source.archive, f"--section={section}")
    assert_complete(source, target)


def test_a_restore_where_the_extension_is_installed(source, db):
    restore(db, source.archive, "--clean", "--if-exists")
    assert_complete(source, db)


def test_a_copy_of_a_copy(source, target, new_database):
    restore(target, source.archive)
    second = new_database(extension=False)
    load(second, quietly(target.server, "pg_dump", "-d", target.name))
    assert_complete(source, second)


def test_a_database_made_from_a_template(source, new_database):
    source.database.close()
    assert_complete(source, new_database(f"TEMPLATE {source.database.name}", extension=False))


@pytest.mark.extension_only("the extension makes the roles that a dump names")
def test_a_restore_on_a_server_without_the_roles(source, new_server):
    target = Database(new_server().start(), extension=False)
    sql = target.connect()
    sql.run(f"CREATE ROLE {READER} LOGIN")
    load(target, source.dump())
    sql.run(f"GRANT audit_tenant_reader TO {READER}")
    assert_complete(source, target)


def test_the_binding_comes_along(source, target):
    restore(target, source.archive)
    reader = target.connect(READER, options="-c audit.tenant=zenith")
    assert reader.column("SELECT DISTINCT tenant FROM audit.audit_log") == ["acme"]


def test_default_privileges_of_the_target_do_not_open_segments(source, target):
    role = target.role("analyst")
    sql = target.connect()
    sql.run(f"ALTER DEFAULT PRIVILEGES GRANT SELECT ON TABLES TO {role}")
    restore(target, source.archive)
    catch_up(target)
    for segment in segments(sql):
        with refused("42501"):
            target.connect(role).run(f"TABLE {segment}")


@pytest.mark.parametrize("options", ["", "--if-exists --single-transaction"])
def test_a_clean_restore_over_a_live_copy(source, target, options):
    restore(target, source.archive)
    target.connect().run("DELETE FROM posts")
    restore(target, source.archive, "--clean", *options.split(), settings="-c audit.allow_drop=on")
    assert_complete(source, target)


@pytest.mark.extension_only("pg_restore drops the SQL edition's event triggers first")
def test_a_clean_restore_needs_allow_drop(source, target):
    restore(target, source.archive)
    options = ["--clean", "--single-transaction", source.archive]
    done = target.server.run("pg_restore", "-d", target.name, *options, check=False)
    assert done.returncode
    assert "audit.allow_drop" in done.stderr
    assert_complete(source, target)


@pytest.mark.parametrize(
    "options",
    [
        "--schema-only",
        "--schema-only --no-privileges --no-owner",
        "--exclude-table-data=audit.*",
        "--exclude-table-data=audit.audit_log_0*",
    ],
)
def test_a_dump_without_entries_audits_the_same(source, target, options):
    load(target, source.dump(*options.split()))
    catch_up(target)
    sql = target.connect()
    assert whole_log(sql) == []
    assert without_bindings(setup_of(sql)) == without_bindings(source.setup)
    assert_alive(target)


def test_a_data_only_restore_with_triggers_disabled(source, target):
    """No row is logged twice; that the triggers were off is logged, as always."""
    restore(target, source.archive, "--schema-only")
    restore(target, source.archive, "--data-only", "--disable-triggers")
    sql = target.connect()
    catch_up(target)
    old = len(source.past["log"])
    assert whole_log(sql)[:old] == source.past["log"]
    added = sql.rows(f"SELECT op, action FROM audit.audit_log ORDER BY seq OFFSET {old}")
    assert set(added) == {("ADMIN", "alter_trigger")}
    assert history(sql, "posts", 3, "seq, op") == source.past["histories"][2]
    assert setup_of(sql) == source.setup
    assert_alive(target)


def test_a_data_only_restore_logs_the_rows_it_loads(source, target):
    restore(target, source.archive, "--schema-only")
    restore(target, source.archive, "--data-only")
    catch_up(target)
    sql = target.connect()
    old = len(source.past["log"])
    assert whole_log(sql)[:old] == source.past["log"]
    added = sql.rows(f"SELECT op, table_name FROM audit.audit_log ORDER BY seq OFFSET {old}")
    tables = ["public.posts"] * 3 + ["shop.copied"] + ["shop.sales"] * 2
    assert sorted(added) == [("INSERT", table) for table in tables]
    assert_alive(target)


def test_a_data_only_restore_without_the_log_into_a_database_that_has_its_own(source, target):
    restore(target, source.archive, "--schema-only")
    sql = target.connect()
    sql.run("SELECT audit.enable('posts', require_actor => true)")
    options = ["--data-only", "--single-transaction", "--exclude-schema=audit"]
    restore(target, source.archive, *options, settings="-c audit.actor=system:restore")
    assert sql.writes("op, actor") == [("INSERT", "system:restore")] * 6
    assert_alive(target)


def test_a_dump_by_a_role_that_reads_all_data(source, target):
    load(target, source.dump("-U", target.role("backup", "pg_read_all_data")))
    assert_complete(source, target)


@pytest.mark.extension_only("only the installing role can dump the SQL edition")
def test_a_role_without_access_to_the_log_dumps_the_rest(source, target, new_database):
    """Asked for everything, it fails rather than leave entries out in silence."""
    role = target.role("developer")
    restore(target, source.archive)
    target.connect().run(f"""
        GRANT USAGE ON SCHEMA shop TO {role};
        GRANT SELECT ON ALL TABLES IN SCHEMA public, shop TO {role};
    """)
    dump = ["pg_dump", "-d", target.name, "-U", role]
    whole = target.server.run(*dump, check=False)
    assert whole.returncode
    assert "permission denied" in whole.stderr
    rest = quietly(target.server, *dump, "-n", "public", "-n", "shop")
    assert "COPY shop.low" in rest

    # Even a dump of the schema alone locks every table, so the log's must be left out.
    empty = new_database(extension=False)
    load(empty, quietly(target.server, *dump, "--schema-only", "--exclude-table=audit.*"))
    assert without_bindings(setup_of(empty.connect())) == without_bindings(source.setup)
    assert_alive(empty)


@pytest.mark.extension_only("such a dump lacks the SQL edition's capture functions")
def test_a_dump_of_one_schema_stays_audited_where_the_extension_is(source, db, sql):
    load(db, source.dump("-n", "shop"))
    assert whole_log(sql) == []
    assert logged(sql, f"INSERT INTO shop.sales VALUES (2, '{SECRET}')", "new_values") == [
        ({"id": 2, "password": REDACTED, "doc": None},)
    ]
    assert logged(sql, "ALTER TABLE shop.sales RENAME password TO word", "op") == [("DDL",)]
    assert logged(sql, f"UPDATE shop.high SET word = '{SECRET}2'", "new_values") == [
        ({"word": REDACTED},)
    ]
    assert problems(sql) == []


@pytest.mark.extension_only("such a dump lacks the SQL edition's capture functions")
def test_after_a_dump_of_one_schema_config_sql_brings_the_rules(source, db, sql):
    load(db, source.dump("-n", "shop"))
    for call in source.database.connect().column("SELECT audit.config_sql()"):
        if "shop" in call:
            sql.run(call)
    assert problems(sql) == []
    script = f"CREATE TABLE shop.users AS SELECT '{SECRET}' AS password"
    assert logged(sql, script, "op, new_values")[1:] == [("SNAPSHOT", {"password": REDACTED})]


@pytest.mark.extension_only("such a dump lacks the SQL edition's capture functions")
def test_a_dump_of_one_schema_into_a_database_that_audits_others(source, db, sql, posts):
    load(db, source.dump("-n", "shop"))
    assert sql.writes("op") == []
    assert problems(sql) == []
    assert logged(
        sql, f"UPDATE shop.high SET password = '{SECRET}2'", "table_name, new_values"
    ) == [("shop.sales", {"password": REDACTED})]


@pytest.mark.extension_only("pg_dump --extension")
def test_a_dump_of_named_schemas_with_the_extension(source, target):
    target.connect().run("DROP SCHEMA public")
    load(target, source.dump("-n", "public", "-n", "shop", "-n", "audit", "-e", "audit_spine"))
    # Such a dump has no event trigger; the first migration brings it back.
    assert all("DDL is not followed" in str(problem) for problem in problems(target.connect()))
    target.connect().run("BEGIN; CREATE TEMP TABLE scratch (); DROP TABLE scratch; COMMIT")
    assert_complete(source, target)


@pytest.mark.extension_only("such a dump lacks the SQL edition's capture functions")
def test_a_table_restored_beside_its_original_has_a_history_of_its_own(db, sql, posts):
    script = quietly(db.server, "pg_dump", "-d", db.name, "-t", "posts")
    sql.run("CREATE SCHEMA attic; ALTER TABLE posts SET SCHEMA attic")
    load(db, script)
    sql.run("UPDATE attic.posts SET n = 1; UPDATE public.posts SET n = 2")
    assert history(sql, "attic.posts", 1, "new_values") == [({"n": 1},)]
    assert history(sql, "public.posts", 1, "new_values") == [({"n": 2},)]


def test_an_unused_install_can_be_dumped(db, target):
    load(target, quietly(db.server, "pg_dump", "-d", db.name))
    assert logged(target.connect(), "SELECT audit.record_event('first')", "op") == [("EVENT",)]


def test_a_partition_that_was_disabled_before_it_was_attached(db, sql, target):
    sql.run("""
        CREATE TABLE sales (id int) PARTITION BY RANGE (id); CREATE TABLE rest (id int);
        SELECT audit.enable('sales'), audit.enable('rest'), audit.disable('rest');
    """)
    sql.run(migration("ALTER TABLE sales ATTACH PARTITION rest DEFAULT"))
    load(target, quietly(db.server, "pg_dump", "-d", db.name))
    restored = target.connect()
    assert logged(restored, "INSERT INTO sales VALUES (1)") == [("INSERT", None, "public.sales")]
    assert setup_of(restored) == setup_of(sql)
