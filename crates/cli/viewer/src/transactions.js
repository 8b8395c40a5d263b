// Transactions, one to a line however many rows they changed.

/** @import { Names, Page, Session, TransactionRow } from "./types.js" */
import { address, ApiError, get } from "./api.js";
import { fill, h, setTitle } from "./dom.js";
import { FilterBar, refiltered } from "./filters.js";
import { count, time, timeOfDay } from "./format.js";
import { dayHeading, pager } from "./list.js";
import { nothingFound, peopleMeant, reversedRange } from "./nothing.js";
import { failure } from "./states.js";
import { clip } from "./text.js";
import { actorLink, heading, notice, shortTable } from "./widgets.js";

const CHANGES = /** @type {const} */ ([
  ["inserts", "INSERT", "inserted"],
  ["updates", "UPDATE", "updated"],
  ["deletes", "DELETE", "deleted"],
  ["truncates", "TRUNCATE", "truncated"],
]);

/**
 * @param {TransactionRow} row
 * @param {Names} names
 */
function line(row, names) {
  const { tx, first_at, actor, tables, reason } = row;
  const counts = CHANGES.filter(([column]) => Number(row[column]) > 0).map(([column, op, done]) => [
    h("span", { class: "badge", "data-op": op }, `${count(row[column])} ${done}`),
    " ",
  ]);
  const href = address("/transaction", { tx: String(tx) });
  const named = tables.map(shortTable).join(", ");
  return h(
    "li",
    { class: "line", "data-tx": String(tx) },
    time(first_at, timeOfDay),
    h("a", { id: `tx-${tx}`, class: "number", href }, `Transaction ${tx}`),
    h(
      "span",
      "what",
      counts,
      h("bdi", "", clip(named, 200)),
      reason && [" ", h("bdi", "faint", clip(reason, 200))],
    ),
    h("span", "actor", actorLink(actor, names, actor ? { href: refiltered({ actor }) } : {})),
  );
}

/**
 * @param {Session} session
 * @returns {Page}
 */
export function transactionsPage(session) {
  const bar = new FilterBar(session, ["table", "actor"]);
  const results = h("section", { class: "card", "aria-label": "Transactions" });

  /** @type {Page["show"]} */
  async function show(query, signal) {
    setTitle("Transactions");
    results.classList.add("stale");
    try {
      const filters = await bar.show(query);
      signal.throwIfAborted();
      if (bar.range.isReversed()) {
        fill(results, reversedRange(bar.range));
        return false;
      }
      const page = await get("transactions", { ...filters, cursor: query.get("cursor") }, signal);
      const { rows, actors, note } = page;
      const people = rows.length === 0 && (await peopleMeant(filters, session, signal));
      const lines = rows.map((row, index) => [
        dayHeading(row.first_at, rows[index - 1]?.first_at),
        line(row, actors),
      ]);
      fill(
        results,
        people ? nothingFound("transactions", filters, session, people) : h("ol", "lines", lines),
        note && notice("warning", "warning", note),
        pager(page),
      );
      const active = rows.map((row) => row.actor);
      const tables = rows.flatMap((row) => row.tables);
      bar.suggest(tables, active, actors);
      return true;
    } catch (error) {
      if (signal.aborted) return false;
      if (error instanceof ApiError) bar.markInvalid(error.parameter);
      fill(results, failure(error));
      return false;
    } finally {
      if (!signal.aborted) results.classList.remove("stale");
    }
  }

  const title = heading(null, "Transactions", "What was written together, with its rows counted.");
  return { element: h("div", "transactions", title, bar.element, results), show };
}
