"""The largest, widest and deepest rows."""

import psycopg
import pytest

from support import refused
from support.edition import IS_SQL

MEGABYTE = 2**20


@pytest.fixture
def sql(sql):
    """Compresses with lz4 where the server has it, which is several times as fast."""
    sql.run("""
        SELECT set_config(name, 'lz4', false) FROM pg_settings
        WHERE name = 'default_toast_compression' AND 'lz4' = ANY (enumvals)
    """)
    return sql


@pytest.mark.extension_only("the extension's own limits")
def test_value_past_the_size_of_jsonb(sql):
    # Hex doubles the size, so half of jsonb's 256 MB is enough.
    sql.run(f"""
        CREATE TABLE files (id int PRIMARY KEY, content bytea, n int);
        INSERT INTO files VALUES (1, convert_to(repeat(repeat('x', {MEGABYTE}), 129), 'UTF8'), 0);
        SELECT audit.enable('files');
    """)
    sql.run("UPDATE files SET n = 1")
    with pytest.raises(psycopg.errors.ProgramLimitExceeded) as failure:
        sql.run("DELETE FROM files")
    assert "content" in str(failure.value)
    assert "exclude" in str(failure.value)
    sql.run("SELECT audit.enable('files', exclude => '{content}')")
    sql.run("DELETE FROM files")
    assert sql.writes("old_values") == [({"n": 0},), ({"id": 1, "n": 1},)]


@pytest.mark.extension_only("the extension's own limits")
def test_values_that_are_too_large_only_together(sql):
    sql.run("CREATE TABLE files (id int PRIMARY KEY, larger text, smaller text)")
    sql.run("SELECT audit.enable('files')")
    megabytes = f"repeat(repeat('x', {MEGABYTE}), %s)"
    with refused("54000", "larger"):
        sql.run(f"INSERT INTO files VALUES (1, {megabytes}, {megabytes})", 130, 127)
    assert sql.value("SELECT count(*) FROM files") == 0


def test_large_value_is_kept_whole(sql):
    sql.run("CREATE TABLE files (id int PRIMARY KEY, body text, list int[])")
    sql.run("SELECT audit.enable('files')")
    sql.run(f"""
        INSERT INTO files
        SELECT 1, repeat('é', {MEGABYTE}), array_agg(n) FROM generate_series(1, 50000) n
    """)
    assert sql.writes("new_values = (SELECT to_jsonb(files) FROM files)") == [(True,)]


def test_1600_columns(sql):
    names = [f"c{n}" for n in range(1600)]
    columns = ", ".join(f"{name} smallint DEFAULT {n}" for n, name in enumerate(names))
    sql.run(f"CREATE TABLE wide ({columns}, PRIMARY KEY (c1599))")
    sql.run("SELECT audit.enable('wide', redact => %s)", names[:800])
    sql.run("INSERT INTO wide DEFAULT VALUES")
    sql.run("UPDATE wide SET c0 = NULL, c1598 = -1")
    sql.run("DELETE FROM wide")
    row = {name: n if n >= 800 else "[redacted]" for n, name in enumerate(names)}
    change = {"c0": None, "c1598": -1}
    assert sql.rows("SELECT old_values, new_values FROM audit.history('wide', 1599)") == [
        (None, row),
        ({"c0": "[redacted]", "c1598": 1598}, change),
        (row | change, None),
    ]


def test_key_of_32_columns(sql):
    names = [f"k{n}" for n in range(32)]
    columns, values = ", ".join(f"{name} int" for name in names), str(list(range(32)))[1:-1]
    sql.run(f"CREATE TABLE t ({columns}, PRIMARY KEY ({', '.join(names)}))")
    sql.run(f"SELECT audit.enable('t'); INSERT INTO t VALUES ({values})")
    assert sql.column(f"SELECT record_id FROM audit.history('t', {values})") == [f"[{values}]"]


def nested(depth):
    return "[" * depth + "]" * depth


def deepest(sql, kind):
    """How deep a document this server's parser takes."""
    good, bad = 1, 2**20
    while bad - good > 1:
        depth = (good + bad) // 2
        try:
            sql.run(f"INSERT INTO plain VALUES (%s::text::{kind})", nested(depth))
            good = depth
        except psycopg.errors.StatementTooComplex:
            bad = depth
    return good


@pytest.mark.parametrize("kind", ["json", "jsonb"])
def test_json_as_deep_as_an_unaudited_table_takes(sql, kind):
    sql.run(f"CREATE TABLE plain (doc {kind}); CREATE TABLE docs (doc {kind})")
    sql.run("SELECT audit.enable('docs')")
    sql.run("SET max_stack_depth = '500kB'")
    documents = [nested(300), nested(deepest(sql, kind))]
    for document in documents:
        sql.run(f"INSERT INTO docs VALUES (%s::text::{kind})", document)
    sql.run("RESET max_stack_depth")
    assert sql.writes("new_values ->> 'doc'") == [(document,) for document in documents]
    assert sql.writes("jsonb_typeof(new_values -> 'doc')")[0] == ("array",)


def zeros(count):
    """A small jsonb whose text has 131,074 bytes for each element."""
    return f"('[' || repeat('1e131071, ', {count - 1}) || '1e131071]')::jsonb"


def test_value_whose_text_would_pass_256_mb(sql):
    sql.run("CREATE TABLE t (id int PRIMARY KEY, doc jsonb, note text); SELECT audit.enable('t')")
    sql.run(f"INSERT INTO t VALUES (1, {zeros(2047)}, 'a')")
    event = "SELECT audit.record_event('e', {} => jsonb_build_object('m', {}))"
    for statement, mentions in [
        (f"INSERT INTO t VALUES (2, {zeros(2048)}, 'a')", '"doc"'),
        (f"UPDATE t SET doc = {zeros(500_000)}", '"doc"'),
        (f"UPDATE t SET note = repeat(repeat(chr(1), {MEGABYTE}), 43)", '"note"'),
        (event.format("new_values", zeros(2048)), "256 MB"),
        (event.format("metadata", zeros(2048)), "256 MB"),
    ]:
        with refused("54000", "" if IS_SQL else mentions):
            sql.run(statement)
    assert sql.writes("record_id") == [("1",)]


@pytest.mark.extension_only("the extension's own limits")
def test_key_whose_text_would_pass_256_mb(sql):
    sql.run("CREATE TABLE t (doc jsonb); SELECT audit.enable('t', key => '{doc}')")
    with refused("54000", '"doc"'):
        sql.run(f"INSERT INTO t VALUES ({zeros(500_000)})")


@pytest.mark.extension_only("the extension's own limits")
def test_such_an_entry_from_an_earlier_version_is_sealed_verified_and_erased(sql, posts):
    """Its text is more than the server can print."""
    sql.run("UPDATE posts SET title = 'secret', n = 1")
    sql.run(f"""
        ALTER TABLE audit.audit_log DISABLE TRIGGER append_only;
        UPDATE audit.audit_log SET new_values = new_values || jsonb_build_object('n', {zeros(8300)})
        WHERE op = 'UPDATE';
        ALTER TABLE audit.audit_log ENABLE ALWAYS TRIGGER append_only;
    """)
    assert sql.value("SELECT audit.seal()") == 2
    assert sql.value("SELECT audit.erase('public.posts', '1', 'asked', '{title}')") == 1
    left = sql.writes("new_values ? 'title', jsonb_array_length(new_values -> 'n')")
    assert left == [(False, 8300)]
    assert sql.rows("SELECT * FROM audit.verify()") == []
