"""Writers put most index entries into the leaves themselves. The server must find them right."""

import random
from concurrent.futures import ThreadPoolExecutor

import pytest

from capture.helpers import needs_extension, segment
from support import Database, refused
from support.waiting import wait_until

INDEXES = f"SELECT indexrelid FROM pg_index WHERE indrelid = '{segment(0)}'::regclass"
TABLES = """
    CREATE TABLE notes (id text PRIMARY KEY, n int);
    CREATE TABLE keyless (n int);
    CREATE TABLE more_notes (LIKE notes INCLUDING ALL);
    SELECT audit.enable_schema('public');
"""


def check(sql):
    """The order within and between pages, and an entry for every row, in the server's own bytes."""
    checked = f"SELECT bt_index_parent_check(indexrelid, true, true) FROM ({INDEXES}) i"
    assert len(sql.rows(checked)) >= 10


def text(dice):
    """Around each length at which the server stores a key in another way, and with any byte."""
    length = dice.choice([0, 1, 3, 7, 8, 9, 60, 124, 125, 126, 127, 128, 250, 500, 1000])
    return dice.choice(["", "é", "\x7f", "\x01"]) + dice.choice("abc") * length


def write(db, seed, rounds):
    """Keys that rise, fall, scatter and repeat, with NULLs between them. Some are rolled back."""
    dice, sql = random.Random(seed), db.connect()
    for turn in range(rounds):
        table = dice.choice(["notes", "more_notes"])
        prefix = f"{text(dice)}{seed}.{turn}."
        order = dice.choice(["g", "-g", "md5(g::text)"])
        sql.run("BEGIN")
        sql.run("SELECT audit.set_context(%s, %s, %s)", text(dice), text(dice), text(dice))
        sql.run(
            f"INSERT INTO {table} SELECT %s || g, 0 FROM generate_series(1, %s) g ORDER BY {order}",
            prefix,
            dice.choice([1, 20, 300]),
        )
        for _ in range(dice.choice([0, 1, 60])):
            sql.run(f"UPDATE {table} SET n = n + 1 WHERE id = %s", prefix + "1")
        sql.run(f"UPDATE {table} SET id = 'moved' || id WHERE id = %s", prefix + "2")
        sql.run("INSERT INTO keyless VALUES (1), (2)")
        sql.run(
            "SELECT audit.record_event('e' || %s, %s, %s)",
            text(dice)[:100],
            *(dice.choice([None, "x"]) for _ in range(2)),
        )
        sql.run(dice.choice(["COMMIT", "COMMIT", "ROLLBACK"]))


def write_together(db, seeds, rounds):
    with ThreadPoolExecutor(len(seeds)) as pool:
        list(pool.map(lambda seed: write(db, seed, rounds), seeds))


@pytest.fixture
def tables(sql):
    needs_extension(sql, "amcheck")
    sql.run(TABLES)


def test_concurrent_writers_between_vacuums(db, sql, tables):
    """Vacuum empties and reuses pages, and frees row addresses inside posting lists."""
    for turn in range(3):
        write_together(db, range(3 * turn, 3 * turn + 3), 25)
        check(sql)
        sql.run(f"VACUUM (INDEX_CLEANUP on, TRUNCATE off) {segment(0)}")


def test_vacuum_deletes_pages_beside_the_writers(db, sql, tables):
    with ThreadPoolExecutor(1) as pool:
        writers = pool.submit(write_together, db, [1, 2], 40)
        while not writers.done():
            sql.run(f"VACUUM (INDEX_CLEANUP on, TRUNCATE off) {segment(0)}")
        writers.result()
    check(sql)


def test_a_remembered_leaf_of_a_log_that_was_emptied(db, sql, tables):
    writer, rows = db.connect(), "SELECT gen_random_uuid() FROM generate_series(1, 2000)"
    reset = "SET audit.allow_drop = on; SELECT audit.reset('a test')"
    for connection in (sql, writer):
        writer.run(f"INSERT INTO notes {rows}")
        connection.run(f"BEGIN; {reset}; INSERT INTO notes {rows}; {reset}; COMMIT")
        writer.run(f"INSERT INTO notes {rows}")
        check(sql)


@pytest.mark.parametrize(
    "definition",
    [
        "(step, tx)",
        "(db_user, step)",
        "(prior_step, actor)",
        "(seq DESC)",
        "(actor NULLS FIRST)",
        "(record_id text_pattern_ops)",
        "(tx) INCLUDE (op)",
        "(op, tx, seq)",
        "(id)",
    ],
)
def test_an_added_index_in_any_order(db, sql, tables, definition):
    sql.run(f"CREATE INDEX ON {segment(0)} {definition}")
    write(db, 1, 15)
    check(sql)


def test_an_added_index_in_a_languages_order(sql, tables):
    if not sql.rows("SELECT 1 FROM pg_collation WHERE collname = 'en-x-icu'"):
        pytest.skip("this server has no ICU")
    sql.run(f'CREATE INDEX ON {segment(0)} (record_id COLLATE "en-x-icu")')
    sql.run("INSERT INTO notes SELECT chr(g) FROM generate_series(48, 122) g")
    check(sql)


def test_times_on_both_sides_of_the_servers_epoch(sql, tables):
    sql.run("""SELECT audit.import('old', $$
        SELECT g AS source_id, timestamptz '2000-01-01' + g * (-1) ^ g * interval '1 day' AS at,
          'event' AS op, 'e' AS action FROM generate_series(1, 2000) g$$)""")
    sql.run("SELECT bt_index_parent_check('audit.spine_imported_pkey', true, true)")
    check(sql)


def test_serializable_readers_of_the_log_see_the_conflict(db, sql, tables):
    sql.run("INSERT INTO notes SELECT generate_series(1000, 4000)")
    one, other = db.connect(), db.connect()
    for reader, key in [(one, "1500a"), (other, "3500a")]:
        reader.run("BEGIN ISOLATION LEVEL SERIALIZABLE")
        assert reader.rows("SELECT * FROM audit.history_for('public.notes', %s)", key) == []
    with refused("40001"):
        one.run("SELECT audit.record_event('e', 'public.notes', '3500a')")
        other.run("SELECT audit.record_event('e', 'public.notes', '1500a')")
        one.run("COMMIT")
        other.run("COMMIT")


@pytest.mark.parametrize("rows", [1, 100])
def test_a_leaf_is_written_out_and_only_after_its_wal(new_server, rows):
    server = new_server().start()
    db = Database(server)
    sql = db.connect()
    for name in ("amcheck", "pageinspect"):
        needs_extension(sql, name)
    sql.run(f"{TABLES} INSERT INTO notes VALUES ('a')")
    sql.run("CHECKPOINT")
    before = sql.value("SELECT pg_current_wal_insert_lsn()")
    sql.run(f"INSERT INTO notes SELECT 'b' || generate_series(1, {rows})")
    leaf = f"page_header(get_raw_page('{segment(0)}_pkey', 1))"
    assert sql.value(f"SELECT lsn > %s FROM {leaf}", before)
    sql.run("CHECKPOINT")
    server.stop("immediate")
    server.start()
    check(db.connect())
    db.close()


def test_a_unique_index_refuses_a_duplicate_anywhere_on_a_page(sql, tables):
    sql.run(f"CREATE UNIQUE INDEX ON {segment(0)} (record_id)")
    sql.run("INSERT INTO notes SELECT generate_series(1000, 1999)")
    for key in range(1000, 2000):
        with refused("23505"):
            sql.run(f"INSERT INTO more_notes VALUES ({key})")
    check(sql)


def test_replay_gives_the_same_pages(new_server):
    """With wal_consistency_checking, recovery stops at a page that differs from the writer's."""
    primary = new_server({"wal_consistency_checking": "btree,heap,sequence"}).start()
    db = Database(primary)
    sql = db.connect()
    needs_extension(sql, "amcheck")
    sql.run(TABLES)
    standby = new_server(initdb=False)
    primary.run("pg_basebackup", "-D", standby.data, "-R", "--checkpoint=fast", "--no-sync")
    copy = Database(standby.start(), name=db.name)
    write_together(db, [1, 2], 8)
    sql.run("SELECT audit.record_event('last')")
    count = "SELECT count(*) FROM audit.audit_log"
    entries, reader = sql.value(count), copy.connect()
    wait_until(lambda: reader.value(count) == entries)
    reader.run(f"SELECT bt_index_check(indexrelid, true) FROM ({INDEXES}) i")

    primary.stop("immediate")
    primary.start()
    assert db.connect().value(count) == entries
    check(db.connect())
    assert primary.crashes() == standby.crashes() == []
    db.close()
    copy.close()


def test_with_minimal_wal_in_the_transaction_that_made_the_segment(new_server):
    server = new_server({"wal_level": "minimal", "max_wal_senders": "0"}).start()
    db = Database(server)
    needs_extension(db.connect(), "amcheck")
    db.connect().run(f"{TABLES} INSERT INTO notes SELECT generate_series(1, 2000)")
    write(db, 1, 8)
    server.stop("immediate")
    server.start()
    check(db.connect())
    db.close()
