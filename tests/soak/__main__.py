"""Writes, migrates, erases and reverts beside `run`, through kills and crashes; checks the log."""

import argparse
import random
import sys

from support import Server

from . import checks
from .editions import EDITIONS, database_with
from .journal import Journal
from .load import SETTINGS, Load, set_up
from .service import Service


def soak(edition: str, seconds: float, seed: int) -> bool:
    server, journal = Server(SETTINGS).start(), Journal()
    print(f"Soaking {edition} for {seconds:g} s with seed {seed} in {server.folder}", flush=True)
    try:
        db = database_with(server, edition)
        set_up(db)
        service = Service(db, journal)
        Load(db, journal, seed, service).run(seconds)
        for what, count in sorted(journal.tally.items()):
            print(f"{count:>12,} {what}")
        with db.connect() as sql:
            entries = sql.value("SELECT count(*) FROM audit.audit_log")
            segments = sql.value("SELECT count(*) FROM audit.segments")
        print(f"Checking {entries:,} entries in {segments} segments", flush=True)
        problems = checks.problems(db, journal, service)
    finally:
        server.stop("immediate")
    if problems:
        print(*problems, f"FAILED: {edition}. Its files stay in {server.folder}", sep="\n")
        return False
    print(
        "The log replays to the tables' contents and accounts for every write. It and the archive",
        f"verify against {len(service.signed_sizes()):,} checkpoints, and hold no erased marker.",
        sep="\n",
    )
    server.destroy()
    return True


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/soak", description=__doc__)
    parser.add_argument("--seconds", type=float, default=1200, help="of load in all; default: 1200")
    parser.add_argument("--seed", type=int, default=random.randrange(10**6), help="default: any")
    parser.add_argument("--edition", choices=EDITIONS, help="default: each for half the time")
    parser.add_argument("--debug", action="store_true", help="use a debug build, with its checks")
    options = parser.parse_args()

    editions = [options.edition] if options.edition else EDITIONS
    passed = [soak(edition, options.seconds / len(editions), options.seed) for edition in editions]
    return 0 if all(passed) else 1


sys.exit(main())
