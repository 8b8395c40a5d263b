// What is audited, hidden or broken.

/** @import { Page, Table } from "./types.js" */
import { address, get } from "./api.js";
import { fill, h, setTitle } from "./dom.js";
import { count, counted } from "./format.js";
import { here } from "./router.js";
import { blank } from "./states.js";
import { badge, card, heading, notice, table, tiles } from "./widgets.js";

const ALL_OPS = 4;

/** @param {Table} row */
const isWatched = (row) => row.audited || row.problem !== null;

/** @param {Table} row */
const isPart = (row) => row.logged_as !== null && row.logged_as !== row.table_name;

/**
 * @param {string} label
 * @param {string[] | string | null} names
 */
function columns(label, names) {
  const list = [names ?? []].flat().map((name) => [" ", h("code", "", name)]);
  return list.length > 0 && h("li", "", h("span", "faint", label), list);
}

/** @param {Table} row */
function options(row) {
  const flag = (/** @type {unknown} */ isSet, /** @type {string} */ label) =>
    Boolean(isSet) && h("li", "faint", label);
  return [
    columns("Key", row.key),
    flag(row.key?.length === 0, "No key, so no record pages"),
    columns("Tenant from", row.tenant_column),
    columns("Soft delete by", row.soft_delete),
    columns("Ignores", row.ignore),
    columns("Context from", row.context_columns),
    row.ops && row.ops.length < ALL_OPS && columns("Logs only", row.ops),
    flag(row.require_actor, "Requires an actor"),
    flag(row.full_rows, "Keeps whole rows"),
    flag(row.truncate_rows === false, "Does not log truncated rows"),
  ];
}

/** @param {Table} row */
function tableRow(row) {
  const href = address("/", { table: row.logged_as ?? row.table_name });
  let status = row.audited ? badge("Audited", "good") : badge("Not audited");
  if (row.problem) status = badge(row.audited ? "Problem" : "Broken", "bad");
  const hidden = [columns("Redacted", row.redact), columns("Left out", row.exclude)];
  const how = isPart(row) ? columns("Logged as", row.logged_as) : options(row);
  return h(
    "tr",
    "",
    h("th", { scope: "row" }, h("a", { href }, row.table_name)),
    h("td", "", status, row.problem && h("p", "problem", row.problem)),
    h("td", "", isWatched(row) && h("ul", "", hidden)),
    h("td", "", isWatched(row) && h("ul", "", how)),
  );
}

/** @param {Table[]} tables */
function tableList(tables) {
  const rank = (/** @type {Table} */ row) => (row.problem ? 0 : row.audited ? 1 : 2);
  const sorted = [...tables].sort((a, b) => rank(a) - rank(b));
  const content = h("div");
  const search = h("input", {
    type: "search",
    placeholder: "Find a table",
    "aria-label": "Find a table",
    "data-key": "/",
    value: new URLSearchParams(location.search).get("q"),
  });
  const draw = () => {
    const wanted = search.value.trim().toLowerCase();
    const rows = sorted
      .filter((row) => row.table_name.toLowerCase().includes(wanted))
      .map(tableRow);
    const titles = ["Table", "Status", "Hidden columns", "Options"];
    const advice = tables.length > 0 ? "No table has that in its name." : "This database has none.";
    fill(
      content,
      rows.length ? table(titles, rows, "tables") : blank("search", "No tables", advice),
    );
  };
  search.addEventListener("input", draw);
  search.addEventListener("change", () => {
    history.replaceState(history.state, "", here({ q: search.value.trim() }));
  });
  draw();
  return card("Tables", search, content);
}

/** @returns {Page} */
export function coveragePage() {
  const element = h("div", "coverage");

  /** @type {Page["show"]} */
  async function show(_query, signal) {
    setTitle("Coverage");
    const { tables } = await get("tables", {}, signal);
    const problems = tables.filter((row) => row.problem).length;
    const hidden = tables
      .filter((row) => isWatched(row) && !isPart(row))
      .flatMap((row) => [...new Set([...(row.redact ?? []), ...(row.exclude ?? [])])]);
    const warning = `${counted(problems, "table needs", "tables need")} attention, and may be missing changes.`;
    fill(
      element,
      heading(null, "Coverage", "Which tables are audited, and what the log leaves out."),
      problems > 0 && notice("bad", "warning", warning),
      tiles([
        ["Audited", count(tables.filter((row) => row.audited).length)],
        ["Not audited", count(tables.filter((row) => !isWatched(row)).length)],
        ["Hidden columns", count(hidden.length)],
        ["Problems", count(problems), problems > 0 ? "alarming" : ""],
      ]),
      tableList(tables),
    );
  }

  return { element, show };
}
