// One transaction: what it did, and how to undo it.

/** @import { Entry, Page, Session, Transaction } from "./types.js" */
import { address, ApiError, get, getTransaction } from "./api.js";
import { fill, h, setTitle } from "./dom.js";
import { exportMenu } from "./export.js";
import { count, duration, entryCount, time } from "./format.js";
import { EntryList, pager } from "./list.js";
import { blank, timelineLink } from "./states.js";
import { valueView } from "./values.js";
import {
  actorLink,
  card,
  copyable,
  facts,
  heading,
  opBadge,
  shortTable,
  table,
} from "./widgets.js";

const MOST_OPEN_AT_FIRST = 5;

/**
 * @param {Transaction} transaction
 * @param {Entry[]} entries Those on the page.
 */
function overview({ tx, entries: total, changes, by_actor, actors }, entries) {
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
  const shared = (/** @type {"reason" | "request_id" | "application" | "db_user"} */ name) =>
    entries.every((entry) => entry[name] === entries[0][name]) && entries[0]?.[name];
  const [reason, request_id] = [shared("reason"), shared("request_id")];
  const people = by_actor.map(({ name }, index) => [index > 0 && ", ", actorLink(name, actors)]);
  const context = facts([
    [by_actor.length > 1 ? "Actors" : "Actor", people],
    ["Reason", reason && valueView(reason)],
    ["Request", request_id && h("a", { href: address("/", { request_id }) }, request_id)],
    ["Application", shared("application")],
    ["Database role", shared("db_user")],
  ]);
  const isPartial = entries.length < Number(total);
  const caveat = "All but the actor are taken from the entries on this page.";
  const totals = table(["Table", "Operation", "Entries"], rows, "totals");
  return card(
    "What it did",
    null,
    h("div", "padded", context, isPartial && h("p", "faint small", caveat)),
    totals,
  );
}

/**
 * @param {Transaction} transaction
 * @param {Session} session
 */
function undoing({ undo, undo_preview }, session) {
  const why = session.tenant
    ? "Undoing needs the whole log. Give this transaction's number to an administrator."
    : "There is nothing to undo: it has only events, imported entries or changes to the set-up.";
  const steps = undo && [
    h("p", "", "The viewer changes nothing. Run these as a role that may write the tables."),
    undo_preview && [
      h("h3", "", "1. See what would be written"),
      copyable(undo_preview, "the preview SQL"),
    ],
    h("h3", "", "2. Undo it"),
    copyable(undo, "the undo SQL"),
    h("p", "faint", "It is all or nothing, and fails if a field has changed again since."),
  ];
  return card("Undo", null, h("div", "padded", steps || h("p", "faint", why)));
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
    const tools = h("div", "actions", list.toggleAllButton(), exportMenu({ tx }, signal));
    fill(
      element,
      heading(above, title, lead(transaction)),
      h("div", "columns", overview(transaction, page.entries), undoing(transaction, session)),
      card("Entries", tools, list.element, pager(page)),
    );
  }

  return { element, show };
}
