"""What several of the import tests share."""

import json
import subprocess
from datetime import datetime

from psycopg.sql import Literal

from cli.helpers import Log
from support.waiting import PATIENCE

IMPORT = "SELECT audit.import(%s, %s, %s, %s)"
LONG_AGO = "2020-05-06 07:08:09+00"
ROW = {"at": LONG_AGO, "op": "insert", "table_name": "posts"}


def utc(text):
    return datetime.fromisoformat(f"{text}+00:00")


def literal(value):
    text = json.dumps(value, ensure_ascii=False) if isinstance(value, dict | list) else value
    return "NULL::text" if text is None else f"{Literal(str(text)).as_string()}::text"


def query_of(*rows):
    """A query for these rows, all of whose columns are text. `ROW` has what a row leaves out."""
    rows = [{"source_id": number} | ROW | row for number, row in enumerate(rows, 1)]
    names = list(dict.fromkeys(name for row in rows for name in row))
    values = (", ".join(literal(row.get(name)) for name in names) for row in rows)
    return f"SELECT * FROM (VALUES ({'), ('.join(values)})) v ({', '.join(names)})"


def run(sql, query, source="old", dry_run=False, until=None):
    return sql.value(IMPORT, source, query, dry_run, until)


def bring(sql, *rows, **options):
    return run(sql, query_of(*rows), **options)


def imported(sql, columns, where="true"):
    return sql.rows(
        f"SELECT {columns} FROM audit.audit_log WHERE source IS NOT NULL AND {where} ORDER BY seq"
    )


def history(sql, columns, key="'posts', 1"):
    return sql.rows(f"SELECT {columns} FROM audit.history({key})")


def warnings(sql):
    return [notice for notice in sql.notices if notice.startswith("WARNING")]


def at(year, op="update", **row):
    """An entry for record 1, whose id is its year."""
    return {"source_id": year, "at": f"{year}-01-01 00:00Z", "op": op, "record_id": 1} | row


def secrets(sql):
    """The imported entries that hold the word SECRET."""
    return imported(sql, "audit_log::text", "audit_log::text LIKE '%SECRET%'")


def jsonl(*records):
    return "".join(f"{json.dumps(record, ensure_ascii=False)}\n" for record in records)


class Importer(Log):
    """Imports files under `source`."""

    source = "old"

    def as_owner(self):
        """From now on, as a role that owns `posts` and has rights in this database only."""
        role = self.db.role("owner")
        self.sql.run(f"ALTER TABLE posts OWNER TO {role}")
        self.sql.run(f"GRANT CREATE ON DATABASE {self.db.name} TO {role}")
        for right in ["read", "configure", "erase", "maintain"]:
            self.sql.run("SELECT audit.grant(%s, %s)", role, right)
        self.sql, self.env["PGUSER"] = self.db.connect(role), role
        return self

    def file_arguments(self, contents, name):
        return "import", self.write(name, contents), "--source", self.source

    def load(self, contents, *args, name="log.txt"):
        return self.run(*self.file_arguments(contents, name), *args)

    def refusal(self, contents, *args, name="log.txt"):
        """What it says of a file that it must refuse as a whole."""
        return self.failure(*self.file_arguments(contents, name), *args)

    def failure(self, *args, **options):
        before = self.seqs()
        message = self.error(*args, **options)
        assert self.seqs() == before
        return message[message.index("error: ") :]

    def entries(self, columns):
        return imported(self.sql, columns, f"source = {literal(self.source)}")

    def on_standard_input(self, *args):
        return subprocess.Popen(
            [self.program, "import", "-", "--source", self.source, *args],
            cwd=self.folder,
            env=self.env,
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
        )

    def pipe(self, contents, *args):
        with self.on_standard_input(*args) as process:
            _, error = process.communicate(contents, timeout=PATIENCE)
        assert process.returncode == 0, error
