"""Migrations of an audited table's columns, key and types."""

import pytest

from support import refused
from support.skipping import needs_version

from .checks import (
    REDACTED,
    SECRET,
    as_of,
    assert_gap_since,
    history,
    leaks,
    log_no_rows_for_ddl,
    logged,
    now,
    problems,
    shape,
    status,
)

DESCRIBED = "op, action, table_name, old_values, new_values"
COLUMNS = {"id": "integer", "title": "text", "n": "integer"}


@pytest.fixture
def owner(db, sql, posts):
    """Migrates as the table's owner, who is neither superuser nor administrator."""
    role = db.role("owner")
    sql.run(f"ALTER TABLE posts OWNER TO {role}")
    return db.connect(role)


@pytest.fixture
def writer(db, posts):
    """A second session, which has written to the table as it was before the migration."""
    writer = db.connect()
    writer.run("UPDATE posts SET n = 1")
    return writer


@pytest.mark.parametrize(
    ("change", "columns", "row"),
    [
        (
            "ADD lang varchar(2) DEFAULT 'en'",
            COLUMNS | {"lang": "character varying(2)"},
            {"id": 2, "title": None, "n": None, "lang": "en"},
        ),
        ("DROP title", {"id": "integer", "n": "integer"}, {"id": 2, "n": None}),
        (
            'RENAME n TO "N b"',
            {"id": "integer", "title": "text", "N b": "integer"},
            {"id": 2, "title": None, "N b": None},
        ),
        (
            "ALTER n TYPE text, ALTER n SET DEFAULT '7'",
            COLUMNS | {"n": "text"},
            {"id": 2, "title": None, "n": "7"},
        ),
        (
            "DROP n, ADD n boolean DEFAULT true",
            COLUMNS | {"n": "boolean"},
            {"id": 2, "title": None, "n": True},
        ),
        (
            "ADD twice int GENERATED ALWAYS AS (id * 2) STORED",
            COLUMNS | {"twice": "integer"},
            {"id": 2, "title": None, "n": None, "twice": 4},
        ),
    ],
    ids=["add", "drop", "rename", "retype", "replace", "generated"],
)
def test_a_change_is_one_entry_and_writers_follow(sql, owner, writer, change, columns, row):
    log_no_rows_for_ddl(sql)
    before, after = (
        shape("public.posts", ["id"], **COLUMNS),
        shape("public.posts", ["id"], **columns),
    )
    assert logged(sql, f"ALTER TABLE posts {change}", DESCRIBED, by=owner) == [
        ("DDL", "ALTER TABLE", "public.posts", before, after)
    ]
    assert logged(sql, "INSERT INTO posts VALUES (2)", "new_values", by=writer) == [(row,)]
    assert problems(sql) == []


@pytest.mark.needs_event_triggers("it expects DDL to be logged at once")
def test_a_ddl_entry_has_the_context_and_not_the_statement(sql, owner):
    script = f"""
        SET LOCAL audit.actor = 'deploy';
        ALTER TABLE posts ADD code text DEFAULT '{SECRET}' CHECK (code <> '{SECRET}2');
    """
    assert logged(sql, script, "actor, db_user", by=owner) == [("deploy", owner.info.user)]
    assert leaks(sql) == []


@pytest.mark.extension_only("it expects the values of a dropped column to be logged")
@pytest.mark.parametrize("change", ["DROP title", "ALTER n TYPE int USING n + 1"])
def test_entries_for_rows_have_the_actor_but_not_the_sessions_tenant(sql, owner, change):
    script = f"SELECT audit.set_context('deploy', 'acme'); ALTER TABLE posts {change}"
    assert logged(sql, script, "op, actor, tenant", by=owner)[0] == ("UPDATE", "deploy", None)


@pytest.mark.needs_event_triggers("it expects DDL to be logged at once")
def test_old_rows_show_the_default_of_an_added_column(sql, owner, writer):
    owner.run("ALTER TABLE posts ADD lang text DEFAULT 'en'")
    assert logged(sql, "UPDATE posts SET n = 2", "new_values", by=writer) == [({"n": 2},)]
    owner.run("ALTER TABLE posts ADD size int DEFAULT 5")
    assert logged(sql, "TRUNCATE posts", "old_values", by=writer) == [
        ({"id": 1, "title": "a", "n": 2, "lang": "en", "size": 5},)
    ]


@pytest.mark.needs_event_triggers("it expects DDL to be logged at once")
def test_every_option_follows_its_renamed_column(db, sql):
    sql.run("""
        CREATE TABLE t (a int, b text, c text, d int, e text, f text, g boolean);
        INSERT INTO t VALUES (1, '', '', 0, 'acme', 'red', false);
        SELECT audit.enable('t', key => '{a}', exclude => '{b}', redact => '{c}', ignore => '{d}',
            tenant_column => 'e', context_columns => '{f}', soft_delete => 'g');
    """)
    writer = db.connect()
    writer.run("UPDATE t SET c = 'warm'")
    for column in "abcdefg":
        sql.run(f"ALTER TABLE t RENAME {column} TO {column}2")
    assert logged(sql, "UPDATE t SET d2 = 1", by=writer) == []
    write = f"UPDATE t SET b2 = '{SECRET}', c2 = '{SECRET}', g2 = true"
    assert logged(sql, write, "record_id, tenant, metadata, action, new_values", by=writer) == [
        ("1", "acme", {"f2": "red"}, "soft_delete", {"c2": REDACTED, "g2": True})
    ]


@pytest.mark.needs_event_triggers("it expects DDL to be logged at once")
@pytest.mark.parametrize(
    ("migration", "hidden"),
    [
        ("ALTER TABLE posts ALTER title TYPE varchar(99) USING upper(title)", "title"),
        ("ALTER TABLE posts DROP title; ALTER TABLE posts ADD title text", "title"),
        ("ALTER TABLE posts DROP title, ADD title text", "title"),
        ("ALTER VIEW posts RENAME COLUMN title TO t2", "t2"),
        ("SET session_replication_role = replica; ALTER TABLE posts RENAME title TO t2", "t2"),
        ("DO $$BEGIN ALTER TABLE posts RENAME title TO t2; END$$", "t2"),
        ("BEGIN; ALTER TABLE posts RENAME title TO t2; UPDATE posts SET n = 5; ROLLBACK", "title"),
        (
            """BEGIN; ALTER TABLE posts RENAME title TO t2; SAVEPOINT s;
               ALTER TABLE posts RENAME t2 TO t3; ROLLBACK TO s; COMMIT""",
            "t2",
        ),
        (
            """ALTER TABLE posts ADD t2 text; ALTER TABLE posts DROP title;
               ALTER TABLE posts RENAME t2 TO title""",
            "title",
        ),
    ],
)
def test_a_secret_stays_hidden(sql, writer, migration, hidden):
    sql.run("SELECT audit.enable('posts', redact => '{title}')")
    writer.run("UPDATE posts SET n = 2")
    sql.run(migration)
    for i, session in enumerate([writer, sql]):
        write = f"UPDATE posts SET {hidden} = '{SECRET}{i}'"
        assert logged(sql, write, "new_values", by=session) == [({hidden: REDACTED},)]
    assert leaks(sql) == []
    assert problems(sql) == []


@pytest.mark.needs_event_triggers("after an unseen swap, both columns are hidden")
def test_two_columns_that_swap_names_keep_their_own_options(sql, owner, writer):
    sql.run("SELECT audit.enable('posts', redact => '{title}')")
    owner.run("""
        ALTER TABLE posts RENAME title TO spare;
        ALTER TABLE posts RENAME n TO title;
        ALTER TABLE posts RENAME spare TO n;
    """)
    assert logged(sql, f"UPDATE posts SET n = '{SECRET}', title = 5", "new_values", by=writer) == [
        ({"n": REDACTED, "title": 5},)
    ]


@pytest.mark.extension_only("the SQL edition answers 40001")
def test_a_writer_with_an_old_snapshot_follows_too(sql, owner, writer):
    sql.run("SELECT audit.enable('posts', redact => '{title}')")
    writer.run("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1")
    owner.run("ALTER TABLE posts RENAME title TO t2; ALTER TABLE posts RENAME TO articles")
    write = f"UPDATE articles SET t2 = '{SECRET}'; COMMIT"
    assert logged(sql, write, "table_name, new_values", by=writer) == [
        ("public.articles", {"t2": REDACTED})
    ]


@pytest.mark.extension_only("it edits the catalog")
def test_a_secret_renamed_unseen_stops_writes_until_repaired(sql, writer):
    sql.run("""
        SELECT audit.enable('posts', redact => '{title}');
        UPDATE pg_attribute SET attname = 't2'
        WHERE attrelid = 'posts'::regclass AND attname = 'title';
    """)
    write = f"UPDATE posts SET t2 = '{SECRET}'"
    with refused("55000", "title"):
        writer.run(write)
    assert status(sql, "posts")[1]
    sql.run("SELECT audit.enable('posts', reveal => '{title}', redact => '{t2}')")
    assert logged(sql, write, "new_values", by=writer) == [({"t2": REDACTED},)]


@pytest.mark.extension_only("the SQL edition keeps an option for a later column of that name")
def test_dropping_a_column_clears_the_options_that_named_it(sql, owner, writer):
    owner.run("ALTER TABLE posts ADD a int, ADD b text, ADD c text, ADD d boolean, ADD e int")
    sql.run("""SELECT audit.enable('posts', key => '{a}', tenant_column => 'b',
                   context_columns => '{c,n}', soft_delete => 'd', ignore => '{e}')""")
    owner.run("ALTER TABLE posts DROP a, DROP b, DROP c, DROP d, DROP e")
    assert logged(sql, "UPDATE posts SET n = 2", "record_id, tenant, metadata", by=writer) == [
        ("1", None, {"n": 2})
    ]
    columns = "key, tenant_column, context_columns, soft_delete, problem"
    assert status(sql, "posts", columns) == (["id"], None, ["n"], None, None)


def test_the_key_follows_the_tables_constraints(sql, owner, writer):
    owner.run("ALTER TABLE posts ALTER title SET NOT NULL; CREATE UNIQUE INDEX u ON posts (title)")
    log_no_rows_for_ddl(sql)
    key = ["id"]
    for change, new_key, record_id in [
        ("ALTER TABLE posts DROP CONSTRAINT posts_pkey", [], None),
        ("ALTER TABLE posts REPLICA IDENTITY USING INDEX u", ["title"], "a"),
        ("ALTER TABLE posts ADD PRIMARY KEY (title, id)", ["title", "id"], '["a", 1]'),
        ("ALTER TABLE posts RENAME id TO nr", ["title", "nr"], '["a", 1]'),
        ("ALTER TABLE posts DROP nr", ["title"], "a"),
        ("DROP INDEX u", [], None),
    ]:
        assert logged(sql, change, "op, old_values -> 'key', new_values -> 'key'", by=owner) == [
            ("DDL", key, new_key)
        ], change
        assert logged(sql, "UPDATE posts SET n = n + 1", "record_id", by=writer) == [(record_id,)]
        key = new_key


def test_swapping_the_primary_key_for_an_equal_one_keeps_history(sql, owner, writer):
    owner.run("CREATE UNIQUE INDEX CONCURRENTLY u ON posts (id)")
    owner.run("ALTER TABLE posts DROP CONSTRAINT posts_pkey, ADD PRIMARY KEY USING INDEX u")
    owner.run("REINDEX TABLE CONCURRENTLY posts")
    owner.run("ALTER TABLE posts ALTER id TYPE bigint")
    writer.run("UPDATE posts SET n = 2")
    assert history(sql, "posts", 1, "new_values") == [({"n": 1},), ({"n": 2},)]


def test_a_secret_that_becomes_the_key_is_hashed(sql, owner, writer):
    sql.run("SELECT audit.enable('posts', redact => '{title}')")
    owner.run("ALTER TABLE posts DROP CONSTRAINT posts_pkey, ADD PRIMARY KEY (title)")
    writer.run(f"UPDATE posts SET title = '{SECRET}'")
    ids = "left(record_id, 5), left(old_record_id, 5)"
    assert history(sql, "posts", f"'{SECRET}'", ids) == [("hmac:", "hmac:")]
    assert leaks(sql) == problems(sql) == []


@pytest.mark.parametrize(
    ("change", "gap"),
    [
        ("ALTER n TYPE bigint", False),
        ("ALTER n TYPE bigint USING n * 100", True),
        ("ALTER n TYPE int USING n + 1", True),
        ("ALTER title TYPE text USING upper(title)", True),
    ],
)
def test_a_rewrite_of_values_is_a_gap_past_the_limit(sql, owner, writer, change, gap):
    log_no_rows_for_ddl(sql)
    before = now(sql)
    assert logged(sql, f"ALTER TABLE posts {change}", "op", by=owner) == [("DDL",)]
    writer.run("UPDATE posts SET n = 7")
    if gap:
        assert_gap_since(sql, "posts", before)
    else:
        assert as_of(sql, "posts", before) == [(1, "a", 1)]


def test_a_new_generation_expression_is_a_gap_past_the_limit(sql, owner):
    needs_version(sql, 17, "SET EXPRESSION")
    log_no_rows_for_ddl(sql)
    owner.run("ALTER TABLE posts ADD g int GENERATED ALWAYS AS (id * 2) STORED")
    before = now(sql)
    assert logged(sql, "ALTER TABLE posts ALTER g SET EXPRESSION AS (id * 3)", "op") == [("DDL",)]
    assert_gap_since(sql, "posts", before)


@pytest.mark.extension_only("it expects a type's DDL to be logged at once")
@pytest.mark.parametrize(
    ("change", "value", "expected", "gap"),
    [
        ("ALTER TYPE mood RENAME VALUE 'sad' TO 'blue'", "m", "blue", False),
        ("ALTER TYPE pair RENAME ATTRIBUTE a TO z", "p", {"z": 1, "b": 2}, True),
        ("ALTER TYPE pair DROP ATTRIBUTE a", "p", {"b": 2}, True),
        ("ALTER TYPE pair RENAME ATTRIBUTE a TO z", "ps", [{"z": 3, "b": 4}], True),
        ("ALTER TABLE place RENAME x TO y", "r", {"y": 5}, True),
        ("ALTER TYPE mood RENAME TO feeling", "m", "sad", False),
        ("ALTER TYPE mood ADD VALUE 'glad' BEFORE 'sad'", "m", "sad", False),
    ],
)
def test_changes_to_a_columns_type(db, sql, change, value, expected, gap):
    sql.run("""
        CREATE TYPE mood AS ENUM ('sad');
        CREATE TYPE pair AS (a int, b int);
        CREATE TABLE place (x int);
        CREATE TABLE t (id int PRIMARY KEY, m mood, p pair, ps pair[], r place);
        SELECT audit.enable('t');
    """)
    writer = db.connect()
    writer.run("""INSERT INTO t VALUES (1, 'sad', '(1,2)', '{"(3,4)"}', '(5)')""")
    before = now(sql)
    entries = logged(sql, change, "op, table_name")
    assert logged(sql, "DELETE FROM t", f"old_values -> '{value}'", by=writer) == [(expected,)]
    if gap:
        assert entries == [("DDL", "public.t")]
        assert_gap_since(sql, "t", before)
    else:
        assert [row[:2] for row in as_of(sql, "t", before)] == [(1, expected)]


@pytest.mark.extension_only("it expects a type's DDL to be logged at once")
def test_a_field_added_to_a_type_is_null_in_the_past(db, sql):
    writer = db.connect()
    writer.run("""
        CREATE TYPE pair AS (a int, b int);
        CREATE TABLE t (id int PRIMARY KEY, p pair);
        SELECT audit.enable('t');
        INSERT INTO t VALUES (1, '(1,2)');
    """)
    before = now(sql)
    assert logged(sql, "ALTER TYPE pair ADD ATTRIBUTE c int") == [("DDL", "ALTER TYPE", "public.t")]
    assert logged(sql, "UPDATE t SET p.c = 3", "old_values, new_values", by=writer) == [
        ({"p": {"a": 1, "b": 2, "c": None}}, {"p": {"a": 1, "b": 2, "c": 3}})
    ]
    assert as_of(sql, "t", before) == [(1, "(1,2,)")]


@pytest.mark.extension_only("it expects a type's DDL to be logged at once")
@pytest.mark.parametrize(
    ("type_", "drop"), [("mood", "DROP TYPE"), ("word", "DROP DOMAIN"), ("far.kind", "DROP SCHEMA")]
)
def test_a_column_lost_to_a_cascade(sql, writer, type_, drop):
    sql.run(f"""
        CREATE TYPE mood AS ENUM ('sad');
        CREATE DOMAIN word AS text;
        CREATE SCHEMA far;
        CREATE DOMAIN far.kind AS text;
        ALTER TABLE posts ADD extra {type_};
        SELECT audit.enable('posts', redact => '{{extra}}');
    """)
    writer.run("UPDATE posts SET n = 2")
    statement = f"{drop} {type_.split('.')[0]} CASCADE"
    assert logged(sql, statement, "op, action, new_values -> 'columns'") == [("DDL", drop, COLUMNS)]
    assert logged(sql, "UPDATE posts SET n = 3", "new_values", by=writer) == [({"n": 3},)]
