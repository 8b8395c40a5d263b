"""An empty database with either edition, and the command as that database's owner runs it."""

import os
import subprocess
from pathlib import Path

from support import Database, Server
from support.server import SUPERUSER

EDITIONS = ["extension", "sql"]
# Owns the SQL edition's database, and has no other right than those of the tables' owner.
KEEPER = "keeper"


def database_with(server: Server, edition: str) -> Database:
    db = Database(server, extension=edition == "extension")
    if edition == "sql":
        with db.connect() as provider:
            provider.run(f"CREATE ROLE {KEEPER} LOGIN; ALTER DATABASE {db.name} OWNER TO {KEEPER}")
        Command(db, server.folder).run("install").check_returncode()
    return db


def owner_of(db: Database) -> str:
    with db.connect() as sql:
        found = "SELECT pg_get_userbyid(datdba) FROM pg_database WHERE datname = current_database()"
        return str(sql.value(found))


def has_extension(db: Database) -> bool:
    return owner_of(db) == SUPERUSER


class Command:
    def __init__(self, db: Database, folder: Path) -> None:
        self.program, self.folder = os.path.abspath(os.environ["AUDIT_SPINE"]), folder
        # Nothing else is inherited: DATABASE_URL would send the soak to another database.
        self.env = {name: os.environ[name] for name in ["LD_LIBRARY_PATH"] if name in os.environ}
        self.env |= db.environment() | {"PGUSER": owner_of(db), "PGAPPNAME": "soak command"}
        self.env["TMPDIR"] = str(folder)

    def start(self, *args: str) -> subprocess.Popen[str]:
        return subprocess.Popen(
            [self.program, *args],
            cwd=self.folder,
            env=self.env,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )

    def run(self, *args: str) -> subprocess.CompletedProcess[str]:
        with self.start(*args) as process:
            output, _ = process.communicate()
        return subprocess.CompletedProcess(args, process.returncode, output)
