"""`erase_entries`: any entries, by number."""

import re

import pytest

from proof.helpers import (
    accounts,
    assert_intact,
    erase,
    erase_entries,
    sealed,
    seqs,
    traces,
    whole_log,
)
from support import refused

pytestmark = pytest.mark.extension_only("erase_entries")


@pytest.fixture
def note(sql):
    """The second of two entries of a table without a key."""
    sql.run("""
        CREATE TABLE notes (line text, n int);
        SELECT audit.enable('notes', context_columns => '{line}');
        SELECT audit.set_context('ann', 'acme', 'r1', '192.0.2.7', 'a call', '{"via": "phone"}');
        INSERT INTO notes VALUES ('stays', 1), ('PERSONAL', 2);
    """)
    return seqs(sql)[-1]


CONTEXT = "new_values, reason, metadata, actor, tenant, request_id, host(ip)"


def test_it_blanks_values_reason_and_metadata(sql, note):
    kept, others = sealed(sql), whole_log(sql)[:-1]
    assert erase_entries(sql, [note, note]) == 1
    assert sql.writes(CONTEXT)[1] == (None, None, None, "ann", "acme", "r1", "192.0.2.7")
    assert whole_log(sql)[:-2] == others
    [[(fields, named)]] = accounts(sql)
    # A key of metadata that is no column could be personal, so it goes by an alias.
    assert re.fullmatch("metadata:#[0-9a-f]{16}", fields.pop(1))
    assert (fields, named) == (["column:reason", "metadata:line", "value:line", "value:n"], [note])
    assert (erase_entries(sql, [note]), len(accounts(sql))) == (0, 1)
    assert_intact(sql, kept)


def test_with_columns_it_blanks_only_those_and_their_copies(sql, note):
    assert erase_entries(sql, [note], ["line"]) == 1
    assert sql.writes(CONTEXT)[1][:3] == ({"n": 2}, "a call", {"via": "phone"})
    assert (erase_entries(sql, [note], ["line"]), traces(sql)) == (0, [])
    assert_intact(sql)


def test_wrong_arguments_erase_nothing(sql, note):
    before = whole_log(sql)
    for numbers in [[note, note + 100], [], [None]]:
        with refused("P0002"):
            erase_entries(sql, numbers)
    with refused("22004"):
        erase_entries(sql, None)
    with refused("42703", "lien"):
        erase_entries(sql, [note], ["lien"])
    with refused("22023"):
        erase_entries(sql, [note], [])
    assert whole_log(sql) == before


def test_it_counts_only_entries_that_had_something_to_erase(sql):
    sql.run("""SELECT audit.record_event('bare'), audit.record_event('empty', NULL, NULL, '{}'),
                      audit.record_event('null', NULL, NULL, 'null')""")
    kept = sealed(sql)
    assert erase_entries(sql, seqs(sql)[::-1]) == 1
    assert sql.column("SELECT action FROM audit.audit_log WHERE erased") == ["null"]
    assert_intact(sql, kept)


def test_ddl_and_admin_entries_lose_their_context_but_keep_their_values(sql, people):
    erase(sql, "people", "1")
    sql.run("""
        SELECT audit.set_context(reason => 'PERSONAL', metadata => '{"for": "PERSONAL"}');
        ALTER TABLE people RENAME n TO visits;
        SELECT audit.erase('people', '2', 'PERSONAL asked', '{email}');
    """)
    chosen, kept = seqs(sql)[-2:], sealed(sql)
    read = """SELECT op, old_values, new_values, structure FROM audit.audit_log
              WHERE seq = ANY (%s) ORDER BY seq"""
    before = sql.rows(read, chosen)
    assert erase_entries(sql, chosen) == 2
    assert (sql.rows(read, chosen), traces(sql)) == (before, [])
    assert erase_entries(sql, chosen, ["erased"]) == 0
    assert_intact(sql, kept)
