"""Copies of the Rails example, run by a role that is no superuser."""

import os
import shutil
import subprocess
from contextlib import contextmanager

from frameworks.helpers import EXAMPLES, environment, serving
from support import Database
from support.programs import HOST, free_ports
from support.ruby import needs_gems

GLUE = "config/initializers/audit_spine.rb"


def needs_rails():
    needs_gems("rails", "active_record", "active_job", "pg", "webrick")


def user_environment(server, role, **own):
    """With the server's own psql and pg_dump, which Rails calls."""
    path = f"{server.bin}{os.pathsep}{os.environ['PATH']}"
    address = {"PGHOST": server.folder, "PGPORT": server.port, "PGUSER": role}
    return environment(PATH=path, LANG="C.UTF-8", RAILS_ENV="", **address, **own)


class Shop:
    """Its databases do not exist yet. A superuser has done no more than prepare their template."""

    def __init__(self, server, folder):
        needs_rails()
        self.server, self.folder = server, folder / "shop"
        made = shutil.ignore_patterns("log", "tmp", "schema.rb", "structure.sql")
        shutil.copytree(EXAMPLES / "rails", self.folder, ignore=made)
        self.template = Database(server)
        self.role = self.template.role("rails")
        self.name = f"shop_of_{self.role}"
        with self.template.connect() as sql:
            sql.run(f"""
                ALTER ROLE {self.role} CREATEDB;
                ALTER DATABASE {self.template.name} IS_TEMPLATE true;
                SELECT audit.grant('{self.role}', 'configure');
            """)
        self.env = user_environment(
            server, self.role, SHOP_DATABASE=self.name, SHOP_TEMPLATE=self.template.name
        )

    def rails(self, *args, **env):
        """Its output. It must succeed, and print no warning."""
        done = subprocess.run(
            ["bin/rails", *args],
            cwd=self.folder,
            env=self.env | env,
            capture_output=True,
            encoding="utf-8",
        )
        assert (done.returncode, done.stderr) == (0, ""), done.stdout + done.stderr
        return done.stdout

    def rows(self, query, *params, suffix=""):
        """Closes its connection, which would keep Rails from dropping the database."""
        with Database(self.server, name=self.name + suffix).connect(self.role) as sql:
            return sql.rows(query, *params)

    def write(self, path, text):
        (self.folder / path).write_text(text)

    @contextmanager
    def served(self):
        """Yields the port."""
        (port,) = free_ports(1)
        command = ["bin/rails", "server", "-u", "webrick", "-b", HOST, "-p", port]
        with serving(command, port, self.folder / "server.log", cwd=self.folder, env=self.env):
            yield port

    def drop(self):
        with self.template.connect(dbname="postgres") as sql:
            owned = "SELECT datname FROM pg_database WHERE datdba = %s::regrole"
            for name in sql.column(owned, self.role):
                sql.run(f'DROP DATABASE "{name}" WITH (FORCE)')
            sql.run(f"ALTER DATABASE {self.template.name} IS_TEMPLATE false")
        self.template.drop()


@contextmanager
def new_shop(server, folder):
    shop = Shop(server, folder)
    try:
        yield shop
    finally:
        shop.drop()
