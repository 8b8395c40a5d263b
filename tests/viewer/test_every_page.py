"""On every page, logged text stays text, and an accessibility checker finds no serious fault."""

import csv
import io
import json
import re
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

from viewer.accessibility import check_accessibility
from viewer.driving import (
    button,
    entries,
    export,
    is_wider_than_its_window,
    link,
    region,
    saved,
    settle,
)

MARKUP = "=1+1<img src=x onerror=alert(1)><b>\"'&amp;"
TABLE = '"' + MARKUP.replace('"', '""') + '"'


@pytest.fixture(scope="module", autouse=True)
def marked_up(shop):
    sql = shop.connect(application_name=MARKUP)
    sql.run(f"CREATE TABLE {TABLE} (id text PRIMARY KEY, name text, {TABLE} text)")
    sql.run("SELECT audit.enable(%s::regclass, redact => ARRAY[%s])", TABLE, MARKUP)
    sql.run("INSERT INTO people VALUES (%s, %s)", MARKUP, MARKUP + "!")
    with sql.transaction():
        sql.run("SELECT audit.set_context(%s, 'acme', %s, reason => %s)", *[MARKUP] * 3)
        sql.run("SELECT audit.mark(%s)", MARKUP)
        sql.run(f"INSERT INTO {TABLE} VALUES (%s, %s, %s)", *[MARKUP] * 3)
        sql.run(f"UPDATE {TABLE} SET name = name || ' again'")


def check(page, shows_markup=True):
    settle(page)
    if shows_markup:
        expect(page.locator("main")).to_contain_text("<img src=x onerror=alert(1)><b>")
    expect(page.locator("main :is(img, b)")).to_have_count(0)
    assert not is_wider_than_its_window(page), page.url
    check_accessibility(page)


def test_each_page(tour):
    page = tour("?" + urlencode({"contains": "<img", "actor": MARKUP, "since": "2020-01-01"}))
    entries(page).first.locator(".toggle").click()
    button(page, "More filters").click()
    page.get_by_text("Export", exact=True).click()
    check(page)
    region(page, "Records").get_by_role("link").click()
    check(page)
    link(page, "Transactions").click()
    check(page)
    page.get_by_role("link", name=re.compile(r"Transaction \d")).first.click()
    check(page)
    if not tour.is_tenant:
        link(page, "Coverage").click()
        check(page)
        link(page, "Proof").click()
        check(page)
        page.keyboard.press("?")
        check_accessibility(page)
        page.keyboard.press("Escape")
    button(page, "Sign out").click()
    check(page, shows_markup=False)


def test_each_export(tour):
    page = tour("?" + urlencode({"actor": MARKUP, "op": "insert"}))
    (line,) = csv.DictReader(io.StringIO(saved(page, lambda: export(page))))
    assert line["actor"] == line["reason"] == "'" + MARKUP  # Or a spreadsheet would run it.
    entry = json.loads(saved(page, lambda: export(page, "JSON Lines")))
    assert entry["actor"] == entry["new_values"]["name"] == MARKUP


def test_the_report(visit):
    page = visit("proof")
    report = saved(page, button(page, "Save the report").click)
    reader = page.context.new_page()
    reader.set_content(report)
    expect(reader.locator("body")).to_contain_text(MARKUP)
    expect(reader.locator("img, script, td b")).to_have_count(0)
    check_accessibility(reader)
