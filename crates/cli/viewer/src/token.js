// The token lasts as long as its tab, or until any tab signs out. A new tab borrows it from one
// that is open.

import { allTabs, thisTab } from "./storage.js";

const PATIENCE_MS = 200;
const tabs = new BroadcastChannel("audit_spine");

// A tab that is closed, asleep or on another site hears no message, so a sign-out leaves a trace.
const lastSignOut = () => allTabs.get("signed_out") ?? "";

export function token() {
  if ((thisTab.get("given_after") ?? "") !== lastSignOut()) setToken("");
  return thisTab.get("token") ?? "";
}

/** @param {string} value */
export function setToken(value) {
  thisTab.set("token", value);
  thisTab.set("given_after", lastSignOut());
}

/** Moves `#token=` out of the address, so that it is not copied along with a link. */
export function takeTokenFromAddress() {
  const written = /^#token=(.*)/.exec(location.hash)?.[1];
  if (written === undefined) return false;
  try {
    setToken(decodeURIComponent(written));
  } catch {
    setToken(written);
  }
  history.replaceState(history.state, "", location.pathname + location.search);
  return true;
}

/** @returns {Promise<string>} Another tab's token, if one answers. */
export function borrowToken() {
  const waiting = new AbortController();
  return new Promise((resolve) => {
    tabs.addEventListener("message", ({ data }) => data.token && resolve(data.token), {
      signal: waiting.signal,
    });
    tabs.postMessage({ asks: true });
    setTimeout(resolve, PATIENCE_MS, "");
  }).finally(() => waiting.abort());
}

/** @param {() => void} onDoubt Called whenever another tab may have signed out. */
export function answerOtherTabs(onDoubt) {
  tabs.addEventListener("message", ({ data }) => {
    if (data.asks && token()) tabs.postMessage({ token: token() });
    if (data.signsOut) {
      setToken("");
      onDoubt();
    }
  });
  addEventListener("pageshow", onDoubt);
  document.addEventListener("visibilitychange", onDoubt);
}

export function signOut() {
  allTabs.set("signed_out", String(Math.random()));
  setToken("");
  tabs.postMessage({ signsOut: true });
}
