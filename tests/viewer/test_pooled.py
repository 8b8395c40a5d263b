"""Every page works through PgBouncer in transaction mode."""

import json
import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from api.serving import serving
from frameworks.helpers import pgbouncer
from support.programs import HOST
from support.server import OWNER
from viewer.driving import settle
from viewer.shop import ACME_TOKEN

MAIN = Path(__file__).parents[2] / "crates/cli/viewer/src/main.js"
RECORD = "/record?table=items&record_id=1"
# Each address, with words that only the database can have given.
PAGES = {
    "/?actor=u2": "Bob Okafor",
    RECORD: "valuation",
    RECORD + "&seq={seq}": "An oak chest",
    RECORD + "&view=versions": "An elm chest",
    "/transactions": "new stock",
    "/transaction?tx={tx}": "clearance",
}
WHOLE_LOG_PAGES = {"/coverage": "people", "/proof": "{origin}"}


@pytest.fixture(scope="module")
def site(program, shop, tmp_path_factory):
    """All its connections share one of the server's."""
    with pgbouncer(shop, OWNER, tmp_path_factory.mktemp("pooler"), size=1) as port:
        env = {"AUDIT_SPINE_TENANT_TOKENS": json.dumps({"acme": ACME_TOKEN})}
        env |= {"PGHOST": HOST, "PGPORT": str(port)}
        with serving(program, shop, "--actor-names", "people", env=env) as site:
            yield site


def test_no_page_is_missing_here():
    routed = re.findall(r'^  "(/\w+)": ', MAIN.read_text(), re.MULTILINE)
    opened = {address.partition("?")[0] for address in PAGES | WHOLE_LOG_PAGES}
    assert opened == {"/", *routed}


def test_every_page(tour, shop, site):
    sql = shop.connect()
    sql.run("SELECT audit.seal()")
    seq, tx = sql.writes("seq, tx", "actor = 'u2' AND record_id = '1'")[0]
    known = {"seq": seq, "tx": tx, "origin": sql.value("TABLE audit.spine_origin")}
    page, failed = tour(), []
    page.on("response", lambda answer: answer.status < 400 or failed.append(answer.url))
    for address, words in (PAGES if tour.is_tenant else PAGES | WHOLE_LOG_PAGES).items():
        page.goto(site.url + address.format(**known).removeprefix("/"))
        settle(page)
        expect(page.locator("main")).to_contain_text(words.format(**known))
        expect(page.locator("main [aria-busy=true]")).to_have_count(0)
        expect(page.get_by_role("alert")).to_have_count(0)
    assert failed == []
