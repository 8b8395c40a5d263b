// The address says what is shown. Going back also restores the scroll, the focus and open entries.

/** @import { Parameters } from "./api.js" */
import { address } from "./api.js";

/**
 * @typedef {object} Visit
 * @property {Map<string, boolean>} opened
 * @property {number | null} scroll
 * @property {string} focus
 * @property {boolean} [isTurn] Whether it began by turning to another page of a list.
 */

/** @type {Map<number, Visit>} */
const visits = new Map();
/** @type {Visit} */
let current;
/** @type {(isFresh: boolean) => void} */
let draw;

export function visit() {
  return current;
}

/**
 * The cursors of the pages that came before this one, which the API cannot give.
 * @returns {string[]}
 */
export function trail() {
  return history.state?.trail ?? [];
}

function leave() {
  current.scroll = scrollY;
  current.isTurn = false;
  current.focus = document.activeElement?.id ?? "";
}

/** @param {Map<string, boolean>} [opened] */
function arrive(opened) {
  const id = history.state?.id ?? Math.random();
  history.replaceState({ ...history.state, id }, "");
  current = visits.get(id) ?? { opened: opened ?? new Map(), scroll: null, focus: "" };
  visits.set(id, current);
}

/**
 * @param {string} target
 * @param {{ trail?: string[], stays?: boolean, isTurn?: boolean }} [options] `stays` keeps
 *   the reader's place.
 */
export function go(target, options = {}) {
  const isSame = target === location.pathname + location.search;
  const state = { trail: options.trail ?? (options.stays ? trail() : []) };
  leave();
  history[isSame ? "replaceState" : "pushState"](state, "", target);
  arrive(options.stays ? current.opened : undefined);
  if (!options.stays) current.scroll = 0;
  current.isTurn = options.isTurn;
  draw(isSame && !options.stays);
}

/**
 * Shows another address in this one's place, so that Back does not return to it.
 * @param {string} target
 */
export function redirect(target) {
  history.replaceState(history.state, "", target);
  draw(false);
}

/**
 * Drawing takes away the control that had the focus. It goes to that control's successor, or else
 * to the list that changed.
 * @param {HTMLElement} main
 * @param {string} focused The id of what had the focus before drawing.
 * @param {boolean} isSamePage
 */
export function restorePlace(main, focused, isSamePage) {
  const { scroll, focus, isTurn } = current;
  const list = main.querySelector(".card:has(.pager)") ?? main;
  const first = list.querySelector(".entry .toggle, .line a");
  if (document.activeElement === document.body || (isTurn && document.activeElement === main)) {
    const successor = isTurn ? null : document.getElementById(focus || focused);
    const target = successor ?? (isSamePage && first instanceof HTMLElement ? first : main);
    target.focus({ preventScroll: true });
  }
  if (isTurn) list.scrollIntoView();
  else if (scroll) scrollTo(0, scroll);
}

/** Asks the server again, and keeps the reader's place. */
export function refresh() {
  leave();
  draw(true);
}

/**
 * This page's address with some parameters changed.
 * @param {Parameters} changes
 */
export function here(changes) {
  const present = Object.fromEntries(new URLSearchParams(location.search));
  return address(location.pathname, { ...present, ...changes });
}

/**
 * The timeline with these filters, added to the present ones if it is being shown.
 * @param {Parameters} filters
 */
export function filtered(filters) {
  return location.pathname === "/" ? here({ ...filters, cursor: null }) : address("/", filters);
}

/** @param {(isFresh: boolean) => void} onChange */
export function startRouter(onChange) {
  draw = onChange;
  history.scrollRestoration = "manual";
  arrive();
  addEventListener("popstate", () => {
    leave();
    arrive();
    draw(false);
  });
  document.addEventListener("click", (event) => {
    const link = event.target instanceof Element && event.target.closest("a");
    if (!link || link.download || link.origin !== location.origin) return;
    if (event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
    event.preventDefault();
    go(link.pathname + link.search, { stays: "stays" in link.dataset });
  });
}
