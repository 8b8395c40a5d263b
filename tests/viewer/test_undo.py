"""Undoing: as SQL to copy, and from the page for those who have the right."""

import json
import re
from itertools import count

import pytest
from playwright.sync_api import expect

from api.serving import serving
from api.story import TOKENS
from api.team import DANA, TEAM_TOKENS
from viewer.accessibility import check_accessibility
from viewer.driving import button, clipboard, entries, link, region, row, search, seqs
from viewer.office import MARKUP
from viewer.shop import write

KEYS = count(1000, 100)
UNDOING = re.compile("Revert|Restore")


@pytest.fixture(scope="module")
def sql(shop):
    return shop.connect()


@pytest.fixture(scope="module")
def team(program, shop):
    role = shop.role("viewer", "audit_reader, audit_tenant_reader")
    shop.connect().run(f"GRANT SELECT, INSERT, UPDATE, DELETE ON items TO {role}")
    with serving(program, shop, "--allow-revert", env=TEAM_TOKENS | {"PGUSER": role}) as site:
        yield site


@pytest.fixture
def as_dana(screen, team):
    return lambda path: screen(path, token=DANA, site=team)


@pytest.fixture
def key(sql):
    """The first of three new items."""
    key = next(KEYS)
    sql.run(f"""
        INSERT INTO items (id, shop, title, price, pin, cost)
        SELECT n, 'acme', 'Clock', 100, '1234', 5 FROM generate_series({key}, {key + 2}) n
    """)
    return key


def change(sql, statement):
    """Gives its transaction."""
    write(sql, "u2", "a slip", statement)
    return sql.value("SELECT max(tx) FROM audit.audit_log")


def prices(sql, key):
    return sql.column(f"SELECT price FROM items WHERE id BETWEEN {key} AND {key + 2} ORDER BY id")


def open_dialog(scope, name):
    button(scope, name).click()
    dialog = getattr(scope, "page", scope).get_by_role("dialog")
    expect(dialog).to_have_attribute("aria-busy", "false")
    assert dialog.evaluate("dialog => dialog.scrollWidth <= dialog.clientWidth")
    return dialog


def confirm(dialog, verb, reason="ticket 7"):
    dialog.get_by_label("Reason").fill(reason)
    button(dialog, verb).click()


@pytest.mark.extension_only("reverting")
def test_from_a_field_to_who_changed_it_to_the_sql_that_undoes_it(visit, sql):
    page = visit()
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
    expect(region(page, "Undo")).to_contain_text(re.compile("audit_reader.*SELECT, UPDATE on"))
    button(page, "Copy the undo SQL").click()
    with sql.transaction(force_rollback=True):
        sql.run(clipboard(page))
        assert prices(sql, 1) == [100] * 3


@pytest.mark.extension_only("reverting")
def test_the_sql_for_a_deleted_row_asks_for_its_hidden_values(tour, sql, key):
    page = tour(f"transaction?tx={change(sql, f'DELETE FROM items WHERE id = {key}')}")
    undo = region(page, "Undo")
    if tour.is_tenant:
        expect(undo).to_contain_text("administrator")
        return
    expect(undo).to_contain_text(re.compile("SELECT, INSERT.* on public.items"))
    expect(undo.locator(".notice code")).to_contain_text(["items.pin", "items.cost"])
    button(page, "Copy the undo SQL").click()
    sql.run(clipboard(page).replace("...", "7"))
    assert sql.rows(f"SELECT pin, cost FROM items WHERE id = {key}") == [("7", 7)]


def test_the_reasons_are_those_of_the_whole_transaction(tour, sql):
    tx = change(
        sql,
        f"""UPDATE items SET price = price + 1 WHERE id = 4;
            SET LOCAL audit.reason = '{MARKUP}';
            UPDATE items SET price = price + 1 WHERE id BETWEEN 11 AND 70""",
    )
    did = region(tour(f"transaction?tx={tx}"), "What it did")
    expect(did.get_by_role("listitem")).to_have_text([f"{MARKUP} (60 entries)", "a slip (1 entry)"])


def test_a_transaction_is_exported(tour, sql, key):
    tx = change(sql, f"UPDATE items SET price = 0 WHERE id >= {key}")
    page = tour(f"transaction?tx={tx}")
    page.get_by_text("Export").click()
    with page.expect_download() as saving:
        page.get_by_role("button", name="JSON Lines").click()
    lines = saving.value.path().read_text().splitlines()
    assert [json.loads(line)["tx"] for line in lines] == [tx] * 3


def test_without_the_right_there_is_no_button(visit, team, sql, key):
    tx = change(sql, f"UPDATE items SET price = 1 WHERE id = {key}")
    record = f"record?table=items&record_id={key}"
    for token in (team.token, TOKENS["acme"]):
        page = visit(f"transaction?tx={tx}", token=token, site=team)
        for path in (None, f"{record}&seq={tx}", f"{record}&view=versions"):
            if path:
                page.goto(team.url + path)
            expect(row(page.locator("main"), "price").first).to_be_visible()
            expect(page.get_by_role("button", name=UNDOING)).to_have_count(0)


@pytest.mark.extension_only("reverting")
def test_reverting_a_transaction(as_dana, sql, key):
    tx = change(sql, f"UPDATE items SET price = 0, title = '{MARKUP}' WHERE id >= {key}")
    page = as_dana(f"transaction?tx={tx}")
    dialog = open_dialog(page, "Revert this transaction…")
    expect(dialog).to_contain_text("3 changes will be reverted")
    expect(row(dialog, "price").first.get_by_role("cell")).to_have_text(["0", "100"])
    expect(dialog).to_contain_text(MARKUP)
    expect(dialog.locator("img")).to_have_count(0)
    check_accessibility(page)

    confirm(dialog, "Revert", reason=" ")
    expect(dialog.locator("input:user-invalid")).to_be_visible()
    assert prices(sql, key) == [0, 0, 0]
    confirm(dialog, "Revert")
    expect(page.locator("#toast")).to_have_text("Reverted 3 changes.")
    expect(region(page, "What it did")).to_contain_text(re.compile("dana.*ticket 7"))
    assert prices(sql, key) == [100, 100, 100]


@pytest.mark.extension_only("reverting")
def test_conflicts_are_shown_and_can_be_left_alone(as_dana, sql, key):
    tx = change(sql, f"UPDATE items SET price = 0 WHERE id >= {key}")
    page = as_dana(f"transaction?tx={tx}")
    dialog = open_dialog(page, "Revert this transaction…")
    # Written while the reason is being typed.
    change(sql, f"UPDATE items SET price = 55 WHERE id = {key + 1}")
    confirm(dialog, "Revert")
    expect(dialog).to_contain_text("has changed since the preview")
    expect(dialog.get_by_role("listitem").first).to_contain_text(f"items {key + 1}conflict")
    expect(button(dialog, "Revert")).to_be_disabled()
    assert prices(sql, key) == [0, 55, 0]
    check_accessibility(page)

    dialog.get_by_label("Leave the records with conflicts alone").check()
    expect(dialog).to_contain_text("2 changes will be reverted, and 1 conflict left alone")
    confirm(dialog, "Revert")
    expect(dialog).to_have_count(0)
    assert prices(sql, key) == [100, 55, 100]


@pytest.mark.extension_only("reverting")
def test_reverting_one_entry_and_cancelling(as_dana, sql, key):
    change(sql, f"UPDATE items SET price = 0 WHERE id >= {key}")
    page = as_dana(f"record?table=items&record_id={key}")
    before = seqs(page)
    button(open_dialog(entries(page).first, "Revert this change…"), "Cancel").click()
    expect(button(entries(page).first, "Revert this change…")).to_be_focused()
    confirm(open_dialog(entries(page).first, "Revert this change…"), "Revert")
    expect(entries(page)).to_have_count(len(before) + 1)
    expect(entries(page).first).to_contain_text(re.compile("dana.*ticket 7"))
    assert prices(sql, key) == [100, 0, 0]


@pytest.mark.extension_only("reverting")
def test_restoring_an_earlier_version(as_dana, sql, key):
    change(sql, f"UPDATE items SET price = 1 WHERE id = {key}")
    change(sql, f"UPDATE items SET title = 'Watch', pin = '9' WHERE id = {key}")
    page = as_dana(f"record?table=items&record_id={key}")
    link(entries(page).last, "State").click()
    dialog = open_dialog(page, "Restore this version…")
    expect(dialog.get_by_role("rowheader")).to_have_text(["price", "title"])
    expect(row(dialog, "title").get_by_role("cell")).to_have_text(["Watch", "Clock"])

    change(sql, f"UPDATE items SET price = 2 WHERE id = {key}")
    confirm(dialog, "Restore")
    expect(row(dialog, "price").get_by_role("cell")).to_have_text(["2", "100"])
    confirm(dialog, "Restore")
    expect(row(region(page, "Who set each field"), "title")).to_contain_text("Clockdana")
    assert sql.rows(f"SELECT title, price, pin FROM items WHERE id = {key}") == [
        ("Clock", 100, "9")
    ]


@pytest.mark.extension_only("reverting")
def test_restoring_a_deleted_record_asks_for_its_hidden_values(as_dana, sql, key):
    change(sql, f"DELETE FROM items WHERE id = {key}")
    page = as_dana(f"record?table=items&record_id={key}")
    dialog = open_dialog(page, "Restore this record…")
    expect(dialog).to_contain_text("is hidden")
    expect(button(dialog, "Restore")).to_be_disabled()
    check_accessibility(page)
    dialog.get_by_label("Kind of value for cost").select_option("null")
    dialog.get_by_label("pin", exact=True).fill("0007")
    button(dialog, "Preview with these values").click()
    expect(dialog).to_contain_text("There are no conflicts")
    confirm(dialog, "Restore")
    expect(region(page, "Who set each field")).to_be_visible()
    assert sql.rows(f"SELECT title, pin, cost FROM items WHERE id = {key}") == [
        ("Clock", "0007", None)
    ]


@pytest.mark.extension_only("reverting")
def test_a_lost_answer_is_not_taken_for_a_failure(visit, team, sql, key):
    tx = change(sql, f"UPDATE items SET price = 0 WHERE id >= {key}")
    page = visit(f"transaction?tx={tx}", token=DANA, site=team)
    dialog = open_dialog(page, "Revert this transaction…")

    def lose(route):
        response = route.fetch()
        route.abort() if "reason" in route.request.post_data else route.fulfill(response=response)

    page.route("**/api/v1/revert", lose)
    confirm(dialog, "Revert")
    expect(dialog).to_contain_text("It may have gone through")
    button(dialog, "Preview again").click()
    expect(dialog).to_contain_text("3 conflicts")
    assert prices(sql, key) == [100, 100, 100]
