"""When a row changes hands, each tenant sees it come or go, and none of the other's values."""

import pytest

from coverage.checks import as_of, history, now

pytestmark = pytest.mark.needs_event_triggers("its tables are made after their schema's rule")


@pytest.fixture
def app(db):
    app = db.connect(db.role("app", "audit_admin"))
    app.run("""
        SELECT audit.enable_schema('public', tenant_column => 'org');
        CREATE TABLE bills (id int PRIMARY KEY, org text, note text);
        CREATE TABLE lines (id int PRIMARY KEY, bill int REFERENCES bills, note text);
        INSERT INTO bills VALUES (1, 'acme', 'of acme'), (2, 'zenith', 'of zenith');
        INSERT INTO lines VALUES (1, 1, 'of acme');
    """)
    return app


@pytest.fixture
def readers(db):
    role = db.role("reader", "audit_tenant_reader")
    return [db.connect(role, options=f"-c audit.tenant={name}") for name in ("acme", "zenith")]


def all_seen(reader):
    return reader.value("SELECT string_agg(l::text, '') FROM audit.audit_log l")


@pytest.mark.parametrize("table, move", [("bills", "org = 'zenith'"), ("lines", "bill = 2")])
def test_each_sees_its_own_side(app, readers, table, move):
    acme, zenith = readers
    moment, before = now(app), app.rows(f"TABLE {table} ORDER BY id")
    app.run(f"UPDATE {table} SET {move}, note = 'of zenith' WHERE id = 1")
    assert history(acme, table, 1, "op, action") == [("INSERT", None), ("EVENT", "departed")]
    assert history(zenith, table, 1, "op, action") == [("SNAPSHOT", "arrived")]
    assert "zenith" not in all_seen(acme) and "acme" not in all_seen(zenith)
    assert ("note", "of zenith") in zenith.rows(
        f"SELECT field, value FROM audit.blame('{table}', 1)"
    )

    ((seq, tenant, extra),) = app.writes("seq, tenant, extra", "op = 'UPDATE'")
    assert (tenant, extra) == (None, {"tenants": ["acme", "zenith"]})
    assert as_of(app, table, moment) == before
    assert app.rows(f"SELECT * FROM audit.reconcile('{table}')") == []
    app.run("SELECT audit.revert_entry(%s)", seq)
    assert app.rows(f"TABLE {table} ORDER BY id") == before


def test_a_move_is_reverted_with_its_transaction(app):
    app.run("UPDATE bills SET org = 'zenith' WHERE id = 1")
    app.run("SELECT audit.revert_transaction(%s)", *app.writes("tx")[-1])
    assert app.value("SELECT org FROM bills WHERE id = 1") == "acme"


def test_a_move_with_a_new_key(app, readers):
    acme, zenith = readers
    app.run("UPDATE lines SET id = 777, bill = 2")
    keys = "SELECT record_id, old_record_id FROM audit.audit_log WHERE action IS NOT NULL"
    assert (acme.rows(keys), zenith.rows(keys)) == ([("1", None)], [("777", None)])


@pytest.mark.parametrize("acting, other", [("acme", 1), ("zenith", 0)])
def test_one_tenants_context_is_not_shown_to_the_other(app, readers, acting, other):
    app.run(f"""
        SELECT audit.set_context('{acting}-user', '{acting}', '{acting}-request');
        UPDATE bills SET org = 'zenith', note = 'of zenith' WHERE id = 1;
    """)
    assert acting not in all_seen(readers[other])
    assert app.writes("actor")[-1] == (f"{acting}-user",)


def test_to_and_from_no_tenant_is_a_plain_update(app):
    app.run("UPDATE bills SET org = NULL WHERE id = 2; UPDATE bills SET org = 'acme' WHERE id = 2")
    assert history(app, "bills", 2, "op, tenant")[1:] == [("UPDATE", "zenith"), ("UPDATE", "acme")]


def test_children_follow_their_parent_from_their_next_change(app, readers):
    app.run("UPDATE bills SET org = 'zenith' WHERE id = 1; UPDATE lines SET note = 'later'")
    assert [history(reader, "lines", 1) for reader in readers] == [[("INSERT",)], [("UPDATE",)]]


def test_a_move_is_seen_where_the_tenant_column_is_ignored(app, readers):
    app.run("SELECT audit.enable('bills', ignore => '{org}')")
    app.run("UPDATE bills SET org = 'zenith' WHERE id = 1")
    assert [history(reader, "bills", 1, "action")[-1:] for reader in readers] == [
        [("departed",)],
        [("arrived",)],
    ]


def test_a_row_of_two_tenants_shows_neither_the_others_values(app, readers):
    app.run("""
        ALTER TABLE lines ADD other int REFERENCES bills;
        UPDATE lines SET other = 2;
        UPDATE lines SET bill = NULL, note = 'of zenith';
    """)
    assert "zenith" not in all_seen(readers[0]) and "acme" not in all_seen(readers[1])


def test_an_arrival_is_found_by_erasure(app):
    app.run("UPDATE bills SET org = 'zenith' WHERE id = 1")
    app.run("SELECT audit.erase('bills', '1', 'asked')")
    assert "of acme" not in str(history(app, "bills", 1, "old_values, new_values"))
