"""pg_upgrade from the server of UPGRADE_FROM_PG_CONFIG to that of PG_CONFIG."""

import os

import pytest

from support import Database

from .checks import setup_of
from .lived_in import READER, assert_alive, assert_same, live, past_of

OLD = os.environ.get("UPGRADE_FROM_PG_CONFIG")


@pytest.mark.skipif(not OLD, reason="UPGRADE_FROM_PG_CONFIG names no server to upgrade from")
def test_an_upgrade_keeps_entries_options_and_guards(new_server):
    # Checksums must match, and are on by default only from PostgreSQL 18.
    old = new_server(pg_config=OLD, initdb_args=("--data-checksums",)).start()
    new = new_server(initdb_args=("--data-checksums",))
    source = Database(old)
    sql = source.connect()
    live(sql)
    past, setup = past_of(sql), setup_of(sql)
    source.close()
    old.stop()

    clusters = ["-b", old.bin, "-B", new.bin, "-d", old.data, "-D", new.data]
    new.run("pg_upgrade", *clusters, "--socketdir", new.folder)

    upgraded = Database(new.start(), name=source.name)
    assert_same(upgraded.connect(), past, setup)
    reader = upgraded.connect(READER, options="-c audit.tenant=zenith")
    assert reader.column("SELECT DISTINCT tenant FROM audit.audit_log") == ["acme"]
    assert_alive(upgraded)
    assert new.crashes() == []
