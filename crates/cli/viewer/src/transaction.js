// One transaction: what it did, and how to undo it.

/** @import { Transaction } from "./record-types.js" */
/** @import { Entry, Page, Session, Tally } from "./types.js" */
import { address, ApiError, get, json } from "./api.js";
import { fill, h, setTitle } from "./dom.js";
import { download } from "./download.js";
import { exportMenu } from "./export.js";
import { count, duration, entryCount, time } from "./format.js";
import { EntryList, pager } from "./list.js";
import { revertTransactionButton } from "./reverting.js";
import { blank, timelineLink } from "./states.js";
import { valueView } from "./values.js";
import {
  actorLink,
  card,
  copyable,
  facts,
  heading,
  notice,
  opBadge,
  shortTable,
  table,
} from "./widgets.js";

const MOST_OPEN_AT_FIRST = 5;

/**
 * @param {string} tx
 * @param {AbortSignal} signal
 */
function getTransaction(tx, signal) {
  if (!/^\d+$/.test(tx)) throw new ApiError(400, "A transaction is named by its number.");
  return /** @type {Promise<Transaction>} */ (json(`transactions/${tx}`, {}, signal));
}

/** @param {Tally[]} reasons */
function reasonList(reasons) {
  if (reasons.length <= 1) return reasons[0]?.name && valueView(reasons[0].name);
  const item = (/** @type {Tally} */ { name, count }) =>
    h(
      "li",
      "",
      name ? valueView(name) : h("span", "stand-in", "none"),
      h("span", "faint", ` (${entryCount(count)})`),
    );
  return h("ul", "", reasons.map(item));
}

/**
 * @param {Transaction} transaction
 * @param {Entry[]} entries Those on the page.
 */
function overview({ tx, entries: total, changes, by_actor, reasons, actors }, entries) {
  const rows = changes.map(({ table_name, op, count: amount }) => {
    const href = address("/", { tx: String(tx), table: table_name, op: op.toLowerCase() });
    return h(
      "tr",
      "",
      h("td", "", table_name && h("a", { href }, shortTable(table_name))),
      h("td", "", opBadge(op)),
      h("td", "", count(amount)),
    );
  });
  // One page of entries does not speak for the others.
  const isWhole = entries.length === Number(total);
  const shared = (/** @type {"request_id" | "application" | "db_role"} */ name) => {
    const value = entries[0]?.[name];
    const isShared = isWhole && value && entries.every((entry) => entry[name] === value);
    return isShared && h("a", { href: address("/", { [name]: value }) }, value);
  };
  const people = by_actor.map(({ name }, index) => [index > 0 && ", ", actorLink(name, actors)]);
  const context = facts([
    [by_actor.length > 1 ? "Actors" : "Actor", people],
    [reasons.length > 1 ? "Reasons" : "Reason", reasonList(reasons)],
    ["Request", shared("request_id")],
    ["Application", shared("application")],
    ["Database role", shared("db_role")],
  ]);
  const totals = table(["Table", "Operation", "Entries"], rows, "totals");
  return card("What it did", null, h("div", "padded", context), totals);
}

/**
 * @param {Transaction} transaction
 * @param {string} undo
 */
function inSql({ undo_preview, needs, missing }, undo) {
  const right = (/** @type {Transaction["needs"][0]} */ { table, rights }) =>
    h("li", "", rights.join(", "), " on ", h("code", "", table));
  const field = (
    /** @type {Transaction["missing"][0]} */ { table, field },
    /** @type {number} */ index,
  ) => [index > 0 && ", ", h("code", "", `${shortTable(table)}.${field}`)];
  const advice = [". Put your own in place of each ", h("code", "", "..."), " first."];
  return [
    h("p", "", "Run these in a SQL client, as a role that has:"),
    h(
      "ul",
      "rights",
      h("li", "", "The right to read the log, as in ", h("code", "", "audit_reader")),
      needs.map(right),
    ),
    missing.length > 0 &&
      notice("warning", "lock", "The log lacks the hidden values of ", missing.map(field), advice),
    undo_preview && [
      h("h3", "", "1. See what would be written"),
      copyable(undo_preview, "the preview SQL"),
    ],
    h("h3", "", "2. Undo it"),
    copyable(undo, "the undo SQL"),
    h("p", "faint", "It is all or nothing, and fails if a field has changed again since."),
  ];
}

/**
 * @param {Transaction} transaction
 * @param {Session} session
 */
function undoing(transaction, session) {
  const { undo } = transaction;
  if (!undo) {
    const why = session.tenant
      ? "Undoing needs the whole log. Give this transaction's number to an administrator."
      : "It cannot be undone: it has been pruned, or has only events, imported entries or changes to the set-up.";
    return h("p", "faint", why);
  }
  const steps = inSql(transaction, undo);
  if (!session.may_revert) return steps;
  return [
    h("p", "", "You see the changes and any conflicts before anything is written."),
    h("div", "actions", revertTransactionButton(transaction)),
    h("details", "", h("summary", "faint", "Or do it in SQL"), h("div", "steps", steps)),
  ];
}

/** @param {Transaction} transaction */
function lead({ entries, first_at, last_at }) {
  const seconds = (Date.parse(last_at) - Date.parse(first_at)) / 1000;
  if (!(seconds >= 1)) return [`${entryCount(entries)} at `, time(first_at)];
  return [`${entryCount(entries)} over ${duration(seconds)}, from `, time(first_at)];
}

/**
 * @param {Session} session
 * @returns {Page}
 */
export function transactionPage(session) {
  const element = h("div", "transaction");

  /** @type {Page["show"]} */
  async function show(query, signal) {
    const tx = query.get("tx") ?? "";
    const title = `Transaction ${tx}`;
    const above = h("a", { href: "/" }, "Timeline");
    setTitle(title);
    const answers = await Promise.all([
      getTransaction(tx, signal),
      get("entries", { tx, cursor: query.get("cursor") }, signal),
    ]).catch((error) => {
      if (!(error instanceof ApiError && error.status === 404)) throw error;
    });
    if (!answers) {
      const advice = "It has no entries that this token can see. They may have been pruned.";
      const content = blank("search", "No such transaction", advice, timelineLink());
      return fill(element, heading(above, title), h("div", "card", content));
    }
    const [transaction, page] = answers;
    const list = new EntryList(
      page,
      Number(transaction.entries) > MOST_OPEN_AT_FIRST ? 0 : Infinity,
    );
    const undo = card("Undo", null, h("div", "padded", undoing(transaction, session)));
    const tools = h(
      "div",
      "actions",
      list.toggleAllButton(),
      exportMenu((format) => download("export", { tx, format })),
    );
    fill(
      element,
      heading(above, title, lead(transaction)),
      h("div", "columns", overview(transaction, page.entries), undo),
      card("Entries", tools, list.element, pager(page)),
    );
  }

  return { element, show };
}
