"""Django, Alembic, Rails and Prisma migrate audited tables beside writers."""

import pytest

from migrations.tools.shop import DELETED, QUIET
from migrations.tools.with_alembic import Alembic
from migrations.tools.with_django import Django
from migrations.tools.with_prisma import Prisma
from migrations.tools.with_rails import Rails
from past.helpers import revert

ALL = [Django, Alembic, Rails, Prisma]


@pytest.fixture
def tool(request, shop, tmp_path):
    tool = request.param(shop, tmp_path)
    tool.migrate("create")
    shop.open()
    return tool


@pytest.mark.parametrize("tool", ALL, indirect=True)
def test_migrations_that_change_no_value_leave_the_past_whole(shop, tool):
    with shop.busy():
        for step in ["change_statuses", "widen_key", "retype", "rename_note"]:
            tool.migrate(step)
            shop.after_more_writes()
    shop.renamed("note", "remark")
    types = [shop.type_of(column) for column in ["id", "name", "price", "settings"]]
    assert types == ["bigint", "text", "numeric", "jsonb"]
    shop.check()
    shop.check_revert()


@pytest.mark.parametrize("tool", ALL, indirect=True)
def test_a_dropped_column_and_table_are_logged_and_come_back(shop, tool):
    if shop.by_rule and tool.versions:
        # Or the revert would also undo the tool's record of having migrated.
        shop.sql.run(f"SELECT audit.disable('{tool.versions}')")
    notes = "SELECT id, note FROM accounts WHERE note IS NOT NULL ORDER BY id"
    before, coupons = shop.sql.rows(notes), shop.rows("coupons")
    with shop.busy():
        tool.migrate("drop")
    assert shop.logged_by("ALTER TABLE") == [("UPDATE", key) for key, _ in before]
    assert shop.logged_by("DROP TABLE", "coupons") == [("TRUNCATE", 1), ("TRUNCATE", 2)]
    shop.check()

    drops = set(shop.sql.writes("tx", "action IN ('ALTER TABLE', 'DROP TABLE')"))
    with shop.busy():
        tool.migrate("add_again")
        if not shop.by_rule:
            shop.sql.run("SELECT audit.enable('coupons', tenant_column => 'org_id')")
        for (tx,) in drops:
            revert(shop.sql, tx)
    assert shop.sql.rows(notes) == before
    assert shop.rows("coupons") == coupons
    shop.check_history()
    shop.check_tenants()


@pytest.mark.parametrize("tool", [Alembic, Rails], indirect=True)
def test_values_that_a_rewrite_changes_are_logged(shop, tool):
    with shop.busy():
        tool.migrate("to_cents")
    assert {("UPDATE", key) for key in QUIET if key != DELETED} < set(shop.logged_by("ALTER TABLE"))
    prices = shop.sql.rows("""
        SELECT old_values, new_values FROM audit.history('accounts', 1) WHERE action = 'ALTER TABLE'
    """)
    assert prices == [({"price": 2}, {"price": 200})]
    shop.check()
    shop.check_revert(price=400)


@pytest.mark.parametrize("tool", [Rails], indirect=True)
def test_columns_that_are_swapped_for_their_copies_go_on(shop, tool):
    with shop.busy():
        tool.migrate("swap_columns")
    assert shop.type_of("org_id") == "bigint"
    shop.check()
    shop.check_revert()


@pytest.mark.parametrize("tool", [Alembic], indirect=True)
def test_alembic_copies_a_table_drops_it_and_renames_the_copy(shop, tool):
    oid = "SELECT 'accounts'::regclass::oid"
    before = shop.sql.value(oid)
    # It takes no lock before it copies, so it would lose what is written meanwhile.
    with shop.busy():
        pass
    tool.migrate("copy_table")
    with shop.busy():
        assert shop.sql.value(oid) != before
    shop.check()
    shop.check_revert()
