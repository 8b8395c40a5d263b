"""Freezes the build that PG_CONFIG and AUDIT_SPINE name. `make freeze` builds both first."""

import argparse
import os
import sys
from pathlib import Path

from .freezing import Refusal, freeze
from .frozen import RELEASES

parser = argparse.ArgumentParser(prog="scripts/freeze", description=__doc__)
parser.add_argument(
    "--into",
    type=Path,
    default=RELEASES,
    metavar="FOLDER",
    help="where the version's folder goes (default: tests/releases)",
)
releases = parser.parse_args().into
if not os.environ.get("AUDIT_SPINE"):
    sys.exit("error: AUDIT_SPINE must name the built command; `make freeze` sets it")
try:
    print(f"Made {freeze(os.path.abspath(os.environ['AUDIT_SPINE']), releases)}")
except Refusal as refusal:
    sys.exit(f"error: {refusal}")
