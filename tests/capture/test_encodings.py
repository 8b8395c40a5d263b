"""Databases that are not UTF-8."""

import pytest

from support import refused

WORDS = {"LATIN1": "größe", "SQL_ASCII": "größe", "EUC_JP": "大きさ"}


def encoded(new_database, encoding):
    return new_database(f"TEMPLATE template0 ENCODING '{encoding}' LOCALE 'C'")


@pytest.fixture(params=WORDS)
def encoding(request):
    return request.param


@pytest.fixture
def db(new_database, encoding):
    return encoded(new_database, encoding)


@pytest.fixture
def word(encoding):
    return WORDS[encoding]


@pytest.mark.extension_only("it sets a superuser's role")
def test_names_values_and_context(db, sql, word):
    role = f'"{word} {db.name}"'
    sql.run(f"""
        CREATE SCHEMA "{word}";
        CREATE TYPE label AS ENUM ('{word}');
        CREATE TYPE pair AS ("{word}" text);
        CREATE TABLE "{word}"."{word}" (
          "{word}" text, n int, "{word}2" text, "{word}3" text, l label, p pair, j json, a text[],
          PRIMARY KEY ("{word}", n));
        SELECT audit.enable('"{word}"."{word}"', redact => '{{{word}2}}', exclude => '{{{word}3}}');
        CREATE ROLE {role} SUPERUSER;
    """)
    db.connect().run(f"""
        SET LOCAL ROLE {role};
        SET LOCAL audit.actor = '{word}';
        SET LOCAL audit.metadata = '{{"{word}": "{word}"}}';
        SELECT audit.set_context(reason => '{word}');
        INSERT INTO "{word}"."{word}"
        VALUES ('{word}', 1, 'x', 'y', '{word}', '({word})', '["{word}"]', '[0:0]={{{word}}}');
        SELECT audit.record_event('{word}', '{word}', '{word}', metadata => '{{"{word}": 1}}');
    """)
    sql.run(f"DROP ROLE {role}")

    table, record_id = f'"{word}"."{word}"', f'["{word}", 1]'
    row = {word: word, "n": 1, f"{word}2": "[redacted]", "l": word, "p": {word: word}}
    row |= {"j": [word], "a": [word]}
    columns = "table_name, record_id, new_values, actor, reason, metadata, db_role"
    expected = [(table, record_id, row, word, word, {word: word}, role.strip('"'))]
    assert sql.rows(f"SELECT {columns} FROM audit.history('{table}', '{word}', 1)") == expected
    assert (
        sql.rows(f"SELECT {columns} FROM audit.history_for(%s, %s)", table, record_id) == expected
    )
    event = "SELECT action, metadata FROM audit.history_for(%s, %s)"
    assert sql.rows(event, word, word) == [(word, {word: 1})]
    enabled = "SELECT table_name FROM audit.audit_log WHERE action = 'enable'"
    assert sql.column(enabled) == [table]


def test_messages_keep_their_letters(sql, word):
    sql.run(f'CREATE TABLE "{word}" ("{word}_id" int PRIMARY KEY, "{word}_password" text)')
    sql.run(f'CREATE VIEW "{word}_view" AS SELECT 1')
    with refused("55000", word):
        sql.run(f"""SELECT audit.history('"{word}"', 1)""")
    sql.run(f"""SELECT audit.enable('"{word}"', require_actor => true)""")
    assert any(f"{word}_password" in notice for notice in sql.notices)
    with refused("42703", f"no_{word}"):
        sql.run(f"""SELECT audit.enable('"{word}"', redact => '{{no_{word}}}')""")
    with refused("22023", f"{word}_password"):
        sql.run(f"""SELECT audit.enable('"{word}"', tenant_column => '{word}_password')""")
    with refused("42809", f"{word}_view"):
        sql.run(f"""SELECT audit.enable('"{word}_view"')""")
    with refused("23502", word):
        sql.run(f'INSERT INTO "{word}" VALUES (1)')
    for setting in "audit.ip", "audit.metadata":
        with refused("22023", setting):
            sql.run(f"SET LOCAL {setting} = '{word}'; SELECT audit.record_event('x')")


def test_long_key_is_cut_between_letters(sql, word):
    sql.run("CREATE TABLE t (id text PRIMARY KEY); SELECT audit.enable('t')")
    for key in (padding + word * 1000 for padding in ("", "a", "ab", "abc")):
        sql.run("INSERT INTO t VALUES (%s)", key)
        found = (
            "SELECT new_values ->> 'id', length(record_id) > 0 FROM audit.history('t', %s::text)"
        )
        assert sql.rows(found, key) == [(key, True)]
    if sql.value("SHOW server_encoding") != "SQL_ASCII":  # Which knows no letters.
        assert all(word in record_id for (record_id,) in sql.writes("record_id"))


def test_json_escape_that_the_encoding_cannot_hold(sql):
    document = '"\\ud83d\\ude42"'
    sql.run("CREATE TABLE t (id int PRIMARY KEY, j json); SELECT audit.enable('t')")
    sql.run("INSERT INTO t VALUES (1, %s)", document)
    assert sql.writes("new_values ->> 'j', new_exact ->> 'j'") == [(document, document)]


def test_sql_ascii_takes_any_bytes(new_database):
    sql = encoded(new_database, "SQL_ASCII").connect()
    sql.run(r"""
        DO $$ BEGIN
          EXECUTE format('CREATE TABLE t (id text PRIMARY KEY, %I text, %I text)',
                         E'\xe9', E'\xe8');
          PERFORM audit.enable('t', redact => ARRAY[E'\xe8']);
          PERFORM audit.set_context(actor => E'\xfd');
          INSERT INTO t VALUES (E'\xff', E'\xfe\x80', 'secret');
        END $$
    """)
    stored = sql.rows(r"""
        SELECT convert_to(record_id, 'SQL_ASCII'), convert_to(actor, 'SQL_ASCII'),
               convert_to(new_values ->> E'\xe9', 'SQL_ASCII'), new_values ->> E'\xe8'
        FROM audit.history('t', E'\xff')
    """)
    assert stored == [(b"\xff", b"\xfd", b"\xfe\x80", "[redacted]")]


def test_client_encoding_does_not_reach_the_log(new_database):
    db = new_database()
    sql = db.connect()
    sql.run("CREATE TABLE t (id text PRIMARY KEY, x xml); SELECT audit.enable('t')")
    db.connect(client_encoding="LATIN1").run("""
        SET LOCAL audit.actor = 'zoé';
        INSERT INTO t VALUES ('é' || chr(22823), '<a>é</a>');
    """)
    assert sql.writes("actor, new_values") == [("zoé", {"id": "é大", "x": "<a>é</a>"})]
