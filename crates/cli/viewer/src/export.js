// Saves the entries that match the filters as a file.

/** @import { Parameters } from "./api.js" */
import { h } from "./dom.js";
import { download } from "./download.js";
import { icon } from "./icons.js";
import { button } from "./widgets.js";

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
    button(label, () => (close(), download("export", { ...filters, format })), { class: "button quiet" });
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
