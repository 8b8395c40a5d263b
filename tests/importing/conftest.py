import pytest

from cli.conftest import archive, new_archive, offline  # noqa: F401
from importing.helpers import Importer
from support import Database
from support.database import copy_of_install


@pytest.fixture
def log(program, db, tmp_path):
    return Importer(program, db, tmp_path)


@pytest.fixture
def owner(log):
    return log.as_owner()


@pytest.fixture(scope="module")
def module_log(program, server, tmp_path_factory):
    database = Database(server, copy_of_install(server), extension=False)
    yield Importer(program, database, tmp_path_factory.mktemp("log")).as_owner()
    database.drop()


@pytest.fixture
def shared(module_log, request):
    """One database for a module's tests, each of which imports under a source of its own."""
    module_log.source = f"source {id(request.node)}"
    return module_log
