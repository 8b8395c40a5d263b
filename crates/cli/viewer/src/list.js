// Entries under their days, and the way to other pages of them.

/** @import { Parameters } from "./api.js" */
/** @import { Entries, Entry, Names } from "./types.js" */
import { h } from "./dom.js";
import { entryItem, setOpen } from "./entry.js";
import { dateAndTime, longDay } from "./format.js";
import { icon } from "./icons.js";
import { go, here, trail } from "./router.js";
import { button } from "./widgets.js";

/**
 * Whether one transaction made both changes. An import's entries share only the import's.
 * @param {Entry} entry
 * @param {Entry | undefined} other
 */
function isJoined(entry, other) {
  return other?.source === null && entry.source === null && String(entry.tx) === String(other.tx);
}

/**
 * @param {string} at
 * @param {string | undefined} above The time of the line above.
 */
export function dayHeading(at, above) {
  const isSameDay = above && dateAndTime(above).slice(0, 10) === dateAndTime(at).slice(0, 10);
  return !isSameDay && h("li", "day", longDay(at));
}

export class EntryList {
  element = h("ol", "entries");
  /** @type {Entry[]} Newest first. */
  entries = [];
  /** @type {Map<string, HTMLElement>} By seq. */
  #items = new Map();
  /** The record's own entries, where its children's are among them. */
  #own;

  /**
   * @param {Pick<Entries, "entries" | "actors" | "own">} page
   * @param {number} [opened] How many start open.
   */
  constructor({ entries, actors, own }, opened = 0) {
    this.#own = own && new Set(own.map(String));
    entries.forEach((entry, index) => this.#insert(index, entry, actors, index < opened));
    this.#arrange();
  }

  /**
   * Puts those that it lacks in their places, and returns their elements.
   * @param {Entry[]} entries
   * @param {Names} names
   * @param {(entry: Entry, other: Entry) => boolean} isNewer
   */
  add(entries, names, isNewer) {
    const added = entries
      .filter((entry) => !this.#item(entry))
      .map((entry) => {
        const index = this.entries.findIndex((other) => isNewer(entry, other));
        return this.#insert(index < 0 ? this.entries.length : index, entry, names, false);
      });
    if (added.length > 0) this.#arrange();
    return added;
  }

  /** @param {Entry | undefined} entry */
  #item(entry) {
    return entry && this.#items.get(String(entry.seq));
  }

  /**
   * @param {number} index
   * @param {Entry} entry
   * @param {Names} names
   * @param {boolean} isOpen
   */
  #insert(index, entry, names, isOpen) {
    const item = entryItem(entry, names, isOpen, this.#own?.has(String(entry.seq)) === false);
    this.element.insertBefore(item, this.#item(this.entries[index]) ?? null);
    this.entries.splice(index, 0, entry);
    this.#items.set(String(entry.seq), item);
    return item;
  }

  #arrange() {
    for (const heading of this.element.querySelectorAll(":scope > .day")) heading.remove();
    this.entries.forEach((entry, index) => {
      const [item, newer] = [this.#item(entry), this.entries[index - 1]];
      item?.classList.toggle("joins-newer", isJoined(entry, newer));
      item?.classList.toggle("joins-older", isJoined(entry, this.entries[index + 1]));
      const heading = dayHeading(entry.at, newer?.at);
      if (heading) item?.before(heading);
    });
  }

  toggleAllButton() {
    const toggleAll = () => {
      const opens = this.element.querySelector(".entry:not(.open)") !== null;
      for (const item of this.element.querySelectorAll(".entry")) setOpen(item, opens);
    };
    const control = button("", toggleAll, { class: "button quiet", "data-key": "e" });
    const label = () => {
      const hasClosed = this.element.querySelector(".entry:not(.open)");
      control.textContent = hasClosed || this.entries.length === 0 ? "Open all" : "Close all";
    };
    this.element.addEventListener("click", label);
    label();
    return control;
  }
}

/**
 * @param {{ next: string | null }} page
 * @param {Parameters} [changes] To the address, besides its cursor.
 */
export function pager({ next }, changes = {}) {
  const cursor = new URLSearchParams(location.search).get("cursor");
  if (!cursor && !next) return null;
  const earlier = trail();
  // After a pasted link, the pages before this one are unknown.
  const isCounted = !cursor || earlier[0] === "";
  const turn = (/** @type {string | null | undefined} */ to, /** @type {string[]} */ trail) =>
    go(here({ ...changes, cursor: to, live: null }), { trail, isTurn: true });
  return h(
    "nav",
    { class: "pager", "aria-label": "Pages of the list" },
    h("span", "faint", isCounted && `Page ${earlier.length + 1}`),
    cursor && button("Newest", () => turn(null, []), { class: "button quiet" }),
    button([icon("left"), "Newer"], () => turn(earlier.at(-1), earlier.slice(0, -1)), {
      disabled: !cursor || earlier.length === 0,
      "data-key": "p",
    }),
    button(["Older", icon("right")], () => turn(next, [...earlier, cursor ?? ""]), {
      disabled: !next,
      "data-key": "n",
    }),
  );
}
