// The records whose name, title or e-mail address has the text that was searched for.

/** @import { Parameters } from "./api.js" */
/** @import { Found } from "./types.js" */
import { address, get } from "./api.js";
import { fill, h } from "./dom.js";
import { explain } from "./states.js";
import { clip } from "./text.js";
import { badge, button, card, shortTable } from "./widgets.js";

// The server searches for about half a second at a time.
const [PIECES_UNASKED, PIECES_WHEN_ASKED] = [4, 60];

/** @param {Found} record */
function item({ table, record_id, label, field, value, is_deleted }) {
  const name = label ?? value;
  const where = [h("bdi", "", shortTable(table)), " ", h("bdi", "", clip(record_id, 60))];
  const match = value !== name && [" · ", h("bdi", { title: field }, clip(value, 100))];
  return h(
    "li",
    "",
    h(
      "a",
      { href: address("/record", { table, record_id }) },
      h("span", "name", h("bdi", "", clip(name, 100)), is_deleted && badge("deleted", "bad")),
      h("span", "faint", where, match),
    ),
  );
}

/**
 * Resolves at the first answer. It looks a little further by itself, and then when asked to.
 * @param {HTMLElement} place
 * @param {Parameters} question
 * @param {AbortSignal} signal
 * @param {AbortSignal} unasked Also aborts when the reader stops the search.
 */
export async function showRecords(place, question, signal, unasked) {
  /** @type {Set<string>} */
  const seen = new Set();
  const list = h("ul", "found");
  const end = h("div");
  const more = button("", onMore, { class: "button quiet" });
  const element = card("Records", more, list, end);
  /** @type {{ cursor: string | null } | null} Where to go on, until all is searched. */
  let position = { cursor: null };
  /** @type {string | null} */
  let note = null;
  let [inView, isLooking] = [innerWidth < 720 ? 2 : 6, false];

  function draw() {
    if (signal.aborted) return;
    const items = [...list.querySelectorAll("li")];
    items.forEach((item, index) => (item.hidden = index >= inView));
    const unseen = items.length - inView;
    const hadFocus = document.activeElement === more;
    fill(more, unseen > 0 ? `Show ${unseen} more` : isLooking ? "Looking…" : "Look further back");
    more.hidden = unseen <= 0 && !position;
    if (more.hidden && hadFocus) items.at(-1)?.querySelector("a")?.focus();
    const none = items.length === 0 && `None${position ? " so far" : ""} has that in its name.`;
    fill(end, note ? remark(note) : none && remark(none));
    const isWorthIt = items.length > 0 || (position && !isLooking);
    if (isWorthIt && !element.isConnected) fill(place, element);
  }

  /** @param {AbortSignal} signal */
  async function step(signal) {
    try {
      const answer = await get("find", { ...question, ...position }, signal);
      for (const record of answer.records) {
        const key = JSON.stringify([record.table, record.record_id]);
        if (!seen.has(key)) list.append(item(record));
        seen.add(key);
      }
      position = answer.next ? { cursor: answer.next } : null;
      note = position ? null : answer.note;
    } catch (error) {
      // Where there is no card yet, the list beneath says what is wrong.
      if (!signal.aborted) [position, note] = [null, `${explain(error).title}.`];
    }
  }

  /**
   * @param {number} pieces At most this many.
   * @param {number} wanted Until it has this many records.
   * @param {AbortSignal} signal
   */
  async function look(pieces, wanted, signal) {
    isLooking = true;
    for (; pieces > 0 && position && seen.size < wanted && !signal.aborted; pieces--) {
      draw();
      await step(signal);
    }
    isLooking = false;
    draw();
  }

  function onMore() {
    const hasUnseen = seen.size > inView;
    inView = Infinity;
    return hasUnseen || isLooking ? draw() : look(PIECES_WHEN_ASKED, seen.size + 1, signal);
  }

  await step(unasked);
  void look(PIECES_UNASKED, 1, unasked);
}

/** @param {string} text */
function remark(text) {
  return h("p", "faint remark", text);
}
