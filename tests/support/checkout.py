"""The repository that the tests are in."""

import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


def needs_git() -> None:
    if not (ROOT / ".git").exists():
        pytest.skip("this is not a git checkout")


def tracked_files() -> list[Path]:
    """Relative to `ROOT`. Skips the test outside a git checkout."""
    needs_git()
    listed = subprocess.check_output(["git", "ls-files", "-z"], cwd=ROOT, text=True)
    return [Path(name) for name in listed.split("\0") if name]
