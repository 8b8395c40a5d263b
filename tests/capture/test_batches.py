"""A statement's entries may be stored many at a time, and nothing may be able to tell."""

import pytest

from capture.helpers import SEQUENCE, needs_extension, running, segment
from support import Database, refused

pytestmark = pytest.mark.extension_only("the extension stores a statement's entries in batches")

ROWS = 1000
FILL = f"INSERT INTO items SELECT g, 0 FROM generate_series(1, {ROWS}) g"
UPDATE = "UPDATE items SET n = n + 1"
# It counts the entries under a savepoint, where a batch could not be stored first.
WITNESS = """
    CREATE TABLE seen (entries bigint);
    CREATE FUNCTION witness() RETURNS trigger LANGUAGE plpgsql AS $$
    BEGIN
      INSERT INTO seen SELECT count(*) FROM audit.audit_log WHERE op IN ('UPDATE', 'DELETE');
      RETURN coalesce(NEW, OLD);
    EXCEPTION WHEN division_by_zero THEN RETURN NULL;
    END $$;
"""


@pytest.fixture(autouse=True)
def items(sql):
    sql.run("CREATE TABLE items (id int PRIMARY KEY, n int, body text)")
    sql.run("SELECT audit.enable('items')")


def wal_bytes(sql, connection, statement):
    before = sql.value("SELECT pg_current_wal_insert_lsn()")
    connection.run(statement)
    return sql.value("SELECT pg_current_wal_insert_lsn() - %s", before)


def test_a_batch_gives_the_same_entries_in_less_wal(new_server):
    """Also in a session's first statement, and beside a foreign key or another trigger."""
    db = Database(new_server({"autovacuum": "off", "full_page_writes": "off"}).start())
    sql, used = db.connect(), {}
    sql.run("CREATE TABLE kinds (n int PRIMARY KEY); INSERT INTO kinds VALUES (0), (1)")
    bodies = {"batched": "PERFORM FROM kinds", "single": "PERFORM FROM audit.audit_log LIMIT 1"}
    for table, body in bodies.items():
        sql.run(f"""
            CREATE TABLE {table} (id int PRIMARY KEY, n int REFERENCES kinds);
            SELECT audit.enable('{table}');
            CREATE FUNCTION {table}() RETURNS trigger LANGUAGE plpgsql
              AS 'BEGIN {body}; RETURN NULL; EXCEPTION WHEN no_data_found THEN RETURN NULL; END';
            CREATE TRIGGER z AFTER INSERT OR UPDATE OR DELETE ON {table}
              FOR EACH ROW EXECUTE FUNCTION {table}();
        """)
    copy = f"COPY items FROM PROGRAM 'seq -f %g,0 {ROWS}' (FORMAT csv)"
    for table in bodies:
        statements = [FILL, UPDATE, "DELETE FROM items", copy]
        used[table] = [
            wal_bytes(sql, db.connect(), each.replace("items", table)) for each in statements
        ]
    entries = "op, record_id, old_values, new_values, prior_step, cause_step"
    batched, single = (sql.writes(entries, f"table_name = 'public.{table}'") for table in used)
    assert batched == single and len(batched) == 4 * ROWS
    assert all(ours / other < 0.85 for ours, other in zip(*used.values(), strict=True)), used
    db.close()


@pytest.mark.parametrize(
    ("set_up", "statement", "last_count"),
    [
        ("CREATE TRIGGER z AFTER UPDATE ON items FOR EACH ROW EXECUTE {}", UPDATE, 20),
        ("CREATE TRIGGER z AFTER UPDATE ON items EXECUTE {}", UPDATE, 20),
        (
            "CREATE TRIGGER z AFTER INSERT ON others EXECUTE {}",
            f"WITH w AS (INSERT INTO others VALUES (1)) {UPDATE}",
            20,
        ),
        (
            """CREATE TABLE more () INHERITS (items); INSERT INTO more VALUES (21, 0);
               CREATE TRIGGER z AFTER UPDATE ON more FOR EACH ROW EXECUTE {}""",
            UPDATE,
            21,
        ),
        (
            """INSERT INTO others VALUES (20);
               ALTER TABLE others ADD FOREIGN KEY (id) REFERENCES items ON DELETE CASCADE;
               CREATE TRIGGER z BEFORE DELETE ON others FOR EACH ROW EXECUTE {}""",
            "DELETE FROM items",
            19,
        ),
    ],
    ids=["row", "statement", "with", "child", "cascade"],
)
def test_another_trigger_sees_all_entries_so_far(sql, set_up, statement, last_count):
    sql.run(f"{WITNESS} CREATE TABLE others (id int)")
    sql.run("INSERT INTO items SELECT g, 0 FROM generate_series(1, 20) g")
    sql.run(set_up.format("FUNCTION witness()"))
    sql.run(statement)
    assert sql.value("SELECT max(entries) FROM seen") == last_count


@pytest.mark.parametrize(
    ("rows", "statement"),
    [
        ("0", "INSERT INTO parts SELECT generate_series(1, 20)"),
        ("10", "UPDATE parts SET id = id + 20"),
    ],
    ids=["routed", "moved"],
)
def test_a_partitions_own_trigger_sees_them_too(sql, rows, statement):
    sql.run(f"""{WITNESS.replace("'UPDATE', 'DELETE'", "'INSERT'")}
        CREATE TABLE parts (id int PRIMARY KEY) PARTITION BY RANGE (id);
        CREATE TABLE low PARTITION OF parts FOR VALUES FROM (0) TO (20);
        CREATE TABLE high PARTITION OF parts DEFAULT;
        CREATE TRIGGER z AFTER INSERT ON high FOR EACH ROW EXECUTE FUNCTION witness();
        SELECT audit.enable('parts');
        INSERT INTO parts SELECT generate_series(1, {rows});
        {statement};
    """)
    assert sql.value("SELECT max(entries) FROM seen") == 20


def test_an_index_that_is_made_inside_a_foreign_keys_check_gets_every_entry(sql):
    needs_extension(sql, "amcheck")
    sql.run(f"""
        CREATE TYPE size AS ENUM ('1', '2');
        CREATE FUNCTION number(size) RETURNS int LANGUAGE plpgsql AS $$
        BEGIN
          IF $1::text = '2' THEN CREATE INDEX IF NOT EXISTS late ON {segment(0)} (op); END IF;
          RETURN $1::text;
        END $$;
        CREATE CAST (size AS int) WITH FUNCTION number AS IMPLICIT;
        CREATE TABLE sizes (n int PRIMARY KEY); INSERT INTO sizes VALUES (1), (2);
        ALTER TABLE items ADD size size REFERENCES sizes;
        INSERT INTO items (id, size) SELECT g, (1 + g / 20)::text::size
          FROM generate_series(1, 20) g;
    """)
    sql.run("SELECT bt_index_check('audit.late', heapallindexed => true)")
    assert len(sql.writes("seq")) == 20


def test_a_statements_statistics_include_its_last_batch(new_server):
    server = new_server({"shared_preload_libraries": "pg_stat_statements"}).start()
    with Database(server).connect() as sql:
        needs_extension(sql, "pg_stat_statements")
        sql.run("CREATE TABLE t (n int); SELECT audit.enable('t')")
        sql.run("INSERT INTO t SELECT generate_series(1, 200)")
        counted = "SELECT wal_bytes FROM pg_stat_statements WHERE query LIKE 'INSERT INTO t%%'"
        assert sql.value(counted) > sql.value(
            "SELECT sum(pg_column_size(l)) FROM audit.audit_log l"
        )


def test_an_error_takes_the_batch_along_and_no_later_entry(sql):
    sql.run("CREATE TABLE kinds (n int PRIMARY KEY); INSERT INTO kinds VALUES (0)")
    sql.run("ALTER TABLE items ADD FOREIGN KEY (n) REFERENCES kinds")
    sql.run("BEGIN; INSERT INTO items VALUES (-1, 0); SAVEPOINT s")
    with refused("23503", "items_n_fkey"):
        sql.run(FILL.replace("g, 0", f"g, g / {ROWS}"))
    sql.run("ROLLBACK TO s; INSERT INTO items VALUES (-2, 0)")
    assert sql.writes("record_id") == [("-1",), ("-2",)]
    sql.run(f"SAVEPOINT t; {FILL}; ROLLBACK TO t; {FILL}; COMMIT")
    assert len(sql.writes("seq")) == ROWS + 2


def test_the_statement_fails_if_its_last_entry_cannot_be_stored(sql):
    sql.run(f"CREATE UNIQUE INDEX ON {segment(0)} (record_id)")
    sql.run(f"SELECT audit.record_event('e', 'e', '{ROWS}')")
    sql.run("BEGIN; SAVEPOINT s")
    with refused("23505"):
        sql.run(FILL)
    sql.run("ROLLBACK TO s; COMMIT")
    assert sql.rows("TABLE items") == sql.writes("seq") == []


def test_rows_of_every_size_with_an_added_index(sql):
    sql.run(f"CREATE INDEX by_size ON {segment(0)} (length(new_values ->> 'body'))")
    body = "SELECT coalesce(string_agg(md5(g || '.' || i), ''), '') FROM generate_series(1, n) i"
    sql.run(f"""INSERT INTO items SELECT g, n, ({body})
                FROM unnest('{{0, 1, 60, 70, 3000, 2, 9000, 0, 4000, 5}}'::int[])
                WITH ORDINALITY u (n, g)""")
    assert sql.writes("new_values") == sql.rows("SELECT to_jsonb(i) FROM items i ORDER BY id")
    sql.run("SET enable_seqscan = off")
    assert len(sql.writes("seq", "length(new_values ->> 'body') > 2000")) == 4


@pytest.mark.parametrize(
    ("change", "then"), [("audit.rotate()", 1), (f"setval('{SEQUENCE}', 1)", 0)]
)
def test_the_sequence_moves_in_the_middle_of_a_batch(db, sql, change, then):
    """The writer waits in a foreign key's check, with entries in hand."""
    sql.run("CREATE TABLE kinds (n int PRIMARY KEY); INSERT INTO kinds VALUES (0), (1)")
    sql.run("ALTER TABLE items ADD FOREIGN KEY (n) REFERENCES kinds")
    holder = db.connect()
    holder.run("BEGIN; SELECT FROM kinds WHERE n = 1 FOR UPDATE")
    with running(
        db.connect(), "INSERT INTO items SELECT g, g / 10 FROM generate_series(0, 19) g", sql
    ):
        sql.run(f"SELECT {change}")
        holder.run("COMMIT")
    assert sql.writes("record_id, tableoid::regclass::text") == [
        (str(n), segment(then)) for n in range(20)
    ]


def after_each_row(sql, body):
    sql.run(f"""
        CREATE FUNCTION react() RETURNS trigger LANGUAGE plpgsql AS $$
        BEGIN {body}; RETURN NULL; END $$;
        CREATE TRIGGER z AFTER INSERT ON items FOR EACH ROW EXECUTE FUNCTION react();
    """)


READ = """ASSERT (SELECT count(*) FROM audit.audit_log
                  WHERE table_name = 'public.items' AND op = 'INSERT') = NEW.id"""
UNDO = "RAISE no_data_found; EXCEPTION WHEN no_data_found THEN"


@pytest.mark.parametrize(
    "body",
    [
        f"BEGIN {READ}; {UNDO} END",
        f"BEGIN {READ}; {UNDO} END; {READ}",
        f"BEGIN BEGIN {READ}; {UNDO} END; {READ}; {UNDO} END",
        f"BEGIN BEGIN {READ}; EXCEPTION WHEN no_data_found THEN END; {UNDO} END",
        f"BEGIN {READ}; EXCEPTION WHEN no_data_found THEN END; BEGIN {READ}; {UNDO} END",
        f"BEGIN INSERT INTO posts VALUES (-NEW.id); {READ}; {UNDO} END",
        f"BEGIN PERFORM audit.record_event('undone'); {UNDO} END",
    ],
    ids=range(7),
)
def test_entries_outlive_another_triggers_failed_block(sql, posts, body):
    after_each_row(sql, body)
    sql.run("INSERT INTO items SELECT generate_series(1, 30)")
    entries = """SELECT table_name, record_id FROM audit.audit_log
                 WHERE op NOT IN ('ADMIN', 'DDL') ORDER BY seq"""
    assert sql.rows(entries) == [("public.items", str(n)) for n in range(1, 31)]
    sql.run("SELECT audit.seal()")
    assert sql.rows("SELECT * FROM audit.verify()") == []


@pytest.mark.parametrize(
    "count",
    [
        "(SELECT count(*) FROM inserts)",
        f"(SELECT count(*) FROM {segment(0)} WHERE op = 'INSERT')",
        "(SELECT count(*) FROM audit.history('items', NEW.id)) * NEW.id",
        "(SELECT count(*) FROM audit.history_for('public.items', NEW.id::text)) * NEW.id",
        "(SELECT count(*) FROM audit.as_of(NULL::items, 'infinity') WHERE id <= NEW.id)",
    ],
    ids=["view", "segment", "history", "history_for", "as_of"],
)
def test_every_way_of_reading_sees_the_entries_so_far(sql, count):
    sql.run("CREATE VIEW inserts AS SELECT FROM audit.audit_log WHERE op = 'INSERT'")
    after_each_row(sql, f"ASSERT {count} = NEW.id")
    sql.run("INSERT INTO items SELECT generate_series(1, 30)")
    assert len(sql.writes("seq")) == 30


def test_writes_by_another_trigger_keep_their_order(sql, posts):
    after_each_row(sql, "INSERT INTO posts VALUES (-NEW.id)")
    sql.run(FILL)
    assert sql.writes("record_id") == [(str(s * n),) for n in range(1, ROWS + 1) for s in (1, -1)]


@pytest.mark.parametrize(
    ("then", "kept"),
    [
        ("COMMIT", 3),
        ("ROLLBACK", 0),
        ("SAVEPOINT s; TABLE audit.audit_log; ROLLBACK TO s; COMMIT", 3),
        ("SET TRANSACTION READ ONLY; COMMIT", 3),
        ("SELECT set_config('transaction_read_only', 'on', true); COMMIT", 3),
        ("PREPARE TRANSACTION '{}'", 3),
    ],
    ids=["commit", "rollback", "savepoint", "read only", "set_config", "prepare"],
)
def test_a_copy_that_loads_the_library(db, sql, then, kept):
    """Its end goes unnoticed, so its last entries are stored with whatever comes next."""
    loader = db.connect()
    loader.run("BEGIN")
    loader.run("COPY items (id) FROM PROGRAM 'seq 3'")
    loader.run(then.format(db.name))
    if "PREPARE" in then:
        sql.run(f"COMMIT PREPARED '{db.name}'")
    db.connect().run("COPY items (id) FROM PROGRAM 'seq 11 12'")
    assert len(sql.writes("seq")) == len(sql.rows("TABLE items")) == kept + 2


def test_memory_does_not_grow_with_savepoints(db, sql):
    loader = db.connect()
    loader.run("""
        BEGIN;
        DO $$ BEGIN
          FOR i IN 1..20000 LOOP
            BEGIN INSERT INTO items VALUES (i); EXCEPTION WHEN unique_violation THEN END;
          END LOOP;
        END $$
    """)
    assert loader.value("SELECT sum(total_bytes) FROM pg_backend_memory_contexts") < 10e6
    assert len(loader.writes("seq")) == 20000


@pytest.fixture
def app(db, sql):
    """A session that has written before, in a transaction whose few entries are held back."""
    app = db.connect()
    app.run("SELECT audit.record_event('first')")
    app.run("BEGIN")
    for n in (1, 2, 3):
        app.run(f"INSERT INTO items VALUES ({n}, 0)")
    return app


def test_a_transactions_few_entries_are_stored_together(app):
    inserted = f"SELECT pg_stat_get_xact_tuples_inserted({segment(0)!r}::regclass)"
    before = app.value(inserted)
    assert app.writes("record_id") == [("1",), ("2",), ("3",)]
    assert app.value(inserted) - before == 3


@pytest.mark.parametrize(
    "read",
    [
        "SELECT count(*) FROM audit.audit_log WHERE op = 'INSERT'",
        f"SELECT count(*) FROM {segment(0)} WHERE op = 'INSERT'",
        "SELECT count(*) FROM (SELECT audit.history('items', id) FROM items) each_row",
        "SELECT entries - 2 FROM audit.segments",
    ],
    ids=["log", "segment", "history", "segments"],
)
def test_the_next_statement_sees_them(app, read):
    assert app.value(read) == 3


def test_they_keep_their_place_among_other_transactions(sql, app):
    sql.run("INSERT INTO items VALUES (4, 0)")
    sql.run("SELECT audit.rotate()")
    app.run("INSERT INTO items VALUES (5, 0)")
    app.run("COMMIT")
    assert sql.writes("record_id, tableoid::regclass::text") == [
        (str(n), segment(n // 5)) for n in range(1, 6)
    ]


@pytest.mark.parametrize(
    "statement",
    [
        f"DO $$ BEGIN PERFORM FROM audit.audit_log; {UNDO} END $$",
        "SAVEPOINT s; INSERT INTO items VALUES (9, 0); ROLLBACK TO s",
        "SELECT undone()",
        "SELECT set_config('transaction_read_only', 'on', true)",
    ],
    ids=["block", "savepoint", "function", "read only"],
)
def test_they_outlive_what_follows(sql, app, statement):
    sql.run(f"""
        CREATE FUNCTION undone() RETURNS void LANGUAGE plpgsql AS $$
        BEGIN INSERT INTO items VALUES (9, 0); {UNDO} END $$
    """)
    app.run(statement)
    app.run("COMMIT")
    assert sql.writes("record_id") == [("1",), ("2",), ("3",)]


def test_a_cursor_does_not_see_entries_from_after_its_opening(app):
    app.run("""
        CREATE FUNCTION pg_temp.seen() RETURNS SETOF text LANGUAGE plpgsql AS $$
        DECLARE
          past CURSOR FOR SELECT string_agg(op, ',') FROM audit.history('items', 4);
          ops text;
        BEGIN
          INSERT INTO items VALUES (4, 0);
          OPEN past;
          UPDATE items SET n = 1 WHERE id = 4;
          FETCH past INTO ops;
          RETURN NEXT ops;
        END $$
    """)
    assert app.value("SELECT pg_temp.seen()") == "INSERT"


def test_a_statement_still_fails_by_itself_beside_an_added_unique_index(db, sql):
    sql.run(f"CREATE UNIQUE INDEX ON {segment(0)} (record_id)")
    sql.run("BEGIN; INSERT INTO items VALUES (1, 0); INSERT INTO items VALUES (2, 0)")
    with refused("23505"):
        sql.run("UPDATE items SET n = 1")


def test_a_sequence_that_is_set_back_meanwhile_gives_no_number_twice(db, sql, app):
    sql.run(f"SELECT setval('{SEQUENCE}', max(seq)) FROM audit.audit_log")
    db.connect().run("INSERT INTO items VALUES (4, 0)")
    app.run("COMMIT")
    assert sql.writes("record_id") == [("1",), ("2",), ("3",), ("4",)]


def test_nor_does_one_that_the_transaction_sets_back_itself(sql, app):
    app.run(f"SELECT setval('{SEQUENCE}', 1)")
    app.run("INSERT INTO items VALUES (4, 0); COMMIT")
    assert sql.writes("record_id") == [("1",), ("2",), ("3",), ("4",)]
