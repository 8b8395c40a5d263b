// What stands in for content: nothing found, or a failure.

/** @import { Child, Children } from "./dom.js" */
/** @import { Icon } from "./icons.js" */
import { ApiError } from "./api.js";
import { h } from "./dom.js";
import { icon } from "./icons.js";
import { here, refresh } from "./router.js";
import { button } from "./widgets.js";

/**
 * @param {Icon} symbol
 * @param {string} title
 * @param {Child} advice
 * @param {Children} actions
 */
export function blank(symbol, title, advice, ...actions) {
  const words = [h("h2", "", title), h("p", "", advice)];
  return h("div", "blank", icon(symbol), words, h("div", "actions", actions));
}

export function timelineLink() {
  return h("a", { class: "button", href: "/" }, "Go to the timeline");
}

/** @type {Record<number, [title: string, advice: string]>} */
const FAILURES = {
  0: ["The server does not answer", "Check that audit-spine serve is still running."],
  400: ["That cannot be looked up", ""],
  403: ["This token cannot see that", ""],
  404: ["Not found", ""],
  409: ["Some entries have been pruned", ""],
  422: ["The log cannot tell", ""],
  501: ["That needs the database", ""],
  503: ["The database is unreachable", "The server reconnects as soon as it is back."],
  504: ["That took too long", "Choose a shorter time, or add a filter."],
};

/** @param {unknown} error */
export function explain(error) {
  const status = error instanceof ApiError ? error.status : 500;
  const [title, advice] = FAILURES[status] ?? ["Something went wrong", ""];
  const cause = error instanceof Error ? error.message : String(error);
  return { status, title, advice, cause };
}

/** @param {unknown} error */
export function failure(error) {
  const { status, title, advice, cause } = explain(error);
  const name = error instanceof ApiError && error.parameter;
  let action;
  if (name && new URLSearchParams(location.search).has(name)) {
    const href = here({ [name]: null, cursor: null });
    action = h("a", { class: "button", href }, `Leave out “${name}”`);
  } else if (status >= 400 && status < 500) action = timelineLink();
  else action = button("Try again", refresh);
  const element = blank("warning", title, [advice, cause && h("span", "cause", cause)], action);
  element.setAttribute("role", "alert");
  return element;
}
