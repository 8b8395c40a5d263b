"""An upgraded install equals a fresh one, and the comparison that says so can fail."""

import pytest

from releases.catalog import describe, differences
from releases.frozen import RELEASES, built_install_sql, built_version, extension_folder
from releases.upgrading import describe_fresh, install, offered, update, use
from support import Database

SEE = 'See "Releases" in docs/contributing.md.'


def advice(version):
    if version != built_version():
        return f"The upgrade scripts in sql/ must take {version} to {built_version()}. {SEE}"
    return (
        f"The install SQL has changed since {version} was frozen. Raise the version, write"
        f" sql/audit_spine--{version}--NEW.sql and run `make freeze`. If {version} was never"
        f" released, delete tests/releases/{version} and run `make freeze` instead. {SEE}"
    )


@pytest.mark.parametrize("used", [False, True], ids=["empty", "lived_in"])
def test_an_upgraded_install_equals_a_fresh_one(release, new_server, used):
    # On the shared server, a fresh install would already have made any new role.
    server = new_server().start()
    database = Database(server, extension=False)
    with offered(release.install_sql, release.version) as alias:
        install(database, alias, release.dump if used else None)
        with database.connect() as sql:
            path = sql.value(
                "SELECT path FROM pg_extension_update_paths('audit_spine')"
                " WHERE (source, target) = (%s, %s) UNION ALL SELECT NULL ORDER BY 1 LIMIT 1",
                alias,
                built_version(),
            )
        if path is None:
            pytest.fail(advice(release.version), pytrace=False)
        update(database)
    if found := differences(describe(database), describe_fresh(server, used)):
        pytest.fail(f"{advice(release.version)}\n\n{found}", pytrace=False)


def test_the_build_ships_the_upgrade_scripts():
    """cargo-pgrx passes over a misnamed one in silence."""
    for script in (RELEASES.parents[1] / "sql").glob("*--*"):
        assert (extension_folder() / script.name).is_file()


ON_EACH_SEGMENT = """
    DO $$
    DECLARE
      segment name;
    BEGIN
      FOR segment IN
        SELECT relname FROM pg_class JOIN pg_inherits ON inhrelid = oid
        WHERE inhparent = 'audit.audit_log'::regclass
      LOOP
        EXECUTE format('CREATE INDEX %1$s_record ON audit.%1$s (record_id, table_name)', segment);
      END LOOP;
    END $$;
"""


@pytest.fixture
def upgrade(server, new_database):
    """What is left to differ, once this install has been used and then upgraded with `script`."""

    def run(install_sql, script):
        database = new_database(extension=False)
        with offered(install_sql, built_version(), script) as alias:
            install(database, alias)
            use(database)
            update(database)
        return differences(describe(database), describe_fresh(server, used=True))

    return run


def test_only_a_complete_upgrade_script_is_accepted(upgrade, sql):
    """From a made-up release that lacks a function, and an index on each segment."""
    index = "CREATE INDEX %1$s_record ON audit.%1$s (record_id, table_name);"
    assert index in built_install_sql()
    earlier = built_install_sql().replace(index, "") + "DROP FUNCTION audit.rotate();"
    steps = {
        "function audit.spine_index_for_writers(regclass): differs": sql.value(
            "SELECT pg_get_functiondef('audit.spine_index_for_writers'::regproc) || ';'"
        ),
        "index audit.audit_log_N_record: only in a fresh install": ON_EACH_SEGMENT,
        "function audit.rotate(): only in a fresh install": """
            CREATE FUNCTION audit.rotate() RETURNS void
            LANGUAGE c AS 'MODULE_PATHNAME', 'spine_rotate';
            COMMENT ON FUNCTION audit.rotate() IS 'Starts a new segment';
            REVOKE ALL ON FUNCTION audit.rotate() FROM PUBLIC;
            GRANT EXECUTE ON FUNCTION audit.rotate() TO PUBLIC;""",
    }
    assert upgrade(earlier, "".join(steps.values())) == ""
    for complaint in steps:
        assert complaint in upgrade(earlier, "".join(steps[s] for s in steps if s != complaint))


def test_the_same_sql_makes_no_difference(upgrade):
    assert upgrade(built_install_sql(), "") == ""


SLIPS = {
    "function audit.seal(): differs": [
        "ALTER FUNCTION audit.seal() STABLE",
        "ALTER FUNCTION audit.seal() SECURITY DEFINER",
        "ALTER FUNCTION audit.seal() SET work_mem = '1MB'",
        "REVOKE EXECUTE ON FUNCTION audit.seal() FROM PUBLIC",
        "COMMENT ON FUNCTION audit.seal() IS NULL",
    ],
    "member function audit.seal(): only": [
        "ALTER EXTENSION audit_spine DROP FUNCTION audit.seal()"
    ],
    "relation audit.extra: not in": ["CREATE TABLE audit.extra ()"],
    "relation audit.audit_log: differs": [
        "ALTER TABLE audit.audit_log DISABLE ROW LEVEL SECURITY",
        "REVOKE SELECT ON audit.audit_log FROM audit_reader",
    ],
    "relation audit.config: differs": [
        "CREATE OR REPLACE VIEW audit.config AS SELECT * FROM audit.spine_config() LIMIT 1"
    ],
    "column audit.spine_consumers.name: differs": [
        "ALTER TABLE audit.spine_consumers ALTER name SET DEFAULT ''",
        "GRANT SELECT (name) ON audit.spine_consumers TO PUBLIC",
    ],
    "column audit.audit_log_N.actor: differs": [
        "ALTER TABLE audit.audit_log_000001 ALTER actor SET STATISTICS 10"
    ],
    "index audit.audit_log_N_span: differs": ["DROP INDEX audit.audit_log_000001_span"],
    "constraint extra on audit.spine_seals: not in": [
        "ALTER TABLE audit.spine_seals ADD CONSTRAINT extra CHECK (size > 0)"
    ],
    "sequence audit.audit_log_seq: differs": ["ALTER SEQUENCE audit.audit_log_seq CACHE 2"],
    "trigger append_only on audit.spine_seals: only": [
        "DROP TRIGGER append_only ON audit.spine_seals"
    ],
    "event trigger audit_spine_idle: differs": ["ALTER EVENT TRIGGER audit_spine_idle ENABLE"],
    "policy own_tenant on audit.audit_log: differs": [
        "ALTER POLICY own_tenant ON audit.audit_log USING (true)"
    ],
    "dump configuration of audit.spine_seals: differs": [
        "SELECT pg_extension_config_dump('audit.spine_seals', 'WHERE false')"
    ],
    "schema audit: differs": ["GRANT CREATE ON SCHEMA audit TO PUBLIC"],
    "type audit.extra: not in": ["CREATE DOMAIN audit.extra AS int"],
}


@pytest.mark.parametrize(
    ("complaint", "slip"),
    [pytest.param(complaint, slip, id=slip) for complaint in SLIPS for slip in SLIPS[complaint]],
)
def test_a_difference_is_noticed(upgrade, complaint, slip):
    assert complaint in upgrade(built_install_sql(), slip)


def test_the_scripts_are_removed_after_a_failure():
    with pytest.raises(ZeroDivisionError), offered("", built_version()) as alias:
        assert len(list(extension_folder().glob(f"*{alias}*"))) == 2
        raise ZeroDivisionError
    assert list(extension_folder().glob(f"*{alias}*")) == []
