"""An entry commits and rolls back with its change."""

from capture.helpers import segment
from support import Database, refused


def logged_n(sql):
    return [n for (n,) in sql.writes("new_values -> 'n'")]


def test_entry_is_seen_by_the_next_statement_and_by_others_at_commit(db, sql, posts):
    other = db.connect()
    sql.run("BEGIN")
    sql.run("UPDATE posts SET n = 1")
    assert logged_n(sql) == [1]
    assert logged_n(other) == []
    sql.run("COMMIT")
    assert logged_n(other) == [1]


def test_entry_is_seen_by_the_next_statement_of_a_function(sql, posts):
    sql.run("""
        CREATE FUNCTION write_then_look() RETURNS bigint LANGUAGE plpgsql AS $$
        BEGIN
          UPDATE posts SET n = n + 1;
          RETURN (SELECT count(*) FROM audit.history('posts', 1));
        END $$
    """)
    sql.run("BEGIN ISOLATION LEVEL REPEATABLE READ")
    assert sql.column("SELECT write_then_look() FROM generate_series(1, 3)") == [1, 2, 3]


def test_rollback_leaves_nothing(sql, posts):
    sql.run("BEGIN; UPDATE posts SET n = 1; TRUNCATE posts; ROLLBACK")
    sql.run("UPDATE posts SET n = 2")
    assert logged_n(sql) == [2]


def test_statement_that_fails_half_way_leaves_nothing(sql, posts):
    sql.run("""
        CREATE FUNCTION fail() RETURNS trigger LANGUAGE plpgsql AS $$BEGIN RAISE 'no'; END$$;
        CREATE TRIGGER late AFTER INSERT ON posts
          FOR EACH ROW WHEN (NEW.id = 900) EXECUTE FUNCTION fail();
    """)
    with refused("P0001"):
        sql.run("INSERT INTO posts SELECT generate_series(2, 1000)")
    sql.run("UPDATE posts SET n = 1")
    assert logged_n(sql) == [1]


def test_failure_at_commit_leaves_nothing(sql, posts):
    sql.run("ALTER TABLE posts ADD UNIQUE (title) DEFERRABLE INITIALLY DEFERRED")
    sql.run("BEGIN; INSERT INTO posts VALUES (2, 'a', 5)")
    assert logged_n(sql) == [5]
    with refused("23505"):
        sql.run("COMMIT")
    assert logged_n(sql) == []


def test_savepoints(sql, posts):
    sql.run("""
        BEGIN;
        UPDATE posts SET n = 1;
        SAVEPOINT outside;
          UPDATE posts SET n = 2;
          SAVEPOINT inside; UPDATE posts SET n = 3; RELEASE inside;
        ROLLBACK TO outside;
          UPDATE posts SET n = 4;
          SAVEPOINT inside; UPDATE posts SET n = 5; ROLLBACK TO inside;
        RELEASE outside;
        UPDATE posts SET n = 6;
        COMMIT;
    """)
    assert sql.writes("old_values -> 'n', new_values -> 'n'") == [(0, 1), (1, 4), (4, 6)]
    assert len(set(sql.writes("tx, xid::text"))) == 1


def test_first_write_of_a_transaction_may_be_rolled_back(sql, posts):
    sql.run("""
        BEGIN;
        SAVEPOINT s; UPDATE posts SET n = 1; ROLLBACK TO s;
        SAVEPOINT t; UPDATE posts SET n = 2; RELEASE t;
        UPDATE posts SET n = 3;
        COMMIT;
    """)
    (first, tx, two), (_, same_tx, three) = sql.writes("seq, tx, new_values -> 'n'")
    assert (two, three) == (2, 3)
    assert tx == same_tx <= first


def test_exception_blocks(sql, posts):
    sql.run("""
        DO $$ BEGIN
          FOR i IN 1..200 LOOP
            BEGIN
              UPDATE posts SET n = i;
              PERFORM 1 / (i % 2);
            EXCEPTION WHEN division_by_zero THEN
            END;
          END LOOP;
        END $$
    """)
    assert logged_n(sql) == list(range(1, 200, 2))


def test_procedure_that_commits_and_rolls_back(sql, posts):
    sql.run("""
        DO $$ BEGIN
          UPDATE posts SET n = 1; COMMIT;
          UPDATE posts SET n = 2; ROLLBACK;
          UPDATE posts SET n = 3; COMMIT AND CHAIN;
          UPDATE posts SET n = 4;
        END $$
    """)
    assert sql.writes("new_values -> 'n', tx = seq") == [(1, True), (3, True), (4, True)]


def test_prepared_transactions(db, sql, posts):
    first, second = db.connect(), db.connect()
    first.run("BEGIN; INSERT INTO posts VALUES (2, '', 2); PREPARE TRANSACTION 'kept'")
    second.run("BEGIN; INSERT INTO posts VALUES (3, '', 3); PREPARE TRANSACTION 'lost'")
    try:
        first.run("UPDATE posts SET n = 4 WHERE id = 1")
        second.close()
        assert logged_n(sql) == [4]
    finally:
        sql.run("COMMIT PREPARED 'kept'")
        sql.run("ROLLBACK PREPARED 'lost'")
    assert sql.writes("new_values -> 'n', tx = seq") == [(2, True), (4, True)]


def test_lost_connection_leaves_nothing(db, sql, posts):
    other = db.connect()
    other.run("BEGIN; UPDATE posts SET n = 1")
    other.close()
    sql.run("UPDATE posts SET n = n + 10")
    assert logged_n(sql) == [10]


def test_change_fails_if_its_entry_cannot_be_written(sql, posts):
    sql.run(f"CREATE UNIQUE INDEX ON {segment(0)} (reason)")
    sql.run("SET audit.reason = 'only once'")
    sql.run("UPDATE posts SET n = 1")
    with refused("23505"):
        sql.run("UPDATE posts SET n = 2")
    assert sql.value("SELECT n FROM posts") == 1
    assert logged_n(sql) == [1]


def test_crash_recovery(new_server):
    server = new_server().start()
    db = Database(server)
    sql = db.connect()
    sql.run("CREATE TABLE jobs (n int PRIMARY KEY); SELECT audit.enable('jobs')")
    sql.run("CHECKPOINT")
    db.connect().run("BEGIN; INSERT INTO jobs VALUES (1)")
    db.connect().run("BEGIN; INSERT INTO jobs VALUES (2); PREPARE TRANSACTION 'pending'")
    sql.run("INSERT INTO jobs SELECT generate_series(3, 100)")
    committed = sql.writes("audit_log::text")

    server.stop("immediate")
    db.close()
    server.start()

    sql = db.connect()
    assert sql.writes("audit_log::text") == committed
    sql.run("INSERT INTO jobs VALUES (101)")
    sql.run("COMMIT PREPARED 'pending'")
    assert logged_n(sql) == sql.column("SELECT n FROM jobs ORDER BY n") == list(range(2, 102))
    sql.run("SET enable_seqscan = off")
    assert sql.column("SELECT op FROM audit.history('jobs', 50)") == ["INSERT"]
    assert not server.crashes()
    db.close()
