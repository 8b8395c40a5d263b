"""Which Ruby gems are installed."""

import subprocess
from functools import cache

import pytest


@cache
def has_gems(*names: str) -> bool:
    check = ["ruby", "-e", "exit ARGV.all? { |name| Gem.find_files(name).any? }", *names]
    try:
        return subprocess.run(check, capture_output=True, check=False).returncode == 0
    except FileNotFoundError:
        return False


def needs_gems(*names: str) -> None:
    """Each is named as in `require`."""
    if not has_gems(*names):
        pytest.skip(f"needs Ruby with {', '.join(names)}; scripts/setup-rails gets what Debian has")
