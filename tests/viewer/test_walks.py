"""What support staff and auditors come to do."""

import csv
import re
from datetime import datetime, timedelta, timezone

from playwright.sync_api import expect

from viewer.driving import button, clipboard, entries, link, region, row, search, seqs, settle
from viewer.shop import write


def logged(shop, where="true"):
    return shop.connect().column(f"SELECT seq FROM audit.audit_log WHERE {where} ORDER BY seq DESC")


def test_from_a_field_to_who_changed_it_to_the_undo(visit, shop):
    page = visit()
    expect(page.locator("body")).to_have_attribute("data-ready", "")
    search(page, "Table", "items")
    search(page, "Record", "1")
    link(page, "items 1").first.click()

    price = row(region(page, "Who set each field"), "price")
    expect(price).to_contain_text("Bob Okafor")
    price.locator("time").click()
    selected = page.locator(".entry.selected")
    expect(row(selected, "price").get_by_role("cell")).to_have_text(["100", "10"])
    selected.get_by_role("link", name="Transaction").click()

    expect(region(page, "What it did")).to_contain_text("clearance")
    assert seqs(page) == logged(shop, "actor = 'u2'")
    button(page, "Copy the undo SQL").click()
    sql = shop.connect()
    with sql.transaction(force_rollback=True):
        sql.run(clipboard(page))
        assert sql.column("SELECT DISTINCT price FROM items WHERE shop = 'acme'") == [100]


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


def test_a_name_leads_to_its_actor(visit, shop):
    page = visit()
    search(page, "Actor", "okafor")
    expect(page.get_by_text("No entries match")).to_be_visible()
    link(page, "Bob Okafor").click()
    assert seqs(page) == logged(shop, "actor = 'u2'")


def test_paging_shows_each_entry_once_and_comes_back(visit, shop):
    page = visit("?table=items&op=insert")
    pages = [seqs(page)]
    while button(page, "Older").is_enabled():
        button(page, "Older").click()
        pages.append(seqs(page))
    assert sum(pages, []) == logged(shop, "table_name = 'public.items' AND op = 'INSERT'")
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


def test_new_entries_arrive_if_they_match(visit, shop):
    page = visit("?action=ping")
    button(page, "Live").click()
    expect(page.get_by_text("Waiting for new entries")).to_be_visible()
    sql = shop.connect()
    for action in ["ping", "pong", "ping"]:
        write(sql, "u1", "", f"SELECT audit.record_event('{action}')")
    expect(entries(page)).to_have_count(2)
    assert seqs(page) == logged(shop, "action = 'ping'")
    expect(entries(page).first).to_contain_text("Alice Hart")
    expect(page.get_by_text("No entries match")).to_be_hidden()
    expect(region(page, "Activity")).to_contain_text("2 entries from")


def test_following_outlasts_a_flood(visit, shop):
    page = visit("?action=flood&live=1")
    sql = shop.connect()
    sql.run("SELECT audit.record_event('flood') FROM generate_series(1, 1200)")
    newest = sql.value("SELECT audit.record_event('flood')")
    expect(entries(page).first).to_have_attribute("data-seq", str(newest))
    shown = seqs(page)
    assert len(shown) <= 500
    assert shown == logged(shop, "action = 'flood'")[: len(shown)]


def test_differences_go_by_word_and_by_path(visit):
    page = visit("record?table=items&record_id=1")
    entry = entries(page).first
    expect(row(entry, "about").locator("del")).to_have_text(["oak", "lid"])
    expect(row(entry, "about").locator("ins")).to_have_text(["elm", "base"])
    expect(row(entry, "details.size.height").get_by_role("cell")).to_have_text(["40", "45"])
    expect(row(entry, "pin")).to_contain_text("redacted, and changed")
    expect(entry.get_by_role("rowheader")).to_have_count(3)


def test_a_records_state_at_each_entry_and_at_a_time(visit):
    page = visit("record?table=items&record_id=1")
    panel = page.locator(".panel")
    link(entries(page).last, "State").click()
    expect(panel).to_contain_text("After entry")
    expect(row(panel, "price").get_by_role("cell")).to_have_text("100")
    button(page, "Later entry").click()
    expect(row(panel, "price").get_by_role("cell")).to_have_text("10")
    expect(row(panel, "about")).to_contain_text("oak")

    tomorrow = datetime.now(timezone.utc) + timedelta(days=1)
    page.get_by_label("State at").fill(tomorrow.strftime("%Y-%m-%dT%H:%M"))
    button(page, "Show").click()
    expect(row(panel, "about")).to_contain_text("elm")


def test_a_field_that_was_set_long_ago_leads_to_its_entry(visit, shop):
    shop.connect().run("""
        CREATE TABLE meters (id int PRIMARY KEY, place text, reading int);
        SELECT audit.enable('meters');
        INSERT INTO meters VALUES (1, 'hall', 0);
        DO $$ BEGIN FOR n IN 1..60 LOOP UPDATE meters SET reading = n; END LOOP; END $$;
    """)
    page = visit("record?table=meters&record_id=1")
    row(region(page, "Who set each field"), "place").locator("time").click()
    assert seqs(page) == logged(shop, "table_name = 'public.meters' AND op = 'INSERT'")


def test_the_chart_zooms_in(visit):
    page = visit("?actor=u2")
    page.locator(".slot:has(.stack)").hover()
    expect(page.locator(".tip")).to_contain_text("UPDATE 3")
    page.mouse.down()
    page.mouse.up()
    expect(page).to_have_url(re.compile(r"actor=u2&since=.*&until="))
    assert len(seqs(page)) == 3
    expect(page.get_by_label("From", exact=True)).not_to_have_value("")


def test_times_are_read_and_shown_in_the_chosen_zone(visit, shop):
    at = shop.connect().value("SELECT max(at) FROM audit.audit_log WHERE actor = 'u2'")
    in_tokyo = at.astimezone(timezone(timedelta(hours=9)))
    page = visit("?actor=u2", timezone_id="Asia/Tokyo")
    expect(entries(page).first.locator("time")).to_have_text(f"{in_tokyo:%H:%M:%S}")
    button(page, "More filters").click()
    page.get_by_label("From", exact=True).fill("2020-01-01T09:00")
    settle(page)
    assert "since=2020-01-01T00%3A00%3A00Z" in page.url
    button(page, "Local time").click()
    expect(entries(page).first.locator("time")).to_have_text(f"{at:%H:%M:%S}")
    expect(page.get_by_label("From", exact=True)).to_have_value("2020-01-01T00:00")


def test_export_saves_what_matches(visit, shop):
    page = visit("?actor=u2")
    page.get_by_text("Export").click()
    with page.expect_download() as saving:
        button(page, "CSV, for spreadsheets").click()
    with open(saving.value.path(), encoding="utf-8-sig", newline="") as file:
        assert [int(line["seq"]) for line in csv.DictReader(file)] == logged(shop, "actor = 'u2'")


def test_coverage_shows_what_is_audited_hidden_and_broken(visit, shop):
    shop.connect().run("""
        CREATE TABLE notes (id int PRIMARY KEY);
        SELECT audit.enable('notes');
        ALTER TABLE notes DISABLE TRIGGER ALL;
    """)
    page = visit("coverage")
    tables = region(page, "Tables")
    expect(row(tables, "public.items")).to_contain_text(re.compile("Audited.*pin.*cost"))
    expect(row(tables, "public.people")).to_contain_text("Not audited")
    expect(row(tables, "public.notes")).to_contain_text(re.compile("Broken.*is disabled"))
    page.get_by_label("Find a table").fill("peo")
    expect(tables.get_by_role("rowheader")).to_have_text(["public.people"])


def test_proof_shows_how_far_the_log_is_sealed(visit, shop):
    page = visit("proof")
    expect(page.locator("main")).to_contain_text(
        f"{len(logged(shop)):,} entries are not sealed yet"
    )
    sql = shop.connect()
    sql.run("SELECT audit.seal()")
    link(page, "Proof").click()
    expect(page.get_by_text("Every entry is sealed.")).to_be_visible()
    button(page, "Copy the checkpoint").click()
    assert clipboard(page) == sql.value("SELECT audit.checkpoint()")
