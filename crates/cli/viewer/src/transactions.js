// Transactions, one to a line however many rows they changed.

/** @import { Parameters } from "./api.js" */
/** @import { Names, Page, Session, TransactionRow } from "./types.js" */
import { address, ApiError, get } from "./api.js";
import { fill, h, setTitle } from "./dom.js";
import { FilterBar, refiltered } from "./filters.js";
import { count, time, timeOfDay } from "./format.js";
import { dayHeading, pager } from "./list.js";
import { nothingFound, peopleMeant, reversedRange } from "./nothing.js";
import { PAGE } from "./search.js";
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

  /**
   * Bulk changes come a few at a time, as the server has counted them.
   * @param {Parameters} filters
   * @param {string | null} next
   * @param {AbortSignal} signal
   */
  async function list(filters, next, signal) {
    /** @type {TransactionRow[]} */
    const rows = [];
    /** @type {Names} */
    const actors = {};
    const [lines, end] = [h("ol", "lines"), h("div")];
    for (let isDone = false; !isDone;) {
      const limit = String(PAGE - rows.length);
      const piece = await get("transactions", { ...filters, cursor: next, limit }, signal);
      Object.assign(actors, piece.actors);
      for (const row of piece.rows) {
        const day = dayHeading(row.first_at, rows.at(-1)?.first_at);
        lines.append(...(day ? [day] : []), line(row, actors));
        rows.push(row);
      }
      next = piece.next;
      isDone = !next || rows.length >= PAGE;
      const people = rows.length === 0 && (await peopleMeant(filters, session, signal));
      if (!results.contains(end)) {
        fill(results, people ? nothingFound("transactions", filters, session, people) : lines, end);
      }
      fill(
        end,
        piece.note && notice("warning", "warning", piece.note),
        isDone
          ? pager(piece)
          : h("p", { class: "faint missing", role: "status" }, "Counting more…"),
      );
      results.classList.remove("stale");
    }
    const [tables, active] = [rows.flatMap((row) => row.tables), rows.map((row) => row.actor)];
    bar.suggest(tables, active, actors);
  }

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
      await list(filters, query.get("cursor"), signal);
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
