"""An archive's files: their repair, their modes, their text and what reads skip by."""

import os
import stat
import struct

import pytest

from cli.archives import closed, duck, read_parquet, rewrite
from cli.pruning import (
    chunk,
    empty_bloom_filter,
    move_out,
    signed,
    spoil_column,
    without_superuser,
)

DAMAGE = {
    "missing": lambda part: part.unlink(),
    "empty": lambda part: part.write_bytes(b""),
    "cut short": lambda part: part.write_bytes(part.read_bytes()[:-1]),
    "spoiled": spoil_column,
    "changed": lambda part: rewrite(part, "SELECT * REPLACE ('mallory' AS actor) FROM part"),
    "bloom filter": lambda part: empty_bloom_filter(part, "record_id"),
}


def fill(log, archive):
    """Two parts. In the second, post 15 becomes post 77."""
    without_superuser(log, archive)
    log.add(10)
    log.rotate()
    log.add(10)
    log.sql.run("UPDATE posts SET id = 77 WHERE id = 15")
    log.rotate()
    checkpoint = "--checkpoint", signed(log)
    archive.update(log)
    return checkpoint


def modes(folder):
    return {
        (path.is_dir(), stat.S_IMODE(path.stat().st_mode)) for path in [folder, *folder.rglob("*")]
    }


@pytest.fixture
def lax_umask():
    before = os.umask(0)
    yield
    os.umask(before)


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_file_is_copied_again(log, archive, damage):
    checkpoint = fill(log, archive)
    sound, part = archive.parts()
    untouched = sound.stat().st_mtime_ns
    DAMAGE[damage](part)
    archive.problems(*checkpoint)
    assert [(line["kind"], line["segment"]) for line in archive.update(log)] == [("repaired", 1)]
    assert archive.entries() == closed(log)
    assert sound.stat().st_mtime_ns == untouched
    archive.verify(*checkpoint)
    assert archive.update(log) == []


def test_an_archive_that_was_emptied_is_filled_again(log, archive):
    checkpoint = fill(log, archive)
    for file in archive.files():
        file.unlink()
    assert [line["kind"] for line in archive.update(log)] == ["repaired"] * 2
    assert archive.verify(*checkpoint)[0]["checked"] == len(closed(log))


def test_repair_on_s3(log, new_archive, s3):
    archive = new_archive(s3)
    checkpoint = fill(log, archive)
    first, second = (f"/{p.relative_to(archive.folder.parent)}" for p in archive.parts())
    assert s3.request("DELETE", first)[0] == 204
    assert s3.request("PUT", second, b"not Parquet")[0] == 200
    assert [line["kind"] for line in archive.update(log)] == ["repaired"] * 2
    assert archive.entries() == closed(log)
    archive.verify(*checkpoint)


def test_a_repair_carries_out_a_pending_erasure(log, archive):
    checkpoint = fill(log, archive)
    log.sql.run("SELECT audit.erase('posts', '12', 'asked')")
    DAMAGE["cut short"](archive.parts()[1])
    assert "repaired" in [line["kind"] for line in archive.update(log)]
    assert archive.entries() == closed(log) and not archive.holds("post 12")
    assert log.sql.value("SELECT pending_erasures FROM audit.archives") == 0
    archive.verify(*checkpoint)


def test_a_sound_file_is_not_replaced_from_a_tampered_database(log, archive):
    checkpoint = fill(log, archive)
    before = [part.read_bytes() for part in archive.parts()]
    log.tamper("UPDATE audit.audit_log SET actor = 'mallory' WHERE record_id = '12'")
    archive.update(log, status=(0, 1))
    assert [part.read_bytes() for part in archive.parts()] == before
    archive.parts()[1].unlink()
    assert archive.update(log, status=1)[0]["kind"] == "problem"
    assert not archive.holds("mallory")
    archive.problems(*checkpoint)


def test_files_and_folders_are_private(log, archive, lax_umask):
    archive.folder /= "new"
    archive.url = str(archive.folder)
    fill(log, archive)
    assert modes(archive.folder) == {(True, 0o700), (False, 0o600)}
    archive.parts()[0].unlink()
    log.sql.run("SELECT audit.erase('posts', '12', 'asked')")
    assert {line["kind"] for line in archive.update(log)} == {"repaired", "erased"}
    assert modes(archive.folder) == {(True, 0o700), (False, 0o600)}


def test_others_lose_their_rights_to_older_files_and_a_group_keeps_its(log, archive):
    fill(log, archive)
    for path in archive.folder.rglob("*"):
        path.chmod(0o755 if path.is_dir() else 0o644)
    archive.update(log)
    # The folders above a log's own may be shared with other servers.
    entries, seals = map(modes, sorted(archive.folder.glob("*/*/log=*")))
    assert entries == {(True, 0o750), (False, 0o640)}
    assert {mode & 0o007 for _, mode in seals} == {0}


def test_bytes_that_are_no_utf8(new_log, archive):
    log = new_log("ENCODING SQL_ASCII TEMPLATE template0")
    without_superuser(log, archive)
    log.sql.run(r"""
        SET LOCAL audit.actor = E'Zo\xeb';
        INSERT INTO posts VALUES (1, E'caf\xe9 \x80\xff \xc3'), (2, 'Zoë');
        INSERT INTO posts VALUES (3, E'\xf4\x8f\xbf\xa9');
    """)
    checkpoint = "--checkpoint", signed(log)
    log.run("export", "--op", "insert", "-o", "live.parquet")
    move_out(log, archive)
    log.run("export", "--op", "insert", "-o", "archived.parquet")
    for file in (*archive.parts(), log.folder / "live.parquet", log.folder / "archived.parquet"):
        first, second, _ = (entry for entry in read_parquet(file) if entry["op"] == "INSERT")
        assert first["actor"] == "Zo\U0010ffeb"
        assert '"caf\U0010ffe9 \U0010ff80\U0010ffff \U0010ffc3"' in first["new_values"]
        assert '"Zoë"' in second["new_values"]
    # Post 3 held one of those code points itself.
    assert archive.verify(*checkpoint)[0]["checked"] == 4
    log.sql.run("SELECT audit.erase('posts', '1', 'asked', '{n}')")
    archive.update(log)
    archive.verify(*checkpoint)


def test_duckdb_can_use_the_bloom_filters(log, archive):
    fill(log, archive)

    def excludes(column, key):
        query = "SELECT bloom_filter_excludes AS answer FROM parquet_bloom_probe(?, ?, ?)"
        return [duck(query, str(part), column, key)[0]["answer"] for part in archive.parts()]

    assert excludes("record_id", "3") == [False, True]
    assert excludes("record_id", "77") == [True, False]
    assert [excludes("old_record_id", key)[1] for key in ("15", "16")] == [False, True]


@pytest.mark.parametrize("column", ["record_id", "old_record_id"])
def test_a_bloom_filter_that_hides_a_record_is_found(log, archive, column):
    checkpoint = fill(log, archive)
    part = archive.parts()[1]
    empty_bloom_filter(part, column)
    assert archive.entries() == closed(log)
    assert any(part.name in text for text, *_ in archive.problems(*checkpoint))


@pytest.mark.parametrize("column", ["seq", "at", "tx", "record_id", "table_name", "op"])
def test_statistics_that_hide_entries_are_found(log, archive, column):
    """A lowered maximum is either reported, or changes no answer."""
    checkpoint = fill(log, archive)
    part, last = archive.parts()[1], log.json("log", "-n", 1, "--op", "update")[0]
    values = [entry[column] for entry in read_parquet(part)]
    if isinstance(values[0], int):
        true, false = (struct.pack("<q", value) for value in (max(values), min(values) - 1))
    else:
        true = max(values).encode()
        true, false = (bytes([len(true)]) + text for text in (true, b"0" * len(true)))
    contents, claimed = part.read_bytes(), chunk(part, column)["stats_max_value"]
    start = len(contents) - 8 - struct.unpack("<I", contents[-8:-4])[0]
    part.write_bytes(contents[:start] + contents[start:].replace(true, false))
    assert chunk(part, column)["stats_max_value"] != claimed

    if archive.verify(*checkpoint, status=(0, 1))[-1]["problems"] == 0:
        source = "--archive", archive.url
        search = ["--since", last["at"], "--tx", last["tx"], "--op", "update", "--table", "posts"]
        assert archive.offline.json("log", *search, *source) == [last]
        assert archive.offline.json("history", "posts", 77, *source)[-1] == last
        assert archive.offline.prove(last["seq"], *source)["entry"]["record_id"] == "77"
