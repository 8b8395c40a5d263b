"""An entry is added once, whoever imports it and whatever happens to the log in between."""

import pytest

from capture.helpers import running
from growth.helpers import acts, close_segment, prune
from importing.helpers import LONG_AGO, bring, history, imported, literal, query_of, run, warnings
from proof.helpers import IMPATIENT, assert_intact, sealed, verify, whole_log
from support import refused

OTHERS = {
    "at": "2021-01-01",
    "op": "delete",
    "table_name": "gone",
    "record_id": 9,
    "action": "publish",
}
CONTENTS = {
    "old_values": {"n": 1},
    "new_values": {"n": 1},
    "metadata": {"n": 1},
    "old_record_id": 7,
    "ip": "192.0.2.1",
    "xid": 7,
} | dict.fromkeys(
    ["actor", "tenant", "request_id", "reason", "db_user", "db_role", "application", "node"], "x"
)


@pytest.fixture
def sql(log):
    return log.sql


def test_a_second_run_adds_only_what_is_new(sql):
    assert [bring(sql, *[{}] * count) for count in (2, 2, 3, 1)] == [2, 0, 1, 0]
    assert bring(sql, {}, source="other") == 1
    assert imported(sql, "source, source_id") == [*(("old", n) for n in "123"), ("other", "1")]
    assert [act["entries"] for act in acts(sql, "import")] == [2, 1, 1]
    assert warnings(sql) == []


def test_the_key_in_the_values_tells_entries_apart(sql):
    rows = [{"source_id": "revision 1", "new_values": {"id": id}} for id in (1, 2)]
    for dry_run in (False, True):
        with refused("23505"):
            bring(sql, *rows, dry_run=dry_run)


def test_repeats_that_lie_far_apart(sql):
    query = f"""
        SELECT g % 3000 AS source_id, '{LONG_AGO}' AS at, 'i' AS op, 't' AS table_name,
          g % {{}} AS record_id FROM generate_series(0, 3001) g
    """
    with refused("23505"):
        run(sql, query.format(3001))
    assert run(sql, query.format(3000), dry_run=True) == run(sql, query.format(3000)) == 3000


def test_an_id_that_an_earlier_call_used_for_another_entry(sql):
    bring(sql, {})
    for name, other in OTHERS.items():
        with refused("23505", "source_id"):
            bring(sql, {name: other})


def test_an_id_that_an_earlier_call_used_for_another_table(sql):
    sql.run("CREATE TABLE tags (id int PRIMARY KEY); SELECT audit.enable('tags')")
    bring(sql, {"record_id": 1})
    with refused("23505"):
        bring(sql, {"record_id": 1, "table_name": "tags"})


def test_a_repeat_after_the_table_has_changed(sql):
    row = {"record_id": 1, "new_values": {"id": 1, "title": "a"}}
    assert [bring(sql, row), bring(sql, row | {"table_name": "public.POSTS"})] == [1, 0]
    for change in [
        "SELECT audit.enable('posts', redact => '{title}')",
        "ALTER TABLE posts RENAME TO articles",
        "DROP TABLE articles",
    ]:
        sql.run(change)
        assert bring(sql, row) == 0, change


def test_a_rollback_forgets(sql):
    sql.run("BEGIN; SAVEPOINT before")
    assert [bring(sql, {}), bring(sql, {})] == [1, 0]
    sql.run("ROLLBACK TO before")
    assert bring(sql, {}) == 1
    sql.run("ROLLBACK")
    assert (imported(sql, "seq"), bring(sql, {})) == ([], 1)


def test_erasing_and_pruning_do_not_forget(sql):
    row = {"new_values": {"id": 1, "title": "personal"}}
    bring(sql, row)
    sql.run("DELETE FROM posts; SELECT audit.erase('posts', '1', 'asked')")
    assert bring(sql, row) == 0
    close_segment(sql)
    assert prune(sql) > 0
    assert (bring(sql, row), imported(sql, "seq"), warnings(sql)) == (0, [], [])


def test_reset_forgets(sql):
    bring(sql, {})
    sql.run("SET audit.allow_drop = on; SELECT audit.reset('staging')")
    assert bring(sql, {}) == 1


@pytest.mark.parametrize(("end", "added"), [("COMMIT", [2, 1]), ("ROLLBACK", [3])])
def test_imports_take_turns(db, sql, end, added):
    first = db.connect()
    first.run("BEGIN")
    bring(first, {}, {})
    second = f"SELECT audit.import('old', {literal(query_of({}, {}, {}))})"
    with running(db.connect(), second, sql):
        first.run(end)
    assert imported(sql, "source_id") == [("1",), ("2",), ("3",)]
    assert [act["entries"] for act in acts(sql, "import")] == added


def test_an_open_import_holds_up_no_writer_and_the_feed_misses_nothing(db, sql):
    sql.run("BEGIN")
    bring(sql, {"record_id": 1})
    writer = db.connect(options=IMPATIENT)
    writer.run("INSERT INTO posts VALUES (1)")
    writer.run("SELECT audit.rotate()")
    kept = sealed(writer)
    assert writer.column("SELECT action FROM audit.feed()") == ["enable"]
    bring(sql, {"record_id": 1}, {"record_id": 1})
    sql.run("COMMIT")
    assert writer.column("SELECT f::text FROM audit.feed() f") == whole_log(sql)
    assert_intact(sql, kept)


def restored(db, new_database, *options):
    copy = new_database(extension=False)
    dump = db.server.run("pg_dump", *options, db.name).stdout
    db.server.run("psql", "-X", "-v", "ON_ERROR_STOP=1", "-d", copy.name, stdin=dump)
    return copy.connect()


def test_a_restored_dump_remembers(db, sql, new_database):
    rows = [{"record_id": 1}] * 3
    bring(sql, rows[0])
    close_segment(sql)
    prune(sql)
    bring(sql, *rows[:2])
    kept = sealed(sql)
    copy = restored(db, new_database)
    assert whole_log(copy) == whole_log(sql)
    assert (bring(copy, *rows), warnings(copy)) == (1, [])
    assert history(copy, "source_id") == [("2",), ("3",)]
    assert verify(copy, kept) == []


def test_a_schema_only_dump_does_not(db, sql, new_database):
    bring(sql, {})
    assert bring(restored(db, new_database, "--schema-only"), {}) == 1


@pytest.mark.parametrize("field", CONTENTS)
def test_rows_of_one_call_that_differ_only_in_their_contents(shared, field):
    plain = {"source_id": 1, "op": "update", "record_id": 1}
    other = plain | {field: CONTENTS[field]}
    with refused("23505"):
        bring(shared.sql, plain, other, source=shared.source)
    assert bring(shared.sql, other, other, source=shared.source) == 1


def test_rows_that_differ_only_in_a_hidden_value(sql):
    sql.run("SELECT audit.enable('posts', redact => '{title}')")
    with refused("23505"):
        bring(sql, *({"source_id": 1, "new_values": {"id": 1, "title": own}} for own in "ab"))
