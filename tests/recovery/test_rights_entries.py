"""DDL entries for changes to a table's grants, owner, row security, policies and rules."""

import pytest

from past.helpers import as_of, now
from recovery.helpers import ITEMS, last

pytestmark = pytest.mark.extension_only("entries for changes of grants, policies and constraints")


@pytest.fixture(autouse=True)
def noop(app, items):
    app.run("CREATE FUNCTION noop() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NEW; END'")


def logged(app, statement, columns="action, old_values, new_values"):
    """The DDL entries that the statement causes."""
    before = last(app)
    app.run(statement)
    query = f"SELECT {columns} FROM audit.audit_log WHERE op = 'DDL' AND seq > %s ORDER BY seq"
    return app.rows(query, before)


def change(app, statement, member):
    """Both sides of the statement's one entry, in the only member that differs."""
    ((action, old, new),) = logged(app, statement)
    assert statement.startswith(action)
    assert {name for name in old | new if old.get(name) != new.get(name)} == {member}
    return old[member], new[member]


@pytest.mark.parametrize(
    ("privilege", "item"),
    [
        ("SELECT ON items", "=r/{}"),
        ("UPDATE (price) ON items", "price: =w/{}"),
        ("DELETE ON ALL TABLES IN SCHEMA public", "=d/{}"),
    ],
)
def test_grants(app, privilege, item):
    item = item.format(app.info.user)
    old, new = change(app, f"GRANT {privilege} TO PUBLIC", "grants")
    assert item in new and item not in old
    old, new = change(app, f"REVOKE {privilege} FROM PUBLIC", "grants")
    assert item in old and item not in new


def test_grants_that_go_with_a_role(db, app):
    role = db.role("leaver")
    app.run(f"GRANT SELECT ON items TO {role}")
    db.connect().run(f"GRANT {role} TO {app.info.user}")
    old, new = change(app, f"DROP OWNED BY {role}", "grants")
    assert set(old) - set(new) == {f"{role}=r/{app.info.user}"}


def test_the_owner(db, app):
    heir = db.role("heir")
    db.connect().run(f"GRANT {heir} TO {app.info.user}")
    assert change(app, f"ALTER TABLE items OWNER TO {heir}", "owner") == (app.info.user, heir)


def test_row_security(app):
    assert [
        change(app, f"ALTER TABLE items {verb} ROW LEVEL SECURITY", "row_security")
        for verb in ("ENABLE", "FORCE", "NO FORCE", "DISABLE")
    ] == [("off", "on"), ("on", "forced"), ("forced", "on"), ("on", "off")]


def test_policies(app):
    app.run("CREATE POLICY other ON items USING (true)")
    old, new = change(app, "CREATE POLICY cheap ON items FOR SELECT USING (price < 5)", "policies")
    assert (old, new) == ({}, {"cheap": "AS PERMISSIVE FOR SELECT TO PUBLIC USING ((price < ?))"})
    old, new = change(app, "ALTER POLICY cheap ON items USING (price > 9)", "policies")
    assert list(old) == ["cheap"] and "price > ?" in new["cheap"]
    old, new = change(app, "ALTER POLICY cheap ON items RENAME TO low", "policies")
    assert (list(old), list(new)) == (["cheap"], ["low"])
    old, new = change(app, "DROP POLICY low ON items", "policies")
    assert (list(old), new) == (["low"], {})


@pytest.mark.parametrize(
    "rule", ["CHECK ((price > 0))", "UNIQUE (name)", "FOREIGN KEY (id) REFERENCES public.items(id)"]
)
def test_constraints(app, rule):
    added = change(app, f"ALTER TABLE items ADD CONSTRAINT rule {rule}", "constraints")
    assert added == ({}, {"rule": rule.replace("0", "?")})  # A literal may be a secret.
    old, new = change(app, "ALTER TABLE items DROP CONSTRAINT rule", "constraints")
    assert rule.startswith(old["rule"]) and new == {}


def test_validating_a_constraint_and_requiring_a_value(app):
    app.run("ALTER TABLE items ADD CONSTRAINT rule CHECK (price > 0) NOT VALID")
    old, new = change(app, "ALTER TABLE items VALIDATE CONSTRAINT rule", "constraints")
    assert "NOT VALID" in old["rule"] and "NOT VALID" not in new["rule"]
    required = change(app, "ALTER TABLE items ALTER name SET NOT NULL", "constraints")
    assert required == ({}, {"column name": "NOT NULL"})


def test_a_foreign_key_that_goes_with_an_unaudited_table(app):
    app.run("CREATE TABLE names (name text PRIMARY KEY); INSERT INTO names SELECT name FROM items")
    app.run("ALTER TABLE items ADD CONSTRAINT rule FOREIGN KEY (name) REFERENCES names")
    assert change(app, "DROP TABLE names CASCADE", "constraints") == ({"rule": "FOREIGN KEY"}, {})


def test_triggers_are_told_without_their_arguments(app):
    create = (
        "CREATE TRIGGER hook BEFORE UPDATE ON items FOR EACH ROW EXECUTE FUNCTION noop('s3cret')"
    )
    old, made = change(app, create, "triggers")
    assert old == {} and made["hook"].startswith("BEFORE UPDATE FOR EACH ROW EXECUTE public.noop")
    old, disabled = change(app, "ALTER TABLE items DISABLE TRIGGER hook", "triggers")
    assert old == made != disabled
    assert change(app, "DROP FUNCTION noop CASCADE", "triggers") == (disabled, {})
    assert app.rows("SELECT seq FROM audit.audit_log l WHERE l::text ~ 's3cret'") == []


@pytest.mark.parametrize(
    "replacement",
    [
        "UPDATE ON items FOR EACH ROW WHEN (false) EXECUTE FUNCTION noop()",
        "UPDATE OF name ON items FOR EACH ROW EXECUTE FUNCTION noop()",
    ],
)
def test_a_trigger_that_is_narrowed_is_a_change(app, replacement):
    app.run("CREATE TRIGGER hook BEFORE UPDATE ON items FOR EACH ROW EXECUTE FUNCTION noop()")
    ((_, old, new),) = logged(app, f"CREATE OR REPLACE TRIGGER hook BEFORE {replacement}")
    assert old["triggers"]["hook"] != new["triggers"]["hook"]


def test_a_partitions_own_change_is_under_parts(app):
    app.run("""
        CREATE TABLE bids (id int PRIMARY KEY) PARTITION BY RANGE (id);
        CREATE TABLE low PARTITION OF bids FOR VALUES FROM (0) TO (10);
        SELECT audit.enable('bids');
    """)
    assert change(app, "ALTER TABLE low ENABLE ROW LEVEL SECURITY", "parts") == (
        {"public.low": {"row_security": "off"}},
        {"public.low": {"row_security": "on"}},
    )
    assert last(app, "table_name") == "public.bids"
    _, new = change(app, "ALTER TABLE bids ADD CONSTRAINT rule CHECK (id > 0)", "constraints")
    assert list(new) == ["rule"]


def test_a_partition_is_not_left_out_of_a_grant_that_names_its_table_too(app):
    app.run("""
        CREATE TABLE bids (id int PRIMARY KEY) PARTITION BY RANGE (id);
        CREATE TABLE low PARTITION OF bids FOR VALUES FROM (0) TO (10);
        SELECT audit.enable('bids');
    """)
    ((_, _, new),) = logged(app, "GRANT SELECT ON bids, low TO PUBLIC")
    assert new["parts"]["public.low"]["grants"] == new["grants"]


@pytest.mark.parametrize(
    "statement",
    [
        "GRANT SELECT ON items TO PUBLIC",
        "CREATE TABLE plain (id int); GRANT SELECT ON plain TO PUBLIC",
    ],
)
def test_a_command_that_changes_no_audited_table_has_no_entry(app, statement):
    app.run("GRANT SELECT ON items TO PUBLIC")
    assert logged(app, statement) == []


def test_such_an_entry_has_no_structure_and_is_no_gap(app):
    before = now(app)
    grant = "SET LOCAL audit.actor = 'ann'; GRANT SELECT ON items TO PUBLIC"
    assert logged(app, grant, "table_name, actor, structure") == [("public.items", "ann", None)]
    assert as_of(app, "items", before) == ITEMS


def test_reassign_owned_fires_no_event_trigger_and_has_no_entry(db, app):
    heir = db.role("heir")
    db.connect().run(f"GRANT {heir} TO {app.info.user}")
    assert logged(app, f"REASSIGN OWNED BY {app.info.user} TO {heir}") == []
    assert app.value("SELECT tableowner FROM pg_tables WHERE tablename = 'items'") == heir
