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
 */
export async function showRecords(place, question, signal) {
  /** @type {Set<string>} */
  const seen = new Set();
  const list = h("ul", "found");
  const end = h("div");
  const more = button("", () => look(true), { class: "button quiet" });
  const element = card("Records", more, list, end);
  /** @type {string | null} */
  let cursor = null;
  let [inView, isLooking] = [innerWidth < 720 ? 2 : 6, false];

  function draw() {
    const items = [...list.querySelectorAll("li")];
    items.forEach((item, index) => (item.hidden = index >= inView));
    const unseen = items.length - inView;
    const hadFocus = document.activeElement === more;
    fill(more, unseen > 0 ? `Show ${unseen} more` : isLooking ? "Looking…" : "Look further back");
    more.hidden = unseen <= 0 && !cursor;
    if (more.hidden && hadFocus) items.at(-1)?.querySelector("a")?.focus();
    const isWorthIt = items.length > 0 || inView === Infinity || (cursor && !isLooking);
    if (isWorthIt && !element.isConnected) fill(place, element);
  }

  async function step() {
    try {
      const { records, next, note } = await get("find", { ...question, cursor }, signal);
      for (const record of records) {
        const key = JSON.stringify([record.table, record.record_id]);
        if (!seen.has(key)) list.append(item(record));
        seen.add(key);
      }
      cursor = next;
      const none = seen.size === 0 && `None${next ? " so far" : ""} has that in its name.`;
      fill(end, none && remark(none), note && remark(note));
    } catch (error) {
      cursor = null;
      // Where there is no card yet, the list beneath says what is wrong.
      if (!signal.aborted) fill(end, remark(`${explain(error).title}.`));
    }
  }

  /** @param {boolean} isAsked */
  async function look(isAsked) {
    const showsMore = isAsked && seen.size > inView;
    if (isAsked) inView = Infinity;
    if (showsMore || isLooking) return draw();
    const [before, pieces] = [seen.size, isAsked ? PIECES_WHEN_ASKED : PIECES_UNASKED];
    isLooking = true;
    for (let piece = 0; piece < pieces && cursor && seen.size === (isAsked ? before : 0); piece++) {
      draw();
      await step();
      if (signal.aborted) break;
    }
    isLooking = false;
    if (!signal.aborted || element.isConnected) draw();
  }

  await step();
  if (!signal.aborted) void look(false);
}

/** @param {string} text */
function remark(text) {
  return h("p", "faint remark", text);
}
