"""`audit.import`: its columns, what it stores, and what it refuses."""

from datetime import timedelta

import pytest
from psycopg import DatabaseError

from importing.helpers import LONG_AGO, bring, imported, query_of, run, utc
from proof.helpers import whole_log
from support import refused

SPELLINGS = {
    "INSERT": "insert inserted create created add added i c",
    "UPDATE": "update updated modify modified change changed edit edited u",
    "DELETE": "delete deleted destroy destroyed remove removed d",
    "TRUNCATE": "truncate truncated t",
    "SNAPSHOT": "snapshot",
}
CLAIMS = "actor, tenant, request_id, reason, ip, metadata, db_user, db_role, application, node, xid"


def test_every_column_is_kept(sql, posts):
    row = {
        "source_id": "a-1",
        "op": "UPDATE",
        "action": "restore",
        "table_name": "public.posts",
        "record_id": "2",
        "old_record_id": "1",
        "old_values": '{"n": 1.10}',
        "new_values": '{"n": 12345678901234567890.120}',
        "actor": "alice",
        "tenant": "acme",
        "request_id": "r-9",
        "reason": "it's\ta \\ test\n",
        "ip": "192.0.2.0/24",
        "metadata": '{"via": "api"}',
        "db_user": "app",
        "db_role": "writer",
        "application": "shop",
        "node": "eu-1",
        "xid": "5000000000",
    }
    assert bring(sql, row) == 1
    assert imported(sql, ", ".join(f"{name}::text" for name in row)) == [tuple(row.values())]
    assert imported(sql, "source, at, erased") == [("old", utc("2020-05-06 07:08:09"), False)]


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


@pytest.mark.parametrize("kind", ["timestamp", "text", "timestamptz"])
def test_a_time_without_a_zone_is_in_the_sessions(sql, kind):
    sql.run("SET TimeZone = 'Asia/Kolkata'; SET DateStyle = 'German'")
    at = f"'2020-05-06 07:08:09.123456'::{kind}"
    run(sql, f"SELECT 1 AS source_id, {at} AS at, 'i' AS op, 't' AS table_name")
    sql.run("RESET ALL")
    assert imported(sql, "at") == [(utc("2020-05-06 01:38:09.123456"),)]


def test_spellings_of_op(sql):
    pairs = [
        (case(word), op)
        for op, words in SPELLINGS.items()
        for word in words.split()
        for case in (str.lower, str.upper, str.title)
    ]
    bring(sql, *({"op": word, "reason": word} for word, _ in pairs))
    assert imported(sql, "reason, op") == pairs


def test_an_event_needs_no_table(sql):
    bring(sql, {"op": "event", "action": "login", "table_name": None, "new_values": [1]})
    assert imported(sql, "op, action, table_name, table_id, new_values") == [
        ("EVENT", "login", None, None, [1])
    ]


def test_a_rows_values_are_objects(sql):
    for json in ["5", "[1]", '"{}"']:
        with refused("22023", "new_values"):
            bring(sql, {"new_values": json})
    # How PHP writes an empty object.
    bring(sql, {"old_values": []})
    assert imported(sql, "old_values") == [(None,)]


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
    assert run(sql, "SELECT * FROM other") == 1
    original, copy = sql.writes("at, xid::text, op, table_name, record_id, old_values, db_user")
    assert original == copy


def test_a_query_over_the_log_does_not_see_what_it_adds(sql, posts):
    sql.run("INSERT INTO posts SELECT generate_series(2, 2501)")
    query = "SELECT seq AS source_id, at, op, table_name FROM audit.audit_log WHERE op = 'INSERT'"
    assert run(sql, query) == 2500


def test_no_rows_write_nothing(sql, posts):
    before = whole_log(sql)
    assert run(sql, f"{query_of({})} WHERE false;") == 0
    assert whole_log(sql) == before


def test_a_dry_run_counts_and_leaves_no_trace(sql, posts):
    bring(sql, {})
    before = whole_log(sql)
    assert bring(sql, {}, {}, {}, dry_run=True) == 2
    with refused("22023", "row 2 of the query"):
        bring(sql, {}, {"op": "upsert"}, dry_run=True)
    assert whole_log(sql) == before
    assert bring(sql, {}, {}, {}) == 2


def test_a_bad_row_is_named_and_nothing_is_added(sql, posts):
    before, now = whole_log(sql), sql.value("SELECT now()")
    for row, sqlstate, mentions in [
        ({"source_id": None}, "23502", "source_id"),
        ({"source_id": ""}, "23502", "source_id"),
        ({"at": None}, "23502", "at"),
        ({"op": None}, "23502", "op"),
        ({"table_name": None}, "23502", "table_name"),
        ({"op": "event"}, "23502", "action"),
        ({"op": "upsert"}, "22023", "upsert"),
        ({"op": "DDL"}, "22023", "DDL"),
        ({"op": "ADMIN", "action": "erase"}, "22023", "ADMIN"),
        ({"metadata": [1]}, "22023", "metadata"),
        ({"at": "infinity"}, "22023", "at"),
        ({"at": "-infinity"}, "22023", "at"),
        ({"at": "0001-01-01 BC"}, "22023", "at"),
        ({"at": now + timedelta(days=2)}, "22023", "at"),
        ({"source_id": "é" * 513}, "22001", "source_id"),
        ({"actor": "x" * 1025}, "22001", "actor"),
        ({"tenant": "x" * 1025}, "22001", "tenant"),
        ({"request_id": "x" * 1025}, "22001", "request_id"),
        ({"action": "x" * 1025}, "22001", "action"),
        ({"table_name": "x" * 3000}, "22001", "table_name"),
    ]:
        with refused(sqlstate, "row 2 of the query: "):
            bring(sql, {}, row, {})
        with refused(sqlstate, mentions):
            bring(sql, row)
    assert whole_log(sql) == before
    assert bring(sql, {}, {"source_id": "é" * 512}, {"at": now + timedelta(hours=23)}) == 3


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


def test_bad_columns_and_arguments(sql):
    whole = f"SELECT 1 AS source_id, '{LONG_AGO}' AS at, 'i' AS op, 't' AS table_name"
    for name in ["source_id", "at", "op"]:
        with refused("42703", name):
            run(sql, whole.replace(f"AS {name},", "AS reason,"))
    with refused("42703", "author"):
        run(sql, f"{whole}, 'ann' AS author WHERE false")
    with refused("42701", "op"):
        run(sql, f"{whole}, 'u' AS op")
    for source in ["", "é" * 128]:
        with refused("22023", "source"):
            run(sql, whole, source)
    for source, query in [(None, whole), ("old", None)]:
        with refused("22004"):
            run(sql, query, source)
    assert run(sql, whole, "x" * 255) == 1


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
