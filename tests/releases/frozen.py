"""A frozen release's folder, and the build that it is tried with."""

import json
import os
import subprocess
from pathlib import Path

from cli.helpers import Command

RELEASES = Path(__file__).parent
CREATE_EXTENSION = "CREATE EXTENSION IF NOT EXISTS audit_spine WITH SCHEMA audit"


def frozen_versions():
    return sorted(folder.name for folder in RELEASES.glob("[0-9]*") if folder.is_dir())


def extension_folder():
    pg_config = os.environ.get("PG_CONFIG", "pg_config")
    return Path(subprocess.check_output([pg_config, "--sharedir"], text=True).strip(), "extension")


def built_version():
    control = (extension_folder() / "audit_spine.control").read_text("utf-8")
    (line,) = [line for line in control.splitlines() if line.startswith("default_version")]
    return line.split("'")[1]


def built_install_sql():
    return (extension_folder() / f"audit_spine--{built_version()}.sql").read_text("utf-8")


def command_on(program, database, folder):
    return Command(program, folder, **database.environment())


def ask(sql, query, columns=None):
    """An answer as text, without the NULLs. `columns` leaves out those that came later."""
    columns = columns or [column.name for column in sql.execute(query).description]
    texts = ", ".join(f'answer."{column}"::text' for column in columns)
    rows = [
        {column: text for column, text in zip(columns, row, strict=True) if text is not None}
        for row in sql.rows(f"SELECT {texts} FROM ({query}) answer")
    ]
    return {"query": query, "columns": columns, "rows": rows}


def load(database, dump):
    options = ["-X", "-q", "-v", "ON_ERROR_STOP=1", "--single-transaction", "-f", "-"]
    database.server.run("psql", *options, "-d", database.name, stdin=dump)


class Release:
    def __init__(self, folder):
        self.folder, self.version = folder, folder.name
        self.install_sql, self.dump = self.read("install.sql"), self.read("dump.sql")
        self.answers = json.loads(self.read("answers.json"))
        self.key = "--key", folder / "key.pub"
        self.checkpoint = "--checkpoint", folder / "checkpoint.txt"

    def read(self, name):
        return (self.folder / name).read_text("utf-8")

    def answers_of(self, sql):
        """The questions are the release's own, so the story is free to change."""
        return [ask(sql, answer["query"], answer["columns"]) for answer in self.answers]
