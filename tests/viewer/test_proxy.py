"""A team that signs in through a proxy."""

import pytest
from playwright.sync_api import expect

from api.serving import serving
from viewer.driving import button, entries, exported_seqs, link
from viewer.proxy import behind_nginx
from viewer.shop import logged

PERSON = "<b>dana@example.com"
# As oauth2-proxy does, it sends a stranger to a form of its own.
SIGN_IN = f"""
    if ($cookie_signed_in = "") {{ return 302 /sign-in; }}
    proxy_set_header X-Forwarded-Email "{PERSON}";
}}
location = /sign-in {{
    if ($http_sec_fetch_mode != navigate) {{ return 403; }}
    add_header Set-Cookie signed_in=yes;
    return 302 /;
"""


@pytest.fixture(scope="module")
def front(program, shop, tmp_path_factory):
    options = ["--person-header=X-Forwarded-Email", "--trusted-proxy=127.0.0.1", "--log-reads"]
    with (
        serving(program, shop, *options) as site,
        behind_nginx(site, tmp_path_factory.mktemp("nginx"), SIGN_IN) as front,
    ):
        yield front


def test_the_person_is_shown_and_logged_and_needs_no_token(screen, front, shop):
    page = screen(site=front, token="")
    bar = page.get_by_role("banner")
    expect(bar).to_contain_text(f"Signed in as {PERSON}")
    expect(bar.get_by_text("Reads are logged")).to_be_visible()
    expect(button(page, "Sign out")).to_be_hidden()

    exports = f"action = 'viewer.export' AND actor = '{PERSON}'"
    before = logged(shop, exports)
    page.goto(front.url + "?actor=u2")
    assert exported_seqs(page) == logged(shop, "actor = 'u2'")
    assert len(logged(shop, exports)) == len(before) + 1

    page.context.clear_cookies()
    link(page, "Transactions").click()
    expect(page.get_by_text("Your sign-in has ended")).to_be_visible()
    expect(bar).not_to_contain_text(PERSON)
    button(page, "Sign in again").click()
    expect(entries(page).first).to_be_visible()
