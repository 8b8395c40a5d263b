"""Steps that a test spells in SQL, and that the SQL edition's user takes in another way.

Sealing, verifying and erasing go through the command. Roles and the server's settings are the
provider's business. Inside a transaction nothing is rerouted, and the database refuses.
"""

import json
import os
import re
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import psycopg
from psycopg.conninfo import make_conninfo
from psycopg.sql import SQL, Literal

from .server import OWNER, SUPERUSER
from .waiting import PATIENCE

_TOKEN = re.compile(r"""'[^']*'|"[^"]*"|(\$\w*\$).*?\1|/\*.*?\*/|--[^\n]*|.""", re.S)
_PARAMETERS = {
    "seal": "",
    "checkpoint": "",
    "verify": "checkpoint",
    "erase": "entity record_id reason columns children dry_run",
    "erase_column": "target column_name reason",
    "erase_matching": "pattern reason dry_run",
    "erase_tenant": "tenant reason",
    "erase_actor": "actor reason",
}
_CALL = re.compile(
    rf"SELECT (?:(\*|count\(\*\)|problem[\w, ]*) FROM )?audit\.({'|'.join(_PARAMETERS)})\((.*)\)",
    re.S,
)
_FOR_PROVIDER = re.compile(
    r"(CREATE|ALTER|DROP) (ROLE|USER|TABLESPACE) |ALTER SYSTEM |CHECKPOINT$"
    r"|ALTER EXTENSION plpgsql |ALTER DATABASE \w+ SET log_"
    r"|CREATE EXTENSION (?!.*audit_spine)|SELECT pg_(reload_conf|switch_wal|promote)\("
    r"|GRANT [\w, ]+ TO |REVOKE [\w, ]+ FROM "
)
_ON_OBJECT = re.compile(r"(GRANT|REVOKE) .* ON ")
_DENIED = re.compile("only an administrator may|permission denied")
_KEY_NAME = "example.com/tests"
# `audit.checkpoint()` gives the text alone, and the command takes only a signed one.
_signed: dict[str, tuple[str, str]] = {}


class CommandRefusal(psycopg.Error):
    """The command's error, which has no SQLSTATE."""


class CommandDenial(CommandRefusal, psycopg.errors.InsufficientPrivilege):
    """The command's error for a role that lacks a right."""


def _split(text: str, separator: str) -> list[str]:
    """Outside quotes and brackets."""
    pieces, depth = [""], 0
    for match in _TOKEN.finditer(text):
        depth += {"(": 1, "[": 1, ")": -1, "]": -1}.get(match[0], 0)
        if match[0] == separator and not depth:
            pieces.append("")
        else:
            pieces[-1] += match[0]
    return [piece.strip() for piece in pieces if piece.strip()]


def _is_for_provider(statement: str) -> bool:
    return bool(_FOR_PROVIDER.match(statement)) and not _ON_OBJECT.match(statement)


def _is_for_command(statement: str) -> bool:
    return bool(_CALL.fullmatch(statement)) and len(_split(statement, ",")) in (1, 3)


def steps(query: str) -> list[str] | None:
    """Its statements, with the ordinary neighbours kept together. None if all are ordinary."""
    found: list[str] = []
    is_open = False
    for statement in _split(query, ";"):
        if statement.startswith("BEGIN"):
            break
        is_ordinary = not (_is_for_provider(statement) or _is_for_command(statement))
        found.append(f"{found.pop()};\n{statement}" if is_open and is_ordinary else statement)
        is_open = is_ordinary
    else:
        return found if len(found) > 1 or found and not is_open else None
    return None


def take(session: psycopg.Connection[Any], step: str) -> str:
    """Gives what the session is to run in the step's place."""
    if _is_for_provider(step) and session.info.user == OWNER:
        with psycopg.connect(session.info.dsn, user=SUPERUSER, autocommit=True) as provider:
            provider.execute(step)
            if made := re.match(r'CREATE (?:ROLE|USER) (\w+|"[^"]+")', step):
                provider.execute(f"GRANT {made[1]} TO {OWNER}")
        return "SELECT true"
    call = _CALL.fullmatch(step)
    if not call or not _is_for_command(step):
        return step
    columns, name, given = call.groups()
    with TemporaryDirectory() as folder:
        command = _Command(session, Path(folder))
        arguments = _arguments(session, name, given)
        if name == "verify":
            return command.verify(columns or "found", **arguments)
        value = command.erase(**arguments) if arguments else command.checkpoint(name == "seal")
    return SQL("SELECT {}").format(Literal(value)).as_string(session)


def seal_and_expire(session: psycopg.Connection[Any]) -> None:
    """The part of `audit.maintain()` that is left to the command."""
    with TemporaryDirectory() as folder:
        command = _Command(session, Path(folder))
        if session.execute("SELECT FROM audit.spine_due_expiries()").rowcount:
            command.maintain_once()
        else:
            command.checkpoint(seals=True)


def _arguments(session: psycopg.Connection[Any], name: str, given: str) -> dict[str, Any]:
    types = {"columns": "text[]", "children": "boolean", "dry_run": "boolean"}
    found = {}
    for parameter, argument in zip(_PARAMETERS[name].split(), _split(given, ","), strict=False):
        named = re.fullmatch(r"(\w+) => (.*)", argument, re.S)
        key, value = named.groups() if named else (parameter, argument)
        (found[key],) = next(session.execute(f"SELECT ({value})::{types.get(key, 'text')}"))
    return found


class _Command:
    """Connects as the session did."""

    def __init__(self, session: psycopg.Connection[Any], folder: Path) -> None:
        self.session, self.folder, info = session, folder, session.info
        address = f"host={info.host} port={info.port} user={info.user} dbname={info.dbname}"
        if info.options:
            address = make_conninfo(address, options=info.options)
        self.start = [os.path.abspath(os.environ["AUDIT_SPINE"]), "--dbname", address]

    def maintain_once(self) -> None:
        arguments = [*self.start, "--json", "run", "--listen=127.0.0.1:0"]
        with subprocess.Popen(arguments, cwd=self.folder, stdout=subprocess.PIPE) as process:
            try:
                acts = map(json.loads, process.stdout or [])
                act = next(act for act in acts if act.get("job") == "maintain")
            finally:
                process.kill()
        if act["outcome"] == "failed":
            raise CommandRefusal(str(act))

    def run(self, *args: str, may_find_problems: bool = False) -> str:
        done = subprocess.run(
            [*self.start, *args],
            cwd=self.folder,
            capture_output=True,
            text=True,
            timeout=PATIENCE,
            check=False,
        )
        if done.returncode not in (0, may_find_problems):
            kind = CommandDenial if _DENIED.search(done.stderr) else CommandRefusal
            raise kind(done.stderr + done.stdout)
        getattr(self.session, "notices", []).extend(done.stderr.replace(":  ", ": ").splitlines())
        return done.stdout

    def checkpoint(self, seals: bool) -> int | str:
        """The number of entries that it has sealed, or else the checkpoint."""
        size = "SELECT coalesce(sum(size), 0)::bigint FROM audit.spine_seals"
        (before,) = next(self.session.execute(size)) if seals else (0,)
        self.run("keygen", _KEY_NAME, "--output", "key")
        note = self.run("checkpoint", "--key", "key", *["--seal"] * seals)
        text = note[: note.index("\n\n") + 1]
        _signed[text] = note, (self.folder / "key.pub").read_text()
        return int(text.split("\n")[1]) - int(before) if seals else text

    def verify(self, columns: str, checkpoint: str | None = None) -> str:
        options = []
        if checkpoint is not None:
            for file, text in zip(["note", "key.pub"], _signed[checkpoint], strict=True):
                (self.folder / file).write_text(text)
            options = ["--checkpoint", "note", "--key", "key.pub"]
        *problems, last = self.run(
            "--json", "verify", *options, may_find_problems=True
        ).splitlines()
        notice = "NOTICE: checked {checked} sealed entries; {unsealed} are not sealed yet"
        getattr(self.session, "notices", []).append(notice.format(**json.loads(last)))
        return (
            f"SELECT {columns} FROM jsonb_to_recordset($json$[{','.join(problems)}]$json$)"
            " found (problem text, first_seq bigint, last_seq bigint)"
        )

    def erase(self, **given: Any) -> int:
        named = {"reason": "reason", "pattern": "matching", "column_name": "column"}
        named |= {"tenant": "tenant", "actor": "actor"}
        args = [
            f"--{flag}={given[key]}" for key, flag in named.items() if given.get(key) is not None
        ]
        args += [f"--column={name}" for name in given.get("columns") or []]
        args += ["--children"] * bool(given.get("children"))
        args += ["--dry-run" if given.get("dry_run") else "--yes", "--"]
        args += [
            given[key] for key in ("entity", "target", "record_id") if given.get(key) is not None
        ]
        return int(json.loads(self.run("--json", "erase", *args))["erased"])
