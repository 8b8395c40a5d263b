from contextlib import ExitStack

import pytest

from api import story as _story
from api.client import Client
from api.serving import serving
from cli.helpers import Log
from support import Database


@pytest.fixture(scope="session")
def story(program, server, tmp_path_factory):
    """A log for tests that only read."""
    database = Database(server)
    yield _story.tell(Log(program, database, tmp_path_factory.mktemp("story")))
    database.drop()


@pytest.fixture(scope="session")
def api(program, story):
    """Serves `story` under a role with no more rights than it needs."""
    with serving(program, story.db, *_story.ARGUMENTS, env=_story.settings(story)) as running:
        yield Client(running)


@pytest.fixture
def log(program, db, tmp_path):
    return Log(program, db, tmp_path)


@pytest.fixture
def serve(program, new_database):
    """`serve(database, *args, **env)` gives a client of a server that ends before its database."""
    with ExitStack() as stack:
        yield lambda database, *args, **env: Client(
            stack.enter_context(serving(program, database, *args, env=env))
        )
