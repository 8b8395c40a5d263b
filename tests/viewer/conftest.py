import json

import pytest
from playwright.sync_api import expect

from api.serving import serving
from support import Database
from support.browser import chromium, find_chromium
from viewer.driving import DESKTOP, PHONE, settle
from viewer.shop import ACME_TOKEN, stock

PATIENCE_MS = 30_000  # Only so that a hang fails.
expect.set_options(timeout=PATIENCE_MS)

REPORT_VIOLATIONS = """
    addEventListener("securitypolicyviolation", (event) => {
        reportError(new Error(`${event.violatedDirective} refused ${event.blockedURI}`));
    });
"""


# Not for the session: while Playwright runs, no other test in the process can use asyncio.
@pytest.fixture(scope="module")
def browser():
    if not find_chromium():
        pytest.skip("Chromium is not on PATH; see scripts/setup-browser")
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="module")
def shop(server):
    database = Database(server)
    stock(database.connect())
    yield database
    database.drop()


@pytest.fixture(scope="module")
def site(program, shop):
    env = {"AUDIT_SPINE_TENANT_TOKENS": json.dumps({"acme": ACME_TOKEN})}
    with serving(program, shop, "--actor-names", "people", env=env) as site:
        yield site


@pytest.fixture
def visit(browser, site):
    """Opens a path in a new profile. An exception in the page, a breach of its content security
    policy, or a request to any other server fails the test."""
    contexts, problems = [], []

    def visit(path="", token=None, site=site, **options):
        def check(request):
            if not request.url.removeprefix("blob:").startswith(site.url):
                problems.append(request.url)

        defaults = {"permissions": ["clipboard-read", "clipboard-write"], "timezone_id": "UTC"}
        context = browser.new_context(**defaults | options)
        contexts.append(context)
        context.set_default_timeout(PATIENCE_MS)
        context.add_init_script(REPORT_VIOLATIONS)
        context.on("weberror", lambda error: problems.append(error.error))
        context.on("request", check)
        page = context.new_page()
        token = site.token if token is None else token
        page.goto(site.url + path + (f"#token={token}" if token else ""))
        settle(page)
        return page

    yield visit
    for context in contexts:
        context.close()
    assert not problems


class Tour:
    """As `visit`, on one size of screen and with one kind of token."""

    def __init__(self, visit, is_phone, is_tenant):
        self._visit, self.is_phone, self.is_tenant = visit, is_phone, is_tenant
        # For a test to keep its two runs apart in the log.
        self.name = "phone" if is_phone else "desktop"
        self.sees = "tenant = 'acme'" if is_tenant else "true"

    def __call__(self, path="", **options):
        token = {"token": ACME_TOKEN} if self.is_tenant else {}
        return self._visit(path, **(PHONE if self.is_phone else DESKTOP) | token | options)


@pytest.fixture(params=[False, True], ids=["desktop", "phone-tenant"])
def tour(visit, request):
    """Runs a test on a desktop with the whole log, and on a phone with a tenant's token."""
    return Tour(visit, is_phone=request.param, is_tenant=request.param)


@pytest.fixture(params=[False, True], ids=["desktop", "phone"])
def screen(visit, request):
    """As `tour`, for what only a token for the whole log can do."""
    return Tour(visit, is_phone=request.param, is_tenant=False)
