"""`erase` finds every entry of a record, and every copy of a value in them."""

import pytest

from proof.helpers import assert_intact, erase, sealed, seqs, traces, warnings
from support import refused
from support.edition import IS_SQL


def assert_erases(sql, entity, record_id, count, columns=None):
    """No personal value is left, and the proof holds."""
    kept = sealed(sql)
    assert traces(sql)
    assert erase(sql, entity, record_id, columns) == count
    assert traces(sql) == []
    assert_intact(sql, kept)


def audited(sql, columns, options=""):
    sql.run(f"CREATE TABLE t ({columns}); SELECT audit.enable('t'{options})")


@pytest.mark.parametrize(
    ("type_", "stored", "asked"),
    [
        ("int", "42", " 042"),
        ("numeric", "1.50", "1.5000"),
        ("uuid", "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11", "A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11"),
        ("timestamptz", "2024-01-01 00:00+00", "2024-01-01 09:00+09"),
        ("text", '["z", 7]', '["z", 7]'),
        ("text", "", ""),
        ("text", "k" * 2600, "k" * 2600),
        ("bytea", "ab", r"\x6162"),
        ("int[]", "{1,2}", "{1, 2}"),
        ("int[]", "{1,2}", "[1, 2]"),
    ],
    ids=lambda value: value[:12],
)
def test_a_key_is_read_as_its_type(sql, type_, stored, asked):
    audited(sql, f"id {type_} PRIMARY KEY, email text")
    sql.run("INSERT INTO t VALUES (%s, 'PERSONAL')", stored)
    sql.run("UPDATE t SET email = 'PERSONAL-2'")
    with warnings(sql) as warned:
        assert_erases(sql, "t", asked, 2)
    assert len(warned) == 1


@pytest.mark.extension_only("it expects the messages of audit.erase()")
def test_a_composite_key_is_a_json_array(sql):
    audited(sql, "n int, code text, email text, PRIMARY KEY (code, n)")
    sql.run("INSERT INTO t VALUES (6, 'z', 'PERSONAL'), (8, 'z', 'stays')")
    sql.run("UPDATE t SET n = 7 WHERE n = 6")
    for wrong in ["z", '["z"]', '["z", 7, 1]', '{"code": "z", "n": 7}']:
        with refused("22023", "2 columns"):
            erase(sql, "t", wrong)
    with refused("P0002"):
        erase(sql, "t", '["y", 7]')
    assert_erases(sql, "t", '["z","7"]', 2)
    assert sql.writes("record_id, old_record_id, new_values ->> 'email'") == [
        (None, None, None),
        ('["z", 8]', None, "stays"),
        (None, None, None),
    ]


@pytest.mark.parametrize("columns", [None, ["email"]])
def test_a_row_is_followed_through_key_changes(sql, columns):
    audited(sql, "id int PRIMARY KEY, email text")
    sql.run("INSERT INTO t VALUES (1, 'PERSONAL')")
    sql.run("UPDATE t SET id = 2")
    sql.run("UPDATE t SET id = 3; INSERT INTO t VALUES (1, 'another person')")
    assert sql.writes("unchanged", "op = 'UPDATE'") == [({"email": "PERSONAL"},)] * 2
    assert_erases(sql, "t", "3", 3, columns)
    assert sql.writes("unchanged", "op = 'UPDATE'") == [(None,)] * 2
    assert sql.writes("new_values", "NOT erased") == [({"id": 1, "email": "another person"},)]


def test_an_old_key_reaches_what_its_history_shows(sql):
    audited(sql, "id int PRIMARY KEY, email text")
    sql.run("INSERT INTO t VALUES (1, 'a'); UPDATE t SET id = 2; UPDATE t SET email = 'b'")
    shown = sql.column("SELECT seq FROM audit.history('t', 1)")
    assert erase(sql, "t", "1") == 2
    assert seqs(sql, "erased") == shown


def test_snapshots_truncates_and_full_rows(sql):
    audited(sql, "id int PRIMARY KEY, email text, n int", ", full_rows => true")
    sql.run("INSERT INTO t VALUES (1, 'PERSONAL', 0)")
    for statement in ["UPDATE t SET n = 1", "SELECT audit.snapshot('t')", "TRUNCATE t"]:
        sql.run(statement)
    assert_erases(sql, "t", "1", 4, ["email"])


def test_a_row_that_moved_between_partitions(sql):
    sql.run("""
        CREATE TABLE t (id int, region int, email text) PARTITION BY LIST (region);
        CREATE TABLE one PARTITION OF t FOR VALUES IN (1);
        CREATE TABLE two PARTITION OF t FOR VALUES IN (2);
        SELECT audit.enable('t', key => '{id}');
        INSERT INTO t VALUES (1, 1, 'PERSONAL');
        UPDATE t SET region = 2;
    """)
    assert_erases(sql, "t", "1", 3)


def test_a_table_that_was_renamed_moved_and_disabled(sql, people):
    sql.run("""
        CREATE SCHEMA "Old stuff";
        ALTER TABLE people RENAME TO "Folk";
        ALTER TABLE "Folk" SET SCHEMA "Old stuff";
        INSERT INTO "Old stuff"."Folk" VALUES (1, 'PERSONAL');
        SELECT audit.disable('"Old stuff"."Folk"');
    """)
    assert_erases(sql, '"Old stuff"."Folk"', "1", 4)


@pytest.mark.parametrize("name", ["people", "public.people"])
@pytest.mark.parametrize("is_replaced", [False, True])
def test_a_dropped_table_goes_by_its_name(sql, people, is_replaced, name):
    sql.run("DROP TABLE people")
    if is_replaced:
        sql.run("CREATE TABLE people (id int PRIMARY KEY); SELECT audit.enable('people')")
    with refused("P0002"):
        erase(sql, name, "9")
    assert_erases(sql, name, "1", 3)


def test_a_renamed_column_goes_by_todays_name(sql, people):
    sql.run("ALTER TABLE people RENAME email TO address")
    sql.run("INSERT INTO people VALUES (1, 'Ann', 'PERSONAL-3')")
    sql.run("ALTER TABLE people RENAME address TO contact")
    assert_erases(sql, "people", "1", 4, ["contact"])


def test_columns_that_swapped_names(sql, people):
    sql.run("""
        ALTER TABLE people RENAME email TO spare;
        ALTER TABLE people RENAME name TO email;
        ALTER TABLE people RENAME spare TO name;
        INSERT INTO people VALUES (1, 'Ann', 'PERSONAL-3');
    """)
    assert_erases(sql, "people", "1", 4, ["name"])
    assert sql.writes("new_values", "op = 'INSERT' AND record_id = '1'") == [
        ({"id": 1, "name": "Ann", "n": 0},),
        ({"id": 1, "email": "Ann", "n": None},),
    ]


def test_a_new_column_does_not_stand_for_the_one_that_had_its_name(sql, people):
    sql.run("ALTER TABLE people RENAME name TO nickname; ALTER TABLE people ADD name text")
    sql.run("INSERT INTO people (id, nickname, name) VALUES (1, 'Ann', 'Ann Smith')")
    assert erase(sql, "people", "1", ["name"]) == 1
    assert sql.writes("new_values ->> 'name'", "record_id = '1'")[0] == ("Ann",)


def test_a_dropped_column(sql, people):
    sql.run("ALTER TABLE people DROP email")
    assert_erases(sql, "people", "1", 3, ["email"])


def test_a_column_that_was_renamed_and_then_dropped(sql, people):
    sql.run("ALTER TABLE people RENAME email TO address")
    sql.run("INSERT INTO people VALUES (1, 'Ann', 'PERSONAL-3')")
    sql.run("ALTER TABLE people DROP address")
    # The extension also logs the values that the DROP destroys.
    assert_erases(sql, "people", "1", 4 if IS_SQL else 5, ["address"])


def test_a_column_that_no_entry_has_is_no_mistake(sql, people):
    sql.run("ALTER TABLE people ADD phone text")
    assert erase(sql, "people", "1", ["phone"]) == 0


@pytest.fixture
def copied(sql):
    """The UPDATE has the email only in its metadata."""
    audited(sql, "id int PRIMARY KEY, email text, n int", ", context_columns => '{email}'")
    sql.run("""
        SET LOCAL audit.metadata = '{"via": "web"}';
        SET LOCAL audit.reason = 'signup';
        INSERT INTO t VALUES (1, 'PERSONAL', 0);
        UPDATE t SET n = 1;
    """)


@pytest.mark.parametrize("columns", [None, ["email"]], ids=["whole", "named"])
@pytest.mark.parametrize(
    "since",
    [
        "SELECT",
        "SELECT audit.enable('t', context_columns => '{}')",
        "ALTER TABLE t DROP email",
        "DROP TABLE t",
    ],
    ids=["as it is", "no longer copied", "column dropped", "table dropped"],
)
def test_copies_in_metadata(sql, copied, since, columns):
    sql.run(since)
    assert_erases(sql, "public.t", "1", 3 if "DROP" in since and not IS_SQL else 2, columns)
    assert sql.writes("metadata, reason", "action IS NULL") == [({"via": "web"}, "signup")] * 2


@pytest.mark.parametrize("columns", [None, ["address"]], ids=["whole", "named"])
def test_copies_in_metadata_of_a_renamed_column(sql, copied, columns):
    sql.run("ALTER TABLE t RENAME email TO address; UPDATE t SET n = 2")
    assert_erases(sql, "t", "1", 3, columns)


def test_the_copy_of_another_column_stays(sql, copied):
    assert erase(sql, "t", "1", ["n"]) == 2
    assert sql.writes("metadata") == [({"via": "web", "email": "PERSONAL"},)] * 2


@pytest.mark.parametrize("columns", [None, ["names"]])
def test_exact_text(sql, columns):
    audited(sql, "id int PRIMARY KEY, names text[], f float8")
    sql.run("INSERT INTO t VALUES (1, '[5:5]={PERSONAL}', '-0')")
    sql.run("UPDATE t SET names = '[6:6]={PERSONAL}'")
    sql.run("UPDATE t SET id = 2")
    assert sql.writes("old_exact ->> 'names'")[1:] == [("[5:5]={PERSONAL}",), ("[6:6]={PERSONAL}",)]
    assert_erases(sql, "t", "2", 3, columns)
    left = {"f": "-0"} if columns else None
    assert sql.writes("old_exact, new_exact") == [(None, left), (None, None), (left, None)]


def test_events_go_by_their_entity(sql):
    sql.run("""SELECT
        audit.record_event('mail', 'user', 'u1', '{"to": "PERSONAL"}', '{"to": "PERSONAL", "n": 1}',
            '{"to": "PERSONAL", "via": "web"}'),
        audit.record_event('note', 'user', 'u1', '"PERSONAL"', '["PERSONAL"]'),
        audit.record_event('login', 'user', 'u1'),
        audit.record_event('mail', 'user', 'u2', NULL, '{"to": "stays"}'),
        audit.record_event('mail', 'team', 'u1', NULL, '{"to": "stays"}')""")
    read = "SELECT old_values, new_values, metadata FROM audit.history_for('user', 'u1')"
    if IS_SQL:
        assert erase(sql, "user", "u1", ["from"]) == 0
    else:
        with refused("42703"):
            erase(sql, "user", "u1", ["from"])
    assert erase(sql, "user", "u1", ["to"]) == 1
    assert sql.rows(read)[0] == (None, {"n": 1}, {"via": "web"})
    assert_erases(sql, "user", "u1", 3)
    assert sql.rows(read) == []
    left = "SELECT record_id, old_values, new_values, metadata FROM audit.audit_log WHERE erased"
    assert sql.rows(f"{left} ORDER BY seq") == [
        (None, None, None, metadata) for metadata in [{"via": "web"}, None, None]
    ]
    assert len(seqs(sql, "new_values ->> 'to' = 'stays'")) == 2


@pytest.mark.parametrize("record_id", ["7", "guest-7"])
def test_events_under_a_tables_name_whose_record_it_never_had(sql, people, record_id):
    erase(sql, "people", "1")
    sql.run("SELECT audit.record_event('invite', 'people', %s, '\"PERSONAL\"')", record_id)
    assert_erases(sql, "people", record_id, 1)


def test_a_partition_that_was_audited_on_its_own(sql):
    sql.run("""
        CREATE TABLE whole (id int PRIMARY KEY, name text) PARTITION BY RANGE (id);
        CREATE TABLE part (LIKE whole INCLUDING ALL);
        SELECT audit.enable('whole'), audit.enable('part'); INSERT INTO part VALUES (1, 'ann');
        ALTER TABLE whole ATTACH PARTITION part DEFAULT; DELETE FROM whole;
    """)
    assert erase(sql, "whole", "1") == 3
    assert erase(sql, "part", "1") == 0
    values = "SELECT old_values, new_values FROM audit.audit_log WHERE record_id = '1'"
    assert sql.rows(values) == [(None, None)] * 3


def test_a_column_renamed_while_auditing_was_off_needs_both_names(sql):
    sql.run("""
        CREATE TABLE pupils (id int PRIMARY KEY, mail text); SELECT audit.enable('pupils');
        INSERT INTO pupils VALUES (1, 'xq'); SELECT audit.disable('pupils');
        ALTER TABLE pupils RENAME mail TO email; SELECT audit.enable('pupils'); DELETE FROM pupils;
    """)
    with refused("55000", '"mail"'):
        erase(sql, "pupils", "1", ["email"])
    assert seqs(sql, "erased") == []
    assert erase(sql, "pupils", "1", ["email", "mail"]) == 2
    assert "xq" not in str(sql.writes("old_values, new_values"))
