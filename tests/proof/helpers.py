"""What several of the proof tests share."""

import re
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager, nullcontext

from support import Connection
from support.edition import IS_SQL
from support.server import SUPERUSER
from support.waiting import wait_until

PERSONAL = "PERSONAL"
SEGMENT = "audit.audit_log_000000"
# Turns a wait that must not happen into a failure instead of a hang.
IMPATIENT = "-c lock_timeout=60s"


def add(sql, first, last=None):
    """Inserts these ids into `posts`."""
    series = f"generate_series({first}, {last or first})"
    sql.run(f"INSERT INTO posts SELECT g, 'x', 0 FROM {series} g")


def seqs(sql, where="true"):
    return sql.column(f"SELECT seq FROM audit.audit_log WHERE {where} ORDER BY seq")


def whole_log(sql):
    return sql.column("SELECT l::text FROM audit.audit_log l ORDER BY seq")


def fed(sql):
    """The ids of the inserted rows that the feed shows, in its order."""
    return sql.column("SELECT record_id::int FROM audit.feed(0, NULL) WHERE op = 'INSERT'")


def seal(sql):
    return sql.value("SELECT audit.seal()")


def checkpoint(sql):
    return sql.value("SELECT audit.checkpoint()")


def sealed(sql):
    """Seals, and gives the checkpoint."""
    seal(sql)
    return checkpoint(sql)


def origin_of(checkpoint):
    return checkpoint.splitlines()[0]


def size_of(checkpoint):
    return int(checkpoint.splitlines()[1])


def verify(sql, checkpoint=None):
    return sql.rows("SELECT problem, first_seq, last_seq FROM audit.verify(%s)", checkpoint)


def counts(sql):
    """How many entries `verify` says that it checked, and how many are not sealed."""
    sql.notices.clear()
    verify(sql)
    (notice,) = sql.notices
    found = re.fullmatch(r"NOTICE: checked (\d+) sealed entries; (\d+) are not sealed yet", notice)
    assert found, notice
    return int(found[1]), int(found[2])


def assert_intact(sql, *checkpoints):
    """The log verifies as it is, and again with all of it sealed."""
    assert verify(sql) == []
    for kept in checkpoints:
        assert verify(sql, kept) == []
    newest = sealed(sql)
    assert size_of(newest) == len(seqs(sql))
    for kept in (*checkpoints, newest):
        assert verify(sql, kept) == []


def assert_located(problems, *places):
    """Each place is inside a problem's range, and each range is narrow and holds a place."""
    ranges = [range(first, last + 1) for _, first, last in problems]
    for seq in places:
        assert any(seq in span for span in ranges), problems
    for span in ranges:
        assert len(span) <= 1024 and any(seq in span for seq in places), problems


def unguarded(database):
    """A superuser who has gone around the append-only guards by editing the catalog."""
    with database.connect(SUPERUSER) as sql:
        sql.run("UPDATE pg_trigger SET tgenabled = 'D' WHERE tgname = 'append_only'")
    return database.connect(SUPERUSER)


def erase(sql, entity, record_id, columns=None):
    return sql.value("SELECT audit.erase(%s, %s, 'request 17', %s)", entity, record_id, columns)


def erase_entries(sql, seqs, columns=None):
    return sql.value("SELECT audit.erase_entries(%s::bigint[], 'request 17', %s)", seqs, columns)


def erase_actor(sql, actor):
    return sql.value("SELECT audit.erase_actor(%s, 'request 17')", actor)


def accounts(sql):
    """What each ADMIN entry of an erasure names, as (fields, seqs) pairs."""
    all_values = sql.column("""SELECT new_values FROM audit.audit_log
                               WHERE op = 'ADMIN' AND action = 'erase' ORDER BY seq""")
    return [[(g["fields"], g["seqs"]) for g in values["erased"]] for values in all_values]


def traces(sql, marker=PERSONAL):
    """Where the marker is, as text or as bytes: the extension's tables, and their statistics."""
    tables = sql.column("""SELECT oid::regclass::text FROM pg_class
                           WHERE relnamespace = 'audit'::regnamespace AND relkind IN ('r', 'm')""")
    sources = {table: table for table in tables}
    sources["pg_statistic"] = """(SELECT s.* FROM pg_statistic s JOIN pg_class c ON c.oid = starelid
                                  WHERE relnamespace = 'audit'::regnamespace)"""
    search = "SELECT EXISTS (SELECT FROM {} t WHERE strpos(t::text, %s) + strpos(t::text, %s) > 0)"
    with Connection.connect(sql.info.dsn, user=SUPERUSER) if IS_SQL else nullcontext(sql) as root:
        return [
            name
            for name, source in sources.items()
            if root.value(search.format(source), marker, marker.encode().hex())
        ]


@contextmanager
def warnings(sql):
    """The list holds the block's warnings once it has ended."""
    found = []
    sql.notices.clear()
    yield found
    found.extend(notice for notice in sql.notices if notice.startswith("WARNING"))


def copy(source, target, *options):
    """Dumps one database, in UTF-8, and loads it into another without even a warning."""
    dump = source.server.run("pg_dump", "-d", source.name, "--encoding=UTF8", *options)
    strict = ["-Xq", "-v", "ON_ERROR_STOP=1", "-f", "-"]
    load = target.server.run("psql", "-d", target.name, *strict, stdin=dump.stdout)
    assert dump.stderr + load.stderr == ""
    return target.connect()


@contextmanager
def stuck_in_mid_seal(database, sealer):
    """Enters, with the call's future, once `seal` has stored all seals before leaf 512.

    It then waits for an uncommitted row that has the key of its next one.
    """
    obstacle, pid = database.connect(), sealer.info.backend_pid
    obstacle.run("BEGIN; INSERT INTO audit.spine_seals VALUES (512, 0, 0, 0, '', '')")
    with ThreadPoolExecutor(1) as pool, closing(obstacle):
        sealing = pool.submit(seal, sealer)
        waits = "SELECT count(*) FROM pg_locks WHERE pid = %s AND NOT granted AND locktype = %s"
        wait_until(lambda: obstacle.value(waits, pid, "transactionid"))
        yield sealing
