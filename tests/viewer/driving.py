"""Shorthands for the page."""

from playwright.sync_api import expect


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


def search(page, label, text):
    field = page.get_by_role("search").get_by_label(label, exact=True)
    field.fill(text)
    field.press("Enter")
    settle(page)


def clipboard(page):
    expect(page.locator("#toast")).to_contain_text("Copied")
    return page.evaluate("navigator.clipboard.readText()")


def is_wider_than_its_window(page):
    return page.evaluate("document.documentElement.scrollWidth > innerWidth")
