// Keyboard shortcuts. Most press the control that has their `data-key`: the one in the focused
// entry, or else the page's.

import { h } from "./dom.js";
import { icon } from "./icons.js";
import { preferences } from "./storage.js";
import { button } from "./widgets.js";

/** @type {Record<string, [keys: string, meaning: string][]>} */
const SHORTCUTS = {
  Entries: [
    ["j k", "Next, previous entry"],
    ["Enter", "Open or close it"],
    ["r", "Go to its record"],
    ["t", "Go to its transaction"],
    ["a", "Filter by its actor"],
    ["s", "Show the record after it"],
    ["e", "Open or close all"],
    ["n p", "Older, newer page"],
  ],
  Pages: [
    ["1 2 3 4", "The pages at the top"],
    ["/", "Search"],
    ["x", "Clear the filters"],
    ["l", "Follow live"],
    ["← →", "In the chart, pick a bar"],
    ["u", "Local time or UTC"],
    ["Esc", "Leave a field, close a menu"],
    ["?", "This help"],
  ],
};

const areOn = () => preferences.get("shortcuts") !== "off";

export function showHelp() {
  const row = (/** @type {[string, string]} */ [keys, meaning]) => {
    const caps = keys.split(" ").map((key) => h("kbd", "", key));
    return h("div", "", h("dt", "", caps), h("dd", "", meaning));
  };
  const groups = Object.entries(SHORTCUTS).map(([title, rows]) =>
    h("section", "", h("h3", "", title), h("dl", "", rows.map(row))),
  );
  const onchange = () => preferences.set("shortcuts", areOn() ? "off" : "on");
  const toggle = h("input", { type: "checkbox", checked: areOn(), onchange });
  const close = button(icon("close"), () => dialog.close(), {
    class: "button quiet",
    "aria-label": "Close",
  });
  /** @type {HTMLDialogElement} */
  const dialog = h(
    "dialog",
    {
      class: "card help",
      "aria-label": "Keyboard shortcuts",
      onclose: () => dialog.remove(),
      onclick: (event) => event.target === dialog && dialog.close(),
    },
    h("header", "", h("h2", "", "Keyboard shortcuts"), close),
    h("div", "groups", groups),
    h("footer", "", h("label", "", toggle, "Use single-key shortcuts")),
  );
  document.body.append(dialog);
  dialog.showModal();
}

/** @param {1 | -1} step */
function moveFocus(step) {
  const entries = [...document.querySelectorAll(".entry, .line")];
  const present = entries.findIndex((entry) => entry.contains(document.activeElement));
  const firstInView = () => entries.find((entry) => entry.getBoundingClientRect().top >= 0);
  const next = present < 0 ? firstInView() : entries[present + step];
  const control = next?.querySelector("button, a");
  if (control instanceof HTMLElement) control.focus({ preventScroll: true });
  next?.scrollIntoView({ block: "nearest" });
}

/** @param {string} key */
function press(key) {
  const selector = `[data-key="${CSS.escape(key)}"]`;
  const control =
    document.activeElement?.closest(".entry")?.querySelector(selector) ??
    document.querySelector(`${selector}:not(.entry *)`);
  if (control instanceof HTMLInputElement) control.focus();
  else if (control instanceof HTMLElement) control.click();
  return Boolean(control);
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  const { key, target } = event;
  if (event.ctrlKey || event.metaKey || event.altKey || event.isComposing) return;
  if (!(target instanceof HTMLElement) || document.querySelector("dialog[open]")) return;
  if (target.matches("input, select, textarea")) {
    if (key !== "Escape") return;
    target.blur();
  } else if (!areOn()) return;
  else if (key === "j" || key === "k") moveFocus(key === "j" ? 1 : -1);
  else if (!press(key)) return;
  event.preventDefault();
}

export function listenForKeys() {
  document.addEventListener("keydown", onKey);
}
