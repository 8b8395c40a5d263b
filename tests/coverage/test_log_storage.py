"""Whatever is done to the log's tables either works, backups included, or is refused."""

import shutil
import subprocess

import psycopg
import pytest

from capture.helpers import needs_extension, segment
from growth.helpers import MAINTAIN, ROTATE, WRITE
from proof.helpers import assert_intact
from support import Database, refused
from support.edition import IS_SQL
from support.server import OWNER, SUPERUSER
from support.skipping import needs_version
from support.waiting import wait_until

LOG = "audit.audit_log"
SET_UP = """
    CREATE FUNCTION idle() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NULL; END';
    CREATE TABLE people (name text PRIMARY KEY);
"""
OTHER_METHOD = "CREATE ACCESS METHOD other TYPE TABLE HANDLER heap_tableam_handler"
POSTS = """
    CREATE TABLE posts (id int PRIMARY KEY, title text, n int);
    SELECT audit.enable('posts');
    INSERT INTO posts VALUES (1, 'a', 0);
"""


def assert_refused_with_a_hint(sql, statement):
    with pytest.raises(psycopg.errors.InsufficientPrivilege) as failure:
        sql.run(statement)
    assert failure.value.diag.message_hint


@pytest.mark.parametrize(
    "statement",
    [
        "CREATE TRIGGER t BEFORE INSERT ON {} FOR EACH ROW EXECUTE FUNCTION idle()",
        "CREATE TRIGGER t BEFORE UPDATE ON {} FOR EACH ROW EXECUTE FUNCTION idle()",
        "CREATE TRIGGER t AFTER INSERT ON {} EXECUTE FUNCTION idle()",
        "CREATE CONSTRAINT TRIGGER t AFTER INSERT ON {} FOR EACH ROW EXECUTE FUNCTION idle()",
        "CREATE RULE r AS ON UPDATE TO {} DO INSTEAD NOTHING",
        "ALTER TABLE {} SET UNLOGGED",
        "ALTER TABLE {} ADD note text",
        "ALTER TABLE {} ADD CHECK (op <> 'DELETE')",
        "ALTER TABLE {} ADD FOREIGN KEY (actor) REFERENCES people",
        "ALTER TABLE {} ALTER db_user SET NOT NULL",
        "ALTER TABLE {} ALTER reason SET STATISTICS 0, ALTER new_values SET STORAGE PLAIN",
    ],
)
@pytest.mark.extension_only("only the extension vets DDL on the log's own tables")
def test_refused_on_the_log_and_on_a_segment(db, sql, posts, statement):
    sql.run(SET_UP)
    for table in (LOG, segment(0), segment(1)):
        assert_refused_with_a_hint(db.connect(), statement.format(table))


@pytest.mark.parametrize(
    "statement",
    [
        f"CREATE INDEX ON {LOG} ((metadata ->> 'order'))",
        f"CREATE INDEX ON ONLY {LOG} (ip)",
        f"ALTER TABLE {LOG} ADD PRIMARY KEY (seq)",
        f"CREATE TRIGGER t AFTER INSERT ON {LOG} FOR EACH ROW EXECUTE FUNCTION idle()",
        f"CREATE TABLE rest PARTITION OF {LOG} DEFAULT",
        f"CREATE TABLE rest (LIKE {LOG}); ALTER TABLE {LOG} ATTACH PARTITION rest DEFAULT",
        f"""CREATE UNLOGGED TABLE {segment(2)} (LIKE {LOG});
            ALTER TABLE {LOG} ATTACH PARTITION {segment(2)} FOR VALUES FROM (2e10) TO (3e10)""",
        "ALTER TABLE audit.spine_seals SET UNLOGGED",
        "CREATE PUBLICATION everything FOR ALL TABLES",
    ],
)
@pytest.mark.extension_only("only the extension vets DDL on the log's own tables")
def test_refused(sql, posts, statement):
    sql.run(SET_UP)
    assert_refused_with_a_hint(sql, statement)


@pytest.mark.extension_only("only the extension vets DDL on the log's own tables")
def test_refused_on_newer_servers(sql, posts):
    needs_version(sql, 15, "SET ACCESS METHOD and TABLES IN SCHEMA")
    sql.run(f"{OTHER_METHOD}; CREATE PUBLICATION app FOR TABLES IN SCHEMA public")
    for statement in [
        f"ALTER TABLE {segment(0)} SET ACCESS METHOD other",
        "CREATE PUBLICATION more FOR TABLES IN SCHEMA public, audit",
        "ALTER PUBLICATION app ADD TABLES IN SCHEMA audit",
    ]:
        assert_refused_with_a_hint(sql, statement)


@pytest.mark.extension_only("only the extension vets DDL on the log's own tables")
def test_no_install_beside_a_publication_of_all_tables(new_database):
    sql = new_database(extension=False).connect()
    sql.run("CREATE PUBLICATION everything FOR ALL TABLES")
    with refused("42501", "everything"):
        sql.run("CREATE EXTENSION audit_spine")
    sql.run("DROP PUBLICATION everything; CREATE EXTENSION audit_spine")


def copy_by_dump(server, source):
    copy = Database(server, extension=False)
    dump = server.run("pg_dump", source.name).stdout
    server.run("psql", "-Xq1", "-vON_ERROR_STOP=1", "-f-", copy.name, stdin=dump)
    return copy


def test_what_is_allowed_works_and_survives_a_dump(db, sql, posts):
    sql.run(f"""
        CREATE TABLE seen (seq bigint);
        CREATE FUNCTION note() RETURNS trigger LANGUAGE plpgsql
          AS 'BEGIN INSERT INTO public.seen VALUES (NEW.seq); RETURN NULL; END';
        CREATE TRIGGER note AFTER INSERT ON {segment(0)}
          FOR EACH ROW WHEN (NEW.op = 'INSERT') EXECUTE FUNCTION note();
        CREATE INDEX ON {segment(0)} ((metadata ->> 'order'));
        ALTER TABLE {segment(0)} SET (fillfactor = 90), ALTER new_values SET STORAGE MAIN;
    """)
    sql.run("INSERT INTO posts SELECT generate_series(2, 2000); UPDATE posts SET n = 1")
    copy = copy_by_dump(db.server, db)
    try:
        for each in (sql, copy.connect()):
            each.run("INSERT INTO posts VALUES (0)")
            assert each.rows("TABLE seen ORDER BY 1") == each.writes("seq", "op = 'INSERT'")
            assert len(each.writes("seq")) == 4000
            assert_intact(each)
    finally:
        copy.drop()


def test_a_default_access_method_is_not_used_for_the_log(new_database):
    db = new_database(extension=False)
    default = f"ALTER DATABASE {db.name} SET default_table_access_method = other"
    db.connect(SUPERUSER).run(f"{OTHER_METHOD}; {default}")
    db.install()
    sql = db.connect()
    sql.run(POSTS)
    if not IS_SQL:
        entry = "SELECT 1 source_id, now() at, 'EVENT' op, 'e' action"
        sql.run("SELECT audit.import('old', %s)", entry)
    for statement in [ROTATE, WRITE, MAINTAIN]:
        sql.run(statement)
    assert sql.column("""
        SELECT relname FROM pg_class c JOIN pg_am am ON am.oid = relam
        WHERE amname = 'other' AND relkind = 'r'
    """) == ["posts"]
    assert sql.writes("op") == [("INSERT",), ("UPDATE",)]
    assert_intact(sql)


@pytest.fixture
def roomy(new_server):
    """A server with the tablespace `fast`."""
    server = new_server().start()
    folder = server.folder / "fast"
    folder.mkdir()
    shutil.chown(folder, server.folder.owner(), server.folder.group())
    script = f"CREATE TABLESPACE fast LOCATION '{folder}'; GRANT ALL ON TABLESPACE fast TO {OWNER}"
    server.run("psql", "-X", "-vON_ERROR_STOP=1", "postgres", stdin=script)
    return server


def tablespaces_of_next_segment(sql):
    """Those of the table and its indexes, after it has been written to and closed."""
    sql.run(ROTATE)
    sql.run(WRITE)
    name = sql.writes("tableoid::regclass::text")[-1][0].removeprefix("audit.")
    sql.run(ROTATE)
    sql.run(MAINTAIN)
    places = sql.column(
        "SELECT coalesce(spcname, 'pg_default') FROM pg_class c"
        " LEFT JOIN pg_tablespace t ON t.oid = reltablespace WHERE starts_with(relname, %s)",
        name,
    )
    assert len(places) > 10
    return set(places)


@pytest.mark.parametrize("default", ["fast", "pg_default"])
def test_the_log_is_installed_in_the_default_tablespace(roomy, default):
    db = Database(roomy, extension=False)
    with db.connect() as sql:
        sql.run(f"ALTER DATABASE {db.name} SET default_tablespace = {default}")
        db.install()
        sql.run(f"SET default_tablespace = fast; {POSTS}")
        assert tablespaces_of_next_segment(sql) == {default}
        assert sql.value("SHOW default_tablespace") == "fast"


def test_new_segments_follow_the_logs_tablespace(roomy):
    db = Database(roomy)
    with db.connect() as sql:
        sql.run(f"{POSTS} ALTER TABLE {LOG} SET TABLESPACE fast")
        if IS_SQL:  # It has had a spare segment from the start.
            sql.run(ROTATE)
        assert tablespaces_of_next_segment(sql) == {"fast"}
        with copy_by_dump(roomy, db).connect() as copy:
            assert [tablespaces_of_next_segment(copy) for _ in range(2)] == [{"fast"}] * 2
        if IS_SQL:
            return  # It takes a log without a tablespace for a restored one, and keeps to the last.
        sql.run(f"ALTER TABLE {LOG} SET TABLESPACE pg_default")
        assert [tablespaces_of_next_segment(sql) for _ in range(2)] == [{"pg_default"}] * 2


def test_pg_repack_runs_over_the_database_beside_writers(db, sql, posts, tmp_path):
    needs_extension(sql, "pg_repack")
    repack = db.server.bin / "pg_repack"
    sql.run("INSERT INTO posts SELECT g, 'x', 0 FROM generate_series(2, 20000) g")
    script = tmp_path / "write.sql"
    script.write_text("UPDATE posts SET n = n + 1 WHERE id % 5000 = :client_id + 1;")
    file = f"SELECT pg_relation_filenode('{segment(0)}')"
    files, total = {sql.value(file)}, "SELECT sum(n) FROM posts"
    writing = [db.server.bin / "pgbench", "-n", "-c2", "-R200", "-T600", "-f", script]
    with subprocess.Popen(writing, env=db.environment(), stdout=subprocess.DEVNULL) as writers:
        try:
            wait_until(lambda: sql.value(total) > 0)
            for _ in range(2):
                sql.run("SELECT audit.seal()")
                subprocess.run(
                    [repack, "--no-kill-backend", "-U", SUPERUSER], env=db.environment(), check=True
                )
                files.add(sql.value(file))
            assert writers.poll() is None
        finally:
            writers.kill()
    assert len(files) == 3
    logged = "SELECT count(*) FROM audit.audit_log WHERE op = 'UPDATE'"
    assert sql.value(f"SELECT ({total}) - ({logged})") == 0
    assert IS_SQL or sql.rows("SELECT * FROM audit.reconcile('posts')") == []
    assert_intact(sql)
