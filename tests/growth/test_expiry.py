"""`maintain` erases the entries that are older than their table's `retention`."""

from datetime import timedelta

import pytest

from capture.helpers import writer
from growth.helpers import (
    WRITE,
    acts,
    administrator,
    close_segment,
    hold,
    maintain,
    mark_archived,
    prune,
    release,
)
from past.helpers import Copies, earliest_moment, now
from proof.helpers import PERSONAL, add, assert_intact, copy, sealed, traces, verify, whole_log
from support import refused

REVEALING = f"UPDATE posts SET title = '{PERSONAL}' || n, n = n + 1"


@pytest.fixture
def admin(db, sql, posts):
    admin = administrator(db)
    sql.run(f"GRANT SELECT ON posts TO {admin.info.user}")
    return admin


def retain(admin, age="1 ms", table="posts"):
    admin.run("SELECT audit.enable(%s, retention => %s)", table, age)


def retention(sql):
    return sql.value("SELECT retention FROM audit.status WHERE table_name = 'public.posts'")


def bring(admin, source, *ages):
    """Imports an entry of `posts` of each age, whose title is that age."""
    query = f"""
        SELECT age AS source_id, now() - age::interval AS at, 'u' AS op, '1' AS record_id,
          'public.posts' AS table_name, jsonb_build_object('title', age) AS new_values
        FROM unnest('{{{",".join(ages)}}}'::text[]) age"""
    admin.run("SELECT audit.import(%s, %s)", source, query)


def imported_titles(sql):
    return sql.column("""SELECT new_values ->> 'title' FROM audit.audit_log
                         WHERE source IS NOT NULL AND NOT erased ORDER BY at""")


def test_the_option_stays_until_it_is_cleared(sql, admin):
    assert retention(admin) is None
    retain(admin, "90 days")
    admin.run("SELECT audit.enable('posts', full_rows => true)")
    assert retention(admin) == timedelta(days=90)
    retain(admin)
    retain(admin, "")
    sql.run(WRITE)
    before = whole_log(admin)
    maintain(admin)
    assert (retention(admin), whole_log(admin)) == (None, before)


def test_config_sql_repeats_it(admin, new_database):
    retain(admin, "90 days")
    other = new_database().connect()
    other.run("CREATE TABLE posts (id int PRIMARY KEY, title text, n int)")
    for call in admin.column("SELECT audit.config_sql()"):
        other.run(call)
    assert retention(other) == timedelta(days=90)


def test_an_owner_cannot_set_it(db):
    owner = db.connect(db.role("owner"))
    owner.run("CREATE TABLE mine (id int PRIMARY KEY)")
    for _ in ("when auditing starts", "or later"):
        with refused("42501"):
            retain(owner, table="mine")
        owner.run("SELECT audit.enable('mine')")


def test_what_goes_and_what_stays(sql, admin):
    retain(admin)
    sql.run(f"""SELECT audit.set_context('ann', reason => '{PERSONAL}',
                                         metadata => '{{"about": "{PERSONAL}"}}'::jsonb);
                {REVEALING}; DELETE FROM posts""")
    sql.run("ANALYZE audit.audit_log")
    kept = sealed(admin)
    maintain(admin)
    assert traces(sql) == []
    assert admin.writes("op, record_id, actor") == [("UPDATE", "1", "ann"), ("DELETE", "1", "ann")]
    assert_intact(admin, kept)


def test_a_key_that_may_be_personal_goes_too(sql, admin):
    sql.run("CREATE TABLE subscribers (email text PRIMARY KEY)")
    retain(admin, table="subscribers")
    sql.run(f"INSERT INTO subscribers VALUES ('{PERSONAL}')")
    kept = sealed(admin)
    maintain(admin)
    assert traces(sql) == []
    assert_intact(admin, kept)


def test_other_tables_keep_their_entries(sql, admin):
    sql.run("CREATE TABLE visits (id int PRIMARY KEY, page text)")
    retain(admin, table="visits")
    sql.run(f"INSERT INTO visits VALUES (1, '{PERSONAL}'); {WRITE}")
    maintain(admin)
    assert (traces(sql), admin.writes("new_values", "op = 'UPDATE'")) == ([], [({"n": 1},)])


def test_younger_entries_stay_and_late_imports_expire(admin):
    retain(admin, "30 days")
    bring(admin, "first", "31 days", "29 days")
    maintain(admin)
    assert imported_titles(admin) == ["29 days"]
    bring(admin, "second", "400 days", "2 days")
    maintain(admin)
    assert imported_titles(admin) == ["29 days", "2 days"]
    retain(admin, "7 days")
    maintain(admin)
    assert imported_titles(admin) == ["2 days"]


def test_a_run_with_nothing_to_erase_is_no_entry(sql, admin):
    retain(admin)
    sql.run(WRITE)
    for _ in range(3):
        maintain(admin)
    assert len(acts(admin, "erase")) == 1


@pytest.mark.parametrize(
    "change",
    [
        f"ALTER TABLE posts RENAME TO notes; UPDATE notes SET title = '{PERSONAL}'",
        "DROP TABLE posts",
        "SELECT audit.disable('posts')",
    ],
    ids=["renamed", "dropped", "disabled"],
)
def test_it_outlives_the_name_the_table_and_the_entry_that_set_it(sql, admin, change):
    retain(admin)
    close_segment(admin)
    assert prune(admin) > 0
    sql.run(REVEALING)
    sql.run(change)
    maintain(admin)
    assert traces(sql) == []
    assert verify(admin, sealed(admin)) == []


def test_a_later_table_of_the_same_name_keeps_its_entries(sql, admin):
    retain(admin)
    sql.run("ALTER TABLE posts RENAME TO notes")
    sql.run("CREATE TABLE posts (id int PRIMARY KEY); SELECT audit.enable('posts')")
    sql.run("INSERT INTO posts VALUES (7)")
    maintain(admin)
    assert admin.writes("new_values") == [({"id": 7},)]


def test_a_hold_puts_it_off(sql, admin):
    retain(admin)
    sql.run(REVEALING)
    hold(admin)
    maintain(admin)
    assert traces(sql) != []
    release(admin)
    maintain(admin)
    assert traces(sql) == []


@pytest.mark.parametrize("is_prepared", [False, True], ids=["open", "prepared"])
def test_an_entry_that_commits_late_is_not_passed_over(db, sql, admin, is_prepared):
    retain(admin)
    late = writer(db, "posts")
    late.run(f"BEGIN; {REVEALING}" + "; PREPARE TRANSACTION 'late'" * is_prepared)
    try:
        add(sql, 2)
        maintain(admin)
    finally:
        late.run("COMMIT PREPARED 'late'" if is_prepared else "COMMIT")
    maintain(admin)
    assert traces(sql) == []


@pytest.mark.extension_only("the command works off a backlog at once")
def test_a_backlog_takes_several_runs(sql, admin):
    add(sql, 2, 50_001)
    add(sql, 60_000)
    add(sql, 60_001)
    retain(admin)
    left = "SELECT count(*) FROM audit.audit_log WHERE op = 'INSERT' AND NOT erased"
    maintain(admin)
    assert 0 < admin.value(left) < 10
    maintain(admin)
    assert admin.value(left) == 0


def test_pruned_entries_are_left_to_the_archiver(sql, admin):
    close_segment(sql, REVEALING)
    mark_archived(admin, 0)
    prune(admin)
    retain(admin)
    for _ in ("one request", "and no more"):
        maintain(admin)
        assert admin.rows("SELECT locations FROM audit.spine_erasure_requests") == [
            (["file:///vault"],)
        ]


def test_the_past_ends_where_entries_have_expired(sql, admin):
    retain(admin)
    start = now(sql)
    sql.run(WRITE)
    maintain(admin)
    retain(admin, "")
    for question in ["as_of(NULL::posts, %s)", "as_of(NULL::posts, %s, 1)", "diff('posts', %s)"]:
        with refused("55000", "older entries have expired"):
            admin.run(f"SELECT * FROM audit.{question}", start)
    copies = Copies(admin, "posts")
    sql.run(WRITE)
    copies.check()
    earliest = earliest_moment(admin, "posts", start)
    assert admin.rows("SELECT * FROM audit.as_of(NULL::posts, %s)", earliest) == [(1, "a", 1)]


def test_a_restored_dump_knows_what_has_expired_and_goes_on(db, sql, admin, new_database):
    retain(admin)
    start = now(sql)
    sql.run(WRITE)
    maintain(admin)
    sql.run(REVEALING)
    restored = copy(db, new_database(extension=False))
    with refused("55000"):
        restored.run("SELECT * FROM audit.as_of(NULL::posts, %s)", start)
    maintain(restored)
    assert traces(restored) == []
