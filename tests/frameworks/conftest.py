import pytest

from frameworks.developer import FIRST_DAY, PRISMA, ROLE, Developer
from frameworks.helpers import EXAMPLES
from support import Server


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


@pytest.fixture(scope="session")
def app_server(tmp_path_factory):
    """Not the shared server, since the first day changes template1."""
    server = Server().start()
    try:
        server.run("psql", "-c", f"CREATE ROLE {ROLE} LOGIN CREATEDB")
        Developer(server, tmp_path_factory.mktemp("first_day")).run(FIRST_DAY)
        yield server
        assert not server.crashes()
    finally:
        server.destroy()


@pytest.fixture
def new_developer(app_server, tmp_path_factory):
    made = []

    def make(template="template1"):
        made.append(Developer(app_server, tmp_path_factory.mktemp("project"), template))
        return made[-1]

    yield make
    for developer in made:
        developer.db.drop()


@pytest.fixture(scope="session")
def migrated_by_django(app_server, tmp_path_factory):
    """The name of a database to copy."""
    developer = Developer(app_server, tmp_path_factory.mktemp("django")).copy_example("django")
    developer.run("python manage.py migrate")
    return developer.db.name


@pytest.fixture(scope="session")
def migrated_by_prisma(app_server, tmp_path_factory):
    """The name of a database to copy."""
    developer = Developer(app_server, tmp_path_factory.mktemp("prisma")).copy_example("prisma")
    developer.run(f"{PRISMA} migrate deploy")
    return developer.db.name
