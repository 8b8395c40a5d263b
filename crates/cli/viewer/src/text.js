// Logged text is written by strangers. Characters that would hide, or reorder their neighbours,
// are shown by their code points.

const UNSEEN = /[\p{Cc}\p{Zl}\p{Zp}\p{Default_Ignorable_Code_Point}\ufff9-\ufffb]/gu;
// Joiners and variation selectors are part of the spelling of emoji and of several scripts.
const SPELLING = /\u200c|\u200d|\ufe0e|\ufe0f/;
const JOINABLE = /(?![\p{Script=Latin}])[\p{L}\p{M}\p{Extended_Pictographic}\p{Emoji_Modifier}]/u;
/** @type {Record<string, string | undefined>} */
const LABELS = { "\n": "↵", "\r": "CR", "\t": "Tab" };

/**
 * Splits text so that the parts at odd indexes are labels for unseen characters.
 * @param {string} text
 * @param {boolean} keepsLines
 */
function split(text, keepsLines) {
  const parts = [];
  let start = 0;
  for (const { 0: character, index } of text.matchAll(UNSEEN)) {
    if (keepsLines && (character === "\n" || character === "\t")) continue;
    const before = [...text.slice(Math.max(0, index - 2), index)].at(-1) ?? "";
    if (SPELLING.test(character) && JOINABLE.test(before) && before !== character) continue;
    const code = (character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, "0");
    parts.push(text.slice(start, index), LABELS[character] ?? `U+${code}`);
    start = index + character.length;
  }
  return [...parts, text.slice(start)];
}

/**
 * @param {string} text
 * @param {boolean} [keepsLines] Whether line feeds and tabs stay as they are.
 */
export function visible(text, keepsLines = false) {
  const fragment = document.createDocumentFragment();
  split(text, keepsLines).forEach((part, index) => {
    if (index % 2 === 0) return fragment.append(part);
    const mark = document.createElement("span");
    mark.className = "unseen";
    mark.textContent = part;
    fragment.append(mark);
  });
  return fragment;
}

/**
 * The same for places that hold no elements: titles and labels.
 * @param {string} text
 */
export function plain(text) {
  return split(text, false)
    .map((part, index) => (index % 2 ? `‹${part}›` : part))
    .join("");
}

/**
 * The start of a text, cut between characters.
 * @param {string} text
 * @param {number} length
 */
export function clip(text, length) {
  return text.length <= length ? text : text.slice(0, length).replace(/[\ud800-\udbff]$/, "") + "…";
}
