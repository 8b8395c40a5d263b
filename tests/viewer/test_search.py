"""Searching by what people know."""

import re

import pytest
from playwright.sync_api import expect

from support.waiting import wait_until
from viewer.driving import button, control, entries, link, region, search, seqs, settle
from viewer.shop import held_up, logged, waiting


@pytest.fixture(scope="module", autouse=True)
def customers(shop):
    shop.connect(application_name="crm").run("""
        CREATE TABLE customers (id int PRIMARY KEY, shop text, name text, email text);
        SELECT audit.enable('customers', tenant_column => 'shop');
        INSERT INTO customers VALUES
            (1, 'acme', 'Ann Lee', 'ann@example.com'),
            (2, 'acme', 'Joanna Leeds', 'jo@example.com'),
            (3, 'globex', 'Ann Leeming', 'al@example.org');
        DELETE FROM customers WHERE id = 2;
        INSERT INTO people VALUES ('u3', 'Bob Okafor-Smith');
    """)


def test_by_value_field_role_and_application(tour, shop):
    page = tour()
    search(page, "Application", "crm")
    assert seqs(page) == logged(shop, tour.sees, "application = 'crm'")
    page.get_by_role("link", name="Application: crm" if tour.is_phone else "Clear").click()
    for label, text, count in [
        ("Changed field", "about", 50),
        ("Search", "ELM ch", 1),
        ("Database role", "postgres", 1),
        ("Database role", "cron", 0),
    ]:
        search(page, label, text)
        expect(entries(page)).to_have_count(count)
    expect(page.get_by_text("No entries match")).to_be_in_viewport()


def test_no_actor_is_a_filter_and_a_link(tour, shop):
    page = tour()
    nobodys = logged(shop, tour.sees, "actor IS NULL")
    for place in [entries(page), page.get_by_role("complementary")]:
        place.get_by_role("link", name="no actor").first.click()
        assert seqs(page) == nobodys
        page.go_back()
    search(page, "Actor", "u2")
    control(page, "No actor").check()
    assert seqs(page) == nobodys


def test_a_whole_name_finds_its_actor_and_a_part_offers_some(tour, shop):
    page = tour()
    search(page, "Actor", "bob okafor")
    assert seqs(page) == logged(shop, "actor = 'u2'")
    page.go_back()
    expect(entries(page)).to_have_count(50)
    search(page, "Actor", "okaf")
    expect(link(page, "Bob Okafor-Smith")).to_have_count(0 if tour.is_tenant else 1)
    link(page, "Bob Okafor").click()
    assert seqs(page) == logged(shop, "actor = 'u2'")


def test_a_record_is_found_by_its_name_or_address(tour):
    page = tour()
    found = region(page, "Records").get_by_role("link")
    search(page, "Search", "lee")
    expect(found).to_have_count(2 if tour.is_tenant else 3)
    expect(found.filter(has_text="Joanna Leeds")).to_contain_text("deleted")
    search(page, "Search", "ann@example")
    expect(found).to_have_text(re.compile("Ann Lee.*customers 1.*ann@example.com"))
    link(page, "Clear").click()
    search(page, "Table", "customers")
    search(page, "Record", "Joanna")
    found.click()
    expect(page).to_have_url(re.compile(r"/record\?table=public.customers&record_id=2$"))


def test_results_show_as_they_come_and_the_search_can_stop_and_go_on(tour, shop):
    page, held = tour(), []

    def in_small_pieces(route):
        if "cursor=" in route.request.url:
            held.append(route)
        else:
            route.continue_(url=route.request.url.replace("limit=50", "limit=2"))

    page.route("**/entries?*", in_small_pieces)
    control(page, "Search").fill("oak")
    page.keyboard.press("Enter")
    expect(entries(page)).to_have_count(2)
    expect(region(page, "Entries").get_by_role("status")).to_contain_text("Searching")
    button(page, "Stop").press("Enter")
    expect(button(page, "Go on")).to_be_focused()
    assert len(seqs(page)) == 2

    page.unroute("**/entries?*")
    page.keyboard.press("Enter")
    expect(entries(page)).to_have_count(50)
    assert seqs(page) == logged(shop, "concat(old_values, new_values) ~ 'oak'")[:50]
    button(page, "Count the matches").click()
    expect(region(page, "Activity")).to_contain_text("111 entries")


def test_stopping_cancels_the_queries(tour, shop):
    page = tour()
    with held_up(shop) as sql:
        control(page, "Search").fill("joanna")
        page.keyboard.press("Enter")
        wait_until(lambda: waiting(sql))
        button(page, "Stop").click()
        settle(page)
        expect(entries(page)).to_have_count(0)
        wait_until(lambda: not waiting(sql))
    button(page, "Look further back").click()
    expect(region(page, "Records")).to_contain_text("Joanna Leeds")
