"""Reading the past on a hot standby."""

from past.helpers import as_of, now, reconcile, revert, write, write_unseen
from support import Database, refused


def test_everything_that_reads_works_on_a_standby(server, new_server, db, sql, posts):
    sql.run("CREATE TABLE tags (name text); SELECT audit.enable('tags')")
    sql.run("INSERT INTO posts VALUES (2, 'b', 0); INSERT INTO tags VALUES ('x'), ('x')")
    write_unseen(sql, "posts", "UPDATE posts SET n = 99 WHERE id = 2")
    moment = now(sql)
    tx = write(sql, "SET LOCAL audit.actor = 'alice'; UPDATE posts SET id = 9 WHERE id = 1")
    sql.run("ALTER TABLE posts RENAME n TO likes; DELETE FROM tags")
    planned = revert(sql, tx, dry_run=True)

    standby = new_server(initdb=False)
    server.run("pg_basebackup", "-D", standby.data, "-R", "--checkpoint=fast", "--no-sync")
    reader = Database(standby.start(), name=db.name).connect()
    with reader:
        assert reader.value("SELECT pg_is_in_recovery()")
        assert as_of(reader, "posts", moment) == [(1, "a", 0), (2, "b", 99)]
        assert as_of(reader, "posts", moment, 1) == [(1, "a", 0)]
        assert as_of(reader, "tags", moment) == [("x",), ("x",)]
        assert reader.rows("SELECT field, actor FROM audit.blame('posts', 9)") == [("id", "alice")]
        changes = "SELECT c.* FROM audit.history('posts', 9) h, audit.changes(h, deep => true) c"
        assert reader.rows(changes) == [("id", 1, 9)]
        assert reconcile(reader, "posts") == [("2", "likes", 0, 99)]
        assert revert(reader, tx, dry_run=True) == planned
        with refused("55000", "earliest moment"):
            reader.run("SELECT * FROM audit.as_of(NULL::posts, '2001-01-01')")
        with refused("25006"):
            revert(reader, tx)
        with refused("25006"):
            reader.run("SELECT audit.snapshot('posts')")
    assert not standby.crashes()
