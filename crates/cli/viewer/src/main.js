// Starts the viewer, and shows the page that the address names.

/** @import { Child } from "./dom.js" */
/** @import { Page, Session } from "./types.js" */
import { get, server, setSession } from "./api.js";
import { fill, h, part, setTitle } from "./dom.js";
import { endDownloads } from "./download.js";
import { applyTheme, drawFrame } from "./frame.js";
import { listenForKeys } from "./keys.js";
import { restorePlace, startRouter, visit } from "./router.js";
import { proxyPrompt, signIn, tokenForm } from "./signin.js";
import { blank, failure, timelineLink } from "./states.js";
import { timelinePage } from "./timeline.js";
import * as tokens from "./token.js";

/**
 * The front page does not wait for the code of the others.
 * @type {Record<string, () => Promise<(session: Session) => Page>>}
 */
const PAGES = {
  "/record": async () => (await import("./record.js")).recordPage,
  "/transaction": async () => (await import("./transaction.js")).transactionPage,
  "/transactions": async () => (await import("./transactions.js")).transactionsPage,
  "/coverage": async () => (await import("./coverage.js")).coveragePage,
  "/proof": async () => (await import("./proof.js")).proofPage,
};
const ABOUT_THE_WHOLE_LOG = ["/coverage", "/proof"];
const OTHER_PAGES_AFTER_MS = 2000;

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

/**
 * Leaves nothing of the log on the screen.
 * @param {string} title
 * @param {Child} content
 */
function lock(title, content) {
  interrupt();
  setSession((session = shown = null));
  for (const dialog of document.querySelectorAll("dialog")) dialog.remove();
  fill(part("toast"));
  drawFrame(null, signOut);
  setTitle(title);
  fill(main, content);
  main.setAttribute("aria-busy", "false");
  main.querySelector("input")?.focus();
}

function askForToken(wasRefused = false) {
  const onToken = (/** @type {string} */ token) => {
    tokens.setToken(token);
    void draw(true);
  };
  lock("Enter your token", tokenForm(wasRefused, onToken));
}

function signOut() {
  endDownloads();
  tokens.signOut();
  askForToken();
}

const hasLostToken = () => session !== null && !session.by_proxy && !tokens.token();

function onRefused() {
  if (session?.by_proxy) return lock("Sign in again", proxyPrompt());
  const hadToken = tokens.token() !== "";
  tokens.setToken("");
  if (hadToken || session) askForToken(hadToken);
}

/** @returns {Promise<never>} */
async function explainMissingCode() {
  // This fails with the cause, if the server is down or the sign-in has ended.
  await get("session");
  throw new Error("A part of the viewer did not load. Reload the page.");
}

/**
 * @param {string} path
 * @param {Session} session
 * @returns {Promise<Page>}
 */
async function makePage(path, session) {
  if (session.tenant === null || !ABOUT_THE_WHOLE_LOG.includes(path)) {
    const loaded = await PAGES[path]?.().catch(explainMissingCode);
    return (loaded ?? timelinePage)(session);
  }
  const advice = `Your token shows only the entries of ${session.tenant}.`;
  const content = blank("lock", "This page is about the whole log", advice, timelineLink());
  return { element: h("div", "card", content), show: async () => setTitle("Not for this token") };
}

/** @param {boolean} isFresh Whether to start over, even if the path is the same. */
async function draw(isFresh) {
  if (tokens.takeTokenFromAddress()) session = shown = null;
  if (hasLostToken()) return askForToken();
  const signal = interrupt();
  const focused = document.activeElement?.id ?? "";
  const path = location.pathname;
  const isSamePage = shown?.path === path;
  main.setAttribute("aria-busy", "true");
  try {
    session ??= await signIn(signal);
    if (!session) return askForToken();
    setSession(session);
    drawFrame(session, signOut);
    const page = shown && isSamePage && !isFresh ? shown.page : await makePage(path, session);
    if (signal.aborted) return;
    shown = { path, page };
    const showing = page.show(new URLSearchParams(location.search), signal);
    // A page that has something to offer before its answers come is shown at once.
    if (!page.element.hasChildNodes()) await showing;
    if (signal.aborted) return void showing.catch(() => {});
    if (!page.element.isConnected) fill(main, page.element);
    if (visit().scroll === 0 && !visit().isTurn) scrollTo(0, 0);
    const isWhole = (await showing) !== false;
    if (signal.aborted) return;
    document.body.toggleAttribute("data-ready", isWhole);
  } catch (error) {
    if (signal.aborted) return;
    shown = null;
    fill(main, h("div", "card", failure(error)));
  }
  restorePlace(main, focused, isSamePage);
  main.setAttribute("aria-busy", "false");
}

applyTheme();
tokens.answerOtherTabs(() => {
  if (!hasLostToken()) return;
  endDownloads();
  askForToken();
});
server.addEventListener("refused", onRefused);
startRouter((isFresh) => void draw(isFresh));
listenForKeys();
await draw(true);
// A browser never tries a module again that it failed to load, as it would in a later outage.
setTimeout(
  () => Promise.allSettled(Object.values(PAGES).map((load) => load())),
  OTHER_PAGES_AFTER_MS,
);
