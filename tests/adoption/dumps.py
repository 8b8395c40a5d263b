"""`pg_dump` and its two loaders, as any role."""

import itertools
import re
from pathlib import Path

from support import Database
from support.edition import HAS_EVENT_TRIGGERS
from support.server import OWNER, SUPERUSER

# Here only a superuser can make the event triggers in a dump.
LOADER = SUPERUSER if HAS_EVENT_TRIGGERS else OWNER
_numbers = itertools.count()


def dump_to_file(db: Database, format_: str, *options: str, user: str = OWNER) -> Path:
    file = db.server.folder / f"dump_{next(_numbers)}.{format_}"
    db.server.run("pg_dump", "-d", db.name, "-U", user, "-F", format_, "-f", file, *options)
    return file


def dump(db: Database, *options: str, user: str = OWNER) -> str:
    """Without the lines that differ from one run to the next."""
    script = dump_to_file(db, "plain", *options, user=user).read_text()
    return re.sub(r"^\\(un)?restrict .*\n", "", script, flags=re.MULTILINE)


def load(db: Database, script: str, *options: str, user: str = LOADER) -> None:
    strictly = ["-X", "-q", "-v", "ON_ERROR_STOP=1"]
    db.server.run("psql", *strictly, "-d", db.name, "-U", user, *options, stdin=script)


def restore(db: Database, file: Path, *options: str, user: str = LOADER) -> None:
    if file.suffix == ".plain":
        load(db, file.read_text(), *options, user=user)
    else:
        db.server.run("pg_restore", "--exit-on-error", "-d", db.name, "-U", user, *options, file)
