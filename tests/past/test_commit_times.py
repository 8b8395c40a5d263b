"""A transaction counts from its commit, which is when others could see it."""

import time

import pytest

from past.helpers import as_of, now
from support import Database, refused

BEFORE, AFTER = [(1, "a", 0)], [(1, "a", 1)]
# Well over the 5 ms within which an entry's own time stands for the commit.
PAUSE = 0.03


def while_open(sql, *statements, ending="COMMIT"):
    """A moment after the statements and before their transaction ends."""
    for statement in ["BEGIN", *statements]:
        sql.run(statement)
    time.sleep(PAUSE)
    moment = now(sql)
    time.sleep(PAUSE)
    sql.run(ending)
    return moment


@pytest.mark.parametrize("key", [(), (1,)])
def test_an_open_writers_change_was_not_there_yet(db, sql, posts, key):
    moment = while_open(sql, "UPDATE posts SET n = 1")
    name = db.role("reader", "audit_reader")
    sql.run(f"GRANT SELECT ON posts TO {name}")
    reader = db.connect(name)

    assert as_of(reader, "posts", moment, *key) == BEFORE
    assert as_of(reader, "posts", now(sql), *key) == AFTER


def test_a_later_writer_who_committed_first_was_there(db, sql, posts):
    other = db.connect()
    for statement in ["BEGIN", "UPDATE posts SET n = 1"]:
        other.run(statement)
    sql.run("INSERT INTO posts VALUES (2, 'b', 0)")
    moment = while_open(other)

    assert as_of(sql, "posts", moment) == [*BEFORE, (2, "b", 0)]


def test_an_entry_that_was_rolled_back_does_not_stand_for_the_commit(sql, posts):
    undone = "SAVEPOINT s; UPDATE posts SET n = 2; ROLLBACK TO s; COMMIT"
    moment = while_open(sql, "UPDATE posts SET n = 1", ending=undone)

    assert as_of(sql, "posts", moment) == BEFORE


def test_a_migration_counts_from_its_commit_too(sql, posts):
    moment = while_open(sql, "ALTER TABLE posts ADD extra int DEFAULT 7")

    assert as_of(sql, "posts", moment) == [(1, "a", 0, None)]
    assert "are NULL: extra" in sql.notices[-1]


def test_auditing_begins_with_the_commit(sql):
    sql.run("CREATE TABLE posts (id int PRIMARY KEY)")
    moment = while_open(sql, "SELECT audit.enable('posts')")

    with refused("55000", "began later"):
        as_of(sql, "posts", moment)


def restored(db):
    copy = Database(db.server, extension=False)
    dump = db.server.run("pg_dump", db.name).stdout
    db.server.run("psql", "-Xq", "-v", "ON_ERROR_STOP=1", copy.name, stdin=dump)
    return copy


def test_commit_times_survive_a_dump(db, sql, posts):
    moment = while_open(sql, "UPDATE posts SET n = 1")
    copy = restored(db)

    assert as_of(copy.connect(), "posts", moment) == BEFORE
    copy.drop()


def test_pruning_takes_the_commit_along_and_does_not_answer_for_the_time_before(sql, posts):
    moment = while_open(sql, "UPDATE posts SET n = 1")
    sql.run("SELECT audit.rotate()")
    sql.run("SELECT audit.seal()")
    assert sql.value("SELECT audit.prune(now())") > 0

    with refused("55000", "pruned"):
        as_of(sql, "posts", moment)
    assert sql.value("SELECT count(*) FROM audit.spine_commits WHERE tx < 1e10") == 0


@pytest.mark.extension_only("in the SQL edition, a transaction counts from its PREPARE")
@pytest.mark.parametrize(("tracking", "while_prepared"), [("on", BEFORE), ("off", AFTER)])
def test_a_prepared_transaction(new_server, tracking, while_prepared):
    db = Database(new_server({"track_commit_timestamp": tracking}).start())
    sql = db.connect()
    sql.run("CREATE TABLE posts (id int PRIMARY KEY, title text, n int)")
    sql.run("INSERT INTO posts VALUES (1, 'a', 0); SELECT audit.enable('posts')")
    unprepared = while_open(sql, "UPDATE posts SET n = 1", ending="PREPARE TRANSACTION 'p'")
    prepared = now(sql)
    sql.run("COMMIT PREPARED 'p'")
    committed = now(sql)

    def answers(sql):
        return [as_of(sql, "posts", moment) for moment in (unprepared, prepared, committed)]

    assert answers(sql) == [BEFORE, while_prepared, AFTER]
    assert answers(restored(db).connect()) == [BEFORE, AFTER, AFTER]
    sql.run("SELECT audit.maintain()")
    assert answers(restored(db).connect()) == [BEFORE, while_prepared, AFTER]
