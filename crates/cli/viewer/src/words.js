// The differences between two texts, word by word.

/** @typedef {{ kind: "same" | "removed" | "added", text: string }} Piece */

// Scripts without spaces go by character.
const WORD =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]|(?:(?![\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}])[\p{L}\p{N}\p{M}]){1,200}|\s+|[^]/gu;
// Past these sizes, the whole of what differs counts as replaced.
const MOST_PAIRS = 4_000_000;
const LONGEST_TEXT = 2_000_000;

/**
 * Aligns two lists of words along their longest common subsequence.
 * @param {string[]} before
 * @param {string[]} after
 * @returns {Piece[]}
 */
function align(before, after) {
  if (before.length * after.length > MOST_PAIRS) return replaced(before.join(""), after.join(""));
  const width = after.length + 1;
  const common = new Uint16Array((before.length + 1) * width);
  for (let i = before.length - 1; i >= 0; i--) {
    for (let j = after.length - 1; j >= 0; j--) {
      const at = i * width + j;
      common[at] =
        before[i] === after[j]
          ? common[at + width + 1] + 1
          : Math.max(common[at + width], common[at + 1]);
    }
  }
  /** @type {Piece[]} */
  const pieces = [];
  let [i, j] = [0, 0];
  while (i < before.length && j < after.length) {
    const at = i * width + j;
    if (before[i] === after[j]) {
      pieces.push({ kind: "same", text: before[i++] });
      j++;
    } else if (common[at + width] >= common[at + 1]) {
      pieces.push({ kind: "removed", text: before[i++] });
    } else pieces.push({ kind: "added", text: after[j++] });
  }
  return [...pieces, ...replaced(before.slice(i).join(""), after.slice(j).join(""))];
}

/**
 * @param {string} before
 * @param {string} after
 * @returns {Piece[]}
 */
export function replaced(before, after) {
  return [
    { kind: "removed", text: before },
    { kind: "added", text: after },
  ];
}

/**
 * Joins words into phrases. A lone space that two changes share does not part them.
 * @param {Piece[]} words
 */
function phrases(words) {
  /** @type {Piece[]} */
  const pieces = [];
  const run = { same: "", removed: "", added: "" };
  const flush = () => {
    pieces.push({ kind: "same", text: run.same }, ...replaced(run.removed, run.added));
    run.same = run.removed = run.added = "";
  };
  words.forEach(({ kind, text }, index) => {
    const isInChange = run.removed !== "" || run.added !== "";
    if (kind === "same" && isInChange) {
      if (text === " " && (words[index + 1]?.kind ?? "same") !== "same") {
        run.removed += text;
        run.added += text;
        return;
      }
      flush();
    }
    run[kind] += text;
  });
  flush();
  return pieces.filter((piece) => piece.text !== "");
}

/**
 * @param {string} before
 * @param {string} after
 */
export function compareWords(before, after) {
  if (before.length + after.length > LONGEST_TEXT) return replaced(before, after);
  const [a, b] = [before, after].map((text) => text.match(WORD) ?? []);
  const shorter = Math.min(a.length, b.length);
  let [head, tail] = [0, 0];
  while (head < shorter && a[head] === b[head]) head++;
  while (tail < shorter - head && a.at(-1 - tail) === b.at(-1 - tail)) tail++;
  const middle = align(a.slice(head, a.length - tail), b.slice(head, b.length - tail));
  return phrases([
    { kind: "same", text: a.slice(0, head).join("") },
    ...middle.filter((piece) => piece.text !== ""),
    { kind: "same", text: a.slice(a.length - tail).join("") },
  ]);
}
