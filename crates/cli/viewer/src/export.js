// Saves the entries that match the filters as a file.

/** @import { Parameters } from "./api.js" */
import { request } from "./api.js";
import { h } from "./dom.js";
import { dateAndTime } from "./format.js";
import { icon } from "./icons.js";
import { explain } from "./states.js";
import { button, toast } from "./widgets.js";

const SAVING_MS = 60_000;

/**
 * A plain link could not carry the token.
 * @param {Parameters} filters
 * @param {"csv" | "jsonl"} format
 */
async function save(filters, format) {
  toast("Preparing the file…");
  try {
    const response = await request("export", { ...filters, format });
    const href = URL.createObjectURL(await response.blob());
    const download = `audit-log-${dateAndTime(Date.now()).replace(/\D/g, "-")}.${format}`;
    h("a", { href, download }).click();
    setTimeout(() => URL.revokeObjectURL(href), SAVING_MS);
    if (response.headers.get("Audit-Spine-Truncated") !== "true")
      return toast(`Saved ${download}.`);
    const advice = "Narrow the filters, or run audit-spine export for all of them.";
    toast(`The file holds only the newest of the matching entries. ${advice}`, true);
  } catch (error) {
    const { title, advice, cause } = explain(error);
    toast(`Nothing was saved. ${title}. ${advice || cause}`, true);
  }
}

/**
 * @param {Parameters} filters
 * @param {AbortSignal} signal Aborts when the menu is gone.
 */
export function exportMenu(filters, signal) {
  const opener = h("summary", "button", icon("download"), "Export");
  const close = () => {
    menu.open = false;
    opener.focus();
  };
  const choice = (/** @type {"csv" | "jsonl"} */ format, /** @type {string} */ label) =>
    button(label, () => (close(), save(filters, format)), { class: "button quiet" });
  const menu = h(
    "details",
    "menu",
    opener,
    h(
      "div",
      "card",
      choice("csv", "CSV, for spreadsheets"),
      choice("jsonl", "JSON Lines"),
      h("p", "faint", "Up to 10,000 matching entries, newest first."),
    ),
  );
  menu.addEventListener("keydown", (event) => event.key === "Escape" && close());
  const closeFromOutside = (/** @type {Event} */ event) => {
    if (!event.composedPath().includes(menu)) menu.open = false;
  };
  document.addEventListener("click", closeFromOutside, { signal });
  return menu;
}
