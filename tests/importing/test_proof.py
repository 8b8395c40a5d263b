"""Imported entries are sealed, erased, archived and streamed like any other."""

import pytest

from cli.archives import closed
from cli.running import SECRET
from cli.services import Webhook
from importing.helpers import bring, imported
from proof.helpers import assert_intact, erase, erase_actor, erase_entries, sealed, verify


def person(log, table="posts"):
    """Record 1 was 7 at first. Record 2 is a bystander."""
    rows = [
        {"new_values": {"id": 7, "title": "xq-first"}, "actor": "xq-actor", "ip": "192.0.2.1"},
        {"op": "update", "old_values": {"id": 7}, "new_values": {"id": 1, "title": "xq-second"}},
        {"new_values": {"id": 2, "title": "bystander"}},
    ]
    bring(log.sql, *(row | {"table_name": table} for row in rows))


def test_they_verify_on_the_server_and_on_the_client(log):
    person(log)
    bring(log.sql, {"at": "0001-01-01 00:00Z", "xid": 2**63 - 1}, source="ancient")
    checkpoint = log.checkpoint()
    assert_intact(log.sql)
    assert log.json("verify", *checkpoint)[-1]["checked"] == len(log.seqs())
    log.write("proof", log.prove(log.seqs("source = 'ancient'")[0]))
    log.run("verify", "--proof", "proof")


@pytest.mark.parametrize("change", ["source = NULL", "source_id = 'x'", "at = now()"])
def test_the_proof_covers_where_they_came_from(log, change):
    person(log)
    log.seal()
    log.tamper(f"UPDATE audit.audit_log SET {change} WHERE source_id = '2'")
    assert len(verify(log.sql)) == 1


def test_erasure_reaches_them(log):
    sql = log.sql
    person(log)
    sql.run("INSERT INTO posts VALUES (1, 'xq-third'); DELETE FROM posts")
    kept = sealed(sql)
    assert (erase(sql, "posts", "1", ["title"]), erase_actor(sql, "xq-actor")) == (4, 1)
    assert "xq-" not in repr(sql.writes("audit_log::text"))
    assert imported(sql, "erased, new_values ->> 'title'") == [(True, None)] * 2 + [
        (False, "bystander")
    ]
    assert erase_entries(sql, log.seqs("source_id = '3'")) == 1
    assert_intact(sql, kept)


def test_erasing_a_column_that_only_the_old_log_had(log):
    bring(log.sql, {"new_values": {"id": 1, "fax": "xq-fax"}})
    assert erase(log.sql, "posts", "1", ["fax"]) == 1
    assert imported(log.sql, "new_values") == [({"id": 1},)]


@pytest.mark.parametrize("entity", ["plain", "public.plain", "gone"])
def test_erasing_from_a_table_that_is_not_audited(log, entity):
    log.sql.run("CREATE TABLE plain (id int PRIMARY KEY)")
    bring(log.sql, {"table_name": entity, "record_id": 1, "new_values": {"name": "xq-name"}})
    assert erase(log.sql, entity, "1") == 1
    assert imported(log.sql, "new_values") == [(None,)]


@pytest.mark.parametrize("table", ["posts", "later"])
def test_erasure_reaches_the_archive_after_prune(log, archive, table):
    log.sql.run("CREATE TABLE later (LIKE posts INCLUDING ALL)")
    person(log, table)
    log.sql.run("SELECT audit.enable('later')")
    log.rotate()
    checkpoint = log.checkpoint()
    archive.update(log)
    assert archive.entries() == closed(log)
    assert log.prune() == len(archive.entries())
    assert (erase(log.sql, table, "1"), erase_actor(log.sql, "xq-actor")) == (0, 0)
    assert [line["kind"] for line in archive.update(log)] == ["erased"]
    assert (archive.holds("xq-"), archive.holds("bystander")) == (False, True)
    archive.verify(*checkpoint)


def test_they_are_streamed(log):
    person(log)
    with Webhook() as webhook:
        log.run("stream", "--to", webhook.url, "--name", "siem", "--once", env=SECRET)
        sent = [entry for entry in webhook.entries() if entry["source"]]
    assert [(entry["source_id"], entry["at"][:4]) for entry in sent] == [(n, "2020") for n in "123"]


def test_the_command_shows_where_they_came_from(log):
    bring(log.sql, {"new_values": {"id": 1}}, source="post_log")
    log.add(1)
    assert [entry["source"] for entry in log.json("history", "posts", 1)] == ["post_log", None]
    assert "post_log" in log.run("history", "posts", 1).out
    assert [entry["source_id"] for entry in log.json("log", "--until", "2021-01-01")] == ["1"]


@pytest.mark.parametrize("name", ["title", "HeadLine"])
def test_erasing_a_column_reaches_its_other_names(sql, posts, name):
    sql.run("ALTER TABLE posts RENAME title TO headline")
    bring(sql, {"new_values": {"id": 5, name: "xq-first", "n": 1}})
    assert sql.value("SELECT audit.erase('posts', '5', 'asked', '{headline}')") == 1
    assert "xq-first" not in str(imported(sql, "new_values"))
