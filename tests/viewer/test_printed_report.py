"""The auditor's report, opened from its file and printed."""

import re

import pytest
from playwright.sync_api import expect

from cli.helpers import Log
from support.edition import IS_SQL
from viewer.driving import is_wider_than_its_window

MARKUP = "</td><img src=x onerror=alert(1)><b>&amp;"
A4_TEXT = {"width": 1000, "height": 700}  # On its side, without margins.


@pytest.fixture
def page(program, new_database, tmp_path, browser):
    log = Log(program, new_database(), tmp_path)
    log.add(1200)
    log.sql.run(f"""
        SELECT audit.set_context('{MARKUP}', reason => repeat('unbroken', 30));
        ALTER TABLE posts ADD secret text;
        GRANT SELECT ON posts TO PUBLIC;
    """)
    log.sql.run("SELECT audit.disable('posts')")
    log.sql.run("SELECT audit.enable('posts', redact => '{secret}')")
    log.sql.run("SELECT audit.mark('release ' || g, 'weekly') FROM generate_series(1, 25) g")
    reader = {"PGUSER": log.db.role("auditor", "audit_reader")}
    log.run("report", "--since=30d", *log.checkpoint(), "-o", "report.html", env=reader)

    address, requests = (tmp_path / "report.html").as_uri(), []
    with browser.new_context(viewport=A4_TEXT) as context:
        context.on("request", lambda request: requests.append(request.url))
        page = context.new_page()
        page.goto(address)
        yield page
    assert requests == [address]


@pytest.mark.needs_event_triggers("it expects DDL to be logged at once")
def test_it_shows_what_was_logged_as_text(page):
    expect(page.locator(".verdict")).to_contain_text("intact")
    expect(page.get_by_role("cell", name=MARKUP)).to_have_count(1 if IS_SQL else 2)
    expect(page.locator("img, script, td b")).to_have_count(0)
    assert not is_wider_than_its_window(page)


def test_it_prints_with_nothing_cut_off(page):
    page.emulate_media(media="print")
    assert not is_wider_than_its_window(page)
    pdf = page.pdf(prefer_css_page_size=True)
    assert 2 <= len(re.findall(rb"/Type /Page\b", pdf)) <= 6
