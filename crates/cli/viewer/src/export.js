// The menu that saves the entries that match.

import { h } from "./dom.js";
import { icon } from "./icons.js";
import { button } from "./widgets.js";

/** @param {(format: "csv" | "jsonl") => unknown} save */
export function exportMenu(save) {
  const opener = h("summary", "button", icon("download"), "Export");
  const close = () => {
    menu.open = false;
    opener.focus();
  };
  const choice = (/** @type {"csv" | "jsonl"} */ format, /** @type {string} */ label) =>
    button(label, () => (close(), save(format)), { class: "button quiet" });
  const closeFromOutside = (/** @type {Event} */ event) => {
    if (!event.composedPath().includes(menu)) menu.open = false;
  };
  const ontoggle = () => {
    if (menu.open) document.addEventListener("click", closeFromOutside);
    else document.removeEventListener("click", closeFromOutside);
  };
  /** @type {HTMLDetailsElement} */
  const menu = h(
    "details",
    { class: "menu", ontoggle },
    opener,
    h(
      "div",
      "card",
      choice("csv", "CSV, for spreadsheets"),
      choice("jsonl", "JSON Lines"),
      h("p", "faint", "Every entry that matches the filters."),
    ),
  );
  menu.addEventListener("keydown", (event) => event.key === "Escape" && close());
  return menu;
}
