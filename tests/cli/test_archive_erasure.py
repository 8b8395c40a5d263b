"""Erasures reach the archive, also where the database no longer has the entries."""

import json
import random
import time

import pytest

from cli.archives import closed
from support.waiting import PATIENCE

SECRETS = {"xq-name", "xq-mail", "xq-actor", "198.51.100.77", "xq-why", "xq-note", "xq-event"}
# The call, with `{seq}` for the user's INSERT, and what must be gone after it.
ERASURES = {
    "record": ("erase('users', '1', 'asked')", {"xq-name", "xq-mail"}),
    "column": ("erase('users', '1', 'asked', '{{mail}}')", {"xq-mail"}),
    "event": ("erase('session', 's1', 'asked')", {"xq-event"}),
    "entry": ("erase_entries('{{{seq}}}', 'asked')", {"xq-name", "xq-mail", "xq-why", "xq-note"}),
    "entry's column": ("erase_entries('{{{seq}}}', 'asked', '{{name}}')", {"xq-name"}),
    "actor": ("erase_actor('xq-actor', 'asked')", {"xq-actor", "198.51.100.77"}),
}


def fill(log):
    log.sql.run("""
        CREATE TABLE users (id int PRIMARY KEY, name text, mail text);
        SELECT audit.enable('users', context_columns => '{mail}');
        INSERT INTO users VALUES (2, 'bystander', 'other');
        SELECT audit.record_event('login', 'session', 's1', NULL, '{"agent": "xq-event"}');
    """)
    log.sql.run("""
        SELECT audit.set_context('xq-actor', ip => '198.51.100.77', reason => 'xq-why',
          metadata => '{"note": "xq-note"}');
        INSERT INTO users VALUES (1, 'xq-name', 'xq-mail');
    """)
    log.rotate()
    return log.seqs("actor = 'xq-actor'")[0]


def in_tables(log):
    """All that the extension's tables hold."""
    tables = log.sql.column(
        "SELECT oid::regclass::text FROM pg_class"
        " WHERE relnamespace = 'audit'::regnamespace AND relkind = 'r'"
    )
    return repr([log.sql.column(f"SELECT t::text FROM {table} t") for table in tables])


def pending(log):
    return log.sql.column("SELECT pending_erasures FROM audit.archives ORDER BY location")


def titles(archive):
    return {
        json.loads(values)["title"]
        for entry in archive.entries()
        for values in [entry["old_values"], entry["new_values"]]
        if entry["op"] in ("INSERT", "UPDATE", "DELETE") and values and '"title"' in values
    }


def check_erasure(log, archive, kind, is_pruned):
    seq, (call, gone) = fill(log), ERASURES[kind]
    checkpoint = log.checkpoint()
    archive.update(log)
    before = archive.entries()
    assert {secret for secret in SECRETS if archive.holds(secret)} == SECRETS
    if is_pruned:
        assert log.prune() == len(before)
    assert log.sql.value(f"SELECT audit.{call.format(seq=seq)}") == (0 if is_pruned else 1)
    assert pending(log) != [0]
    assert [line["kind"] for line in archive.update(log)] == ["erased"]
    assert pending(log) == [0]

    assert {secret for secret in SECRETS if archive.holds(secret)} == SECRETS - gone
    tables = in_tables(log)
    assert [secret for secret in gone if secret in tables] == []
    (changed,) = [new for old, new in zip(before, archive.entries(), strict=True) if old != new]
    assert (changed["erased"], changed["seed"]) == (True, None)
    assert log.sql.column("SELECT reason FROM audit.audit_log WHERE action = 'erase'") == ["asked"]
    if not is_pruned:
        assert archive.entries() == closed(log)
    assert archive.verify(*checkpoint)[0]["checked"] == len(before)
    log.run("verify", *checkpoint)
    assert archive.update(log) == []

    # The erasure's own entry goes the same way.
    log.rotate()
    archive.update(log)
    assert log.prune() > 0
    assert not any(archive.holds(secret) for secret in gone)
    archive.verify(*checkpoint)


@pytest.mark.parametrize("state", ["kept", "pruned"])
@pytest.mark.parametrize("kind", ERASURES)
def test_each_kind_of_erasure(log, archive, kind, state):
    check_erasure(log, archive, kind, state == "pruned")


def test_an_erasure_of_a_pruned_row_is_pending_once(log, archive):
    fill(log)
    archive.update(log)
    assert log.prune() > 0
    log.sql.run("SELECT audit.erase('users', '1', 'asked')")
    assert (pending(log), sum("not counted" in notice for notice in log.sql.notices)) == ([1], 1)


@pytest.mark.parametrize("state", ["kept", "pruned"])
def test_a_dropped_table_of_the_same_name_is_reached(log, archive, state):
    log.sql.run("""
        INSERT INTO posts VALUES (1, 'xq-former'), (2, 'bystander');
        DROP TABLE posts;
        CREATE TABLE posts (id int PRIMARY KEY, title text);
        SELECT audit.enable('posts');
        INSERT INTO posts VALUES (1, 'xq-title');
    """)
    log.rotate()
    archive.update(log)
    if state == "pruned":
        assert log.prune() > 0
    log.sql.run("SELECT audit.erase('public.posts', '1', 'asked')")
    archive.update(log)
    assert titles(archive) == {"bystander"}


def test_an_erasure_on_s3(log, new_archive, s3):
    check_erasure(log, new_archive(s3), "record", is_pruned=True)


@pytest.mark.parametrize("pruned", range(4))
def test_a_row_is_followed_through_its_keys(log, archive, pruned):
    steps = [
        "INSERT INTO posts VALUES (1, 'earlier'); DELETE FROM posts;"
        "INSERT INTO posts VALUES (1, 'xq-1'), (9, 'bystander')",
        "UPDATE posts SET id = 2, title = 'xq-2' WHERE id = 1;"
        "INSERT INTO posts VALUES (1, 'later')",
        "UPDATE posts SET id = 3, title = 'xq-3' WHERE id = 2; DELETE FROM posts WHERE id = 3",
    ]
    for number, step in enumerate(steps, 1):
        log.sql.run(step)
        log.rotate()
        archive.update(log)
        if number == pruned:
            assert log.prune() > 0
    checkpoint = log.checkpoint()
    log.sql.run("SELECT audit.erase('posts', '3', 'asked')")
    archive.update(log)
    assert titles(archive) == {"earlier", "bystander", "later"}
    assert not archive.holds("xq-")
    assert "xq-" not in in_tables(log)
    archive.verify(*checkpoint)


def test_a_pruned_column_is_found_under_its_former_names(log, archive):
    log.sql.run("INSERT INTO posts VALUES (1, 'xq-title', 4711)")
    log.sql.run("ALTER TABLE posts RENAME title TO heading; ALTER TABLE posts RENAME TO articles")
    log.rotate()
    archive.update(log)
    assert log.prune() > 0
    log.sql.run("SELECT audit.erase('articles', '1', 'asked', '{heading}')")
    archive.update(log)
    assert [json.loads(e["new_values"]) for e in archive.entries() if e["erased"]] == [
        {"id": 1, "n": 4711}
    ]
    archive.verify()


def test_a_pruned_events_copy_in_metadata(log, archive):
    log.sql.run("""
        SELECT audit.record_event('login', 'session', 's1', NULL, '{"mail": "xq-mail"}',
          '{"mail": "xq-mail"}')
    """)
    log.rotate()
    archive.update(log)
    assert log.prune() > 0
    log.sql.run("SELECT audit.erase('session', 's1', 'asked')")
    archive.update(log)
    assert not archive.holds("xq-mail")


def test_erasures_pile_up_and_the_eraser_can_be_erased(log, archive):
    seq, checkpoint = fill(log), log.checkpoint()
    archive.update(log)
    log.prune()
    for call, _ in ERASURES.values():
        log.sql.run(f"SET LOCAL audit.actor = 'xq-eraser'; SELECT audit.{call.format(seq=seq)}")
    log.sql.run("INSERT INTO posts VALUES (1, 'xq-title')")
    log.sql.run("SET LOCAL audit.actor = 'xq-eraser'; SELECT audit.erase('posts', '1', 'asked')")
    log.rotate()
    archive.update(log)
    assert archive.holds("xq-eraser")
    log.prune()
    log.sql.run("SELECT audit.erase_actor('xq-eraser', 'asked')")
    archive.update(log)
    assert not archive.holds("xq-")
    assert "xq-" not in in_tables(log)
    archive.verify(*checkpoint)


def test_every_archive_is_reached(log, new_archive):
    archives = [new_archive() for _ in range(3)]
    fill(log)
    checkpoint = log.checkpoint()
    for archive in archives:
        archive.update(log)
    log.prune()
    log.sql.run("SELECT audit.erase_actor('xq-actor', 'asked')")
    *others, lost = archives
    for archive in others:
        archive.update(log)
        assert not archive.holds("xq-actor")
        archive.verify(*checkpoint)
    log.sql.run("SELECT audit.forget_archive(%s)", str(lost.folder.resolve()))
    assert "xq-actor" not in in_tables(log)


def test_an_erase_entry_is_not_pruned_before_the_archive_has_seen_it(log, archive):
    fill(log)
    archive.update(log)
    log.sql.run("SELECT audit.erase_actor('xq-actor', 'asked')")
    log.rotate()
    assert log.prune() > 0
    assert len(log.seqs("action = 'erase'")) == 1
    archive.update(log)
    assert not archive.holds("xq-actor")
    archive.verify()


def test_more_entries_than_one_erase_entry_names(log, archive):
    log.sql.run("SET audit.actor = 'xq-actor'")
    log.add(2100)
    log.sql.run("RESET audit.actor")
    log.rotate()
    checkpoint = log.checkpoint()
    archive.update(log)
    assert log.prune() == 2101
    log.sql.run("SELECT audit.erase_actor('xq-actor', 'asked')")
    archive.update(log)
    assert sum(entry["erased"] for entry in archive.entries()) == 2100
    assert not archive.holds("xq-actor")
    archive.verify(*checkpoint)


def test_the_draft_of_an_interrupted_run_is_removed(log, archive):
    fill(log)
    archive.update(log)
    (part,) = archive.parts()
    part.with_name(part.name + "#1").write_bytes(part.read_bytes())
    log.sql.run("SELECT audit.erase_actor('xq-actor', 'asked')")
    archive.update(log)
    assert not archive.holds("xq-actor")


def test_a_killed_run_leaves_a_sound_archive_and_the_next_one_finishes(log, archive):
    dice, actors = random.Random(1), [f"xq-{number}" for number in range(8)]
    for _ in range(3):
        for actor in actors:
            log.sql.run(f"SET audit.actor = '{actor}'")
            log.add(20)
        log.sql.run("RESET audit.actor")
        log.rotate()
    checkpoint = log.checkpoint()
    archive.update(log)
    assert log.prune() == 481
    for actor in actors:
        log.sql.run("SELECT audit.erase_actor(%s, 'asked')", actor)
        with log.start("archive", archive.url) as run:
            time.sleep(dice.uniform(0, 0.2))
            run.kill()
            run.communicate(timeout=PATIENCE)
        log.wait_for_others()
        assert archive.verify(*checkpoint)[0]["checked"] == 481
    archive.update(log)
    assert not archive.holds("xq-")
    assert "xq-" not in in_tables(log)
    archive.verify(*checkpoint)


def test_a_pruned_event_under_the_name_of_a_table_that_is_not_audited(log, archive):
    log.sql.run("CREATE TABLE visits (id int)")
    log.sql.run("""SELECT audit.record_event('seen', 'visits', '7', NULL, '{"who": "xq-name"}')""")
    log.rotate()
    archive.update(log)
    assert log.prune() > 0 and archive.holds("xq-name")
    log.sql.run("SELECT audit.erase('visits', '7', 'asked')")
    archive.update(log)
    assert not archive.holds("xq-name")
