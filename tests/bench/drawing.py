"""Timing the viewer in Chromium, by the page's own clock."""

from collections.abc import Iterator
from contextlib import contextmanager

from playwright.sync_api import Page

from api.serving import Serving
from support.browser import chromium

from .measure import Failure

# `painted` gives the time at which the page first passes a test, and has been painted.
WATCH = """
    const ANSWER = ".results :not(.stale) > .entries, .transactions :not(.stale) > .lines";
    const isIdle = () => document.querySelector("main")?.ariaBusy === "false";
    const painted = (test) => new Promise((resolve) => {
      new MutationObserver((_, observer) => {
        if (!test()) return;
        observer.disconnect();
        requestAnimationFrame(() => setTimeout(() => resolve(performance.now())));
      }).observe(document, { attributes: true, childList: true, subtree: true });
    });
    window.opened = painted(isIdle);
    window.follow = async (href, isAnswerEnough) => {
      const link = document.body.appendChild(Object.assign(document.createElement("a"), { href }));
      const started = performance.now();
      link.click();
      link.remove();
      const hasAnswer = () => document.querySelector(ANSWER);
      return (await painted(() => isIdle() || (isAnswerEnough && hasAnswer()))) - started;
    };
"""


class Tab:
    """Each method gives milliseconds."""

    def __init__(self, page: Page, site: Serving) -> None:
        self._page, self._site = page, site
        page.add_init_script(WATCH)

    def open(self, path: str, token: str | None = None) -> float:
        """As from a link in another program."""
        self._page.goto(f"{self._site.url}health")
        self._page.goto(f"{self._site.url}{path}#token={token or self._site.token}")
        return self._whole(self._page.evaluate("opened"))

    def open_first_time(self, path: str) -> float:
        self._page.context.new_cdp_session(self._page).send("Network.clearBrowserCache")
        return self.open(path)

    def go(self, path: str) -> float:
        """As a click on a link or a change of filter does."""
        return self._whole(self._page.evaluate("href => follow(href, false)", f"/{path}"))

    def search(self, path: str) -> float:
        """Until the list has the first results, or says how far back there are none."""
        return float(self._page.evaluate("href => follow(href, true)", f"/{path}"))

    def seqs(self) -> list[int]:
        found = self._page.locator(".entry").evaluate_all("all => all.map(e => e.dataset.seq)")
        return list(map(int, found))

    def _whole(self, milliseconds: float) -> float:
        if self._page.locator("body[data-ready]").count() == 0:
            raise Failure(f"{self._page.url} shows: {self._page.inner_text('main')[:300]}")
        return milliseconds


@contextmanager
def tab(site: Serving) -> Iterator[Tab]:
    with chromium() as browser, browser.new_context() as context:
        yield Tab(context.new_page(), site)
