// Shows one logged value.

/** @import { Child } from "./dom.js" */
/** @import { Json } from "./json.js" */
/** @import { Status } from "./record-types.js" */
import { h } from "./dom.js";
import { count } from "./format.js";
import { icon } from "./icons.js";
import { isNested, print } from "./json.js";
import { clip, visible } from "./text.js";
import { button } from "./widgets.js";

/**
 * A value with what the server says of it. It is undefined where the field is absent.
 * @typedef {{ value: Json | undefined, status?: Status | null }} Cell
 */

const LONG = 2000;
const FEWEST_LINES = 6;

/** @type {Partial<Record<Status, [label: string, meaning: string]>>} In place of the value. */
const INSTEAD = {
  hidden: ["hidden", "The log never holds this column's values."],
  erased: ["erased", "This value was erased from the log on request."],
  later: ["added later", "The table did not have this column yet."],
  unknown: ["unknown", "The log cannot tell what this field held."],
  json_null: ["JSON null", "The JSON value null, which is not SQL's NULL."],
};

/** @type {Partial<Record<Status, string>>} Under the value. */
const CAVEATS = {
  ignored: "Ignored column: it may have held another value.",
  partly_hidden: "Partly hidden.",
};

/**
 * A value's text. Strings have no quotes.
 * @param {Json} value
 */
export function textOf(value) {
  return typeof value === "string" ? value : print(value, print(value).length > 48);
}

/**
 * A button that gives way to what it stands for.
 * @param {string} label
 * @param {() => Node} content
 */
export function folded(label, content) {
  const unfold = () => {
    const whole = h("span", { tabindex: "-1" }, content());
    control.replaceWith(whole);
    whole.focus({ preventScroll: true });
  };
  const control = button(label, unfold, { class: "fold" });
  return control;
}

/**
 * Text with its line breaks, of which a long one shows only the start.
 * @param {string} text
 * @param {(text: string, keepsLines: boolean) => Node} [show]
 * @returns {Child}
 */
export function longText(text, show = visible, length = LONG) {
  const lines = Math.max(FEWEST_LINES, length / 100);
  const room = Math.min(length, text.split("\n", lines).join("\n").length);
  if (text.length <= room * 1.2 + 40) return show(text, true);
  const start = clip(text, room).slice(0, -1);
  const rest = text.slice(start.length);
  const label = `${count(rest.length)} more characters`;
  return [show(start, true), folded(label, () => show(rest, true))];
}

/**
 * What has no text of its own to show.
 * @param {Cell} cell
 */
export function standIn({ value, status }) {
  const [label, title] = (status && INSTEAD[status]) || [];
  if (label)
    return h("span", { class: "stand-in", title }, status === "hidden" && icon("lock"), label);
  if (value === undefined) return h("span", "stand-in", "absent");
  if (value === null) return h("span", "stand-in", "null");
  if (value === "") return h("span", "stand-in", "empty text");
  return null;
}

/**
 * @param {Cell} cell
 * @param {Child} [content] In place of its plain text.
 * @returns {Child}
 */
export function cellView(cell, content) {
  const { value = null, status } = cell;
  const kind = typeof value === "string" ? "text" : isNested(value) ? "json" : "literal";
  const caveat = status && CAVEATS[status];
  return [
    standIn(cell) ?? h("span", `value ${kind}`, content ?? longText(textOf(value))),
    caveat && h("span", "caveat", caveat),
  ];
}

/** @param {Json} value */
export function valueView(value) {
  return cellView({ value });
}

/**
 * For one line.
 * @param {Cell} cell
 * @param {(text: string) => Node} [show]
 */
export function brief(cell, show = visible) {
  const { value = null } = cell;
  return standIn(cell) ?? show(clip(typeof value === "string" ? value : print(value), 120));
}
