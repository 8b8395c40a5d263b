"""pgvector's types are logged exactly, and come back so."""

import pytest
from psycopg.sql import quote

from past.helpers import Copies, assert_reverts, printed, reconcile, revert, write
from past.values import ODD_SETTINGS

# The largest, the smallest normal and subnormal, the longest to print, and both zeros.
SINGLES = "[3.4028235e38,-3.4028235e38,1.1754944e-38,1e-45,0.1,16777217,1.00000012,0,-0]"
HALVES = "[65504,-65504,6.104e-5,6e-8,0.1,2049,1.001,0,-0]"
MOST_DIMENSIONS = 16_000
WIDEST = [f"{(-1) ** n * n / 7:.9}" for n in range(1, MOST_DIMENSIONS + 1)]
DENSE = ["[0]", "[-0]", f"[{','.join(WIDEST)}]"]
VALUES = {
    "vector": [SINGLES, *DENSE],
    "halfvec": [HALVES, *DENSE],
    "sparsevec": [
        "{1:3.4028235e38,2:-1e-45,1000000000:0.1}/1000000000",
        "{}/1",
        "{}/2",
        f"{{{','.join(f'{n * 1000}:{x}' for n, x in enumerate(WIDEST, 1))}}}/1000000000",
    ],
}


@pytest.fixture(params=VALUES)
def kind(request, sql):
    offered = "SELECT FROM pg_available_extensions WHERE name = 'vector'"
    if not sql.rows(f"{offered} AND string_to_array(default_version, '.')::int[] >= '{{0,5}}'"):
        pytest.skip("needs pgvector 0.5, which scripts/setup-extensions installs where it can")
    sql.run("CREATE EXTENSION vector")
    if not sql.value("SELECT to_regtype(%s)", request.param):
        pytest.skip(f"{request.param} needs pgvector 0.7")
    return request.param


def of_three(kind, first):
    return quote(f"{{1:{first},3:0.3}}/3" if kind == "sparsevec" else f"[{first},0,0.3]")


def test_extreme_values_under_odd_settings(db, sql, kind):
    values = [f"{quote(value)}::{kind}" for value in [*VALUES[kind], None]]
    odd = db.connect()
    odd.run(f"{ODD_SETTINGS}; SET search_path = public")
    sql.run(f"CREATE TABLE items (id int PRIMARY KEY, one {kind}, many {kind}[])")
    sql.run("SELECT audit.enable('items')")
    copies = Copies(sql, "items")

    rows = ", ".join(f"({n}, {value}, ARRAY[{value}, NULL])" for n, value in enumerate(values))
    odd.run(f"INSERT INTO items VALUES {rows}")
    copies.keep()
    held = sql.rows("SELECT one::text, many[1]::text FROM items ORDER BY id")
    assert sql.writes("new_values->>'one', new_values->'many'->>0") == held

    for change in [
        f"""UPDATE items SET (one, many) =
            (SELECT one, many FROM items next WHERE next.id = (items.id + 1) % {len(values)})""",
        "DELETE FROM items",
        "TRUNCATE items",
    ]:
        before = printed(sql, "items")
        tx = write(odd, change)
        copies.keep()
        assert printed(sql, "items") != before and reconcile(odd, "items") == []
        revert(odd, tx)
        assert printed(sql, "items") == before
    copies.check()
    assert sql.value("SELECT audit.seal()") > 0
    assert sql.rows("SELECT * FROM audit.verify()") == []


def test_an_indexed_column_is_logged_only_when_it_changes(sql, kind):
    sql.run(f"""
        CREATE TABLE items (id int PRIMARY KEY, embedding {kind}(3), n int);
        CREATE INDEX ON items USING hnsw (embedding {kind}_l2_ops);
        INSERT INTO items VALUES (1, {of_three(kind, 1)}, 0);
        SELECT audit.enable('items');
        UPDATE items SET embedding = {of_three(kind, 1)}, n = 1;
    """)
    assert sql.writes("new_values") == [({"n": 1},)]
    assert_reverts(sql, f"UPDATE items SET embedding = {of_three(kind, 1.001)}", "items")


def test_as_a_key_with_its_operators_off_the_search_path(sql, kind):
    sql.run(f"""
        CREATE TABLE items (point {kind}(3) PRIMARY KEY, n int);
        SELECT audit.enable('items');
        CREATE SCHEMA extensions;
        ALTER EXTENSION vector SET SCHEMA extensions;
    """)
    copies = Copies(sql, "items", key=["point"])
    copies.after_each(f"INSERT INTO items VALUES ({of_three(kind, 0.1)}, 0)")
    assert_reverts(sql, f"UPDATE items SET point = {of_three(kind, 0.2)}, n = 1", "items")
    copies.keep()
    copies.check()
    assert reconcile(sql, "items") == []
