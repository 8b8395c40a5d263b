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

/** @param {Table} row */
const hiddenOf = (row) => (isWatched(row) ? [...(row.redact ?? []), ...(row.exclude ?? [])] : []);

/**
 * By their names in the address.
 * @type {Record<string, [label: string, fits: (row: Table) => boolean]>}
 */
const KINDS = {
  all: ["All tables", () => true],
  problem: ["With a problem", (row) => row.problem !== null],
  audited: ["Audited", (row) => row.audited],
  off: ["Turned off", (row) => row.disabled],
  never: ["Not audited", (row) => !isWatched(row) && !row.disabled],
  excepted: ["Excepted", (row) => row.excepted],
  hidden: ["With hidden columns", (row) => hiddenOf(row).length > 0],
};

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
function status({ audited, problem, disabled, excepted }) {
  if (problem) return [badge(audited ? "Problem" : "Broken", "bad"), h("p", "problem", problem)];
  if (audited) return badge("Audited", "good");
  const why = (/** @type {string} */ text) => h("p", "faint why", text);
  if (disabled) return [badge("Turned off", "warning"), why("It was audited before.")];
  return excepted ? [badge("Excepted"), why("It is left out on purpose.")] : badge("Not audited");
}

/** @param {Table} row */
function tableRow(row) {
  const href = address("/", { table: row.logged_as ?? row.table_name });
  const hidden = [columns("Redacted", row.redact), columns("Left out", row.exclude)];
  const how = isPart(row) ? columns("Logged as", row.logged_as) : options(row);
  return h(
    "tr",
    "",
    h("th", { scope: "row" }, h("a", { href }, row.table_name)),
    h("td", "", status(row)),
    h("td", "", isWatched(row) && h("ul", "", hidden)),
    h("td", "", isWatched(row) && h("ul", "", how)),
  );
}

/** @param {Table[]} tables */
function tableList(tables) {
  const rank = (/** @type {Table} */ row) =>
    row.problem ? 0 : row.disabled ? 1 : row.audited ? 2 : 3;
  const sorted = [...tables].sort((a, b) => rank(a) - rank(b));
  const content = h("div");
  const query = new URLSearchParams(location.search);
  const search = h("input", {
    type: "search",
    placeholder: "Find a table or a column",
    "aria-label": "Find a table or a hidden column",
    "data-key": "/",
    value: query.get("q"),
  });
  const kinds = Object.entries(KINDS).map(([value, [label, fits]]) => {
    const selected = value === query.get("status");
    return h("option", { value, selected }, `${label} (${count(tables.filter(fits).length)})`);
  });
  const kind = h("select", { "aria-label": "Status" }, kinds);
  const draw = () => {
    const wanted = search.value.trim().toLowerCase();
    const isWanted = (/** @type {string} */ name) => name.toLowerCase().includes(wanted);
    const rows = sorted
      .filter((row) => KINDS[kind.value][1](row))
      .filter((row) => [row.table_name, ...hiddenOf(row)].some(isWanted))
      .map(tableRow);
    const titles = ["Table", "Status", "Hidden columns", "Options"];
    const advice = tables.length > 0 ? "None passes these filters." : "This database has none.";
    fill(
      content,
      rows.length ? table(titles, rows, "tables") : blank("search", "No tables", advice),
    );
  };
  const remember = () =>
    history.replaceState(history.state, "", here({ q: search.value.trim(), status: kind.value }));
  const controls = h("div", { class: "actions", oninput: draw, onchange: remember }, kind, search);
  draw();
  return card("Tables", controls, content);
}

/** @returns {Page} */
export function coveragePage() {
  const element = h("div", "coverage");

  /** @type {Page["show"]} */
  async function show(_query, signal) {
    setTitle("Coverage");
    const { tables } = await get("tables", {}, signal);
    const problems = tables.filter((row) => row.problem).length;
    const off = tables.filter((row) => row.disabled).length;
    const warning = `${counted(problems, "table needs", "tables need")} attention, and may be missing changes.`;
    fill(
      element,
      heading(null, "Coverage", "Which tables are audited, and what the log leaves out."),
      problems > 0 && notice("bad", "warning", warning),
      tiles([
        ["Audited", count(tables.filter((row) => row.audited).length)],
        ["Turned off", count(off)],
        ["Not audited", count(tables.filter(KINDS.never[1]).length)],
        ["Problems", count(problems), problems > 0 ? "alarming" : ""],
      ]),
      tableList(tables),
    );
  }

  return { element, show };
}
