"""No way of writing to an audited table escapes."""

import pytest

from support.skipping import needs_version

from .checks import logged

CHANGE = "op, record_id, new_values"


@pytest.fixture(params=["plain", "partitioned"])
def items(sql, request):
    split = request.param == "partitioned"
    sql.run(f"CREATE TABLE items (id int PRIMARY KEY, n int) {'PARTITION BY HASH (id)' * split}")
    for i in range(2 * split):
        sql.run(
            f"CREATE TABLE items{i} PARTITION OF items FOR VALUES WITH (MODULUS 2, REMAINDER {i})"
        )
    sql.run("INSERT INTO items VALUES (1, 0), (2, 0); SELECT audit.enable('items')")


def test_copy_upserts_views_and_replica_mode(sql, items):
    with sql.cursor().copy("COPY items FROM STDIN") as copy:
        copy.write("3\t0\n")
    sql.run("""
        INSERT INTO items VALUES (3, 1), (4, 1) ON CONFLICT (id) DO UPDATE SET n = excluded.n;
        INSERT INTO items VALUES (3, 9) ON CONFLICT DO NOTHING;
        CREATE VIEW front AS SELECT * FROM items;
        UPDATE front SET n = 2 WHERE id = 1;
        SET session_replication_role = replica;
        DELETE FROM items WHERE id < 2;
    """)
    assert sql.writes(CHANGE) == [
        ("INSERT", "3", {"id": 3, "n": 0}),
        ("UPDATE", "3", {"n": 1}),
        ("INSERT", "4", {"id": 4, "n": 1}),
        ("UPDATE", "1", {"n": 2}),
        ("DELETE", "1", None),
    ]
    assert sorted(logged(sql, "TRUNCATE items", "record_id")) == [("2",), ("3",), ("4",)]


def test_merge(sql, items):
    needs_version(sql, 15, "MERGE")
    sql.run("""
        MERGE INTO items USING (VALUES (1), (2), (3)) s (id) ON items.id = s.id
        WHEN MATCHED AND s.id = 1 THEN DELETE
        WHEN MATCHED THEN UPDATE SET n = 5
        WHEN NOT MATCHED THEN INSERT VALUES (s.id, 0)
    """)
    assert sorted(sql.writes(CHANGE)) == [
        ("DELETE", "1", None),
        ("INSERT", "3", {"id": 3, "n": 0}),
        ("UPDATE", "2", {"n": 5}),
    ]


@pytest.mark.needs_event_triggers("it expects DDL to be logged at once")
def test_cascades(sql, items):
    sql.run("""
        CREATE TABLE numbers (n int PRIMARY KEY);
        INSERT INTO numbers VALUES (0), (1);
        UPDATE items SET n = 1 WHERE id = 2;
        ALTER TABLE items ADD FOREIGN KEY (n) REFERENCES numbers
            ON UPDATE CASCADE ON DELETE CASCADE;
    """)
    assert logged(sql, "UPDATE numbers SET n = 7 WHERE n = 0", CHANGE) == [
        ("UPDATE", "1", {"n": 7})
    ]
    assert logged(sql, "DELETE FROM numbers WHERE n = 7", CHANGE) == [("DELETE", "1", None)]
    assert logged(sql, "TRUNCATE numbers CASCADE", CHANGE) == [("TRUNCATE", "2", None)]


def test_writes_by_triggers_and_rules(sql, items):
    sql.run("""
        CREATE TABLE inbox (id int);
        CREATE FUNCTION forward() RETURNS trigger LANGUAGE plpgsql AS
            $$BEGIN INSERT INTO items VALUES (NEW.id, 0); RETURN NEW; END$$;
        CREATE TRIGGER forward BEFORE INSERT ON inbox FOR EACH ROW EXECUTE FUNCTION forward();
        CREATE RULE also AS ON DELETE TO inbox DO ALSO DELETE FROM items WHERE id = OLD.id;
        INSERT INTO inbox VALUES (3);
        DELETE FROM inbox;
    """)
    assert sql.writes(CHANGE) == [("INSERT", "3", {"id": 3, "n": 0}), ("DELETE", "3", None)]


def test_truncate_logs_rows_that_its_caller_cannot_see(db, sql, items):
    role = db.role("cleaner")
    sql.run(f"ALTER TABLE items ENABLE ROW LEVEL SECURITY; GRANT TRUNCATE ON items TO {role}")
    entries = logged(sql, "TRUNCATE items", "record_id, db_user", by=db.connect(role))
    assert sorted(entries) == [("1", role), ("2", role)]
