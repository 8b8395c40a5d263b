// Requests to /api/v1.

/** @import { Answers, Session } from "./types.js" */
import { parse } from "./json.js";
import { token } from "./token.js";

/** @typedef {Record<string, string | null | undefined>} Parameters */
/** @typedef {Record<string, string | string[] | null | undefined>} Query A list repeats its name. */

export class ApiError extends Error {
  /**
   * @param {number} status 0 if there was no answer.
   * @param {string} message
   * @param {string | null} [parameter]
   */
  constructor(status, message, parameter = null) {
    super(message);
    this.status = status;
    this.parameter = parameter;
  }
}

/** Fires `refused` when the server does not take the token, or the proxy no longer knows the person. */
export const server = new EventTarget();

/** @type {Session | null} */
let known = null;

/** Who is signed in, and what they may do. No page is drawn before it is known. */
export function session() {
  if (!known) throw new ApiError(401, "Nobody is signed in.");
  return known;
}

/** @param {Session | null} value */
export function setSession(value) {
  known = value;
}

/**
 * A path with those parameters that have a value.
 * @param {string} path
 * @param {Query} [parameters]
 */
export function address(path, parameters = {}) {
  const query = new URLSearchParams();
  for (const [name, value] of Object.entries(parameters)) {
    if (value) for (const one of [value].flat()) query.append(name, one);
  }
  return String(query) ? `${path}?${query}` : path;
}

/**
 * @param {string} path With its query string.
 * @param {RequestInit} options
 */
async function request(path, options) {
  const { signal } = options;
  const headers = new Headers(options.headers);
  const sent = token();
  // A header cannot carry other characters, and no token has them.
  if (sent) headers.set("Authorization", `Bearer ${sent.replace(/[^ -~]/g, "?")}`);
  let response, text;
  try {
    response = await fetch(`/api/v1/${path}`, { ...options, headers, redirect: "manual" });
    text = await response.text();
  } catch {
    signal?.throwIfAborted();
    throw new ApiError(0, "");
  }
  signal?.throwIfAborted();
  if (response.ok) return text ? parse(text) : null;
  // Only a proxy redirects, to its sign-in form.
  const status = response.type === "opaqueredirect" ? 401 : response.status;
  if (status === 401 && sent === token()) server.dispatchEvent(new Event("refused"));
  const { error, parameter } = complaint(text);
  throw new ApiError(status, error ?? `HTTP ${status}`, parameter);
}

/**
 * @param {string} text
 * @returns {{ error?: string, parameter?: string }}
 */
function complaint(text) {
  try {
    return JSON.parse(text) ?? {};
  } catch {
    // A proxy may answer with something other than JSON.
    return {};
  }
}

/**
 * Any route's answer, for the caller to give a type.
 * @param {string} path
 * @param {Query} [parameters]
 * @param {AbortSignal} [signal]
 * @returns {Promise<unknown>}
 */
export function json(path, parameters = {}, signal) {
  return request(address(path, parameters), { signal });
}

/**
 * @param {"POST" | "DELETE"} method
 * @param {string} path
 * @param {object | string} [body] A string is JSON already, as from `print`, which keeps every digit.
 * @param {AbortSignal} [signal]
 * @returns {Promise<unknown>}
 */
export function send(method, path, body = {}, signal) {
  return request(path, {
    method,
    headers: { "Content-Type": "application/json" },
    body: typeof body === "string" ? body : JSON.stringify(body),
    signal,
  });
}

/**
 * @template {keyof Answers} Path
 * @param {Path} path
 * @param {Parameters} [parameters]
 * @param {AbortSignal} [signal]
 */
export function get(path, parameters = {}, signal) {
  return /** @type {Promise<Answers[Path]>} */ (json(path, parameters, signal));
}
