"""Through any DDL, seen or not, no secret is logged, no write is lost, and no past is made up."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from editions.helpers import OWNER, Failure, dump, leaks, outcome, problems, psql
from support import refused

SETUP = """
    CREATE TYPE mood AS ENUM ('calm', 'glad');
    CREATE TYPE pair AS (x int, y int);
    CREATE TABLE t (id int PRIMARY KEY, gone int, note text, dx text, n int, m mood, p pair);
    ALTER TABLE t DROP gone;
    SELECT audit.enable('t', redact => '{dx}');
    INSERT INTO t VALUES (1, 'a', 'SECRET 1', 1, 'calm', (1, 2));
"""
SWAP = (
    "ALTER TABLE t RENAME {0} TO x; ALTER TABLE t RENAME {1} TO {0}; ALTER TABLE t RENAME x TO {1}"
)
# Each with where the secret is afterwards.
MIGRATIONS = {
    "rename": ("ALTER TABLE t RENAME dx TO finding", "finding"),
    "swap": (SWAP.format("dx", "note"), "note"),
    "name_reused": ("ALTER TABLE t RENAME dx TO former; ALTER TABLE t ADD dx text", "former"),
    "drop_and_add": ("ALTER TABLE t DROP dx, ADD dx text", "dx"),
    "drop_and_add_plain": ("ALTER TABLE t DROP note, ADD note text", "dx"),
    "new_secret": ("ALTER TABLE t ADD password text", "password"),
    "becomes_secret": ("ALTER TABLE t RENAME note TO api_key", "api_key"),
    "copy": ("ALTER TABLE t ADD dx_new text; UPDATE t SET dx_new = dx", "dx_new"),
    "generated": ("ALTER TABLE t ADD g text GENERATED ALWAYS AS (dx || '!') STORED", "dx"),
    "retype": ("ALTER TABLE t ALTER n TYPE numeric(5, 2)", "dx"),
    "rewrite": ("ALTER TABLE t ALTER n TYPE int USING n * 2", "dx"),
    "new_key": ("ALTER TABLE t DROP CONSTRAINT t_pkey, ADD PRIMARY KEY (id, m)", "dx"),
    "secret_key": ("ALTER TABLE t DROP CONSTRAINT t_pkey, ADD PRIMARY KEY (id, dx)", "dx"),
    "no_key": ("ALTER TABLE t DROP CONSTRAINT t_pkey", "dx"),
    "label": ("ALTER TYPE mood RENAME VALUE 'calm' TO 'still'", "dx"),
    "attribute": ("ALTER TYPE pair RENAME ATTRIBUTE x TO z", "dx"),
    "type_name": ("ALTER TYPE mood RENAME TO temper", "dx"),
    "schema": ("CREATE SCHEMA edition_owner; ALTER TABLE t SET SCHEMA edition_owner", "dx"),
    "triggers_off": (
        "ALTER TABLE t DISABLE TRIGGER USER; UPDATE t SET n = 7; ALTER TABLE t ENABLE TRIGGER USER",
        "dx",
    ),
    "rewrite_and_rename": (
        "ALTER TABLE t ALTER note TYPE text USING 'b'; " + SWAP.format("note", "dx"),
        "note",
    ),
}
HARMLESS = """
    CREATE INDEX ON t (n); ALTER TABLE t ALTER n SET NOT NULL, ALTER n SET DEFAULT 1;
    ALTER TYPE mood ADD VALUE 'sad'; GRANT SELECT (n) ON t TO PUBLIC
"""


def remember(sql):
    return sql.value("SELECT audit.clock()"), sql.rows("SELECT id, n, m, p FROM t ORDER BY id")


def past(sql, moment):
    return outcome(sql, "SELECT id, n, m, p FROM audit.as_of(NULL::t, %s) ORDER BY id", moment)


def assert_right_or_unknown(sql, moment, rows):
    found = past(sql, moment)
    assert found.error.sqlstate == "55000" if isinstance(found, Failure) else found == rows, found


def write(sql, secret, n):
    """Logs four entries."""
    sql.run(f"INSERT INTO t (id, n, m, {secret}) VALUES ({n}, {n}, 'glad', 'SECRET {n}')")
    sql.run(f"UPDATE t SET {secret} = 'SECRET again', n = n + 1 WHERE id IN (1, {n})")
    sql.run(f"DELETE FROM t WHERE id = {n}")


def count_writes(sql):
    return len(sql.writes("seq"))


@pytest.mark.parametrize("name", MIGRATIONS)
def test_a_session_that_has_written_before(db, sql, name):
    migration, secret = MIGRATIONS[name]
    sql.run(SETUP)
    write(sql, "dx", 2)
    before = remember(sql)
    sql.run("UPDATE t SET m = 'glad', p = (3, 4)")
    db.connect(OWNER).run(migration)
    assert_right_or_unknown(sql, *before)
    count = count_writes(sql)
    write(sql, secret, 3)
    assert count_writes(sql) == count + 4
    assert leaks(sql) == []
    assert_right_or_unknown(sql, *before)

    sql.run("SELECT audit.maintain()")
    assert problems(sql) == []
    moment, rows = remember(sql)
    sql.run("UPDATE t SET n = 0")
    if name != "secret_key":
        assert past(sql, moment) == rows


def test_ddl_that_changes_no_value_is_no_gap(sql):
    sql.run(SETUP)
    moment, rows = remember(sql)
    sql.run(HARMLESS)
    sql.run("UPDATE t SET n = 5")
    sql.run("VACUUM FULL t")
    assert past(sql, moment) == rows


@pytest.mark.parametrize("ending", ["ROLLBACK TO s", "RELEASE s"])
def test_within_one_transaction(sql, ending):
    sql.run(SETUP)
    sql.run("BEGIN")
    write(sql, "dx", 2)
    sql.run("SAVEPOINT s;" + SWAP.format("dx", "note"))
    write(sql, "note", 3)
    sql.run(ending)
    write(sql, "dx" if "ROLLBACK" in ending else "note", 4)
    sql.run("COMMIT")
    assert count_writes(sql) == (9 if "ROLLBACK" in ending else 13)
    assert leaks(sql) == []


@pytest.mark.parametrize("name", ["swap", "new_secret", "rename"])
@pytest.mark.parametrize("has_written", [False, True])
def test_an_older_snapshot_keeps_the_secret(db, sql, name, has_written):
    migration, secret = MIGRATIONS[name]
    sql.run(SETUP)
    older = sql if has_written else db.connect(OWNER)
    older.run("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT")
    db.connect(OWNER).run(migration)
    with refused("40001"):
        write(older, secret, 2)
    older.run("ROLLBACK; BEGIN ISOLATION LEVEL REPEATABLE READ")
    write(older, secret, 2)
    older.run("COMMIT")
    assert (count_writes(sql), leaks(sql)) == (5, [])


@pytest.mark.parametrize("level", ["READ COMMITTED", "REPEATABLE READ"])
@pytest.mark.parametrize("ending", ["COMMIT", "ROLLBACK"])
def test_writers_that_notice_together_do_not_wait(db, sql, ending, level):
    sql.run(SETUP)
    sql.run(SWAP.format("dx", "note"))
    first, second = db.connect(OWNER), db.connect(OWNER)
    insert = "INSERT INTO t (id, note) VALUES (%s, 'SECRET')"
    for n, writer in enumerate([first, second]):
        writer.run(f"SET lock_timeout = '10s'; BEGIN ISOLATION LEVEL {level}")
        writer.run(insert, 2 + n)
    first.run(ending)
    second.run(insert, 4)
    second.run("COMMIT")
    second.run(insert, 5)
    assert (count_writes(sql), leaks(sql)) == (5 if ending == "COMMIT" else 4, [])


def test_an_older_snapshot_takes_new_options(db, sql):
    sql.run(SETUP)
    older = db.connect(OWNER)
    older.run("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT")
    sql.run("SELECT audit.enable('t', redact => '{note}')")
    write(older, "note", 2)
    older.run("TRUNCATE t; COMMIT")
    assert leaks(sql) == []
    assert count_writes(sql) >= 6


def test_migrations_under_traffic(db, sql):
    sql.run(SETUP)

    def insert(first):
        writer = db.connect(OWNER)
        for n in range(first, first + 40):
            writer.run(f"INSERT INTO t VALUES ({n}, 'a', 'SECRET')")

    with ThreadPoolExecutor() as pool:
        writers = [pool.submit(insert, first) for first in (100, 200, 300)]
        for n in range(5):
            sql.run(SWAP.format("dx", "note") if n == 0 else f"ALTER TABLE t ADD c{n} int")
            sql.run("SELECT audit.maintain()")
        for writer in writers:
            writer.result()
    assert (count_writes(sql), leaks(sql)) == (121, [])


@pytest.mark.parametrize("name", ["swap", "rename", "name_reused", "rewrite", "triggers_off"])
def test_straight_after_a_restore(database_with, name):
    migration, secret = MIGRATIONS[name]
    original, copy = database_with("sql"), database_with()
    original.connect(OWNER).run(SETUP)
    before = remember(original.connect(OWNER))
    psql(copy, dump(original))
    sql = copy.connect(OWNER)
    sql.run(migration)
    write(sql, secret, 2)
    assert (count_writes(sql), leaks(sql)) == (5, [])
    assert_right_or_unknown(sql, *before)


@pytest.mark.parametrize("removal", ["DROP TABLE t", "ALTER TABLE t RENAME TO old"])
def test_a_table_that_is_rebuilt(sql, removal):
    sql.run(SETUP)
    before = remember(sql)
    sql.run(f"""
        CREATE TABLE fresh (LIKE t INCLUDING ALL); INSERT INTO fresh (id, n) VALUES (1, 9);
        {removal}; ALTER TABLE fresh RENAME TO t
    """)
    assert_right_or_unknown(sql, *before)
    sql.run("SELECT audit.maintain()")
    count = count_writes(sql)
    write(sql, "dx", 2)
    assert (count_writes(sql), leaks(sql), problems(sql)) == (count + 4, [], [])
    assert_right_or_unknown(sql, *before)


PARTITIONED = SETUP.replace("p pair)", "p pair) PARTITION BY LIST (id)").replace(
    "INSERT", "CREATE TABLE t1 PARTITION OF t FOR VALUES IN (1, 2); INSERT"
)
LOOSE = "CREATE TABLE t2 (p pair, m mood, n int, dx text, note text, id int NOT NULL);"


@pytest.mark.parametrize(
    "migration",
    [
        "CREATE TABLE t2 PARTITION OF t DEFAULT",
        LOOSE + "INSERT INTO t2 (id) VALUES (9); ALTER TABLE t ATTACH PARTITION t2 DEFAULT",
        "ALTER TABLE t DETACH PARTITION t1; UPDATE t1 SET n = 8;"
        "ALTER TABLE t ATTACH PARTITION t1 DEFAULT",
        "DROP TABLE t1; CREATE TABLE t1 PARTITION OF t DEFAULT; INSERT INTO t VALUES (1)",
        "CREATE TABLE t2 PARTITION OF t DEFAULT; INSERT INTO t2 (id) VALUES (9); TRUNCATE t2",
        "CREATE TABLE t2 PARTITION OF t DEFAULT; ALTER TABLE t ALTER n TYPE int USING n * 2",
    ],
)
def test_partitions(db, sql, migration):
    sql.run(PARTITIONED)
    write(sql, "dx", 2)
    before = remember(sql)
    db.connect(OWNER).run(migration)
    assert_right_or_unknown(sql, *before)
    count = count_writes(sql)
    write(sql, "dx", 3)
    assert (count_writes(sql), leaks(sql)) == (count + 4, [])
    assert_right_or_unknown(sql, *before)
    sql.run("SELECT audit.maintain()")
    assert problems(sql) == []
    assert_right_or_unknown(sql, *before)


def test_the_key_to_a_tenant_changes(sql):
    sql.run("""
        CREATE TABLE projects (id int PRIMARY KEY, org int);
        CREATE TABLE tasks (id int PRIMARY KEY, project int REFERENCES projects);
        SELECT audit.enable_schema('public', tenant_column => 'org');
        INSERT INTO projects VALUES (1, 7); INSERT INTO tasks VALUES (1, 1);
    """)
    sql.run("ALTER TABLE projects RENAME id TO number; ALTER TABLE projects RENAME TO plans")
    sql.run("INSERT INTO tasks VALUES (2, 1)")
    sql.run("ALTER TABLE plans RENAME org TO company; INSERT INTO tasks VALUES (3, 1)")
    sql.run("DROP TABLE plans CASCADE; INSERT INTO tasks VALUES (4, 1)")
    found = sql.writes("tenant", "table_name = 'public.tasks'")
    assert found == [("7",), ("7",), ("7",), (None,)]


@pytest.mark.parametrize("is_noticed", [False, True])
def test_a_copy_that_takes_a_columns_name_takes_its_options(sql, is_noticed):
    sql.run("CREATE TABLE t (id int PRIMARY KEY, org int, n int); INSERT INTO t VALUES (1, 7, 0)")
    sql.run("SELECT audit.enable('t', tenant_column => 'org')")
    for step in "ADD org_new int DEFAULT 7", "RENAME org TO x", "RENAME org_new TO org", "DROP x":
        sql.run(f"ALTER TABLE t {step}")
        if is_noticed:
            sql.run("UPDATE t SET n = n + 1")
    sql.run("UPDATE t SET n = 9")
    assert set(sql.writes("tenant")) == {("7",)}
