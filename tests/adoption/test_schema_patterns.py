"""Rules for the schemas that match a pattern, and rules that outlive their schemas."""

import pytest

from coverage.checks import audited, last_seq, problems, setup_of, status
from support import refused


def make(sql, *schemas):
    """Each table has columns of its own too, or it would hide what another does, as its copy."""
    for schema in schemas:
        own = ", ".join(f"c{n}_{schema.encode().hex()} int" for n in range(3))
        sql.run(f"""
            CREATE SCHEMA {schema};
            CREATE TABLE {schema}.t (id int PRIMARY KEY, a text, b text, org text, {own});
        """)


def schemas(sql):
    """Those whose table `t` is audited."""
    return [name.removesuffix(".t") for name in audited(sql) if name.endswith(".t")]


@pytest.mark.needs_event_triggers("rules follow DDL on schemas through them")
def test_a_pattern_covers_present_and_future_schemas(sql):
    make(sql, "tenant_a", "other")
    sql.run("SELECT audit.enable_schema(%s, redact => '{a}')", "tenant_%")
    make(sql, '"Tenant_B"', "another")
    sql.run("CREATE SCHEMA tenant_c CREATE TABLE t (id int PRIMARY KEY, a text)")
    assert schemas(sql) == ['"Tenant_B"', "tenant_a", "tenant_c"]
    for schema in schemas(sql):
        sql.run(f"INSERT INTO {schema}.t VALUES (1, 'hush')")
    assert sql.writes("new_values ->> 'a'") == [("[redacted]",)] * 3
    before = last_seq(sql)
    sql.run("SELECT audit.enable_schema('tenant_%', redact => '{a}')")
    assert (last_seq(sql), problems(sql)) == (before, [])


@pytest.mark.needs_event_triggers("it expects a new table to be audited at once")
def test_a_pattern_for_everything_leaves_the_systems_alone(sql):
    sql.run("SELECT audit.enable_schema('%')")
    make(sql, "shop")
    sql.run("CREATE TEMP TABLE t (); CREATE TABLE public.t (); SELECT audit.rotate()")
    assert (audited(sql), problems(sql)) == (["public.t", "shop.t"], [])


def test_what_is_a_name_and_what_a_pattern(sql):
    make(sql, "a_b", "axb", '"50%"', '"500"', '"Shop"', "shop")
    for name in ["a_b", '"50%"', "SHOP"]:
        sql.run("SELECT audit.enable_schema(%s)", name)
    sql.run("""SELECT audit.enable_schema('"50%"'::regnamespace)""")
    assert schemas(sql) == ['"50%"', "a_b", "shop"]
    for sqlstate, name in [("3F000", "missing"), ("22023", "a*"), ("42809", "audit")]:
        with refused(sqlstate):
            sql.run("SELECT audit.enable_schema(%s)", name)


@pytest.mark.needs_event_triggers("it expects a new table to be audited at once")
def test_several_rules_for_one_schema(sql):
    sql.run("""
        SELECT audit.enable_schema('t%', redact => '{a}', require_actor => true);
        SELECT audit.enable_schema('tenant_%', exclude => '{b}', tenant_column => 'org');
        CREATE SCHEMA tenant_own;
        SELECT audit.enable_schema('tenant_own', tenant_column => '', ignore => '{org}');
        DROP SCHEMA tenant_own;
    """)
    make(sql, "test", "tenant_a", "tenant_own")
    options = "redact, exclude, ignore, require_actor, tenant_column"
    assert status(sql, "test.t", options) == (["a"], [], [], True, None)
    assert status(sql, "tenant_a.t", options) == (["a"], ["b"], [], False, "org")
    assert status(sql, "tenant_own.t", options) == (["a"], ["b"], ["org"], False, None)
    sql.run("SELECT audit.enable_schema('%', redact => '{org}')")
    assert status(sql, "tenant_own.t", "redact") == (["a", "org"],)


def test_disabling_a_pattern_spares_schemas_with_another_rule(sql):
    make(sql, "tenant_a", "tenant_b")
    sql.run("SELECT audit.enable_schema('tenant_%'), audit.enable_schema('tenant_b')")
    with refused("42704"):
        sql.run("SELECT audit.disable_schema('tenant%')")
    sql.run("SELECT audit.disable_schema('tenant_%')")
    make(sql, "tenant_c")
    assert schemas(sql) == ["tenant_b"]


def test_disabling_one_schema_under_a_pattern(sql):
    make(sql, "tenant_a", "tenant_b")
    sql.run("SELECT audit.enable_schema('tenant_%', require_actor => true, redact => '{a}')")
    sql.run("SELECT audit.disable_schema('tenant_a'); CREATE TABLE tenant_a.later (a text)")
    sql.run("SELECT audit.enable_schema('tenant_%')")
    assert (audited(sql), problems(sql)) == (["tenant_b.t"], [])
    sql.run("SELECT audit.enable_schema('tenant_a')")
    for table in ["tenant_a.t", "tenant_a.later"]:
        assert status(sql, table, "audited, redact, require_actor") == (True, ["a"], True)


@pytest.mark.needs_event_triggers("it expects a new table to be audited at once")
def test_a_rule_outlives_its_schema_until_it_is_disabled(db, sql):
    sql.run("SELECT audit.enable_schema('public', redact => '{a}'); DROP SCHEMA public CASCADE")
    make(db.connect(), "public")
    assert status(sql, "t", "audited, redact") == (True, ["a"])
    sql.run("DROP SCHEMA public CASCADE; SELECT audit.disable_schema('public')")
    with refused("3F000"):
        sql.run("SELECT audit.disable_schema('public')")
    make(sql, "public")
    assert (audited(sql), sql.column("SELECT audit.config_sql()")) == ([], [])


@pytest.mark.needs_event_triggers("rules follow DDL on schemas through them")
def test_a_renamed_schema_keeps_its_rule_and_so_does_the_old_name(sql):
    make(sql, "shop", "tenant_a")
    sql.run("""
        SELECT audit.enable_schema('shop', redact => '{a}');
        SELECT audit.enable_schema('tenant_%', redact => '{b}');
        ALTER SCHEMA shop RENAME TO store; ALTER SCHEMA tenant_a RENAME TO former;
        CREATE TABLE store.later (a text, b text, c int);
        CREATE TABLE former.later (a text, b text, d int);
    """)
    sql.run("CREATE SCHEMA shop CREATE TABLE t (a text, b text, e int)")
    for table, hidden in [("store.later", "a"), ("shop.t", "a"), ("former.later", "b")]:
        assert status(sql, table, "audited, redact") == (True, [hidden])


@pytest.mark.extension_only("it expects rules to follow DDL on schemas")
def test_a_schema_renamed_into_a_rule_has_its_rows_logged(sql):
    make(sql, "draft")
    sql.run("INSERT INTO draft.t VALUES (1, 'hush')")
    sql.run("SELECT audit.enable_schema('tenant_%', redact => '{a}')")
    sql.run("ALTER SCHEMA draft RENAME TO tenant_a")
    snapshots = "SELECT table_name, new_values ->> 'a' FROM audit.audit_log WHERE op = 'SNAPSHOT'"
    assert sql.rows(snapshots) == [("tenant_a.t", "[redacted]")]


@pytest.mark.needs_event_triggers("rules follow DDL on schemas through them")
def test_a_schema_renamed_into_another_rule_goes_on_hiding(sql):
    make(sql, "shop")
    sql.run("""
        SELECT audit.enable_schema('shop', redact => '{diagnosis}');
        SELECT audit.enable_schema('tenant_%');
        ALTER SCHEMA shop RENAME TO tenant_a;
        ALTER TABLE tenant_a.t ADD diagnosis text;
    """)
    assert status(sql, "tenant_a.t", "redact") == (["diagnosis"],)


PATTERN = "enable_schema('s%', redact => '{a}', tenant_column => 'org', require_actor => true)"
SETUPS = {
    "two patterns": [PATTERN, "enable_schema('s_%', exclude => '{b}')"],
    "a stricter schema": [PATTERN, "enable_schema('s1', redact => '{b}')"],
    "a laxer schema": [PATTERN, "enable_schema('s1', tenant_column => '', require_actor => false)"],
    "an exception": ["enable_schema('s1', except_tables => '{t}')", "enable_schema('s%')"],
    "a schema that is off": [PATTERN, "disable_schema('s1')"],
    "off and gone": [PATTERN, "disable_schema('s9')"],
    "off without its pattern": [PATTERN, "disable_schema('s9')", "disable_schema('s%')"],
    "a dropped schema": ["enable_schema('gone', redact => '{a}')"],
}


@pytest.mark.parametrize("setup", SETUPS)
def test_config_sql_sets_the_same_up_again(sql, new_database, setup):
    copy = new_database().connect()
    make(sql, "s1", "s2", "gone")
    make(copy, "s1", "s2")
    for call in SETUPS[setup]:
        sql.run(f"SELECT audit.{call}")
    sql.run("DROP SCHEMA gone CASCADE")
    for statement in sql.column("SELECT audit.config_sql()"):
        copy.run(statement)
    for each in [sql, copy]:
        make(each, "s9", "gone")
        each.run("CREATE TABLE s1.later (LIKE s1.t)")
    assert setup_of(copy) == setup_of(sql)


def test_config_sql_runs_where_a_dropped_schema_still_exists(sql, new_database):
    copy = new_database().connect()
    for each in [sql, copy]:
        make(each, "gone")
    sql.run("SELECT audit.enable_schema('gone'); DROP SCHEMA gone CASCADE")
    for statement in sql.column("SELECT audit.config_sql()"):
        copy.run(statement)
    assert audited(copy) == ["gone.t"]
