"""No way of writing to an audited table escapes."""

from capture.helpers import writer
from support import Database
from support.skipping import needs_version
from support.waiting import wait_until

CHANGE = "op, record_id, old_values, new_values"


def test_copy(sql, posts):
    with sql.cursor().copy("COPY posts FROM STDIN") as copy:
        for n in range(2, 1502):  # More than COPY buffers at once.
            copy.write_row((n, f"row {n}", None))
    with sql.cursor().copy("COPY posts FROM STDIN (FORMAT binary)") as copy:
        copy.set_types(["int4", "text", "int4"])
        copy.write_row((1502, "row 1502", None))
    expected = [({"id": n, "title": f"row {n}", "n": None},) for n in range(2, 1503)]
    assert sql.writes("new_values") == expected


def test_copy_freeze(sql, posts):
    sql.run("BEGIN; TRUNCATE posts")
    with sql.cursor().copy("COPY posts (id) FROM STDIN (FREEZE)") as copy:
        copy.write_row((2,))
    assert sql.writes("op, record_id") == [("TRUNCATE", "1"), ("INSERT", "2")]
    sql.run("ROLLBACK")
    assert sql.writes("op") == []


def test_merge(sql, posts):
    needs_version(sql, 15, "MERGE")
    sql.run("INSERT INTO posts VALUES (2, 'b', 0), (4, 'd', 4)")
    sql.run("""
        MERGE INTO posts USING generate_series(1, 4) AS wanted ON id = wanted
        WHEN MATCHED AND id = 2 THEN DELETE
        WHEN MATCHED THEN UPDATE SET n = wanted
        WHEN NOT MATCHED THEN INSERT VALUES (wanted, 'c', 0)
    """)
    assert sorted(sql.writes(CHANGE)[2:], key=lambda entry: entry[1]) == [
        ("UPDATE", "1", {"n": 0}, {"n": 1}),
        ("DELETE", "2", {"id": 2, "title": "b", "n": 0}, None),
        ("INSERT", "3", None, {"id": 3, "title": "c", "n": 0}),
    ]


def test_upserts(sql, posts):
    upsert = "INSERT INTO posts VALUES (%s, 'b', 5) ON CONFLICT (id) DO "
    sql.run(upsert + "NOTHING", 1)
    sql.run(upsert + "UPDATE SET n = excluded.n WHERE false", 1)
    sql.run(upsert + "UPDATE SET n = excluded.n", 1)
    sql.run(upsert + "UPDATE SET n = excluded.n", 1)
    sql.run(upsert + "UPDATE SET n = excluded.n", 2)
    assert sql.writes(CHANGE) == [
        ("UPDATE", "1", {"n": 0}, {"n": 5}),
        ("INSERT", "2", None, {"id": 2, "title": "b", "n": 5}),
    ]


def test_cascades_name_the_writer_and_not_the_tables_owner(db, sql, posts):
    sql.run("""
        CREATE TABLE notes (
          id int PRIMARY KEY, post int REFERENCES posts ON UPDATE CASCADE ON DELETE CASCADE);
        CREATE TABLE links (
          id int PRIMARY KEY, note int REFERENCES notes ON DELETE SET NULL);
        INSERT INTO notes VALUES (10, 1);
        INSERT INTO links VALUES (20, 10);
        SELECT audit.enable('notes'), audit.enable('links');
    """)
    app = writer(db, "posts")
    app.run("UPDATE posts SET id = 2; DELETE FROM posts")
    assert sql.writes(CHANGE, "table_name = 'public.notes'") == [
        ("UPDATE", "10", {"post": 1}, {"post": 2}),
        ("DELETE", "10", {"id": 10, "post": 2}, None),
    ]
    assert sql.writes(CHANGE, "table_name = 'public.links'") == [
        ("UPDATE", "20", {"note": 10}, {"note": None})
    ]
    assert sql.writes("db_user, db_role") == [(app.info.user, app.info.user)] * 5
    assert len(set(sql.writes("tx"))) == 1


def test_views_rules_cursors_and_writable_queries(sql, posts):
    sql.run("""
        CREATE VIEW all_posts AS SELECT * FROM posts;
        CREATE TABLE inbox (n int);
        CREATE RULE forward AS ON INSERT TO inbox DO INSTEAD UPDATE posts SET n = NEW.n;
    """)
    sql.run("UPDATE all_posts SET n = 1")
    sql.run("INSERT INTO inbox VALUES (2)")
    sql.run("WITH changed AS (UPDATE posts SET n = 3 RETURNING 1) SELECT 1 LIMIT 0")
    sql.run("EXPLAIN ANALYZE UPDATE posts SET n = 4")
    sql.run("PREPARE change AS UPDATE posts SET n = $1; EXECUTE change(5)")
    sql.run("""
        DECLARE rows CURSOR FOR SELECT FROM posts FOR UPDATE;
        MOVE rows;
        UPDATE posts SET n = 6 WHERE CURRENT OF rows;
    """)
    assert sql.writes("table_name, new_values") == [("public.posts", {"n": n}) for n in range(1, 7)]


def test_what_before_triggers_leave_is_what_is_logged(sql, posts):
    sql.run("""
        CREATE FUNCTION tidy() RETURNS trigger LANGUAGE plpgsql AS $$
        BEGIN
          IF NEW.n < 0 THEN RETURN NULL; END IF;
          NEW.title := upper(NEW.title);
          RETURN NEW;
        END $$;
        CREATE TRIGGER zzz_tidy BEFORE INSERT OR UPDATE ON posts
          FOR EACH ROW EXECUTE FUNCTION tidy();
    """)
    sql.run("INSERT INTO posts VALUES (2, 'b', 0), (3, 'c', -1)")
    sql.run("UPDATE posts SET n = n")
    assert sql.writes(CHANGE) == [
        ("INSERT", "2", None, {"id": 2, "title": "B", "n": 0}),
        ("UPDATE", "1", {"title": "a"}, {"title": "A"}),
    ]


def test_writes_by_other_triggers_deferred_ones_too(sql, posts):
    sql.run("""
        CREATE TABLE likes (post int);
        CREATE FUNCTION count_like() RETURNS trigger LANGUAGE plpgsql AS $$
        BEGIN UPDATE posts SET n = n + 1 WHERE id = NEW.post; RETURN NEW; END $$;
        CREATE TRIGGER early BEFORE INSERT ON likes FOR EACH ROW EXECUTE FUNCTION count_like();
        CREATE CONSTRAINT TRIGGER at_commit AFTER INSERT ON likes INITIALLY DEFERRED
          FOR EACH ROW EXECUTE FUNCTION count_like();
    """)
    sql.run("BEGIN; SET LOCAL audit.actor = 'alice'; INSERT INTO likes VALUES (1); COMMIT")
    assert sql.writes("actor, new_values") == [("alice", {"n": 1}), ("alice", {"n": 2})]
    assert len(set(sql.writes("tx"))) == 1


def test_replica_mode(db, sql, posts):
    db.connect(options="-c session_replication_role=replica").run("""
        INSERT INTO posts VALUES (2);
        UPDATE posts SET n = 1 WHERE id = 2;
        DELETE FROM posts WHERE id = 2;
        TRUNCATE posts;
    """)
    assert sql.writes("op, record_id") == [
        ("INSERT", "2"),
        ("UPDATE", "2"),
        ("DELETE", "2"),
        ("TRUNCATE", "1"),
    ]


def test_no_setting_turns_capture_off(server, db, sql, posts):
    app = db.connect()
    app.run("SET audit.enabled = off; SET audit.allow_drop = on; SET CONSTRAINTS ALL DEFERRED")
    if server.version >= 17:
        app.run("SET event_triggers = off")
    app.run("UPDATE posts SET n = 1")
    app.run("DISCARD ALL")
    app.run("UPDATE posts SET n = 2")
    assert sql.writes("new_values") == [({"n": 1},), ({"n": 2},)]


def test_logical_replication_apply(new_server):
    server = new_server({"wal_level": "logical", "wal_retrieve_retry_interval": "50ms"}).start()
    source_db, copy_db = Database(server, extension=False), Database(server)
    source, copy = source_db.connect(), copy_db.connect()
    for connection in source, copy:
        connection.run("CREATE TABLE items (id int PRIMARY KEY, n int)")
    source.run("INSERT INTO items VALUES (1, 0); CREATE PUBLICATION items FOR TABLE items")
    source.run("SELECT pg_create_logical_replication_slot('items', 'pgoutput')")
    copy.run("SELECT audit.enable('items', require_actor => true)")
    copy.run(f"""
        CREATE SUBSCRIPTION items
        CONNECTION 'host={server.folder} port={server.port} dbname={source_db.name} user=postgres'
        PUBLICATION items WITH (create_slot = false)
    """)
    wait_until(lambda: copy.value("SELECT count(*) FROM items") == 1)
    source.run("UPDATE items SET n = 1")
    source.run("INSERT INTO items VALUES (2, 0); DELETE FROM items WHERE id = 1")
    source.run("TRUNCATE items; INSERT INTO items VALUES (3, 0)")
    wait_until(lambda: copy.column("SELECT id FROM items") == [3])
    assert copy.writes(CHANGE) == [
        ("INSERT", "1", None, {"id": 1, "n": 0}),
        ("UPDATE", "1", {"n": 0}, {"n": 1}),
        ("INSERT", "2", None, {"id": 2, "n": 0}),
        ("DELETE", "1", {"id": 1, "n": 1}, None),
        ("TRUNCATE", "2", {"id": 2, "n": 0}, None),
        ("INSERT", "3", None, {"id": 3, "n": 0}),
    ]
    assert len(set(copy.writes("tx"))) == 4
    assert set(copy.writes("db_user, actor")) == {("postgres", None)}
    source_db.close()
    copy_db.close()
