// Entries under their days, and the way to other pages of them.

/** @import { Entries, Entry, Names } from "./types.js" */
import { h } from "./dom.js";
import { entryItem, setOpen } from "./entry.js";
import { longDay } from "./format.js";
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

export class EntryList {
  element = h("ol", "entries");
  /** @type {Entry[]} Newest first. */
  entries = [];

  /**
   * @param {Entries} page
   * @param {number} [opened] How many start open.
   */
  constructor(page, opened = 0) {
    for (let index = page.entries.length - 1; index >= 0; index--) {
      this.addNewest(page.entries[index], page.actors, index < opened);
    }
  }

  /** @param {Entry} entry */
  has(entry) {
    return this.entries.some((own) => String(own.seq) === String(entry.seq));
  }

  /**
   * @param {Entry} entry
   * @param {Names} names
   */
  addNewest(entry, names, isOpen = false) {
    const older = this.entries.at(0);
    const item = entryItem(entry, names, isOpen);
    if (isJoined(entry, older)) {
      item.classList.add("joins-older");
      this.element.querySelector(".entry")?.classList.add("joins-newer");
    }
    const day = longDay(entry.at);
    if (!older || longDay(older.at) !== day) this.element.prepend(h("li", "day", day));
    this.element.firstElementChild?.after(item);
    this.entries.unshift(entry);
    return item;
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

/** @param {Entries} page */
export function pager({ next }) {
  const cursor = new URLSearchParams(location.search).get("cursor");
  if (!cursor && !next) return null;
  const earlier = trail();
  // After a pasted link, the pages before this one are unknown.
  const isCounted = !cursor || earlier[0] === "";
  const turn = (/** @type {string | null | undefined} */ to, /** @type {string[]} */ trail) =>
    go(here({ cursor: to, live: null }), { trail });
  return h(
    "nav",
    { class: "pager", "aria-label": "Pages of entries" },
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
