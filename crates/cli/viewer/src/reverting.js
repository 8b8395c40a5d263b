// The buttons that revert a transaction or an entry and restore a record, and their previews.

/** @import { Child } from "./dom.js" */
/** @import { Key, Outcome, Stamp, State, Transaction, Undone } from "./record-types.js" */
/** @import { Entry } from "./types.js" */
import { address, get, session } from "./api.js";
import { changesOf, differs, sideBySide } from "./changes.js";
import { changeTable, oneSided, summary, twoSided } from "./diff.js";
import { h } from "./dom.js";
import { count, dateAndTime } from "./format.js";
import { icon } from "./icons.js";
import { print } from "./json.js";
import { getState, isRemoval, NOW } from "./past.js";
import { go, refresh } from "./router.js";
import { clip, visible } from "./text.js";
import { openUndo } from "./undo.js";
import { badge, button, shortTable } from "./widgets.js";

const OPEN_AT_FIRST = 3;
const LACKING = ["hidden", "partly_hidden", "erased", "unknown", "later"];
// A row that still exists keeps its present values in these.
const KEPT = ["hidden", "later", "ignored"];
/** @type {Record<string, string | undefined>} What undoing each kind of write does to the row. */
const EFFECTS = {
  INSERT: "is deleted",
  UPDATE: "is changed back",
  DELETE: "comes back",
  TRUNCATE: "comes back",
};

/** @param {State} state */
function lacking({ fields }) {
  return Object.keys(fields).filter((field) => LACKING.includes(fields[field] ?? ""));
}

/** @param {Undone} row */
function statement({ undo }) {
  const title = h("summary", "faint small", "SQL");
  return undo && h("details", "sql", title, h("pre", "", visible(undo, true)));
}

/**
 * @param {Undone} row
 * @param {Entry | undefined} entry
 * @param {boolean} isOpen
 */
function undoneItem(row, entry, isOpen) {
  const reversed = entry && {
    ...entry,
    action: null,
    old_values: entry.new_values,
    new_values: entry.old_values,
    old_exact: entry.new_exact,
    new_exact: entry.old_exact,
  };
  const changes = reversed ? changesOf(reversed) : [];
  const name = `${shortTable(row.table_name)} ${clip(row.record_id ?? "", 100)}`;
  const phrases = reversed && !row.conflict ? summary(reversed, changes) : [];
  const head = h(
    "summary",
    "",
    icon("right"),
    h("strong", "", name),
    row.conflict ? badge("conflict", "bad") : h("span", "effect", entry && EFFECTS[entry.op]),
    h(
      "span",
      "summary",
      phrases.map((phrase) => phrase && h("span", "", phrase)),
    ),
    row.conflict && h("span", "conflict", row.conflict),
  );
  const ontoggle = () => {
    if (item.children.length > 1) return;
    const view = reversed && changes.length > 0 && changeTable(reversed, changes, ["From", "To"]);
    item.append(h("div", "", view, statement(row)));
  };
  /** @type {HTMLDetailsElement} */
  const item = h("details", { open: isOpen, ontoggle }, head);
  if (isOpen) ontoggle();
  return h("li", "", item);
}

/**
 * @param {Outcome} outcome
 * @param {Entry[]} entries
 */
function undoneList({ rows, total }, entries) {
  const bySeq = new Map(entries.map((entry) => [String(entry.seq), entry]));
  const items = rows.map((row) =>
    undoneItem(row, bySeq.get(String(row.seq)), rows.length <= OPEN_AT_FIRST),
  );
  const rest = Number(total) - rows.length;
  return [h("ul", "undone", items), rest > 0 && h("p", "faint", `And ${count(rest)} more.`)];
}

/** @param {Transaction} transaction */
export function revertTransactionButton({ tx, missing }) {
  const open = () =>
    openUndo({
      route: "revert",
      target: { tx },
      title: `Revert transaction ${tx}`,
      meaning: "Its changes are undone in one new transaction. Other fields stay as they are now.",
      async preview(outcome, signal) {
        const { entries } = await get("entries", { tx: String(tx), limit: "200" }, signal);
        return { view: undoneList(outcome, entries), missing: missing.map(({ field }) => field) };
      },
      onDone: ({ tx }) => (tx ? go(address("/transaction", { tx: String(tx) })) : refresh()),
    });
  return button([icon("undo"), "Revert this transaction…"], open, { class: "button primary" });
}

/** @param {Entry} entry */
export function revertEntry(entry) {
  const { seq, op, table_name: table, record_id } = entry;
  openUndo({
    route: "revert",
    target: { seq },
    title: `Revert entry ${seq}`,
    meaning: "Only this change is undone, and not the rest of its transaction.",
    async preview(outcome, signal) {
      const view = undoneList(outcome, [entry]);
      const isStuck = Number(outcome.conflicts) > 0 && op !== "INSERT";
      if (!isStuck || table === null || record_id === null) return { view, missing: [] };
      const before = await getState({ table, record_id }, { before: String(seq) }, signal);
      const changed = changesOf(entry).map(({ field }) => field);
      const isNeeded = (/** @type {string} */ field) => isRemoval(entry) || changed.includes(field);
      return { view, missing: lacking(before).filter(isNeeded) };
    },
    onDone: refresh,
  });
}

/**
 * @param {Key} record
 * @param {Stamp | null} entry
 * @param {State} wanted The row after that entry, or before it if it deleted the row.
 * @returns {Child}
 */
export function restoreButton(record, entry, wanted) {
  if (!session().may_revert || !entry || !EFFECTS[entry.op] || !wanted.exists) return null;
  const when = isRemoval(entry) ? "just before it was deleted" : `after entry ${entry.seq}`;
  const open = () =>
    openUndo({
      route: "restore",
      target: { seq: entry.seq },
      title: `Restore ${shortTable(record.table)} ${clip(record.record_id, 60)}`,
      meaning:
        `The record is put back as it was ${when}, at ${dateAndTime(entry.at)}, whatever was ` +
        "written since. Other records, its children too, stay as they are.",
      async preview({ rows, conflicts }, signal) {
        const now = await getState(record, NOW, signal);
        const changes = sideBySide(now, wanted).filter(
          ({ before, after }) =>
            !now.exists || (differs(before, after) && !KEPT.includes(after.status ?? "")),
        );
        const table = now.exists
          ? twoSided(record.table, changes, ["Now", "Restored"])
          : oneSided(record.table, changes, "after", "Comes back with");
        const view = [changes.length > 0 && table, rows.map(statement)];
        const isIdle = Number(conflicts) === 0 && rows.every(({ undo }) => !undo);
        const missing = lacking(wanted).filter(
          (field) => !now.exists || !KEPT.includes(wanted.fields[field] ?? ""),
        );
        return { view, missing, isIdle, rests: print(now.values) };
      },
      onDone() {
        go(address("/record", record));
        refresh();
      },
    });
  const label = isRemoval(entry) ? "Restore this record…" : "Restore this version…";
  return button([icon("undo"), label], open);
}
