"""audit.record_event logs what is no row change."""

from capture.helpers import running
from support import refused


def events(sql, columns):
    return sql.rows(f"SELECT {columns} FROM audit.audit_log WHERE op = 'EVENT' ORDER BY seq")


def test_any_role_may_record_the_first_entry_of_a_database(db, sql):
    app = db.connect(db.role("app"))
    app.run("BEGIN; SET LOCAL audit.actor = 'alice'; SET LOCAL audit.tenant = 'acme'")
    seq = app.value("""
        SELECT audit.record_event('plan.changed', 'user', '7', '{"plan": "free"}',
                                  '{"plan": "pro"}', '{"coupon": 1.50}')
    """)
    app.run("COMMIT")
    assert events(sql, "seq, tx, action, table_name, table_id, record_id") == [
        (seq, seq, "plan.changed", "user", None, "7")
    ]
    assert events(sql, "old_values, new_values, metadata::text, actor, tenant, db_user") == [
        ({"plan": "free"}, {"plan": "pro"}, '{"coupon": 1.50}', "alice", "acme", app.info.user)
    ]
    assert events(sql, "length(seed), erased") == [(16, False)]
    with refused("42501"):
        app.run("SELECT FROM audit.audit_log_000000")


def test_first_events_of_a_database_may_overlap(db, sql):
    first, second = db.connect(db.role("app")), db.connect(db.role("app"))
    first.run("BEGIN; SELECT audit.record_event('first')")
    with running(second, "SELECT audit.record_event('second')", observer=sql):
        first.run("COMMIT")
    assert events(sql, "action") == [("first",), ("second",)]


def test_event_is_part_of_the_callers_transaction(sql):
    sql.run("BEGIN; SELECT audit.record_event('lost'); ROLLBACK")
    sql.run("CREATE TABLE t (n int); SELECT audit.enable('t')")
    sql.run("""
        BEGIN;
        INSERT INTO t VALUES (1);
        SAVEPOINT s; SELECT audit.record_event('lost'); ROLLBACK TO s;
        SELECT audit.record_event('kept');
    """)
    ((tx,),) = sql.writes("tx")
    assert events(sql, "action, tx") == [("kept", tx)]
    assert events(sql, "num_nonnulls(table_name, record_id, old_values, new_values, metadata)") == [
        (0,)
    ]


def test_read_only_transaction_cannot_record(sql, posts):
    sql.run("BEGIN READ ONLY")
    with refused("25006"):
        sql.run("SELECT audit.record_event('viewed')")


def test_one_event_for_each_row_of_a_query_that_could_run_in_parallel(sql, posts):
    sql.run("""
        CREATE TABLE many AS SELECT generate_series(1, 500) AS n;
        SET parallel_setup_cost = 0;
        SET parallel_tuple_cost = 0;
        SET min_parallel_table_scan_size = 0;
    """)
    seqs = sql.column("SELECT audit.record_event('seen') FROM many")
    assert len(seqs) == 500
    assert events(sql, "seq") == [(seq,) for seq in seqs]


def test_longest_names_fit_the_indexes(sql):
    noise = sql.value(
        "SELECT string_agg(encode(sha256(n::text::bytea), 'base64'), '')"
        "FROM generate_series(1, 200) n"
    )
    action, entity = noise[:1024], noise[-256:]
    for record_id in noise[:2400], noise:
        sql.run("SELECT audit.record_event(%s, %s, %s)", action, entity, record_id)
        assert sql.column("SELECT action FROM audit.history_for(%s, %s)", entity, record_id) == [
            action
        ]
