// The values at the places where an entry says that its two sides differ.

/** @import { Json } from "./json.js" */
/** @import { Entry } from "./types.js" */
import { Digits } from "./json.js";

/**
 * A side is undefined where the field is absent.
 * @typedef {object} Change
 * @property {string} field
 * @property {string} path Inside the field, such as `.size.height` or `[2]`.
 * @property {Json | undefined} before
 * @property {Json | undefined} after
 */

/**
 * jsonb forgets the order of columns, so fields go by the alphabet, after the usual key.
 * @param {string} a
 * @param {string} b
 */
export function fieldOrder(a, b) {
  return Number(b === "id") - Number(a === "id") || (a < b ? -1 : 1);
}

/**
 * Where JSON loses something, as with `-0` or a JSON null, the log also has the value's text. It
 * is shown as it stands, like a number.
 * @param {Json | undefined} value
 * @param {Json | undefined} exact
 */
function exactly(value, exact) {
  if (typeof exact !== "string") return value;
  return new Digits(exact === "null" ? "JSON null" : exact);
}

/**
 * @param {Json} values
 * @param {(string | Digits)[]} path
 * @returns {Json | undefined}
 */
function valueAt(values, path) {
  const inside = (/** @type {any} */ value, /** @type {string | Digits} */ step) =>
    value?.[String(step)];
  return path.reduce(inside, values ?? undefined);
}

/** @param {string | Digits} step */
function spelled(step) {
  if (typeof step !== "string") return `[${step}]`;
  return /^[\p{L}_][\p{L}\p{N}_]*$/u.test(step) ? `.${step}` : `[${JSON.stringify(step)}]`;
}

/**
 * @param {Entry} entry
 * @returns {Change[]}
 */
export function changesOf(entry) {
  const changes = entry.changed.map((steps) => {
    const field = String(steps[0] ?? "value");
    return {
      field,
      path: steps.slice(1).map(spelled).join(""),
      before: exactly(valueAt(entry.old_values, steps), entry.old_exact?.[field]),
      after: exactly(valueAt(entry.new_values, steps), entry.new_exact?.[field]),
    };
  });
  return changes.sort((a, b) => (a.field === b.field ? 0 : fieldOrder(a.field, b.field)));
}
