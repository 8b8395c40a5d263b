// Follows the log.

/** @import { Parameters } from "./api.js" */
import { ApiError, get } from "./api.js";
import { Search } from "./search.js";

const POLL_MS = 1000;
const RETRY_MS = 3000;
// Longer than the server's usual limit for a query.
const PATIENCE_MS = 15_000;
// Following starts over from the newest page once the list is this long.
const LONGEST_LIST = 500;

/** @param {number} ms */
const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

export class Follower {
  #filters;
  #signal;
  #after = "";
  #patience = PATIENCE_MS;

  /**
   * @param {Parameters} filters
   * @param {AbortSignal} signal
   */
  constructor(filters, signal) {
    this.#filters = filters;
    this.#signal = signal;
  }

  /** Comes before the page is read, so that nothing falls between the page and the feed. */
  async notePosition() {
    this.#after = String((await this.#ask((signal) => get("feed", this.#filters, signal))).after);
  }

  /**
   * Polls until the signal aborts. After a failure it resumes where it was, and so misses nothing.
   * @param {Search | null} search Null if the first page could not be had.
   * @param {(search: Search, arrived: HTMLElement[]) => void} onAnswer Often none has arrived.
   * @param {(error: unknown) => void} onFailure
   */
  async follow(search, onAnswer, onFailure) {
    for (let wait = POLL_MS; ;) {
      await pause(wait);
      wait = POLL_MS;
      if (this.#signal.aborted) return;
      if (document.hidden) continue;
      try {
        if (!search) {
          search = await this.#newestPage();
          onAnswer(search, []);
          continue;
        }
        const position = { ...this.#filters, after: this.#after };
        const feed = await this.#ask((signal) => get("feed", position, signal));
        this.#after = String(feed.after);
        if (feed.more) wait = 0;
        onAnswer(search, search.merge(feed));
        if (search.list.entries.length > LONGEST_LIST) [search, wait] = [null, 0];
      } catch (error) {
        if (this.#signal.aborted) return;
        onFailure(error);
        wait = RETRY_MS;
      }
    }
  }

  async #newestPage() {
    await this.notePosition();
    const search = new Search(this.#filters, null);
    while (!search.isDone) await this.#ask((signal) => search.step(signal));
    return search;
  }

  /**
   * Gives up on a request that gets no answer, as after a change of network.
   * @template Answer
   * @param {(signal: AbortSignal) => Promise<Answer>} request
   */
  async #ask(request) {
    const waiting = new AbortController();
    const timer = setTimeout(() => {
      // It may only have been slow.
      this.#patience = Math.min(2 * this.#patience, 8 * PATIENCE_MS);
      waiting.abort(new ApiError(0, ""));
    }, this.#patience);
    try {
      return await request(AbortSignal.any([this.#signal, waiting.signal]));
    } finally {
      clearTimeout(timer);
    }
  }
}
