"""`config_sql` prints calls that set the same auditing up elsewhere."""

import pytest

from .checks import REDACTED, SECRET, audited, leaks, setup_of

TABLES = r'''
    CREATE TABLE bills (id int PRIMARY KEY, org text, ref text, card text, note text,
        seen int, gone boolean);
    CREATE TABLE "it's ""odd""" (id int PRIMARY KEY, "a,b" text, "{c}\ '" text, "NULL" text);
    CREATE TABLE sales (id int PRIMARY KEY, card text) PARTITION BY LIST (id);
    CREATE TABLE sales_rest PARTITION OF sales DEFAULT;
    CREATE TABLE untouched (id int);
    CREATE SCHEMA "My Shop"
        CREATE TABLE users (id int PRIMARY KEY, org text, password text, password_set boolean)
        CREATE TABLE noisy (id int, pin text)
        CREATE TABLE web_sessions (id int)
        CREATE TABLE kept_sessions (id int);
'''
SETUP = r'''
    SELECT audit.configure('node', 'it''s eu-1'), audit.configure('actor_fallback', 'app.jwt->sub');
    SELECT audit.enable('bills', exclude => '{note}', redact => '{card}', ignore => '{seen}',
        full_rows => true, key => '{ref,org}', require_actor => true, tenant_column => 'org',
        context_columns => '{id,ref}', soft_delete => 'gone', ops => '{update,delete}',
        truncate_rows => false);
    SELECT audit.enable('"it''s ""odd"""', redact => ARRAY['a,b', $${c}\ '$$, 'NULL']);
    SELECT audit.enable('sales', redact => '{card}');
    SELECT audit.enable_schema('"My Shop"', except_tables => ARRAY['%\_sessions'],
        redact => '{%password%}', exclude => '{%blob}', ignore => '{seen}', tenant_column => 'org');
    SELECT audit.enable('"My Shop".users', reveal => '{password_set}');
    SELECT audit.enable('"My Shop".kept_sessions');
    SELECT audit.enable('"My Shop".noisy', redact => '{pin}');
    SELECT audit.disable('"My Shop".noisy');
'''


@pytest.fixture
def reader(db):
    return db.role("reader", "audit_tenant_reader")


@pytest.fixture
def calls(sql, reader):
    sql.run(TABLES + SETUP)
    sql.run("SELECT audit.bind_tenant(%s::regrole, 'o''neil')", reader)
    return sql.column("SELECT audit.config_sql()")


@pytest.fixture
def other(new_database, calls):
    """A database with the same tables, set up by the printed calls."""
    other = new_database()
    copy = other.connect()
    copy.run(TABLES + "SET search_path = ''")
    for call in calls:
        copy.run(call)
    return other


def test_the_calls_give_the_same_setup(sql, other):
    assert setup_of(other.connect()) == setup_of(sql)


def test_the_calls_run_as_one_script(sql, calls, new_database):
    copy = new_database().connect()
    copy.run(TABLES)
    copy.run("\n".join(calls))
    assert setup_of(copy) == setup_of(sql)


@pytest.mark.needs_event_triggers("it expects a new table to be audited at once")
def test_the_calls_bring_rules_bindings_and_disabled_tables(other, reader):
    copy = other.connect()
    copy.run(f"""
        SET search_path = "My Shop";
        CREATE TABLE later (org text, old_password text, a_blob text);
        CREATE TABLE later_sessions (id int);
        INSERT INTO later VALUES ('o''neil', '{SECRET}', '{SECRET}'), ('other', NULL, NULL);
    """)
    assert other.connect(reader).rows(
        "SELECT new_values FROM audit.audit_log WHERE op = 'INSERT'"
    ) == [({"org": "o'neil", "old_password": REDACTED},)]
    assert not {'"My Shop".later_sessions', '"My Shop".noisy'} & set(audited(copy))
    copy.run(f"SELECT audit.enable('noisy'); INSERT INTO noisy VALUES (1, '{SECRET}')")
    assert leaks(copy) == []


def test_the_calls_change_nothing_where_they_came_from(sql, calls):
    before = setup_of(sql)
    for call in calls:
        sql.run(call)
    assert setup_of(sql) == before
