// One page of the timeline. The server gives a search by value or field in pieces, as it finds them.

/** @import { Parameters } from "./api.js" */
/** @import { Entry, Matches } from "./types.js" */
import { get } from "./api.js";
import { EntryList } from "./list.js";

export const PAGE = 50;

/** @param {Parameters} filters */
export function comesInPieces({ contains, field }) {
  return Boolean(contains || field);
}

/**
 * @param {Entry} entry
 * @param {Entry} other
 */
function bySeq(entry, other) {
  return BigInt(String(entry.seq)) > BigInt(String(other.seq));
}

/**
 * @param {Entry} entry
 * @param {Entry} other
 */
function byTime(entry, other) {
  const digits = (/** @type {Entry} */ { at }) => at.replace(/\D/g, "").padEnd(20, "0");
  return digits(entry) === digits(other) ? bySeq(entry, other) : digits(entry) > digits(other);
}

export class Search {
  list = new EntryList({ entries: [], actors: {} });
  isDone = false;
  /** @type {string | null} How far back it has looked. */
  searchedTo = null;
  /** @type {Set<string>} */
  notes = new Set();
  #filters;

  /**
   * @param {Parameters} filters
   * @param {string | null} cursor
   */
  constructor(filters, cursor) {
    this.#filters = filters;
    /** Where the next piece or page starts. */
    this.next = cursor;
  }

  /** @param {AbortSignal} signal */
  async step(signal) {
    const limit = String(Math.max(1, PAGE - this.list.entries.length));
    const piece = await get("entries", { ...this.#filters, cursor: this.next, limit }, signal);
    this.list.add(piece.entries, piece.actors, this.#order());
    this.next = piece.next;
    this.searchedTo = piece.searched_to ?? this.searchedTo;
    if (piece.note) this.notes.add(piece.note);
    this.isDone = !piece.next || !comesInPieces(this.#filters) || this.list.entries.length >= PAGE;
  }

  /**
   * Takes in those of the feed's entries that belong on this page. Behind an open transaction, the
   * feed is still giving entries that are here already, or on later pages.
   * @param {Pick<Matches, "entries" | "actors">} feed
   */
  merge({ entries, actors }) {
    const isNewer = this.#order();
    const last = this.next ? this.list.entries.at(-1) : undefined;
    const belonging = entries.filter((entry) => !last || isNewer(entry, last));
    return this.list.add(belonging, actors, isNewer);
  }

  #order() {
    return this.#filters.since || this.#filters.until ? byTime : bySeq;
  }
}
