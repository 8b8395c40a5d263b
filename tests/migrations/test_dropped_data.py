"""The rows of a dropped table and the values of a dropped column are logged, and can come back."""

import pytest

from coverage.checks import REDACTED, SECRET, leaks, logged
from migrations import checks
from migrations.checks import ALTER, DROP, TOASTED, assert_sound, entries, limit_rows, warnings
from past.helpers import as_of, now, printed, revert, rows, write
from support import refused

owner, items = checks.owner, checks.items

ROWS = [(1, "a", 10), (2, "b", 20), (3, None, 0)]
CREATE = "CREATE TABLE items (id int PRIMARY KEY, title text, n int); SELECT audit.enable('items')"
# How to lose data, and how to make room for it again.
LOSSES = {
    "table": ("DROP TABLE items", CREATE),
    "column": ("ALTER TABLE items DROP title", "ALTER TABLE items ADD title text"),
}
each_loss = pytest.mark.parametrize(("drop", "create"), LOSSES.values(), ids=LOSSES)
each_drop = pytest.mark.parametrize("drop", [drop for drop, _ in LOSSES.values()], ids=LOSSES)


def contents(owner):
    return owner.rows("SELECT id, title, n FROM items ORDER BY id")


def test_a_dropped_tables_rows_stand_before_its_ddl_entry(sql, owner, items):
    found = logged(owner, "DROP TABLE items", "op, action, record_id, old_values ->> 'n'")
    assert found == [
        *[("TRUNCATE", DROP, str(id), str(n)) for id, _, n in ROWS],
        ("DDL", DROP, None, None),
    ]
    assert_sound(sql)


def test_a_dropped_column_is_an_update_of_each_row_with_a_value(sql, owner, items):
    columns = "op, action, record_id, old_values, new_values ? 'title', extra -> 'dropped'"
    *updates, ddl = logged(owner, "ALTER TABLE items DROP title", columns)
    assert updates == [
        ("UPDATE", ALTER, "1", {"title": "a"}, False, ["title"]),
        ("UPDATE", ALTER, "2", {"title": "b"}, False, ["title"]),
    ]
    assert ddl[:2] == ("DDL", ALTER)
    assert owner.column("SELECT field FROM audit.blame('items', 1)") == []
    assert_sound(sql, "items")


def test_two_columns_in_one_command(owner, items):
    found = entries(owner, "ALTER TABLE items DROP title, DROP n", "old_values ->> 'n'")
    assert found == [("10",), ("20",), ("0",)]


def test_a_default_that_no_row_stores_is_logged(owner, items):
    owner.run("ALTER TABLE items ADD rank int DEFAULT 7")
    assert entries(owner, "ALTER TABLE items DROP rank", "old_values") == [({"rank": 7},)] * 3


def test_dropping_a_default_drops_no_data(owner, items):
    add = "ALTER TABLE items ADD rank int DEFAULT 7; ALTER TABLE items ALTER rank DROP DEFAULT"
    assert entries(owner, add) == []


@each_loss
def test_revert_waits_for_a_new_home(sql, owner, items, drop, create):
    tx = write(owner, drop)
    with refused("55000", "items"):
        revert(owner, tx)
    owner.run(create)
    revert(owner, tx)
    assert contents(owner) == ROWS
    assert_sound(sql, "items")


@each_loss
def test_revert_overwrites_nothing_newer(owner, items, drop, create):
    tx = write(owner, drop)
    owner.run(create)
    owner.run("""INSERT INTO items (id, title) VALUES (1, 'new')
                 ON CONFLICT (id) DO UPDATE SET title = 'new'""")
    before = contents(owner)
    with refused("55000"):
        revert(owner, tx)
    assert contents(owner) == before


def test_revert_does_not_fill_an_unaudited_namesake(owner, items):
    tx = write(owner, "DROP TABLE items")
    owner.run("CREATE TABLE items (id int PRIMARY KEY, title text, n int)")
    with refused("55000", "items"):
        revert(owner, tx)


@each_loss
def test_toasted_values(owner, items, drop, create):
    owner.run(f"UPDATE items SET title = {TOASTED} || id")
    before = contents(owner)
    tx = write(owner, drop)
    owner.run(create)
    revert(owner, tx)
    assert contents(owner) == before


@each_loss
def test_a_table_without_a_key(owner, items, drop, create):
    owner.run("ALTER TABLE items DROP CONSTRAINT items_pkey; INSERT INTO items VALUES (1, 'a', 10)")
    before = contents(owner)
    tx = write(owner, drop)
    owner.run(create.replace("PRIMARY KEY", ""))
    revert(owner, tx)
    assert contents(owner) == before


def test_values_that_json_cannot_tell_apart(owner):
    create = "CREATE TABLE odd (id int PRIMARY KEY, j jsonb, f float8); SELECT audit.enable('odd')"
    owner.run(f"{create}; INSERT INTO odd VALUES (1, 'null', '-0'), (2, NULL, 0)")
    before = printed(owner, "odd")
    for drop, again in [
        ("ALTER TABLE odd DROP j, DROP f", "ALTER TABLE odd ADD j jsonb, ADD f float8"),
        ("DROP TABLE odd", create),
    ]:
        tx = write(owner, drop)
        owner.run(again)
        revert(owner, tx)
        assert printed(owner, "odd") == before


@pytest.mark.parametrize(
    ("command", "op", "tag"),
    [
        ("DROP SCHEMA shop CASCADE", "TRUNCATE", "DROP SCHEMA"),
        ("DROP OWNED BY CURRENT_USER", "TRUNCATE", "DROP OWNED"),
        ("DROP TYPE shop.mood CASCADE", "UPDATE", "DROP TYPE"),
        ("DO $$ BEGIN DROP TABLE shop.people; END $$", "TRUNCATE", DROP),
    ],
)
def test_a_cascade(sql, owner, command, op, tag):
    owner.run(f"""
        CREATE SCHEMA shop; CREATE TYPE shop.mood AS ENUM ('calm');
        CREATE TABLE shop.people (id int PRIMARY KEY, mood shop.mood, bio text);
        INSERT INTO shop.people VALUES (1, 'calm', {TOASTED});
        SELECT audit.enable('shop.people');
    """)
    columns = f"op, action, old_values ->> 'mood', old_values ->> 'bio' = {TOASTED}"
    assert entries(owner, command, columns) == [(op, tag, "calm", op == "TRUNCATE" or None)]
    assert_sound(sql)


def test_a_generated_column_goes_with_the_one_it_reads(owner, items):
    owner.run("ALTER TABLE items ADD twice int GENERATED ALWAYS AS (n * 2) STORED")
    found = entries(owner, "ALTER TABLE items DROP n CASCADE", "record_id, old_values")
    first = {name: value for id, old in found if id == "1" for name, value in old.items()}
    assert first == {"n": 10, "twice": 20}


@each_drop
def test_a_rollback_to_a_savepoint_takes_the_entries_along(sql, owner, items, drop):
    moment = now(owner)
    undone = f"BEGIN; SAVEPOINT s; {drop}; ROLLBACK TO s; UPDATE items SET n = 1 WHERE id = 1; END"
    assert logged(owner, undone, "op, action") == [("UPDATE", None)]
    assert as_of(owner, "items", moment) == ROWS
    assert_sound(sql, "items")


@each_drop
def test_the_transactions_own_writes_are_what_is_lost(owner, items, drop):
    statements = f"DELETE FROM items WHERE id > 1; UPDATE items SET title = 'z'; {drop}"
    found = entries(owner, statements, "action IS NOT NULL, old_values ->> 'title'")
    assert [title for by_ddl, title in found if by_ddl] == ["z"]


@each_drop
def test_rows_newer_than_the_transactions_snapshot(sql, owner, items, drop):
    owner.run("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1")
    sql.run("UPDATE items SET title = 'late'")
    owner.run(f"{drop}; COMMIT")
    assert sql.writes("old_values ->> 'title'", "action IS NOT NULL") == [("late",)] * 3


@each_drop
def test_row_security_hides_no_row(owner, items, drop):
    owner.run("ALTER TABLE items ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY")
    assert entries(owner, drop, "old_values ->> 'title'")[:2] == [("a",), ("b",)]


@each_drop
def test_no_actor_is_needed(sql, owner, items, drop):
    sql.run("SELECT audit.enable('items', require_actor => true)")
    assert set(entries(owner, drop, "actor, db_role")) == {(None, owner.info.user)}


@each_drop
def test_a_disabled_table_logs_no_rows(sql, owner, items, drop):
    sql.run("SELECT audit.disable('items')")
    assert entries(owner, drop) == []


@each_loss
@pytest.mark.parametrize(
    "setting",
    [
        "configure('ddl_rows', '2')",
        "configure('ddl_rows', '0')",
        "enable('items', truncate_rows => false)",
    ],
)
def test_past_the_limit_nothing_comes_back(sql, owner, items, drop, create, setting):
    sql.run(f"SELECT audit.{setting}")
    (warning,) = warnings(owner, drop)
    assert "items" in warning
    assert sql.writes("record_id", "record_id IS NOT NULL") == []
    tx = sql.value("SELECT max(tx) FROM audit.audit_log")
    owner.run(create)
    with refused("55000", "items"):
        revert(owner, tx)


@each_drop
def test_the_limit_counts_live_rows_and_includes_itself(sql, owner, items, drop):
    owner.run("INSERT INTO items SELECT generate_series(4, 500); ANALYZE items")
    owner.run("DELETE FROM items WHERE id > 3")
    limit_rows(sql, 3)
    assert warnings(owner, drop) == []
    assert sql.writes("record_id", "action IS NOT NULL")[:2] == [("1",), ("2",)]


def test_a_column_dropped_past_the_limit_is_no_gap_for_the_others(sql, owner, items):
    limit_rows(sql, 0)
    moment = now(owner)
    owner.run("UPDATE items SET n = 1; ALTER TABLE items DROP title")
    assert as_of(owner, "items", moment) == [(1, 10), (2, 20), (3, 0)]


@pytest.mark.parametrize("value", ["-1", "many", "1.5"])
def test_a_bad_limit(sql, value):
    with refused("22023", "ddl_rows"):
        limit_rows(sql, value)


@pytest.mark.parametrize(
    "drop",
    [
        "DROP TABLE vault",
        "ALTER TABLE vault DROP password, DROP note, DROP prefs",
        "ALTER TABLE vault DROP token",
    ],
)
def test_secrets_stay_hidden(sql, owner, drop):
    owner.run(f"""
        CREATE TABLE vault (token text PRIMARY KEY, password text, note text, prefs jsonb);
        INSERT INTO vault VALUES ('{SECRET}', '{SECRET}', '{SECRET}', '{{"pin": "{SECRET}"}}');
        SELECT audit.enable('vault', exclude => '{{note}}', redact => '{{prefs.pin}}');
    """)
    ((record_id, old),) = entries(owner, drop, "record_id, old_values")
    assert record_id.startswith("hmac:") and REDACTED in old.values() and "note" not in old
    assert leaks(sql) == []


def test_a_redacted_column_does_not_come_back_as_its_placeholder(owner, items):
    owner.run("SELECT audit.enable('items', redact => '{title}')")
    tx = write(owner, "ALTER TABLE items DROP title")
    owner.run("ALTER TABLE items ADD title text")
    with refused("55000", "title"):
        revert(owner, tx)
    assert [title for *_, title in rows(owner, "items")] == [None] * 3


@pytest.mark.parametrize(
    "drop",
    [
        "ALTER TABLE tasks DROP title",
        "ALTER TABLE tasks DROP project",
        "ALTER TABLE projects DROP org_id",
        "DROP TABLE tasks",
        "DROP TABLE tasks, projects, orgs",
        "DROP TABLE orgs, projects, tasks",
    ],
)
def test_each_entry_has_its_rows_tenant(sql, owner, drop):
    checks.make_tenants(sql, owner)
    found = entries(owner, drop, "left(record_id, 1), tenant")
    assert set(found) == {("1", "1"), ("2", "2")}


@each_drop
@pytest.mark.parametrize("columns", ["", ", columns => '{title}'"])
def test_erasure_reaches_what_was_dropped(sql, owner, items, drop, columns):
    owner.run(f"UPDATE items SET title = '{SECRET}' WHERE id = 1")
    owner.run(drop)
    assert_sound(sql)
    sql.run(f"SELECT audit.erase('public.items', '1', 'asked'{columns})")
    assert leaks(sql) == []
    assert sql.writes("old_values ->> 'title'", "record_id = '2'") == [("b",)]
    assert_sound(sql)
