"""Writes, migrates, seals and erases through kills and crashes; then checks the log."""

import argparse
import random
import sys

from support import Database, Server

from . import checks
from .journal import Journal
from .load import SETTINGS, Load, set_up


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/soak", description=__doc__)
    parser.add_argument("--seconds", type=float, default=1200, help="of load; default: 1200")
    parser.add_argument("--seed", type=int, default=random.randrange(10**6), help="default: any")
    parser.add_argument("--debug", action="store_true", help="use a debug build, with its checks")
    options = parser.parse_args()

    server, journal = Server(SETTINGS).start(), Journal()
    print(
        f"Soaking for {options.seconds:g} s with seed {options.seed} in {server.folder}", flush=True
    )
    try:
        db = Database(server)
        set_up(db)
        Load(db, journal, options.seed).run(options.seconds)
        for what, count in sorted(journal.tally.items()):
            print(f"{count:>12,} {what}")
        with db.connect() as sql:
            entries = sql.value("SELECT count(*) FROM audit.audit_log")
        print(f"Checking {entries:,} entries", flush=True)
        problems = checks.problems(db, journal)
    finally:
        server.stop("immediate")
    if problems:
        print(*problems, f"FAILED. The server's files stay in {server.folder}", sep="\n")
        return 1
    server.destroy()
    print("The log replays to the tables' contents, accounts for every write, and verifies.")
    return 0


sys.exit(main())
