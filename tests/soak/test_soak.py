"""The short form of `make soak`."""

from soak import checks
from soak.fuzzing import SEED
from soak.journal import Journal
from soak.load import Load


def test_the_log_comes_through_kills_and_crashes(soaked):
    journal = Journal()
    Load(soaked, journal, seed=int(SEED)).run(seconds=7)
    assert checks.problems(soaked, journal) == []
