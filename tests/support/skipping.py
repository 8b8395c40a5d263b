"""Skipping a test that the server is too old for."""

import pytest

from .database import Connection


def needs_version(sql: Connection, version: int, feature: str) -> None:
    if sql.info.server_version < version * 10_000:
        pytest.skip(f"{feature} needs PostgreSQL {version}")
