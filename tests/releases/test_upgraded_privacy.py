"""Tables that 0.1.0 enabled hide their secrets too, and the update keeps who may do what."""

import re

import pytest

from proof.helpers import seal, traces, verify
from releases.frozen import RELEASES, Release, load
from releases.story import SECRET, TITLE
from releases.upgrading import install, offered, update
from support import refused

FIRST = Release(RELEASES / "0.1.0")
UPDATE = "ALTER EXTENSION audit_spine UPDATE"


def dump_with_a_secret():
    """As if `things.title` were `password_hash`. That changes entries, so none is sealed."""
    seals = re.compile(r"^(COPY audit\.spine_seals [^\n]*\n).*?^(?=\\\.$)", re.M | re.S)
    return seals.sub(r"\1", re.sub(r"\btitle\b", "password_hash", FIRST.dump))


@pytest.fixture
def db(new_database):
    return new_database(extension=False)


@pytest.fixture
def sql(db):
    """Has 0.1.0's SQL on today's library, and a secret in an entry sealed under version 1."""
    with offered(FIRST.install_sql, FIRST.version) as alias:
        install(db, alias, dump_with_a_secret())
        sql = db.connect(options="-c app.who=dan")
        assert seal(sql) > 0 and traces(sql, TITLE)
        yield sql


def assert_hidden(sql, column, key):
    sql.run(f"INSERT INTO things (id, {column}) VALUES ({key}, '{SECRET}')")
    sql.run(f"UPDATE things SET {column} = '{SECRET}2' WHERE id = {key}")
    sql.run(f"DELETE FROM things WHERE id = {key}")
    logged = sql.writes(f"coalesce(new_values, old_values) ->> '{column}'", f"record_id = '{key}'")
    assert (logged, traces(sql, SECRET)) == ([("[redacted]",)] * 3, [])


def auto_redacted(sql):
    return sql.value("SELECT auto_redacted FROM audit.status WHERE table_name = 'public.things'")


def test_it_is_hidden_before_and_after_the_update(db, sql):
    assert_hidden(sql, "password_hash", 100)
    update(db)
    assert_hidden(sql, "password_hash", 101)
    assert auto_redacted(sql) == ["password_hash"]


def test_it_is_hidden_after_a_restore(db):
    load(db, dump_with_a_secret())
    sql = db.connect(options="-c app.who=dan")
    assert_hidden(sql, "password_hash", 100)
    assert auto_redacted(sql) == ["password_hash"]


RENAME = "ALTER TABLE things RENAME password_hash TO digits"


@pytest.mark.parametrize("steps", [[RENAME], [RENAME, UPDATE], [UPDATE, RENAME]])
def test_it_is_hidden_after_a_rename(sql, steps):
    for step in steps:
        sql.run(step)
    assert_hidden(sql, "digits", 100)


def test_it_is_hidden_after_a_restore_and_a_rename_by_its_owner(db):
    load(db, dump_with_a_secret())
    owner, sql = db.role("owner"), db.connect(options="-c app.who=dan")
    sql.run(f"ALTER TABLE things OWNER TO {owner}")
    db.connect(owner).run(RENAME)
    assert_hidden(sql, "digits", 100)


def test_it_can_be_revealed_after_the_update(db, sql):
    update(db)
    sql.run("SELECT audit.enable('things', reveal => '{password_hash}')")
    sql.run("INSERT INTO things (id, password_hash) VALUES (100, 'open')")
    assert sql.writes("new_values ->> 'password_hash'", "record_id = '100'") == [("open",)]


@pytest.mark.parametrize(
    ("migration", "names"),
    [
        ("SELECT", "password_hash of public.things"),
        ("""ALTER TABLE things RENAME TO "Ann's" """, 'password_hash of public."Ann\'s"'),
        ("ALTER TABLE things ADD note text", "password_hash of public.things"),
        (RENAME, "digits of public.things"),
    ],
    ids=["unchanged", "table renamed", "column added", "column renamed"],
)
def test_the_update_prints_the_call_that_removes_it(sql, migration, names):
    """A migration may run between installing the new library and updating the extension."""
    sql.run(migration)
    kept = sql.value("SELECT audit.checkpoint()")
    sql.notices.clear()
    sql.run(UPDATE)
    notices = [notice for notice in sql.notices if "erase_column" in notice]
    assert len(notices) == 1
    assert notices[0].startswith(f"NOTICE: column {names} ") and traces(sql, TITLE)
    assert sql.value(notices[0][notices[0].index("SELECT") :]) > 0
    assert (traces(sql, TITLE), verify(sql, kept)) == ([], [])


def test_the_update_names_no_column_that_was_always_hidden(db):
    with offered(FIRST.install_sql, FIRST.version) as alias:
        install(db, alias, FIRST.dump)
        sql = db.connect()
        sql.run(UPDATE)
    assert [notice for notice in sql.notices if "erase_column" in notice] == []


def test_the_update_keeps_custom_grants_on_enable_and_gives_no_right(db, sql):
    officer, lead = db.role("officer"), db.role("lead")
    sql.run(f"""
        GRANT EXECUTE ON FUNCTION audit.erase TO {officer};
        GRANT EXECUTE ON FUNCTION audit.enable TO {lead} WITH GRANT OPTION;
        REVOKE EXECUTE ON FUNCTION audit.enable FROM PUBLIC;
    """)
    grants = """SELECT grantee::regrole::text, is_grantable FROM pg_proc, aclexplode(proacl)
                WHERE oid = 'audit.enable'::regproc"""
    before = set(sql.rows(grants))
    assert (lead, True) in before
    update(db)
    assert set(sql.rows(grants)) == before
    with refused("42501", "right erase"):
        db.connect(officer).run("SELECT audit.erase('things', '1', 'asked')")
    with refused("42501", "function enable"):
        db.connect(officer).run("SELECT audit.enable('things')")
