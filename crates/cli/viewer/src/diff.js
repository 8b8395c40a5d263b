// An entry's changes: as a table of before and after, and as one line.

/** @import { Change } from "./changes.js" */
/** @import { Child } from "./dom.js" */
/** @import { Json } from "./json.js" */
/** @import { Entry } from "./types.js" */
/** @import { Piece } from "./words.js" */
import { h } from "./dom.js";
import { counted } from "./format.js";
import { isNested } from "./json.js";
import { clip, visible } from "./text.js";
import { brief, folded, longText, REDACTED, standIn, textOf, valueView } from "./values.js";
import { table } from "./widgets.js";
import { compareWords } from "./words.js";

const CONTEXT = 160;
const SHORT = 32;
const NAMING_FIELDS = ["status", "email", "label", "subject", "name", "title"]; // The best last.

/**
 * Unchanged text, with the middle of a long stretch folded away.
 * @param {string} text
 */
function context(text) {
  if (text.length < CONTEXT * 4) return visible(text, true);
  const start = clip(text, CONTEXT).replace(/\S{0,30}…$/u, "");
  const end = text.slice(-CONTEXT).replace(/^\S{0,30}/u, "");
  const middle = text.slice(start.length, text.length - end.length);
  const label = counted(middle.length, "unchanged character");
  return [visible(start, true), folded(label, () => visible(middle, true)), visible(end, true)];
}

/**
 * @param {Piece[]} pieces
 * @param {"removed" | "added"} side
 */
function marked(pieces, side) {
  return pieces.map(({ kind, text }) => {
    if (kind === "same") return context(text);
    return kind === side && h(side === "removed" ? "del" : "ins", "", longText(text));
  });
}

/**
 * Whether both sides are prose, or both JSON. Dates and codes read better whole.
 * @param {Json} before
 * @param {Json} after
 */
function goesByWord(before, after) {
  if (isNested(before) && isNested(after)) return true;
  if (typeof before !== "string" || typeof after !== "string") return false;
  const isProse = /\s/.test(before + after) || before.length > SHORT * 2;
  return isProse && !standIn(before) && !standIn(after);
}

/**
 * @param {Change} change
 * @returns {[Child, Child]}
 */
function sides({ before, after }) {
  if (before !== undefined && after !== undefined && goesByWord(before, after)) {
    const pieces = compareWords(textOf(before), textOf(after));
    return [
      valueView(before, marked(pieces, "removed")),
      valueView(after, marked(pieces, "added")),
    ];
  }
  if (before === REDACTED && after === REDACTED) {
    return [standIn(before), [standIn(after), h("span", "stand-in", ", and changed")]];
  }
  // Only quotes tell the text "1" from the number 1.
  const isAlike = before !== undefined && after !== undefined && textOf(before) === textOf(after);
  const side = (/** @type {Json | undefined} */ value, /** @type {"del" | "ins"} */ tag) => {
    if (value === undefined) return standIn(value);
    const text = isAlike && typeof value === "string" ? JSON.stringify(value) : textOf(value);
    return valueView(value, h(tag, "", longText(text)));
  };
  return [side(before, "del"), side(after, "ins")];
}

/** @param {Change} change */
function fieldName({ field, path }) {
  const steps = path.split(/(?=[.[])/).map((step) => [h("wbr"), step]);
  return h("th", { scope: "row" }, field, path && h("span", "faint", steps));
}

/**
 * @param {Entry} entry
 * @param {Change[]} changes
 */
export function changeTable(entry, changes) {
  if (entry.old_values === null || entry.new_values === null) {
    const rows = changes.map((change) =>
      h("tr", "", fieldName(change), h("td", "", valueView(change.after ?? change.before ?? null))),
    );
    return table(["Field", entry.new_values === null ? "Last value" : "Value"], rows, "changes");
  }
  const rows = changes.map((change) => {
    const [before, after] = sides(change);
    return h("tr", "", fieldName(change), h("td", "before", before), h("td", "after", after));
  });
  return table(["Field", "Before", "After"], rows, "changes two-sided");
}

/** @param {Change} change */
function briefChange({ field, path, before, after }) {
  const name = h("span", "faint", clip(field + path, 80), " ");
  const isShort = (/** @type {Json | undefined} */ value) =>
    typeof value === "string" ? value.length <= SHORT && value !== REDACTED : !isNested(value);
  if (before === undefined) return [name, "added"];
  if (after === undefined) return [name, "removed"];
  if (!isShort(before) || !isShort(after)) return [name, "edited"];
  const arrow = h("span", "faint", " → ");
  return [name, h("bdi", "", brief(before)), arrow, h("bdi", "now", brief(after))];
}

/**
 * @param {Entry} entry
 * @param {Change[]} changes
 * @returns {Child[]}
 */
export function summary(entry, changes) {
  const action = entry.action && h("strong", "", entry.action);
  if (entry.op === "DDL" || entry.op === "ADMIN") return [action];
  if (entry.old_values !== null && entry.new_values !== null) {
    return [action, ...changes.slice(0, 6).map(briefChange)];
  }
  // Of a whole row, what names it comes first, and the key is already shown.
  const rank = (/** @type {Change} */ { field }) => -NAMING_FIELDS.indexOf(field);
  const telling = changes
    .map((change) => ({ ...change, after: change.after ?? change.before ?? null }))
    .filter(({ field, after }) => after !== null && !(field === "id" && entry.record_id))
    .sort((a, b) => rank(a) - rank(b));
  const pair = (/** @type {Change} */ { field, after }) => [
    h("span", "faint", clip(field, 80), " "),
    h("bdi", "", brief(after)),
  ];
  return [action, ...telling.slice(0, 6).map(pair)];
}
