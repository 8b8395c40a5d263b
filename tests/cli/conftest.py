import pytest

from cli.archives import Archive
from cli.helpers import Command, Log
from cli.services import S3, Broker, Webhook
from support import Database


@pytest.fixture
def offline(program, tmp_path):
    """The command, with no server to reach."""
    return Command(program, tmp_path)


@pytest.fixture
def new_log(program, new_database, tmp_path_factory):
    def make(options=""):
        return Log(program, new_database(options), tmp_path_factory.mktemp("log"))

    return make


@pytest.fixture
def log(new_log):
    return new_log()


@pytest.fixture(scope="module")
def shared_log(program, server, tmp_path_factory):
    """For a module's own fixture to fill, and its tests to read."""
    database = Database(server)
    yield Log(program, database, tmp_path_factory.mktemp("log"))
    database.drop()


@pytest.fixture
def new_node(program, new_server, tmp_path_factory):
    """Makes logs that each have a server to themselves."""
    made = []

    def make(name):
        database = Database(new_server().start())
        made.append(database)
        with database.connect() as connection:
            connection.run("SELECT audit.configure('node', %s)", name)
        return Log(program, database, tmp_path_factory.mktemp("log"))

    yield make
    for database in made:
        database.close()


@pytest.fixture(scope="session")
def s3(tmp_path_factory):
    with S3(tmp_path_factory.mktemp("s3")) as s3:
        yield s3


@pytest.fixture
def new_archive(offline, tmp_path_factory):
    return lambda s3=None: Archive(offline, tmp_path_factory.mktemp("archive"), s3)


@pytest.fixture
def archive(new_archive):
    return new_archive()


@pytest.fixture(params=["folder", "s3"])
def any_archive(request, new_archive):
    return new_archive(request.getfixturevalue("s3") if request.param == "s3" else None)


@pytest.fixture
def broker(tmp_path_factory):
    with Broker(tmp_path_factory.mktemp("nats")) as broker:
        yield broker


@pytest.fixture
def webhook():
    with Webhook() as webhook:
        yield webhook
