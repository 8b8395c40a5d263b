"""The short form of `make soak`."""

import pytest

from soak import checks
from soak.editions import EDITIONS, database_with
from soak.fuzzing import SEED
from soak.journal import Journal
from soak.load import SETTINGS, Load, set_up
from soak.service import Service


@pytest.mark.parametrize("edition", EDITIONS)
def test_the_log_comes_through_kills_and_crashes(new_server, edition):
    db, journal = database_with(new_server(SETTINGS).start(), edition), Journal()
    set_up(db)
    service = Service(db, journal)
    Load(db, journal, int(SEED), service).run(seconds=4)
    assert checks.problems(db, journal, service) == []
    db.close()
