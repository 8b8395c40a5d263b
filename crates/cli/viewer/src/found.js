// The records whose name, title or e-mail address has the text that was searched for.

/** @import { Found } from "./types.js" */
import { address, get } from "./api.js";
import { fill, h } from "./dom.js";
import { explain } from "./states.js";
import { clip } from "./text.js";
import { badge, button, card, shortTable } from "./widgets.js";

const MOST_GIVEN = 20;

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
 * @param {HTMLElement} place
 * @param {string} q
 * @param {string | null | undefined} table
 * @param {AbortSignal} signal
 */
export async function showRecords(place, q, table, signal) {
  try {
    const { records, note } = await get("find", { q, table }, signal);
    if (records.length === 0) return fill(place);
    const list = h("ul", "found", records.map(item));
    const atFirst = innerWidth < 720 ? 2 : 6;
    const rest = [...list.querySelectorAll("li")].slice(atFirst);
    for (const item of rest) item.hidden = true;
    const showRest = () => {
      for (const item of rest) item.hidden = false;
      rest[0].querySelector("a")?.focus();
      more.remove();
      if (records.length >= MOST_GIVEN) list.after(remark("Type more to find others."));
    };
    const more = button(`Show ${rest.length} more`, showRest, { class: "button quiet" });
    fill(place, card("Records", rest.length > 0 && more, list, note && remark(note)));
  } catch (error) {
    if (signal.aborted) return;
    const { status, title } = explain(error);
    // The list beneath reports what is wrong with a filter or with the server.
    fill(place, status === 504 && card("Records", null, remark(`${title}.`)));
  }
}

/** @param {string} text */
function remark(text) {
  return h("p", "faint remark", text);
}
