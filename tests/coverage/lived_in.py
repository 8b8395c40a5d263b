"""A database with a past, and the checks that a copy of it must pass."""

from contextlib import suppress

from psycopg.errors import DuplicateObject

from support import refused
from support.edition import HAS_EVENT_TRIGGERS, IS_SQL

from .checks import (
    DROP_ALL,
    REDACTED,
    SECRET,
    history,
    last_seq,
    leaks,
    logged,
    migration,
    problems,
    segments,
    setup_of,
    whole_log,
)

READER = "acme_reader"
# The SQL edition attaches no audited table, so that one begins outside the rule's schema.
NURSERY = "public" if IS_SQL else "shop"
# Each step commits. The dropped column and the renames make numbers and names differ in a copy.
# The partitioned table has no primary key, because pg_restore --clean cannot drop one.
PAST = [
    f"""SELECT audit.configure('node', 'eu-1'), audit.configure('actor_fallback', 'app.who'),
               audit.bind_tenant('{READER}', 'acme')""",
    """CREATE TABLE drafts (junk int, id int PRIMARY KEY, org text, word text, n int);
       SELECT audit.enable('drafts', redact => '{word}', tenant_column => 'org');
       CREATE FUNCTION count_up() RETURNS trigger LANGUAGE plpgsql AS
           $$BEGIN UPDATE public.drafts SET n = 1 WHERE id = NEW.id; RETURN NULL; END$$;
       CREATE TRIGGER "A_first" AFTER INSERT ON drafts FOR EACH ROW EXECUTE FUNCTION count_up()""",
    f"INSERT INTO drafts VALUES (0, 1, 'acme', '{SECRET}', 0), (0, 2, 'zenith', NULL, 0)",
    """DROP FUNCTION count_up CASCADE;
       ALTER TABLE drafts DROP junk;
       ALTER TABLE drafts RENAME word TO pin;
       ALTER TABLE drafts RENAME TO posts""",
    "SET LOCAL audit.actor = 'ann'; UPDATE posts SET id = 3 WHERE id = 2",
    f"CREATE TABLE old_posts ({'' if IS_SQL else 'shelf int'}) INHERITS (posts)",
    f"INSERT INTO old_posts VALUES (4, 'zenith', NULL, 0{'' if IS_SQL else ', 1'})",
    f"""CREATE SCHEMA shop;
       SELECT audit.enable_schema('shop', except_tables => '{{%_sessions}}',
           redact => '{{%password%}}');
       CREATE TABLE shop.web_sessions (id int);
       CREATE TABLE shop.noisy (id int, pin text);
       SELECT audit.enable('shop.noisy', exclude => '{{pin}}');
       SELECT audit.disable('shop.noisy');
       CREATE TABLE shop.copied AS SELECT 1 AS id;
       CREATE TABLE shop.sales (id int, password text, doc jsonb) PARTITION BY RANGE (id);
       SELECT audit.enable('shop.sales', key => '{{id}}');
       CREATE TABLE shop.low PARTITION OF shop.sales FOR VALUES FROM (0) TO (10);
       CREATE TABLE {NURSERY}.high (doc jsonb, password text, id int);
       ALTER TABLE shop.sales ATTACH PARTITION {NURSERY}.high DEFAULT;
       ALTER TABLE {NURSERY}.high SET SCHEMA shop""",
    f"INSERT INTO shop.sales VALUES (1, '{SECRET}', 'null'), (11, '{SECRET}', '[1.50]')",
    "SELECT audit.record_event('login', 'user', 'ann')",
    "UPDATE shop.sales SET doc = '2' WHERE id = 1",
]


def live(sql):
    with suppress(DuplicateObject):
        sql.run(f"CREATE ROLE {READER} LOGIN IN ROLE audit_tenant_reader")
    for step in PAST:
        sql.run(migration(step))


def past_of(sql):
    """The entries, and what the reading functions make of them."""
    # Just before the next transaction's first entry, so that this one has committed.
    moment = """(SELECT min(at) - interval '1 us' FROM audit.audit_log WHERE tx > (
        SELECT max(tx) FROM audit.audit_log WHERE op = 'INSERT' AND record_id = '11'))"""
    return {
        "log": whole_log(sql),
        "histories": [history(sql, "posts", key, "seq, op") for key in (1, 2, 3, 4)],
        "as_of": sql.rows(
            f"SELECT t::text FROM audit.as_of(NULL::shop.sales, {moment}) t ORDER BY 1"
        ),
    }


def without_bindings(setup):
    """Bindings are data, so a dump of the schema alone lacks them."""
    return setup | {"calls": [call for call in setup["calls"] if "bind_tenant" not in call]}


def assert_same(copy, past, setup):
    assert past_of(copy) == past
    assert setup_of(copy) == setup


def assert_alive(database):
    """Capture, DDL tracking, schema rules and guards all work in this copy."""
    sql = database.connect()
    if not HAS_EVENT_TRIGGERS:
        sql.run("SELECT audit.maintain()")
    assert problems(sql) == []
    newest = last_seq(sql)

    sql.run("SET session_replication_role = replica; SET app.who = 'bob'")
    write = f"INSERT INTO posts VALUES (7, 'acme', '{SECRET}', 0)"
    assert logged(sql, write, f"tx > {newest}, node, actor, tenant, new_values ->> 'pin'") == [
        (True, "eu-1", "bob", "acme", REDACTED)
    ]
    for statement in ["DELETE FROM audit.audit_log", f"TRUNCATE {segments(sql)[0]}"]:
        with refused("42501", "append-only"):
            sql.run(statement)
    sql.run("RESET session_replication_role")

    assert logged(sql, migration("ALTER TABLE posts RENAME pin TO code")) == [
        ("DDL", "ALTER TABLE", "public.posts")
    ]
    changes = """
        CREATE TABLE shop.users (id int PRIMARY KEY, password text);
        CREATE TABLE shop.app_sessions (id int);
        CREATE TABLE shop.minus PARTITION OF shop.sales FOR VALUES FROM (-10) TO (0);
        ALTER TABLE shop.noisy ADD n int;
    """
    sql.run(migration(changes))
    writes = f"""
        UPDATE posts SET code = '{SECRET}2' WHERE id = 7;
        INSERT INTO old_posts VALUES (8, 'acme', '{SECRET}');
        INSERT INTO shop.users VALUES (1, '{SECRET}');
        INSERT INTO shop.sales VALUES (-1, '{SECRET}'), (12, '{SECRET}');
        INSERT INTO shop.app_sessions VALUES (1);
        INSERT INTO shop.noisy VALUES (1);
    """
    assert logged(sql, writes, "table_name, record_id") == [
        ("public.posts", "7"),
        ("public.posts", "8"),
        ("shop.users", "1"),
        ("shop.sales", "-1"),
        ("shop.sales", "12"),
    ]
    assert history(sql, "posts", 7) == [("INSERT",), ("UPDATE",)]
    assert leaks(sql) == []

    if HAS_EVENT_TRIGGERS:
        with refused("42501"):
            sql.run(DROP_ALL)
    reader = database.connect(READER, options="-c audit.tenant=acme")
    assert reader.column("SELECT DISTINCT tenant FROM audit.audit_log") == ["acme"]
    for segment in segments(sql):
        with refused("42501"):
            reader.run(f"TABLE {segment}")
