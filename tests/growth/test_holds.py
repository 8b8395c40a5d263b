"""While there is a hold, nothing leaves the log."""

import pytest

from capture.helpers import running
from growth.helpers import (
    WRITE,
    administrator,
    close_segment,
    configure,
    hold,
    maintain,
    numbers,
    prune,
    release,
    told,
)
from proof.helpers import assert_intact, copy, counts, whole_log
from support import refused

ERASURES = {
    "erase": "('posts', '1', 'asked')",
    "erase_entries": "(ARRAY(SELECT seq FROM audit.audit_log WHERE op = 'UPDATE'), 'asked')",
    "erase_actor": "('ann', 'asked')",
    "erase_tenant": "('acme', 'asked')",
    "erase_matching": "('ann@example.org', 'asked')",
    "erase_column": "('posts', 'title', 'asked')",
}
ERASE = f"SELECT audit.erase{ERASURES['erase']}"


@pytest.fixture
def admin(db, sql, posts):
    sql.run("""SELECT audit.set_context('ann', 'acme');
               UPDATE posts SET title = 'ann@example.org'""")
    return administrator(db)


def test_holding_and_releasing_are_entries(db, admin):
    reader, start = db.connect(db.role("reader", "audit_reader")), admin.value("SELECT now()")
    hold(admin)
    listed = "SELECT name, since BETWEEN %s AND now(), reason FROM audit.holds"
    assert reader.rows(listed, start) == [("case 17", True, "a lawsuit")]
    release(admin)
    assert reader.rows("TABLE audit.holds") == []
    entries = """SELECT op, action, new_values, reason, db_role FROM audit.audit_log
                 WHERE action LIKE '%hold' ORDER BY seq"""
    assert reader.rows(entries) == [
        ("ADMIN", "hold", {"name": "case 17"}, "a lawsuit", admin.info.user),
        ("ADMIN", "release_hold", {"name": "case 17"}, "settled", admin.info.user),
    ]
    assert_intact(admin)


def test_a_name_can_be_used_again_with_a_new_reason(admin):
    hold(admin)
    release(admin)
    admin.run("SELECT audit.hold('case 17', 'an appeal')")
    assert admin.rows("SELECT name, reason FROM audit.holds") == [("case 17", "an appeal")]


def test_refusals_change_nothing(admin):
    hold(admin)
    before = whole_log(admin)
    for sqlstate, call in [
        ("42710", "hold('case 17', 'again')"),
        ("42704", "release_hold('Case 17', 'settled')"),
        ("22023", "hold(' ', 'why')"),
        ("22004", "hold(NULL, 'why')"),
        ("22001", "hold(repeat('x', 257), 'why')"),
        ("22023", "hold('other', '')"),
        ("22023", "release_hold('case 17', '')"),
    ]:
        with refused(sqlstate):
            admin.run(f"SELECT audit.{call}")
    assert (whole_log(admin), admin.column("SELECT name FROM audit.holds")) == (before, ["case 17"])


@pytest.mark.parametrize("function", ERASURES)
def test_erasure_fails_until_the_release(admin, function):
    call = f"SELECT audit.{function}{ERASURES[function]}"
    hold(admin)
    before = whole_log(admin)
    with refused("55000", "case 17"):
        admin.run(call)
    assert whole_log(admin) == before
    release(admin)
    assert admin.value(call) == 1


def test_a_dry_run_still_counts(admin):
    hold(admin)
    assert admin.value("SELECT audit.erase('posts', '1', 'asked', dry_run => true)") == 1
    assert admin.value("SELECT audit.erase_matching('ann@example.org', 'asked', true)") == 1


def test_reset_fails(sql, admin):
    hold(admin)
    with refused("55000", "case 17"):
        sql.run("SET LOCAL audit.allow_drop = on; SELECT audit.reset('staging copy')")


def test_nothing_is_pruned_until_the_last_hold_ends(admin):
    close_segment(admin)
    hold(admin, "tax")
    hold(admin, "fraud")
    for name in ("tax", "fraud"):
        (notice,) = told(admin, "SELECT audit.prune('infinity')")
        assert f'"{name}"' in notice
        assert (prune(admin), numbers(admin)) == (0, [0, 1])
        release(admin, name)
    assert prune(admin) == 2


def test_maintain_seals_and_rotates_but_neither_prunes_nor_expires(sql, admin):
    configure(admin, rotate_every="1 ms", retention="1 ms")
    admin.run("SELECT audit.enable('posts', retention => '1 ms')")
    hold(admin)
    sql.run(WRITE)
    before = whole_log(admin)
    maintain(admin)
    assert (whole_log(admin), numbers(admin), counts(admin)[1]) == (before, [0, 1], 0)
    release(admin)
    maintain(admin)
    assert 0 not in numbers(admin)


def test_a_hold_rolls_back(admin):
    admin.run("BEGIN")
    hold(admin)
    admin.run("ROLLBACK")
    assert (admin.rows("TABLE audit.holds"), admin.value(ERASE)) == ([], 1)


@pytest.mark.extension_only("it watches the session that erases")
def test_an_erasure_waits_for_a_hold_that_is_being_placed(db, sql, admin):
    admin.run("BEGIN")
    hold(admin)
    with refused("55000", "case 17"), running(administrator(db), ERASE, sql):
        admin.run("COMMIT")


def test_prune_waits_for_a_hold_that_is_being_placed(db, sql, admin):
    close_segment(admin)
    admin.run("BEGIN")
    hold(admin)
    with running(administrator(db), "SELECT audit.prune('infinity')", sql):
        admin.run("COMMIT")
    assert numbers(admin) == [0, 1]


def test_a_hold_ends_in_no_way_that_leaves_no_entry(sql, admin):
    hold(admin)
    for statement in ["DELETE FROM", "TRUNCATE"]:
        with refused("42501"):
            sql.run(f"{statement} audit.spine_holds")


def test_a_hold_survives_a_dump(db, new_database, admin):
    hold(admin)
    restored = copy(db, new_database(extension=False))
    assert restored.rows("TABLE audit.holds") == admin.rows("TABLE audit.holds")
    with refused("55000", "case 17"):
        restored.run(ERASE)
