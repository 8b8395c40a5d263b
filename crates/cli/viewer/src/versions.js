// A record's whole versions side by side, and any two of them compared.

/** @import { Row } from "./changes.js" */
/** @import { Key, State, Version } from "./record-types.js" */
/** @import { Names } from "./types.js" */
import { cellOf, differs, fieldsOf, sideBySide } from "./changes.js";
import { twoSided } from "./diff.js";
import { h } from "./dom.js";
import { stamp } from "./fields.js";
import { counted, time } from "./format.js";
import { pager } from "./list.js";
import { getState, getVersions } from "./past.js";
import { referring } from "./references.js";
import { restoreButton } from "./reverting.js";
import { go, here } from "./router.js";
import { blank, failure } from "./states.js";
import { visible } from "./text.js";
import { cellView, longText, textOf } from "./values.js";
import { actorLink, badge, card, notice, opBadge } from "./widgets.js";

/** @typedef {{ from: string, to: string }} Choice The two entries' numbers. */

const PAGE = "10";
const LONG = 160;

/**
 * @param {Version} version
 * @returns {Row}
 */
function rowOf({ version, fields }) {
  return { values: version, fields };
}

/**
 * @param {Version} version
 * @param {Names} names
 * @param {Choice} choice
 * @param {boolean} isAnyComplete If none is, the note above says so for all.
 */
function columnHead({ seq, op, at, actor, version, complete }, names, choice, isAnyComplete) {
  const pick = (/** @type {keyof Choice} */ side, /** @type {string} */ label) => {
    const onchange = () => go(here({ ...choice, [side]: String(seq) }), { stays: true });
    const checked = choice[side] === String(seq);
    const radio = { type: "radio", name: side, id: `${side}-${seq}`, checked, onchange };
    return h("label", side, h("input", { ...radio, "aria-label": `${label} entry ${seq}` }), label);
  };
  const href = here({ view: null, from: null, to: null, cursor: null, seq: String(seq) });
  return h(
    "th",
    { scope: "col" },
    h("p", "", opBadge(op), " ", h("a", { href }, `Entry ${seq}`)),
    h("p", "", time(at)),
    h("p", "by", actorLink(actor, names)),
    version && !complete && isAnyComplete && badge("may be incomplete", "warning"),
    h("p", "picks", pick("from", "From"), pick("to", "To")),
  );
}

/**
 * @param {string} source
 * @param {string} field
 * @param {Row} row
 * @param {Row | undefined} older
 */
function versionCell(source, field, row, older) {
  if (!row.values) return h("td", "", h("span", "stand-in", "deleted"));
  const cell = cellOf(row, field);
  const view = cellView(cell, longText(textOf(cell.value ?? null), visible, LONG));
  const isChanged = older?.values && differs(cellOf(older, field), cell);
  const said = isChanged && h("span", "offscreen", " (changed)");
  return h("td", isChanged ? "changed" : "", referring(source, field, cell, view), said);
}

/**
 * @param {string} source
 * @param {Version[]} versions Newest first.
 * @param {Version | undefined} older The one before the last.
 * @param {Names} names
 * @param {Choice} choice
 */
function matrix(source, versions, older, names, choice) {
  const rows = [...versions, ...(older ? [older] : [])].map(rowOf);
  const line = (/** @type {string} */ field) =>
    h(
      "tr",
      "",
      h("th", { scope: "row" }, field),
      versions.map((_, index) => versionCell(source, field, rows[index], rows[index + 1])),
    );
  const isAnyComplete = versions.some(({ complete }) => complete);
  const heads = versions.map((version) => columnHead(version, names, choice, isAnyComplete));
  return h(
    "div",
    { class: "matrix", tabindex: "0", role: "group", "aria-label": "Versions, newest first" },
    h(
      "table",
      "",
      h("thead", "", h("tr", "", h("th", { scope: "col" }, "Field"), heads)),
      h("tbody", "", fieldsOf(...versions.map(rowOf)).map(line)),
    ),
  );
}

/**
 * @param {Key} record
 * @param {string} title
 * @param {State} state
 * @param {boolean} mayRestore
 */
function sideLine(record, title, state, mayRestore) {
  const { entry, actors, exists } = state;
  const words = [h("strong", "", `${title} entry ${entry?.seq} `), entry && stamp(entry, actors)];
  const action = mayRestore && state.later && restoreButton(record, entry, state);
  return h("div", "byline", h("p", "", words, !exists && " (deleted)"), action);
}

/**
 * @param {Key} record
 * @param {{ table: string, is_dropped: boolean }} about
 * @param {Choice} choice
 * @param {AbortSignal} signal
 */
async function comparison(record, { table, is_dropped }, choice, signal) {
  let from, to;
  try {
    const asked = [choice.from, choice.to].map((seq) => getState(record, { seq }, signal));
    [from, to] = await Promise.all(asked);
  } catch (error) {
    signal.throwIfAborted();
    return card("Comparison", null, failure(error));
  }
  const changes = sideBySide(from, to);
  const changed = changes.filter(({ before, after }) => differs(before, after));
  const hasHidden = changes.some(({ after }) => after.status?.endsWith("hidden"));
  const doubts = new Set([from, to].map(({ complete, note }) => !complete && note));
  const tally = counted(changed.length, "field differs", "fields differ");
  return card(
    "Comparison",
    h("span", "faint", changed.length > 0 ? tally : "No field differs"),
    h(
      "div",
      "sides",
      sideLine(record, "From", from, !is_dropped),
      sideLine(record, "To", to, !is_dropped),
    ),
    [...doubts].map((note) => note && notice("warning", "warning", note)),
    twoSided(table, changes, ["From", "To"], (change) => changed.includes(change)),
    hasHidden &&
      h(
        "p",
        "faint basis",
        "Hidden values cannot be compared. The history shows when they changed.",
      ),
  );
}

/**
 * @param {Key} record
 * @param {{ table: string, is_dropped: boolean }} about
 * @param {URLSearchParams} query
 * @param {AbortSignal} signal
 */
export async function versionsView(record, about, query, signal) {
  const ask = (/** @type {string | null} */ cursor, /** @type {string} */ limit) =>
    getVersions(record, { newest_first: "true", cursor, limit }, signal);
  let page;
  try {
    page = await ask(query.get("cursor"), PAGE);
  } catch (error) {
    signal.throwIfAborted();
    return card("Versions", null, failure(error));
  }
  const { rows, actors, note } = page;
  if (rows.length === 0) return card("Versions", null, blank("clock", "No versions to show", note));
  const choice = {
    from: query.get("from") ?? String((rows[1] ?? rows[0]).seq),
    to: query.get("to") ?? String(rows[0].seq),
  };
  const isAlone = rows.length === 1 && !query.has("cursor");
  const [older, compared] = await Promise.all([
    page.next ? ask(page.next, "1") : null,
    !isAlone && comparison(record, about, choice, signal),
  ]);
  const all = card(
    "Versions",
    h("span", "faint small", "Newest first. Marked values differ from the version before."),
    note && notice("warning", "warning", note),
    matrix(about.table, rows, older?.rows[0], actors, choice),
    pager(page),
  );
  return h("div", "versions", all, compared);
}
