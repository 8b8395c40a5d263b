"""The keyboard, narrow screens and themes."""

import re

from playwright.sync_api import expect

from viewer.driving import button, entries, is_wider_than_its_window, link, region, seqs, settle


def test_a_walk_by_keyboard(visit):
    page = visit()

    def press(*keys):
        for key in keys:
            page.keyboard.press(key)
            settle(page)

    first_page = seqs(page)
    press("n")
    assert max(seqs(page)) < min(first_page)
    press("p", "j", "j", "k", "Enter")
    expect(entries(page).nth(1).locator(".toggle")).to_have_attribute("aria-expanded", "true")
    press("a")
    assert page.url.endswith("?actor=u2")
    press("e")
    expect(page.locator(".entry.open")).to_have_count(3)
    press("r", "j", "s")
    expect(region(page, "After entry")).to_be_visible()
    press("t")
    expect(region(page, "Undo")).to_be_visible()
    press("2", "j", "j", "Enter")
    expect(region(page, "What it did")).to_contain_text("clearance")
    press("3")
    expect(region(page, "Tables")).to_be_visible()

    press("1", "/")
    for text in ["", "items", "1", "u2"]:  # No key is a shortcut here, and none is lost.
        page.keyboard.type(text)
        page.keyboard.press("Tab")
    expect(entries(page)).to_have_count(1)
    press("Escape", "x")
    assert seqs(page) == first_page
    page.locator("#chart").focus()
    press("End", "Shift+ArrowLeft", "Enter")
    expect(page).to_have_url(re.compile("since=.*until="))


def test_help_lists_the_shortcuts_and_turns_them_off(visit, site):
    page = visit()
    page.keyboard.press("?")
    expect(page.get_by_role("dialog")).to_contain_text("Go to its transaction")
    page.get_by_label("Use single-key shortcuts").uncheck()
    page.keyboard.press("Escape")
    expect(page.get_by_role("dialog")).to_be_hidden()
    page.keyboard.press("2")
    assert page.url == site.url


def test_every_page_fits_a_phone(visit):
    page = visit(viewport={"width": 320, "height": 640}, has_touch=True)
    button(page, "More filters").tap()
    entries(page).first.locator(".toggle").tap()
    assert not is_wider_than_its_window(page)
    for name in ["Record history", "State", "Transaction", "Transactions", "Coverage", "Proof"]:
        page.get_by_role("link", name=re.compile(rf"^{name}( \d+)?$")).first.tap()
        settle(page)
        assert not is_wider_than_its_window(page), name
        if name == "State":
            expect(region(page, "After entry")).to_be_in_viewport()


def test_the_theme_follows_the_system_until_it_is_chosen(visit):
    def is_dark():
        colour = page.evaluate("getComputedStyle(document.documentElement).backgroundColor")
        return int(re.findall(r"\d+", colour)[0]) < 128

    page = visit("proof", color_scheme="dark")
    assert is_dark()
    button(page, "Switch between light and dark").click()
    page.reload()
    expect(link(page, "Proof")).to_be_visible()
    assert not is_dark()
