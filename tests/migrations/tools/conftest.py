import pytest

from migrations.tools.shop import Shop


@pytest.fixture(params=["enable", "enable_schema"])
def shop(request, db):
    """Under `enable_schema`, the tables that a tool makes for itself are audited too."""
    return Shop(db, by_rule=request.param == "enable_schema")
