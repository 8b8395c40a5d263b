"""A tenant's reader sees that tenant's entries, by whatever route."""

import pytest

from support import refused

from .checks import SECRET, history, logged, segments
from .probing import everything_readable


@pytest.fixture
def role(db, sql):
    """Bill 1 is zenith's, bill 2 is acme's, and bill 3 went from zenith to acme."""
    role = db.role("reader", "audit_tenant_reader")
    sql.run(f"""
        CREATE TABLE bills (id int PRIMARY KEY, org text, note text, total int);
        SELECT audit.enable('bills', tenant_column => 'org');
        GRANT SELECT (id, org, total) ON bills TO {role};
        INSERT INTO bills VALUES
            (1, 'zenith', '{SECRET}', 1), (2, 'acme', 'ours', 2), (3, 'zenith', '{SECRET}', 3),
            (4, NULL, '{SECRET}', 4), (5, '', '{SECRET}', 5);
        UPDATE bills SET org = 'acme', note = 'ours' WHERE id = 3;
    """)
    return role


@pytest.fixture
def acme(db, role):
    return db.connect(role, options="-c audit.tenant=acme")


def visible(session):
    return session.rows("SELECT tenant, record_id FROM audit.audit_log ORDER BY seq")


ACME = [("acme", "2"), ("acme", "3")]
ZENITH = [("zenith", "1"), ("zenith", "3"), ("zenith", "3")]


def test_the_setting_picks_the_tenant(db, role):
    reader = db.connect(role)
    assert visible(reader) == []
    for setting, entries in [("'acme'", ACME), ("'zenith'", ZENITH), ("''", []), ("'%'", [])]:
        with reader.transaction():
            reader.run(f"SET LOCAL audit.tenant = {setting}")
            assert visible(reader) == entries
        assert visible(reader) == []


def test_cached_and_parallel_plans_follow_the_setting(sql, acme):
    acme.run("""
        SET plan_cache_mode = force_generic_plan;
        SET parallel_setup_cost = 0; SET parallel_tuple_cost = 0;
        SET min_parallel_table_scan_size = 0;
        PREPARE seen AS SELECT tenant, record_id FROM audit.audit_log ORDER BY seq;
    """)
    assert acme.rows("EXECUTE seen") == ACME
    acme.run("SET audit.tenant = 'zenith'")
    assert acme.rows("EXECUTE seen") == ZENITH


def test_segments_are_closed(sql, acme):
    for segment in segments(sql):
        with refused("42501"):
            acme.run(f"TABLE {segment}")


def test_other_sql_routes_are_filtered(sql, acme):
    sql.run("ANALYZE audit.audit_log")
    acme.run("""
        CREATE VIEW mine AS TABLE audit.audit_log;
        CREATE FUNCTION peek(jsonb) RETURNS boolean LANGUAGE plpgsql COST 0.0001 AS
            $$BEGIN RAISE NOTICE '%', $1; RETURN true; END$$;
    """)
    assert (
        acme.rows("SELECT tenant, record_id FROM mine WHERE peek(new_values) ORDER BY seq") == ACME
    )
    assert len(acme.notices) == 2
    with acme.cursor().copy(
        "COPY (SELECT tenant, record_id FROM audit.audit_log) TO STDOUT"
    ) as copy:
        assert sorted(copy.rows()) == ACME
    assert acme.rows("SELECT FROM pg_stats WHERE tablename LIKE 'audit_log%'") == []
    acme.run("SET row_security = off")
    with refused("42501"):
        visible(acme)


def test_no_function_or_table_gives_away_another_tenant(sql, acme):
    learnt = everything_readable(sql, acme, "bills")
    assert "ours" in learnt
    assert SECRET not in learnt


def test_a_bound_role_sees_its_tenant_whatever_it_sets(db, sql, role, acme):
    assert visible(acme) == ACME
    bind = f"SELECT audit.bind_tenant('{role}', 'zenith')"
    assert logged(sql, bind, "op, action") == [("ADMIN", "bind_tenant")]
    assert visible(acme) == visible(db.connect(role)) == ZENITH
    assert history(acme, "bills", 2) == []
    with refused("42501"):
        acme.run(f"SELECT audit.bind_tenant('{role}', NULL)")

    sql.run(f"SELECT audit.bind_tenant('{role}', 'acme')")
    assert visible(db.connect(role)) == ACME
    sql.run(f"SELECT audit.bind_tenant('{role}', NULL)")
    assert visible(db.connect(role)) == []


def test_a_binding_holds_through_membership_and_set_role(db, sql, role):
    sql.run(f"SELECT audit.bind_tenant('{role}', 'zenith')")
    member = db.role("member", role)
    for login, take in [
        (member, "NONE"),
        (member, role),
        (member, "audit_tenant_reader"),
        (role, "audit_tenant_reader"),
        ("postgres", role),
    ]:
        session = db.connect(login)
        session.run(f"SET ROLE {take}; SET audit.tenant = 'acme'")
        assert visible(session) == ZENITH, (login, take)


def test_a_pooled_login_takes_the_binding_of_the_role_it_sets(db, sql, role):
    other = db.role("reader", "audit_tenant_reader")
    pool = db.role("pool", f"{role}, {other}")
    sql.run(f"""
        ALTER ROLE {pool} NOINHERIT;
        SELECT audit.bind_tenant('{role}', 'zenith'), audit.bind_tenant('{other}', 'acme');
    """)
    session = db.connect(pool)
    for take, entries in [(role, ZENITH), (other, ACME)]:
        session.run(f"SET ROLE {take}")
        assert visible(session) == entries


def test_a_binding_does_not_outlive_its_role(db, sql, role):
    gone = db.role("gone", "audit_tenant_reader")
    sql.run(f"SELECT audit.bind_tenant('{gone}', 'zenith'); DROP OWNED BY {gone}; DROP ROLE {gone}")
    assert visible(db.connect(role, options="-c audit.tenant=acme")) == ACME
    assert not any("bind_tenant" in call for call in sql.column("SELECT audit.config_sql()"))


def test_a_bound_role_does_not_learn_of_other_bindings(db, sql, role, acme):
    other = db.role("reader", "audit_tenant_reader")
    sql.run(f"SELECT audit.bind_tenant('{role}', 'acme'), audit.bind_tenant('{other}', '{SECRET}')")
    assert SECRET not in everything_readable(sql, acme, "bills")
