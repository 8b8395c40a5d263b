"""The filters behind "More"."""

from playwright.sync_api import expect

from viewer.driving import entries, is_wider_than_its_window, search, seqs


def test_field_text_role_and_application(visit):
    page = visit("?field=pin&op=update")
    expect(entries(page)).to_have_count(1)
    for label, text, count in [
        ("Changed field", "price", 3),
        ("Changed field", "about", 1),
        ("Contains", "ELM", 1),
        ("Database role", "postgres", 1),
        ("Application", "cron", 0),
    ]:
        search(page, label, text)
        expect(entries(page)).to_have_count(count)
    assert not is_wider_than_its_window(page)


def test_entries_without_an_actor(visit, shop):
    page = visit("?db_role=postgres")
    page.get_by_label("Attribution").select_option("Anonymous")
    expected = shop.connect().column("SELECT seq FROM audit.audit_log WHERE actor IS NULL")
    expect(entries(page)).to_have_count(len(expected))
    assert sorted(seqs(page)) == expected != []
