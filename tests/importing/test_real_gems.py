"""What the real gems recorded, against what capture made of the very same writes."""

import subprocess
from collections import defaultdict
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import pytest

from frameworks.helpers import environment
from importing.helpers import Importer, imported
from support import Database
from support.ruby import needs_gems

GEMS = Path(__file__).with_name("gems")
ENABLE = """
    SELECT audit.enable_schema('public', except_tables => '{versions,audits}',
                               redact => '{diagnosis,profiles.prefs.bank.pin,vault,card}')
"""
CUSTOMER = ("--model", "Customer=tbl_cust")
# Each value as text, so that 12.5 is not 12.50.
ENTRIES = """
    SELECT table_name, record_id, op,
           (SELECT jsonb_object_agg(key, value::text) FROM jsonb_each(old_values)),
           (SELECT jsonb_object_agg(key, value::text) FROM jsonb_each(new_values))
    FROM audit.audit_log WHERE op IN ('INSERT', 'UPDATE', 'DELETE') ORDER BY seq
"""
# Columns of `samples` for which a gem has the Ruby object in place of the text, or an enum's label.
SERIALIZED = {"options", "extras", "settings"}
LABELS = {"status", "tier"}
# JSON has an interval as seconds and a network without its mask, so import leaves them out.
LOST = {"lasts", "network"}


class Gem(NamedTuple):
    name: str
    arguments: str
    inexact: set = set()
    lost: set = set()

    @property
    def has_changes(self):
        return self.name == "audited" or "object_changes" in self.arguments


# `object_changes` has strings for the symbols of `options`. The JSON serializer garbles `moments`.
PAPER_TRAIL = {
    "yaml": Gem("paper_trail", "text YAML object object_changes", {"options"}),
    "yaml without changes": Gem("paper_trail", "text YAML object"),
    "jsonb": Gem("paper_trail", "jsonb YAML object object_changes", SERIALIZED | LABELS, LOST),
    "json without changes": Gem("paper_trail", "json YAML object", SERIALIZED | LABELS, LOST),
    "json in text": Gem("paper_trail", "text JSON object object_changes", {"options"}, {"moments"}),
}
AUDITED = {
    "audited yaml": Gem("audited", "text", SERIALIZED),
    "audited jsonb": Gem("audited", "jsonb", SERIALIZED, LOST),
}
ALL = PAPER_TRAIL | AUDITED


def lives(sql):
    """Each record's entries, as (op, old values, new values)."""
    found = defaultdict(list)
    for table, key, op, old, new in sql.rows(ENTRIES):
        found[table.removeprefix("public."), key].append((op, old or {}, new or {}))
    return found


@contextmanager
def written_by(gem, program, server, folder):
    """A database whose log starts after the gem's last write."""
    needs_gems("rails", "active_record", "pg", gem.name)
    db = Database(server)
    try:
        sql = db.connect()
        sql.run((GEMS / "schema.sql").read_text())
        sql.run(ENABLE)
        sql.run("SELECT audit.enable(table_name::regclass, full_rows => true) FROM audit.status")
        script = ["ruby", GEMS / f"with_{gem.name}.rb", *gem.arguments.split()]
        subprocess.run(script, env=environment(**db.environment()), check=True)
        captured = lives(sql)
        sql.run("SET audit.allow_drop = on; DROP EXTENSION audit_spine CASCADE")
        sql.run("CREATE EXTENSION audit_spine")
        sql.run(ENABLE)
        log = Importer(program, db, folder)
        log.gem, log.captured = gem, captured
        log.preset = ("import", "--preset", gem.name.replace("_", "-"))
        yield log
    finally:
        db.drop()


@pytest.fixture(scope="module", params=ALL)
def log(request, program, server, tmp_path_factory):
    with written_by(ALL[request.param], program, server, tmp_path_factory.mktemp("gem")) as log:
        log.unmatched = log.failure(*log.preset)
        log.run(*log.preset, *CUSTOMER)
        yield log


def changed(old, new):
    return {column for column in new if old.get(column) != new[column]}


def unrecorded(gem, table):
    """The columns that the gem leaves out, on purpose."""
    skipped = {"body"} if table == "drafts" else set()
    return skipped | ({"type", "created_at", "updated_at"} if gem.name == "audited" else set())


def pairs(log):
    """Each imported entry beside the captured one. A gem skips writes to `unrecorded` alone."""
    found = lives(log.sql)
    assert found.keys() == log.captured.keys()
    for (table, key), captured in log.captured.items():
        recorded = [
            (op, old, new)
            for op, old, new in captured
            if op != "UPDATE" or not (changes := changed(old, new))
            or changes - unrecorded(log.gem, table)
        ]  # fmt: skip
        assert [op for op, *_ in found[table, key]] == [op for op, *_ in recorded], (table, key)
        for ours, theirs in zip(found[table, key], recorded, strict=True):
            yield table, ours, theirs


def is_touch(table, old, new):
    return table == "articles" and changed(old, new) == {"updated_at"}


def test_only_the_model_with_a_table_name_of_its_own_needs_telling(log):
    assert "no table matches Customer\n" in log.unmatched


def test_no_secret_gets_through(log):
    assert log.sql.rows("SELECT e FROM audit.audit_log e WHERE e::text LIKE '%SECRET%'") == []
    assert imported(log.sql, "seq", "old_values ->> 'diagnosis' = '[redacted]'")


def test_values_are_spelled_as_capture_spells_them(log):
    wrong = set()
    for table, (_, *sides), (_, *rows) in pairs(log):
        # PaperTrail's `object` has the time after a touch.
        inexact = {"updated_at"} if is_touch(table, *rows) else log.gem.inexact
        for side, row in zip(sides, rows, strict=True):
            wrong |= {
                (table, column, value, row.get(column))
                for column, value in side.items()
                if value != row.get(column) and column not in inexact
            }
    assert sorted(wrong, key=repr) == []


def test_no_recorded_value_is_dropped(log):
    missing = set()
    for table, (op, old, new), (_, before, after) in pairs(log):
        wanted = set(before) if op == "DELETE" else changed(before, after)
        if op == "INSERT":
            defaults = {"whole": "5", "sold": "false", "status": "0"}
            wanted = {name for name in wanted if after[name] != defaults.get(name, "null")}
        wanted -= unrecorded(log.gem, table) | log.gem.lost | {"id"}
        if is_touch(table, before, after):
            continue
        if op != "INSERT":
            missing |= {(table, op, "old", column) for column in wanted - set(old)}
        if op != "DELETE" and log.gem.has_changes:
            missing |= {(table, op, "new", column) for column in wanted - set(new)}
    assert sorted(missing) == []


def test_no_version_of_a_sample_is_made_up(log):
    rows = [new for _, _, new in log.captured["samples", "1"]]
    versions = log.sql.column("""
        SELECT (SELECT jsonb_object_agg(key, value::text) FROM jsonb_each(to_jsonb(version)))
        FROM audit.versions(NULL::samples, 1) WHERE op <> 'DELETE'
    """)
    # hstore has a cast to JSON, which capture does not call.
    for version in versions:
        assert any(changed(row, version) <= log.gem.inexact | {"labels"} for row in rows), version
    assert versions or "left out" in log.sql.notices[-1]


def test_history_keeps_the_order_of_writes_in_one_moment(log):
    titles = log.sql.column("""
        SELECT old_values ->> 'title' FROM audit.history('articles', 1)
        WHERE at = (SELECT mode() WITHIN GROUP (ORDER BY at) FROM audit.history('articles', 1))
    """)
    assert titles == ["a", "d", "c"]


def test_the_actor_comes_along_and_a_second_run_adds_nothing(log):
    entries = imported(log.sql, "seq, actor")
    assert {actor for _, actor in entries} == {"7"}
    log.run(*log.preset, *CUSTOMER)
    assert imported(log.sql, "seq, actor") == entries


# `reify` gives the row before a version, which is the row after the entry before that.
REIFIED = """
    SELECT r.version_id, to_jsonb(r) - 'version_id', (
      SELECT to_jsonb(version) FROM audit.versions(NULL::{0}, r.id) WHERE seq = (
        SELECT max(seq) FROM audit.history('{0}', r.id) WHERE source_id::bigint < r.version_id))
    FROM reified.{0} r
"""
HIDDEN = {"password_digest", "diagnosis", "vault", "card", "prefs"}


@pytest.mark.parametrize("log", PAPER_TRAIL, indirect=True)
def test_versions_equals_reify(log):
    tables = log.sql.column("SELECT tablename FROM pg_tables WHERE schemaname = 'reified'")
    assert len(tables) >= 13
    wrong = []
    for table in set(tables) - {"drafts"}:
        # After a touch, `reify` has the time wrong.
        left_out = HIDDEN | log.gem.inexact | ({"updated_at"} if table == "articles" else set())
        for version, reified, ours in log.sql.rows(REIFIED.format(table)):
            assert ours is not None, (table, version)
            wrong += [
                (table, version, column, ours[column], value)
                for column, value in reified.items()
                if ours[column] != value and column not in left_out
            ]
    assert wrong == []


@pytest.mark.parametrize("log", PAPER_TRAIL, indirect=True)
def test_a_row_with_a_skipped_column_has_no_versions(log):
    assert log.sql.rows("SELECT * FROM audit.versions(NULL::drafts, 1)") == []
    assert "3 imported entries are left out" in log.sql.notices[-1]
