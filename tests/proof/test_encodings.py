"""The proof is the same in a database of any encoding."""

import json

import pytest

from proof import verifier
from proof.helpers import (
    SEGMENT,
    accounts,
    assert_intact,
    checkpoint,
    copy,
    erase,
    origin_of,
    sealed,
    traces,
    unguarded,
)


def encoded(encoding):
    return f"ENCODING '{encoding}' LOCALE 'C' TEMPLATE template0"


@pytest.mark.parametrize(
    ("encoding", "a", "b"), [("LATIN1", "ä", "ü"), ("KOI8R", "я", "ю"), ("EUC_JP", "名", "あ")]
)
def test_a_dump_restored_into_utf8_has_the_same_proof(new_database, encoding, a, b):
    """jsonb orders keys by their length and bytes, and both differ between the encodings."""
    source = new_database(encoded(encoding))
    sql = source.connect()
    inner = {a: 1, b: 2, "ab": 3, a * 2: 4, "abc": 5, "abcde": 6, f'"{a}': "}", "\n": f"{{{b}"}
    doc = json.dumps({a * 2: [inner, {b: inner}], "abc": inner, "abcde": []}, ensure_ascii=False)
    sql.run(f"""
        CREATE TABLE "t{a}" (id text PRIMARY KEY, "{a}{a}" jsonb, "{b}" text, "{a}" text, abc int);
        SELECT audit.enable('"t{a}"', context_columns => '{{{b}}}');
    """)
    sql.run("BEGIN")
    sql.run("SELECT audit.set_context(%s, %s, reason => %s, metadata => %s)", a, b, a + b, doc)
    sql.run(f"""INSERT INTO "t{a}" VALUES ('{a}', %s, 'PERSONAL', '{b}', 1)""", doc)
    sql.run(f"""INSERT INTO "t{a}" VALUES ('{b}', %s, '{a}', '{b}', 2)""", doc)
    sql.run("COMMIT")
    first = sealed(sql)
    assert erase(sql, f'"t{a}"', a, [b]) == 1
    assert accounts(sql)[0][0][0] == [f"metadata:{b}", f"value:{b}"]
    assert traces(sql) == []
    assert_intact(sql, first)
    second = checkpoint(sql)

    restored = copy(source, new_database(extension=False))
    assert checkpoint(restored) == second
    assert verifier.checkpoint(origin_of(second), verifier.read(restored)) == second
    assert erase(restored, f'"t{a}"', a, [a * 2]) == 1
    assert_intact(restored, first, second)


@pytest.mark.extension_only("it names bytes that are no text, which the command's arguments cannot")
def test_bytes_that_are_no_text_are_sealed_and_erased(new_database):
    sql = new_database(encoded("SQL_ASCII")).connect()
    sql.run(r"""
        SELECT audit.set_context(E'\xff');
        SELECT audit.record_event('seen', 'user', '1',
            new_values => jsonb_build_object(E'\xe4', 'PERSONAL', E'\xfc', E'\xfe', 'n', 1));
    """)
    kept = sealed(sql)
    assert sql.value(r"SELECT audit.erase('user', '1', 'why', ARRAY[E'\xe4'])") == 1
    assert sql.value(r"SELECT audit.erase_actor(E'\xff', 'why')") == 1
    assert traces(sql) == []
    assert_intact(sql, kept)


def test_a_character_that_unicode_lacks_is_sealed_and_erased(new_database):
    sql = new_database(encoded("WIN1252")).connect()
    sql.run(r"""SELECT audit.record_event(E'\x81', 'user', '1',
                    new_values => jsonb_build_object('größe', 'PERSONAL', 'note', E'\x81'))""")
    kept = sealed(sql)
    assert erase(sql, "user", "1", ["größe"]) == 1
    assert_intact(sql, kept)
    assert erase(sql, "user", "1", ["note"]) == 1
    assert traces(sql) == []
    assert_intact(sql, kept)


def test_only_a_run_that_cannot_be_converted_is_hashed_as_stored(new_database):
    source = new_database(encoded("WIN1252"))
    sql = source.connect()
    sql.run("SELECT audit.record_event('seen', 'user', '1')")
    (entry,) = verifier.read(sql)
    unguarded(source).run(rf"""UPDATE {SEGMENT} SET actor = E'\xe4 \xf6\x81\xfc-\x81',
                               new_values = jsonb_build_object('a', E'\x81', 'b', E'\xe4')""")
    entry["actor"] = "ä ".encode() + b"\xff\xf6\x81\xfc-\xff\x81"
    entry["new_values"] = b'{"a": "\xff\x81", "b": "' + 'ä"}'.encode()
    kept = sealed(sql)
    assert verifier.checkpoint(origin_of(kept), [entry]) == kept
