"""Writers find the right segment, and need nobody to prepare it."""

import pytest

from capture.helpers import SEGMENT_WIDTH, SEQUENCE, running, segment, writer
from support import refused

PLACES = "record_id, tableoid::regclass::text"


def segments(sql):
    return sql.column("""
        SELECT inhrelid::regclass::text FROM pg_inherits
        WHERE inhparent = 'audit.audit_log'::regclass ORDER BY 1
    """)


def move_sequence(sql, next_value):
    sql.run(f"SELECT setval('{SEQUENCE}', {next_value - 1})")


def assert_entries_are_in_their_segments(sql):
    for seq, place in sql.rows("SELECT seq, tableoid::regclass::text FROM audit.audit_log"):
        assert place == segment(seq // SEGMENT_WIDTH)


def test_log_starts_with_one_segment_and_a_spare(sql, posts):
    sql.run("UPDATE posts SET n = 1")
    assert segments(sql) == [segment(0), segment(1)]
    assert sql.writes(PLACES) == [("1", segment(0))]


def test_transaction_runs_over_into_the_spare(db, sql, posts):
    user = writer(db, "posts")
    move_sequence(sql, SEGMENT_WIDTH - 2)
    user.run("INSERT INTO posts VALUES (2), (3); INSERT INTO posts VALUES (4), (5)")
    assert sql.writes(PLACES) == [
        ("2", segment(0)),
        ("3", segment(0)),
        ("4", segment(1)),
        ("5", segment(1)),
    ]
    assert set(sql.writes("tx")) == {(SEGMENT_WIDTH - 2,)}
    assert sql.column("SELECT op FROM audit.history('posts', 5)") == ["INSERT"]


@pytest.mark.extension_only("only the extension's writers make segments")
def test_writer_makes_the_next_segment_like_the_others(db, sql, posts):
    app = writer(db, "posts")
    sql.run(f"ALTER DEFAULT PRIVILEGES GRANT ALL ON TABLES TO {app.info.user}")
    move_sequence(sql, 2 * SEGMENT_WIDTH - 1)
    app.run("INSERT INTO posts VALUES (2); INSERT INTO posts VALUES (3)")
    assert sql.writes(PLACES) == [("2", segment(1)), ("3", segment(2))]
    assert app.value("SELECT current_user") == app.info.user

    shape = """
        SELECT relowner::regrole::text, coalesce(relacl, acldefault('r', relowner))::text,
               relrowsecurity,
               (SELECT count(*) FROM pg_index WHERE indrelid = c.oid),
               (SELECT count(*) FROM pg_trigger WHERE tgrelid = c.oid AND tgenabled = 'A')
        FROM pg_class c WHERE oid = %s::regclass
    """
    assert sql.rows(shape, segment(2)) == sql.rows(shape, segment(0))
    with refused("42501"):
        app.run(f"TABLE {segment(2)}")
    with refused("42501", "append-only"):
        sql.run(f"TRUNCATE {segment(2)}")


@pytest.mark.extension_only("only the extension's writers make segments")
def test_segment_made_in_a_transaction_that_rolls_back(db, sql, posts):
    app = writer(db, "posts")
    move_sequence(sql, 2 * SEGMENT_WIDTH - 1)
    app.run("BEGIN; INSERT INTO posts VALUES (2), (3); ROLLBACK")
    app.run("""
        BEGIN;
        SAVEPOINT s; INSERT INTO posts VALUES (4); ROLLBACK TO s;
        INSERT INTO posts VALUES (5);
        COMMIT;
    """)
    assert sql.writes("record_id") == [("5",)]
    assert_entries_are_in_their_segments(sql)


@pytest.mark.extension_only("only the extension's writers make segments")
@pytest.mark.parametrize("ending", ["COMMIT", "ROLLBACK"])
def test_two_writers_need_the_same_new_segment(db, sql, posts, ending):
    first, second = writer(db, "posts"), writer(db, "posts")
    move_sequence(sql, 2 * SEGMENT_WIDTH - 1)
    second.run("BEGIN ISOLATION LEVEL REPEATABLE READ; INSERT INTO posts VALUES (2)")
    first.run("SET lock_timeout = '5s'; BEGIN; INSERT INTO posts VALUES (3)")
    with running(second, "INSERT INTO posts VALUES (4); COMMIT", observer=sql):
        first.run(ending)
    expected = "234" if ending == "COMMIT" else "24"
    assert sql.writes("record_id") == [(each,) for each in expected]
    assert_entries_are_in_their_segments(sql)


@pytest.mark.extension_only("only the extension's writers repair the sequence")
@pytest.mark.parametrize("connection", ["new", "has written"])
@pytest.mark.parametrize(
    "position", ["1, false", "5", f"{7 * SEGMENT_WIDTH}"], ids=["restarted", "behind", "outside"]
)
def test_writer_repairs_the_sequence(db, sql, posts, connection, position):
    old = writer(db, "posts")
    old.run("INSERT INTO posts SELECT generate_series(2, 10)")
    sql.run(f"SELECT setval('{SEQUENCE}', {position})")
    app = writer(db, "posts") if connection == "new" else old
    app.run("INSERT INTO posts VALUES (11), (12)")
    old.run("INSERT INTO posts VALUES (13)")
    assert sql.writes("record_id") == [(str(n),) for n in range(2, 14)]
    assert sql.value("SELECT count(*) = count(DISTINCT seq) FROM audit.audit_log")
    assert_entries_are_in_their_segments(sql)
    with refused("55000", "lastval"):
        app.run("SELECT lastval()")


@pytest.mark.extension_only("only the extension's writers repair the sequence")
def test_sequence_behind_the_entries_of_another_connection_is_repaired(db, sql, posts):
    idle = db.connect()
    idle.run("INSERT INTO posts VALUES (2)")
    sql.run("INSERT INTO posts SELECT generate_series(3, 10)")
    move_sequence(sql, sql.value("SELECT max(seq) FROM audit.audit_log"))
    idle.run("INSERT INTO posts VALUES (11)")
    assert sql.writes("record_id") == [(str(n),) for n in range(2, 12)]


@pytest.mark.extension_only("only the extension's writers repair the sequence")
def test_sequence_behind_by_a_whole_segment_is_repaired(db, sql, posts):
    move_sequence(sql, SEGMENT_WIDTH + 5)
    sql.run("INSERT INTO posts VALUES (2)")
    move_sequence(sql, 500)
    db.connect().run("INSERT INTO posts VALUES (3)")
    assert sql.writes(PLACES) == [("2", segment(1)), ("3", segment(1))]


@pytest.mark.extension_only("only the extension's writers repair the sequence")
def test_repair_counts_entries_that_are_not_committed_yet(db, sql, posts):
    open_writer = db.connect()
    open_writer.run("BEGIN; INSERT INTO posts VALUES (2), (3)")
    move_sequence(sql, 2)
    db.connect(options="-c lock_timeout=5s").run("INSERT INTO posts VALUES (4)")
    open_writer.run("COMMIT")
    assert sql.writes("record_id") == [("2",), ("3",), ("4",)]


@pytest.mark.extension_only("only the extension's writers make segments")
def test_a_segments_number_can_have_seven_digits(sql, posts):
    sql.run(f"SELECT setval('{SEQUENCE}', {999_999 * SEGMENT_WIDTH})")
    for _ in range(2):
        sql.run("UPDATE posts SET n = n + 1")
        sql.run("SELECT audit.rotate()")
    assert sql.writes("tableoid::regclass::text") == [(segment(999_999),), (segment(1_000_000),)]
