"""Tokens, and what the page says when something is wrong."""

from playwright.sync_api import expect

from api.serving import serving
from support import Database
from viewer.driving import button, entries, link, region, search, settle
from viewer.shop import ACME_TOKEN


def test_the_token_leaves_the_address_and_stays_with_the_open_tabs(visit, site):
    page = visit("?actor=u2")
    assert page.url == site.url + "?actor=u2"
    assert site.token in page.evaluate("Object.values(sessionStorage)")
    assert page.evaluate("localStorage.length") == 0
    assert page.context.cookies() == []

    other = page.context.new_page()
    other.goto(page.url)
    expect(entries(other)).to_have_count(3)

    button(other, "Sign out").click()
    expect(page.get_by_label("Token")).to_be_visible()
    page.reload()
    expect(page.get_by_label("Token")).to_be_visible()


def test_signing_out_reaches_a_tab_that_is_on_another_site(tour, site):
    page = tour()
    away = page.context.new_page()
    away.goto(site.url)
    expect(entries(away)).to_have_count(50)
    away.goto("data:text/html,elsewhere")

    button(page, "Sign out").click()
    away.go_back()
    expect(away.get_by_label("Token")).to_be_visible()
    new = page.context.new_page()
    new.goto(site.url)
    expect(new.get_by_label("Token")).to_be_visible()

    new.get_by_label("Token").fill(site.token)
    new.keyboard.press("Enter")
    expect(entries(new)).to_have_count(50)
    away.reload()
    expect(entries(away)).to_have_count(50)


def test_a_missing_or_wrong_token_is_asked_for(visit, site):
    page = visit("?actor=u2", token="")
    expect(page.get_by_role("alert")).to_be_hidden()
    page.get_by_label("Token").fill("wrong ☃")
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("did not accept")
    page.get_by_label("Token").fill(site.token)
    page.keyboard.press("Enter")
    expect(entries(page)).to_have_count(3)


def test_a_link_pasted_into_the_same_tab_replaces_the_token(visit, site):
    page = visit()
    page.goto(f"{site.url}#token={ACME_TOKEN}")
    expect(page.get_by_text("Tenant: acme")).to_be_visible()
    assert page.url == site.url


def test_a_tenant_sees_its_own_entries_only(visit, site):
    page = visit(token=ACME_TOKEN)
    expect(page.get_by_role("navigation").first.get_by_role("link")).to_have_text(
        ["Timeline", "Transactions"]
    )
    expect(region(page, "Activity")).to_contain_text("114 entries")
    page.keyboard.type("jt")
    expect(region(page, "Undo")).to_contain_text("administrator")
    for path, message in [
        ("record?table=items&record_id=200", "No entries for this record"),
        ("proof", "This page is about the whole log"),
    ]:
        page.goto(site.url + path)
        expect(page.get_by_text(message)).to_be_visible()


def test_a_bad_address_says_what_to_do(visit, site):
    page = visit("?actor=u2&tx=soon")
    expect(page.get_by_label("Transaction", exact=True)).to_have_attribute("aria-invalid", "true")
    assert page.locator("body").get_attribute("data-ready") is None
    link(page, "Leave out “tx”").click()
    expect(entries(page)).to_have_count(3)
    for path, message in [
        ("transaction?tx=999999", "No such transaction"),
        ("transaction?tx=../tables", "named by its number"),
        ("record", "That cannot be looked up"),
    ]:
        page.goto(site.url + path)
        expect(page.get_by_text(message)).to_be_visible()


def test_an_unknown_table_is_named(visit):
    page = visit("?actor=u2&live=1")
    search(page, "Table", "<b>itmes")
    expect(page.get_by_role("alert")).to_contain_text("the log has never seen the name <b>itmes")
    expect(page.get_by_label("Table", exact=True)).to_have_attribute("aria-invalid", "true")
    link(page, "Leave out “table”").click()
    expect(entries(page)).to_have_count(3)


def test_an_empty_log_and_outages(visit, program, new_server):
    server = new_server().start()
    database = Database(server)
    with serving(program, database) as site:
        page = visit("?live=1", site=site)
        expect(page.get_by_text("No entries yet")).to_be_visible()
        server.stop()
        expect(page.get_by_text("unreachable; trying again")).to_be_visible()
        server.start()
        database.connect().run("SELECT audit.record_event('back')")
        expect(entries(page)).to_contain_text("back")

        server.stop()
        link(page, "Timeline").first.click()
        expect(page.get_by_role("alert")).to_contain_text("The database is unreachable")
        server.start()
        button(page, "Try again").click()
        expect(entries(page)).to_have_count(1)
        settle(page)
    search(page, "Actor", "u1")
    expect(page.get_by_role("alert")).to_contain_text("The server does not answer")
