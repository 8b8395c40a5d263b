"""Saving entries, and reading archived ones."""

import csv
import io
import json

import pytest
from playwright.sync_api import expect

from api.serving import serving
from cli.helpers import Log
from support import Database
from viewer.driving import (
    button,
    control,
    entries,
    export,
    exported_seqs,
    link,
    region,
    saved,
    search,
    seqs,
)
from viewer.proxy import behind_nginx
from viewer.shop import ACME_TOKEN, events, logged, stock

TENANTS = {"AUDIT_SPINE_TENANT_TOKENS": json.dumps({"acme": ACME_TOKEN})}


@pytest.fixture(scope="module")
def bulk(shop):
    return events(shop.connect(), "bulk", 10_100)


def test_all_that_matches_is_saved(tour, bulk):
    page = tour("?action=bulk")
    lines = csv.DictReader(io.StringIO(saved(page, lambda: export(page))))
    assert [int(line["seq"]) for line in lines] == bulk[::-1]


def test_during_a_slow_search_the_new_filter_is_saved(tour, shop):
    page, unanswered = tour("?actor=u1"), []
    page.route("**/entries?*", lambda route: unanswered.append(route))
    control(page, "Actor").fill("u2")
    page.keyboard.press("Enter")
    assert exported_seqs(page) == logged(shop, "actor = 'u2'")
    assert unanswered


@pytest.fixture(scope="module")
def slow_site(program, server, tmp_path_factory):
    """Its export is far more than the sockets on the way can hold, and would take half a minute."""
    database = Database(server)
    database.connect().run("""
        SELECT audit.set_context('u1', 'acme');
        SELECT audit.record_event('large', 'file', '1', NULL, to_jsonb(repeat('x', 100000)))
        FROM generate_series(1, 1000);
        SELECT audit.record_event('small') FROM generate_series(1, 50);
    """)
    throttle = "limit_rate 3m; proxy_max_temp_file_size 0; proxy_http_version 1.1;"
    with (
        serving(program, database, env=TENANTS) as site,
        behind_nginx(site, tmp_path_factory.mktemp("nginx"), throttle) as slow,
    ):
        yield slow
    database.drop()


def test_signing_out_ends_a_download_whose_tab_has_gone(tour, slow_site):
    page = tour(site=slow_site)
    other = page.context.new_page()
    other.goto(slow_site.url)
    expect(entries(other)).to_have_count(50)
    with page.expect_download() as saving:
        export(page)
    page.goto("data:text/html,elsewhere")
    button(other, "Sign out").click()
    assert saving.value.failure()


@pytest.fixture(scope="module")
def pruned(program, server, tmp_path_factory):
    """The shop, with its whole story in an archive alone."""
    database, folder = Database(server), tmp_path_factory.mktemp("pruned")
    log = Log(program, database, folder)
    stock(log.sql)
    story = logged(database, "actor = 'u2'")
    log.rotate()
    log.run("archive", folder / "archive")
    assert log.prune() > 0
    with serving(program, database, env=TENANTS) as site:
        yield site, story, folder / "archive"
    database.drop()


def test_archived_entries_are_like_any_others(tour, pruned):
    site, story, _ = pruned
    page = tour(site=site)
    search(page, "Actor", "u2")
    assert seqs(page) == exported_seqs(page) == story
    entries(page).first.locator(".toggle").click()
    entries(page).first.get_by_role("link", name="Transaction").click()
    expect(region(page, "What it did")).to_contain_text("clearance")
    assert seqs(page) == story
    link(page, "items 1").click()
    assert len(seqs(page)) == 3


def test_an_archive_needs_no_database(screen, program, server, pruned):
    _, story, archive = pruned
    with serving(program, Database(server, name="gone"), "--archive", str(archive)) as site:
        page = screen("?actor=u2", site=site)
        assert seqs(page) == exported_seqs(page) == story
        expect(page.locator("body")).to_have_attribute("data-ready", "")


def test_a_missing_archive_is_told_of(screen, program, new_database, tmp_path):
    log = Log(program, new_database(), tmp_path)
    log.add(2)
    log.rotate()
    log.run("archive", tmp_path / "archive")
    assert log.prune() > 0
    (tmp_path / "archive").rename(tmp_path / "moved")
    log.add(1)
    with serving(program, log.db) as site:
        page = screen("?op=insert", site=site)
        expect(region(page, "Entries")).to_contain_text("pruned")
        export(page, "JSON Lines")
        assert len(saved(page, button(page, "Save without them").click).splitlines()) == 1
