"""`entries`: filters, pages and their limits."""

from decimal import Decimal

import pytest

from api.client import seqs_of
from api.story import AWKWARD, BIG, ITEMS, NAMES, PRECISE, filters

EMPTY = {"entries": [], "next": None, "searched_to": None, "note": None, "actors": {}}


def test_entries_are_as_the_command_prints_them(api, story):
    page = api.get("entries", limit=500)
    for entry in page["entries"]:
        del entry["changed"], entry["hidden"]
    assert page["entries"] == story.json("log", "-n", 0)[::-1]
    assert page["next"] is None


def test_an_entry_names_the_fields_that_sql_says_it_changed(api, story):
    entries = api.get("entries", op="UPDATE", limit=500)["entries"]
    assert entries
    for entry in entries:
        fields = story.sql.column(
            "SELECT field FROM audit.audit_log l, audit.changes(l) WHERE seq = %s", entry["seq"]
        )
        assert {path[0] for path in entry["changed"]} == set(fields)


def test_each_filter_agrees_with_sql(api, story):
    for given, where in filters(story):
        assert 0 < len(story.seqs(where)) < len(story.seqs()), where
        assert api.seqs(**given) == story.seqs(where)[::-1], given


@pytest.mark.parametrize(
    "given",
    [
        {"actor": "ALICE"},
        {"actor": "a%"},
        {"actor": "alice' OR 'a' = 'a"},
        {"tx": -1},
        {"tx": BIG},
        {"until": "2000-01-01"},
        {"until": "2h"},
        {"since": "9999-01-01"},
        {"actor": "alice", "op": "delete"},
    ],
    ids=lambda given: str(given)[:40],
)
def test_no_match_is_an_empty_page(api, given):
    assert api.get("entries", **given) == EMPTY


def test_an_empty_parameter_is_absent(api):
    empty = dict.fromkeys(["table", "actor", "op", "tx", "since", "limit", "cursor"], "")
    assert api.get("entries", **empty) == api.get("entries")


def test_numbers_keep_every_digit(api):
    assert PRECISE in api.request("entries", actor="bob").text
    (entry,) = api.get("entries", table=ITEMS, op="insert")["entries"]
    assert entry["new_values"] == {"cart": "z", "line": BIG, "price": Decimal("0.10")}
    assert str(entry["new_values"]["price"]) == "0.10"


def test_a_page_names_its_own_actors(api):
    assert api.get("entries", actor="bob")["actors"] == {"bob": NAMES["bob"]}
    assert api.get("entries", actor=AWKWARD)["actors"] == {}


@pytest.mark.parametrize("since", [None, "1d"], ids=["by seq", "by time"])
@pytest.mark.parametrize("limit", [7, 30, 91])
def test_pages_lose_and_repeat_nothing(api, story, since, limit):
    expected = story.seqs("op = 'INSERT' AND table_name = 'public.posts'")[::-1]
    pages = api.pages("entries", table="posts", op="insert", since=since, limit=limit)
    assert len(expected) == 90
    assert list(map(seqs_of, pages)) == [expected[n : n + limit] for n in range(0, 90, limit)]


def test_pages_by_time_where_times_tie_and_differ_from_the_order_of_writing(log, serve):
    log.add(20)
    log.rotate()
    log.add(20)
    log.tamper("UPDATE audit.audit_log SET at = '2020-01-01'::date + seq % 3 * interval '1 us'")
    api = serve(log.db)
    by_time = log.sql.column("SELECT seq FROM audit.audit_log ORDER BY at DESC, seq DESC")
    assert api.seqs(since="2020-01-01", limit=4) == by_time
    assert api.seqs(until="2021-01-01", limit=1) == by_time
    assert api.seqs(limit=4) == log.seqs()[::-1] != by_time


@pytest.mark.parametrize("since", [None, "1d"], ids=["by seq", "by time"])
def test_new_entries_do_not_shift_later_pages(log, serve, since):
    log.add(9)
    api, expected = serve(log.db), log.seqs()[::-1]
    page = api.get("entries", since=since, limit=4)
    log.add(3)
    assert seqs_of(api.get("entries", since=since, cursor=page["next"])) == expected[4:]


def test_page_sizes(log, serve):
    log.add(600)
    api = serve(log.db)
    for limit, size in [(None, 50), (1, 1), (500, 500), (501, 500), (10**9, 500)]:
        page = api.get("entries", limit=limit)
        assert (len(page["entries"]), bool(page["next"])) == (size, True), limit


def test_large_entries_end_a_page_early_and_one_always_fits(log, serve):
    for number, megabytes in enumerate([9, 3, 3, 3, 3]):
        log.sql.run(f"INSERT INTO posts VALUES ({number}, repeat('x', {megabytes} * 1000000))")
    api = serve(log.db)
    pages = api.pages("entries")
    assert 1 < len(pages[0]["entries"]) < 4
    assert [seq for page in pages for seq in seqs_of(page)] == log.seqs()[::-1]
    assert api.get("feed", after=0)["more"]
    assert api.follow(0)[0] == log.seqs()


def test_an_empty_log(db, serve):
    api = serve(db)
    assert api.get("entries") == EMPTY
    assert api.get("counts")["total"] == api.get("feed")["after"] == api.get("proof")["sealed"] == 0
    assert api.get("tables") == {"tables": []}
