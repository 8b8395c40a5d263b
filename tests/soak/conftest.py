import pytest

from soak.load import SETTINGS, set_up
from support import Database


@pytest.fixture
def soaked(new_server):
    """The soak's tables, on a server that may be crashed."""
    db = Database(new_server(SETTINGS).start())
    set_up(db)
    yield db
    db.close()
