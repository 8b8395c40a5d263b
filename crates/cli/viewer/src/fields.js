// The panel beside a record's history: who last set each field, or its values at some point.

/** @import { Parameters } from "./api.js" */
/** @import { Child } from "./dom.js" */
/** @import { Blame, Entry, RecordHistory } from "./types.js" */
import { address, get } from "./api.js";
import { changesOf, fieldOrder } from "./changes.js";
import { h } from "./dom.js";
import { dateAndTime, fromInput, justAfter, time, toInput } from "./format.js";
import { icon } from "./icons.js";
import { isObject } from "./json.js";
import { go, here } from "./router.js";
import { blank, failure } from "./states.js";
import { valueView } from "./values.js";
import { actorLink, button, card, notice, table } from "./widgets.js";

/**
 * `blame` passes over imported entries, so they are asked about the fields that it lacks.
 * @param {RecordHistory} history The newest page.
 * @returns {(Blame & { isImported?: boolean })[]}
 */
function lastWrites({ blame, entries }) {
  const writes = new Map(blame.map((write) => [write.field, { ...write, isImported: false }]));
  for (const entry of entries) {
    const { op, source, new_values, at, actor, seq } = entry;
    if (op === "DELETE" || op === "TRUNCATE") break;
    if (source === null || op === "EVENT" || !isObject(new_values)) continue;
    for (const { field } of changesOf(entry)) {
      const value = new_values[field] ?? null;
      if (!writes.has(field)) writes.set(field, { field, value, at, actor, seq, isImported: true });
    }
  }
  return [...writes.values()].sort((a, b) => fieldOrder(a.field, b.field));
}

/** @param {string | null} at */
function momentForm(at) {
  const input = h("input", { id: "moment", type: "datetime-local", step: "1", required: true });
  input.value = toInput(at);
  const onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    go(here({ at: fromInput(input.value), seq: null }), { stays: true });
  };
  const label = h("label", { for: input.id }, "State at");
  return h("form", { class: "moment", onsubmit }, label, input, h("button", "button", "Show"));
}

/**
 * @param {RecordHistory} history The newest page.
 * @param {Entry[]} entries Those being shown.
 */
export function blamePanel(history, entries) {
  const rows = lastWrites(history).map(({ field, value, at, actor, seq, isImported }) => {
    // An entry on another page of the history is easier to find by its time.
    const entry = entries.some((entry) => String(entry.seq) === String(seq))
      ? { href: here({ seq: String(seq), at: null }), "data-stays": true }
      : { href: address("/", { actor, since: at, until: justAfter(at) }) };
    return h(
      "tr",
      "",
      h("th", { scope: "row" }, field),
      h("td", "", valueView(value)),
      h(
        "td",
        "who",
        actorLink(actor, history.actors),
        h("a", { class: "when", ...entry }, time(at)),
        isImported && h("span", "when", "imported"),
      ),
    );
  });
  const isGone = ["DELETE", "TRUNCATE"].includes(history.entries[0]?.op);
  const none = isGone
    ? blank("clock", "This record was deleted", "Choose State on an entry to see what it held.")
    : blank("clock", "No fields to show", "The log ties these entries to no present row.");
  const content = rows.length > 0 ? table(["Field", "Value", "Last set by"], rows, "fields") : none;
  return card("Who set each field", null, content, momentForm(null));
}

/**
 * @param {Entry | undefined} target
 * @param {string} label
 * @param {Child} face
 */
function stepButton(target, label, face) {
  const step = () => go(here({ seq: String(target?.seq) }), { stays: true });
  const id = label.toLowerCase().replace(" ", "-");
  return button(face, step, { id, title: label, disabled: !target });
}

/**
 * @param {Parameters} record
 * @param {Parameters} point Either `seq` or `at`.
 * @param {Entry[]} entries Those on the page.
 * @param {AbortSignal} signal
 */
export async function statePanel(record, point, entries, signal) {
  const index = entries.findIndex((entry) => String(entry.seq) === point.seq);
  const entry = index < 0 ? undefined : entries[index];
  const changed = new Set(entry && changesOf(entry).map((change) => change.field));
  let content;
  try {
    const state = await get("state", { ...record, ...point }, signal);
    const values = Object.entries(state.values ?? {}).sort(([a], [b]) => fieldOrder(a, b));
    const rows = values.map(([field, value]) => {
      const cells = [h("th", { scope: "row" }, field), h("td", "", valueView(value))];
      return h("tr", changed.has(field) ? "changed" : "", cells);
    });
    const basis =
      state.basis === "log" ? "Replayed from its entries." : "Worked back from the table.";
    const absent = state.complete ? "It did not exist then" : "The log has no row for then";
    content = [
      state.note && notice(state.complete ? "plain" : "warning", "warning", state.note),
      state.exists ? table(["Field", "Value"], rows, "fields") : blank("clock", absent, ""),
      h("p", "faint basis", basis, state.exists && entry && " The entry set the marked fields."),
    ];
  } catch (error) {
    signal.throwIfAborted();
    content = failure(error);
  }
  const back = { class: "button", href: here({ seq: null, at: null }), "data-stays": true };
  const actions = h(
    "div",
    "actions",
    entry && stepButton(entries[index + 1], "Earlier entry", icon("left")),
    entry && stepButton(entries[index - 1], "Later entry", icon("right")),
    h("a", back, "Who set each field"),
  );
  const title = point.seq ? `After entry ${point.seq}` : `At ${dateAndTime(point.at ?? "")}`;
  return card(title, actions, content, momentForm(point.at ?? null));
}
