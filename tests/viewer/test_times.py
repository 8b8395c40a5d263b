"""Choosing a period, in a zone that is not the server's."""

from datetime import datetime, timezone
from urllib.parse import parse_qs, urlsplit

import pytest
from playwright.sync_api import expect

from support.server import SUPERUSER
from viewer.driving import button, control, entries, export, link, region, seqs, settle
from viewer.shop import events

TOKYO = {"timezone_id": "Asia/Tokyo", "locale": "en-US"}
# On Tokyo's clock, nine hours ahead of the server's.
VISITS = ["03-01 23:30", "03-02 00:00", "03-02 08:00", "03-02 23:59:59.9", "03-03 00:30"]
NOW = datetime(2020, 3, 2, 20, tzinfo=timezone.utc)  # 05:00 on the 3rd.


@pytest.fixture(scope="module")
def visits(shop):
    """The seqs of VISITS, whose times only a superuser can set."""
    sql = shop.connect(SUPERUSER)
    made = events(sql, "visit", len(VISITS))
    guards = "UPDATE pg_trigger SET tgenabled = %s WHERE tgname = 'append_only'"
    sql.run(guards, "D")
    with shop.connect(SUPERUSER) as other:
        for seq, at in zip(made, VISITS, strict=True):
            other.run("UPDATE audit.audit_log SET at = %s WHERE seq = %s", f"2020-{at}+09", seq)
    sql.run(guards, "A")
    return made


def shown(page, visits):
    return sorted(visits.index(seq) for seq in seqs(page))


def choose(page, label):
    control(page, "Time").select_option(label=label)
    settle(page)


def type_into(page, label, keys):
    control(page, label).focus()
    page.keyboard.type(keys)
    settle(page)


def test_a_date_alone_is_its_whole_day(tour, visits):
    page = tour("?action=visit", **TOKYO)
    choose(page, "Between…")
    type_into(page, "From", "03022020")
    assert shown(page, visits) == [1, 2, 3, 4]
    type_into(page, "Until", "03022020")
    assert shown(page, visits) == [1, 2, 3]
    expect(entries(page).first).to_be_in_viewport(ratio=1)

    page.reload()
    expect(control(page, "Until")).to_have_value("2020-03-02")
    control(page, "From, time of day").fill("08:00")
    assert shown(page, visits) == [2, 3]


def test_half_a_time_and_a_reversed_range_are_explained(tour, visits):
    page = tour("?action=visit&since=2020-03-03", **TOKYO)
    type_into(page, "Until", "0301")
    control(page, "Search").focus()
    expect(page.get_by_role("search")).to_contain_text("Until is not complete")
    export(page)
    expect(page.locator("#toast")).to_contain_text("Nothing was saved. Until is not complete")
    button(page, "Dismiss").click()

    control(page, "Until").fill("2020-03-01")
    expect(page.get_by_role("alert")).to_contain_text("ends before it starts")
    link(page, "Swap them").click()
    assert shown(page, visits) == [0, 1, 2, 3, 4]
    expect(control(page, "From")).to_have_value("2020-03-01")


def test_days_and_addresses_are_read_in_the_zone_that_is_shown(tour, visits):
    page = tour("?action=visit&since=2020-03-02T08:00", **TOKYO)
    assert shown(page, visits) == [2, 3, 4]
    expect(control(page, "From, time of day")).to_have_value("08:00:00")
    expect(entries(page).last.locator("time")).to_have_text("08:00:00")
    page.clock.set_fixed_time(NOW)
    choose(page, "Today")
    assert shown(page, visits) == [4]
    choose(page, "Yesterday")
    assert shown(page, visits) == [1, 2, 3]
    button(page, "Local time").click()
    assert shown(page, visits) == [0, 1, 2]
    expect(entries(page).first.locator("time")).to_have_text("23:00:00")


def test_an_age_shows_in_from_and_goes_when_that_is_emptied(tour, visits):
    page = tour("?action=visit&since=24h", **TOKYO)
    assert seqs(page) == []
    choose(page, "Between…")
    expect(control(page, "From")).not_to_have_value("")
    control(page, "From, time of day").fill("")
    control(page, "From").fill("")
    assert len(seqs(page)) == len(VISITS)
    assert "since" not in parse_qs(urlsplit(page.url).query)


def test_between_two_marks(screen, shop):
    sql, action = shop.connect(), f"deploy.{screen.name}"
    made = []
    for name in ["before", "after", "later"]:
        sql.run("SELECT audit.mark(%s)", f"{name} {screen.name}")
        made += events(sql, action)
    page = screen(f"?action={action}")
    choose(page, f"Since after {screen.name}")
    assert seqs(page) == made[:0:-1]
    until = control(page, "Until a mark")
    until.select_option(until.get_by_text(f"later {screen.name}").get_attribute("value"))
    assert seqs(page) == [made[1]]
    expect(region(page, "Entries")).to_be_in_viewport()

    page.goto(page.url.partition("&")[0] + f"&until=after+{screen.name}")
    assert seqs(page) == [made[0]]
    expect(until.locator(":checked")).to_contain_text(f"after {screen.name}")
