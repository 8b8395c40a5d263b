// Follows the log.

/** @import { Parameters } from "./api.js" */
/** @import { Entry, Names } from "./types.js" */
import { ApiError, get } from "./api.js";

const POLL_MS = 1000;
const RETRY_MS = 3000;

/** @param {number} ms */
const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/**
 * Polls until the signal aborts. After a failure it resumes where it was, and so misses nothing.
 * @param {Parameters} filters
 * @param {string} after
 * @param {AbortSignal} signal
 * @param {(entries: Entry[], names: Names) => void} onAnswer Gets the oldest first; often none.
 * @param {(error: ApiError) => void} onFailure
 */
export async function follow(filters, after, signal, onAnswer, onFailure) {
  let wait = POLL_MS;
  while (!signal.aborted) {
    await pause(wait);
    wait = POLL_MS;
    if (document.hidden) continue;
    try {
      const answer = await get("feed", { ...filters, after }, signal);
      after = String(answer.after);
      if (answer.more) wait = 0;
      onAnswer(answer.entries, answer.actors);
    } catch (error) {
      if (signal.aborted) return;
      onFailure(error instanceof ApiError ? error : new ApiError(0, ""));
      wait = RETRY_MS;
    }
  }
}
