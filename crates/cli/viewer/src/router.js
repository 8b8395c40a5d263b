// The address says what is shown. Going back also restores the scroll, the focus and open entries.

/** @import { Parameters } from "./api.js" */
import { address } from "./api.js";

/** @typedef {{ opened: Map<string, boolean>, scroll: number | null, focus: string }} Visit */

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
 * @param {{ trail?: string[], stays?: boolean }} [options] `stays` keeps the reader's place.
 */
export function go(target, options = {}) {
  const isSame = target === location.pathname + location.search;
  const state = { trail: options.trail ?? (options.stays ? trail() : []) };
  leave();
  history[isSame ? "replaceState" : "pushState"](state, "", target);
  arrive(options.stays ? current.opened : undefined);
  if (!options.stays) current.scroll = 0;
  draw(isSame && !options.stays);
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
