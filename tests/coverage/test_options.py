"""The options of `enable`, and how repeated calls combine."""

import pytest

from support import refused

from .checks import OPTIONS, REDACTED, SECRET, history, leaks, logged, status

VALUES = "old_values, new_values"


@pytest.fixture
def bills(sql):
    sql.run("""
        CREATE TABLE bills (
            id int PRIMARY KEY, org text, card text, note text, gone timestamptz, total int);
        INSERT INTO bills (id, org, total) VALUES (1, 'acme', 5);
    """)


def test_full_rows_keeps_both_whole_rows(sql, posts):
    sql.run("SELECT audit.enable('posts', full_rows => true)")
    assert logged(sql, "UPDATE posts SET n = 1", VALUES) == [
        ({"id": 1, "title": "a", "n": 0}, {"id": 1, "title": "a", "n": 1})
    ]
    assert logged(sql, "UPDATE posts SET n = 1") == []
    sql.run("SELECT audit.enable('posts', full_rows => false)")
    assert logged(sql, "UPDATE posts SET n = 2", VALUES) == [({"n": 1}, {"n": 2})]


def test_full_rows_respects_the_three_lists(sql, bills):
    sql.run(f"""
        UPDATE bills SET card = '{SECRET}', note = '{SECRET}';
        SELECT audit.enable('bills', full_rows => true,
            exclude => '{{note}}', redact => '{{card}}', ignore => '{{org}}');
    """)
    assert logged(sql, "UPDATE bills SET note = note || '2', org = 'zenith'") == []
    row = {"id": 1, "org": "zenith", "card": REDACTED, "gone": None}
    assert logged(sql, "UPDATE bills SET total = 6", VALUES) == [
        (row | {"total": 5}, row | {"total": 6})
    ]
    assert leaks(sql) == []


def test_the_tenant_column_wins_over_the_setting(sql, bills):
    sql.run("""
        SELECT audit.enable('bills', tenant_column => 'org');
        SET audit.tenant = 'claimed';
        INSERT INTO bills (id, org) VALUES (2, 'zenith');
        UPDATE bills SET total = 6 WHERE id = 1;
        UPDATE bills SET org = 'bought' WHERE id = 1;
        DELETE FROM bills WHERE id = 1;
        TRUNCATE bills;
    """)
    assert sql.writes("op, tenant") == [
        ("INSERT", "zenith"),
        ("UPDATE", "acme"),
        ("UPDATE", None),
        ("DELETE", "bought"),
        ("TRUNCATE", "zenith"),
    ]


@pytest.mark.parametrize(
    ("type_", "text"), [("bigint", "42"), ("uuid", "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11")]
)
def test_a_tenant_column_need_not_be_text(sql, type_, text):
    sql.run(f"""
        CREATE TABLE t (id int PRIMARY KEY, org {type_});
        SELECT audit.enable('t', tenant_column => 'org');
        INSERT INTO t VALUES (1, '{text.upper()}');
    """)
    assert sql.writes("tenant") == [(text,)]


def test_context_columns_are_on_every_entry_and_win_over_the_setting(sql, bills):
    sql.run("""
        SELECT audit.enable('bills', context_columns => '{org,total}');
        SET audit.metadata = '{"org": "claimed", "job": 7}';
        INSERT INTO bills (id, org, total) VALUES (2, 'zenith', 1);
        UPDATE bills SET note = 'late' WHERE id = 1;
        UPDATE bills SET total = 6 WHERE id = 1;
        RESET audit.metadata;
        DELETE FROM bills WHERE id = 1;
        TRUNCATE bills;
    """)
    assert sql.writes("op, metadata") == [
        ("INSERT", {"org": "zenith", "total": 1, "job": 7}),
        ("UPDATE", {"org": "acme", "total": 5, "job": 7}),
        ("UPDATE", {"org": "acme", "total": 6, "job": 7}),
        ("DELETE", {"org": "acme", "total": 6}),
        ("TRUNCATE", {"org": "zenith", "total": 1}),
    ]
    assert sql.writes("new_values", "op = 'UPDATE'") == [({"note": "late"},), ({"total": 6},)]


def test_soft_delete_by_a_timestamp(sql, bills):
    sql.run("SELECT audit.enable('bills', soft_delete => 'gone')")
    for change, action in [
        ("total = 6", None),
        ("gone = '2020-01-01'", "soft_delete"),
        ("gone = '2021-01-01'", None),
        ("total = 7", None),
        ("gone = NULL", "restore"),
    ]:
        assert logged(sql, f"UPDATE bills SET {change}", "op, action") == [("UPDATE", action)]


def test_soft_delete_by_a_flag(sql):
    sql.run("""
        CREATE DOMAIN flag AS boolean;
        CREATE TABLE plain (id int PRIMARY KEY, gone boolean);
        CREATE TABLE wrapped (id int PRIMARY KEY, gone flag);
    """)
    for table in ("plain", "wrapped"):
        sql.run(f"SELECT audit.enable('{table}', soft_delete => 'gone')")
        assert logged(sql, f"INSERT INTO {table} VALUES (1, true)", "action") == [(None,)]
        for value, action in [
            ("false", "restore"),
            ("NULL", None),
            ("true", "soft_delete"),
            ("NULL", "restore"),
            ("false", None),
            ("true", "soft_delete"),
        ]:
            assert logged(sql, f"UPDATE {table} SET gone = {value}", "action") == [(action,)]
        assert logged(sql, f"DELETE FROM {table}", "op, action") == [("DELETE", None)]


@pytest.mark.parametrize(
    ("ops", "expected"),
    [
        ("{insert}", ["INSERT"]),
        ("{UPDATE,Delete}", ["UPDATE", "DELETE"]),
        ("{truncate}", ["TRUNCATE"]),
        ("{}", ["INSERT", "UPDATE", "DELETE", "TRUNCATE"]),
    ],
)
def test_ops_picks_the_operations(sql, posts, ops, expected):
    sql.run(f"""
        SELECT audit.enable('posts', ops => '{{delete}}');
        SELECT audit.enable('posts', ops => '{ops}');
        INSERT INTO posts VALUES (2, 'b', 0);
        UPDATE posts SET n = 1 WHERE id = 2;
        DELETE FROM posts WHERE id = 2;
        TRUNCATE posts;
    """)
    assert sql.writes("op") == [(op,) for op in expected]
    assert status(sql, "posts") == (True, None)


def test_truncate_without_its_rows(sql, posts):
    columns = "op, record_id, old_values"
    assert logged(sql, "TRUNCATE posts", columns) == [
        ("TRUNCATE", "1", {"id": 1, "title": "a", "n": 0})
    ]
    assert logged(sql, "TRUNCATE posts", columns) == [("TRUNCATE", None, None)]
    sql.run("INSERT INTO posts VALUES (1), (2)")
    sql.run("SELECT audit.enable('posts', truncate_rows => false)")
    assert logged(sql, "TRUNCATE posts", columns) == [("TRUNCATE", None, None)]


def test_require_actor_refuses_every_kind_of_write(sql, posts):
    sql.run("SELECT audit.enable('posts', require_actor => true)")
    writes = [
        "INSERT INTO posts VALUES (2)",
        "UPDATE posts SET n = 1 WHERE id = 1",
        "DELETE FROM posts WHERE id = 1",
        "TRUNCATE posts",
    ]
    for write in writes:
        with refused("23502"):
            sql.run(write)
    for write in writes:
        assert logged(sql, f"SET LOCAL audit.actor = 'ann'; {write}", "actor") == [("ann",)]


def test_the_lists_grow_and_only_reveal_shrinks_them(sql, bills):
    def lists():
        return [sorted(names or []) for names in status(sql, "bills", "exclude, redact, ignore")]

    sql.run("""
        SELECT audit.enable('bills', exclude => '{note}', redact => '{card}', ignore => '{gone}');
        SELECT audit.enable('bills', redact => '{org}', ignore => '{total}');
        SELECT audit.enable('bills', exclude => '{}', redact => '{}', ignore => '{}');
        SELECT audit.enable('bills', exclude => NULL, redact => NULL);
        SELECT audit.enable('bills');
    """)
    assert lists() == [["note"], ["card", "org"], ["gone", "total"]]
    sql.run("SELECT audit.enable('bills', reveal => '{note,org,gone}')")
    assert lists() == [[], ["card"], ["total"]]
    assert logged(sql, "UPDATE bills SET note = 'n', org = 'o', card = 'c'", "new_values") == [
        ({"note": "n", "org": "o", "card": REDACTED},)
    ]


def test_ignoring_or_redacting_a_hidden_column_does_not_uncover_it(sql, bills):
    sql.run("""
        SELECT audit.enable('bills', exclude => '{note}', redact => '{card}');
        SELECT audit.enable('bills', ignore => '{card}', redact => '{note}');
    """)
    write = f"UPDATE bills SET note = '{SECRET}', card = '{SECRET}', total = 6"
    assert logged(sql, write, "new_values") == [({"card": REDACTED, "total": 6},)]


def test_other_options_are_replaced_kept_or_cleared(sql, bills):
    write = "UPDATE bills SET gone = CASE WHEN gone IS NULL THEN now() END"
    columns = "record_id, tenant, metadata, action"
    sql.run("""
        SELECT audit.enable('bills', key => '{org,id}', tenant_column => 'org',
            context_columns => '{org}', soft_delete => 'gone');
        SELECT audit.enable('bills', context_columns => '{total}', tenant_column => NULL);
    """)
    assert logged(sql, write, columns) == [('["acme", 1]', "acme", {"total": 5}, "soft_delete")]
    sql.run("""SELECT audit.enable('bills', key => '{}', tenant_column => '',
                   context_columns => '{}', soft_delete => '')""")
    assert logged(sql, write, columns) == [("1", None, None, None)]


def test_only_a_call_that_changes_something_is_an_entry(sql, bills):
    call = """SELECT audit.enable('bills', redact => '{card,note}', ops => '{insert,update}',
                  full_rows => true, tenant_column => 'org')"""
    assert logged(sql, call) == [("ADMIN", "enable", "public.bills")]
    assert logged(sql, call) == []
    for same in [
        "redact => '{note,card}'",
        "redact => '{card}'",
        "ops => '{UPDATE,INSERT}'",
        "reveal => '{total}'",
        "truncate_rows => true",
        "require_actor => false",
    ]:
        assert logged(sql, f"SELECT audit.enable('bills', {same})") == [], same
    assert logged(sql, "SELECT audit.enable('bills', reveal => '{note}')") == [
        ("ADMIN", "enable", "public.bills")
    ]


def test_disable_stops_capture_and_remembers_the_table(sql, posts):
    sql.run("SELECT audit.enable('posts', redact => '{title}'); UPDATE posts SET n = 1")
    assert logged(sql, "SELECT audit.disable('posts')") == [("ADMIN", "disable", "public.posts")]
    assert logged(sql, "SELECT audit.disable('posts')") == []
    assert logged(sql, "UPDATE posts SET n = 2") == []
    sql.run("ALTER TABLE posts RENAME title TO headline")
    sql.run(f"SELECT audit.enable('posts'); UPDATE posts SET headline = '{SECRET}'")
    assert history(sql, "posts", 1, "new_values") == [({"n": 1},), ({"headline": REDACTED},)]


def test_new_options_reach_a_connected_writer_and_roll_back(db, sql, posts):
    writer = db.connect()
    writer.run("UPDATE posts SET title = 'b'")
    sql.run("BEGIN; SELECT audit.enable('posts', exclude => '{title}'); UPDATE posts SET n = 1")
    sql.run("ROLLBACK")
    sql.run("UPDATE posts SET title = 'c'")
    sql.run("SELECT audit.enable('posts', redact => '{title}')")
    writer.run(f"UPDATE posts SET title = '{SECRET}'")
    assert sql.writes("new_values ->> 'title'") == [("b",), ("c",), (REDACTED,)]


def test_unknown_columns_and_operations_are_refused(sql, bills):
    for option in ["exclude", "redact", "ignore", "reveal", "key", "context_columns"]:
        with refused("42703", "nope"):
            sql.run(f"SELECT audit.enable('bills', {option} => '{{nope}}')")
    for option in ["tenant_column", "soft_delete"]:
        with refused("42703", "nope"):
            sql.run(f"SELECT audit.enable('bills', {option} => 'nope')")
    with refused("42703", "xmin"):
        sql.run("SELECT audit.enable('bills', context_columns => '{xmin}')")
    with refused("22023"):
        sql.run("SELECT audit.enable('bills', ops => '{select}')")
    assert status(sql, "bills") == (False, None)


def test_only_lasting_tables_of_users_can_be_enabled(sql, posts):
    sql.run("""
        CREATE VIEW a_view AS SELECT 1 AS id;
        CREATE MATERIALIZED VIEW a_summary AS SELECT 1 AS id;
        CREATE SEQUENCE a_sequence;
        CREATE TEMP TABLE a_scratch (id int);
        CREATE TABLE whole (id int) PARTITION BY LIST (id);
        CREATE TABLE a_part PARTITION OF whole DEFAULT;
        CREATE UNLOGGED TABLE fast (id int PRIMARY KEY);
    """)
    own = ["audit.audit_log", "audit.audit_log_000000", "audit.spine_tenant_bindings"]
    others = ["a_view", "a_summary", "a_sequence", "a_scratch", "a_part", "posts_pkey", "pg_class"]
    for target in own + others:
        with refused("42809"):
            sql.run("SELECT audit.enable(%s::regclass)", target)
    sql.run("SELECT audit.enable('fast'); INSERT INTO fast VALUES (1)")
    assert sql.writes("table_name") == [("public.fast",)]


@pytest.mark.parametrize("hide", ["exclude", "redact"])
def test_a_column_cannot_be_both_hidden_and_copied(sql, bills, hide):
    hidden = f"{hide} => '{{org}}'"
    for copied in ["tenant_column => 'org'", "context_columns => '{org}'"]:
        with refused("22023", "org"):
            sql.run(f"SELECT audit.enable('bills', {hidden}, {copied})")
        for first, second in [(hidden, copied), (copied, hidden)]:
            with sql.transaction(force_rollback=True):
                sql.run(f"SELECT audit.enable('bills', {first})")
                before = status(sql, "bills", OPTIONS)
                with refused("22023", "org"), sql.transaction():
                    sql.run(f"SELECT audit.enable('bills', {second})")
                assert status(sql, "bills", OPTIONS) == before


def test_enable_points_out_columns_that_look_like_secrets(sql):
    sql.run("CREATE TABLE users (id int PRIMARY KEY, email text, password text, api_token text)")
    sql.run("SELECT audit.enable('users', redact => '{api_token}')")
    notices = " ".join(notice for notice in sql.notices if notice.startswith("NOTICE"))
    assert "password" in notices
    assert "api_token" not in notices
    assert "email" not in notices
