"""audit.history and audit.history_for."""

from capture.helpers import writer
from support import refused


def history(sql, key, columns="op", table="posts"):
    return sql.rows(f"SELECT {columns} FROM audit.history('{table}', {key})")


def test_whole_entries_of_one_record_oldest_first(sql, posts):
    sql.run("INSERT INTO posts VALUES (2), (22)")
    sql.run("UPDATE posts SET n = 1")
    sql.run("DELETE FROM posts WHERE id = 2; INSERT INTO posts VALUES (2); TRUNCATE posts")
    expected = sql.writes("audit_log::text", "record_id = '2'")
    assert len(expected) == 5
    assert sql.rows("SELECT h::text FROM audit.history('posts', 2) h") == expected
    assert sql.rows("SELECT h::text FROM audit.history_for('public.posts', '2') h") == expected
    assert history(sql, 3) == []
    assert sql.notices == []


def test_upper_case_uuid(sql):
    key = "A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11"
    sql.run("CREATE TABLE t (id uuid PRIMARY KEY); SELECT audit.enable('t')")
    sql.run("INSERT INTO t VALUES (%s)", key)
    assert history(sql, f"'{key}'", "record_id", "t") == [(key.lower(),)]


def test_key_too_long_for_its_column_is_not_cut_to_match_another(sql):
    sql.run("CREATE TABLE t (id varchar(3) PRIMARY KEY); SELECT audit.enable('t')")
    sql.run("INSERT INTO t VALUES ('abc')")
    sql.run("""
        DO $$ BEGIN
          ASSERT NOT EXISTS (SELECT FROM audit.history('t', 'abcd'));
        EXCEPTION WHEN string_data_right_truncation THEN
        END $$
    """)


def test_other_rows_that_held_the_old_key_are_left_out(sql, posts):
    sql.run("DELETE FROM posts")
    sql.run("INSERT INTO posts VALUES (1, 'mover')")
    sql.run("UPDATE posts SET id = 2")
    sql.run("INSERT INTO posts VALUES (1, 'newcomer')")
    assert history(sql, 2, "op, new_values ->> 'title'") == [("INSERT", "mover"), ("UPDATE", None)]
    assert history(sql, 1) == [("DELETE",), ("INSERT",), ("UPDATE",), ("INSERT",)]


def test_key_that_comes_back_lists_each_entry_once(sql, posts):
    for key in 2, 1, 2, 1:
        sql.run(f"UPDATE posts SET id = {key}")
    assert history(sql, 1, "seq") == history(sql, 2, "seq") == sql.writes("seq")


def test_true_order_when_a_trigger_is_logged_ahead_of_its_cause(sql, posts):
    sql.run("""
        CREATE FUNCTION count_up() RETURNS trigger LANGUAGE plpgsql AS $$
        BEGIN UPDATE posts SET n = n + 1 WHERE id = NEW.id AND n % 10 < 2; RETURN NULL; END $$;
        CREATE TRIGGER a_first AFTER INSERT OR UPDATE ON posts
          FOR EACH ROW EXECUTE FUNCTION count_up();
    """)
    sql.run("INSERT INTO posts VALUES (2, '', 0), (3, '', 0); UPDATE posts SET n = 10 WHERE id = 2")
    sql.run("UPDATE posts SET n = 20 WHERE id = 2")
    expected = [(n,) for n in (0, 1, 2, 10, 11, 12, 20, 21, 22)]
    assert sql.writes("new_values -> 'n'", "record_id = '2'") != expected
    assert history(sql, 2, "new_values -> 'n'") == expected
    by_text = "SELECT new_values -> 'n' FROM audit.history_for('public.posts', '2')"
    assert sql.rows(by_text) == expected


def test_true_order_when_transactions_overlap(db, sql, posts):
    early = db.connect()
    early.run("BEGIN; INSERT INTO posts VALUES (2)")
    sql.run("UPDATE posts SET n = 1 WHERE id = 1")
    early.run("UPDATE posts SET n = 2 WHERE id = 1; COMMIT")
    assert history(sql, 1, "new_values") == [({"n": 1},), ({"n": 2},)]


def test_reading_takes_the_callers_rights_and_writes_nothing(db, sql, posts):
    app = writer(db, "posts")
    app.run("UPDATE posts SET n = 1")
    reader = db.connect(db.role("reader", member_of="audit_reader"))
    reader.run("BEGIN READ ONLY")
    for source in "audit.history('posts', 1)", "audit.history_for('public.posts', '1')":
        assert reader.column(f"SELECT op FROM {source}") == ["UPDATE"]
        with refused("42501"):
            app.run(f"SELECT FROM {source}")
    assert reader.value("SELECT pg_current_xact_id_if_assigned()") is None
