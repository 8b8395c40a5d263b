"""Following the log. The page's clock is put forward, so that no test waits for a poll."""

from playwright.sync_api import expect

from support.waiting import wait_until
from viewer.driving import button, entries, link, region, seqs
from viewer.shop import events, logged


def following(tour, path):
    page = tour(path)
    page.clock.install()
    button(page, "Live").click()
    expect(status(page)).not_to_be_empty()
    return page


def status(page):
    return region(page, "Entries").get_by_role("status")


def poll_until(page, condition):
    wait_until(lambda: page.clock.fast_forward(1000) or page.wait_for_timeout(30) or condition())


def test_new_entries_arrive_if_they_match(tour, shop):
    page, sql = following(tour, f"?action={tour.name}"), shop.connect()
    made = events(sql, tour.name) + events(sql, "other") + events(sql, tour.name)
    poll_until(page, lambda: seqs(page) == [made[2], made[0]])
    expect(status(page)).to_have_text("2 new")
    expect(entries(page).first).to_contain_text("Alice Hart")
    expect(page.get_by_text("No entries match")).to_be_hidden()
    poll_until(page, lambda: "2 entries from" in region(page, "Activity").inner_text())


def test_old_entries_are_not_new_when_an_open_transaction_ends(tour, shop):
    sql, slow, action = shop.connect(), shop.connect(), f"slow.{tour.name}"
    with slow.transaction():
        events(slow, action)
        events(sql, action, 70)
        late = events(slow, action)
        events(sql, action, 5)
        page = following(tour, f"?action={action}")
    newest = events(sql, action)
    poll_until(page, lambda: seqs(page)[:1] == newest)
    expect(status(page)).to_have_text("2 new")
    assert [int(each.get_attribute("data-seq")) for each in page.locator(".arrived").all()] == (
        newest + late
    )
    first = seqs(page)
    button(page, "Older").click()
    assert first + seqs(page) == logged(shop, f"action = '{action}'")


def test_it_outlasts_a_silent_request_and_a_failed_refill(tour, shop):
    sql, action = shop.connect(), f"flood.{tour.name}"
    page, unanswered, failed = following(tour, f"?action={action}"), [], []
    page.route("**/feed?*", lambda route: unanswered.append(route), times=1)
    poll_until(page, lambda: unanswered)
    page.clock.fast_forward(15_000)
    expect(status(page)).to_have_text("The server does not answer; trying again")

    page.route("**/entries?*", lambda route: failed.append(route.abort()), times=1)
    events(sql, action, 520)
    poll_until(page, lambda: failed and entries(page).count() == 50)
    events(sql, action)
    poll_until(page, lambda: seqs(page) == logged(shop, f"action = '{action}'")[:51])


def test_until_stays_in_force(tour):
    page = following(tour, "?actor=u2&until=2020-01-01T12:00Z")
    expect(status(page)).to_have_text("Nothing after 2020-01-01 12:00:00 is shown.")
    assert seqs(page) == []
    link(page, "Lift Until").click()
    expect(status(page)).to_have_text("Waiting for new entries")
    assert len(seqs(page)) == 3
