// The panel beside a record's history: who last set each field, or its values at some point.

/** @import { Child } from "./dom.js" */
/** @import { Blame, Key, RecordHistory, Stamp, State } from "./record-types.js" */
/** @import { Entry, Names } from "./types.js" */
/** @import { Cell } from "./values.js" */
import { cellOf, changesOf, fieldOrder, fieldsOf } from "./changes.js";
import { h } from "./dom.js";
import { time } from "./format.js";
import { icon } from "./icons.js";
import { getState, isRemoval, NOW } from "./past.js";
import { referring } from "./references.js";
import { restoreButton } from "./reverting.js";
import { go, here } from "./router.js";
import { endOf, entryAt, spelled, stateAtForm } from "./state-at.js";
import { blank, failure } from "./states.js";
import { cellView } from "./values.js";
import { actorLink, button, card, notice, opBadge, table } from "./widgets.js";

/**
 * @param {string} source The record's table.
 * @param {string} field
 * @param {Cell} cell
 */
function fieldCells(source, field, cell) {
  const view = referring(source, field, cell, cellView(cell));
  return [h("th", { scope: "row" }, field), h("td", "", view)];
}

/**
 * @param {string} source
 * @param {State} state
 * @param {string[]} [changed]
 */
function stateTable(source, state, changed = []) {
  const rows = fieldsOf(state).map((field) =>
    h(
      "tr",
      changed.includes(field) ? "changed" : "",
      fieldCells(source, field, cellOf(state, field)),
    ),
  );
  return table(["Field", "Value"], rows, "fields");
}

/** @param {State} state */
function caveat({ note, complete }) {
  return note && notice(complete ? "plain" : "warning", "warning", note);
}

/**
 * @param {Stamp} entry
 * @param {Names} names
 */
export function stamp({ op, at, actor }, names) {
  return [opBadge(op), " ", time(at), " ", h("span", "by", actorLink(actor, names))];
}

/**
 * @param {Child} words
 * @param {Child} [action]
 */
function byline(words, action) {
  return h("div", "byline", h("p", "", words), action);
}

/**
 * @param {Blame | undefined} write
 * @param {Names} names
 */
function lastWrite(write, names) {
  if (!write?.seq || !write.at) return h("span", "stand-in", "not in the log");
  const href = here({ seq: String(write.seq), at: null });
  return [
    actorLink(write.actor, names),
    h("a", { class: "when", href, "data-stays": true }, time(write.at)),
    write.imported && h("span", "when", "imported"),
  ];
}

/**
 * @param {RecordHistory} history
 * @param {State | null} now Adds the fields that no entry has set.
 */
function blameTable({ table: source, blame, actors }, now) {
  const writes = new Map(blame.map((write) => [write.field, write]));
  const fields = new Set([...writes.keys(), ...(now ? fieldsOf(now) : [])]);
  const rows = [...fields].sort(fieldOrder).map((field) => {
    const write = writes.get(field);
    const cell = write ?? cellOf(/** @type {State} */ (now), field);
    return h("tr", "", fieldCells(source, field, cell), h("td", "who", lastWrite(write, actors)));
  });
  if (rows.length > 0) return table(["Field", "Value", "Last set by"], rows, "fields");
  return blank("clock", "No fields to show", "The log ties these entries to no present row.");
}

/**
 * The row that an entry removed, or the last that the log knows of a dropped table's.
 * @param {Key} record
 * @param {string} source
 * @param {Entry} last
 * @param {AbortSignal} signal
 */
async function lastHeld(record, source, last, signal) {
  const point = { [isRemoval(last) ? "before" : "seq"]: String(last.seq) };
  const state = await getState(record, point, signal);
  return { state, view: [caveat(state), state.exists && stateTable(source, state)] };
}

/**
 * @param {Key} record
 * @param {RecordHistory} history The newest page.
 * @param {AbortSignal} signal
 */
export async function presentPanel(record, history, signal) {
  const last = history.entries.find((entry) => entry.op !== "EVENT");
  const form = stateAtForm("");
  if (!last || !(isRemoval(last) || history.is_dropped)) {
    const now = await getState(record, NOW, signal).catch(() => null);
    signal.throwIfAborted();
    return card("Who set each field", null, blameTable(history, now), form);
  }
  let content;
  try {
    const { state, view } = await lastHeld(record, history.table, last, signal);
    const words = isRemoval(last) ? stamp(last, history.actors) : "Its table has been dropped.";
    content = [byline(words, !history.is_dropped && restoreButton(record, last, state)), view];
  } catch (error) {
    signal.throwIfAborted();
    content = failure(error);
  }
  return card("What it last held", null, content, form);
}

/**
 * @param {State["earlier"] | undefined} seq
 * @param {string} label
 * @param {Child} face
 */
function stepButton(seq, label, face) {
  const step = () => go(here({ seq: String(seq), at: null }), { stays: true });
  const id = label.toLowerCase().replace(" ", "-");
  return button(face, step, { id, title: label, disabled: !seq });
}

/**
 * @param {State} state
 * @param {boolean} isDropped
 */
function absence({ entry, complete }, isDropped) {
  if (!entry || !(isRemoval(entry) || isDropped)) {
    return blank("clock", complete ? "It did not exist then" : "The log has no row for then", "");
  }
  const title = isRemoval(entry)
    ? "It had been deleted by then"
    : "Its table had been dropped by then";
  const href = here({ seq: String(entry.seq), at: null });
  const way = h("a", { class: "button", href, "data-stays": true }, "Show what it last held");
  return blank("clock", title, "", way);
}

/**
 * @param {Key} record
 * @param {RecordHistory} history
 * @param {State} state
 * @param {Entry | undefined} asked The entry, if the state was asked for by one.
 * @param {AbortSignal} signal
 */
async function stateView(record, history, state, asked, signal) {
  const { entry, actors } = state;
  const restore = (/** @type {State} */ wanted) =>
    !history.is_dropped && restoreButton(record, entry, wanted);
  if (asked && entry && isRemoval(entry)) {
    const { state: before, view } = await lastHeld(record, history.table, asked, signal);
    const words = h("p", "basis gone", "This entry deleted the record. Just before, it held:");
    return [byline(stamp(entry, actors), restore(before)), words, view];
  }
  const latest = !asked && h("span", "faint", "Last changed by ");
  const head =
    entry &&
    byline([latest, stamp(asked ?? entry, { ...history.actors, ...actors })], restore(state));
  if (!state.exists) return [head, caveat(state), absence(state, history.is_dropped)];
  const written = asked?.op === "UPDATE" ? changesOf(asked).map(({ field }) => field) : [];
  const changed = fieldsOf(state).filter((field) => written.includes(field));
  return [
    head,
    caveat(state),
    stateTable(history.table, state, changed),
    changed.length > 0 && h("p", "faint basis", "The entry changed the marked fields."),
  ];
}

/**
 * @param {Key} record
 * @param {RecordHistory} history
 * @param {{ seq: string | null, at: string | null }} point One of the two.
 * @param {Entry[]} entries Those on the page.
 * @param {AbortSignal} signal
 */
export async function statePanel(record, history, { seq, at }, entries, signal) {
  const moment = seq ? null : endOf(at ?? "");
  let asked, state, content;
  try {
    asked = moment
      ? history.entries.length > 0
        ? await entryAt(history, moment, signal)
        : undefined
      : entries.find((entry) => String(entry.seq) === seq);
    state = await getState(
      record,
      moment && !asked ? { at: moment } : { seq: String(asked?.seq ?? seq) },
      signal,
    );
    content = await stateView(record, history, state, asked, signal);
  } catch (error) {
    signal.throwIfAborted();
    content = failure(error);
  }
  // From a time, the first step back is to the entry that the state rests on.
  const earlier = moment && !asked ? state?.entry?.seq : state?.earlier;
  const back = { class: "button", href: here({ seq: null, at: null }), "data-stays": true };
  const actions = h(
    "div",
    "actions",
    stepButton(earlier, "Earlier entry", icon("left")),
    stepButton(state?.later, "Later entry", icon("right")),
    h("a", back, "Now"),
  );
  if (moment) return card(`At ${spelled(moment)}`, actions, content, stateAtForm(spelled(moment)));
  return card(`After entry ${seq}`, actions, content, stateAtForm(""));
}
