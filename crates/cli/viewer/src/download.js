// Files that the browser saves by itself, so that their size does not matter. A link cannot carry
// the token, so each has a ticket.

/** @import { Parameters } from "./api.js" */
import { address, send } from "./api.js";
import { h } from "./dom.js";
import { explain } from "./states.js";
import { toast } from "./widgets.js";

/**
 * @param {"export" | "report"} route
 * @param {Parameters} parameters
 */
export async function download(route, parameters) {
  try {
    const { url } = /** @type {{ url: string }} */ (
      await send("POST", "tickets", { path: address(route, parameters) })
    );
    h("a", { href: url, download: true }).click();
  } catch (error) {
    const { title, advice, cause } = explain(error);
    toast(`Nothing was saved. ${title}. ${advice || cause}`, true);
  }
}
