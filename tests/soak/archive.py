"""The checks of what `run` leaves: its checkpoints and its archive. Each yields its problems."""

import re
from collections.abc import Iterator
from pathlib import Path

import duckdb

from support import Connection

from . import faults
from .journal import Journal
from .service import Service

MARKER = "marker-[0-9]+-"
# An erasure by actor may have reached every file, so this can take as long as archiving anew.
PATIENCE = 1200


def catch_up(sql: Connection, service: Service) -> Iterator[str]:
    """Lets `run` sign all entries, and archive those so far with every erasure."""
    sql.run("SELECT audit.configure('rotate_every', NULL)")
    # The SQL edition puts a rotation off if it has first to make the next segment.
    current = "SELECT number FROM audit.segments WHERE current"
    last = sql.value(current)
    for _ in range(2):
        if sql.value(current) == last:
            sql.run("SELECT audit.rotate()")
    if sql.value(current) == last:
        yield "the last segment could not be closed"
    behind = """SELECT EXISTS (SELECT FROM audit.segments WHERE NOT (current OR archived))
                    OR EXISTS (SELECT FROM audit.archives WHERE pending_erasures > 0)"""

    def is_done() -> bool:
        if sql.value(behind):
            return False
        return service.signed_sizes()[-1:] == sql.column("SELECT count(*) FROM audit.audit_log")

    # A job that keeps failing need not be waited for.
    limit, problems = len(service.journal.problems) + 10, service.journal.problems
    with service.running(maintain=0.2, checkpoint=0.2, archive=0.2):
        has_ended = faults.wait_for(lambda: len(problems) > limit or is_done(), PATIENCE, pause=0.3)
    if not has_ended or len(problems) > limit:
        yield "run did not catch up with the log"


def signatures(service: Service) -> Iterator[str]:
    if lost := service.announced - set(service.signed_sizes()):
        yield f"run has not kept its checkpoints of {sorted(lost)[:9]} entries"
    # `run` may have been killed before the seals of its last checkpoint reached the archive.
    if (done := service.command.run("archive", str(service.archive))).returncode:
        yield f"archive failed: {done.stdout[-2000:]}"
    signed = ["verify", f"--checkpoint={service.checkpoints}", "--key=key.pub"]
    for what, args in [("log", signed), ("archive", [*signed, f"--archive={service.archive}"])]:
        done = service.command.run(*args)
        if done.returncode:
            yield f"the {what} does not verify: {done.stdout[-2000:]}"


def markers_in_archive(folder: Path, journal: Journal) -> Iterator[str]:
    """Also in files that a killed `run` left behind, as far as they can be read."""
    found: set[str] = set()
    offline = {"autoinstall_known_extensions": False, "autoload_known_extensions": False}
    query = f"""SELECT DISTINCT unnest(regexp_extract_all(e::text, '{MARKER}'))
                FROM read_parquet(?, hive_partitioning = false) e"""
    with duckdb.connect(config={**offline}) as duck:
        for file in filter(Path.is_file, folder.rglob("*")):
            content = file.read_bytes()
            found.update(text.decode() for text in re.findall(MARKER.encode(), content))
            if content[:4] == content[-4:] == b"PAR1":
                found.update(text for (text,) in duck.execute(query, [str(file)]).fetchall())
    return _misplaced(found, journal, "archive")


def markers_in_log(sql: Connection, journal: Journal) -> Iterator[str]:
    query = f"""SELECT DISTINCT found[1] FROM audit.audit_log l,
                regexp_matches(l::text, '{MARKER}', 'g') found
                WHERE strpos(l::text, 'marker-') > 0"""
    return _misplaced(set(sql.column(query)), journal, "log")


def _misplaced(found: set[str], journal: Journal, place: str) -> Iterator[str]:
    for marker in journal.markers:
        if marker.is_erased and marker.text in found:
            yield f"the {place} still holds {marker.text}, which was erased"
        if not marker.is_asked_for and marker.text not in found:
            yield f"the {place} lacks {marker.text}, which nobody erased"
