// Cuts two values into words or list items, and asks the server which of them differ.

/** @import { Digits, Json } from "./json.js" */
import { send } from "./api.js";
import { batched } from "./batch.js";
import { print } from "./json.js";
import { textOf } from "./values.js";

/** @typedef {{ before: string, after: string, isChanged: boolean }} Piece */
/** @typedef {{ before: string[], after: string[] }} Pair */

// Scripts without spaces go by character.
const WORD =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]|(?:(?![\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}])[\p{L}\p{N}\p{M}]){1,200}|\s+|[^]/gu;
const LINE = /[^\n.]*[\n.]|[^\n.]+/g;
const MOST_CHARACTERS = 5_000_000; // In a request of up to 16 MB.
// Longer texts go by line or sentence first.
const LONG_TEXT = 200_000;
const LONG_LIST = 8;

const editsOf = batched(
  async (/** @type {Pair[]} */ pairs) =>
    /** @type {{ edits: Digits[][][] }} */ (await send("POST", "edits", { pairs })).edits,
  (pair) => JSON.stringify(pair).length / MOST_CHARACTERS,
);

/**
 * @param {Pair} compared
 * @param {Pair} [shown] The same units with their layout.
 * @returns {Promise<Piece[]>}
 */
async function piecesOf(compared, shown = compared) {
  const pieces = [];
  let [i, j] = [0, 0];
  const upTo = (/** @type {number[]} */ [before, after], /** @type {boolean} */ isChanged) => {
    const [old, fresh] = [shown.before.slice(i, before), shown.after.slice(j, after)];
    [i, j] = [before, after];
    return { before: old.join(""), after: fresh.join(""), isChanged };
  };
  for (const edit of await editsOf(compared)) {
    const [oldStart, oldEnd, newStart, newEnd] = edit.map(Number);
    pieces.push(upTo([oldStart, newStart], false), upTo([oldEnd, newEnd], true));
  }
  pieces.push(upTo([shown.before.length, shown.after.length], false));
  return pieces.filter(({ before, after }) => before || after);
}

/**
 * Joins words into phrases: a lone space between two changes does not part them.
 * @param {Piece[]} words
 */
function phrases(words) {
  /** @type {Piece[]} */
  const pieces = [];
  words.forEach((word, index) => {
    const last = pieces.at(-1);
    const joins = word.isChanged || (word.before === " " && words[index + 1]?.isChanged);
    if (!last?.isChanged || !joins) return void pieces.push({ ...word });
    last.before += word.before;
    last.after += word.after;
  });
  return pieces;
}

/**
 * @param {RegExp} unit
 * @param {string} before
 * @param {string} after
 */
function by(unit, before, after) {
  return piecesOf({ before: before.match(unit) ?? [], after: after.match(unit) ?? [] });
}

/**
 * Finds the words that differ inside each replaced stretch.
 * @param {Piece[]} pieces
 */
async function refined(pieces) {
  const refine = async (/** @type {Piece} */ piece) =>
    piece.isChanged && piece.before && piece.after
      ? phrases(await by(WORD, piece.before, piece.after))
      : [piece];
  return (await Promise.all(pieces.map(refine))).flat();
}

/**
 * @param {Json[]} before
 * @param {Json[]} after
 */
function byItem(before, after) {
  const keys = (/** @type {Json[]} */ list) => ["[", ...list.map((item) => print(item)), "]"];
  const lines = (/** @type {Json[]} */ list) => {
    const comma = (/** @type {number} */ index) => (index < list.length - 1 ? "," : "");
    return ["[\n", ...list.map((item, index) => `  ${print(item)}${comma(index)}\n`), "]"];
  };
  return piecesOf(
    { before: keys(before), after: keys(after) },
    { before: lines(before), after: lines(after) },
  );
}

/**
 * @param {Json} before
 * @param {Json} after
 * @returns {Promise<Piece[]>}
 */
export async function compare(before, after) {
  const areLists = Array.isArray(before) && Array.isArray(after);
  if (areLists && Math.max(before.length, after.length) > LONG_LIST) {
    return refined(await byItem(before, after));
  }
  const [old, fresh] = [textOf(before), textOf(after)];
  if (old.length + fresh.length > LONG_TEXT) return refined(await by(LINE, old, fresh));
  return phrases(await by(WORD, old, fresh));
}
