"""Shorthands for the page."""

import json

from playwright.sync_api import expect

DESKTOP = {"viewport": {"width": 1280, "height": 720}}
PHONE = {"viewport": {"width": 375, "height": 667}, "has_touch": True}


def settle(page):
    """Waits until the page has drawn what its address asks for."""
    expect(page.locator("main")).to_have_attribute("aria-busy", "false")


def entries(page):
    return page.locator(".entry")


def seqs(page):
    settle(page)
    return [int(seq) for seq in entries(page).evaluate_all("all => all.map(e => e.dataset.seq)")]


def region(page, name):
    return page.get_by_role("region", name=name)


def row(scope, name):
    """The table row whose heading is `name`."""
    heading = scope.page.get_by_role("rowheader", name=name, exact=True)
    return scope.get_by_role("row").filter(has=heading)


def button(scope, name):
    return scope.get_by_role("button", name=name, exact=True)


def link(scope, name):
    return scope.get_by_role("link", name=name, exact=True)


def control(page, label):
    """A filter's field, unfolded if need be."""
    field = page.get_by_role("search").get_by_label(label, exact=True)
    if not field.is_visible():
        button(page, "More filters").click()
    return field


def search(page, label, text):
    field = control(page, label)
    field.fill(text)
    field.press("Enter")
    settle(page)


def export(page, choice="CSV, for spreadsheets"):
    page.get_by_text("Export", exact=True).click()
    button(page, choice).click()


def saved(page, action):
    """The text of the file that `action` downloads."""
    with page.expect_download() as saving:
        action()
    return saving.value.path().read_bytes().decode("utf-8-sig")


def exported_seqs(page):
    lines = saved(page, lambda: export(page, "JSON Lines")).splitlines()
    return sorted((json.loads(line)["seq"] for line in lines), reverse=True)


def clipboard(page):
    expect(page.locator("#toast")).to_contain_text("Copied")
    return page.evaluate("navigator.clipboard.readText()")


def is_wider_than_its_window(page):
    return page.evaluate("document.documentElement.scrollWidth > innerWidth")
