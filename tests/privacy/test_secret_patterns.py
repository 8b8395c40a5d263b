"""The patterns of a schema's rule, and setting it all up again from `config_sql`."""

import pytest

from coverage.checks import REDACTED, audited, status
from support import refused

TABLES = """
    CREATE TABLE people (id int PRIMARY KEY, "Diagnosis" text, prefs jsonb, token text);
    CREATE TABLE "Cars" (id int PRIMARY KEY, diagnosis text, org int);
"""


@pytest.fixture
def admin(db):
    admin = db.connect(db.role("admin", "audit_admin"))
    admin.run(TABLES)
    return admin


@pytest.mark.parametrize(
    "pattern, people, cars",
    [
        ("DIAGNOSIS", ["Diagnosis"], ["diagnosis"]),
        ("people.diagnosis", ["Diagnosis"], []),
        ("public.cars.diag%", [], ["diagnosis"]),
        ('"Cars".diagnosis', [], ["diagnosis"]),
        ("people.prefs.bank.pin", ["prefs.bank.pin"], []),
        ("prefs.pin", ["prefs.pin"], []),
    ],
)
def test_what_a_pattern_matches(admin, pattern, people, cars):
    admin.run("SELECT audit.enable_schema('public', redact => ARRAY[%s])", pattern)
    assert status(admin, "people", "redact") == ([*people, "token"],)
    assert status(admin, '"Cars"', "redact") == (cars,)
    assert not [notice for notice in admin.notices if notice.startswith("WARNING")]


@pytest.mark.parametrize("pattern", ["cars", "public.cars", 'public."Cars"', "C%"])
def test_what_excepts_a_table(admin, pattern):
    admin.run("SELECT audit.enable_schema('public', except_tables => ARRAY[%s])", pattern)
    assert audited(admin) == ["public.people"]


@pytest.mark.parametrize("option", ["except_tables", "exclude", "redact", "ignore"])
def test_a_star_is_refused(admin, option):
    with refused("22023", "%"):
        admin.run(f"SELECT audit.enable_schema('public', {option} => '{{diag*}}')")


@pytest.mark.needs_event_triggers("it expects a new table to be audited at once")
def test_a_pattern_that_matches_nothing_is_named_until_it_does(admin):
    admin.run("""SELECT audit.enable_schema('public', except_tables => '{other.cars}',
                                            redact => '{pets.illness, diagnosis}')""")
    warnings = " ".join(notice for notice in admin.notices if notice.startswith("WARNING"))
    assert "pets.illness" in warnings and "other.cars" in warnings and "diagnosis" not in warnings
    assert sorted(*status(admin, "people", "unmatched_patterns")) == ["other.cars", "pets.illness"]
    admin.run("CREATE TABLE pets (illness text); INSERT INTO pets VALUES ('fleas')")
    assert admin.writes("new_values") == [({"illness": REDACTED},)]
    assert status(admin, "people", "unmatched_patterns") == (["other.cars"],)


def test_a_tenant_column_that_no_table_has_is_named(admin):
    admin.run("SELECT audit.enable_schema('public', tenant_column => 'org_id')")
    assert any("org_id" in notice for notice in admin.notices)


@pytest.mark.parametrize(
    "setup",
    [
        "SELECT audit.enable('people')",
        "SELECT audit.enable('people', reveal => '{token}', redact => '{prefs.a.b, prefs.c}')",
        "SELECT audit.enable('people', include => '{token, prefs}')",
        "SELECT audit.enable('people', redact => '{id}', exclude => '{token}')",
        "SELECT audit.enable_schema('public', redact => '{prefs.a}', tenant_column => 'org')",
        "SELECT audit.enable_schema('public', redact => '{diagnosis, prefs}'),"
        " audit.enable('people', reveal => '{Diagnosis, token, prefs}', redact => '{prefs.a}')",
    ],
)
def test_config_sql_gives_the_same_status(admin, new_database, setup):
    admin.run(setup)
    other = new_database().connect()
    other.run(TABLES + "".join(admin.column("SELECT audit.config_sql()")))
    assert other.rows("TABLE audit.status") == admin.rows("TABLE audit.status")
