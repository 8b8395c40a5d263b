"""A key that tells who the person is goes with the record, and the past stays honest."""

import pytest

from privacy import test_erasure
from support import refused
from support.edition import IS_SQL

office = test_erasure.office

ERASE = "erase('t', %s, 'request 17')"


@pytest.mark.parametrize("options", ["", ", redact => '{email}'"], ids=["shown", "hidden"])
def test_a_text_key_and_its_former_values(office, options):
    office.table("t", "email text PRIMARY KEY, name text", options)
    office.run(
        "INSERT INTO t VALUES ('xq-old', 'xq-ann'), ('keep-mail', 'keep-bob')",
        "UPDATE t SET email = 'xq-new' WHERE email = 'xq-old'",
        "DELETE FROM t WHERE email = 'xq-new'",
    )
    office.forgets("erase('t', 'xq-new', 'asked by XQ-NEW')")
    assert sum(entry["record_id"] is not None for entry in office.entries().values()) == 1
    reasons = "SELECT DISTINCT reason FROM audit.audit_log WHERE action = 'erase'"
    assert office.officer.column(reasons) == ["asked by [erased]"]


@pytest.mark.parametrize("options", ["", ", redact => '{email}'"], ids=["shown", "hidden"])
def test_a_composite_key(office, options):
    office.table("t", "org int, email text, name text, PRIMARY KEY (org, email)", options)
    office.run(
        "INSERT INTO t VALUES (1, 'xq-mail', 'xq-ann'), (1, 'keep-mail', 'keep-bob')",
        "DELETE FROM t",
    )
    office.forgets(ERASE, '[1,"xq-mail"]')


@pytest.mark.parametrize(
    ("type_", "key", "stays"),
    [
        ("bigint", "4915112345", True),
        ("uuid", "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11", True),
        ("text", "4915112345", False),
        ("inet", "198.51.100.77", False),
    ],
)
def test_only_integers_and_uuids_stay(office, type_, key, stays):
    office.table("t", f"id {type_} PRIMARY KEY, name text")
    office.run(f"INSERT INTO t VALUES ('{key}', 'xq-ann')", "DELETE FROM t")
    office.forgets(ERASE, key)
    assert (key in office.everything()) == stays


def test_the_key_stays_when_other_columns_are_named(office):
    office.table("t", "email text PRIMARY KEY, name text")
    office.run("INSERT INTO t VALUES ('keep-mail', 'xq-ann')", "DELETE FROM t")
    office.forgets("erase('t', 'keep-mail', 'request 17', '{name}')")


def test_the_key_of_an_event(office):
    office.run("""SELECT audit.record_event('login', 'visitor', 'xq-mail', NULL, '{"a": "xq-a"}'),
        audit.record_event('login', 'visitor', 'keep-mail')""")
    office.forgets("erase('visitor', 'xq-mail', 'request 17')")


@pytest.mark.parametrize("key", ["email", "org, email"], ids=["the whole key", "a part of the key"])
def test_a_key_column_that_was_hidden_too_late(office, key):
    office.table("t", f"org int, email text, name text, PRIMARY KEY ({key})")
    office.run(
        "INSERT INTO t VALUES (1, 'xq-1', 'keep-ann'), (1, 'xq-2', 'keep-bob')",
        "UPDATE t SET email = 'xq-3' WHERE email = 'xq-1'",
        "SELECT audit.enable('t', redact => '{email}')",
        "UPDATE t SET name = 'keep-eve'",
    )
    office.forgets("erase_column('t', 'email', 'request 17')")
    hashed = [e for e in office.entries().values() if (e["record_id"] or "").startswith("hmac:")]
    assert len(hashed) == 2


def test_a_column_goes_with_its_copies(office):
    columns = (
        "id int PRIMARY KEY, tax text, name text, up text GENERATED ALWAYS AS (upper(tax)) STORED"
    )
    office.table("t", columns, ", context_columns => '{tax}'")
    office.table("other", "id int PRIMARY KEY, tax text")
    office.run(
        "INSERT INTO t VALUES (1, 'xq-1', 'keep-ann'); INSERT INTO other VALUES (1, 'keep-tax')",
        "UPDATE t SET name = 'keep-bob'",
    )
    office.refuses("42703", "erase_column('t', 'tux', 'request 17')")
    office.forgets("erase_column('t', 'tax', 'request 17')")
    assert 'WARNING: column "tax" of public.t is still being logged' in office.notices


@pytest.fixture
def past(office):
    """Gives a moment at which Ann and Bob were there. Ann has gone since, and Bob has changed."""
    office.table("t", "email text PRIMARY KEY, name text")
    office.run("INSERT INTO t VALUES ('keep-mail', 'keep-bob')")
    office.shelve()
    office.run("INSERT INTO t VALUES ('xq-mail', 'xq-ann')", "UPDATE t SET name = name || '-2'")
    moment = office.app.value("SELECT clock_timestamp()")
    office.run("UPDATE t SET name = name || '-3'", "DELETE FROM t WHERE email = 'xq-mail'")
    return moment


@pytest.mark.extension_only("reverting")
@pytest.mark.parametrize(
    "call", ["erase('t', 'xq-mail', 'request 17')", "erase_matching('xq-', 'request 17')"]
)
def test_the_others_can_still_be_read_and_reverted(office, past, call):
    app = office.app
    (deleted,) = app.writes("seq, tx", "op = 'DELETE'")
    changed = app.writes("seq", "record_id = 'keep-mail'")[-1]
    office.forgets(call)
    app.notices.clear()
    assert app.rows("SELECT * FROM audit.as_of(NULL::t, %s)", past) == [("keep-mail", "keep-bob-2")]
    assert any(notice.startswith("WARNING") for notice in app.notices)
    with refused("55000", "erased"):
        app.run("SELECT audit.revert_entry(%s)", deleted[0])
    with refused("55000", "erased"):
        app.run("SELECT audit.revert_transaction(%s)", deleted[1])
    app.run("SELECT audit.revert_entry(%s)", *changed)
    assert app.rows("TABLE t") == [("keep-mail", "keep-bob-2")]


def test_the_past_of_a_row_that_lost_its_key_is_not_guessed(office, past):
    office.call(ERASE, "keep-mail")
    assert "WARNING: the row still exists in public.t" in office.notices
    with refused("55000", "erased"):
        office.app.run("SELECT * FROM audit.as_of(NULL::t, %s, 'keep-mail')", past)


def test_a_row_that_still_exists_gets_a_warning(office):
    office.table("t", "email text PRIMARY KEY, name text")
    office.run("INSERT INTO t VALUES ('xq-mail', 'xq-ann')")
    office.forgets(ERASE, "xq-mail")
    if not (IS_SQL and office.is_pruned):  # The command goes by the entries that the log has.
        assert "WARNING: the row still exists in public.t" in office.notices
