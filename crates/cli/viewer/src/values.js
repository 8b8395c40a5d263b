// Shows one logged value.

/** @import { Child } from "./dom.js" */
/** @import { Json } from "./json.js" */
import { h } from "./dom.js";
import { count } from "./format.js";
import { icon } from "./icons.js";
import { isNested, print } from "./json.js";
import { clip, visible } from "./text.js";
import { button } from "./widgets.js";

export const REDACTED = "[redacted]";
const LONG = 2000;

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
 * @returns {Child}
 */
export function longText(text) {
  if (text.length <= LONG * 1.2) return visible(text, true);
  const start = clip(text, LONG).slice(0, -1);
  const rest = text.slice(start.length);
  const label = `${count(rest.length)} more characters`;
  return [visible(start, true), folded(label, () => visible(rest, true))];
}

/**
 * What has no text of its own to show.
 * @param {Json | undefined} value
 */
export function standIn(value) {
  if (value === undefined) return h("span", "stand-in", "absent");
  if (value === null) return h("span", "stand-in", "null");
  if (value === "") return h("span", "stand-in", "empty text");
  if (value === REDACTED) return h("span", "stand-in", icon("lock"), "redacted");
  return null;
}

/**
 * @param {Json} value
 * @param {Child} [content] In place of its plain text.
 */
export function valueView(value, content) {
  const kind = typeof value === "string" ? "text" : isNested(value) ? "json" : "literal";
  return standIn(value) ?? h("span", `value ${kind}`, content ?? longText(textOf(value)));
}

/**
 * For one line.
 * @param {Json | undefined} value
 */
export function brief(value) {
  return standIn(value) ?? clip(typeof value === "string" ? value : print(value ?? null), 120);
}
