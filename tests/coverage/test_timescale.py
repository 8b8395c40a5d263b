"""TimescaleDB removes and moves a hypertable's rows without firing triggers, so it is refused."""

import pytest

from past.helpers import assert_reverts, reconcile
from support import Database, Server, refused
from support.edition import IS_SQL

TABLE = "CREATE TABLE readings (day date, id int, n int, PRIMARY KEY (day, id))"
ENABLE = "SELECT audit.enable('readings')"
RULE = "SELECT audit.enable_schema('public')"
CONVERT = "SELECT create_hypertable('readings', 'day', migrate_data => true)"
INSERT = "INSERT INTO readings VALUES ('2020-01-01', 1, 0), ('2020-02-01', 2, 0)"
STATUS = "SELECT audited, problem FROM audit.status WHERE table_name = 'public.readings'"


@pytest.fixture(scope="module")
def timescale(server):
    with Database(server, name="postgres").connect() as sql:
        if not sql.rows("SELECT FROM pg_available_extensions WHERE name = 'timescaledb'"):
            pytest.skip("this server has no TimescaleDB, which Debian 12 and conda-forge lack")
    settings = {
        "shared_preload_libraries": "timescaledb",
        "timescaledb.max_background_workers": "0",
        "timescaledb.telemetry_level": "off",
    }
    own = Server(settings).start()
    yield own
    crashes = own.crashes()
    own.destroy()
    assert not crashes


@pytest.fixture
def db(timescale):
    database = Database(timescale)
    database.connect().run("CREATE EXTENSION timescaledb")
    yield database
    database.drop()


def run_each(sql, *statements):
    for statement in statements:
        sql.run(statement)


def assert_works_unaudited(sql):
    run_each(
        sql,
        INSERT,
        "UPDATE readings SET n = 1",
        "SELECT drop_chunks('readings', '2020-01-20'::date)",
        "ALTER TABLE readings ADD note text",
    )
    assert sql.rows("SELECT id, n FROM readings") == [(2, 1)]
    run_each(sql, "TRUNCATE readings", "DROP TABLE readings")
    assert sql.writes("op, table_name") == []


@pytest.mark.parametrize("rows", [[], [INSERT]], ids=["empty", "with chunks"])
def test_a_hypertable_cannot_be_enabled(sql, rows):
    run_each(sql, TABLE, CONVERT, *rows)
    with refused("0A000", "hypertable"):
        sql.run(ENABLE)
    assert sql.rows(STATUS) == [(False, None)]


def test_nor_can_a_chunk(sql):
    run_each(sql, TABLE, CONVERT, INSERT)
    with refused("0A000", "hypertable"):
        sql.run("SELECT audit.enable(chunk) FROM show_chunks('readings') chunk")


def copy_in(sql):
    with sql.cursor().copy("COPY readings FROM STDIN") as copy:
        copy.write_row(("2020-01-01", 1, 0))


@pytest.mark.parametrize("write", [lambda sql: sql.run(INSERT), copy_in], ids=["INSERT", "COPY"])
@pytest.mark.parametrize("audit", [ENABLE, RULE], ids=["enabled", "under a rule"])
def test_an_audited_table_that_becomes_one_takes_no_row_until_it_is_disabled(db, sql, audit, write):
    run_each(sql, TABLE, audit)
    # The conversion fires no event trigger, so the refusal may wait for the first row.
    with refused("0A000", "audit.disable"):
        db.connect().run(CONVERT)
        audited, problem = sql.rows(STATUS)[0]
        assert not audited and "hypertable" in problem
        write(db.connect())
    sql.run("SELECT audit.disable('readings')")
    sql.run("SELECT create_hypertable('readings', 'day', if_not_exists => true)")
    assert_works_unaudited(sql)


def test_an_audited_tables_rows_are_not_moved_into_chunks(db, sql):
    run_each(sql, TABLE, ENABLE, INSERT)
    with refused("0A000", "hypertable"):
        db.connect().run(CONVERT)
    assert sql.writes("op") == [("INSERT",)] * 2
    assert sql.rows(STATUS) == [(True, None)]
    assert IS_SQL or reconcile(sql, "readings") == []


def test_an_audited_table_that_becomes_a_chunk_takes_no_row(sql):
    if not sql.rows("SELECT FROM pg_proc WHERE proname = 'attach_chunk'"):
        pytest.skip("this TimescaleDB has no attach_chunk")
    run_each(sql, TABLE, CONVERT, "CREATE TABLE week (LIKE readings INCLUDING ALL)")
    sql.run("SELECT audit.enable('week')")
    sql.run("""CALL attach_chunk('readings', 'week', '{"day": ["2020-01-01", "2020-01-08"]}')""")
    with refused("0A000", "audit.disable('public.week')"):
        sql.run(INSERT)
    assert sql.column("SELECT table_name FROM audit.status WHERE audited") == []
    sql.run("SELECT audit.disable('week')")
    assert_works_unaudited(sql)


def test_one_that_is_created_under_a_rule_is_never_taken_for_audited(sql):
    sql.run(RULE)
    sql.run(f"{TABLE} WITH (tsdb.hypertable, tsdb.partition_column = 'day')")
    audited, problem = sql.rows(STATUS)[0]
    assert not audited and "hypertable" in problem


def test_a_new_rule_passes_over_one_and_status_says_so(sql):
    run_each(sql, TABLE, CONVERT, "CREATE TABLE posts (id int PRIMARY KEY)", RULE)
    audited, problem = sql.rows(STATUS)[0]
    assert not audited and "hypertable" in problem
    assert sql.column("SELECT table_name FROM audit.status WHERE audited") == ["public.posts"]
    assert_works_unaudited(sql)


def test_a_rule_passes_over_chunks_in_its_schema(sql):
    sql.run("CREATE SCHEMA chunks; SELECT audit.enable_schema('chunks')")
    sql.run(TABLE)
    sql.run("SELECT create_hypertable('readings', 'day', associated_schema_name => 'chunks')")
    assert_works_unaudited(sql)


def test_an_excepted_one_is_no_problem(sql):
    sql.run("SELECT audit.enable_schema('public', except_tables => '{readings}')")
    run_each(sql, TABLE, CONVERT, "INSERT INTO readings VALUES ('2019-01-01', 0, 0)")
    assert sql.rows("SELECT table_name FROM audit.status WHERE problem IS NOT NULL") == []
    assert_works_unaudited(sql)


def test_ordinary_tables_are_audited_beside_one(sql):
    run_each(sql, TABLE, CONVERT)
    sql.run("CREATE TABLE posts (id int PRIMARY KEY, n int); SELECT audit.enable('posts')")
    sql.run(f"WITH r AS ({INSERT} RETURNING id, n) INSERT INTO posts SELECT * FROM r")
    with sql.cursor().copy("COPY posts FROM STDIN") as copy:
        copy.write_row((3, 0))
    sql.run("ALTER TABLE posts RENAME n TO count")
    assert sql.writes("table_name, record_id") == [("public.posts", key) for key in "123"]
    if not IS_SQL:
        assert_reverts(sql, "TRUNCATE posts", "posts")
        assert reconcile(sql, "posts") == []
