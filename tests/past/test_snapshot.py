"""audit.snapshot: the table's rows as entries."""

from past.helpers import PARTITIONED, log_size
from support import refused


def snapshots(sql, columns):
    query = f"SELECT {columns} FROM audit.audit_log WHERE op = 'SNAPSHOT' ORDER BY record_id"
    return sql.rows(query)


def test_writes_each_whole_row_and_one_admin_entry(sql, posts):
    sql.run("INSERT INTO posts VALUES (2, NULL, 5); SET audit.actor = 'operator'")
    assert sql.value("SELECT audit.snapshot('posts')") == 2
    assert snapshots(sql, "table_name, record_id, old_values, new_values, actor") == [
        ("public.posts", "1", None, {"id": 1, "title": "a", "n": 0}, "operator"),
        ("public.posts", "2", None, {"id": 2, "title": None, "n": 5}, "operator"),
    ]
    assert sql.rows("""
        SELECT op, table_name, tx = (SELECT max(tx) FROM audit.audit_log WHERE op = 'SNAPSHOT')
        FROM audit.audit_log WHERE action = 'snapshot'
    """) == [("ADMIN", "public.posts", True)]
    assert sql.column("SELECT op FROM audit.history('posts', 2)") == ["INSERT", "SNAPSHOT"]


def test_an_empty_table(sql, posts):
    sql.run("DELETE FROM posts")
    assert sql.value("SELECT audit.snapshot('posts')") == 0


def test_sees_and_rolls_back_with_the_callers_transaction(sql, posts):
    size = log_size(sql)
    sql.run("BEGIN; INSERT INTO posts VALUES (2, 'b', 0)")
    assert sql.value("SELECT audit.snapshot('posts')") == 2
    sql.run("ROLLBACK")
    assert log_size(sql) == size


def test_follows_the_tables_options(sql):
    sql.run("""
        CREATE TABLE users (id int PRIMARY KEY, org text, pin text, bio text);
        INSERT INTO users VALUES (1, 'acme', '1234', 'long');
        SELECT audit.enable('users', redact => '{pin}', exclude => '{bio}', tenant_column => 'org');
        SELECT audit.snapshot('users');
    """)
    assert snapshots(sql, "tenant, new_values") == [
        ("acme", {"id": 1, "org": "acme", "pin": "[redacted]"})
    ]


def test_takes_in_every_partition(sql):
    sql.run(PARTITIONED)
    assert sql.value("SELECT audit.snapshot('parts')") == 3
    assert snapshots(sql, "table_name, record_id, new_values ->> 'title'") == [
        ("public.parts", "1", "a"),
        ("public.parts", "11", "k"),
        ("public.parts", "2", "b"),
    ]


def test_a_table_without_a_key(sql):
    sql.run("CREATE TABLE tags AS SELECT 'twin' AS name FROM generate_series(1, 2)")
    sql.run("SELECT audit.enable('tags'); SELECT audit.snapshot('tags')")
    assert snapshots(sql, "record_id, new_values") == [(None, {"name": "twin"})] * 2


def test_a_table_that_is_not_audited_is_refused(sql, posts):
    sql.run("CREATE TABLE plain (id int PRIMARY KEY); SELECT audit.disable('posts')")
    for table in ("plain", "posts"):
        with refused("55000", table):
            sql.run(f"SELECT audit.snapshot('{table}')")
