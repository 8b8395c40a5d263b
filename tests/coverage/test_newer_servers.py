"""What PostgreSQL 17 and 18 changed under the extension's feet."""

import pytest

from support.skipping import needs_version

from .checks import logged, problems


def test_status_shows_that_event_triggers_are_off(sql, posts):
    needs_version(sql, 17, "the setting event_triggers")
    sql.run("SET event_triggers = off")
    ((table, problem),) = problems(sql)
    assert table == "public.posts" and "event_triggers is off" in problem


@pytest.mark.extension_only("reverting")
def test_a_foreign_key_that_is_not_enforced_does_not_stop_a_revert(sql, posts):
    needs_version(sql, 18, "NOT ENFORCED")
    sql.run("CREATE TABLE likes (post int REFERENCES posts ON DELETE CASCADE NOT ENFORCED)")
    ((tx,),) = logged(sql, "INSERT INTO posts VALUES (2)", "tx")
    sql.run("INSERT INTO likes VALUES (2)")
    sql.run("SELECT audit.revert_transaction(%s)", tx)
    assert sql.column("SELECT id FROM posts") == [1]


@pytest.mark.extension_only("reverting")
def test_reading_a_zones_abbreviation_leaves_the_sessions_own_alone(sql):
    needs_version(sql, 18, "an abbreviation that depends on the time zone")
    sql.run("CREATE TABLE t (id int PRIMARY KEY, at timestamptz); INSERT INTO t VALUES (1, now())")
    sql.run("SELECT audit.enable('t', exclude => '{at}')")
    ((tx,),) = logged(sql, "DELETE FROM t", "tx")
    sql.run("SET TimeZone = 'Asia/Kolkata'")
    noon = "2024-01-01 12:00 IST"
    sql.run(f"""SELECT audit.revert_transaction({tx}, fill => '{{"at": "{noon}"}}')""")
    assert sql.value(f"SELECT '{noon}'::timestamptz::text") == "2024-01-01 12:00:00+05:30"
