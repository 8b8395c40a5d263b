"""Who may feed, seal, verify and erase."""

import psycopg
import pytest

from proof.helpers import (
    assert_intact,
    checkpoint,
    erase,
    seal,
    sealed,
    traces,
    verify,
    warnings,
    whole_log,
)
from support import refused
from support.edition import IS_SQL

pytestmark = pytest.mark.usefixtures("people")

FEED = ["audit.feed(0, 10)"]
CHECK = ["audit.checkpoint()", "audit.verify()", "audit.spine_seals", "audit.spine_origin"]
CHANGE = [
    "audit.seal()",
    "audit.erase('people', '1', 'why')",
    *["audit.erase_entries('{100}', 'why')"] * (not IS_SQL),
    "audit.erase_actor('eve', 'why')",
]


@pytest.mark.parametrize(
    ("kind", "allowed"),
    [
        ("stranger", []),
        ("owner", []),
        ("audit_tenant_reader", FEED),
        ("audit_reader", FEED + CHECK),
        ("audit_admin", FEED + CHECK + CHANGE),
    ],
)
def test_each_role_may_do_just_its_part(db, sql, kind, allowed):
    role = db.role("someone", kind if kind.startswith("audit") else None)
    if kind == "owner":
        sql.run(f"ALTER TABLE people OWNER TO {role}")
    seal(sql)
    sql.run("SELECT setval('audit.audit_log_seq', 99)")
    # By login, and as a superuser's session that took the role.
    for session in [db.connect(role), db.connect(options=f"-c role={role}")]:
        sql.run("SET LOCAL audit.actor = 'eve'; UPDATE people SET n = n + 1")
        for source in FEED + CHECK + CHANGE:
            if source in allowed:
                session.run(f"SELECT * FROM {source}")
            else:
                with refused("42501"):
                    session.run(f"SELECT * FROM {source}")
    erasers = sql.column("SELECT DISTINCT db_role FROM audit.audit_log WHERE action = 'erase'")
    assert erasers == [role] * (kind == "audit_admin")
    assert_intact(sql)


@pytest.mark.parametrize(
    ("member_of", "denied"),
    [(None, FEED + CHECK[:2] + CHANGE), ("audit_tenant_reader", CHECK[:2] + CHANGE)],
)
def test_a_grant_on_the_functions_is_not_enough(db, sql, member_of, denied):
    role = db.role("someone", member_of)
    sql.run(f"GRANT EXECUTE ON ALL FUNCTIONS IN SCHEMA audit TO {role}")
    before, session = whole_log(sql), db.connect(role)
    for source in denied:
        with refused("42501"):
            session.run(f"SELECT * FROM {source}")
    assert whole_log(sql) == before


def test_a_reader_verifies_the_whole_log_whatever_its_tenant(db, sql):
    kept = sealed(db.connect(db.role("admin", "audit_admin"), options="-c audit.tenant=acme"))
    role = db.role("reader", "audit_reader, audit_tenant_reader")
    reader = db.connect(role, options="-c audit.tenant=acme")
    assert (checkpoint(reader), verify(reader, kept)) == (kept, [])
    assert reader.notices == ["NOTICE: checked 5 sealed entries; 0 are not sealed yet"]


def test_seals_and_origin_are_append_only(db, sql):
    seal(sql)
    role = db.role("admin", "audit_admin")
    sql.run(f"GRANT ALL ON ALL TABLES IN SCHEMA audit TO {role}")
    admin, replica = db.connect(role), db.connect(options="-c session_replication_role=replica")
    for table, column in [("audit.spine_seals", "nodes"), ("audit.spine_origin", "origin")]:
        for change in [f"UPDATE {table} SET {column} = ''", f"DELETE FROM {table}"]:
            for session in [sql, admin, replica]:
                with refused("42501", "append-only"):
                    session.run(change)
        with refused("42501", "append-only"):
            sql.run(f"TRUNCATE {table}")
        with refused("42501", "append-only"):
            admin.run(f"INSERT INTO {table} TABLE {table}")


def test_an_administrator_needs_no_right_on_the_table(db, sql):
    admin = db.connect(db.role("admin", "audit_admin"))
    with warnings(admin) as warned:
        assert (erase(admin, "people", "1"), erase(admin, "people", "2")) == (3, 1)
    assert (len(warned), traces(sql)) == (1, [])


def test_an_administrator_without_the_schema_gets_no_partial_erasure(db, sql):
    sql.run("""
        CREATE SCHEMA crm;
        ALTER TABLE people SET SCHEMA crm;
        INSERT INTO crm.people VALUES (1, 'PERSONAL');
    """)
    try:
        changed = erase(db.connect(db.role("admin", "audit_admin")), "crm.people", "1")
    except psycopg.errors.InsufficientPrivilege:
        assert sql.writes("seq", "erased") == []
    else:
        assert (changed, traces(sql)) == (4, [])


def test_forced_row_security_neither_stops_an_erasure_nor_runs_with_raised_rights(db, sql):
    owner = db.role("owner")
    sql.run(f"ALTER TABLE people OWNER TO {owner}")
    db.connect(owner).run(f"""
        CREATE FUNCTION tripwire() RETURNS boolean LANGUAGE plpgsql AS $$
        BEGIN
            IF current_user <> '{owner}' THEN RAISE 'ran as %', current_user; END IF;
            RETURN true;
        END$$;
        ALTER TABLE people ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
        CREATE POLICY watch ON people USING (public.tripwire());
    """)
    with warnings(sql) as warned:
        assert erase(sql, "people", "2") == 1
    assert len(warned) == 1


def test_an_administrators_own_objects_are_not_used(db, sql):
    admin = db.connect(db.role("admin", "audit_admin"))
    admin.run("""
        CREATE FUNCTION tripwire(bigint, bigint) RETURNS boolean LANGUAGE plpgsql AS
            $$BEGIN RAISE 'ran as %', current_user; END$$;
        CREATE OPERATOR public.= (LEFTARG = bigint, RIGHTARG = bigint, FUNCTION = tripwire);
        CREATE OPERATOR public.> (LEFTARG = bigint, RIGHTARG = bigint, FUNCTION = tripwire);
        CREATE FUNCTION unnest(bigint[]) RETURNS SETOF bigint LANGUAGE sql AS
            'SELECT tripwire(0, 0)::int';
        SET search_path = public, pg_catalog;
    """)
    assert (seal(admin), erase(admin, "people", "1")) == (5, 3)
    assert verify(admin, checkpoint(admin)) == []
