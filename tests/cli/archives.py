"""Archives as another program sees them: through DuckDB."""

import json
import shutil

import duckdb

SEGMENT_WIDTH = 10**10


def duck(query, *params):
    offline = {"autoinstall_known_extensions": False, "autoload_known_extensions": False}
    with duckdb.connect(config=offline | {"threads": 1}) as connection:
        cursor = connection.execute(query, params)
        names = [column[0] for column in cursor.description]
        return [dict(zip(names, row, strict=True)) for row in cursor.fetchall()]


def read_parquet(files, hive=False):
    source = f"read_parquet(?, hive_partitioning = {hive})"
    return duck(f'SELECT * REPLACE (epoch_us("at") AS "at") FROM {source} ORDER BY seq', str(files))


def stored(log, where="true"):
    """Every column of the log's entries, in the form that `read_parquet` gives."""
    columns = log.sql.rows("""
        SELECT attname, atttypid::regtype::text FROM pg_attribute
        WHERE attrelid = 'audit.audit_log'::regclass AND attnum > 0 ORDER BY attnum
    """)
    forms = dict.fromkeys(["bigint", "boolean", "bytea"], "{}") | {
        "timestamp with time zone": "(extract(epoch FROM {}) * 1000000)::bigint",
        "xid8": "{}::text::bigint",
        "inet": "abbrev({})",
    }
    select = ", ".join(forms.get(kind, "{}::text").format(name) for name, kind in columns)
    rows = log.sql.rows(f"SELECT {select} FROM audit.audit_log WHERE {where} ORDER BY seq")
    return [dict(zip([name for name, _ in columns], row, strict=True)) for row in rows]


def closed(log):
    """The entries of the segments that are no longer written to."""
    return stored(log, f"seq < (SELECT number * {SEGMENT_WIDTH} FROM audit.segments WHERE current)")


def footer(part):
    query = "SELECT value FROM parquet_kv_metadata(?) WHERE key = 'audit_spine'"
    return json.loads(duck(query, str(part))[0]["value"])


def rewrite(part, query="FROM part", new_footer=None):
    """As someone who can write to the archive, and keeps the file well-formed."""
    text = json.dumps(new_footer or footer(part)).replace("'", "''")
    draft = part.with_name("draft")
    # With statistics, DuckDB would mark the columns that have no NULL as required.
    duck(f"""
        SET disabled_optimizers = 'statistics_propagation';
        CREATE TABLE part AS FROM read_parquet('{part}', hive_partitioning = false);
        COPY ({query}) TO '{draft}'
          (FORMAT parquet, COMPRESSION zstd, KV_METADATA {{audit_spine: '{text}'}})
    """)
    draft.replace(part)


class Archive:
    """In `folder`; or on `s3`, and then `folder` takes a fresh copy for each reading."""

    def __init__(self, offline, folder, s3=None):
        self.offline, self.folder, self.s3 = offline, folder, s3
        self.url = f"s3://{s3.BUCKET}/{folder.name}" if s3 else str(folder)
        self.env = s3.env if s3 else {}

    def update(self, log, **options):
        return log.json("archive", self.url, env=self.env, **options)

    def files(self, pattern="*"):
        if self.s3:
            shutil.rmtree(self.folder, ignore_errors=True)
            self.s3.download(self.folder.name, self.folder)
        return sorted(file for file in self.folder.rglob(pattern) if file.is_file())

    def parts(self):
        return self.files("*.parquet")

    def contents(self):
        return {file.relative_to(self.folder): file.read_bytes() for file in self.files()}

    def entries(self, hive=False):
        return read_parquet(self.folder / "entries/**/*.parquet", hive) if self.parts() else []

    def holds(self, text):
        """In any file's bytes, statistics and footers included, or in any value."""
        in_bytes = any(text.encode() in contents for contents in self.contents().values())
        return in_bytes or text in repr(self.entries())

    def verify(self, *args, status=0):
        """With no database. Gives the lines of its output."""
        return self.offline.json(
            "verify", "--archive", self.url, *args, status=status, env=self.env
        )

    def problems(self, *args):
        *problems, summary = self.verify(*args, status=1)
        assert summary["problems"] == len(problems) > 0
        return [(each["problem"], each["first_seq"], each["last_seq"]) for each in problems]
