"""A bad parameter gets a 400 that names it, and none gets a 500."""

from urllib.parse import urlencode

import pytest

from api.story import TOKENS, every_route, one_of_each

HUGE = "9" * 20
NO_INTEGERS = ["x", "1.5", "1e3", "0x10", "１", "1;"]
NO_TIMES = [
    "soon",
    "13/13/2026",
    "2026-02-30",
    "2026-01-01T25:00Z",
    "99999-01-01",
    "1month",
    f"{HUGE}d",
]
# Each is either used or refused by name.
ODD = [
    *["0", "-1", str(2**31), str(2**63 - 1), str(-(2**63)), HUGE, " ", "'", '"', "\\", "{", "🏺"],
    *["0000-01-01", "0001-01-01", "-004800-01-01T00:00Z", "-009999-01-03T00:00Z", "4000000d"],
    *["9999-12-30T21:59:59.999999999Z", "2016-12-31T23:59:60Z", "1ns", "x" * 5000],
]
RECORD = "table=posts&record_id=1"


def parameters(api, story):
    """Each documented query parameter, with a request in which it can be varied."""
    requests = every_route(story)
    for path, operation in api.operations().items():
        for parameter in operation.get("parameters", []):
            if parameter["in"] == "query":
                name, others = parameter["name"], dict(requests[path])
                for dropped in {name, "seq"} if name in ("at", "before") else {name}:
                    others.pop(dropped, None)
                yield path, name, others


@pytest.mark.parametrize(
    ("route", "name", "values"),
    [
        ("entries?", "limit", ["0", "-1", *NO_INTEGERS]),
        ("entries?", "tx", [HUGE, str(2**63), *NO_INTEGERS]),
        ("entries?", "table", ["a.b.c.d", '"', "x" * 3000]),
        ("entries?", "no_actor", ["perhaps"]),
        ("entries?", "op", ["upsert", "insert,update"]),
        ("entries?", "since", NO_TIMES),
        ("entries?", "until", NO_TIMES),
        ("entries?", "cursor", ["x", "!", HUGE, "1.2.3", "🏺"]),
        ("entries?since=1d&", "cursor", ["x", "!", HUGE, "1.2.3", "🏺"]),
        ("feed?", "after", [HUGE, *NO_INTEGERS]),
        ("counts?", "buckets", ["0", "501", "-1", HUGE, *NO_INTEGERS]),
        ("counts?until=2020-01-01&", "since", ["2020-01-02", "1h"]),
        ("export?", "format", ["xlsx", "parquet"]),
        (f"record?{RECORD}&", "limit", ["0", "x"]),
        (f"record?{RECORD}&", "cursor", ["x", HUGE]),
        (f"state?{RECORD}&", "seq", [HUGE, *NO_INTEGERS]),
        (f"state?{RECORD}&", "at", NO_TIMES),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_values(api, route, name, values):
    for value in values:
        error = api.error(400, route + urlencode({name: value}))
        assert error["parameter"] == name and name in error["error"], value


@pytest.mark.parametrize(
    ("request_", "names"),
    [
        ("record?table=posts", ["record_id"]),
        ("record?table=&record_id=1", ["table"]),
        ("state?record_id=1&seq=1", ["table"]),
        (f"state?{RECORD}", ["seq", "at"]),
        (f"state?{RECORD}&seq=1&at=1h", ["seq", "at"]),
        ("transactions/first", ["tx"]),
        (f"transactions/{HUGE}", ["tx"]),
        ("transactions/%00", ["tx"]),
        ("transactions/%ff", ["tx"]),
    ],
)
def test_missing_conflicting_and_path_parameters(api, request_, names):
    assert api.error(400, request_)["parameter"] in names


def test_unknown_parameters(api, story):
    for path, given in one_of_each(story).items():
        if path not in ("/metrics", "/api/v1/openapi.json"):
            assert api.error(400, path, **given, acter="alice")["parameter"] == "acter"


def test_only_a_list_may_be_repeated(api, story):
    requests = every_route(story)
    for path, operation in api.operations().items():
        for each in operation.get("parameters", []):
            if each["in"] == "query" and each["schema"].get("type") != "array":
                name = each["name"]
                error = api.error(400, path, **requests[path] | {name: ["1", "1"]})
                assert error["error"] == f"{name}: it is given more than once"


@pytest.mark.parametrize("ending", ["{0}=a%00b", "{0}=%ff"])
def test_nul_bytes_and_bytes_that_are_no_text(api, story, ending):
    found = list(parameters(api, story))
    assert len(found) > 50
    for path, name, others in found:
        query = "&".join(filter(None, [urlencode(others), ending.format(name)]))
        assert api.error(400, f"{path}?{query}")["parameter"] == name, (path, name)


def test_no_odd_value_is_a_server_error(api, story):
    acme, failures = api.using(TOKENS["acme"]), []
    for path, name, others in parameters(api, story):
        # The routes share their filters, and few entries keep this quick.
        if name in ("actor", "tenant", "action", "request_id", "op") and "entries" not in path:
            continue
        if name != "actor" and path.endswith(("entries", "feed", "counts", "export")):
            others["actor"] = "nobody"
        for number, value in enumerate(ODD):
            target = f"{path}?{urlencode(others | {name: value})}"
            is_for_tenants = not path.endswith(("diff", "revert", "restore", "report"))
            response = (acme if number % 4 == 3 and is_for_tenants else api).send("GET", target)
            named = {name, "since"} if name == "until" else {name}
            refused = response.status == 400 and response.json["parameter"] in named
            if response.status not in (200, 404, 422) and not refused:
                failures.append((target[:120], response.status, response.text[:120]))
    assert failures == []


@pytest.mark.parametrize(
    "route", ["entries?", "entries?since=1d&", "record?table=posts&record_id=72&"]
)
def test_a_damaged_cursor_is_refused_or_harmless(api, route):
    cursor = api.get(f"{route}limit=1")["next"]
    damaged = [cursor[:n] for n in range(1, len(cursor))] + [cursor * 2, "9" * 5 + cursor]
    damaged += [cursor[:n] + c + cursor[n + 1 :] for n in range(len(cursor)) for c in "9-"]
    for each in damaged:
        response = api.send("GET", f"/api/v1/{route}limit=1&{urlencode({'cursor': each})}")
        assert response.status == 200 or response.json["parameter"] == "cursor", each
