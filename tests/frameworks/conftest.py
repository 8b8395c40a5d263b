import pytest

from frameworks.helpers import EXAMPLES


@pytest.fixture
def db(new_database):
    """The examples create the extension themselves."""
    return new_database(extension=False)


@pytest.fixture
def web(db, sql):
    """Loads the examples' table, and gives a role that may do no more than write to it."""
    sql.run((EXAMPLES / "posts.sql").read_text())
    role = db.role("web")
    sql.run(f"GRANT SELECT, INSERT ON posts TO {role}")
    return role
