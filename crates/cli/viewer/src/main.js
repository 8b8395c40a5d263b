// Starts the viewer, and shows the page that the address names.

/** @import { Page, Session } from "./types.js" */
import { get, server, setSession } from "./api.js";
import { coveragePage } from "./coverage.js";
import { fill, h, part, setTitle } from "./dom.js";
import { applyTheme, drawFrame } from "./frame.js";
import { listenForKeys } from "./keys.js";
import { proofPage } from "./proof.js";
import { recordPage } from "./record.js";
import { startRouter, visit } from "./router.js";
import { blank, failure, timelineLink, tokenForm } from "./states.js";
import { timelinePage } from "./timeline.js";
import * as tokens from "./token.js";
import { transactionPage } from "./transaction.js";

/** @type {Record<string, (session: Session) => Page>} */
const PAGES = {
  "/": timelinePage,
  "/record": recordPage,
  "/transaction": transactionPage,
  "/coverage": coveragePage,
  "/proof": proofPage,
};
const ABOUT_THE_WHOLE_LOG = ["/coverage", "/proof"];

const main = part("main");
/** @type {Session | null} */
let session = null;
/** @type {{ path: string, page: Page } | null} */
let shown = null;
let loading = new AbortController();

/** Ends whatever the last page was doing. */
function interrupt() {
  loading.abort();
  loading = new AbortController();
  delete document.body.dataset.ready;
  return loading.signal;
}

function askForToken(wasRefused = false) {
  interrupt();
  session = shown = null;
  drawFrame(null, signOut);
  setTitle("Enter your token");
  fill(
    main,
    tokenForm(wasRefused, (token) => {
      tokens.setToken(token);
      void draw(true);
    }),
  );
  main.setAttribute("aria-busy", "false");
  main.querySelector("input")?.focus();
}

function signOut() {
  tokens.signOut();
  askForToken();
}

/**
 * @param {string} path
 * @param {Session} session
 * @returns {Page}
 */
function makePage(path, session) {
  if (session.tenant === null || !ABOUT_THE_WHOLE_LOG.includes(path)) {
    return (PAGES[path] ?? timelinePage)(session);
  }
  const advice = `Your token shows only the entries of ${session.tenant}.`;
  const content = blank("lock", "This page is about the whole log", advice, timelineLink());
  return { element: h("div", "card", content), show: async () => setTitle("Not for this token") };
}

/** @param {string} focused The id of what had the focus before drawing. */
function restorePlace(focused) {
  const { scroll, focus } = visit();
  if (document.activeElement === document.body) {
    (document.getElementById(focus || focused) ?? main).focus({ preventScroll: true });
  }
  if (scroll) scrollTo(0, scroll);
}

/** @param {boolean} isFresh Whether to start over, even if the path is the same. */
async function draw(isFresh) {
  if (tokens.takeTokenFromAddress()) session = shown = null;
  if (!tokens.token()) return askForToken();
  const signal = interrupt();
  const focused = document.activeElement?.id ?? "";
  const path = location.pathname;
  main.setAttribute("aria-busy", "true");
  try {
    session ??= await get("session", {}, signal);
    setSession(session);
    drawFrame(session, signOut);
    if (isFresh || shown?.path !== path) shown = { path, page: makePage(path, session) };
    const { page } = shown;
    const showing = page.show(new URLSearchParams(location.search), signal);
    // A page that has something to offer before its answers come is shown at once.
    if (!page.element.hasChildNodes()) await showing;
    if (signal.aborted) return;
    if (!page.element.isConnected) fill(main, page.element);
    if (visit().scroll === 0) scrollTo(0, 0);
    const isWhole = (await showing) !== false;
    if (signal.aborted) return;
    document.body.toggleAttribute("data-ready", isWhole);
  } catch (error) {
    if (signal.aborted) return;
    shown = null;
    fill(main, h("div", "card", failure(error)));
  }
  restorePlace(focused);
  main.setAttribute("aria-busy", "false");
}

applyTheme();
tokens.takeTokenFromAddress();
await tokens.borrowToken();
tokens.answerOtherTabs(askForToken);
server.addEventListener("refused", () => {
  tokens.setToken("");
  askForToken(true);
});
startRouter((isFresh) => void draw(isFresh));
listenForKeys();
await draw(true);
