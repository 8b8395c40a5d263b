"""Virtual generated columns are not stored, so entries leave them out."""

import psycopg
import pytest

from support.skipping import needs_version

from .checks import SECRET, as_of, leaks, logged, now, problems, status

VALUES = "old_values, new_values"


@pytest.fixture(autouse=True)
def boxes(sql):
    needs_version(sql, 18, "a virtual generated column")
    sql.run("""
        CREATE TABLE boxes (
            id int PRIMARY KEY,
            twice int GENERATED ALWAYS AS (n * 2) VIRTUAL,
            n int,
            thrice int GENERATED ALWAYS AS (n * 3) STORED
        ) PARTITION BY RANGE (id);
        CREATE TABLE all_boxes PARTITION OF boxes DEFAULT;
        SELECT audit.enable('boxes');
        INSERT INTO boxes (id, n) VALUES (1, 1);
    """)


def test_entries_hold_stored_columns_only(sql):
    sql.run("""
        UPDATE boxes SET n = 2;
        SELECT audit.enable('boxes', full_rows => true);
        UPDATE boxes SET n = 3;
        TRUNCATE boxes;
    """)
    one, two, three = ({"id": 1, "n": n, "thrice": n * 3} for n in (1, 2, 3))
    assert sql.writes(VALUES) == [
        (None, one),
        ({"n": 1, "thrice": 3}, {"n": 2, "thrice": 6}),
        (two, three),
        (three, None),
    ]


def test_as_of_computes_them(sql):
    before = now(sql)
    sql.run("UPDATE boxes SET n = 5")
    assert as_of(sql, "boxes", before) == [(1, 2, 1, 3)]
    sql.run("DELETE FROM boxes")
    assert as_of(sql, "boxes", before) == [(1, 2, 1, 3)]


@pytest.mark.extension_only("reverting")
def test_a_delete_can_be_reverted(sql):
    ((tx,),) = logged(sql, "DELETE FROM boxes", "tx")
    sql.run("SELECT audit.revert_transaction(%s)", tx)
    assert sql.rows("TABLE boxes") == [(1, 2, 1, 3)]
    assert sql.rows("SELECT * FROM audit.reconcile('boxes')") == []


def test_they_can_be_added_changed_and_dropped(db, sql):
    writer = db.connect()
    for n, change in enumerate(
        [
            "ADD more int GENERATED ALWAYS AS (n + 1)",
            "ALTER more SET EXPRESSION AS (n)",
            "DROP more",
        ],
        2,
    ):
        sql.run(f"ALTER TABLE boxes {change}")
        assert logged(sql, f"UPDATE boxes SET n = {n}", "new_values", by=writer) == [
            ({"n": n, "thrice": n * 3},)
        ]
    assert problems(sql) == []


def test_one_computed_from_a_secret_does_not_give_it_away(sql):
    sql.run(f"""
        CREATE TABLE t (id int PRIMARY KEY, pin text, shown text GENERATED ALWAYS AS (pin || '!'));
        SELECT audit.enable('t', redact => '{{pin}}');
        INSERT INTO t VALUES (1, '{SECRET}');
        SELECT audit.snapshot('t');
    """)
    assert leaks(sql) == []
    assert as_of(sql, "t", now(sql)) == [(1, None, None)]


@pytest.mark.parametrize(
    "option", ["key => '{twice}'", "tenant_column => 'twice'", "context_columns => '{twice}'"]
)
def test_no_option_can_copy_from_one(sql, option):
    with pytest.raises(psycopg.Error, match="twice") as error:
        sql.run(f"SELECT audit.enable('boxes', {option})")
    assert error.value.sqlstate in ("22023", "42703", "0A000")


def test_a_new_expression_is_no_gap(sql):
    before = now(sql)
    sql.run("ALTER TABLE boxes ALTER twice SET EXPRESSION AS (n * 4)")
    assert as_of(sql, "boxes", before) == [(1, 4, 1, 3)]


def test_one_that_cannot_be_computed_is_null_in_the_past(sql):
    sql.run("ALTER TABLE boxes ADD share int GENERATED ALWAYS AS (12 / n)")
    sql.run("INSERT INTO boxes (id, n) VALUES (2, 0)")
    before = now(sql)
    sql.run("UPDATE boxes SET n = 4")
    assert as_of(sql, "boxes", before) == [(1, 2, 1, 3, 12), (2, 0, 0, 0, None)]


def test_a_schemas_rule_says_that_one_cannot_be_the_tenant(sql):
    sql.run("CREATE SCHEMA shop; SELECT audit.enable_schema('shop', tenant_column => 'org')")
    sql.run("CREATE TABLE shop.t (doc jsonb, org text GENERATED ALWAYS AS (doc ->> 'org'))")
    assert any(notice.startswith('WARNING: column "org"') for notice in sql.notices)
    assert status(sql, "shop.t", "audited, tenant_column") == (True, None)
