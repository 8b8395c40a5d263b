// Files that the browser saves by itself, so that their size does not matter. A link cannot carry
// the token, so each has a ticket.

/** @import { Parameters } from "./api.js" */
import { address, ApiError, send } from "./api.js";
import { h } from "./dom.js";
import { explain } from "./states.js";
import { allTabs } from "./storage.js";
import { button, toast } from "./widgets.js";

const REMEMBERED = 20;
let asking = new AbortController();

/** Those of all tabs, since a download outlives its tab. They are spent, and open nothing. */
const tickets = () => (allTabs.get("tickets") ?? "").split(" ").filter(Boolean);

/**
 * @param {"export" | "report"} route
 * @param {Parameters} parameters
 */
export async function download(route, parameters) {
  const { signal } = asking;
  toast("Preparing the file…", true);
  try {
    const path = address(route, parameters);
    const { url, ticket } = /** @type {{ url: string, ticket: string }} */ (
      await send("POST", "tickets", { path }, signal)
    );
    h("a", { href: url, download: true }).click();
    allTabs.set("tickets", [...tickets(), ticket].slice(-REMEMBERED).join(" "));
    toast("The file will be among your browser's downloads.");
  } catch (error) {
    const { status, title, advice, cause } = explain(error);
    if (signal.aborted || status === 401) return;
    if (error instanceof ApiError && status === 409) {
      const anyway = () => download(route, { ...parameters, allow_pruned: "true" });
      const problem = "Nothing was saved. Some entries are pruned, and no archive gives them.";
      toast([problem, button("Save without them", anyway)], true);
    } else toast(`Nothing was saved. ${title}. ${advice || cause}`, true);
  }
}

export function endDownloads() {
  asking.abort();
  asking = new AbortController();
  // Most have long been finished.
  for (const ticket of tickets()) send("DELETE", `tickets/${ticket}`).catch(() => {});
  allTabs.set("tickets", "");
}
