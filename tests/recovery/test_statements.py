"""The `statements` policy keeps what was run, and never a literal or a comment."""

import pytest

from growth.helpers import configure
from recovery.helpers import add_trigger, by
from support import refused

pytestmark = pytest.mark.extension_only("the policy statements")

RENAME = "UPDATE items SET name = ? WHERE id = ?"


@pytest.fixture(autouse=True)
def policy(app, items):
    configure(app, statements="all")


def statements(app):
    return [statement for (statement,) in app.writes("extra ->> 'statement'")]


@pytest.mark.parametrize(
    ("value", "kept"),
    [
        (None, [None, None]),
        ("off", [None, None]),
        ("anonymous", [None, RENAME]),
        ("all", [RENAME, RENAME]),
    ],
)
def test_the_policy_chooses_the_writes(app, value, kept):
    configure(app, statements=value)
    by(app, "ann", "UPDATE items SET name = 'x' WHERE id = 1")
    app.run("UPDATE items SET name = 'y' WHERE id = 1")
    assert statements(app) == kept


def test_another_value_is_refused(app):
    with refused("22023"):
        configure(app, statements="some")


@pytest.mark.parametrize(
    ("literal", "kept"),
    [
        ("'it''s 4711'", "?"),
        ("$$4711'$$", "?"),
        ("$a$ $$ 4711 $b$ $a$", "?"),
        ("'a'\n'4711'", "?"),
        ("'a' -- 4711\n '4711'", "?"),
        ("'/* 4711'", "?"),
        ("'-- 4711'", "?"),
        ("'é 4711 ☃'", "?"),
        (r"U&'\0041 4711'", "?"),
        ("U&'!0041 4711' UESCAPE '!'", "? UESCAPE ?"),
        ("N'4711'", "N?"),
        ("B'1011'", "?"),
        ("X'4711'", "?"),
        ("4711", "?"),
        ("-47.11e2", "-?"),
        (".4711", "?"),
        ("47114711471147114711", "?"),
        ("TRUE", "?"),
        ("date '4711-01-01'", "date ?"),
        ("ARRAY[4711,4711]", "ARRAY[?,?]"),
        ("/* 4711 /* '4711 */ 4711 */ 'x'", "?"),
        ("1+/* 4711 */2", "?+ ?"),
        ("1+-- 4711\n2", "?+ ?"),
        ("'a'||/* 4711 */'b'", "?|| ?"),
    ],
)
def test_no_literal_or_comment_is_kept(app, literal, kept):
    app.run(f"/* 4711 */ UPDATE items SET name = {literal} WHERE id = 1 -- 4711")
    assert statements(app) == [f"UPDATE items SET name = {kept} WHERE id = ?"]


@pytest.mark.parametrize(
    ("conforms", "literal"), [("off", r"'a\' 4711 \''"), ("on", r"E'a\'4711'"), ("on", r"'4711\'")]
)
def test_it_ends_at_a_quote_after_a_backslash(app, conforms, literal):
    app.run(f"SET standard_conforming_strings = {conforms}")
    app.run(f"UPDATE items SET name = {literal} WHERE id = 1")
    assert statements(app) == ["UPDATE items SET name = ..."]


@pytest.mark.parametrize(
    ("first", "then", "literal"),
    [("off", "on", r"'a\' secret \''"), ("off", "on", r"'a\' secret'"), ("on", "off", r"'a\'")],
)
def test_also_if_that_setting_has_changed_since_the_statement_was_read(app, first, then, literal):
    app.run(f"SET standard_conforming_strings = {first}")
    app.run(f"""
        SET standard_conforming_strings = {then};
        UPDATE items SET name = {literal} || ' secret ' WHERE id = 1
    """)
    (kept,) = statements(app)
    assert "secret" not in (kept or "")


def test_quoted_names_are_kept(app):
    app.run("""UPDATE items AS "it's -- 1" SET "name" = 'x' WHERE id = 1""")
    assert statements(app) == ["""UPDATE items AS "it's -- 1" SET "name" = ? WHERE id = ?"""]


@pytest.mark.parametrize("prepare", [False, True])
def test_parameters_are_not_kept(db, app, prepare):
    session = db.connect(app.info.user, prepare_threshold=5)
    with session.pipeline():
        for id, column in [(1, "name"), (2, "name"), (1, "price")]:
            query = f"UPDATE items SET {column} = %s::int + 1 WHERE id = %s /* secret */"
            session.execute(query, ["7", id], prepare=prepare)
    assert statements(app) == [
        f"UPDATE items SET {column} = $1::int + ? WHERE id = $2"
        for column in ("name", "name", "price")
    ]


def test_each_of_several_statements_in_one_string_has_its_own(app):
    app.run("""
        SELECT 'é;secret'; UPDATE items SET name = 'x' WHERE id = 1; -- secret
        DELETE FROM items WHERE id = 2;;
        WITH gone AS (DELETE FROM items WHERE id = 3 RETURNING id) SELECT 'secret' FROM gone;
        TRUNCATE items
    """)
    assert statements(app) == [
        RENAME,
        "DELETE FROM items WHERE id = ?",
        "WITH gone AS (DELETE FROM items WHERE id = ? RETURNING id) SELECT ? FROM gone",
        "TRUNCATE items",
    ]


@pytest.mark.parametrize(
    ("statement", "kept"),
    [
        ("DO $$ BEGIN UPDATE items SET name = 'secret' WHERE id = 1; END $$", "DO ?"),
        ("SELECT rename('secret')", "SELECT rename(?)"),
        ("EXECUTE renaming('secret')", "EXECUTE renaming(?)"),
        (
            "SELECT 'secret'; EXECUTE renaming('secret'); SELECT 'secret'",
            "EXECUTE renaming(?)",
        ),
        (
            "SELECT 1; DO $$ DECLARE r record; BEGIN FOR r IN SELECT rename('secret')"
            " LOOP END LOOP; END $$",
            "DO ?",
        ),
    ],
)
def test_a_nested_write_has_the_clients_statement(app, statement, kept):
    app.run("""
        CREATE FUNCTION rename(text) RETURNS void LANGUAGE sql AS
            $$ UPDATE items SET name = $1 || 'secret' WHERE id = 1 $$;
        PREPARE renaming AS UPDATE items SET name = $1 || 'secret' WHERE id = 1;
    """)
    app.run(statement)
    assert statements(app) == [kept]


def test_a_triggers_write_has_the_clients_statement(app):
    body = "UPDATE items SET name = 'secret' WHERE id = 2; RETURN NULL"
    add_trigger(app, "follow", "AFTER DELETE ON items", body)
    app.run("DELETE FROM items WHERE id = 1")
    assert statements(app) == ["DELETE FROM items WHERE id = ?"] * 2


def test_copy_keeps_no_data(app):
    with app.cursor().copy("COPY items FROM STDIN (NULL 'secret')") as copy:
        copy.write("4\tsecret\t1\n")
    assert statements(app) == ["COPY items FROM STDIN (NULL ?)"]


def test_a_long_statement_is_cut_to_2000_bytes(app):
    items = ",".join(["1"] * 5000)
    app.run(f"""UPDATE items "é" SET price = 0 WHERE id IN ({items})""")
    (kept,) = statements(app)
    assert kept.endswith("...") and 1900 < len(kept.encode()) <= 2000


def test_the_statement_stands_beside_the_other_members_of_extra(app):
    seq = by(app, "bad", "UPDATE items SET price = 0 WHERE id = 1")
    app.run("SELECT audit.revert(actor => 'bad')")
    assert app.writes("extra")[-1] == (
        {"reverts": seq, "statement": "SELECT audit.revert(actor => ?)"},
    )
