"""`history`, `log`, `export` and `prove` read what only an archive has."""

import json
import shutil
from pathlib import Path

import pytest

from cli.helpers import parse
from cli.pruning import move_out, seqs, signed, spoil_column, up_to, without_superuser

STEPS = [
    "INSERT INTO posts VALUES (1, 'earlier'); DELETE FROM posts;"
    "INSERT INTO posts VALUES (1, 'one'), (9, 'bystander')",
    "UPDATE posts SET id = 2, title = 'two' WHERE id = 1; INSERT INTO posts VALUES (1, 'later')",
    "ALTER TABLE posts RENAME TO articles; UPDATE articles SET id = 3 WHERE id = 2",
    "UPDATE articles SET n = 1.50 WHERE id = 3; DELETE FROM articles WHERE id = 1",
]
RELEASES = Path(__file__).parents[1] / "releases"


@pytest.mark.parametrize("pruned", [1, 2, 3, 4])
def test_a_history_is_followed_through_keys_and_names(log, archive, pruned):
    without_superuser(log, archive)
    for number, step in enumerate(STEPS, 1):
        log.sql.run(step)
        if number <= pruned:
            log.rotate()

    def histories(command, *args):
        return [command.json("history", "articles", key, *args) for key in (1, 2, 3, 9, 404)]

    before, text = histories(log), log.run("history", "articles", 3)
    assert [entry["record_id"] for entry in before[2]] == ["1", "2", "3", "3"]
    archive.update(log)
    assert log.prune() > 0
    assert histories(log) == before
    assert log.run("history", "articles", 3) == text
    if pruned == len(STEPS):
        assert histories(archive.offline, "--archive", archive.url) == before


def test_a_key_of_several_columns(log, archive):
    without_superuser(log, archive)
    log.sql.run("""
        CREATE TABLE lines (cart text, n int, note text, PRIMARY KEY (cart, n));
        SELECT audit.enable('lines');
        INSERT INTO lines VALUES ('7', 7, 'a'), ('Zoë "z"', 7, 'b');
        UPDATE lines SET note = 'c';
    """)
    before = {cart: log.json("history", "lines", cart, 7) for cart in ("7", 'Zoë "z"')}
    move_out(log, archive)
    for cart, expected in before.items():
        assert len(expected) == 2
        assert log.json("history", "lines", cart, "007") == expected
        assert (
            archive.offline.json("history", "lines", cart, 7, "--archive", archive.url) == expected
        )


def test_every_reader_and_format(log, any_archive):
    archive = any_archive
    without_superuser(log, archive)
    log.add(300)
    log.rotate()
    log.sql.run("""
        SELECT audit.set_context('Zoë', 'acme', 'r1', '2001:db8::1', E'two\\nlines', '{"a": [1]}');
        UPDATE posts SET title = '壺 "🏺"', n = 1234567890123456789012345678.900 WHERE id = 1;
        SELECT audit.erase('posts', '2', 'asked');
    """)
    checkpoint, rows = signed(log), ["--op", "insert", "--op", "update"]
    proved = log.seqs("record_id IN ('1', '2', '300') AND op <> 'ADMIN'")

    def answers(command, *args):
        command.run("export", *rows, "-o", "all.parquet", *args)
        return [
            (command.folder / "all.parquet").read_bytes(),
            *(command.run("export", *rows, "--format", f, *args).out for f in ("csv", "jsonl")),
            command.run("log", *rows, *args).out,
            command.run("history", "posts", 1, *args).out,
            *(command.prove(seq, "--checkpoint", checkpoint, *args) for seq in proved),
        ]

    before = answers(log)
    move_out(log, archive)
    assert answers(log) == before
    assert answers(log, "--archive", archive.url) == before
    archive.offline.env |= archive.env
    assert answers(archive.offline, "--archive", archive.url) == before


def test_an_entry_in_the_database_and_two_archives_is_read_once(log, new_archive):
    archives = [new_archive(), new_archive()]
    without_superuser(log, *archives)
    log.add(3)
    expected = log.seqs()
    move_out(log, *archives)
    log.add(3)
    log.rotate()
    for archive in archives:
        archive.update(log)
    log.add(3)
    expected += log.seqs()
    both = [word for archive in archives for word in ("--archive", archive.url)]
    for arguments in ([], both):
        result = log.run("--json", "export", *arguments)
        assert (seqs(map(parse, result.out.splitlines())), result.err) == (expected, "")
    assert seqs(archives[0].offline.json("export", *both)) == seqs(archives[0].entries())


def test_a_merged_export_reads_each_logs_archive(new_log, archive):
    logs = [new_log(), new_log()]
    for turn in range(6):
        logs[turn % 2].sql.run("INSERT INTO posts VALUES (%s)", turn)
        if turn in (2, 3):
            move_out(logs[turn % 2], archive)
    first, second = logs
    without_superuser(first)
    question = "export", "--op", "insert", "--merge", f"dbname={second.db.name}"
    assert [entry["record_id"] for entry in first.json(*question)] == list("012345")
    origin = second.sql.value("SELECT audit.checkpoint()").split()[0]
    (part,) = archive.folder.glob(f"entries/*/log={origin.split('/')[1]}/*/*.parquet")
    part.unlink()
    assert "pruned" in first.error(*question)


def test_a_pruned_entry_is_proved_against_todays_checkpoint(log, archive):
    without_superuser(log, archive)
    log.add(600)
    old, seq = signed(log, "old"), log.seqs()[300]
    move_out(log, archive)
    log.add(5)
    new = signed(log, "new")
    for arguments in ([seq], ["--extends", old]):
        proof = archive.offline.write("proof", log.prove(*arguments, "--checkpoint", new))
        archive.offline.run("verify", "--proof", proof, "--key", log.folder / "key.pub")
    assert log.prove(seq)["entry"]["record_id"] == "300"


def test_an_archive_that_has_moved_is_named(log, archive, tmp_path):
    without_superuser(log, archive)
    log.add(2)
    move_out(log, archive)
    log.sql.run("UPDATE posts SET n = 1")
    before = log.run("history", "posts", 1)
    moved = shutil.move(archive.folder, tmp_path / "moved")
    assert log.run("history", "posts", 1, "--archive", moved) == before
    assert "missing" in log.error("export", "--archive", "missing")
    assert not archive.folder.exists() and not (log.folder / "missing").exists()


def test_reading_alone_says_so(log, new_log, archive):
    without_superuser(log, archive)
    log.add(2)
    expected = log.run("--json", "history", "posts", 1).out
    move_out(log, archive)
    other = new_log()
    other.sql.run("INSERT INTO posts VALUES (1, 'of another log')")
    other.seal()
    for command in (archive.offline, other):
        result = command.run("--json", "history", "posts", 1, "--archive", archive.url)
        assert result.out == expected
        assert "archive" in result.err


def test_one_of_several_logs_is_chosen(new_log, archive):
    logs = {title: new_log() for title in ("first", "second")}
    for title, log in logs.items():
        log.sql.run("INSERT INTO posts VALUES (1, %s)", title)
        move_out(log, archive)
    question = ["history", "posts", 1, "--archive", archive.url]
    message = archive.offline.error(*question)
    assert "--log" in message
    for title, log in logs.items():
        name = log.sql.value("SELECT audit.checkpoint()").split()[0].removeprefix("audit_spine/")
        assert name in message
        (entry,) = log.json(*question)
        assert entry["new_values"]["title"] == title
        assert archive.offline.json(*question, "--log", name) == [entry]
        assert archive.offline.json(*question, "--log", f"audit_spine/{name}") == [entry]
    assert "no log of that name" in archive.offline.error(*question, "--log", "absent")


def test_a_history_does_not_read_a_file_that_cannot_hold_it(log, archive):
    """Post 150 lies between the least and the greatest key of the second file."""
    without_superuser(log, archive)
    for keys in ("150", "100), (199"):
        log.sql.run(f"INSERT INTO posts VALUES ({keys})")
        log.rotate()
    before = log.run("history", "posts", 150)
    move_out(log, archive)
    spoil_column(archive.parts()[1])
    assert log.run("history", "posts", 150) == before


def test_a_tenant_reader_gets_no_other_tenants_archived_entries(log, archive):
    without_superuser(log, archive)
    for key, tenant in enumerate(["acme", "globex"]):
        log.sql.run(f"SET LOCAL audit.tenant = {tenant}; INSERT INTO posts VALUES ({key}, 'x')")
    own = log.seqs("tenant = 'acme'")
    move_out(log, archive)
    env = {"PGUSER": log.db.role("web", "audit_tenant_reader"), "PGOPTIONS": "-c audit.tenant=acme"}
    result = log.run("--json", "log", env=env)
    found = seqs(map(parse, result.out.splitlines()))
    assert found == own or (found == [] and "pruned" in result.err)


@pytest.mark.parametrize("version", ["0.1.0", "0.2.0"])
def test_an_earlier_releases_archive(offline, version):
    """Its files have no bloom filters."""
    folder = RELEASES / version
    source = "--archive", folder / "archive"
    entries = offline.json("export", *source)
    frozen = json.loads((folder / "answers.json").read_text("utf-8"))[0]["rows"]
    known = [row for row in frozen if int(row["seq"]) <= entries[-1]["seq"]]
    assert [entry["id"] for entry in entries[-len(known) :]] == [row["id"] for row in known]
    assert len(entries) == offline.json("verify", *source)[0]["checked"] > len(known) > 0

    history = offline.json("history", "people", 20, *source)
    assert [(e["op"], e["table_name"], e["record_id"]) for e in (history[0], history[-1])] == [
        ("INSERT", "public.users", "2"),
        ("UPDATE", "public.people", "20"),
    ]
    assert offline.json("log", "--contains", "roman VASE", *source)[0]["record_id"] == "1"
    assert up_to(history[0]["seq"], offline.json("log", "-n", 0, *source))[-1] == history[0]
    proof = offline.prove(history[0]["seq"], *source, "--checkpoint", folder / "checkpoint.txt")
    offline.run("verify", "--proof", offline.write("proof", proof), "--key", folder / "key.pub")
