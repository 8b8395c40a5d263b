// Splits an entry into the fields that differ, down to paths inside JSON.

/** @import { Json } from "./json.js" */
/** @import { Entry } from "./types.js" */
import { Digits, isObject, print } from "./json.js";

/**
 * A side is undefined where the field is absent.
 * @typedef {object} Change
 * @property {string} field
 * @property {string} path Inside the field, such as `.size.height` or `[2]`.
 * @property {Json | undefined} before
 * @property {Json | undefined} after
 */

const DEEPEST_PATH = 12;
const MOST_MEMBERS = 200;

/**
 * @param {Json | undefined} a
 * @param {Json | undefined} b
 */
function isSame(a, b) {
  return a === undefined || b === undefined ? a === b : print(a) === print(b);
}

/**
 * jsonb forgets the order of columns, so fields go by the alphabet, after the usual key.
 * @param {string} a
 * @param {string} b
 */
export function fieldOrder(a, b) {
  return Number(b === "id") - Number(a === "id") || (a < b ? -1 : 1);
}

/**
 * @param {object} a
 * @param {object} b
 */
function keysOfBoth(a, b) {
  return [...new Set([...Object.keys(a), ...Object.keys(b)])].sort(fieldOrder);
}

/**
 * @param {Change} change
 * @returns {Change[]}
 */
function descend(change, depth = 0) {
  const { field, path, before, after } = change;
  if (isSame(before, after)) return [];
  /** @type {Change[]} */
  let inner = [];
  if (isObject(before) && isObject(after)) {
    inner = keysOfBoth(before, after).map((key) => {
      const step = /^[\p{L}_][\p{L}\p{N}_]*$/u.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`;
      return { field, path: path + step, before: before[key], after: after[key] };
    });
  } else if (Array.isArray(before) && Array.isArray(after) && before.length === after.length) {
    // With another length, positions have shifted, and the lists read better as text.
    inner = before.map((item, index) => {
      return { field, path: `${path}[${index}]`, before: item, after: after[index] };
    });
  }
  if (inner.length === 0 || depth >= DEEPEST_PATH) return [change];
  const found = inner.flatMap((member) => descend(member, depth + 1));
  return found.length > MOST_MEMBERS ? [change] : found;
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
 * @param {Entry} entry
 * @returns {Change[]}
 */
export function changesOf(entry) {
  const [old, now] = [entry.old_values, entry.new_values].map(
    (side) => side ?? Object.create(null),
  );
  if (!isObject(old) || !isObject(now)) {
    const [before, after] = [entry.old_values ?? undefined, entry.new_values ?? undefined];
    return [{ field: "value", path: "", before, after }];
  }
  return keysOfBoth(old, now).flatMap((field) => {
    const before = exactly(old[field], entry.old_exact?.[field]);
    const after = exactly(now[field], entry.new_exact?.[field]);
    const change = { field, path: "", before, after };
    const isChangedSecret = entry.new_exact?.[field] === true;
    return isChangedSecret ? [change] : descend(change);
  });
}
