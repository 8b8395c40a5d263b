"""An online migration adds a copy of a column, fills it, and gives it the old one's name."""

import pytest

from past.helpers import PARTITIONED, as_of, now, reconcile, revert, rows, write

SWAPS = {
    "drop": "ALTER TABLE {table} DROP {column}",
    "rename": "ALTER TABLE {table} RENAME {column} TO former",
}


def swap(sql, table, column, new_type, how="drop", value=None):
    sql.run(f"ALTER TABLE {table} ADD _next_{column} {new_type}")
    sql.run(f"UPDATE {table} SET _next_{column} = {value or column}")
    away = SWAPS[how].format(table=table, column=column)
    sql.run(f"{away}; ALTER TABLE {table} RENAME _next_{column} TO {column}")
    sql.run(f"ALTER TABLE {table} DROP IF EXISTS former")


@pytest.mark.parametrize("how", SWAPS)
def test_the_copy_continues_the_history(sql, posts, how):
    first = now(sql)
    change = write(sql, "SET audit.actor = 'ann'; UPDATE posts SET n = 5; RESET audit.actor")
    second = now(sql)
    for new_type in ["bigint", "numeric"]:
        swap(sql, "posts", "n", new_type, how)

    assert as_of(sql, "posts", first) == [(1, "a", 0)]
    assert as_of(sql, "posts", second, 1) == [(1, "a", 5)]
    assert sql.rows("SELECT field, actor FROM audit.blame('posts', 1)") == [("n", "ann")]
    assert reconcile(sql, "posts") == []
    revert(sql, change)
    assert rows(sql, "posts") == [(1, "a", 0)]


def test_a_column_with_other_values_is_no_copy(sql, posts):
    moment = now(sql)
    swap(sql, "posts", "n", "bigint", value="n + 100")

    assert as_of(sql, "posts", moment) == [(1, "a", None)]
    assert "are NULL: n" in sql.notices[-1]


@pytest.mark.parametrize(("value", "past"), [("n", 0), ("n + id / 11", None)])
def test_every_partition_must_agree(sql, value, past):
    sql.run(PARTITIONED)
    moment = now(sql)
    swap(sql, "parts", "n", "bigint", value=value)

    assert as_of(sql, "parts", moment) == [(1, "a", past), (2, "b", past), (11, "k", past)]


@pytest.fixture
def owner(db):
    name = db.role("owner")
    db.connect().run(f"GRANT CREATE ON SCHEMA public TO {name}")
    owner = db.connect(name)
    owner.run("""
        CREATE TABLE notes (code int, org int, place int, seen int, gone date);
        SELECT audit.enable('notes', key => '{code}', tenant_column => 'org', soft_delete => 'gone',
                            context_columns => '{place}', ignore => '{seen}');
        INSERT INTO notes VALUES (1, 7, 3, 0, NULL);
    """)
    return owner


@pytest.mark.parametrize("how", SWAPS)
def test_the_copy_takes_over_the_options(sql, owner, how):
    for column in ["code", "org", "place"]:
        swap(owner, "notes", column, "bigint", how)
    swap(owner, "notes", "gone", "timestamptz", how)
    owner.run("SET audit.tenant = '9'; UPDATE notes SET gone = now()")

    last = sql.writes("record_id, tenant, action, metadata")[-1]
    assert last == ("1", "7", "soft_delete", {"place": 3})


@pytest.mark.needs_event_triggers("it expects DDL to be followed at once")
def test_only_an_administrators_rename_makes_a_logged_column_ignored(sql, owner):
    ignored = "SELECT ignore FROM audit.status WHERE table_name = 'public.notes'"
    swap(sql, "notes", "seen", "bigint")
    assert sql.value(ignored) == ["seen"]
    swap(owner, "notes", "seen", "numeric")
    assert sql.value(ignored) == []


@pytest.mark.extension_only("it expects the values of a dropped column to be logged")
def test_there_is_no_tenant_until_the_column_is_back(sql, owner):
    owner.run("SET audit.tenant = '9'")
    for statement in [
        "ALTER TABLE notes DROP org",
        "UPDATE notes SET place = 4",
        "ALTER TABLE notes ADD org int DEFAULT 8",
        "UPDATE notes SET place = 5",
    ]:
        owner.run(statement)

    assert sql.writes("tenant") == [("7",), ("7",), (None,), ("8",)]
