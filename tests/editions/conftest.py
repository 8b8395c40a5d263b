import zlib

import pytest

from editions.helpers import OWNER, SQL_EDITIONS, Both, command, owned_database, template
from editions.workload import SEED


@pytest.fixture
def database_with(server):
    """Makes a database with an edition, or with none."""
    made = []

    def make(edition=None):
        made.append(owned_database(server, template(server, edition) if edition else ""))
        return made[-1]

    yield make
    for database in made:
        database.drop()


@pytest.fixture(params=SQL_EDITIONS)
def edition(request):
    return request.param


@pytest.fixture
def db(database_with, edition):
    return database_with(edition)


@pytest.fixture
def sql(db):
    """A connection of the role that owns `db`."""
    return db.connect(OWNER)


@pytest.fixture
def cli(db, tmp_path):
    return command(db, tmp_path)


@pytest.fixture
def both(database_with, request):
    """Event triggers have no part in a write, so the tests take turns at having them."""
    edition = SQL_EDITIONS[(zlib.crc32(request.node.name.encode()) + int(SEED)) % 2]
    return Both([database_with("extension"), database_with(edition)])
