"""Recovering under row security, and as a tenant's reader."""

import pytest

from past.helpers import as_of, now, rows
from recovery.helpers import call, restore, revert
from support import refused


class Bills:
    """Bill 1 is acme's, bill 2 is zenith's, and bill 3 went from zenith to acme."""

    def __init__(self, app):
        self.app = app
        app.run("""
            CREATE TABLE bills (id int PRIMARY KEY, org text, total int);
            INSERT INTO bills VALUES (1, 'acme', 10), (2, 'zenith', 20), (3, 'zenith', 30);
            SELECT audit.enable('bills', tenant_column => 'org');
            GRANT ALL ON bills TO PUBLIC;
            ALTER TABLE bills ENABLE ROW LEVEL SECURITY;
            CREATE POLICY own ON bills USING (org = current_setting('audit.tenant'));
        """)
        self.start = now(app)
        app.run("UPDATE bills SET total = total + 1")
        app.run("UPDATE bills SET total = total + 1")
        app.run("UPDATE bills SET org = 'acme' WHERE id = 3")

    def seqs(self, id):
        return [seq for (seq,) in self.app.writes("seq", f"record_id = '{id}'")]


@pytest.fixture
def bills(app):
    return Bills(app)


def acme_as(db, member_of):
    return db.connect(db.role("clerk", member_of), options="-c audit.tenant=acme")


@pytest.fixture(params=["audit_reader", "audit_tenant_reader"])
def clerk(db, bills, request):
    return acme_as(db, request.param)


@pytest.fixture
def tenant(db, bills):
    return acme_as(db, "audit_tenant_reader")


def totals(clerk, id):
    return clerk.column(f"SELECT (version).total FROM audit.versions(NULL::bills, {id})")


def test_ones_own_record_can_be_read_and_put_back(app, bills, clerk):
    first, second = bills.seqs(1)
    assert as_of(clerk, "bills", bills.start, 1) == [(1, "acme", 10)]
    assert totals(clerk, 1) == [11, 12]
    call(clerk, "revert_entry", seq=second)
    assert rows(app, "bills")[0] == (1, "acme", 11)
    restore(clerk, second)
    assert rows(app, "bills")[0] == (1, "acme", 12)
    clerk.run("DELETE FROM bills WHERE id = 1")
    restore(clerk, first)
    assert rows(app, "bills")[0] == (1, "acme", 11)


def test_a_row_that_is_out_of_sight_is_not_taken_for_one_that_is_gone(bills, clerk):
    with refused("42501"):
        as_of(clerk, "bills", bills.start, 2)
    with refused("42501"):
        totals(clerk, 2)


@pytest.mark.parametrize("function", ["restore", "revert_entry"])
@pytest.mark.parametrize("dry_run", [False, True])
@pytest.mark.parametrize(
    ("member_of", "sqlstate"), [("audit_reader", "42501"), ("audit_tenant_reader", "P0002")]
)
def test_anothers_record_cannot_be_put_back(db, bills, function, dry_run, member_of, sqlstate):
    with refused(sqlstate):
        call(acme_as(db, member_of), function, seq=bills.seqs(2)[-1], dry_run=dry_run)


def test_a_deleted_row_comes_back_only_as_the_policy_allows(db, app, bills):
    app.run("DELETE FROM bills WHERE id = 2")
    with refused("42501"):
        restore(acme_as(db, "audit_reader"), bills.seqs(2)[-1])


def test_an_earlier_tenants_entries_are_not_used(bills, tenant):
    assert rows(tenant, "bills") == [(1, "acme", 12), (3, "acme", 32)]
    with refused("42501"):
        as_of(tenant, "bills", bills.start, 3)
    with refused("42501"):
        totals(tenant, 3)


def test_a_tenant_does_not_read_a_row_that_has_left_it(app, bills, tenant):
    app.run("UPDATE bills SET org = 'zenith', total = 99 WHERE id = 1")
    for attempt in (
        lambda: as_of(tenant, "bills", bills.start, 1),
        lambda: totals(tenant, 1),
        lambda: restore(tenant, bills.seqs(1)[0], dry_run=True),
        lambda: call(tenant, "revert_entry", seq=bills.seqs(1)[1], dry_run=True),
    ):
        with refused("42501"):
            attempt()


def test_a_revert_by_filter_needs_the_whole_table(bills, clerk):
    with refused("42501"):
        revert(clerk, tenant="acme", dry_run=True)


def test_a_tenant_gets_no_part_as_the_whole(bills, tenant):
    with refused("42501"):
        call(tenant, "diff", target="bills", since=bills.start)


def test_a_tenants_transactions_count_only_its_entries(bills, tenant):
    assert tenant.column("SELECT updates FROM audit.transactions()") == [1, 1]


def test_a_tenant_who_sees_a_row_but_not_its_entries_gets_no_answer(app, bills, tenant):
    app.run("ALTER TABLE bills DISABLE ROW LEVEL SECURITY")
    with refused("42501"):
        as_of(tenant, "bills", bills.start, 2)
    with refused("42501"):
        totals(tenant, 2)


def test_a_tenants_activity_has_only_its_entries(app, bills, tenant):
    app.run("""
        CREATE TABLE notes (id int PRIMARY KEY, bill int REFERENCES bills, org text);
        SELECT audit.enable('notes', parent => 'bill', tenant_column => 'org');
        INSERT INTO notes VALUES (7, 1, 'acme'), (8, 1, 'zenith'), (9, 2, 'zenith');
    """)
    assert tenant.column("SELECT record_id FROM audit.activity('bills', 1)") == ["1", "1", "7"]
    assert tenant.rows("SELECT * FROM audit.activity('bills', 2)") == []


def test_a_child_that_changes_hands_shows_its_new_parent_only(app, bills, tenant):
    app.run("""
        CREATE TABLE notes (id int PRIMARY KEY, bill int REFERENCES bills, org text);
        SELECT audit.enable('notes', parent => 'bill', tenant_column => 'org');
        INSERT INTO notes VALUES (9, 2, 'zenith');
        UPDATE notes SET bill = 1, org = 'acme';
    """)
    seen = "SELECT extra ->> 'former_parent' FROM audit.audit_log WHERE record_id = '9'"
    assert tenant.column(seen) == [None]
    assert "9" in tenant.column("SELECT record_id FROM audit.activity('bills', 1)")
    assert tenant.rows("SELECT * FROM audit.activity('bills', 2)") == []


def test_versions_need_the_table_and_a_revert_needs_to_write_it(db, app, items):
    app.run("UPDATE items SET price = 0")
    role = db.role("reader", "audit_reader")
    reader = db.connect(role)
    with refused("42501"):
        reader.run("SELECT audit.versions(NULL::items, 1)")
    app.run(f"GRANT SELECT ON items TO {role}")
    with refused("42501"):
        revert(reader, target="items", skip_conflicts=True)
    with reader.transaction():
        reader.run("SET TRANSACTION READ ONLY")
        assert len(revert(reader, target="items", dry_run=True)) == 3


def test_a_role_that_cannot_read_the_log_can_do_none_of_it(db, bills):
    outsider = db.connect(db.role("outsider"))
    for function in (
        "versions(NULL::bills, 1)",
        "activity('bills', 1)",
        "diff('bills', now())",
        "transactions()",
        "marked('deploy')",
        "revert(actor => 'bad')",
        f"restore({bills.seqs(1)[0]})",
    ):
        with refused("42501"):
            outsider.run(f"SELECT audit.{function}")
