"""Getting about the timeline."""

import re

from playwright.sync_api import expect

from viewer.driving import button, entries, link, region, seqs
from viewer.shop import logged


def test_filtering_by_actor_is_kept_in_the_address(visit, shop):
    page = visit("?table=items")
    link(entries(page), "Bob Okafor").first.click()
    assert seqs(page) == logged(shop, "actor = 'u2'")
    expect(region(page, "Activity")).to_contain_text("3 entries from")
    assert page.url.endswith("/?table=items&actor=u2")

    page.reload()
    assert seqs(page) == logged(shop, "actor = 'u2'")
    expect(page.get_by_label("Actor", exact=True)).to_have_value("u2")
    page.go_back()
    expect(entries(page)).to_have_count(50)
    expect(page.get_by_label("Actor", exact=True)).to_have_value("")


def test_paging_shows_each_entry_once_and_comes_back(tour, shop):
    page = tour("?table=items&op=insert")
    pages = [seqs(page)]
    while button(page, "Older").is_enabled():
        button(page, "Older").click()
        pages.append(seqs(page))
        expect(entries(page).first.locator(".toggle")).to_be_focused()
        expect(entries(page).first).to_be_in_viewport()
    assert sum(pages, []) == logged(shop, tour.sees, "op = 'INSERT'")
    expect(page.get_by_text("Page 3")).to_be_visible()
    button(page, "Newer").click()
    assert seqs(page) == pages[1]
    button(page, "Newest").click()
    assert seqs(page) == pages[0]


def test_going_back_finds_the_place_again(visit):
    page = visit("?table=items")
    entry = entries(page).nth(40)
    entry.locator(".toggle").click()
    target = link(entry, "Record history")
    target.scroll_into_view_if_needed()
    scrolled = page.evaluate("scrollY")
    target.click()
    expect(region(page, "History")).to_be_visible()
    page.go_back()
    expect(target).to_be_in_viewport()
    assert page.evaluate("scrollY") == scrolled > 0


def test_the_chart_zooms_in(visit):
    page = visit("?actor=u2")
    page.locator(".slot:has(.stack)").hover()
    expect(page.locator(".tip")).to_contain_text("UPDATE 3")
    page.mouse.down()
    page.mouse.up()
    expect(page).to_have_url(re.compile(r"actor=u2&since=.*&until="))
    assert len(seqs(page)) == 3
    expect(page.get_by_label("From", exact=True)).not_to_have_value("")


def test_the_focus_stays_near_when_a_filter_is_clicked(tour):
    page = tour("?table=items")
    count = page.get_by_role("complementary").get_by_role("link", name="Update")
    count.press("Enter")
    assert len(seqs(page)) == 4
    expect(count).to_be_focused()
    link(page, "Clear").press("Enter")
    expect(entries(page).first.locator(".toggle")).to_be_focused()
