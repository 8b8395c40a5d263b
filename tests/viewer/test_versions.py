"""A record's whole versions, side by side and compared."""

import pytest
from playwright.sync_api import expect

from viewer.accessibility import check_accessibility
from viewer.driving import button, is_wider_than_its_window, link, region, row, settle
from viewer.office import MARKUP, open_office, seqs_of


@pytest.fixture(scope="module")
def sql(shop):
    return open_office(shop)


def cells(page, card, field):
    return row(region(page, card), field).locator("td")


def pick(page, side, seq):
    radio = page.get_by_role("radio", name=f"{side} entry {seq}", exact=True)
    radio.click()
    expect(region(page, "Comparison")).to_contain_text(f"{side} entry {seq} ")
    settle(page)
    expect(radio).to_be_focused()
    expect(radio).to_be_in_viewport()


def test_whole_versions_stand_side_by_side(tour, sql):
    page = tour("record?table=orders&record_id=1")
    link(page, "Versions").click()
    expect(cells(page, "Versions", "status")).to_have_text(["paid", "paid (changed)", "placed"])
    expect(cells(page, "Versions", "title")).to_have_text(["Spring order"] * 3)
    expect(cells(page, "Versions", "customer_id").get_by_role("link")).to_have_text(
        [f"{MARKUP} (8)", "Ann Lee (7)", "Ann Lee (7)"]
    )
    comparison = region(page, "Comparison")
    expect(comparison).to_contain_text("2 fields differ")
    expect(row(comparison, "note").locator("del, ins")).to_have_text(["door", "gate"])

    pick(page, "From", seqs_of(sql, "orders")[0])
    expect(cells(page, "Comparison", "status")).to_have_text(["placed", "paid"])
    expect(comparison).to_contain_text("3 fields differ")
    expect(page.locator("main img")).to_have_count(0)
    assert not is_wider_than_its_window(page)
    check_accessibility(page)


def test_any_two_are_compared_across_pages(tour, sql):
    logged = seqs_of(sql, "meters")
    page = tour("record?table=meters&record_id=1&view=versions")
    expect(cells(page, "Versions", "reading")).to_have_text(
        [f"{n} (changed)" for n in range(110, 100, -1)]
    )
    pick(page, "To", logged[103])
    button(page, "Older").click()
    pick(page, "From", logged[95])
    page.reload()
    expect(cells(page, "Comparison", "reading")).to_have_text(["95", "103"])
    link(page, f"Entry {logged[95]}").click()
    expect(region(page, f"After entry {logged[95]}")).to_contain_text("95")


def test_an_entry_of_another_record_is_not_compared(tour):
    page = tour("record?table=items&record_id=1&view=versions&from=1")
    expect(region(page, "Comparison").get_by_role("alert")).to_contain_text("no such entry")
    expect(cells(page, "Versions", "pin")).to_have_text(["hidden"] * 3)
