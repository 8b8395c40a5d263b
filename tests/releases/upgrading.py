"""Installs other SQL than the build's own against today's library, and upgrades it."""

import uuid
from contextlib import contextmanager

from support import Database

from .catalog import describe
from .frozen import CREATE_EXTENSION, extension_folder, load


@contextmanager
def offered(install_sql, version, upgrade_sql=""):
    """Offers `install_sql` under a version of its own, with a script that leads to `version`.

    Other tests share the folder, and the build's own files must stay as they are.
    """
    alias = f"test{uuid.uuid4().hex}"
    scripts = {
        extension_folder() / f"audit_spine--{alias}.sql": install_sql,
        extension_folder() / f"audit_spine--{alias}--{version}.sql": upgrade_sql,
    }
    try:
        for file, text in scripts.items():
            file.write_text(text, "utf-8")
            file.chmod(0o644)  # The server may run as another user.
        yield alias
    finally:
        for file in scripts:
            file.unlink(missing_ok=True)


def install(database, alias, dump=None):
    """A dump brings segments as its release made them, which today's library might not do."""
    script = dump or f"CREATE SCHEMA audit; {CREATE_EXTENSION};"
    assert script.count(CREATE_EXTENSION) == 1
    load(database, script.replace(CREATE_EXTENSION, f"{CREATE_EXTENSION} VERSION '{alias}'"))


def update(database):
    with database.connect() as sql:
        sql.run("ALTER EXTENSION audit_spine UPDATE")


def use(database):
    """Brings about what is made at run time: segments, and an event trigger."""
    with database.connect() as sql:
        sql.run("CREATE TABLE used (id int PRIMARY KEY); SELECT audit.enable('used')")


def describe_fresh(server, used):
    database = Database(server)
    try:
        if used:
            use(database)
        return describe(database)
    finally:
        database.drop()
