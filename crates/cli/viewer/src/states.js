// What stands in for content: nothing found, a failure, or no token.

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

/**
 * @param {boolean} wasRefused
 * @param {(token: string) => void} onToken
 */
export function tokenForm(wasRefused, onToken) {
  const input = h("input", { id: "token", type: "password", required: true, autocomplete: "off" });
  const onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    onToken(input.value.trim().replace(/^https?:.*#token=/, ""));
  };
  const refusal =
    "The server did not accept that token. It may have been restarted with a new one.";
  return h(
    "form",
    { class: "card sign-in", onsubmit },
    icon("lock"),
    h("h1", "", "Enter your token"),
    h(
      "p",
      "",
      ["Open the link that ", h("code", "", "audit-spine serve"), " printed, "],
      "or ask whoever runs it for a token.",
    ),
    wasRefused && h("p", { class: "notice bad", role: "alert" }, refusal),
    h("label", "field", h("span", "", "Token"), input),
    h("button", "button primary", "Open the log"),
  );
}
