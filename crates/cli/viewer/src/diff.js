// Changes: as a table of before and after, and as one line.

/** @import { Change } from "./changes.js" */
/** @import { Child } from "./dom.js" */
/** @import { Json } from "./json.js" */
/** @import { Entry } from "./types.js" */
/** @import { Cell } from "./values.js" */
/** @import { Piece } from "./words.js" */
import { differs } from "./changes.js";
import { fill, h } from "./dom.js";
import { counted } from "./format.js";
import { isNested } from "./json.js";
import { referring } from "./references.js";
import { clip, contrasting, visible } from "./text.js";
import { brief, cellView, folded, longText, standIn, textOf } from "./values.js";
import { table } from "./widgets.js";
import { compare } from "./words.js";

/** @typedef {"before" | "after"} Side */

/** @type {Side[]} */
const SIDES = ["before", "after"];
const CONTEXT = 160;
const CONTEXT_LINES = 3;
const SHORT = 32;
const NAMING_FIELDS = ["status", "email", "label", "subject", "name", "title"]; // The best last.
const ROW_OPS = ["INSERT", "UPDATE", "DELETE", "TRUNCATE", "SNAPSHOT"];

/**
 * Unchanged text, with the middle of a long stretch folded away.
 * @param {string} text
 */
function context(text) {
  const lines = text.split(/(?<=\n)/);
  if (text.length < CONTEXT * 4 && lines.length < CONTEXT_LINES * 4) return visible(text, true);
  const start = clip(lines.slice(0, CONTEXT_LINES).join(""), CONTEXT).replace(/\S{0,30}…$/u, "");
  const tail = lines.slice(-CONTEXT_LINES).join("");
  const end = tail.length > CONTEXT ? tail.slice(-CONTEXT).replace(/^\S{0,30}/u, "") : tail;
  const middle = text.slice(start.length, text.length - end.length);
  const fold = folded(counted(middle.length, "unchanged character"), () => visible(middle, true));
  fold.classList.toggle("lines", middle.endsWith("\n"));
  return [visible(start, true), fold, visible(end, true)];
}

/**
 * @param {Piece} piece
 * @param {Side} side
 */
function marked(piece, side) {
  if (!piece.isChanged) return context(piece[side]);
  const show = contrasting(piece.before, piece.after);
  return piece[side] && h(side === "before" ? "del" : "ins", "", longText(piece[side], show));
}

/**
 * Whether both sides are prose, or both JSON. Dates and codes read better whole.
 * @param {Json} before
 * @param {Json} after
 */
function goesByWord(before, after) {
  if (isNested(before) && isNested(after)) return true;
  if (typeof before !== "string" || typeof after !== "string") return false;
  return /\s/.test(before + after) || before.length > SHORT * 2;
}

/**
 * @param {Change} change
 * @returns {Child[]}
 */
function sides(change) {
  const { before, after } = change;
  if (!differs(before, after)) {
    const note = after.status === "hidden" ? ", and changed" : " A hidden part changed.";
    return [cellView(before), [cellView(after), after.status && h("span", "stand-in", note)]];
  }
  const [old, fresh] = [before.value ?? null, after.value ?? null];
  const haveText = !standIn(before) && !standIn(after);
  // Only quotes tell the text "1" from the number 1.
  const isAlike = haveText && textOf(old) === textOf(fresh);
  const text = (/** @type {Json} */ value) =>
    isAlike && typeof value === "string" ? JSON.stringify(value) : textOf(value);
  const whole = { before: text(old), after: text(fresh), isChanged: true };
  if (!haveText || !goesByWord(old, fresh)) {
    return SIDES.map((side) => cellView(change[side], marked(whole, side)));
  }
  const holders = SIDES.map((side) => h("span", "", longText(whole[side])));
  const draw = (/** @type {Piece[]} */ pieces) =>
    SIDES.forEach((side, index) =>
      fill(
        holders[index],
        pieces.map((piece) => marked(piece, side)),
      ),
    );
  void compare(old, fresh).then(draw, () => draw([whole]));
  return SIDES.map((side, index) => cellView(change[side], holders[index]));
}

/** @param {Change} change */
function fieldName({ field, path }) {
  const steps = path.split(/(?=[.[])/).map((step) => [h("wbr"), step]);
  return h("th", { scope: "row" }, field, path && h("span", "faint", steps));
}

/**
 * @param {string | null} source The table whose foreign keys become links.
 * @param {Change[]} changes
 * @param {string[]} titles Of the two sides.
 * @param {(change: Change) => boolean} [isChanged] The others are shown unmarked.
 */
export function twoSided(source, changes, titles, isChanged = () => true) {
  const rows = changes.map((change) => {
    const views = isChanged(change) ? sides(change) : SIDES.map((side) => cellView(change[side]));
    const cells = SIDES.map((side, index) => {
      const view = referring(change.path ? null : source, change.field, change[side], views[index]);
      return h("td", { class: side, "data-title": titles[index] }, view);
    });
    return h("tr", isChanged(change) ? "" : "same", fieldName(change), cells);
  });
  return table(["Field", ...titles], rows, "changes two-sided");
}

/**
 * @param {string | null} source As for `twoSided`.
 * @param {Change[]} changes
 * @param {Side} side
 * @param {string} title
 */
export function oneSided(source, changes, side, title) {
  const rows = changes.map((change) => {
    const view = referring(source, change.field, change[side], cellView(change[side]));
    return h("tr", "", fieldName(change), h("td", "", view));
  });
  return table(["Field", title], rows, "changes");
}

/**
 * @param {Entry} entry
 * @param {Change[]} changes
 */
export function changeTable(entry, changes, titles = ["Before", "After"]) {
  const source = ROW_OPS.includes(entry.op) ? entry.table_name : null;
  if (entry.new_values === null) return oneSided(source, changes, "before", "Last value");
  if (entry.old_values === null) return oneSided(source, changes, "after", "Value");
  return twoSided(source, changes, titles);
}

/** @param {Change} change */
function briefChange({ field, path, before, after }) {
  const name = h("span", "faint", clip(field + path, 80), " ");
  const isShort = (/** @type {Cell} */ { value, status }) =>
    status !== "hidden" && (typeof value === "string" ? value.length <= SHORT : !isNested(value));
  if (before.value === undefined) return [name, "added"];
  if (after.value === undefined) return [name, "removed"];
  if (!isShort(before) || !isShort(after)) return [name, "edited"];
  const show = contrasting(textOf(before.value), textOf(after.value));
  const arrow = h("span", "faint", " → ");
  return [name, h("bdi", "", brief(before, show)), arrow, h("bdi", "now", brief(after, show))];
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
  const side = entry.new_values === null ? "before" : "after";
  const rank = (/** @type {Change} */ { field }) => -NAMING_FIELDS.indexOf(field);
  const telling = changes
    .filter((change) => change[side].value !== null && !(change.field === "id" && entry.record_id))
    .sort((a, b) => rank(a) - rank(b));
  const pair = (/** @type {Change} */ change) => [
    h("span", "faint", clip(change.field, 80), " "),
    h("bdi", "", brief(change[side])),
  ];
  return [action, ...telling.slice(0, 6).map(pair)];
}
