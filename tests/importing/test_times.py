"""Spellings of a time. One that could mean two moments is refused until an option settles it."""

import pytest

from importing.helpers import jsonl, utc

OPTIONS = ("--set", "op=insert", "--set", "table_name=posts")
BERLIN = ("--timezone", "Europe/Berlin")

WITH_ZONE = [
    "2020-05-16T17:08:09Z",
    "2020-05-16t17:08:09z",
    "2020-05-16 17:08:09+00",
    "2020-05-16 17:08:09 UTC",
    "2020-05-16 17:08:09.000000 GMT",
    "2020-05-16T19:08:09+02:00",
    "2020-05-16 22:38:09 +0530",
    "2020-05-16 13:38:09-03:30",
    "2020/05/16 17:08:09 UTC",
    "20200516T170809Z",
    "Sat, 16 May 2020 19:08:09 +0200",
    "Sat, 16 May 2020 17:08:09 GMT",
    "1589648889",
    "1589648889.0",
    "1589648889000",
    "1589648889000000",
]
LOCAL = [
    "2020-05-16 19:08:09",
    "2020-05-16T19:08:09",
    "16 May 2020 19:08:09",
    "16-MAY-2020 19:08:09",
    "May 16, 2020 7:08:09 PM",
    "2020-05-16 07:08:09pm",
]


def file_of(*times):
    return "id,at\n" + "".join(f'{number},"{time}"\n' for number, time in enumerate(times))


def read(log, times, *args):
    log.load(file_of(*times), *OPTIONS, *args)
    return [at for (at,) in log.entries("at")]


@pytest.mark.parametrize(
    ("times", "args"),
    [
        (WITH_ZONE, ()),
        (WITH_ZONE + LOCAL, BERLIN),
        (["16/05/2020 19:08:09", "16.5.2020 19:08:09", "16-05-2020 19:08:09"], BERLIN),
        (["5/16/2020 7:08:09 PM", "05-16-2020 19:08:09"], BERLIN),
    ],
)
def test_spellings_of_one_moment(shared, times, args):
    found = dict(zip(times, read(shared, times, *args), strict=True))
    assert found == dict.fromkeys(times, utc("2020-05-16 17:08:09"))


def test_midnight_noon_fractions_and_winter(shared):
    expected = {
        "2020-01-16": "2020-01-15 23:00",
        "2020-01-16 12:30 AM": "2020-01-15 23:30",
        "2020-01-16 12:30 PM": "2020-01-16 11:30",
        "2020-01-16 10:00:00.5": "2020-01-16 09:00:00.500",
        "2020-01-16 10:00:00,25": "2020-01-16 09:00:00.250",
        "2020-01-16 10:00:00.1234560": "2020-01-16 09:00:00.123456",
        "1589648889.25": "2020-05-16 17:08:09.250",
        "1589648889123": "2020-05-16 17:08:09.123",
    }
    assert read(shared, expected, *BERLIN) == [utc(time) for time in expected.values()]


@pytest.mark.parametrize(("order", "day"), [("dmy", "2020-02-01"), ("mdy", "2020-01-02")])
def test_date_order(shared, order, day):
    times = ["01/02/2020 10:00Z", f"{day} 10:00Z"]
    assert read(shared, times, "--date-order", order) == [utc(f"{day} 10:00")] * 2


@pytest.mark.parametrize(
    ("time", "args", "cause"),
    [
        ("2020-05-16 19:08:09", (), "--timezone"),
        ("01/02/2020 10:00", BERLIN, "--date-order"),
        ("16/05/2020 10:00", (*BERLIN, "--date-order", "mdy"), ""),
        ("16/05/20 10:00", BERLIN, "year"),
        ("43967.71399", BERLIN, "spreadsheet"),
        ("1.58965E+12", BERLIN, ""),
        ("2020-05-16 19:08:09 CST", BERLIN, "CST"),
        ("2020-03-29 02:30", BERLIN, "skipped"),
        ("2020-10-25 02:30", BERLIN, "repeated"),
        ("2020-05-16 19:08:09 (PST)", BERLIN, ""),
        ("2020-02-30 10:00Z", (), ""),
        ("2020-05-16 17:08 AM", BERLIN, ""),
        ("0000-00-00 00:00:00", BERLIN, ""),
        ("08:09.1", BERLIN, ""),
        ("now", BERLIN, ""),
    ],
)
def test_refusals(shared, time, args, cause):
    message = shared.refusal(file_of(WITH_ZONE[0], time), *OPTIONS, *args)
    assert message.startswith("error: log.txt, line 3: ")
    assert time in message and cause in message


def test_a_number_in_json(shared):
    shared.load(jsonl({"id": 1, "at": 1589648889.5}, {"id": 2, "at": 1589648889500}), *OPTIONS)
    assert shared.entries("at") == [(utc("2020-05-16 17:08:09.500"),)] * 2


def test_until_leaves_out_that_moment_and_later_ones(shared):
    times = ["2020-05-16 09:59:59.999999Z", "2020-05-16 10:00Z", "2021-01-01 00:00Z"]
    assert read(shared, times, "--until", "2020-05-16T10:00Z") == [utc(times[0][:-1])]
