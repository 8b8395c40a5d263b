"""An interval that decides when entries go must not be open to two readings."""

import pytest

from growth.helpers import administrator
from support import refused

# How each is set, and read back.
PLACES = {
    name: (
        f"SELECT audit.configure('{name}', %s)",
        f"SELECT value FROM audit.config WHERE name = '{name}'",
    )
    for name in ("rotate_every", "retention")
} | {
    "enable": (
        "SELECT audit.enable('posts', retention => %s)",
        "SELECT retention::text FROM audit.status",
    )
}
WITHOUT_UNIT = ["90", " 90 ", "1.5", "+7", "@ 90", "1 day 30"]
MINUTES_OR_MONTHS = ["6m", "6 M", "1y6m", "6m 2 days"]
NO_AGE = ["0 days", "-1 day", "1 day ago", "soon", "178000000 years"]
CLEAR = {
    "90 days": "90 days",
    "90d": "90 days",
    "6 months": "6 mons",
    "6min": "00:06:00",
    "500ms": "00:00:00.5",
    "1 day 12:00": "1 day 12:00:00",
    "P6M": "6 mons",
    "PT6M": "00:06:00",
}


@pytest.fixture
def admin(db, posts):
    return administrator(db)


@pytest.mark.parametrize("place", PLACES)
def test_what_is_refused(admin, place):
    change, read = PLACES[place]
    admin.run(change, "7 years")
    for values, hint in [(WITHOUT_UNIT, "unit"), (MINUTES_OR_MONTHS, "months"), (NO_AGE, "")]:
        for value in values:
            with refused("22023", hint):
                admin.run(change, value)
    assert admin.value(read) == "7 years"


@pytest.mark.parametrize("place", PLACES)
def test_what_is_taken(admin, place):
    change, read = PLACES[place]
    for value, meaning in CLEAR.items():
        admin.run(change, value)
        assert admin.value(read) == meaning


def test_a_number_is_no_retention(admin):
    with refused("22023", "unit"):
        admin.run("SELECT audit.enable('posts', retention => 90)")


@pytest.mark.parametrize("style", ["postgres", "postgres_verbose", "sql_standard", "iso_8601"])
def test_a_value_of_type_interval_is_taken_in_any_style(admin, style):
    admin.run(f"SET IntervalStyle = {style}")
    for value in ["1 year", "6 months", "90 days", "6 minutes", "1 year 2 days 3 hours"]:
        admin.run("SELECT audit.enable('posts', retention => %s::interval)", value)
        assert admin.value("SELECT retention::text = %s::interval::text FROM audit.status", value)
