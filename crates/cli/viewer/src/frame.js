// The bar above every page.

/** @import { Child } from "./dom.js" */
/** @import { Session } from "./types.js" */
import { fill, h, part } from "./dom.js";
import { isUtc } from "./format.js";
import { icon } from "./icons.js";
import { showHelp } from "./keys.js";
import { refresh } from "./router.js";
import { preferences } from "./storage.js";
import { badge, button } from "./widgets.js";

const LINKS = [
  ["/", "Timeline"],
  ["/transactions", "Transactions"],
  ["/coverage", "Coverage"],
  ["/proof", "Proof"],
];

export function applyTheme() {
  document.documentElement.dataset.theme = preferences.get("theme") ?? "system";
}

/** Switching back to what the system prefers follows the system again. */
function switchTheme() {
  const other = matchMedia("(prefers-color-scheme: dark)").matches ? "light" : "dark";
  preferences.set("theme", preferences.get("theme") === other ? "system" : other);
  applyTheme();
}

function switchZone() {
  preferences.set("zone", isUtc() ? "local" : "utc");
  refresh();
}

/**
 * @param {string} id
 * @param {Child} face
 * @param {string} title
 * @param {() => void} action
 * @param {string} [key]
 */
function tool(id, face, title, action, key) {
  return button(face, action, { id, title, class: "button quiet", "data-key": key });
}

/** @param {Session} session */
function signedIn({ person, logs_reads }) {
  const title = "What you look at and export is written to the log";
  return [
    logs_reads && h("span", { class: "badge plain", title }, "Reads are logged"),
    person &&
      h(
        "span",
        { id: "person", title: `Signed in as ${person}` },
        icon("person"),
        h("span", "offscreen", "Signed in as "),
        h("bdi", "", person),
      ),
  ];
}

/**
 * @param {Session | null} session
 * @param {() => void} onSignOut
 */
export function drawFrame(session, onSignOut) {
  const tenant = session?.tenant;
  const links = !session ? [] : tenant ? LINKS.slice(0, 2) : LINKS;
  const link = (/** @type {string[]} */ [href, label], /** @type {number} */ index) => {
    const current = href === location.pathname && "page";
    return h("a", { href, "aria-current": current, "data-key": String(index + 1) }, label);
  };
  const otherZone = `Show times in ${isUtc() ? "your own zone" : "UTC"}`;
  fill(
    part("scope"),
    session && h("span", { title: `Database; audit-spine ${session.version}` }, session.database),
    tenant && badge(`Tenant: ${tenant}`),
  );
  fill(part("who"), session && signedIn(session));
  fill(part("pages"), links.map(link));
  fill(
    part("tools"),
    session && tool("zone", isUtc() ? "UTC" : "Local time", otherZone, switchZone, "u"),
    tool("theme", icon("theme"), "Switch between light and dark", switchTheme),
    session && tool("help", icon("help"), "Keyboard shortcuts", showHelp, "?"),
    // A proxy's sign-in is the proxy's to end.
    session && !session.by_proxy && tool("sign-out", icon("leave"), "Sign out", onSignOut),
  );
}
