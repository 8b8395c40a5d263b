"""pg_repack rebuilds an audited table beside writers."""

import pytest

from capture.helpers import needs_extension
from migrations.tools.shop import TABLES
from support.server import SUPERUSER

FILE = "SELECT pg_relation_filenode('accounts')"


@pytest.mark.parametrize("order", ["--no-order", "--order-by=price"])
def test_a_rebuild_logs_nothing_and_loses_nothing(shop, sql, order):
    needs_extension(sql, "pg_repack")
    shop.owner.run(TABLES.format(partitioning=""))
    shop.open()
    before = sql.value(FILE)
    with shop.busy():
        program = shop.db.server.bin / "pg_repack"
        # Before 1.5, its functions refuse any other role.
        shop.run(program, "--no-kill-backend", "--table=accounts", order, PGUSER=SUPERUSER)
    assert sql.value(FILE) != before
    assert sql.writes("table_name, op", f"db_user = '{SUPERUSER}'") == []
    shop.check()
    shop.check_revert()
