"""A write that succeeds unaudited succeeds audited, and behaves the same."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from capture.helpers import HOSTILE_SETTINGS, apply_settings, writer
from support import refused
from support.edition import IS_SQL


def never_waiting(db):
    """The tests below never release a lock that this could wait for, so a wait is an error."""
    return db.connect(options="-c lock_timeout=5s")


def test_writer_needs_no_grants(db, sql, posts):
    sql.run("REVOKE ALL ON SCHEMA audit FROM PUBLIC")
    app = writer(db, "posts")
    app.run("INSERT INTO posts VALUES (2, 'b', 0)")
    app.run("UPDATE posts SET n = 1 WHERE id = 2")
    app.run("DELETE FROM posts WHERE id = 2")
    app.run("TRUNCATE posts")
    assert sql.writes("op") == [("INSERT",), ("UPDATE",), ("DELETE",), ("TRUNCATE",)]
    with refused("42501"):
        app.run("SELECT FROM audit.audit_log")


def test_writer_need_not_be_able_to_read_the_row(db, sql, posts):
    role = db.role("blind")
    sql.run(f"GRANT UPDATE (n), DELETE ON posts TO {role}")
    db.connect(role).run("UPDATE posts SET n = 1; DELETE FROM posts")
    assert sql.writes("old_values") == [({"n": 0},), ({"id": 1, "title": "a", "n": 1},)]


def test_writer_need_not_see_the_schema_of_a_column_type(db, sql):
    sql.run("""
        CREATE SCHEMA private;
        CREATE TYPE private.mood AS ENUM ('calm');
        CREATE TYPE private.pair AS (m private.mood, n int);
        CREATE TABLE diary (m private.mood PRIMARY KEY, p private.pair);
        SELECT audit.enable('diary');
    """)
    writer(db, "diary").run("INSERT INTO diary VALUES ('calm', '(calm,1)')")
    assert sql.writes("new_values") == [({"m": "calm", "p": {"m": "calm", "n": 1}},)]


def test_writers_do_not_wait_for_one_another(db, sql, posts):
    sql.run("CREATE TABLE tags (id int PRIMARY KEY); SELECT audit.enable('tags')")
    sql.run("CREATE TABLE drafts AS SELECT 1 AS id; SELECT audit.enable('drafts')")
    first, second = never_waiting(db), never_waiting(db)
    first.run("BEGIN; INSERT INTO posts VALUES (2)")
    second.run("BEGIN; INSERT INTO tags VALUES (3)")
    first.run("INSERT INTO tags VALUES (4); TRUNCATE drafts; SELECT audit.record_event('a')")
    second.run("INSERT INTO posts VALUES (5); SELECT audit.record_event('b')")
    second.run("COMMIT")
    first.run("COMMIT")
    assert sql.writes("record_id", "op = 'INSERT'") == [("2",), ("3",), ("4",), ("5",)]


def test_writers_do_not_wait_for_readers_or_for_an_open_enable(db, sql, posts):
    sql.run("CREATE TABLE tags (id int PRIMARY KEY)")
    db.connect().run("BEGIN; SELECT FROM audit.audit_log; SELECT FROM audit.history('posts', 1)")
    db.connect().run("BEGIN; SELECT audit.enable('tags')")
    never_waiting(db).run("UPDATE posts SET n = 1")
    assert sql.writes("new_values") == [({"n": 1},)]


def test_advisory_locks_are_left_to_the_application(db, sql, posts):
    sql.run("SELECT pg_advisory_lock(n), pg_advisory_lock(0, n) FROM generate_series(0, 20) n")
    app = never_waiting(db)
    app.run("BEGIN; UPDATE posts SET n = 1; SELECT pg_advisory_unlock_all(); COMMIT")
    assert sql.writes("new_values") == [({"n": 1},)]


@pytest.mark.parametrize("level", ["REPEATABLE READ", "SERIALIZABLE"])
def test_no_new_serialization_failures(db, sql, posts, level):
    sql.run("CREATE TABLE tags AS SELECT 1 AS id; SELECT audit.enable('tags')")
    first, second = never_waiting(db), never_waiting(db)
    first.run(f"BEGIN ISOLATION LEVEL {level}; SELECT 1")
    second.run(f"BEGIN ISOLATION LEVEL {level}; SELECT 1")
    for _ in range(2):
        first.run("UPDATE posts SET n = n + 1; SELECT audit.record_event('a')")
        second.run("UPDATE tags SET id = id + 1; SELECT audit.record_event('b')")
    predicate_locks = """
        SELECT relname FROM pg_locks JOIN pg_class ON oid = relation
        WHERE mode = 'SIReadLock' AND relnamespace = 'audit'::regnamespace AND pid IN (%s, %s)
    """
    assert sql.column(predicate_locks, first.info.backend_pid, second.info.backend_pid) == []
    first.run("COMMIT")
    second.run("COMMIT")
    assert sql.writes("new_values") == [({"n": 1},), ({"id": 2},), ({"n": 2},), ({"id": 3},)]


def test_many_writers_at_once(db, sql, posts):
    def work(number):
        connection = db.connect()
        connection.run(f"SET audit.actor = '{number}'")
        for step in range(25):
            connection.run(f"""
                BEGIN;
                INSERT INTO posts VALUES ({number * 100 + step}, '{number}');
                UPDATE posts SET n = n + 1 WHERE id = 1;
                {"ROLLBACK" if step % 5 == 0 else "COMMIT"};
            """)

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(work, range(1, 5)))

    counter = "SELECT old_values -> 'n', new_values -> 'n' FROM audit.history('posts', 1)"
    assert sql.rows(counter) == [(n, n + 1) for n in range(80)]
    assert sql.writes("actor = new_values ->> 'title'", "op = 'INSERT'") == [(True,)] * 80
    transactions = sql.rows("""
        SELECT count(*), count(DISTINCT actor), min(seq) = tx
        FROM audit.audit_log WHERE actor IS NOT NULL GROUP BY tx
    """)
    assert transactions == [(2, 1, True)] * 80


def test_lastval_and_currval_are_untouched(db, sql, posts):
    sql.run("CREATE TABLE orders (id int GENERATED ALWAYS AS IDENTITY (START 700) PRIMARY KEY)")
    sql.run("SELECT audit.enable('orders')")
    app = db.connect()
    app.run("UPDATE posts SET n = 1")
    if not IS_SQL:  # SQL can put an earlier value back, but not the lack of one.
        with refused("55000", "lastval"):
            app.run("SELECT lastval()")
    app.run("INSERT INTO orders DEFAULT VALUES")
    assert app.rows("SELECT lastval(), currval('orders_id_seq')") == [(700, 700)]
    app.run("SELECT audit.record_event('order.placed'); TRUNCATE orders")
    assert app.rows("SELECT lastval(), currval('orders_id_seq')") == [(700, 700)]


def test_seeded_random_numbers_are_untouched_and_do_not_reach_the_log(sql, posts):
    draws = []
    for statement in ["SELECT 1", "UPDATE posts SET n = 1", "UPDATE posts SET n = 2"]:
        sql.run(f"SELECT setseed(0.5); {statement}")
        draws.append(sql.value("SELECT random()"))
    assert len(set(draws)) == 1
    assert len(set(sql.writes("seed"))) == 2


def test_session_settings_are_untouched(db, sql):
    sql.run("""
        CREATE TABLE mixed (t timestamptz, r tstzrange, i interval, f float8, b bytea, c regclass);
        SELECT audit.enable('mixed');
    """)
    sql.run("CREATE UNIQUE INDEX ON audit.audit_log_000000 (reason)")
    insert = """
        INSERT INTO public.mixed
        VALUES (now(), tstzrange(now(), NULL), '1 day', 1 / 3.0, 'é', 'public.mixed')
    """
    app = apply_settings(writer(db, "mixed"), HOSTILE_SETTINGS[0])

    def state():
        settings = "SELECT name, setting, source FROM pg_settings WHERE name !~ '^(audit|plpgsql)'"
        printed = """
            SELECT current_user, '2026-01-02 03:04+00'::timestamptz::text, (1 / 3.0::float8)::text,
                   '1 day 1 hour'::interval::text, 'é'::bytea::text, 'public.mixed'::regclass::text
        """
        return app.rows(settings), app.rows(printed)

    before = state()
    app.run("BEGIN; SET LOCAL audit.reason = 'only once'")
    app.run(insert)
    assert state() == before
    app.run("SAVEPOINT s")
    with refused("23505"):
        app.run(insert)
    app.run("ROLLBACK TO s")
    assert state() == before
    app.run("COMMIT")
    assert state() == before
    assert len(sql.writes("seq")) == 1


def test_later_triggers_see_the_writers_settings_and_role(db, sql):
    sql.run("""
        CREATE TABLE stamps (r tstzrange, f float8);
        CREATE FUNCTION report() RETURNS trigger LANGUAGE plpgsql AS $$
        BEGIN RAISE NOTICE '% % %', current_user, lower(NEW.r), NEW.f; RETURN NULL; END $$;
        CREATE TRIGGER report AFTER INSERT ON stamps FOR EACH ROW EXECUTE FUNCTION report();
        SELECT audit.enable('stamps');
    """)
    app = writer(db, "stamps")
    app.run("SET TimeZone = 'Asia/Tokyo'; SET extra_float_digits = -13")
    app.run("INSERT INTO stamps VALUES ('[2026-01-01 00:00+00,)', 1.234)")
    assert app.notices == [f"NOTICE: {app.info.user} 2026-01-01 09:00:00+09 1.2"]


def test_results_of_a_write_are_the_same(db, sql, posts):
    app = db.connect()
    assert app.execute("INSERT INTO posts VALUES (2), (3)").rowcount == 2
    assert app.execute("UPDATE posts SET n = n").rowcount == 3
    assert app.rows("DELETE FROM posts WHERE id = 1 RETURNING *") == [(1, "a", 0)]
    assert app.notices == []


def test_table_that_is_not_audited_never_touches_the_log(sql, posts):
    sql.run("CREATE TABLE plain (id int)")
    sql.run("BEGIN; INSERT INTO plain VALUES (1); DELETE FROM plain")
    locked = sql.column("""
        SELECT relname FROM pg_locks JOIN pg_class ON oid = relation
        WHERE pid = pg_backend_pid() AND relnamespace = 'audit'::regnamespace
    """)
    assert locked == []
    assert sql.writes("op") == []


@pytest.mark.extension_only("the log's deferred trigger keeps DDL from it")
def test_log_can_be_maintained_later_in_the_writing_transaction(sql, posts):
    sql.run("""
        BEGIN;
        UPDATE posts SET n = 1;
        CREATE INDEX ON audit.audit_log_000000 (reason);
        ALTER TABLE posts ALTER title SET NOT NULL;
        UPDATE posts SET n = 2;
        COMMIT;
    """)
    assert sql.writes("new_values") == [({"n": 1},), ({"n": 2},)]
    assert not [notice for notice in sql.notices if notice.startswith("WARNING")]


@pytest.mark.extension_only("only a superuser may read a backend's memory contexts")
def test_backend_memory_does_not_grow_with_the_rows_written(sql, posts):
    used = "SELECT sum(total_bytes) FROM pg_backend_memory_contexts"
    sql.run("BEGIN; SET LOCAL audit.metadata = '{\"a\": 1}'")
    sql.run("INSERT INTO posts SELECT generate_series(2, 1000), repeat('x', 200)")
    sql.value(used)
    before = sql.value(used)
    sql.run("INSERT INTO posts SELECT generate_series(1001, 11000), repeat('x', 200)")
    assert sql.value(used) - before < 300_000
    assert sql.value("SELECT count(*) FROM audit.audit_log WHERE op = 'INSERT'") == 10999
