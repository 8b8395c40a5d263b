// Small pieces that several pages use.

/** @import { Attributes, Child, Children } from "./dom.js" */
/** @import { Icon } from "./icons.js" */
/** @import { Names } from "./types.js" */
import { fill, h, part } from "./dom.js";
import { icon } from "./icons.js";
import { filtered } from "./router.js";
import { clip, visible } from "./text.js";

const TOAST_MS = 3000;
let toastTimer = 0;

/**
 * @param {Child} message
 * @param {boolean} [stays] Until it is dismissed.
 */
export function toast(message, stays = false) {
  const dismiss = () => fill(part("toast"));
  fill(part("toast"), h("p", "card", message, stays && button("Dismiss", dismiss)));
  clearTimeout(toastTimer);
  if (!stays) toastTimer = setTimeout(dismiss, TOAST_MS);
}

/**
 * @param {Child} label
 * @param {() => unknown} action
 * @param {Attributes} [attributes]
 */
export function button(label, action, attributes = {}) {
  const onclick = () => void action();
  return h("button", { type: "button", class: "button", onclick, ...attributes }, label);
}

/**
 * @param {string} label
 * @param {"plain" | "good" | "warning" | "bad"} [tone]
 */
export function badge(label, tone = "plain") {
  return h("span", `badge ${tone}`, label);
}

/** @param {string} op */
export function opBadge(op) {
  return h("span", { class: "op", "data-op": op }, op);
}

/** @param {string} name */
export function shortTable(name) {
  return name.replace(/^public\./, "");
}

/**
 * @param {string | null} actor
 * @param {Names} names
 * @param {Attributes} [attributes]
 */
export function actorLink(actor, names, attributes = {}) {
  const href = filtered({ actor, no_actor: actor === null ? "true" : null });
  const title = actor === null ? "Show all with no actor" : `Filter by ${clip(actor, 100)}`;
  const name = actor === null ? h("span", "faint", "no actor") : (names[actor] ?? actor);
  return h("a", { href, title, ...attributes }, name);
}

/**
 * @param {string} label
 * @param {HTMLElement} control It has an id.
 * @param {string} [kind] A further class.
 */
export function field(label, control, kind = "") {
  return h("div", `field ${kind}`, h("label", { for: control.id }, label), control);
}

/**
 * @param {string} title
 * @param {Child} aside
 * @param {Children} content
 */
export function card(title, aside, ...content) {
  const head = h("header", "", h("h2", "", title), aside);
  return h("section", { class: "card", "aria-label": title }, head, content);
}

/**
 * @param {Child} above
 * @param {Child} title
 * @param {Children} below
 */
export function heading(above, title, ...below) {
  const lead = below.length > 0 && h("p", "lead", below);
  return h("header", "heading", above && h("p", "above", above), h("h1", "", title), lead);
}

/** @param {[label: string, value: Child, tone?: string][]} figures */
export function tiles(figures) {
  const tile = (/** @type {(typeof figures)[0]} */ [label, value, tone]) =>
    h("div", `card ${tone ?? ""}`, h("dt", "", label), h("dd", "", value));
  return h("dl", "tiles", figures.map(tile));
}

/**
 * Those facts that have a value.
 * @param {[label: string, value: Child][]} pairs
 */
export function facts(pairs) {
  const fact = (/** @type {(typeof pairs)[0]} */ [label, value]) =>
    value && h("div", "", h("dt", "", label), h("dd", "", value));
  return h("dl", "facts", pairs.map(fact));
}

/**
 * @param {"plain" | "good" | "warning" | "bad"} tone
 * @param {Icon} symbol
 * @param {Children} message
 */
export function notice(tone, symbol, ...message) {
  return h("div", `notice ${tone}`, icon(symbol), h("p", "", message));
}

/**
 * @param {string[]} columns
 * @param {Children} rows
 * @param {string} name The class.
 */
export function table(columns, rows, name) {
  const titles = columns.map((column) => h("th", { scope: "col" }, column));
  return h("table", name, h("thead", "", h("tr", "", titles)), h("tbody", "", rows));
}

/**
 * @param {string} text
 * @param {string} what
 */
export async function copy(text, what) {
  try {
    await navigator.clipboard.writeText(text);
  } catch {
    // Browsers offer the clipboard only over HTTPS and on loopback.
    const focused = document.activeElement;
    const area = document.body.appendChild(h("textarea", "offscreen"));
    area.value = text;
    area.select();
    const isCopied = document.execCommand("copy");
    area.remove();
    if (focused instanceof HTMLElement) focused.focus();
    if (!isCopied) return toast("The browser refused to copy. Select the text instead.");
  }
  toast(`Copied ${what}.`);
}

/**
 * @param {string} text
 * @param {string} what Such as "the checkpoint".
 */
export function copyable(text, what) {
  return h(
    "div",
    "copyable",
    h("pre", "", visible(text.trimEnd(), true)),
    button([icon("copy"), "Copy"], () => copy(text, what), { "aria-label": `Copy ${what}` }),
  );
}
