"""A whole `pg_dump` by a role that is no superuser, restored by one that is."""

import pytest

from adoption.dumps import dump, dump_to_file, load, restore
from adoption.holders import holder
from coverage.checks import history, setup_of
from coverage.lived_in import assert_alive, assert_same, live, past_of
from growth.helpers import close_segment, mark_archived, prune
from support import refused

KEY = "hidden-key"
by_a_holder = pytest.mark.extension_only("no right is enough to dump the SQL edition's log")


def backup_role(db, sql, held):
    role = holder(db, *held.split())
    for schema in sql.column("SELECT DISTINCT split_part(table_name, '.', 1) FROM audit.status"):
        sql.run(f"GRANT USAGE ON SCHEMA {schema} TO {role}")
        sql.run(f"GRANT SELECT ON ALL TABLES IN SCHEMA {schema} TO {role}")
    return role


@pytest.mark.parametrize(
    ("held", "format_", "options"),
    [
        ("read", "plain", []),
        ("read", "plain", ["--column-inserts"]),
        ("read", "custom", []),
        ("audit_reader", "tar", []),
        ("audit_reader", "directory", []),
        ("configure", "plain", []),
        ("configure maintain", "directory", ["--jobs=2"]),
        ("audit_admin", "custom", []),
        ("audit_admin", "tar", []),
    ],
)
@by_a_holder
def test_the_copy_is_the_same_and_verifies(db, sql, new_database, held, format_, options):
    live(sql)
    role = backup_role(db, sql, held)
    close_segment(sql, "SELECT audit.register_consumer('siem'), audit.hold('case', 'why')")
    checkpoint = sql.value("SELECT audit.checkpoint()")
    copy = new_database(extension=False)
    restore(copy, dump_to_file(db, format_, *options, user=role))
    restored = copy.connect()
    assert_same(restored, past_of(sql), setup_of(sql))
    assert restored.rows("SELECT audit.verify(%s)", checkpoint) == []
    for view in ["consumers", "holds"]:
        assert restored.rows(f"TABLE audit.{view}") == sql.rows(f"TABLE audit.{view}")
    assert_alive(copy)


@pytest.fixture
def tokens(sql):
    sql.run(f"""
        CREATE TABLE tokens (key text PRIMARY KEY, n int);
        SELECT audit.enable('tokens', redact => '{{key}}');
        INSERT INTO tokens VALUES ('{KEY}', 0);
    """)


def secret_of(sql):
    return sql.column("SELECT encode(key, 'hex') FROM audit.spine_secret")[-1]


@pytest.mark.parametrize("held", ["configure", "audit_admin"])
@by_a_holder
def test_an_administrators_dump_has_the_secret(db, sql, tokens, new_database, held):
    copy = new_database(extension=False)
    load(copy, dump(db, user=backup_role(db, sql, held)))
    assert history(copy.connect(), "tokens", f"'{KEY}'") == [("INSERT",)]


@pytest.mark.parametrize("held", ["read", "maintain", "audit_reader"])
@by_a_holder
def test_a_readers_dump_lacks_the_secret_and_the_copy_says_so(db, sql, tokens, new_database, held):
    script = dump(db, user=backup_role(db, sql, held))
    assert secret_of(sql) not in script
    copy = new_database(extension=False)
    load(copy, script)
    restored = copy.connect()
    restored.run("UPDATE tokens SET n = 1")
    for call in [
        f"history('tokens', '{KEY}')",
        f"blame('tokens', '{KEY}')",
        f"as_of(NULL::tokens, now(), '{KEY}')",
        f"erase('tokens', '{KEY}', 'asked')",
    ]:
        with refused("55000", "secret"):
            restored.run(f"SELECT audit.{call}")
    assert restored.writes("op") == [("INSERT",), ("UPDATE",)]


@by_a_holder
def test_a_copy_of_that_copy_still_says_so(db, sql, tokens, new_database):
    first, second = (new_database(extension=False) for _ in range(2))
    load(first, dump(db, user=backup_role(db, sql, "read")))
    load(second, dump(first))
    with refused("55000", "secret"):
        history(second.connect(), "tokens", f"'{KEY}'")


@by_a_holder
def test_a_reset_ends_the_need_for_the_lost_secret(db, sql, tokens, new_database):
    copy = new_database(extension=False)
    load(copy, dump(db, user=backup_role(db, sql, "read")))
    restored = copy.connect()
    restored.run("SET audit.allow_drop = on; SELECT audit.reset('staging')")
    restored.run("UPDATE tokens SET n = 1")
    assert history(restored, "tokens", f"'{KEY}'") == [("UPDATE",)]


@by_a_holder
def test_the_secret_is_missed_too_when_its_entries_are_only_archived(db, sql, tokens, new_database):
    close_segment(sql)
    mark_archived(sql, 0)
    prune(sql)
    copy = new_database(extension=False)
    load(copy, dump(db, user=backup_role(db, sql, "read")))
    with refused("55000", "secret"):
        copy.connect().run(f"SELECT audit.erase('tokens', '{KEY}', 'asked')")


@by_a_holder
def test_an_open_erasure_request_is_dumped_only_by_those_who_may_read_it(
    db, sql, posts, new_database
):
    close_segment(sql, "UPDATE posts SET title = 'ann@example.org'")
    mark_archived(sql, 0)
    prune(sql)
    sql.run("SELECT audit.erase_matching('ann@example.org', 'asked')")
    for held in ["read", "configure"]:
        with pytest.raises(RuntimeError, match="an erasure has yet to reach an archive"):
            dump(db, user=backup_role(db, sql, held))
    copy, requests = new_database(extension=False), "TABLE audit.spine_erasure_requests"
    load(copy, dump(db, user=backup_role(db, sql, "maintain")))
    assert copy.connect().rows(requests) == sql.rows(requests) != []
    sql.run("SELECT audit.forget_archive('file:///vault')")
    assert "forget_archive" in dump(db, user=backup_role(db, sql, "read"))


@pytest.mark.parametrize("held", [[], ["audit_tenant_reader"]])
def test_others_dump_only_without_the_log(db, sql, posts, held):
    role = holder(db, *held)
    sql.run(f"GRANT SELECT ON posts TO {role}")
    with pytest.raises(RuntimeError, match="permission denied"):
        dump(db, user=role)
    assert "spine_capture" in dump(db, "--exclude-table=audit.*", user=role)
