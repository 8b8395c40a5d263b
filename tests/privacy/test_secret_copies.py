"""A secret stays hidden in its copies, and through an owner's renames and drops."""

import pytest

from coverage.checks import REDACTED, SECRET, leaks, problems, status
from support import refused
from support.edition import IS_SQL


@pytest.fixture
def admin(db):
    return db.connect(db.role("admin", "audit_admin"))


@pytest.fixture
def owner(db, admin):
    """Owns `people`, whose `diagnosis` no guess would hide."""
    owner = db.connect(db.role("owner"))
    owner.run(f"""
        CREATE TABLE people (id int PRIMARY KEY, name text, diagnosis text UNIQUE);
        INSERT INTO people VALUES (1, 'ann', '{SECRET}');
    """)
    admin.run("SELECT audit.enable('people', redact => '{diagnosis}')")
    admin.run("SELECT audit.enable_schema('public')")
    return owner


@pytest.mark.parametrize(
    "change",
    [
        "ADD shout text GENERATED ALWAYS AS (upper(diagnosis)) STORED",
        "ADD doc jsonb GENERATED ALWAYS AS (jsonb_object(ARRAY['a', diagnosis])) STORED",
        "ADD diagnosis_new text; UPDATE people SET diagnosis_new = diagnosis",
        "ADD _tool_new_diagnosis text; UPDATE people SET _tool_new_diagnosis = diagnosis",
        'ADD "diagnosisV2" text; UPDATE people SET "diagnosisV2" = diagnosis',
        "ADD diagnosis2 text; UPDATE people SET diagnosis2 = diagnosis;"
        " ALTER TABLE people DROP diagnosis; ALTER TABLE people RENAME diagnosis2 TO illness",
        "RENAME diagnosis TO illness",
        "RENAME diagnosis TO x; ALTER TABLE people ADD diagnosis text;"
        " UPDATE people SET diagnosis = x",
        f"DROP diagnosis; ALTER TABLE people ADD diagnosis text DEFAULT '{SECRET}'",
        "DROP name; ALTER TABLE people RENAME diagnosis TO name",
        "RENAME name TO x; ALTER TABLE people RENAME diagnosis TO name",
        "DROP CONSTRAINT people_pkey, ADD PRIMARY KEY (diagnosis)",
    ],
)
def test_a_migration_uncovers_nothing(sql, owner, change):
    owner.run(f"ALTER TABLE people {change}; DELETE FROM people")
    assert sql.writes("op, old_values -> 'id'")[-1] == ("DELETE", 1)
    assert leaks(sql) == problems(sql) == []


def test_hiding_a_column_later_hides_its_copies(sql, admin):
    admin.run(f"""
        CREATE TABLE a (id int, x text UNIQUE, y text GENERATED ALWAYS AS (x || '') STORED);
        CREATE TABLE b (z text REFERENCES a (x) UNIQUE);
        CREATE TABLE c (w text REFERENCES b (z));
        SELECT audit.enable('a'), audit.enable('b'), audit.enable('c');
        SELECT audit.enable('a', exclude => '{{x}}');
        INSERT INTO a VALUES (1, '{SECRET}'); INSERT INTO b SELECT x FROM a; INSERT INTO c TABLE b;
    """)
    assert len(sql.writes("op")) == 3
    assert leaks(sql) == []


@pytest.mark.needs_event_triggers("it expects a new table to be audited at once")
def test_what_is_no_copy_stays_logged(sql, owner):
    owner.run("""
        ALTER TABLE people ADD shout text GENERATED ALWAYS AS (upper(name)) STORED,
            ADD diagnosis_date date, ADD has_diagnosis bool;
        CREATE TABLE names AS SELECT id, upper(name) AS loud FROM people;
    """)
    assert status(sql, "people", "redact") == (["diagnosis"],)
    # The SQL edition cannot see what a column was selected from.
    assert status(sql, "names", "redact") == (["loud"] if IS_SQL else [],)


@pytest.mark.needs_event_triggers("it expects a new table to be audited at once")
@pytest.mark.parametrize(
    "copying",
    [
        "CREATE TABLE copy (LIKE people INCLUDING ALL); INSERT INTO copy TABLE people",
        "CREATE TABLE copy (LIKE people, a int, b int, c int); INSERT INTO copy TABLE people",
        "CREATE TABLE copy (id int, name text, diagnosis text); INSERT INTO copy TABLE people",
        "CREATE TABLE copy () INHERITS (people); INSERT INTO copy TABLE people",
        "CREATE TABLE copy AS TABLE people",
        "CREATE TABLE copy (a, b, c) AS TABLE people",
        "CREATE TABLE copy (a, b, c) AS TABLE people WITH NO DATA; INSERT INTO copy TABLE people",
        "CREATE TABLE copy AS SELECT diagnosis AS d FROM people",
        "CREATE TABLE copy AS SELECT upper(diagnosis) AS d FROM people",
        "CREATE TABLE copy AS SELECT to_jsonb(p) AS d FROM people p",
        "CREATE TABLE copy AS SELECT diagnosis AS d FROM people UNION SELECT 'x'",
        "CREATE TABLE copy AS WITH w AS (SELECT diagnosis AS d FROM people) TABLE w",
        "CREATE TABLE copy AS WITH w AS (DELETE FROM people RETURNING diagnosis AS d) TABLE w",
        "CREATE TABLE copy AS SELECT (SELECT diagnosis FROM people) AS d",
        "SELECT diagnosis AS d INTO copy FROM people",
        "CREATE VIEW v AS SELECT diagnosis AS d FROM people; CREATE TABLE copy AS TABLE v",
        "CREATE MATERIALIZED VIEW v AS SELECT diagnosis d FROM people;"
        " CREATE TABLE copy AS TABLE v",
        "PREPARE p AS SELECT diagnosis AS d FROM people; CREATE TABLE copy AS EXECUTE p",
        "EXPLAIN ANALYZE CREATE TABLE copy AS TABLE people; SELECT audit.enable('copy')",
        "EXPLAIN ANALYZE CREATE TABLE copy AS TABLE people; ALTER TABLE copy ADD n int;"
        " SELECT audit.enable('copy')",
        "EXPLAIN ANALYZE CREATE TABLE copy AS SELECT diagnosis FROM people;"
        " SELECT audit.enable('copy')",
        "CREATE TABLE copy (d text REFERENCES people (diagnosis));"
        " INSERT INTO copy SELECT diagnosis FROM people",
        "CREATE TABLE copy (d text);"
        " ALTER TABLE copy ADD FOREIGN KEY (d) REFERENCES people (diagnosis);"
        " INSERT INTO copy SELECT diagnosis FROM people",
    ],
)
def test_a_copy_of_the_table_keeps_the_secret(sql, owner, copying):
    owner.run(f"{copying}; DELETE FROM copy")
    assert sql.writes("op")[-1] == ("DELETE",)
    assert leaks(sql) == problems(sql) == []


@pytest.mark.parametrize("copying", ["(LIKE people)", "AS TABLE people"])
def test_a_copy_that_is_enabled_later(sql, owner, copying):
    sql.run(f"CREATE SCHEMA other AUTHORIZATION {owner.info.user}")
    owner.run(f"CREATE TABLE other.copy {copying}; SELECT audit.enable('other.copy')")
    assert len(status(sql, "other.copy", "redact")[0]) == 1


@pytest.mark.extension_only("a dump of one table lacks its capture function")
@pytest.mark.parametrize("options", [[], ["--inserts"]])
def test_one_table_restored_under_a_schema_rule(db, server, new_database, owner, options):
    target = new_database()
    sql = target.connect()
    sql.run("SELECT audit.enable_schema('public')")
    dump = server.run("pg_dump", "-d", db.name, "-t", "people", *options).stdout
    server.run("psql", "-Xq", "-v", "ON_ERROR_STOP=1", "-d", target.name, stdin=dump)
    sql.run("DELETE FROM people")
    assert sql.writes("old_values")[-1] == ({"id": 1, "name": "ann", "diagnosis": REDACTED},)
    assert leaks(sql) == problems(sql) == []
    sql.run("SELECT audit.seal(), audit.verify()")


@pytest.mark.needs_event_triggers("it expects DDL to be refused")
@pytest.mark.parametrize(
    "change",
    [
        "ALTER TABLE people RENAME name TO password",
        "ALTER TABLE people RENAME name TO diagnosis_new",
        "ALTER TABLE people DROP diagnosis; ALTER TABLE people RENAME name TO diagnosis",
        "ALTER TABLE people RENAME name TO value; ALTER TABLE people RENAME TO tokens",
    ],
)
def test_an_owner_cannot_hide_a_logged_column_by_renaming(sql, owner, change):
    with refused("42501", "would hide"):
        owner.run(change)
    assert status(sql, "people", "redact") == (["diagnosis"],)


def test_an_administrators_rename_hides(sql, owner):
    sql.run(f"GRANT audit_admin TO {owner.info.user}")
    owner.run("ALTER TABLE people RENAME name TO password")
    assert status(sql, "people", "auto_redacted") == (["password"],)


@pytest.mark.extension_only("a copy whose columns have other names")
def test_a_path_is_hidden_in_copies(sql, owner):
    owner.run(f"""
        ALTER TABLE people ADD prefs jsonb DEFAULT '{{"code": "{SECRET}"}}';
        SELECT audit.enable('people', redact => '{{prefs.code}}');
        ALTER TABLE people ADD c text GENERATED ALWAYS AS (prefs ->> 'code') STORED;
        CREATE TABLE copy AS SELECT prefs AS p FROM people;
        DELETE FROM people;
    """)
    assert status(sql, "copy", "redact") == (["p.code"],)
    assert leaks(sql) == []


def test_an_owner_uncovers_nothing_by_moving_a_table(sql, owner):
    owner.run("""
        CREATE TABLE everyone (id int, name text, diagnosis text, a int, b int);
        ALTER TABLE people ADD a int, ADD b int, INHERIT everyone;
        UPDATE people SET id = 2;
        ALTER TABLE people NO INHERIT everyone;
        ALTER TABLE people RENAME TO folk;
        DELETE FROM folk;
    """)
    assert sql.writes("op") == [("UPDATE",), ("TRUNCATE",), ("DELETE",)]
    assert leaks(sql) == []


@pytest.mark.needs_event_triggers("it expects a new table to be audited at once")
def test_a_table_that_is_dropped_and_made_again_in_a_migration(sql, owner):
    owner.run("""
        CREATE TABLE rebuilt (id int PRIMARY KEY, name text, diagnosis text, born date);
        INSERT INTO rebuilt TABLE people;
        DROP TABLE people; ALTER TABLE rebuilt RENAME TO people; DELETE FROM people;
    """)
    assert status(sql, "people", "redact") == (["diagnosis"],)
    assert leaks(sql) == []
