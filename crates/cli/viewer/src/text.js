// Logged text is written by strangers. Characters that would hide, or reorder their neighbours,
// are shown by their code points.

const UNSEEN = /[\p{Cc}\p{Zl}\p{Zp}\p{Default_Ignorable_Code_Point}\ufff9-\ufffb]/gu;
// Joiners and variation selectors are part of the spelling of emoji and of several scripts.
const SPELLING = /\u200c|\u200d|\ufe0e|\ufe0f/;
const JOINABLE = /(?![\p{Script=Latin}])[\p{L}\p{M}\p{Extended_Pictographic}\p{Emoji_Modifier}]/u;
// Where two texts differ, these too are worth naming.
const ODD_SPACES = new RegExp(`${UNSEEN.source}|(?! )[\\p{Zs}\\u2800]`, "gu");
const ALL_SPACES = new RegExp(`${ODD_SPACES.source}| +`, "gu");
const ACCENTS = new RegExp(`${ODD_SPACES.source}|\\p{M}`, "gu");
/** @type {Record<string, string | undefined>} */
const LABELS = { "\n": "↵", "\r": "CR", "\t": "Tab", " ": "space", "\u00a0": "no-break space" };

/** @param {string} unseen One character, or a run of spaces. */
function labelOf(unseen) {
  if (unseen.startsWith("  ")) return `${unseen.length} spaces`;
  const code = (unseen.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, "0");
  return LABELS[unseen] ?? `U+${code}`;
}

/**
 * Splits text so that the parts at odd indexes are labels for unseen characters.
 * @param {string} text
 * @param {boolean} keepsLines
 */
function split(text, keepsLines, pattern = UNSEEN) {
  const parts = [];
  let start = 0;
  for (const { 0: character, index } of text.matchAll(pattern)) {
    if (keepsLines && (character === "\n" || character === "\t")) continue;
    const before = [...text.slice(Math.max(0, index - 2), index)].at(-1) ?? "";
    const isSpelling = SPELLING.test(character) && JOINABLE.test(before) && before !== character;
    if (isSpelling && pattern !== ACCENTS) continue;
    parts.push(text.slice(start, index), labelOf(character));
    start = index + character.length;
  }
  return [...parts, text.slice(start)];
}

/**
 * @param {string} text
 * @param {boolean} [keepsLines] Whether line feeds and tabs stay as they are.
 */
export function visible(text, keepsLines = false, pattern = UNSEEN) {
  const fragment = document.createDocumentFragment();
  split(text, keepsLines, pattern).forEach((part, index) => {
    if (index % 2 === 0) return fragment.append(part);
    const mark = document.createElement("span");
    mark.className = "unseen";
    mark.textContent = part;
    fragment.append(mark);
  });
  return fragment;
}

/**
 * A way to show either of two texts that names whatever would make them look the same.
 * @param {string} before
 * @param {string} after
 * @returns {(text: string, keepsLines?: boolean) => Node}
 */
export function contrasting(before, after) {
  const [a, b] = [before, after].map((text) => text.replace(/[\s\u2800]/g, ""));
  if (a === b) return (text) => visible(text, false, ALL_SPACES);
  const isSubtle = a.replace(UNSEEN, "").normalize() === b.replace(UNSEEN, "").normalize();
  return (text, keepsLines) => visible(text, keepsLines, isSubtle ? ACCENTS : ODD_SPACES);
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
