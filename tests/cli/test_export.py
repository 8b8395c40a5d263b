"""`export`."""

import csv
import io

import pytest

from cli.archives import read_parquet, stored
from cli.helpers import parse
from support.waiting import PATIENCE

FORMULAS = ["=1+1", "+1", "-1", "@SUM(A1)", "\t=1", "\r=1", "\n=1", "  =1", "＝1", "'quoted"]
HARMLESS = ['a;=1,"b"\r\n=2', "Zoë 🏺", "1-1"]


@pytest.fixture(scope="module")
def story(shared_log):
    log = shared_log
    log.add(1200)
    log.rotate()
    log.sql.run("""
        SELECT audit.set_context('alice', 'acme', 'r1', '203.0.113.9', 'why', '{"a": 1}');
        UPDATE posts SET title = '壺', n = 1234567890123456789012345678.900 WHERE id = 7;
        DELETE FROM posts WHERE id = 8;
    """)
    log.sql.run("SELECT audit.erase('posts', '8', 'asked')")
    return log


def shown(log, where="true"):
    hidden = ["seed", "erasure"]
    return [{k: v for k, v in entry.items() if k not in hidden} for entry in stored(log, where)]


def read_csv(text):
    assert text.startswith('\ufeff"seq",')
    return list(csv.DictReader(io.StringIO(text[1:], newline="")))


def read(file):
    if file.suffix == ".parquet":
        return read_parquet(file)
    text = file.read_bytes().decode()
    return read_csv(text) if file.suffix == ".csv" else list(map(parse, text.splitlines()))


def test_jsonl(story):
    text = story.run("export", "--format", "jsonl").out
    assert text == story.run("--json", "log", "-n", 0).out == story.run("--json", "export").out
    assert [parse(line)["seq"] for line in text.splitlines()] == story.seqs()
    assert "1234567890123456789012345678.900" in text


def test_parquet(story):
    result = story.run("export", "-o", "all.parquet")
    assert result == ("", "Wrote 1204 entries to all.parquet.\n")
    assert read(story.folder / "all.parquet") == shown(story)
    with story.start("export", "--format", "parquet") as run:
        piped = run.communicate(timeout=PATIENCE)[0]
    assert piped == (story.folder / "all.parquet").read_bytes()


def test_csv(story):
    def cell(value):
        return "" if value is None else str(value).lower() if type(value) is bool else str(value)

    times = [entry["at"] for entry in story.json("log", "-n", 0)]
    expected = [
        {name: cell(value) for name, value in entry.items()} | {"at": at}
        for entry, at in zip(shown(story), times, strict=True)
    ]
    assert read_csv(story.run("export").out) == expected


@pytest.mark.parametrize("ending", ["csv", "jsonl", "parquet"])
def test_filters(story, ending):
    tx, at = story.sql.writes("tx, at", "op = 'UPDATE'")[0]
    for arguments, where, count in [
        (["--actor", "alice"], "actor = 'alice'", 2),
        (["--table", "posts", "--record", "7"], "record_id = '7'", 2),
        (["--tenant", "acme", "--op", "delete"], "op = 'DELETE'", 1),
        (["--request-id", "r1"], "request_id = 'r1'", 2),
        (["--action", "erase"], "action = 'erase'", 1),
        (["--tx", tx], f"tx = {tx}", 2),
        (["--since", at.isoformat()], f"at >= '{at}'", 3),
        (["--until", "2000-01-01"], "false", 0),
    ]:
        story.run("export", "-o", f"some.{ending}", *arguments)
        seqs = [int(entry["seq"]) for entry in read(story.folder / f"some.{ending}")]
        assert (seqs, len(seqs)) == (story.seqs(where), count), arguments


def test_a_spreadsheet_finds_no_formula(log):
    for text in FORMULAS + HARMLESS:
        log.sql.run("BEGIN")
        log.sql.run("SELECT audit.set_context(%s, %s, %s, reason => %s)", *[text] * 4)
        log.sql.run("SELECT audit.record_event(%s, %s, %s, '-1')", *[text] * 3)
        log.sql.run("COMMIT")
    rows = read_csv(log.run("export", "--op", "event").out)
    for name in ["actor", "tenant", "request_id", "reason", "action", "table_name", "record_id"]:
        assert [row[name] for row in rows] == [f"'{text}" for text in FORMULAS] + HARMLESS
    assert {row["old_values"] for row in rows} == {"'-1"}
    for name in ["plain.jsonl", "plain.parquet"]:
        log.run("export", "--op", "event", "-o", name)
        assert [entry["actor"] for entry in read(log.folder / name)] == FORMULAS + HARMLESS


def test_a_tenant_reader_exports_its_tenant_alone(story):
    role = story.db.role("tenant", "audit_tenant_reader")
    env = {"PGUSER": role, "PGOPTIONS": "-c audit.tenant=acme"}
    assert [e["seq"] for e in story.json("export", env=env)] == story.seqs("tenant = 'acme'")


def test_a_failed_export_leaves_the_older_file(log):
    log.write("old.csv", "older")
    error = log.error("export", "-o", "old.csv", env={"PGUSER": log.db.role("stranger")})
    assert "permission denied" in error
    assert {file.name: file.read_text() for file in log.folder.iterdir()} == {"old.csv": "older"}
    assert "cannot write" in log.error("export", "-o", "missing/new.csv")
    assert "not a regular file" in log.error("export", "-o", ".")


@pytest.mark.parametrize("form", ["csv", "parquet"])
def test_raw_text_is_not_sent_to_a_terminal(story, form):
    assert "not for a terminal" in story.on_terminal("export", "--format", form)
