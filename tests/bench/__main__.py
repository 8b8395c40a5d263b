"""Measure audit_spine against its targets, on scratch servers. Keep the machine otherwise idle."""

import argparse
import os
import platform
import subprocess
import sys
from typing import Protocol

from support.server import bin_dir

from . import (
    comments,
    ddl,
    editions,
    filled_log,
    importing,
    keeping,
    large_log,
    loads,
    memory,
    migrations,
    pgbench,
    privacy,
    proof,
    rails,
    reads,
    recovery,
    segments,
    stream,
    viewer,
    writes,
)
from .report import Report


class Part(Protocol):
    def add_options(self, parser: argparse.ArgumentParser) -> None: ...

    def run(self, options: argparse.Namespace, report: Report) -> None: ...


PARTS: dict[str, Part] = {
    "writes": writes,
    "comments": comments,
    "editions": editions,
    "loads": loads,
    "pgbench": pgbench,
    "segments": segments,
    "memory": memory,
    "ddl": ddl,
    "migrations": migrations,
    "import": importing,
    "rails": rails,
}
# These run last, together, on one log. `keeping` prunes it, so it comes after the others.
LOG_PARTS: dict[str, filled_log.LogPart] = {
    "reads": reads,
    "proof": proof,
    "viewer": viewer,
    "large-log": large_log,
    "privacy": privacy,
    "recovery": recovery,
    "stream": stream,
    "keeping": keeping,
}
NAMES = [*PARTS, *LOG_PARTS]
NEEDING_COMMAND = ("import", "segments", "proof", "viewer", "recovery", "stream", "keeping")


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="bench", description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter
    )
    parser.add_argument("parts", nargs="*", default=NAMES, metavar="PART", help="what to run")
    for part in PARTS.values():
        part.add_options(parser)
    filled_log.add_options(parser)
    for log_part in LOG_PARTS.values():
        log_part.add_options(parser)
    options = parser.parse_args()
    for name in options.parts:
        if name not in NAMES:
            parser.error(f"no part named {name!r}; choose from {', '.join(NAMES)}")
        if name in NEEDING_COMMAND and not os.environ.get("AUDIT_SPINE"):
            parser.error(f"{name} needs the command's path in AUDIT_SPINE, which `make bench` sets")
    if options.chart and "writes" not in options.parts:
        parser.error("--chart draws the part `writes`, so run that too")
    if options.chart and (options.chart.is_dir() or not options.chart.parent.is_dir()):
        parser.error(f"--chart needs a file in a folder that exists, not {options.chart}")
    return options


def main() -> None:
    options = parse_options()
    version = subprocess.check_output([bin_dir() / "postgres", "--version"], text=True).strip()
    print(f"{version} on {platform.system()} {platform.machine()}, {os.cpu_count()} cores")
    report = Report()
    for name in options.parts:
        if name in PARTS:
            with report.section(name):
                PARTS[name].run(options, report)
    if on_log := {name: part for name, part in LOG_PARTS.items() if name in options.parts}:
        with report.section(f"one log for {', '.join(on_log)}"):
            filled_log.run(on_log, options, report)
    report.summary()
    sys.exit(1 if report.failed else 0)


if __name__ == "__main__":
    main()
