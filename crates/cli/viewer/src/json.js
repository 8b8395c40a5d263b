// JSON whose numbers keep every digit. Nothing here recurses, as logged values may nest deeply.

/** A number, as it was written. */
export class Digits {
  /** @param {string} text */
  constructor(text) {
    this.text = text;
  }

  toString() {
    return this.text;
  }
}

/** @typedef {null | boolean | string | Digits | JsonArray | JsonObject} Json */
/** @typedef {Json[]} JsonArray */
/** @typedef {{ [key: string]: Json }} JsonObject */

/**
 * @param {Json | undefined} value
 * @returns {value is JsonObject}
 */
export function isObject(value) {
  return isNested(value) && !Array.isArray(value);
}

/**
 * @param {Json | undefined} value
 * @returns {value is JsonObject | JsonArray}
 */
export function isNested(value) {
  return typeof value === "object" && value !== null && !(value instanceof Digits);
}

/**
 * The index just past the string that opens at `start`.
 * @param {string} text
 * @param {number} start
 */
function endOfString(text, start) {
  let index = start + 1;
  while (index < text.length && text[index] !== '"') index += text[index] === "\\" ? 2 : 1;
  return index + 1;
}

/**
 * Reads what the server wrote; it is no validator. Objects have no prototype, so that keys such
 * as `__proto__` and `constructor` are ordinary.
 * @param {string} text
 * @returns {Json}
 */
export function parse(text) {
  const tokens = /[\s,:]*([[\]{}"]|true|false|null|-?\d[\d.eE+-]*)/y;
  /** @type {(JsonArray | JsonObject)[]} */
  const open = [];
  /** @type {Json} */
  let root = null;
  /** @type {string | undefined} */
  let key;
  do {
    const token = tokens.exec(text)?.[1];
    if (token === undefined) throw new SyntaxError("The server's answer is not JSON.");
    if (token === "]" || token === "}") {
      open.pop();
      continue;
    }
    /** @type {Json} */
    let value;
    if (token === '"') {
      const start = tokens.lastIndex - 1;
      tokens.lastIndex = endOfString(text, start);
      value = JSON.parse(text.slice(start, tokens.lastIndex));
    } else if (token === "[") value = [];
    else if (token === "{") value = Object.create(null);
    else value = /^[tfn]/.test(token) ? JSON.parse(token) : new Digits(token);

    const parent = open.at(-1);
    if (!parent) root = value;
    else if (Array.isArray(parent)) parent.push(value);
    else if (key === undefined) key = String(value);
    else [parent[key], key] = [value, undefined];
    if (isNested(value)) open.push(value);
  } while (open.length > 0);
  return root;
}

const DEEPEST_INDENT = 12;

/**
 * @param {Json} root
 * @param {boolean} [indented]
 */
export function print(root, indented = false) {
  let text = "";
  /** @type {(string | { value: Json, depth: number })[]} What is left to print, last first. */
  const work = [{ value: root, depth: 0 }];
  for (let item; (item = work.pop()) !== undefined;) {
    if (typeof item === "string") {
      text += item;
      continue;
    }
    const { value, depth } = item;
    if (!isNested(value)) {
      text += value instanceof Digits ? value.text : JSON.stringify(value);
      continue;
    }
    const members = Object.entries(value);
    const isList = Array.isArray(value);
    const isShortList = isList && value.length <= 8 && !value.some(isNested);
    const breaks = indented && members.length > 0 && !isShortList && depth < DEEPEST_INDENT;
    const margin = breaks ? "\n" + "  ".repeat(depth) : "";
    text += isList ? "[" : "{";
    work.push(margin + (isList ? "]" : "}"));
    for (let index = members.length - 1; index >= 0; index--) {
      const [name, member] = members[index];
      const gap = breaks ? margin + "  " : index > 0 ? " " : "";
      const label = isList ? "" : JSON.stringify(name) + ": ";
      work.push({ value: member, depth: depth + 1 }, (index > 0 ? "," : "") + gap + label);
    }
  }
  return text;
}
