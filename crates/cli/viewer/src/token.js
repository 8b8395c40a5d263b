// The token lasts as long as its tab. A new tab borrows it from one that is open.

import { thisTab } from "./storage.js";

const PATIENCE_MS = 200;
const tabs = new BroadcastChannel("audit_spine");

export function token() {
  return thisTab.get("token") ?? "";
}

/** @param {string} value */
export function setToken(value) {
  thisTab.set("token", value);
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

export async function borrowToken() {
  if (thisTab.get("token") !== null) return;
  const waiting = new AbortController();
  const answer = await new Promise((resolve) => {
    tabs.addEventListener("message", ({ data }) => data.token && resolve(data.token), {
      signal: waiting.signal,
    });
    tabs.postMessage({ asks: true });
    setTimeout(resolve, PATIENCE_MS, "");
  });
  waiting.abort();
  if (answer) setToken(answer);
}

/** @param {() => void} onSignOut Called when another tab signs out. */
export function answerOtherTabs(onSignOut) {
  tabs.addEventListener("message", ({ data }) => {
    if (data.asks && token()) tabs.postMessage({ token: token() });
    if (data.signsOut) {
      setToken("");
      onSignOut();
    }
  });
}

export function signOut() {
  setToken("");
  tabs.postMessage({ signsOut: true });
}
