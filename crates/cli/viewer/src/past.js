// Asks the server about a record's past. The page works none of it out itself.

/** @import { Parameters } from "./api.js" */
/** @import { HistoryPage, Key, RecordHistory, State, Versions } from "./record-types.js" */
import { json } from "./api.js";

/**
 * @template Answer
 * @typedef {(record: Key, parameters: Parameters, signal: AbortSignal) => Promise<Answer>} Question
 */

/**
 * @param {string} route
 * @returns {Question<any>}
 */
function asking(route) {
  return (record, parameters, signal) => json(route, { ...record, ...parameters }, signal);
}

export const NOW = { at: "0s" };

/** @type {Question<RecordHistory>} */
export const getHistory = asking("record");
/** @type {Question<HistoryPage>} */
export const getActivity = asking("activity");
/** @type {Question<State>} */
export const getState = asking("state");
/** @type {Question<Versions>} */
export const getVersions = asking("versions");

/** @param {{ op: string } | null | undefined} entry */
export function isRemoval(entry) {
  return entry?.op === "DELETE" || entry?.op === "TRUNCATE";
}
