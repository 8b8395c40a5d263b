"""Reverts that take sets of rows, and several chunks."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from past.helpers import log_size, printed
from recovery.helpers import add_trigger, by, last, revert, skipped
from support import refused
from support.waiting import wait_until

pytestmark = pytest.mark.extension_only("reverting")

TYPES = """
    CREATE DOMAIN code AS varchar(8) NOT NULL CHECK (VALUE <> '');
    CREATE DOMAIN numbers AS int[];
    CREATE TYPE mood AS ENUM ('sad', 'glad');
    CREATE TYPE pair AS (a int, b text);
"""
# A column's type, and its value for the number `i`.
COLUMNS = {
    "domain": ("code", "'c' || i"),
    "array": ("int[]", "CASE WHEN i % 3 = 0 THEN '{}' ELSE ARRAY[[i, NULL], [1, 2]] END"),
    "array with bounds": ("text[]", "('[0:1]={a,\"b ' || i || '\"}')::text[]"),
    "domain over an array": ("numbers", "ARRAY[i]"),
    "array of a domain": ("code[]", "ARRAY['c' || i]::code[]"),
    "padded text": ("char(6)", "i::text"),
    "bits": ("bit(16)", "i::bit(16)"),
    "enum": ("mood", "(enum_range(NULL::mood))[i % 2 + 1]"),
    "composite": ("pair", "CASE WHEN i % 3 = 0 THEN (NULL, NULL)::pair ELSE (i, 'x')::pair END"),
    "json": ("json", "('{\"a\": ' || i || '}')::json"),
    "no equality": ("point", "point(i, 0.1)"),
    "numeric": ("numeric", "round(i, i % 4)"),
}
KEYS = {
    "domain": ("code", "'k' || i"),
    "array": ("int[]", "ARRAY[i, 1]"),
    "padded text": ("char(6)", "i::text"),
    "composite": ("pair", "(i, 'x')::pair"),
    "uuid": ("uuid", "md5(i::text)::uuid"),
    "identity": ("int GENERATED ALWAYS AS IDENTITY", "i"),
}


def assert_round_trip(app, *transactions):
    before = printed(app, "things")
    for statements in transactions:
        by(app, "bad", statements)
    after = printed(app, "things")
    assert after != before
    revert(app, actor="bad")
    assert printed(app, "things") == before
    undoing = last(app, "tx")
    assert sorted(app.writes("(extra ->> 'reverts')::bigint", f"tx = {undoing}")) == app.writes(
        "seq", "actor = 'bad'"
    )
    revert(app, txs=[undoing])
    assert printed(app, "things") == after


@pytest.mark.parametrize("name", COLUMNS)
def test_values_come_back_exactly(app, name):
    kind, value = COLUMNS[name]
    app.run(f"""{TYPES}
        CREATE TABLE things (
            id int PRIMARY KEY, gone int, v {kind}, n int DEFAULT 0,
            twice int GENERATED ALWAYS AS (n * 2) STORED);
        ALTER TABLE things DROP gone;
        INSERT INTO things SELECT i, {value} FROM generate_series(1, 12) i;
        SELECT audit.enable('things');
    """)
    assert_round_trip(
        app,
        "UPDATE things SET n = 1",
        f"UPDATE things SET v = {value} FROM generate_series(2, 9) i WHERE id = i - 1",
        "DELETE FROM things WHERE id > 6",
        f"INSERT INTO things SELECT i, {value} FROM generate_series(21, 25) i",
    )


@pytest.mark.parametrize("name", KEYS)
def test_rows_are_found_by_any_key(app, name):
    kind, value = KEYS[name]
    insert = f"INSERT INTO things OVERRIDING SYSTEM VALUE SELECT {value}, i FROM generate_series"
    app.run(f"""{TYPES}
        CREATE TABLE things (own {kind} PRIMARY KEY, given int);
        {insert}(1, 12) i;
        SELECT audit.enable('things');
    """)
    assert_round_trip(
        app,
        "UPDATE things SET given = given + 1",
        "DELETE FROM things WHERE given > 6",
        f"{insert}(21, 25) i",
    )


@pytest.mark.parametrize("key", [", PRIMARY KEY (region, id)", ""], ids=["key", "no key"])
def test_a_partitioned_table(app, key):
    app.run(f"""
        CREATE TABLE things (region int, id int, n int{key}) PARTITION BY LIST (region);
        CREATE TABLE north PARTITION OF things FOR VALUES IN (0);
        CREATE TABLE south (n int, id int NOT NULL, region int NOT NULL);
        ALTER TABLE things ATTACH PARTITION south FOR VALUES IN (1);
        CREATE TABLE rest PARTITION OF things DEFAULT PARTITION BY HASH (id);
        CREATE TABLE even PARTITION OF rest FOR VALUES WITH (MODULUS 2, REMAINDER 0);
        CREATE TABLE odd PARTITION OF rest FOR VALUES WITH (MODULUS 2, REMAINDER 1);
        INSERT INTO things SELECT i % 3, i, 0 FROM generate_series(1, 1200) i;
        SELECT audit.enable('things');
    """)
    assert_round_trip(
        app,
        "UPDATE things SET n = id",
        "UPDATE things SET region = region + 1 WHERE id % 10 = 0",
        "DELETE FROM things WHERE id % 7 = 0; TRUNCATE south",
    )


@pytest.fixture
def things(app):
    app.run("""
        CREATE TABLE things (id int PRIMARY KEY, n int);
        INSERT INTO things SELECT i, i FROM generate_series(1, 2500) i;
        SELECT audit.enable('things');
    """)


@pytest.mark.parametrize("timing", ["", "DEFERRABLE", "DEFERRABLE INITIALLY DEFERRED"])
def test_unique_values_that_each_took_the_place_of_the_last(app, things, timing):
    app.run(f"ALTER TABLE things ADD UNIQUE (n) {timing}")
    assert_round_trip(app, "UPDATE things SET n = n - 1")


def test_keys_that_were_swapped_in_one_statement(app, things):
    app.run("ALTER TABLE things DROP CONSTRAINT things_pkey, ADD PRIMARY KEY (id) DEFERRABLE")
    assert_round_trip(app, "UPDATE things SET id = 2501 - id")


@pytest.mark.parametrize("action", ["CASCADE", "NO ACTION"])
def test_a_tree_that_spans_chunks(app, things, action):
    app.run(f"""
        ALTER TABLE things ADD parent int REFERENCES things ON DELETE {action};
        CREATE INDEX ON things (parent);
        UPDATE things SET parent = nullif(id / 50, 0);
    """)
    assert_round_trip(app, "DELETE FROM things")


def test_conflicts_in_early_and_late_chunks_are_skipped(app, things):
    app.run("ALTER TABLE things ADD UNIQUE (n), ADD m int")
    by(app, "bad", "UPDATE things SET n = -n")
    by(app, "bad", "UPDATE things SET m = 1")
    by(app, "good", "UPDATE things SET n = 0 WHERE id = 2400; INSERT INTO things VALUES (0, 5)")
    listed = revert(app, actor="bad", skip_conflicts=True)
    assert (len(listed), skipped(listed)) == (5000, {("things", "5"), ("things", "2400")})
    assert app.rows("SELECT * FROM things WHERE n <> id OR m = 1 ORDER BY id") == [
        (0, 5, None),
        (5, -5, 1),
        (2400, 0, 1),
    ]


@pytest.mark.parametrize("skip_conflicts", [False, True])
def test_a_cancelled_revert_leaves_nothing_half_done(db, sql, app, things, skip_conflicts):
    by(app, "bad", "UPDATE things SET n = 0")
    before = log_size(app), printed(app, "things")
    blocker = db.connect(app.info.user)
    blocker.run("BEGIN; SELECT FROM things WHERE id = 1 FOR UPDATE")  # In the last chunk.
    pid = app.info.backend_pid
    with ThreadPoolExecutor() as pool:
        reverting = pool.submit(revert, app, actor="bad", skip_conflicts=skip_conflicts)
        wait_until(lambda: reverting.done() or sql.value("SELECT pg_blocking_pids(%s)", pid))
        app.cancel()
        with refused("57014"):
            reverting.result()
    blocker.run("ROLLBACK")
    assert (log_size(app), printed(app, "things")) == before
    app.run("INSERT INTO things VALUES (0, 0)")
    assert last(app, "extra") is None
    assert len(revert(app, actor="bad")) == 2500


def test_a_write_that_commits_while_the_revert_waits_is_not_lost(db, sql, app, things):
    by(app, "bad", "UPDATE things SET n = 0")
    writer = db.connect(app.info.user)
    writer.run("BEGIN; UPDATE things SET n = -1 WHERE id = 1")
    pid = app.info.backend_pid
    with ThreadPoolExecutor() as pool:
        reverting = pool.submit(revert, app, actor="bad", skip_conflicts=True)
        wait_until(lambda: reverting.done() or sql.value("SELECT pg_blocking_pids(%s)", pid))
        writer.run("COMMIT")
        assert skipped(reverting.result()) == {("things", "1")}
    assert app.rows("SELECT * FROM things WHERE n <> id") == [(1, -1)]


def test_a_long_revert_tells_how_far_it_is(app, things):
    by(app, "bad", "UPDATE things SET n = 0 WHERE id > 2490")
    by(app, "bad", "UPDATE things SET n = 0 WHERE id <= 1000")
    dawdle = "IF NEW.id = 1 THEN PERFORM pg_sleep(2.1); END IF; RETURN NULL"
    add_trigger(app, "dawdle", "AFTER UPDATE ON things", dawdle)
    revert(app, actor="bad")
    assert "NOTICE: reverted 1000 of 1010 row changes" in app.notices
