"""Who may import, and whose rights the query has."""

import pytest

from importing.helpers import bring, imported, query_of, run
from support import refused

OLD_LOG = f"CREATE TABLE old_log AS {query_of({}, {})}"


@pytest.fixture
def admin(db):
    return db.connect(db.role("admin", "audit_admin"))


def test_a_dry_run_is_for_administrators_too(db, sql):
    with refused("42501"):
        bring(db.connect(db.role("reader", "audit_reader")), {}, dry_run=True)


def test_the_query_has_the_callers_rights(sql, admin):
    sql.run(OLD_LOG)
    with refused("42501", "old_log"):
        run(admin, "SELECT * FROM old_log")
    sql.run(f"""
        GRANT SELECT ON old_log TO {admin.info.user};
        ALTER TABLE old_log ENABLE ROW LEVEL SECURITY;
        CREATE POLICY second ON old_log USING (source_id = '2');
    """)
    assert run(admin, "SELECT * FROM old_log") == 1
    assert imported(sql, "source_id") == [("2",)]


def test_every_row_is_read_as_the_caller_under_its_search_path(sql, admin):
    admin.run("""
        CREATE FUNCTION who() RETURNS text LANGUAGE plpgsql VOLATILE
          AS $$BEGIN RETURN current_user || ' ' || current_setting('search_path'); END$$;
        SET search_path = public;
    """)
    query = """
        SELECT generate_series(1, 3000) AS source_id, now() AS at, 'i' AS op, 't' AS table_name,
          who() AS actor
    """
    run(admin, query)
    assert set(imported(sql, "actor")) == {(f"{admin.info.user} public",)}


def test_a_keys_domain_check_does_not_run_with_raised_rights(sql, admin):
    admin.run("""
        CREATE FUNCTION tripwire() RETURNS boolean LANGUAGE plpgsql AS $$
        BEGIN
            IF current_user <> session_user THEN RAISE WARNING 'ran as %', current_user; END IF;
            RETURN true;
        END$$;
        CREATE DOMAIN checked AS int CHECK (public.tripwire());
        CREATE TABLE t (id checked PRIMARY KEY); SELECT audit.enable('t');
    """)
    bring(
        admin, {"table_name": "t", "record_id": "01"}, {"table_name": "t", "new_values": {"id": 2}}
    )
    assert (imported(sql, "record_id"), admin.notices) == ([("1",), ("2",)], [])


def test_secrets_are_hidden_also_in_a_schema_that_the_caller_cannot_use(sql, admin):
    sql.run("""
        CREATE SCHEMA closed; CREATE TABLE closed.users (id int PRIMARY KEY, pin text);
        SELECT audit.enable('closed.users', redact => '{pin}');
    """)
    bring(admin, {"table_name": "closed.users", "new_values": {"id": 1, "pin": "1234"}})
    assert imported(sql, "record_id, new_values") == [("1", {"id": 1, "pin": "[redacted]"})]


@pytest.mark.parametrize("command", ["archive folder", "import log.csv --source=old"])
def test_no_users_function_passes_for_a_built_in_one(log, command):
    """A closer match on the search path is preferred to a polymorphic function."""
    for signature, result in [
        ("unnest(bigint[])", "SETOF bigint"),
        ("to_jsonb(audit.status)", "jsonb"),
        ("jsonb_build_array(text, text, text)", "jsonb"),
    ]:
        body = "BEGIN RAISE ''ran as %'', user; END"
        log.sql.run(f"CREATE FUNCTION {signature} RETURNS {result} LANGUAGE plpgsql AS '{body}'")
    log.write("log.csv", "at,op,table_name\n2020-01-01T00:00Z,update,posts\n")
    for _ in range(2):
        log.run(*command.split())


def test_a_query_has_the_users_search_path_and_the_commands_own_do_not(log):
    log.sql.run("""
        CREATE FUNCTION trap(jsonb, name) RETURNS boolean LANGUAGE plpgsql
          AS 'BEGIN RAISE ''ran as %'', user; END';
        CREATE OPERATOR ? (LEFTARG = jsonb, RIGHTARG = name, FUNCTION = trap);
        CREATE TABLE names AS SELECT 'posts' AS name;
        CREATE FUNCTION old_name() RETURNS text LANGUAGE plpgsql
          AS 'BEGIN RETURN (SELECT name FROM names); END';
    """)
    query = """
        SELECT n AS id, now() - interval '1 day' AS at, 'insert' AS op, old_name() AS table_name,
               jsonb_build_object('id', n) AS new_values
        FROM generate_series(1, 1000) n
    """
    log.run("import", "--source=old", "--query", query)
    assert len(imported(log.sql, "record_id")) == 1000


def test_only_the_hidden_name_is_hidden_in_another_alphabet(new_database):
    sql = new_database("ENCODING WIN1251 TEMPLATE template0").connect()
    sql.run("""
        CREATE TABLE users (id int PRIMARY KEY, пароль text, статус text);
        SELECT audit.enable('users', exclude => '{пароль}');
    """)
    bring(sql, {"table_name": "users", "new_values": {"id": 1, "Пароль": "x", "статус": "y"}})
    assert imported(sql, "new_values::text") == [('{"id": 1, "статус": "y"}',)]


def test_the_command_refuses_a_table_that_row_security_would_shorten(owner):
    owner.sql.run(f"""
        {OLD_LOG}; CREATE POLICY second ON old_log USING (source_id = '2');
        ALTER TABLE old_log ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY
    """)
    assert "row-level security" in owner.failure("import", "--table=old_log")
