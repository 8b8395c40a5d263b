"""The SQL edition's feed, seals and rotation beside open transactions, and on a subscriber."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from editions.helpers import OWNER, install, leaks, owned_database
from support.waiting import wait_until

POSTS = "CREATE TABLE posts (id int PRIMARY KEY, n int, dx text);"
ENABLE = "SELECT audit.enable('posts', redact => '{dx}')"
FED = "SELECT record_id FROM audit.feed() WHERE op = 'INSERT'"


@pytest.fixture
def edition():
    return "sql"


@pytest.fixture
def seal(sql, cli):
    sql.run(POSTS + ENABLE)
    cli.run("keygen", "-o", "key")
    return lambda: cli.run("checkpoint", "--seal", "--key", "key")


@pytest.mark.parametrize("is_prepared", [False, True])
def test_an_open_transaction_holds_back_what_follows_it(db, sql, cli, seal, is_prepared):
    slow = db.connect(OWNER)
    slow.run("BEGIN; SAVEPOINT s; INSERT INTO posts VALUES (0); ROLLBACK TO s")
    slow.run("SAVEPOINT s; INSERT INTO posts VALUES (1); RELEASE s")
    if is_prepared:
        slow.run(f"PREPARE TRANSACTION '{db.name}'")
    try:
        sql.run("INSERT INTO posts VALUES (2)")
        assert sql.column(FED) == []
        assert len(sql.rows("TABLE audit.blockers")) == 1
        seal()
    finally:
        slow.run(f"COMMIT PREPARED '{db.name}'" if is_prepared else "COMMIT")
    assert sql.column(FED) == ["1", "2"]
    seal()
    cli.run("verify", "--checkpoint", "key.checkpoint", "--key", "key.pub")


def test_writers_of_one_row_are_in_their_true_order(db, sql):
    sql.run(POSTS + "INSERT INTO posts VALUES (1, 0), (2, 0);" + ENABLE)

    def count(which):
        writer = db.connect(OWNER)
        for _ in range(50):
            writer.run(f"UPDATE posts SET n = n + 1 WHERE {which}")

    with ThreadPoolExecutor() as pool:
        list(pool.map(count, ["id = 1", "id = 1", "true"]))
    found = sql.column("SELECT (version).n FROM audit.versions(NULL::posts, 1)")
    assert found == list(range(1, 151))


def test_rotating_and_sealing_under_traffic(db, sql, cli, seal):
    def write(first):
        writer = db.connect(OWNER)
        level = "REPEATABLE READ" if first == 100 else "READ COMMITTED"
        for n in range(first, first + 60):
            writer.run(f"BEGIN ISOLATION LEVEL {level}; INSERT INTO posts VALUES ({n}, 0)")
            writer.run(f"SELECT pg_sleep(0.005); UPDATE posts SET n = 1 WHERE id = {n}")
            writer.run("COMMIT" if n % 10 else "ROLLBACK")

    fed = [0]
    with ThreadPoolExecutor() as pool:
        writers = [pool.submit(write, first) for first in (100, 200, 300)]
        is_last = False
        while not is_last:
            is_last = all(writer.done() for writer in writers)
            sql.run("SELECT audit.rotate()")
            fed += sql.column("SELECT seq FROM audit.feed(%s, NULL)", fed[-1])
            seal()
        for writer in writers:
            writer.result()
    assert len(sql.writes("seq")) == 2 * 3 * 54
    assert {seq for (seq,) in sql.writes("seq")} <= set(fed)
    cli.run("verify", "--checkpoint", "key.checkpoint", "--key", "key.pub")


def test_a_subscriber_logs_what_it_applies(new_server):
    server = new_server({"wal_level": "logical"}).start()
    publisher, subscriber = owned_database(server), owned_database(server)
    install(subscriber, "sql")
    source, sql = publisher.connect(), subscriber.connect(OWNER)
    source.run(
        POSTS + "INSERT INTO posts VALUES (1, 0, 'SECRET'); CREATE PUBLICATION p FOR ALL TABLES"
    )
    source.run("SELECT pg_create_logical_replication_slot('s', 'pgoutput')")
    sql.run(POSTS + "SELECT audit.enable('posts', redact => '{dx}', require_actor => true)")
    subscriber.connect().run(f"""
        CREATE SUBSCRIPTION s
        CONNECTION 'host={server.folder} dbname={publisher.name} user=postgres'
        PUBLICATION p WITH (create_slot = false)
    """)

    def arrived(count):
        assert "ERROR" not in server.log.read_text()
        return len(sql.writes("op")) >= count

    wait_until(lambda: arrived(1))
    source.run("INSERT INTO posts VALUES (2, 0, 'SECRET'); UPDATE posts SET n = 1 WHERE id = 2")
    wait_until(lambda: arrived(3))
    sql.run("ALTER TABLE posts ADD password text DEFAULT 'SECRET'")
    source.run("DELETE FROM posts WHERE id = 1")
    source.run("TRUNCATE posts")
    wait_until(lambda: arrived(5))
    assert sql.writes("op, record_id, dense_rank() OVER (ORDER BY tx)") == [
        ("INSERT", "1", 1),
        ("INSERT", "2", 2),
        ("UPDATE", "2", 2),
        ("DELETE", "1", 3),
        ("TRUNCATE", "2", 4),
    ]
    assert leaks(sql) == []
