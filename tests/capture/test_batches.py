"""A statement's entries may be stored many at a time, and nothing may be able to tell."""

import pytest

from capture.helpers import SEQUENCE, needs_extension, running, segment
from support import Database, refused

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
    """Also in a session's first statement, and beside a foreign key."""
    db = Database(new_server({"autovacuum": "off", "full_page_writes": "off"}).start())
    sql, used = db.connect(), {}
    sql.run("CREATE TABLE kinds (n int PRIMARY KEY); INSERT INTO kinds VALUES (0), (1)")
    sql.run("CREATE FUNCTION idle() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NULL; END'")
    for table in ("batched", "single"):
        sql.run(f"CREATE TABLE {table} (id int PRIMARY KEY, n int REFERENCES kinds)")
        sql.run(f"SELECT audit.enable('{table}')")
    sql.run(
        "CREATE TRIGGER idle AFTER INSERT OR UPDATE OR DELETE ON single EXECUTE FUNCTION idle()"
    )
    for table in ("batched", "single"):
        writer = db.connect()
        statements = [each.replace("items", table) for each in (FILL, UPDATE, "DELETE FROM items")]
        used[table] = [wal_bytes(sql, writer, statement) for statement in statements]
    entries = "op, record_id, old_values, new_values, step, prior_step, cause_step"
    batched, single = (sql.writes(entries, f"table_name = 'public.{table}'") for table in used)
    assert batched == single and len(batched) == 3 * ROWS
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
    """A cast is the one way for a user's code to run during a batch."""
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
    assert sql.writes("tableoid::regclass::text") == [(segment(0),)] * 10 + [(segment(then),)] * 10
