"""pg_partman makes, fills and retires the partitions of an audited table beside writers."""

import pytest

from migrations.tools.shop import DELETED, OLDER_THAN_THE_LOG, QUIET, RENAMED, TABLES
from migrations.tools.writers import insert
from past.helpers import as_of, as_of_call, now, revert, rows
from support import refused

OLD = [key for key in QUIET if key != DELETED]
PARTITION_OF = "SELECT tableoid::regclass::text FROM accounts WHERE id = %s"


@pytest.fixture
def partman(shop, sql):
    """Installs it for the owner, with the grants that its manual lists."""
    if not sql.rows("SELECT FROM pg_available_extensions WHERE name = 'pg_partman'"):
        pytest.skip("this server has no pg_partman")
    sql.run(f"""
        CREATE SCHEMA partman;
        CREATE EXTENSION pg_partman SCHEMA partman;
        GRANT ALL ON SCHEMA partman TO {shop.role};
        GRANT ALL ON ALL TABLES IN SCHEMA partman TO {shop.role};
        GRANT EXECUTE ON ALL ROUTINES IN SCHEMA partman TO {shop.role};
    """)
    # Version 5 dropped the kind 'native', and this argument with it.
    version = sql.value("SELECT extversion FROM pg_extension WHERE extname = 'pg_partman'")
    kind = "p_type => 'native'," if version.startswith("4.") else ""

    def create_parent(table, column, interval, start):
        shop.owner.run(f"""
            SELECT partman.create_parent('public.{table}', '{column}', {kind}
                p_interval => '{interval}', p_premake => 1, p_start_partition => ({start})::text)
        """)

    return create_parent


@pytest.fixture
def accounts(shop, partman):
    """The writers' rows have a partition, and the quiet ones are in the default one."""
    shop.owner.run(TABLES.format(partitioning="PARTITION BY RANGE (id)"))
    partman("accounts", "id", 100_000, start=100_000)
    shop.open()
    assert shop.sql.value(PARTITION_OF, RENAMED) == "accounts_default"


def move_out_of_default(shop):
    shop.owner.run("CALL partman.partition_data_proc('public.accounts', p_wait => 0)")
    assert shop.sql.value(PARTITION_OF, RENAMED) == "accounts_p0"


def retire(shop, table, retention, keep_table):
    settings = "retention = %s, retention_keep_table = %s"
    shop.owner.run(f"UPDATE partman.part_config SET {settings}", retention, keep_table)
    shop.owner.run(f"SELECT partman.run_maintenance('public.{table}')")


def test_a_partition_that_maintenance_makes_is_audited(shop, accounts):
    with shop.busy():
        shop.owner.run(insert(290_000))
        shop.owner.run("CALL partman.run_maintenance_proc()")
        shop.after_more_writes()
        shop.owner.run(insert(300_000))
    assert shop.sql.value(PARTITION_OF, 300_000) == "accounts_p300000"
    assert shop.sql.column("SELECT op FROM audit.history('accounts', 300000)") == ["INSERT"]
    shop.check()
    shop.check_revert()


def test_moving_rows_changes_neither_the_past_nor_who_is_to_blame(shop, accounts):
    shop.owner.run(f"""
        SET LOCAL audit.actor = 'alice';
        UPDATE accounts SET price = 99 WHERE id = {RENAMED};
    """)
    with shop.busy():
        move_out_of_default(shop)
    blame = f"SELECT actor FROM audit.blame('accounts', {RENAMED}) WHERE field = 'price'"
    assert shop.sql.value(blame) == "alice"
    shop.check()
    shop.check_revert()


@pytest.mark.parametrize("keep_table", [True, False], ids=["detach", "drop"])
def test_retention_logs_the_rows_that_it_takes_away(shop, accounts, keep_table):
    move_out_of_default(shop)
    shop.owner.run(insert(150_000))
    with shop.busy():
        retire(shop, "accounts", "40000", keep_table)
    assert shop.sql.rows(PARTITION_OF, RENAMED) == []
    gone = shop.sql.writes("record_id::int", "op = 'TRUNCATE' AND table_name = 'public.accounts'")
    assert sorted(key for (key,) in gone) == OLD
    shop.check()


def test_retention_past_ddl_rows_is_a_gap_for_that_partition_only(shop, accounts):
    move_out_of_default(shop)
    shop.owner.run(insert(150_000))
    shop.sql.run("SELECT audit.configure('ddl_rows', '10')")
    moment = now(shop.sql)
    with shop.busy():
        retire(shop, "accounts", "40000", keep_table=False)
    assert [n for n in shop.owner.notices if n.startswith("WARNING") and "accounts" in n]
    for key in [(), (OLDER_THAN_THE_LOG,)]:
        with refused("55000"):
            shop.rows(as_of_call("accounts", moment, *key))
    (busy,) = shop.rows(as_of_call("accounts", moment, 100_000))
    assert busy["visits"] == 0
    shop.check_history()


def test_days_that_retention_dropped_can_be_read_and_put_back(shop, partman):
    shop.owner.run("""
        CREATE TABLE logins (id int, day date, org_id int, PRIMARY KEY (id, day))
        PARTITION BY RANGE (day)
    """)
    if not shop.by_rule:
        shop.sql.run("SELECT audit.enable('logins', tenant_column => 'org_id')")
    partman("logins", "day", "1 day", start="current_date - 9")
    shop.owner.run(
        "INSERT INTO logins SELECT g, current_date - g, g FROM unnest('{0,8,9}'::int[]) g"
    )
    moment, before = now(shop.sql), rows(shop.sql, "logins")

    retire(shop, "logins", "5 days", keep_table=False)
    assert rows(shop.sql, "logins") == before[:1]
    assert as_of(shop.sql, "logins", moment) == before
    logged = shop.sql.writes("tx, tenant", "op = 'TRUNCATE' AND record_id IS NOT NULL")
    assert sorted(tenant for _, tenant in logged) == ["8", "9"]
    revert(shop.sql, logged[0][0])
    assert rows(shop.sql, "logins") == before
