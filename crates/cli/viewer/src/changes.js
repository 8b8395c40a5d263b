// Pairs of values to show: where an entry says that its sides differ, or of two whole rows.

/** @import { Json, JsonObject } from "./json.js" */
/** @import { Statuses } from "./record-types.js" */
/** @import { Entry } from "./types.js" */
/** @import { Cell } from "./values.js" */
import { Digits, print } from "./json.js";

/**
 * @typedef {object} Change
 * @property {string} field
 * @property {string} path Inside the field, such as `.size.height` or `[2]`.
 * @property {Cell} before
 * @property {Cell} after
 */

/** @typedef {{ values: JsonObject | null, fields: Statuses }} Row Its values are null if it is gone. */

const REDACTED = "[redacted]";
const VALUELESS = ["hidden", "erased", "later", "unknown", "json_null"];

/**
 * jsonb forgets the order of columns, so fields go by the alphabet, after the usual key.
 * @param {string} a
 * @param {string} b
 */
export function fieldOrder(a, b) {
  return Number(b === "id") - Number(a === "id") || (a < b ? -1 : 1);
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
 * @param {"old" | "new"} side
 * @param {(string | Digits)[]} path
 * @returns {Cell}
 */
function cellAt(entry, side, path) {
  const values = entry[`${side}_values`];
  const value = valueAt(values, path);
  const inside = entry.hidden.filter(
    (hidden) =>
      path.every((step, index) => String(step) === String(hidden[index])) &&
      valueAt(values, hidden) === REDACTED,
  );
  if (inside.length > 0) return { value, status: value === REDACTED ? "hidden" : "partly_hidden" };
  // Where JSON loses something, as with `-0`, the log also has the value's text.
  const exact = entry[`${side}_exact`]?.[String(path[0])];
  if (exact === "null") return { value, status: "json_null" };
  return { value: typeof exact === "string" ? new Digits(exact) : value };
}

/**
 * @param {Entry} entry
 * @returns {Change[]}
 */
export function changesOf(entry) {
  const changes = entry.changed.map((steps) => ({
    field: String(steps[0] ?? "value"),
    path: steps.slice(1).map(spelled).join(""),
    before: cellAt(entry, "old", steps),
    after: cellAt(entry, "new", steps),
  }));
  return changes.sort((a, b) => (a.field === b.field ? 0 : fieldOrder(a.field, b.field)));
}

/** @param {Row[]} rows */
export function fieldsOf(...rows) {
  const names = rows.flatMap(({ values, fields }) =>
    values ? [...Object.keys(values), ...Object.keys(fields)] : [],
  );
  return [...new Set(names)].sort(fieldOrder);
}

/**
 * @param {Row} row
 * @param {string} field
 * @returns {Cell}
 */
export function cellOf({ values, fields }, field) {
  return values ? { value: values[field], status: fields[field] } : { value: undefined };
}

/**
 * @param {Cell} before
 * @param {Cell} after
 */
export function differs(before, after) {
  const [a, b] = [before, after].map(({ value, status }) =>
    status && VALUELESS.includes(status) ? status : value !== undefined && print(value),
  );
  return a !== b;
}

/**
 * Every field, whether it differs or not.
 * @param {Row} before
 * @param {Row} after
 * @returns {Change[]}
 */
export function sideBySide(before, after) {
  return fieldsOf(before, after).map((field) => ({
    field,
    path: "",
    before: cellOf(before, field),
    after: cellOf(after, field),
  }));
}
