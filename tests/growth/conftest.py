import pytest

from support import Database

# So that a failed assertion in these helpers shows its values.
pytest.register_assert_rewrite("growth.helpers")


@pytest.fixture(scope="module")
def template(server):
    database = Database(server)
    yield database.name
    database.drop()


@pytest.fixture
def db(new_database, template):
    """Copying an install is quicker than making one."""
    return new_database(f"TEMPLATE {template}", extension=False)
