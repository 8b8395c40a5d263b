"""Today's build reads what each release wrote, and carries on from it."""

import json
import shutil

import pytest

from cli.archives import Archive, rewrite
from cli.helpers import flipped, size_of, with_bad_signature
from releases.frozen import RELEASES, command_on, load
from releases.story import READER, SECRET, TITLE
from releases.upgrading import install, offered, update
from support import refused

FORGED = "Greek vase"

# A release's last entries have been unsealed since it was frozen.
ANY_AGE = "--max-unsealed-age", "36500d"


@pytest.fixture
def db(new_database):
    return new_database(extension=False)


@pytest.fixture
def command(program, db, tmp_path):
    return command_on(program, db, tmp_path)


@pytest.fixture(params=["restored", "upgraded"])
def old(request, release, db):
    """The release's database: loaded into today's install, or into its own and then upgraded."""
    if request.param == "restored":
        load(db, release.dump)
    else:
        with offered(release.install_sql, release.version) as alias:
            install(db, alias, release.dump)
            update(db)
    return db.connect()


@pytest.fixture
def archive(release, offline, tmp_path):
    return Archive(offline, shutil.copytree(release.folder / "archive", tmp_path / "archive"))


def problems(sql, release):
    return sql.rows("SELECT * FROM audit.verify(%s)", release.read("checkpoint.txt"))


def sealed(release):
    return size_of(release.read("checkpoint.txt"))


def test_it_verifies_and_answers_as_it_did(old, release, command):
    assert problems(old, release) == []
    (summary,) = command.json("verify", *ANY_AGE, *release.checkpoint, *release.key)
    assert summary["checked"] + summary["absent"] == sealed(release)
    assert min(summary["checked"], summary["absent"], summary["unsealed"]) > 0
    for answer, recorded in zip(release.answers_of(old), release.answers, strict=True):
        assert answer == recorded


def test_it_takes_new_writes(old, release, db, command):
    last = old.value("SELECT max(seq) FROM audit.audit_log")
    old.run(f"""
        SET app.who = 'dan';
        INSERT INTO people (id, org, pin) VALUES (100, 'acme', '{SECRET}');
        ALTER TABLE people RENAME pin TO code;
        CREATE TABLE shop.staff (id int PRIMARY KEY, password text);
    """)
    old.run("SELECT audit.rotate()")
    old.run(f"""
        UPDATE people SET code = '{SECRET}2' WHERE id = 100;
        INSERT INTO shop.staff VALUES (1, '{SECRET}');
        INSERT INTO shop.sales VALUES ('north', 100, 1, '{SECRET}');
    """)
    assert old.writes("op, table_name, record_id, tenant, actor", f"seq > {last}") == [
        ("INSERT", "public.people", "100", "acme", "dan"),
        ("UPDATE", "public.people", "100", "acme", "dan"),
        ("INSERT", "shop.staff", "1", None, "dan"),
        ("INSERT", "shop.sales", '["north", 100]', None, "dan"),
    ]
    assert old.rows("SELECT seq FROM audit.audit_log l WHERE l::text ~ %s", SECRET) == []
    assert old.rows("SELECT table_name FROM audit.status WHERE problem IS NOT NULL") == []
    assert db.connect(READER).column("SELECT DISTINCT tenant FROM audit.audit_log") == ["acme"]
    with refused("42501", "append-only"):
        old.run("DELETE FROM audit.audit_log")

    command.keygen()
    command.write("new", command.run("checkpoint", "--key", "key", "--seal").out)
    assert size_of(command.read("new")) > sealed(release)
    assert problems(old, release) == []
    (summary,) = command.json("verify", *ANY_AGE, *release.checkpoint, *release.key)
    assert summary["unsealed"] == 0
    proof = command.run("prove", "--extends", release.checkpoint[1], "--checkpoint", "new").out
    command.run("verify", "--proof", command.write("proof", proof))


def test_an_erasure_reaches_its_entries_and_its_archive(old, release, command, archive):
    archive.update(command)
    assert archive.holds(TITLE) and archive.holds("ann@example.com")
    # The second is in the pruned segment, which only the archive has.
    old.run("SELECT audit.erase('things', '1', 'asked'), audit.erase('people', '1', 'asked')")
    old.run("SELECT audit.rotate()")
    archive.update(command)
    assert not archive.holds(TITLE) and not archive.holds("ann@example.com")
    assert problems(old, release) == []
    archive.verify(*release.checkpoint, *release.key)


def test_a_changed_dump_fails(release, db, command):
    load(db, release.dump.replace(TITLE, FORGED))
    sql = db.connect()
    assert problems(sql, release)
    command.run("verify", *ANY_AGE, *release.checkpoint, *release.key, status=1)
    assert release.answers_of(sql) != release.answers


def test_a_changed_checkpoint_fails(release, db, command):
    load(db, release.dump)
    checkpoint = release.read("checkpoint.txt")
    root = checkpoint.split("\n")[2]
    assert db.connect().rows(
        "SELECT FROM audit.verify(%s)", checkpoint.replace(root, flipped(root))
    )
    forged = command.write("forged", with_bad_signature(checkpoint))
    command.run("verify", *ANY_AGE, "--checkpoint", forged, *release.key, status=1)


def test_the_archive_verifies_until_it_is_changed(release, archive):
    (summary,) = archive.verify(*release.checkpoint, *release.key)
    assert summary["checked"] == len(archive.entries()) > 0
    assert summary["checked"] + summary["absent"] == sealed(release)

    for part in archive.parts():
        rewrite(part)  # So it is the change below that is caught, not the rewriting.
    archive.verify(*release.checkpoint, *release.key)
    changed = f"replace(new_values, '{TITLE}', '{FORGED}') AS new_values"
    for part in archive.parts():
        rewrite(part, f"SELECT * REPLACE ({changed}) FROM part")
    archive.problems(*release.checkpoint, *release.key)


def test_the_proof_holds_offline_until_it_is_changed(release, offline):
    (line,) = offline.json("verify", "--proof", release.folder / "proof.json", *release.key)
    assert (line["kind"], line["signed"]) == ("proof", True)

    text = release.read("proof.json")
    first_hash = json.loads(text)["hashes"][0]
    for forged in [text.replace(TITLE, FORGED), text.replace(first_hash, flipped(first_hash))]:
        offline.run("verify", "--proof", offline.write("forged", forged), *release.key, status=1)


def indexes_of(sql, segment):
    names = "SELECT indexrelid::regclass::text FROM pg_index WHERE indrelid = %s::regclass"
    return {name.removeprefix(f"{segment}_") for name in sql.column(names, segment)}


def test_it_gets_todays_indexes_and_triggers(old, release, request):
    """An upgrade brings them about, and so does maintenance after a restore."""
    last_written = "SELECT tableoid::regclass::text FROM audit.audit_log ORDER BY seq DESC LIMIT 1"
    old_segment = old.value(last_written)
    assert old.column("SELECT problem FROM audit.status WHERE problem IS NOT NULL") == []
    maintain = "SELECT audit.configure('retention', NULL); SELECT audit.maintain()"
    if request.node.callspec.params["old"] == "restored":
        old.run(maintain)
    old.run("SET app.who = 'dan'; INSERT INTO people (id, org) VALUES (100, 'acme')")
    for_writers = {"pkey", "record", "old_record", "action", "structure"}
    # A segment from before the `parent` option has nothing for these to find.
    optional = {"parent", "former_parent"}
    assert indexes_of(old, old.value(last_written)) == for_writers | optional | {"span"}
    kinds = "SELECT DISTINCT tgtype FROM pg_trigger WHERE tgname = 'zz_audit_spine_before'"
    assert old.column(kinds) == [2 | 32]  # BEFORE TRUNCATE

    old.run("SELECT audit.rotate()")
    old.run(maintain)
    for_readers = {"at", "tx", "actor", "tenant", "request", "kind", "table"}
    assert indexes_of(old, old_segment) - {"span"} - optional == for_writers | for_readers
    assert problems(old, release) == []


def test_its_own_sql_runs_on_todays_library(release, db):
    with offered(release.install_sql, release.version) as alias:
        install(db, alias, release.dump)
    sql = db.connect()
    sql.run("SET app.who = 'dan'; SELECT audit.configure('retention', NULL)")
    for statement in [
        "INSERT INTO people (id, org) VALUES (100, 'acme')",
        "DELETE FROM people WHERE id = 100",
    ]:
        for step in (statement, "SELECT audit.rotate()", "SELECT audit.maintain()"):
            sql.run(step)
    assert sql.column("SELECT op FROM audit.history('people', 100)") == ["INSERT", "DELETE"]
    assert problems(sql, release) == []


def test_an_upgrade_closes_a_large_segment(release, db):
    with offered(release.install_sql, release.version) as alias:
        install(db, alias, release.dump)
        sql = db.connect()
        sql.run("""
            SELECT count(audit.record_event('e', new_values => to_jsonb(repeat('x', 1600))))
            FROM generate_series(1, 40000)
        """)
        update(db)
    sql.run("SELECT audit.record_event('after')")
    places = "SELECT DISTINCT tableoid::regclass::text FROM audit.audit_log WHERE action = %s"
    assert "actor" not in indexes_of(sql, sql.value(places, "after"))
    assert ("actor" in indexes_of(sql, sql.value(places, "e"))) == (release.version == "0.1.0")


@pytest.mark.parametrize(
    "obstacle", ["INDEX late ON audit.audit_log (ip)", "PUBLICATION late FOR ALL TABLES"]
)
def test_an_upgrade_names_what_is_no_longer_allowed(db, obstacle):
    first = (RELEASES / "0.1.0" / "install.sql").read_text()
    with offered(first, "0.1.0") as alias:
        install(db, alias)
        db.connect().run(f"""
            ALTER EVENT TRIGGER audit_spine_guard DISABLE; CREATE {obstacle};
            ALTER EVENT TRIGGER audit_spine_guard ENABLE ALWAYS;
        """)
        with refused("42501", "late"):
            update(db)
