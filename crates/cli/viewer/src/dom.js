// Builds elements. Every string becomes a text node by way of `visible`, and never markup.

import { plain, visible } from "./text.js";

/** @typedef {Node | string | false | null | undefined | Children} Child */
/** @typedef {Child[]} Children */
/** @typedef {Record<string, string | boolean | null | undefined | EventListener>} Attributes */

const READ_BY_PEOPLE = ["title", "label", "aria-label"];

/**
 * @param {Element} parent
 * @param {Children} children
 */
function append(parent, children) {
  for (const child of children) {
    if (Array.isArray(child)) append(parent, child);
    else if (child) parent.append(typeof child === "string" ? visible(child) : child);
  }
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes | string} [attributes] A string gives the classes. A function is a listener,
 *   under a name such as `onclick`.
 * @param {Children} children
 */
export function h(tag, attributes = "", ...children) {
  const element = document.createElement(tag);
  const named = typeof attributes === "string" ? { class: attributes || null } : attributes;
  for (const [name, value] of Object.entries(named)) {
    if (typeof value === "function") element.addEventListener(name.slice(2), value);
    else if (value === true) element.setAttribute(name, "");
    else if (typeof value === "string") {
      element.setAttribute(name, READ_BY_PEOPLE.includes(name) ? plain(value) : value);
    }
  }
  append(element, children);
  return element;
}

/**
 * @param {Element} parent
 * @param {Children} children
 */
export function fill(parent, ...children) {
  parent.replaceChildren();
  append(parent, children);
}

/**
 * One of the elements of index.html.
 * @param {"main" | "scope" | "pages" | "who" | "tools" | "toast"} id
 */
export function part(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** @param {string} title */
export function setTitle(title) {
  document.title = `${plain(title)} · audit_spine`;
}
