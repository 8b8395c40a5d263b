"""Excluded, redacted and ignored columns, and `fill`."""

import pytest

from past.helpers import as_of, assert_reverts, now, reconcile, revert, revert_entry, rows, write
from support import refused

hiding = pytest.mark.parametrize("option", ["exclude", "redact"])


def make_users(sql, options=""):
    sql.run(f"""
        CREATE TABLE users (id int PRIMARY KEY, name text, pin int);
        INSERT INTO users VALUES (41, 'ann', 987654), (42, 'ben', 876543);
        SELECT audit.enable('users'{options});
    """)


@hiding
def test_as_of_gives_null_also_for_rows_that_never_changed(sql, option):
    make_users(sql, f", {option} => '{{pin}}'")
    sql.run("INSERT INTO users VALUES (43, 'cy', 1)")
    moment = now(sql)
    sql.run("UPDATE users SET name = 'x', pin = 2 WHERE id = 41; DELETE FROM users WHERE id = 43")
    expected = [(41, "ann", None), (42, "ben", None), (43, "cy", None)]
    assert as_of(sql, "users", moment) == expected
    assert [as_of(sql, "users", moment, row[0]) for row in expected] == [[r] for r in expected]
    assert reconcile(sql, "users") == []


@hiding
def test_a_column_revealed_since_is_not_guessed(sql, option):
    make_users(sql, f", {option} => '{{pin}}'")
    sql.run("SELECT audit.snapshot('users')")
    hidden = now(sql)
    sql.run("UPDATE users SET pin = 1")
    sql.run("SELECT audit.enable('users', reveal => '{pin}')")
    revealed = now(sql)
    sql.run("UPDATE users SET pin = 2 WHERE id = 41")
    assert as_of(sql, "users", hidden) == [(41, "ann", None), (42, "ben", None)]
    assert as_of(sql, "users", revealed) == [(41, "ann", 1), (42, "ben", 1)]
    assert reconcile(sql, "users") == []


def test_a_column_that_was_excluded_for_a_while_is_not_guessed(sql):
    make_users(sql)
    sql.run("SELECT audit.snapshot('users')")
    moment = now(sql)
    sql.run("SELECT audit.enable('users', exclude => '{pin}'); UPDATE users SET pin = 1")
    assert as_of(sql, "users", moment, 41) == [(41, "ann", None)]
    sql.run("SELECT audit.enable('users', reveal => '{pin}')")
    assert as_of(sql, "users", moment, 41) in ([(41, "ann", None)], [(41, "ann", 987654)])
    assert reconcile(sql, "users") == []


def test_the_text_redacted_is_a_value_like_any_other(sql):
    make_users(sql, ", redact => '{pin}'")
    sql.run("UPDATE users SET name = '[redacted]'")
    moment = now(sql)
    assert_reverts(sql, "UPDATE users SET name = 'x'", "users")
    assert as_of(sql, "users", moment, 41) == [(41, "[redacted]", None)]


def test_an_ignored_column_is_given_as_last_logged_with_a_notice(sql):
    make_users(sql, ", ignore => '{pin}', reveal => '{pin}'")
    moment = now(sql)
    sql.run("UPDATE users SET name = 'x', pin = 1 WHERE id = 41")
    sql.run("UPDATE users SET pin = 2 WHERE id = 41")
    sql.notices.clear()
    assert as_of(sql, "users", moment, 41) == [(41, "ann", 987654)]
    assert any(notice.startswith("NOTICE") and "ignore" in notice for notice in sql.notices)
    assert reconcile(sql, "users") == []


def test_an_undelete_restores_an_ignored_column(sql):
    make_users(sql, ", ignore => '{pin}', reveal => '{pin}'")
    sql.run("UPDATE users SET pin = 2")
    assert_reverts(sql, "DELETE FROM users", "users")


@hiding
def test_an_undelete_needs_the_hidden_value(sql, option):
    make_users(sql, f", {option} => '{{pin}}'")
    tx = write(sql, "DELETE FROM users WHERE id = 42")
    for mentioned in ("pin", "42"):
        with refused("55000", mentioned):
            revert(sql, tx)
    with refused("55000"):
        revert(sql, tx, dry_run=True)
    revert(sql, tx, fill={"pin": 1111})
    assert rows(sql, "users") == [(41, "ann", 987654), (42, "ben", 1111)]


def test_fill_may_be_null_and_never_replaces_a_logged_value(sql):
    make_users(sql, ", exclude => '{pin}'")
    sql.run("DELETE FROM users WHERE id = 42")
    ((seq,),) = sql.writes("seq")
    revert_entry(sql, seq, fill={"pin": None, "name": "other"})
    assert rows(sql, "users")[1] == (42, "ben", None)


def test_fill_goes_by_todays_column_name_and_type(sql):
    make_users(sql, ", redact => '{pin}'")
    tx = write(sql, "DELETE FROM users WHERE id = 42")
    sql.run("ALTER TABLE users RENAME pin TO code")
    with refused("22P02"):
        revert(sql, tx, fill={"code": "no number"})
    revert(sql, tx, fill={"code": "1111"})
    assert rows(sql, "users")[1] == (42, "ben", 1111)


def test_fill_must_be_an_object(sql):
    make_users(sql)
    tx = write(sql, "DELETE FROM users")
    with refused("22023", "fill"):
        sql.run(f"SELECT audit.revert_transaction({tx}, fill => '[1]')")


def test_a_redacted_null_is_known(sql):
    make_users(sql, ", redact => '{pin}'")
    sql.run("UPDATE users SET pin = NULL")
    assert_reverts(sql, "DELETE FROM users", "users")


def test_undoing_a_redacted_change_needs_the_old_value(sql):
    make_users(sql, ", redact => '{pin}'")
    tx = write(sql, "UPDATE users SET name = 'x', pin = 1 WHERE id = 42")
    with refused("55000", "pin"):
        revert(sql, tx)
    revert(sql, tx, fill={"pin": 2})
    assert rows(sql, "users") == [(41, "ann", 987654), (42, "ben", 2)]


def test_fill_does_not_overwrite_a_later_redacted_change(sql):
    make_users(sql, ", redact => '{pin}'")
    tx = write(sql, "UPDATE users SET pin = 1 WHERE id = 42")
    sql.run("UPDATE users SET pin = 2 WHERE id = 42")
    with refused("55000", "42"):
        revert(sql, tx, fill={"pin": 3})
    assert rows(sql, "users")[1] == (42, "ben", 2)


@hiding
def test_no_hidden_value_is_needed_to_undo_other_changes_and_none_is_shown(sql, option):
    make_users(sql, f", {option} => '{{pin}}'")
    before = rows(sql, "users")
    tx = write(
        sql, "UPDATE users SET name = 'x', id = -id; INSERT INTO users VALUES (1, 'y', 765432)"
    )
    undone = str(revert(sql, tx))
    assert rows(sql, "users") == before
    assert not any(pin in undone for pin in ("987654", "876543", "765432"))


def test_a_value_that_was_redacted_then_is_not_restored_as_the_marker(sql):
    make_users(sql, ", redact => '{name}'")
    tx = write(sql, "DELETE FROM users WHERE id = 42")
    sql.run("SELECT audit.enable('users', reveal => '{name}')")
    with refused("55000", "name"):
        revert(sql, tx)


def test_fill_for_one_entry_does_not_overwrite_its_own_transaction(sql):
    make_users(sql, ", redact => '{pin}'")
    change = "UPDATE users SET pin = pin + 1 WHERE id = 42"
    tx = write(sql, f"{change}; {change}")
    with refused("55000", "changed since"):
        revert_entry(sql, sql.writes("seq")[0][0], fill={"pin": 3})
    revert(sql, tx, fill={"pin": 3})
    assert rows(sql, "users")[1] == (42, "ben", 3)
