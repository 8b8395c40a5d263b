"""The pages about transactions, coverage and proof."""

import re

import pytest
from playwright.sync_api import expect

from cli.helpers import Command
from viewer.driving import button, clipboard, link, region, row, saved, search, seqs
from viewer.shop import logged


def lines(page):
    return region(page, "Transactions").locator(".line")


def test_a_bulk_change_is_one_line(tour, shop):
    page = tour()
    link(page, "Transactions").click()
    expect(lines(page).first).to_be_visible()
    search(page, "Table", "items")
    expect(lines(page)).to_have_count(3 if tour.is_tenant else 4)
    expect(lines(page).last).to_have_text(re.compile("110 inserted.*items.*new stock.*Alice Hart"))
    link(lines(page).last, "Alice Hart").click()
    expect(lines(page)).to_have_count(2)
    search(page, "Actor", "Bob Okafor")
    expect(lines(page)).to_have_text(re.compile("3 updated"))
    lines(page).click()
    expect(region(page, "What it did")).to_be_visible()
    assert seqs(page) == logged(shop, "actor = 'u2'")


def test_a_page_of_transactions_is_filled_from_several_answers(tour):
    whole = lines(tour("transactions?table=items"))
    expect(whole).to_have_count(3 if tour.is_tenant else 4)
    page, expected = whole.page, whole.all_text_contents()
    # The server gives as few at a time when they are large.
    page.route(
        "**/api/v1/transactions?*",
        lambda route: route.continue_(url=re.sub(r"limit=\d+", "limit=1", route.request.url)),
    )
    page.reload()
    expect(lines(page)).to_have_text(expected)
    expect(page.get_by_text("Counting more")).to_have_count(0)


def test_transactions_come_in_pages(tour, shop):
    sql = shop.connect()
    sql.run(f"CREATE TABLE {tour.name} (id int PRIMARY KEY, shop text)")
    sql.run(f"SELECT audit.enable('{tour.name}', tenant_column => 'shop')")
    for key in range(52):
        sql.run(f"INSERT INTO {tour.name} VALUES ({key}, 'acme')")
    page = tour(f"transactions?table={tour.name}&since=1h")
    button(page, "Older").click()
    expect(lines(page)).to_have_count(2)
    expect(lines(page).first.get_by_role("link").first).to_be_focused()
    search(page, "Actor", "u1")
    expect(page.get_by_text("No transactions match")).to_be_visible()


@pytest.fixture(scope="module")
def other_tables(shop):
    shop.connect().run("""
        CREATE TABLE notes (id int PRIMARY KEY);
        CREATE TABLE drafts (id int PRIMARY KEY);
        SELECT audit.enable('notes'), audit.enable('drafts');
        SELECT audit.disable('drafts');
        ALTER TABLE notes DISABLE TRIGGER ALL;
        CREATE SCHEMA web;
        CREATE TABLE web.sessions (id int PRIMARY KEY);
        SELECT audit.enable_schema('web', except_tables => '{sessions}');
    """)


def test_coverage_tells_the_kinds_of_table_apart_and_filters_them(screen, other_tables):
    page = screen("coverage")
    tables = region(page, "Tables")
    for choice, name, status in [
        ("problem", "public.notes", "Broken.*is disabled"),
        ("off", "public.drafts", "Turned off"),
        ("excepted", "web.sessions", "Excepted"),
        ("hidden", "public.items", "Audited.*pin.*cost"),
    ]:
        page.get_by_label("Status").select_option(choice)
        expect(tables.get_by_role("rowheader")).to_have_text([name])
        expect(row(tables, name)).to_contain_text(re.compile(status))
    page.get_by_label("Status").select_option("never")
    page.get_by_label("Find a table").fill("peo")
    page.keyboard.press("Enter")
    page.reload()
    expect(tables.locator("tbody tr")).to_have_text(re.compile("public.people.*Not audited"))
    expect(page.get_by_label("Status")).to_have_value("never")


def test_proof_shows_sealing_and_the_last_verification(screen, shop, program, tmp_path):
    sql = shop.connect()
    sql.run("SELECT audit.record_event('unsealed')")
    page = screen("proof")
    expect(page.locator("main")).to_contain_text("not sealed yet")
    sql.run("SELECT audit.seal()")
    link(page, "Proof").click()
    expect(page.get_by_text("Every entry is sealed.")).to_be_visible()
    button(page, "Copy the checkpoint").click()
    assert clipboard(page) == sql.value("SELECT audit.checkpoint()")

    sealed = len(logged(shop))
    Command(program, tmp_path, **shop.environment()).run("verify")
    link(page, "Proof").click()
    expect(page.locator("main")).to_contain_text(
        re.compile(f"Last verified at .* It checked {sealed} entries, and found the log intact")
    )


def test_the_report_is_one_click(screen, shop):
    page = screen("proof")
    report = saved(page, button(page, "Save the report").click)
    assert "intact" in report and "public.items" in report
