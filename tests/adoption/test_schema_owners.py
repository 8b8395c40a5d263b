"""What the owner of a schema, who has no right, can do with rules."""

from contextlib import suppress

import psycopg
import pytest

from coverage.checks import audited, logged, setup_of, status
from support import refused

WEAKER = [
    "exclude => '{n}'",
    "ignore => '{n}'",
    "tenant_column => 'title'",
]


@pytest.fixture
def owner(db, sql):
    role = db.role("owner")
    sql.run(f"GRANT CREATE ON DATABASE {db.name} TO {role}")
    session = db.connect(role)
    session.run("""
        CREATE SCHEMA shop CREATE TABLE posts (id int PRIMARY KEY, title text, n int);
        INSERT INTO shop.posts VALUES (1, 'a', 0);
    """)
    return session


@pytest.mark.needs_event_triggers("it expects a new table to be audited at once")
def test_the_first_rule_may_have_any_options(sql, owner):
    owner.run("SELECT audit.enable_schema('shop', except_tables => '{cache}', exclude => '{n}')")
    owner.run("CREATE TABLE shop.cache (); CREATE TABLE shop.later (n int)")
    assert audited(sql) == ["shop.later", "shop.posts"]
    assert status(sql, "shop.later", "exclude") == (["n"],)


def test_a_migration_can_run_again_after_the_schema_is_dropped(sql, owner):
    rule = "SELECT audit.enable_schema('shop', except_tables => '{cache}', ignore => '{n}')"
    owner.run(rule)
    owner.run(f"DROP SCHEMA shop CASCADE; CREATE SCHEMA shop CREATE TABLE posts (n int); {rule}")
    assert status(sql, "shop.posts", "audited, ignore") == (True, ["n"])


def test_only_its_own_schema(sql, owner):
    sql.run("CREATE SCHEMA theirs; SELECT audit.enable_schema('shop')")
    for call in ["enable_schema('theirs')", "enable_schema('shop%')", "disable_schema('shop')"]:
        with refused("42501"):
            owner.run(f"SELECT audit.{call}")


@pytest.mark.parametrize("first", ["enable_schema('shop')", "enable_schema('s%')"])
def test_once_there_is_a_rule_it_may_only_hide_more(sql, owner, first):
    sql.run(f"SELECT audit.{first}")
    before = setup_of(sql)
    for option in [*WEAKER, "except_tables => '{later}'", "exclude => '{later}'"]:
        with refused("42501"):
            owner.run(f"SELECT audit.enable_schema('shop', {option})")
    assert setup_of(sql) == before
    owner.run("SELECT audit.enable_schema('shop', redact => '{title}')")
    assert status(sql, "shop.posts", "redact") == (["title"],)


def test_once_a_table_is_audited_it_may_only_hide_more(sql, owner):
    sql.run("SELECT audit.enable('shop.posts')")
    for option in WEAKER:
        with refused("42501"):
            owner.run(f"SELECT audit.enable_schema('shop', {option})")
    owner.run("SELECT audit.enable_schema('shop', redact => '{title}')")
    assert status(sql, "shop.posts", "redact") == (["title"],)


DETOURS = {
    "moving the table": """
        CREATE SCHEMA lax; SELECT audit.enable_schema('lax', {option});
        ALTER TABLE shop.posts SET SCHEMA lax; ALTER TABLE lax.posts SET SCHEMA shop""",
    "renaming the schema": """
        CREATE SCHEMA lax; SELECT audit.enable_schema('lax', {option}); DROP SCHEMA lax;
        ALTER SCHEMA shop RENAME TO lax; ALTER SCHEMA lax RENAME TO shop""",
}


@pytest.mark.parametrize("option", WEAKER)
@pytest.mark.parametrize("detour", DETOURS)
def test_a_rule_of_its_own_does_not_weaken_an_audited_table(sql, owner, detour, option):
    sql.run("SELECT audit.enable_schema('shop')")
    with suppress(psycopg.errors.InsufficientPrivilege):
        owner.run(DETOURS[detour].format(option=option))
    write = "UPDATE shop.posts SET n = 1"
    assert logged(sql, write, "op, tenant", by=owner) == [("UPDATE", None)]


def test_a_rule_of_its_own_does_not_let_it_attach_to_a_laxer_parent(sql, owner):
    sql.run("SELECT audit.enable('shop.posts')")
    with suppress(psycopg.errors.InsufficientPrivilege):
        owner.run("""
            CREATE TABLE shop.shell (LIKE shop.posts) PARTITION BY RANGE (id);
            SELECT audit.enable('shop.shell', ops => '{truncate}');
            SELECT audit.enable_schema('shop');
            ALTER TABLE shop.shell ATTACH PARTITION shop.posts DEFAULT;
        """)
    assert logged(sql, "UPDATE shop.posts SET n = 1", "op", by=owner) == [("UPDATE",)]


def test_hiding_more_does_not_take_a_schema_from_its_pattern(sql, owner):
    sql.run("SELECT audit.enable_schema('s%')")
    owner.run("SELECT audit.enable_schema('shop', redact => '{title}')")
    sql.run("SELECT audit.enable_schema('s%', require_actor => true)")
    assert status(sql, "shop.posts", "redact, require_actor") == (["title"], True)
