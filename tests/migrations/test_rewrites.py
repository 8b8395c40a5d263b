"""A change of type logs the values that it changes, and is no gap if it changes none."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from coverage.checks import REDACTED, SECRET, history, leaks, logged
from migrations import checks
from migrations.checks import ALTER, TOASTED, assert_sound, entries, limit_rows, warnings
from past.helpers import Copies, as_of, now, revert, rows, write
from support import refused
from support.waiting import wait_until

owner, items = checks.owner, checks.items

DOUBLE = "ALTER TABLE items ALTER n TYPE bigint USING n * 2"
SHOUT = "ALTER TABLE items ALTER title TYPE text USING upper(title)"
RENAME_LABEL = "ALTER TYPE mood RENAME VALUE 'calm' TO 'quiet'"


def make_cells(owner, type, value, key="id"):
    """Two rows with the value. Gives a moment, and the transaction that then deleted one."""
    owner.run(f"""
        CREATE TYPE mood AS ENUM ('calm', 'glad'); CREATE TYPE next AS ENUM ('glad', 'calm');
        CREATE TABLE cells (id int, v {type}, PRIMARY KEY ({key}));
        INSERT INTO cells VALUES (1, '{value}'), (2, '{value}');
        SELECT audit.enable('cells');
    """)
    return now(owner), write(owner, "DELETE FROM cells WHERE id = 2")


def cells(owner, moment):
    return owner.column("SELECT v::text FROM audit.as_of(NULL::cells, %s)", moment)


def test_only_the_rows_that_changed_are_logged(sql, owner, items):
    *updates, ddl = logged(owner, DOUBLE, "op, action, record_id, old_values, new_values")
    assert updates == [
        ("UPDATE", ALTER, "1", {"n": 10}, {"n": 20}),
        ("UPDATE", ALTER, "2", {"n": 20}, {"n": 40}),
    ]
    assert ddl[:2] == ("DDL", ALTER)
    assert_sound(sql, "items")


@pytest.mark.parametrize(
    "setup",
    [
        "SELECT audit.snapshot('items')",
        "SELECT audit.enable('items', full_rows => true)",
        "SELECT audit.enable('items', require_actor => true)",
        "ALTER TABLE items DROP CONSTRAINT items_pkey; INSERT INTO items TABLE items",
        f"UPDATE items SET title = {TOASTED} || id",
    ],
    ids=["snapshot", "full rows", "require_actor", "no key", "toasted"],
)
def test_the_past_is_kept(sql, owner, items, setup):
    sql.run(setup)
    Copies(owner, "items", () if "pkey" in setup else ["id"]).after_each(
        DOUBLE,
        "SET LOCAL audit.actor = 'ann'; UPDATE items SET n = n + 1",
        f"{SHOUT}, ALTER n TYPE int USING nullif(n, 1)",
        f"BEGIN; SAVEPOINT s; {DOUBLE}; ROLLBACK TO s; {DOUBLE}; {DOUBLE}; COMMIT",
    ).check()


def test_a_command_that_also_adds_and_drops(sql, owner, items):
    moment = now(owner)
    tx = write(owner, f"{DOUBLE}, DROP title, ADD luck float8 DEFAULT random()")
    assert as_of(owner, "items", moment) == [(1, 10, None), (2, 20, None), (3, 0, None)]
    assert ("a",) in sql.writes("old_values ->> 'title'", f"tx = {tx}")
    assert_sound(sql, "items")


def test_a_drop_after_a_rewrite_in_one_transaction(owner, items):
    moment = now(owner)
    assert set(entries(owner, f"{DOUBLE}; ALTER TABLE items DROP title", "op")) == {("UPDATE",)}
    assert as_of(owner, "items", moment) == [(1, 10), (2, 20), (3, 0)]


def test_a_volatile_expression_is_logged_as_it_was_stored(sql, owner, items):
    shuffle = "ALTER TABLE items ALTER n TYPE int USING 100 + random() * 1e9"
    assert entries(owner, shuffle, "new_values -> 'n'") == owner.rows(
        "SELECT n FROM items ORDER BY id"
    )


def test_a_new_expression_for_a_generated_column(sql, owner, items):
    if owner.info.server_version < 170000:
        pytest.skip("SET EXPRESSION needs PostgreSQL 17")
    owner.run("ALTER TABLE items ADD more int GENERATED ALWAYS AS (n + 1) STORED")
    Copies(owner, "items").after_each("ALTER TABLE items ALTER more SET EXPRESSION AS (n)").check()


@pytest.mark.parametrize(("using", "new"), [("id + 100", 101), ("id + 1", 2), ("4 - id", 3)])
def test_a_rewritten_key(sql, owner, items, using, new):
    copies = Copies(owner, "items").after_each("UPDATE items SET n = 11 WHERE id = 1")
    rekey = f"ALTER TABLE items ALTER id TYPE bigint USING {using}"
    assert (str(new), "1") in entries(owner, rekey, "record_id, old_record_id")
    copies.after_each("UPDATE items SET n = n + 1", "DELETE FROM items WHERE n = 21").check()
    assert ({"n": 11},) in history(owner, "items", new, "new_values")
    assert_sound(sql, "items")


def test_blame_names_who_migrated(owner, items):
    owner.run("SET audit.actor = 'ann'; UPDATE items SET n = 5, title = 'A'")
    owner.run(f"SET audit.actor = 'deploy'; {DOUBLE}; {SHOUT}")
    blamed = owner.rows("SELECT field, value, actor FROM audit.blame('items', 1) ORDER BY 1")
    assert blamed == [("n", 10, "deploy"), ("title", "A", "ann")]


def test_a_rewrite_is_reverted_but_its_type_stays(owner, items):
    before = rows(owner, "items")
    revert(owner, write(owner, DOUBLE))
    assert rows(owner, "items") == before
    assert owner.value("SELECT DISTINCT pg_typeof(n)::text FROM items") == "bigint"


def test_an_older_entry_needs_fill_after_using(owner, items):
    tx = write(owner, "DELETE FROM items WHERE id = 1")
    owner.run(DOUBLE)
    with refused("55000", "fill"):
        revert(owner, tx)
    revert(owner, tx, fill={"n": 20})
    assert rows(owner, "items")[0] == (1, "a", 20)


@pytest.mark.parametrize(
    "setting", ["configure('ddl_rows', '2')", "enable('items', truncate_rows => false)"]
)
def test_past_the_limit_there_is_a_warning_and_a_gap(sql, owner, items, setting):
    sql.run(f"SELECT audit.{setting}")
    moment = now(owner)
    (warning,) = warnings(owner, DOUBLE)
    assert "items" in warning and sql.writes("op") == []
    for key in ([], [1]):
        with refused("55000", "earliest moment"):
            as_of(owner, "items", moment, *key)
    Copies(owner, "items").after_each("UPDATE items SET n = 1").check()
    assert_sound(sql, "items")


HARMLESS = {
    "wider": ("int", "7", "bigint"),
    "narrower": ("bigint", "7", "smallint"),
    "another enum": ("mood", "calm", "next USING v::text::next"),
    "enum to text": ("mood", "calm", "text"),
    "jsonb": ("json", '{"a": 1}', "jsonb"),
    "jsonb by a cast": ("json", '{"a": 1}', "jsonb USING v::jsonb"),
    "citext": ("text", "Ab", "citext"),
    "varchar": ("text", "Ab", "varchar(5)"),
}


@pytest.mark.parametrize("ddl_rows", [0, 100])
@pytest.mark.parametrize(("old", "value", "new"), HARMLESS.values(), ids=HARMLESS)
def test_a_change_that_keeps_every_value_is_no_gap(sql, owner, old, value, new, ddl_rows):
    if new == "citext":
        sql.run("CREATE EXTENSION citext")
    limit_rows(sql, ddl_rows)
    moment, tx = make_cells(owner, old, value)
    assert warnings(owner, f"ALTER TABLE cells ALTER v TYPE {new}") == []
    assert sql.writes("op") == [("DELETE",)]
    assert cells(owner, moment) == [value] * 2
    revert(owner, tx)
    assert owner.column("SELECT v::text FROM cells") == [value] * 2
    assert_sound(sql, "cells")


@pytest.mark.parametrize(
    ("old", "value", "new"),
    [
        ("numeric", "1.25", "int"),
        ("float8", "0.1234567891", "float4"),
        ("timestamp", "2020-01-01 12:00", "date"),
        ("text", "abc", "int USING length(v)"),
        ("mood", "calm", "boolean USING v = 'calm'"),
    ],
)
@pytest.mark.parametrize(("ddl_rows", "cause"), [(100, "another type"), (0, "earliest moment")])
def test_a_value_that_todays_type_cannot_hold(sql, owner, old, value, new, ddl_rows, cause):
    limit_rows(sql, ddl_rows)
    moment, tx = make_cells(owner, old, value)
    owner.run(f"ALTER TABLE cells ALTER v TYPE {new}")
    with refused("55000", cause):
        cells(owner, moment)
    with refused("55000"):
        revert(owner, tx)
    assert_sound(sql, "cells")


@pytest.mark.parametrize(
    ("old", "value", "new"),
    [
        ("bigint", "70000", "smallint"),
        ("text", "x", "mood USING 'calm'"),
    ],
)
def test_a_deleted_value_that_no_longer_fits(owner, old, value, new):
    moment, _ = make_cells(owner, old, value)
    owner.run(f"DELETE FROM cells; ALTER TABLE cells ALTER v TYPE {new}")
    with refused("55000", "had another type then"):
        cells(owner, moment)


@pytest.mark.parametrize(
    ("old", "value", "new", "cut"),
    [
        ("text", "abc  ", "varchar(3)", "abc"),
        ("text", "abcdef", "varchar(3) USING v::varchar(3)", "abc"),
        ("numeric", "1.25", "numeric(4, 1)", "1.3"),
    ],
)
def test_a_value_that_was_cut_to_size_is_whole_in_the_past(owner, old, value, new, cut):
    moment, _ = make_cells(owner, old, value)
    assert entries(owner, f"ALTER TABLE cells ALTER v TYPE {new}", "new_values ->> 'v'") == [(cut,)]
    assert cells(owner, moment) == [value] * 2


def test_labels_that_an_expression_exchanges_are_not_taken_for_the_same(sql, owner):
    limit_rows(sql, 0)
    moment, _ = make_cells(owner, "mood", "calm")
    owner.run("ALTER TABLE cells ALTER v TYPE next USING replace(v::text, 'calm', 'glad')::next")
    with refused("55000", "earliest moment"):
        cells(owner, moment)


@pytest.mark.parametrize(
    ("type", "old", "new"), [("mood", "calm", "quiet"), ("mood[]", "{calm,glad}", "{quiet,calm}")]
)
def test_a_renamed_label_has_todays_name(sql, owner, type, old, new):
    moment, tx = make_cells(owner, type, old)
    owner.run(f"{RENAME_LABEL}; ALTER TYPE mood RENAME VALUE 'glad' TO 'calm'")
    assert cells(owner, moment) == [new] * 2
    revert(owner, tx)
    assert owner.column("SELECT v::text FROM cells") == [new] * 2
    assert_sound(sql, "cells")


def test_renaming_a_label_waits_for_an_open_writer(sql, owner):
    moment, _ = make_cells(owner, "mood", "calm")
    sql.run("BEGIN; INSERT INTO cells VALUES (3, 'calm')")
    with ThreadPoolExecutor() as pool:
        renaming = pool.submit(owner.run, RENAME_LABEL)
        try:
            wait_until(lambda: sql.value("SELECT count(*) FROM pg_locks WHERE NOT granted"))
        finally:
            sql.run("DELETE FROM cells WHERE id = 1; COMMIT")
        renaming.result()
    assert cells(owner, moment) == ["quiet"] * 2
    assert_sound(sql, "cells")


def test_a_record_is_found_by_a_renamed_label_in_its_key(owner):
    moment, _ = make_cells(owner, "mood", "calm", key="id, v")
    owner.run(RENAME_LABEL)
    for id in (1, 2):
        assert as_of(owner, "cells", moment, id, "quiet") == [(id, "quiet")]


@pytest.mark.parametrize("column", ["password", "token", "note"])
def test_secrets_stay_hidden(sql, owner, column):
    owner.run(f"""
        CREATE TABLE vault (token text PRIMARY KEY, password text, note text);
        INSERT INTO vault VALUES ('{SECRET}', '{SECRET}', '{SECRET}');
        SELECT audit.enable('vault', exclude => '{{note}}');
    """)
    rewrite = f"ALTER TABLE vault ALTER {column} TYPE text USING {column} || '{SECRET}'"
    found = entries(owner, rewrite, "new_values")
    assert all(new in ({}, {column: REDACTED}) for (new,) in found)
    assert found or column == "note"
    assert leaks(sql) == []


def test_a_hidden_path_stays_hidden_when_its_column_becomes_text(sql, owner):
    owner.run(f"""
        CREATE TABLE people (id int PRIMARY KEY, prefs jsonb);
        INSERT INTO people VALUES (1, '{{"pin": "{SECRET}"}}');
        SELECT audit.enable('people', redact => '{{prefs.pin}}');
    """)
    owner.run("ALTER TABLE people ALTER prefs TYPE text USING prefs ->> 'pin'")
    owner.run("DELETE FROM people")
    assert leaks(sql) == []


@pytest.mark.parametrize("table", ["projects", "tasks"])
def test_each_entry_has_its_rows_tenant(sql, owner, table):
    checks.make_tenants(sql, owner)
    assert entries(owner, SHOUT.replace("items", table), "tenant") == [("1",), ("2",)]


def test_a_rewrite_of_the_tenant_column_shows_no_tenant_anothers_values(sql, owner, items):
    sql.run("SELECT audit.enable('items', tenant_column => 'n')")
    move = f"{SHOUT}, ALTER n TYPE int USING n + 10"
    found = entries(
        owner, move, "record_id, tenant, old_values ->> 'title', new_values ->> 'title'"
    )
    seen = {(tenant, title) for id, tenant, *titles in found if id == "1" for title in titles}
    assert ("20", "A") in seen and not seen & {("20", "a"), ("10", "A")}


@pytest.mark.parametrize(("using", "key"), [("id", "1"), ("id + 100", "101")])
def test_erasure_reaches_both_sides(sql, owner, items, using, key):
    owner.run(f"UPDATE items SET title = '{SECRET}x' WHERE id = 1")
    owner.run(f"{SHOUT}, ALTER id TYPE bigint USING {using}")
    owner.run(f"DELETE FROM items WHERE id = {key}")
    assert_sound(sql)
    sql.run("SELECT audit.erase('items', %s, 'asked')", key)
    assert leaks(sql) == []
    assert_sound(sql)
