// Requests to /api/v1.

/** @import { Answers, Transaction } from "./types.js" */
import { parse } from "./json.js";
import { token } from "./token.js";

/** @typedef {Record<string, string | null | undefined>} Parameters */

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

/** Fires `refused` when the server does not take the token. */
export const server = new EventTarget();

/**
 * A path with those parameters that have a value.
 * @param {string} path
 * @param {Parameters} [parameters]
 */
export function address(path, parameters = {}) {
  const query = new URLSearchParams();
  for (const [name, value] of Object.entries(parameters)) if (value) query.set(name, value);
  return String(query) ? `${path}?${query}` : path;
}

/**
 * @param {string} path
 * @param {Parameters} parameters
 * @param {AbortSignal} [signal]
 */
export async function request(path, parameters, signal) {
  // A header cannot carry other characters, and no token has them.
  const headers = { Authorization: `Bearer ${token().replace(/[^ -~]/g, "?")}` };
  let response;
  try {
    response = await fetch(address(`/api/v1/${path}`, parameters), { headers, signal });
  } catch {
    signal?.throwIfAborted();
    throw new ApiError(0, "");
  }
  if (response.ok) return response;
  // A proxy may answer with something other than JSON.
  const body = await response.json().catch(() => ({}));
  signal?.throwIfAborted();
  if (response.status === 401) server.dispatchEvent(new Event("refused"));
  throw new ApiError(response.status, body.error ?? `HTTP ${response.status}`, body.parameter);
}

/**
 * @param {string} path
 * @param {Parameters} parameters
 * @param {AbortSignal} [signal]
 * @returns {Promise<unknown>}
 */
async function json(path, parameters, signal) {
  const text = await (await request(path, parameters, signal)).text();
  signal?.throwIfAborted();
  return parse(text);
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

/**
 * @param {string} tx
 * @param {AbortSignal} signal
 */
export function getTransaction(tx, signal) {
  if (!/^\d+$/.test(tx)) throw new ApiError(400, "A transaction is named by its number.");
  return /** @type {Promise<Transaction>} */ (json(`transactions/${tx}`, {}, signal));
}
