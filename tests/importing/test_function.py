"""`audit.import`: its columns, what it stores, and what it refuses."""

import pytest
from psycopg import DatabaseError

from importing.helpers import LONG_AGO, bring, imported, query_of, run, utc
from proof.helpers import whole_log
from support import refused

CLAIMS = "actor, tenant, request_id, reason, ip, metadata, db_user, db_role, application, node, xid"


def test_columns_may_have_any_type_whose_text_converts(sql, posts):
    sql.run("CREATE TYPE kind AS ENUM ('created'); CREATE DOMAIN who AS varchar(9)")
    sql.run("SET DateStyle = 'SQL, DMY'")
    query = """
        SELECT 7 AS source_id, date '2020-05-06' AS at, 'created'::kind AS op,
          'posts'::regclass AS table_name, 5::bigint AS record_id, 'ann'::who AS actor,
          json '{"id": 5}' AS new_values, inet '192.0.2.1' AS ip, 9::bigint AS xid, NULL AS reason
    """
    assert run(sql, query) == 1
    sql.run("RESET DateStyle")
    assert imported(sql, "source_id, at, op, table_name, record_id, actor, new_values") == [
        ("7", utc("2020-05-06 00:00"), "INSERT", "public.posts", "5", "ann", {"id": 5})
    ]
    assert imported(sql, "host(ip), xid::text, reason") == [("192.0.2.1", "9", None)]


def test_empty_text_is_null(sql):
    names = [*CLAIMS.split(", "), "action", "record_id", "old_values", "new_values"]
    bring(sql, dict.fromkeys(names, ""))
    assert imported(sql, ", ".join(names)) == [(None,) * len(names)]


def test_the_importers_context_reaches_its_own_entry_only(sql, posts):
    sql.run("SELECT audit.configure('node', 'here'); SET application_name = 'mover'; BEGIN")
    sql.run("""SELECT audit.set_context('ann', 'acme', 'r-1', '192.0.2.1', 'move', '{"a": 1}')""")
    assert bring(sql, {}, {}) == 2
    sql.run("COMMIT")
    assert imported(sql, f"num_nonnulls({CLAIMS})") == [(0,), (0,)]
    last = "SELECT op, action, new_values, actor, source FROM audit.audit_log ORDER BY seq DESC"
    assert sql.rows(last)[0] == ("ADMIN", "import", {"source": "old", "entries": 2}, "ann", None)


def test_numbers_and_ids_are_new(sql, posts):
    sql.run("BEGIN; UPDATE posts SET n = 1")
    ((tx, seq),) = sql.writes("tx, seq")
    own = {"seq": 1, "tx": 1, "id": "00000000-0000-0000-0000-000000000000", "erased": True}
    bring(sql, own, own)
    sql.run("COMMIT")
    assert imported(sql, "tx, seq, erased") == [(tx, seq + 1, False), (tx, seq + 2, False)]
    assert [notice for notice in sql.notices if "seq" in notice and "tx" in notice]
    ids = [uuid for (uuid,) in sql.writes("id")]
    assert ([uuid.version for uuid in ids], len(set(ids))) == ([7] * 3, 3)
    milliseconds = [uuid.int >> 80 for uuid in ids]
    assert milliseconds == sorted(milliseconds)


def test_another_log_can_be_imported_as_it_is(sql, posts):
    sql.run("UPDATE posts SET n = 1; CREATE TABLE other AS TABLE audit.audit_log")
    sql.run("UPDATE other SET source_id = id; DELETE FROM other WHERE op = 'ADMIN'")
    assert run(sql, "SELECT * FROM other", until="infinity") == 1
    original, copy = sql.writes("at, xid::text, op, table_name, record_id, old_values, db_user")
    assert original == copy


def test_a_query_over_the_log_does_not_see_what_it_adds(sql, posts):
    sql.run("INSERT INTO posts SELECT generate_series(2, 2501)")
    query = "SELECT seq AS source_id, at, op, table_name FROM audit.audit_log WHERE op = 'INSERT'"
    assert run(sql, query, until="infinity") == 2500


def test_no_rows_write_nothing(sql, posts):
    before = whole_log(sql)
    assert run(sql, f"{query_of({})} WHERE false;") == 0
    assert whole_log(sql) == before


@pytest.mark.parametrize(
    ("name", "sqlstate"),
    [("at", "22007"), ("ip", "22P02"), ("new_values", "22P02"), ("metadata", "22P02")],
)
def test_text_that_does_not_convert(sql, name, sqlstate):
    with refused(sqlstate):
        bring(sql, {}, {name: "nonsense"})
    assert imported(sql, "seq") == []


def test_a_failure_after_many_rows_adds_nothing(sql):
    query = f"""
        SELECT g AS source_id, '{LONG_AGO}' AS at, 'i' AS op, 't' AS table_name,
          1 / (g - {{}}) AS record_id FROM generate_series(1, 5000) g
    """
    with refused("22012"):
        run(sql, query.format(5000))
    assert imported(sql, "seq") == []
    assert run(sql, query.format(0)) == 5000
    assert imported(sql, "source_id::int") == [(number,) for number in range(1, 5001)]


def test_the_query_is_one_select(sql, posts):
    columns = "id AS source_id, now() AS at, 'd' AS op, 'posts' AS table_name"
    before = whole_log(sql)
    for query in [
        "DELETE FROM posts",
        f"DELETE FROM posts RETURNING {columns}",
        f"WITH gone AS (DELETE FROM posts RETURNING {columns}) SELECT * FROM gone",
        f"SELECT {columns} FROM posts; DELETE FROM posts",
        "",
    ]:
        for dry_run in (False, True):
            with pytest.raises(DatabaseError) as raised:
                run(sql, query, dry_run=dry_run)
            assert not raised.value.sqlstate.startswith("XX")
    assert whole_log(sql) == before


def test_it_needs_read_committed_and_a_transaction_that_may_write(sql):
    for mode, sqlstate in [("ISOLATION LEVEL REPEATABLE READ", "25000"), ("READ ONLY", "25006")]:
        sql.run(f"BEGIN {mode}")
        with refused(sqlstate):
            bring(sql, {})
        sql.run("ROLLBACK")


def test_in_a_latin1_database(new_database):
    sql = new_database("ENCODING LATIN1 TEMPLATE template0").connect()
    sql.run('CREATE TABLE "café" ("clé" text PRIMARY KEY, "señas" text)')
    sql.run("SELECT audit.enable('café', redact => '{señas}')")
    row = {"source_id": "nº 1", "table_name": "café", "actor": "Zoë"}
    row["new_values"] = {"clé": "ñ", "señas": "ç"}
    assert [bring(sql, row, source="año") for _ in range(2)] == [1, 0]
    assert sql.rows(
        "SELECT source, source_id, actor, new_values FROM audit.history('café', 'ñ')"
    ) == [("año", "nº 1", "Zoë", {"clé": "ñ", "señas": "[redacted]"})]
    with refused("22023", "créé"):
        bring(sql, {"op": "créé"})
    sql.run("SELECT audit.seal()")
    assert sql.rows("SELECT * FROM audit.verify()") == []
