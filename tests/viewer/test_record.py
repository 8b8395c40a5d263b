"""A record's page: its children, its references, and what it held at any point."""

import re
from datetime import timedelta, timezone
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

from viewer.accessibility import check_accessibility
from viewer.driving import (
    button,
    entries,
    is_wider_than_its_window,
    link,
    region,
    row,
    seqs,
    settle,
)
from viewer.office import MARKUP, open_office, seqs_of

ORDER, METER = "record?table=orders&record_id=1", "record?table=meters&record_id=1"


@pytest.fixture(scope="module")
def sql(shop):
    return open_office(shop)


@pytest.fixture
def table(sql, request):
    """An audited table of the test's own, with one row."""
    name = re.sub(r"\W", "_", request.node.name.lower())[-40:].strip("_")
    sql.run(f"CREATE TABLE {name} (id int PRIMARY KEY, title text, n int)")
    sql.run(f"SELECT audit.enable('{name}')")
    sql.run(f"INSERT INTO {name} VALUES (1, 'Vase', 0)")
    return name


def value(page, field):
    return row(page.locator(".panel"), field).get_by_role("cell").first


def state_at(page, text):
    page.get_by_label("State at").fill(text)
    page.keyboard.press("Enter")
    settle(page)


def test_childrens_changes_stand_among_the_records_own(tour, sql):
    own, lines = seqs_of(sql, "orders"), seqs_of(sql, "lines")
    page = tour(ORDER)
    expect(page.get_by_role("heading", level=1)).to_have_text("Spring order orders 1")
    assert seqs(page) == sorted(own + lines, reverse=True)
    expect(link(region(page, "History"), "State")).to_have_count(len(own))
    expect(row(entries(page).nth(1), "amount").get_by_role("cell")).to_have_text(["2", "3"])
    assert not is_wider_than_its_window(page)
    check_accessibility(page)

    page.get_by_label("With its children").click()
    assert seqs(page) == own[::-1]
    page.go_back()
    link(page, "lines 1").first.click()
    assert seqs(page) == lines[::-1]


def test_a_foreign_key_is_a_link_under_its_records_name(tour, sql):
    page = tour(ORDER)
    names = ["Ann Lee (7)", f"{MARKUP} (8)"]
    expect(row(entries(page).first, "customer_id").get_by_role("link")).to_have_text(names)
    expect(value(page, "customer_id")).to_have_text(names[1])
    expect(page.locator("main img")).to_have_count(0)
    link(entries(page).last, "State").click()
    link(value(page, "customer_id"), names[0]).click()
    expect(value(page, "email")).to_have_text("ann@example.com")


def test_no_actor_is_a_link(tour, sql):
    page = tour(ORDER)
    for place in (row(page.locator(".panel"), "note"), entries(page).first):
        link(place, "no actor").click()
        assert "no_actor=true" in page.url and seqs_of(sql, "orders")[-1] in seqs(page)
        page.go_back()


def test_stepping_goes_past_the_pages_end(tour, sql):
    logged = seqs_of(sql, "meters")
    page = tour(METER)
    link(entries(page).last, "State").click()
    for step, reading in [
        ("Earlier entry", 60),
        ("Earlier entry", 59),
        ("Later entry", 60),
        ("Later entry", 61),
    ]:
        settle(page)
        button(page, step).click()
        expect(value(page, "reading")).to_have_text(str(reading))
        expect(page.locator(".entry.selected")).to_have_attribute("data-seq", str(logged[reading]))
        expect(button(page, step)).to_be_focused()
    button(page, "Older").click()
    assert seqs(page) == logged[60:10:-1]


def test_a_field_that_was_set_long_ago_leads_to_its_entry(tour, sql):
    page = tour(METER)
    row(region(page, "Who set each field"), "place").locator("time").click()
    expect(page.locator(".entry.selected")).to_contain_text("hall")
    expect(value(page, "reading")).to_have_text("0")
    expect(button(page, "Earlier entry")).to_be_disabled()


@pytest.fixture(scope="module")
def timed(sql):
    """The times of two entries in different seconds. The second was committed a second later."""
    sql.run("CREATE TABLE clocks (id int PRIMARY KEY, n int); SELECT audit.enable('clocks')")
    next_second = "SELECT pg_sleep_until(date_trunc('second', clock_timestamp()) + '1.05 s')"
    sql.run("INSERT INTO clocks VALUES (1, 0)")
    sql.run(f"{next_second}; UPDATE clocks SET n = 1; {next_second}")
    return [at for (at,) in sql.writes("at", "table_name = 'public.clocks'")]


def test_an_entrys_own_time_gives_the_state_after_it(tour, timed):
    page = tour("record?table=clocks&record_id=1", timezone_id="Asia/Tokyo")
    tokyo, india = (timezone(timedelta(hours=hours)) for hours in (9, 5.5))
    local = [at.astimezone(tokyo) for at in timed]
    expect(entries(page).first.locator(".toggle")).to_have_text(f"{local[1]:%T}")
    for text, n in [
        (f"{local[1]:%F %T}", "1"),
        (f"{local[0]:%F %T}", "0"),
        (f"{timed[1].astimezone(timezone.utc):%FT%T.%fZ}", "1"),
        (timed[0].astimezone(india).isoformat(timespec="seconds"), "0"),
        (f"{local[1]:%F %H:%M}", "1"),
        (f"{local[1] - timedelta(microseconds=1000):%F %T.%f}", "0"),
        (f"{local[1]:%F}", "1"),
    ]:
        state_at(page, text)
        expect(value(page, "n")).to_have_text(n)
    expect(region(page, f"At {local[1]:%F} 23:59:59")).to_be_visible()
    state_at(page, "2026-02-30")
    expect(page.get_by_role("alert")).to_contain_text("no date")

    # An address without a zone is read in the zone that is shown.
    page.goto(page.url.split("&at=")[0] + "&" + urlencode({"at": f"{local[0]:%FT%T}"}))
    expect(value(page, "n")).to_have_text("0")
    button(page, "Local time").click()
    expect(page.get_by_label("State at")).to_have_value(f"{local[0]:%F %T}")
    expect(value(page, "n")).to_have_text("1")


@pytest.mark.extension_only("the values that a migration gave a new column")
def test_a_column_added_with_a_default(tour, sql, table):
    sql.run(f"ALTER TABLE {table} ADD c int DEFAULT 5")
    sql.run(f"UPDATE {table} SET n = 1")
    page = tour(f"record?table={table}&record_id=1")
    expect(value(page, "c")).to_have_text("5")
    link(entries(page).first, "State").click()
    expect(region(page, "After entry")).to_be_visible()
    expect(value(page, "c")).to_have_text("5")
    button(page, "Earlier entry").click()
    expect(value(page, "c")).to_have_text("added later")


def test_an_old_entry_leads_past_a_new_name_and_a_new_key(tour, sql, table):
    (first,) = seqs_of(sql, table)
    sql.run(f"ALTER TABLE {table} RENAME TO new_{table}")
    sql.run(f"UPDATE new_{table} SET id = 2; UPDATE new_{table} SET n = 9")
    page = tour(f"transaction?tx={first}")
    link(page, "Record history").click()
    assert seqs(page) == [*seqs_of(sql, f"new_{table}")[::-1], first]
    expect(page.get_by_text(f"{table} 1 is now new_{table} 2")).to_be_visible()
    state_at(page, "today")
    expect(value(page, "n")).to_have_text("9")
    assert not is_wider_than_its_window(page)


@pytest.mark.parametrize("ending", ["DELETE FROM", "DROP TABLE"])
def test_a_record_that_is_gone_shows_what_it_last_held(tour, sql, table, ending):
    sql.run(f"{ending} {table}")
    page = tour(f"record?table={table}&record_id=1")
    expect(page.get_by_role("heading", level=1)).to_contain_text(
        "Table dropped" if "DROP" in ending else "Deleted"
    )
    expect(row(region(page, "What it last held"), "title")).to_contain_text("Vase")
    state_at(page, "tomorrow")
    expect(page.get_by_text(re.compile("had been (deleted|dropped) by then"))).to_be_visible()
    link(page, "Show what it last held").click()
    expect(row(region(page, "After entry"), "title")).to_contain_text("Vase")


def test_null_stands_only_for_null(tour, sql, table):
    sql.run(f"""
        ALTER TABLE {table} ADD pin text, ADD cost int, ADD doc jsonb, ADD blank text,
          ADD seen int;
        SELECT audit.enable('{table}', redact => '{{pin}}', exclude => '{{cost}}',
          ignore => '{{seen}}');
    """)
    sql.run(f"INSERT INTO {table} VALUES (2, 'Imogen', 0, '1234', 5, 'null', NULL, 1)")
    sql.run(f"UPDATE {table} SET seen = 2; ALTER TABLE {table} ADD extra int")
    sql.run(f"SELECT audit.erase('{table}', '2', 'asked', '{{title}}')")
    page = tour(f"record?table={table}&record_id=2")
    expected = {
        "title": "erased",
        "pin": "hidden",
        "cost": "hidden",
        "doc": "JSON null",
        "blank": "null",
        "seen": re.compile("Ignored column"),
    }
    for field, text in expected.items():
        expect(value(page, field)).to_have_text(text)
    link(entries(page).last, "State").click()
    expect(region(page, "After entry")).to_be_visible()
    for field, text in (expected | {"extra": "added later"}).items():
        expect(value(page, field)).to_have_text(text)
    check_accessibility(page)
