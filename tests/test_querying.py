"""The DuckDB and Spark recipes in docs/operations.md run, and their view has each entry once."""

import json
import os
import re
import subprocess
from pathlib import Path

import duckdb
import pytest

from cli.helpers import Log

PAGE = (Path(__file__).parent.parent / "docs/operations.md").read_text("utf-8")
SECTION = PAGE.split("\n### DuckDB and Spark\n")[1].split("\n## ")[0]
EVERY_ENTRY = """
    SELECT seq, {microseconds}, op, table_name, record_id, actor, old_values::{text},
      new_values::{text}
    FROM {source} ORDER BY seq
"""
AWKWARD = 'a "vase",\n\\ café 🏺'


def block(language, log):
    """The section's one block in that language, for this log's database and archive."""
    pattern = rf"^```{language}\n(.*?)^```$"
    (text,) = re.findall(pattern, SECTION, re.MULTILINE | re.DOTALL)
    return text.replace("/srv/audit", str(log.folder / "archive")).replace(
        "-d app", f"-d {log.db.name}"
    )


def stored(log):
    microseconds = "(extract(epoch FROM at) * 1000000)::bigint"
    query = EVERY_ENTRY.format(microseconds=microseconds, text="text", source="audit.audit_log")
    return log.sql.rows(query)


def write(log, actor, statement, *params):
    with log.sql.transaction():
        log.sql.run("SELECT audit.set_context(actor => %s)", actor)
        log.sql.run(statement, *params)


@pytest.fixture
def story(program, db, tmp_path):
    """A log after the page's first step, and all its entries.

    One segment is only in the archive, one is in both places, and one only in the database.
    """
    log = Log(program, db, tmp_path)
    write(log, "alice", "INSERT INTO posts VALUES (42, 'Vaze', 1.10), (43, %s, 0)", AWKWARD)
    log.sql.run("SELECT audit.record_event('login', 'users', '')")
    log.rotate()
    log.run("archive", tmp_path / "archive")
    before = stored(log)
    pruned = before[: log.prune()]
    assert len(pruned) >= 4
    write(log, "bob", "UPDATE posts SET title = 'Vase' WHERE id = 42")
    log.rotate()
    write(log, "carol", "UPDATE posts SET title = %s WHERE id = 42", AWKWARD)
    log.sql.run("SELECT audit.record_event('login', 'users', '')")

    (tmp_path / "audit-spine").symlink_to(program)
    path = os.pathsep.join([str(tmp_path), str(db.server.bin)])
    env = log.env | {"PATH": path, "PGCLIENTENCODING": "UTF8", "PGTZ": "Asia/Kolkata"}
    subprocess.run(["/bin/sh", "-ec", block("sh", log)], cwd=tmp_path, env=env, check=True)
    assert log.sql.column("SELECT archived FROM audit.segments ORDER BY number") == [True, False]
    return log, pruned + stored(log)


def test_duckdb(story, monkeypatch):
    log, entries = story
    monkeypatch.chdir(log.folder)
    offline = {"autoinstall_known_extensions": False, "autoload_known_extensions": False}
    with duckdb.connect(config=offline | {"threads": 1}) as duck:
        assert [row[1:] for row in duck.execute(block("sql", log)).fetchall()] == [
            ("alice", "INSERT", "Vaze"),
            ("bob", "UPDATE", "Vase"),
            ("carol", "UPDATE", AWKWARD),
        ]
        query = EVERY_ENTRY.format(microseconds='epoch_us("at")', text="text", source="entries")
        assert duck.execute(query).fetchall() == entries


@pytest.mark.skipif("SPARK_PYTHON" not in os.environ, reason="needs Spark: run `make test-spark`")
def test_spark(story):
    log, entries = story
    query = EVERY_ENTRY.format(microseconds="unix_micros(at)", text="string", source="entries")
    print_all = f"import json\nprint(json.dumps(spark.sql({query!r}).collect()))"
    python = os.environ["SPARK_PYTHON"]
    env = os.environ | {
        "PYSPARK_PYTHON": python,
        "PYSPARK_SUBMIT_ARGS": "--master local[1] --conf spark.ui.enabled=false pyspark-shell",
        "SPARK_LOCAL_IP": "127.0.0.1",
    }
    done = subprocess.run(
        [python, "-c", block("python", log) + print_all],
        cwd=log.folder,
        env=env,
        capture_output=True,
        encoding="utf-8",
        timeout=300,
        check=False,
    )
    assert done.returncode == 0, done.stderr
    *shown, everything = done.stdout.splitlines()
    rows = [[cell.strip() for cell in line.split("|")[2:5]] for line in shown if "|" in line]
    assert rows[1:3] == [["alice", "INSERT", "Vaze"], ["bob", "UPDATE", "Vase"]]
    assert [row[0] for row in rows[3:]] == ["carol"]
    assert [tuple(row) for row in json.loads(everything)] == entries
