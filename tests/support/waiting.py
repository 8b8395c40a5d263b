"""Waiting for what another process does."""

import time
from collections.abc import Callable

PATIENCE = 60  # Seconds. Only so that a hang fails.


def wait_until(condition: Callable[[], object]) -> None:
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.01)
