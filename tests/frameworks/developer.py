"""Someone who works as the ordinary role `app`, on a server that has had the manual's first day."""

import itertools
import os
import shutil
import subprocess
import sys
from pathlib import Path
from urllib.parse import quote

import pytest

from frameworks.helpers import EXAMPLES, environment
from frameworks.manual import blocks
from support import Database
from support.waiting import PATIENCE

ROLE = "app"
CASES = Path(__file__).parent / "cases"
(FIRST_DAY,) = blocks("The first day", "sh")
PRISMA = "node_modules/.bin/prisma"

_numbers = itertools.count(1)


class Developer:
    """Has a folder, and a new database that is a copy of `template`."""

    def __init__(self, server, folder, template="template1"):
        self.server, self.folder = server, folder
        self.db = Database(server, name=f"app_{next(_numbers)}")
        self.host = quote(str(server.folder), safe="")
        path = [Path(sys.executable).parent, server.bin, *os.get_exec_path()]
        self.env = environment(
            **self.db.environment() | {"PGUSER": ROLE},
            DATABASE_URL=f"postgresql://{ROLE}@{self.host}/{self.db.name}",
            PATH=os.pathsep.join(map(str, path)),
            # Or Prisma would report its use to its makers, and download native engines.
            CHECKPOINT_DISABLE=1,
            PRISMA_QUERY_ENGINE_LIBRARY=os.devnull,
            PRISMA_SCHEMA_ENGINE_BINARY=os.devnull,
        )
        self.run(f"createdb -T {template} {self.db.name}")

    def run(self, script, **env):
        """What the shell commands print. All must succeed."""
        done = subprocess.run(
            ["bash", "-e", "-o", "pipefail", "-c", script],
            cwd=self.folder,
            env=self.env | {name: str(value) for name, value in env.items()},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            timeout=3 * PATIENCE,
            check=False,
        )
        assert done.returncode == 0, done.stdout + done.stderr
        self.errors = done.stderr
        return done.stdout

    def connect(self):
        return self.db.connect(ROLE)

    def copy_example(self, name):
        modules = shutil.ignore_patterns("node_modules")
        shutil.copytree(EXAMPLES / name, self.folder, dirs_exist_ok=True, ignore=modules)
        if name == "prisma":
            (self.folder / "node_modules").symlink_to(prisma_modules())
            shutil.copy(CASES / "prisma.config.mjs", self.folder)
        return self


def prisma_modules():
    modules = EXAMPLES / "prisma/node_modules"
    if not shutil.which("node") or not (modules / ".prisma").is_dir():
        pytest.skip("needs Node.js and Prisma, which scripts/setup-frameworks installs")
    return modules


def unaudited(sql):
    assert sql.column("SELECT problem FROM audit.status WHERE problem IS NOT NULL") == []
    return sql.column("SELECT table_name FROM audit.status WHERE NOT audited ORDER BY 1")


def check_dump_and_load(developer, other):
    """A whole dump and the schema alone, as `developer`. The schema goes into `other`."""
    assert "COPY public.posts" in developer.run("pg_dump")
    load = f"psql -X -v ON_ERROR_STOP=1 --single-transaction -f - {other.db.name}"
    developer.run(f"pg_dump --schema-only --no-owner --no-privileges | {load}")
    sql = other.connect()
    assert unaudited(sql) == unaudited(developer.connect())
    sql.run("CREATE TABLE later (id int PRIMARY KEY); INSERT INTO later VALUES (1)")
    sql.run("INSERT INTO posts (title) VALUES ('Vase')")
    assert sql.writes("table_name") == [("public.later",), ("public.posts",)]
