"""The log's own indexes serve plain queries, and added ones are kept right."""

import pytest

from capture.helpers import needs_extension, segment, writer
from support import Database


def fill(connection, first, last):
    connection.run(f"""
        DO $$ BEGIN
          FOR i IN {first}..{last} LOOP
            PERFORM audit.set_context('u' || i, 't' || i, 'r' || i, reason => 'Why ' || i);
            INSERT INTO posts SELECT i * 100 + n, 'post ' || i, n FROM generate_series(1, 20) n;
            UPDATE posts SET id = -id WHERE id = i * 100 + 1;
            PERFORM audit.record_event('event ' || i);
            COMMIT;
          END LOOP;
        END $$
    """)


def plan(sql, query):
    return "\n".join(sql.column(f"EXPLAIN (COSTS off) {query}"))


CURRENT = {"record_id", "old_record_id", "seq", "tx", "action", "at"}


@pytest.mark.parametrize("is_closed", [False, True], ids=["current", "closed"])
def test_plain_queries_use_an_index(sql, posts, is_closed):
    fill(sql, 1, 50)
    if is_closed:
        sql.run("SELECT audit.rotate()")
        sql.run("SELECT audit.maintain()")
    sql.run("ANALYZE audit.audit_log; SET enable_seqscan = off")
    tx, start, end = sql.rows(
        "SELECT min(tx), min(at), max(at) FROM audit.audit_log WHERE actor = 'u7'"
    )[0]
    for column, condition, count in [
        ("record_id", "table_name = 'public.posts' AND record_id = '705'", 1),
        ("old_record_id", "old_record_id = '701'", 1),
        ("seq", f"seq = {tx}", 1),
        ("tx", f"tx = {tx}", 22),
        ("actor", "actor = 'u7'", 22),
        ("tenant", "tenant = 't7'", 22),
        ("request_id", "request_id = 'r7'", 22),
        ("action", "action = 'event 7'", 1),
        ("at", f"at BETWEEN '{start}' AND '{end}'", 22),
        ("table_name", "table_name = 'public.other'", 0),
    ]:
        query = f"SELECT * FROM {segment(0)} WHERE {condition}"
        steps = plan(sql, query)
        conditions = [line for line in steps.splitlines() if "Index Cond" in line]
        if is_closed or column in CURRENT:
            assert conditions and all(f"({column} " in line for line in conditions), steps
        assert len(sql.rows(query)) == count


def test_a_change_fills_two_b_trees(sql, posts):
    sql.run("SET audit.actor = a; SET audit.tenant = t; SET audit.request_id = r")
    sql.run("INSERT INTO posts SELECT generate_series(2, 3000); UPDATE posts SET n = 1")
    filled = f"""
        SELECT relname FROM pg_index JOIN pg_class c ON c.oid = indexrelid
        JOIN pg_am am ON am.oid = relam
        WHERE indrelid = '{segment(0)}'::regclass AND amname = 'btree'
          AND pg_relation_size(c.oid) > 2 * 8192
        ORDER BY 1
    """
    assert sql.column(filled) == ["audit_log_000000_pkey", "audit_log_000000_record"]


@pytest.mark.extension_only("the extension maintains the log's indexes itself")
def test_writers_summarize_the_ranges_that_they_fill(new_server):
    db = Database(new_server({"autovacuum": "off"}).start())
    sql = db.connect()
    sql.run("CREATE TABLE posts (id int PRIMARY KEY, title text, n int)")
    sql.run("SELECT audit.enable('posts')")
    fill(writer(db, "posts"), 1, 500)
    pages = sql.value(f"SELECT pg_relation_size('{segment(0)}') / 8192")
    assert pages > 200
    assert sql.value(f"SELECT brin_summarize_new_values('{segment(0)}_span')") == 1

    # The last range has a summary now, which later entries must widen.
    fill(sql, 501, 520)
    sql.run("SET enable_seqscan = off")
    by_index = f"""
        SELECT count(*) FROM {segment(0)} l
        WHERE EXISTS (SELECT FROM {segment(0)} WHERE tx = l.tx AND at = l.at OFFSET 0)
          AND actor > 'u49'
    """
    assert "_span" in plan(sql, by_index)
    assert sql.value(by_index) == sql.value(
        f"SELECT count(*) FROM {segment(0)} WHERE actor > 'u49'"
    )
    db.close()


@pytest.mark.parametrize(
    "policy", ["CREATE POLICY hide ON {} AS RESTRICTIVE", "ALTER POLICY everything ON {}"]
)
def test_a_narrower_policy_holds_for_history(db, sql, posts, policy):
    sql.run("UPDATE posts SET n = 1; DELETE FROM posts")
    sql.run(policy.format("audit.audit_log") + " USING (op <> 'DELETE')")
    reader = db.connect(db.role("reader", member_of="audit_reader"))
    assert reader.column("SELECT op FROM audit.history('posts', 1)") == ["UPDATE"]
    assert reader.column("SELECT op FROM audit.history_for('public.posts', '1')") == ["UPDATE"]


def test_history_does_without_indexes_that_were_dropped(sql, posts):
    sql.run("UPDATE posts SET n = 1; UPDATE posts SET id = 2")
    assert len(sql.rows("SELECT * FROM audit.history('posts', 2)")) == 2
    for name in ("record", "old_record", "structure"):
        sql.run(f"DROP INDEX {segment(0)}_{name}")
        assert len(sql.rows("SELECT * FROM audit.history('posts', 2)")) == 2


@pytest.mark.parametrize("group", ["audit_reader", "audit_tenant_reader"])
def test_history_does_not_read_the_whole_log(db, sql, posts, group):
    sql.run("SET audit.tenant = 'acme'")
    sql.run("INSERT INTO posts SELECT generate_series(2, 3000)")
    sql.run("UPDATE posts SET id = -7 WHERE id = 7")
    sql.run("ANALYZE audit.audit_log")
    reader = db.connect(db.role("reader", member_of=group))
    reader.run("BEGIN; SET LOCAL audit.tenant = 'acme'")
    assert reader.column("SELECT op FROM audit.history('posts', -7)") == ["INSERT", "UPDATE"]
    assert reader.column("SELECT op FROM audit.history_for('public.posts', '8')") == ["INSERT"]
    rows_read = """
        SELECT sum(seq_tup_read + idx_tup_fetch) FROM pg_stat_xact_all_tables
        WHERE schemaname = 'audit'
    """
    assert reader.value(rows_read) < 100


def test_added_indexes_are_kept_right(db, sql, posts):
    indexes = {
        "expression": ("(lower(reason))", "lower(reason) = 'why 3'", 22),
        "partial": ("(db_role) WHERE op = 'UPDATE'", "db_role > '' AND op = 'UPDATE'", 4),
        "gin": ("USING gin (new_values)", """new_values @> '{"title": "post 3"}'""", 20),
        "brin": ("USING brin (xid_text(xid))", "xid_text(xid) > '' AND op = 'EVENT'", 4),
        "hash": ("USING hash (reason)", "reason = 'Why 4'", 22),
        "covering": ("(db_user) INCLUDE (op)", "db_user LIKE 'writer%' AND op = 'INSERT'", 80),
    }
    sql.run("CREATE FUNCTION xid_text(xid8) RETURNS text IMMUTABLE RETURN $1::text")
    app = writer(db, "posts")
    fill(app, 1, 2)  # The writer knows the segment from before the indexes.
    for name, (definition, _, _) in indexes.items():
        sql.run(f"CREATE INDEX added_{name} ON {segment(0)} {definition}")
    fill(app, 3, 4)

    sql.run("SET enable_seqscan = off")
    for name, (_, condition, count) in indexes.items():
        query = f"SELECT seq FROM {segment(0)} WHERE {condition}"
        assert f"added_{name}" in plan(sql, query)
        assert len(sql.rows(query)) == count, name
    sql.run(f"ANALYZE {segment(0)}")
    assert sql.value("SELECT reltuples FROM pg_class WHERE relname = 'added_partial'") == 4


def test_partial_unique_index_ignores_other_entries(sql, posts):
    sql.run(f"CREATE UNIQUE INDEX ON {segment(0)} (record_id) WHERE op = 'DELETE'")
    sql.run("UPDATE posts SET n = 1; UPDATE posts SET n = 2; DELETE FROM posts")
    assert sql.writes("op") == [("UPDATE",), ("UPDATE",), ("DELETE",)]


@pytest.mark.extension_only("the extension maintains the log's indexes itself")
def test_writers_follow_maintenance_of_a_segment(db, sql, posts):
    needs_extension(sql, "amcheck")
    app = writer(db, "posts")
    steps = [
        f"CREATE INDEX CONCURRENTLY by_reason ON {segment(0)} (lower(reason))",
        f"CREATE INDEX by_role ON {segment(0)} (db_role)",
        f"REINDEX TABLE CONCURRENTLY {segment(0)}",
        f"VACUUM FULL {segment(0)}",
        f"CLUSTER {segment(0)} USING by_reason",
        "DROP INDEX audit.by_reason",
    ]
    fill(app, 1, 1)
    for number, step in enumerate(steps, start=2):
        sql.run(step)
        fill(app, number, number)
        sql.run(f"""
            SELECT bt_index_check(indexrelid, heapallindexed => true)
            FROM pg_index JOIN pg_class c ON c.oid = indexrelid JOIN pg_am am ON am.oid = relam
            WHERE indrelid = '{segment(0)}'::regclass AND amname = 'btree'
        """)
    assert len(sql.writes("seq")) == 21 * (len(steps) + 1)
    assert sql.rows(f"SELECT * FROM verify_heapam('{segment(0)}', check_toast => true)") == []
