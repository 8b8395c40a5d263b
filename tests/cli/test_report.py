"""`report`, as JSON and as HTML, made by a role that may only read the log."""

import json
from datetime import datetime
from html import escape

import pytest

from support.edition import HAS_EVENT_TRIGGERS, IS_SQL

EVER = "--since=2000-01-01"
MARKUP = "</td></table><script>alert(1)</script><img src=x>&amp;"


@pytest.fixture
def reader(log):
    return {"PGUSER": log.db.role("auditor", "audit_reader")}


@pytest.fixture
def report(log, reader):
    return lambda *args, status=0: log.json("report", *args, status=status, env=reader)[0]


def now(log):
    return log.sql.value("SELECT audit.clock()").isoformat()


def actions(entries):
    return [entry["action"] for entry in entries]


def test_it_tells_of_its_period_only(log, report):
    log.add(2)
    since = now(log)
    log.add(3)
    log.sql.run("""
        SELECT audit.set_context('alice');
        UPDATE posts SET n = 1 WHERE id = 1;
        ALTER TABLE posts ADD secret text;
        GRANT SELECT ON posts TO PUBLIC;
        SELECT audit.hold('case', 'a lawsuit');
    """)
    until = now(log)
    log.sql.run("DELETE FROM posts; SELECT audit.enable('posts', redact => '{secret}')")
    found = report("--since", since, "--until", until, *log.checkpoint())

    for name, given in [("since", since), ("until", until)]:
        assert datetime.fromisoformat(found[name]) == datetime.fromisoformat(given)
    assert found["database"] == log.db.name
    assert found["checkpoint"].strip() == log.sql.value("SELECT audit.checkpoint()").strip()
    assert found["checkpoint"].startswith(found["origin"] + "\n")
    total = len(log.seqs())
    kept = found["kept_checkpoints"]
    assert (kept["count"], kept["latest_size"], kept["signed"]) == (1, total, True)
    assert kept["latest_root"] in found["checkpoint"]
    assert "+" in kept["key"]
    checked = {"intact": True, "checked": total, "unsealed": 0, "archived": 0, "problems": []}
    assert found["verification"] == checked
    changes = ["ALTER TABLE"] * HAS_EVENT_TRIGGERS + ["GRANT"] * (not IS_SQL)
    assert (found["entries"], found["gaps"], found["missing"]) == (5 + len(changes), [], None)
    (table,) = found["tables"]
    assert (table["audited"], table["writes"], table["hidden"]) == (True, 4, ["secret"])
    assert actions(found["administration"]) == ["hold"]
    assert actions(found["changes"]) == changes
    (group,) = found["without_actor"]
    assert (group["table_name"], group["db_role"]) == ("public.posts", "postgres")
    assert group["writes"] == 3


@pytest.mark.parametrize("is_pruned", [False, True])
@pytest.mark.parametrize(
    ("begin", "end"),
    [
        ("SELECT audit.disable('posts')", "SELECT audit.enable('posts')"),
        pytest.param(
            "ALTER TABLE posts DISABLE TRIGGER ALL",
            "ALTER TABLE posts ENABLE TRIGGER ALL",
            marks=pytest.mark.needs_event_triggers("it expects DDL to be logged at once"),
        ),
        (
            "SELECT audit.enable('posts', ops => '{INSERT}')",
            "SELECT audit.enable('posts', ops => '{INSERT,UPDATE,DELETE,TRUNCATE}')",
        ),
    ],
    ids=["disabled", "triggers", "ops"],
)
def test_a_gap_that_began_before_the_period(log, report, archive, begin, end, is_pruned):
    before = now(log)
    log.sql.run(begin)
    if is_pruned:
        log.rotate()
        archive.update(log)
        assert log.prune()
    period = "--since", now(log), "--until", now(log)
    (gap,) = report(*period)["gaps"]
    assert (gap["table_name"], gap["until"]) == ("public.posts", None)
    began = datetime.fromisoformat(gap["since"])
    assert datetime.fromisoformat(before) < began <= datetime.fromisoformat(period[1])

    log.sql.run(end)
    (ended,) = report(*period)["gaps"]
    assert ended["since"] == gap["since"]
    assert datetime.fromisoformat(ended["until"]) > datetime.fromisoformat(period[3])
    assert report("--since", now(log))["gaps"] == []
    (unaudited,) = report(EVER, "--until", before)["gaps"]
    assert unaudited["since"] is None
    assert datetime.fromisoformat(unaudited["until"]) <= datetime.fromisoformat(before)


@pytest.mark.needs_event_triggers("it expects DDL to be logged at once")
def test_an_archived_period_reads_as_it_did(log, report, archive):
    log.add(3)
    log.sql.run("ALTER TABLE posts ADD extra int")
    period = EVER, "--until", now(log), *log.checkpoint()
    live = report(*period)
    log.rotate()
    archive.update(log)
    assert log.prune() == 5
    pruned = report(*period)
    for name in ["entries", "tables", "gaps", "administration", "changes", "without_actor"]:
        assert pruned[name] == live[name], name
    assert (pruned["verification"]["archived"], pruned["missing"]) == (5, None)


def test_a_part_is_not_given_as_the_whole(log, report, reader):
    log.add(3)
    log.rotate()
    log.prune()
    assert "pruned" in log.error("report", EVER, "-o", "report.html", env=reader)
    assert not (log.folder / "report.html").exists()
    assert "pruned" in report(EVER, "--allow-pruned")["missing"]
    assert "not complete" in log.run("report", EVER, "--allow-pruned", env=reader).out


def test_tampering_is_reported_and_the_file_still_written(log, report, reader):
    log.add(3)
    checkpoint = log.checkpoint()
    log.tamper("UPDATE audit.audit_log SET actor = 'forged' WHERE record_id = '2'")
    result = report(EVER, status=1)["verification"]
    assert not result["intact"]
    assert "changed" in result["problems"][0]["problem"]

    log.reseal()
    assert "No checkpoint from outside" in log.run("report", EVER, env=reader).out
    log.run("report", EVER, *checkpoint, "-o", "report.html", status=1, env=reader)
    assert "verdict bad" in log.read("report.html")
    assert "is intact" not in log.read("report.html")


def test_a_damaged_archive_is_a_problem(log, report, archive):
    log.rotate()
    archive.update(log)
    archive.parts()[0].write_bytes(b"damaged")
    assert not report(EVER, status=1)["verification"]["intact"]


def test_markup_stays_text(log, report, reader):
    log.sql.run("SELECT audit.mark(%s, %s)", MARKUP, MARKUP + "\u202e")
    page = log.run("report", EVER, env=reader).out
    assert page.count(escape(MARKUP)) == 2
    assert not [each for each in ["<script", "<img", "\u202e"] if each in page]
    assert report(EVER)["administration"][-1]["reason"] == MARKUP + "\u202e"


def test_the_format_goes_by_the_ending_unless_given(log):
    log.run("report", EVER, "-o", "a.json")
    assert json.loads(log.read("a.json"))["entries"] == 1
    log.run("report", EVER, "-o", "b.json", "--format", "html")
    assert log.read("b.json").startswith("<!DOCTYPE html>")


def test_a_period_that_ends_before_it_starts_is_refused(log):
    assert log.error("report", "--since=2026-02-01", "--until=2026-01-01")


def test_a_tenant_reader_gets_no_report(log):
    env = {"PGUSER": log.db.role("tenant", "audit_tenant_reader")}
    assert "the right to read" in log.error("report", EVER, env=env)
