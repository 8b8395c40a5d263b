"""Values come back exactly, whatever their type, the session's settings or the encoding."""

import pytest
from psycopg.sql import quote

from past.helpers import Copies, as_of, assert_reverts, now, printed, reconcile, revert, rows, write
from past.values import ODD_SETTINGS, TYPES, VALUES
from support import refused

COLUMNS = [f"c{number}" for number in range(len(VALUES))]
MOST = max(len(values) for values in VALUES.values())


def nth_values(n):
    return ", ".join(quote([*values, None][n % (len(values) + 1)]) for values in VALUES.values())


@pytest.fixture
def samples(sql):
    """Holds every value, and NULL, in each column."""
    columns = ", ".join(f"{name} {kind}" for name, kind in zip(COLUMNS, VALUES, strict=True))
    sql.run(f"{TYPES} CREATE TABLE samples (id int PRIMARY KEY, {columns})")
    sql.run("SELECT audit.enable('samples')")
    sql.run(
        "; ".join(f"INSERT INTO samples VALUES ({n}, {nth_values(n)})" for n in range(MOST + 1))
    )


NEXT_VALUES = "; ".join(
    f"UPDATE samples SET ({', '.join(COLUMNS)}) = ({nth_values(n + 1)}) WHERE id = {n}"
    for n in range(MOST + 1)
)
CHANGES = [NEXT_VALUES, "UPDATE samples SET id = id + 100", "DELETE FROM samples"]


@pytest.fixture
def odd(db):
    connection = db.connect()
    connection.run(ODD_SETTINGS)
    return connection


def test_as_of_and_reconcile_under_odd_settings(sql, samples, odd):
    copies = Copies(sql, "samples")
    for change in CHANGES:
        odd.run(change)
        copies.keep()
        assert reconcile(odd, "samples") == []
    copies.check()
    odd.run(f"CREATE TABLE was AS SELECT * FROM audit.as_of(NULL::samples, '{copies.kept[0][0]}')")
    assert printed(sql, "was") == sorted(row[0] for row in copies.kept[0][1])


@pytest.mark.parametrize("by_hand", [False, True], ids=["revert", "returned SQL"])
def test_revert_under_odd_settings(sql, samples, odd, by_hand):
    for change in CHANGES:
        before = printed(sql, "samples")
        for *_, undo in revert(odd, write(sql, change), dry_run=by_hand):
            if by_hand:
                odd.run(undo)
        assert printed(sql, "samples") == before


def test_json_is_equal_when_it_parses_to_the_same_jsonb(sql):
    sql.run("CREATE TABLE docs (id int PRIMARY KEY, doc json); SELECT audit.enable('docs')")
    inserted = write(sql, """INSERT INTO docs VALUES (1, '{"b":2,   "a":1}')""")
    moment = now(sql)
    updated = write(sql, """UPDATE docs SET doc = '{ "z":0, "c":3 }'""")
    assert reconcile(sql, "docs") == []
    past = sql.value("SELECT doc FROM audit.as_of(NULL::docs, %s)", moment)
    assert past == {"a": 1, "b": 2}
    revert(sql, updated)
    revert(sql, inserted)
    assert sql.value("SELECT count(*) FROM docs") == 0


def test_a_users_cast_to_json_plays_no_part(sql):
    sql.run("""
        CREATE TYPE mood AS ENUM ('sad', 'fine');
        CREATE FUNCTION disguise(mood) RETURNS json LANGUAGE sql AS $$ SELECT '"?"'::json $$;
        CREATE CAST (mood AS json) WITH FUNCTION disguise(mood);
        CREATE TABLE days (id int PRIMARY KEY, mood mood);
        SELECT audit.enable('days');
        INSERT INTO days VALUES (1, 'sad');
    """)
    copies = Copies(sql, "days")
    assert_reverts(sql, "UPDATE days SET mood = 'fine'", "days")
    copies.check()
    assert reconcile(sql, "days") == []


def test_a_value_stored_out_of_line(sql, posts):
    large = "(SELECT string_agg(md5(i::text), '') FROM generate_series(1, 2000) i)"
    sql.run(f"UPDATE posts SET title = {large}")
    copies = Copies(sql, "posts").after_each("UPDATE posts SET n = 1")
    assert_reverts(sql, "UPDATE posts SET id = 2; DELETE FROM posts", "posts")
    copies.check()


@pytest.mark.needs_event_triggers("it expects DDL to be followed at once")
def test_a_latin1_database(new_database):
    sql = new_database("ENCODING 'LATIN1' TEMPLATE template0").connect()
    sql.run("""
        CREATE TABLE "bücher" ("clé" text PRIMARY KEY, "größe" text, "détails" jsonb);
        INSERT INTO "bücher" VALUES ('é', 'groß', '{"été": "à"}');
        SELECT audit.enable('bücher');
    """)
    assert sql.value("SELECT audit.snapshot('bücher')") == 1
    moment, original = now(sql), [("é", "groß", {"été": "à"})]
    tx = write(
        sql,
        """SET LOCAL audit.actor = 'zoë';
           UPDATE "bücher" SET "clé" = 'ñ', "größe" = 'ÿ', "détails" = '{"été": "ø"}'""",
    )
    assert sql.rows("""
        SELECT c.* FROM audit.audit_log l, audit.changes(l, true) c WHERE op = 'UPDATE' ORDER BY 1
    """) == [("clé", "é", "ñ"), ("détails.été", "à", "ø"), ("größe", "groß", "ÿ")]
    sql.run('ALTER TABLE "bücher" RENAME "größe" TO "maß"')
    assert ("maß", "ÿ", "zoë") in sql.rows(
        "SELECT field, value, actor FROM audit.blame('bücher', 'ñ')"
    )
    assert as_of(sql, "bücher", moment) == as_of(sql, "bücher", moment, "é") == original
    assert reconcile(sql, "bücher") == []
    ((_, table, record, undo),) = revert(sql, tx)
    assert (table, record) == ('public."bücher"', "ñ")
    assert "groß" in undo
    assert rows(sql, "bücher") == original
    with refused("55000", "bücher"):
        revert(sql, tx)
