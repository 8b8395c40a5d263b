// Finding out who this is: by a token, or by the word of a proxy.

/** @import { Session } from "./types.js" */
import { ApiError, get } from "./api.js";
import { h } from "./dom.js";
import { icon } from "./icons.js";
import { borrowToken, setToken, token } from "./token.js";
import { button } from "./widgets.js";

/**
 * @param {AbortSignal} signal
 * @returns {Promise<Session | null>} Null if a token is needed.
 */
export async function signIn(signal) {
  if (!token()) {
    const borrowing = borrowToken();
    try {
      return await get("session", {}, signal);
    } catch (error) {
      if (!(error instanceof ApiError && error.status === 401)) throw error;
    }
    const borrowed = await borrowing;
    signal.throwIfAborted();
    if (!borrowed) return null;
    setToken(borrowed);
  }
  return get("session", {}, signal);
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

/** Only loading a page lets a proxy show its own form. */
export function proxyPrompt() {
  return h(
    "div",
    "card sign-in",
    icon("lock"),
    h("h1", "", "Your sign-in has ended"),
    h("p", "", "You will come back to this page."),
    button("Sign in again", () => location.reload(), { class: "button primary" }),
  );
}
