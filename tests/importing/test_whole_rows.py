"""`versions` and `as_of` answer from imported entries only where those hold the whole row."""

import pytest

from growth.helpers import close_segment
from importing.helpers import at, bring, imported
from support import refused


def post(n, id=1, title="a"):
    return {"id": id, "title": title, "n": n}


def inserted(year, row):
    return at(year, "insert", record_id=row["id"], new_values=row)


def updated(year, old, new):
    return at(year, record_id=None, old_values=old, new_values=new)


LIFE = [inserted(2010, post(0)), updated(2012, post(0), post(1)), updated(2014, post(1), post(2))]
OTHER = [inserted(2011, post(0, 2)), at(2013, "delete", record_id=2, old_values=post(0, 2))]


@pytest.fixture
def sql(owner):
    """Record 1 is older than capture."""
    owner.sql.run("DROP TABLE posts")
    owner.sql.run("CREATE TABLE posts (id int PRIMARY KEY, title text, n int)")
    owner.sql.run("INSERT INTO posts VALUES (1, 'a', 2)")
    owner.sql.run("SELECT audit.enable('posts')")
    return owner.sql


def versions(sql, key=1):
    return sql.column(f"SELECT version::text FROM audit.versions(NULL::posts, {key})")


def as_of(sql, year, key=None):
    arguments = f"'{year}-06-01'" + ("" if key is None else f", {key}")
    return sql.rows(f"SELECT * FROM audit.as_of(NULL::posts, {arguments}) ORDER BY 1")


def assert_unknown(sql, year, keys=(1, None)):
    for key in keys:
        with refused("55000"):
            as_of(sql, year, key)


def test_versions_go_on_into_the_captured_ones(sql):
    sql.run("UPDATE posts SET n = 3")
    bring(sql, *LIFE, *OTHER)
    assert versions(sql) == [f"(1,a,{n})" for n in range(4)]
    assert versions(sql, 2) == ["(2,a,0)", None]


def test_as_of_a_record_and_of_the_table(sql):
    sql.run("UPDATE posts SET n = 3; INSERT INTO posts VALUES (3)")
    bring(sql, *LIFE, *OTHER)
    assert [as_of(sql, year, 1) for year in (2009, 2010, 2012, 2020)] == [
        [],
        *([(1, "a", n)] for n in range(3)),
    ]
    assert [as_of(sql, year) for year in (2009, 2011, 2013)] == [
        [],
        [(1, "a", 0), (2, "a", 0)],
        [(1, "a", 1)],
    ]
    assert "imported" in sql.notices[-1]


def test_the_command(owner, sql):
    bring(sql, *LIFE)
    assert len(owner.json("versions", "posts", 1)) == 3


def test_the_next_entrys_old_row_completes_a_version(sql):
    """PaperTrail's entries are of this shape."""
    bring(
        sql,
        inserted(2010, {"id": 1}),
        updated(2012, post(0), {"n": 1}),
        updated(2014, post(1), {"n": 2}),
    )
    assert versions(sql) == [f"(1,a,{n})" for n in range(3)]
    assert as_of(sql, 2010) == [(1, "a", 0)]


def test_no_version_is_pieced_together_from_changes(sql):
    bring(sql, LIFE[0], at(2012, old_values={"n": 0}, new_values={"n": 1}))
    assert versions(sql) == ["(1,a,0)"]
    assert "1 imported entries are left out" in sql.notices[-1]
    assert as_of(sql, 2011) == [(1, "a", 0)]
    assert_unknown(sql, 2012)


def test_a_value_that_the_column_refuses_makes_no_version(sql):
    bring(sql, inserted(2010, post("closed")))
    assert versions(sql) == []
    assert_unknown(sql, 2010)


def test_a_refusal_says_which_record_the_imported_entries_do_not_tell(sql):
    bring(sql, *LIFE, inserted(2011, {"id": 70707}))
    with refused("55000", "70707"):
        as_of(sql, 2012)


def test_before_a_first_entry_that_is_no_insert(sql):
    bring(sql, *LIFE[1:])
    assert_unknown(sql, 2011)


@pytest.mark.parametrize("then", ["", "SELECT audit.snapshot('posts')", "DELETE FROM posts"])
def test_a_table_with_a_row_that_the_old_log_lacks(sql, then):
    sql.run(then or "SELECT")
    bring(sql, *OTHER)
    assert as_of(sql, 2011, 2) == [(2, "a", 0)]
    assert_unknown(sql, 2011)


def test_a_changed_key(sql):
    bring(sql, inserted(2010, post(2, 7)), updated(2012, post(2, 7), post(2)))
    assert versions(sql) == ["(7,a,2)", "(1,a,2)"]
    assert [as_of(sql, year) for year in (2010, 2012)] == [[(7, "a", 2)], [(1, "a", 2)]]
    assert [as_of(sql, 2010, 1), as_of(sql, 2012, 7)] == [[], []]


def test_a_key_that_is_used_again(sql):
    bring(sql, *OTHER, inserted(2015, post(9, 2)))
    assert [as_of(sql, year, 2) for year in (2012, 2014, 2015)] == [
        [(2, "a", 0)],
        [],
        [(2, "a", 9)],
    ]


@pytest.mark.parametrize(
    "entry", [{"op": "truncate"}, {"op": "event", "action": "statement.update"}], ids=str
)
def test_after_a_change_to_rows_that_it_does_not_name(sql, entry):
    bring(sql, LIFE[0], at(2012, record_id=None, table_name="public.posts") | entry, LIFE[2])
    assert [as_of(sql, year, 1) for year in (2011, 2014)] == [[(1, "a", 0)], [(1, "a", 2)]]
    assert_unknown(sql, 2013)


def test_hidden_columns_are_null(sql):
    sql.run("SELECT audit.enable('posts', redact => '{title}', exclude => '{n}')")
    bring(sql, *LIFE[:1])
    assert (versions(sql), as_of(sql, 2010)) == (["(1,,)"], [(1, None, None)])


@pytest.mark.parametrize("is_before", [True, False], ids=["before the import", "after it"])
@pytest.mark.parametrize(
    ("change", "row"),
    [
        ("RENAME n TO total", (1, "a", 1)),
        ("RENAME n TO total; ALTER TABLE posts ADD n int", (1, "a", 1, None)),
        ("ADD extra int", (1, "a", 1, None)),
        ("DROP title", (1, 1)),
        ("ALTER n TYPE bigint", (1, "a", 1)),
    ],
)
def test_a_migration_since_capture_began(sql, is_before, change, row):
    if not is_before:
        bring(sql, *LIFE)
    sql.run(f"ALTER TABLE posts {change}")
    bring(sql, *LIFE)
    assert as_of(sql, 2012, 1) == as_of(sql, 2012) == [row]
    assert len(versions(sql)) == 3


@pytest.mark.parametrize("columns", [None, ["title"]])
def test_erased_values_do_not_come_back(sql, columns):
    bring(sql, *LIFE, *OTHER)
    sql.run("SELECT audit.erase('posts', '2', 'asked', %s)", columns)
    assert "a" not in repr(versions(sql, 2))
    assert_unknown(sql, 2011, [2, None])
    assert as_of(sql, 2011, 1) == [(1, "a", 0)]


def test_an_erased_entry_is_not_passed_over(sql):
    bring(sql, *LIFE)
    sql.run("SELECT audit.erase_entries(%s, 'asked')", [imported(sql, "seq")[2][0]])
    assert_unknown(sql, 2014)


def test_after_prune(owner, sql):
    bring(sql, LIFE[1])
    close_segment(sql)
    assert owner.prune() > 0
    bring(sql, *LIFE)
    assert versions(sql) == ["(1,a,0)", "(1,a,2)"]
    assert_unknown(sql, 2012)


def test_a_tenant_reader_gets_its_own_rows_only(owner, sql):
    role = owner.db.role("reader", "audit_tenant_reader")
    sql.run(f"""
        SELECT audit.enable('posts', tenant_column => 'title'); GRANT SELECT ON posts TO {role};
        ALTER TABLE posts ENABLE ROW LEVEL SECURITY;
        CREATE POLICY own ON posts USING (title = current_setting('audit.tenant'))
    """)
    foreign = post(0, 2, "b")
    bring(sql, *LIFE, inserted(2011, foreign), at(2013, "delete", record_id=2, old_values=foreign))
    reader = owner.db.connect(role, options="-c audit.tenant=a")
    assert (len(versions(reader)), as_of(reader, 2012, 1)) == (3, [(1, "a", 1)])
    for question in [lambda: versions(reader, 2), lambda: as_of(reader, 2012, 2)]:
        with refused("42501"):
            question()
    with refused("42501"):
        as_of(reader, 2012)
