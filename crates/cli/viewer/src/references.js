// Makes the value of a foreign key a link to its record, under that record's name.

/** @import { Child } from "./dom.js" */
/** @import { Key } from "./record-types.js" */
/** @import { Session } from "./types.js" */
/** @import { Cell } from "./values.js" */
import { address, json, session } from "./api.js";
import { batched } from "./batch.js";
import { fill, h } from "./dom.js";
import { Digits } from "./json.js";
import { clip } from "./text.js";
import { shortTable } from "./widgets.js";

/** @typedef {{ references: { field: string, table: string }[] }} References */

const MOST_KEYS = 100;
const LONGEST_QUERY = 4000; // Proxies refuse long addresses.
const LONGEST_KEY = 300;

/** @type {WeakMap<Session, Map<string, Promise<References>>>} Forgotten at sign-out. */
const known = new WeakMap();

/** @param {string} table */
function referencesOf(table) {
  const tables = known.get(session()) ?? new Map();
  known.set(session(), tables);
  if (!tables.has(table)) {
    const asking = json("references", { table });
    tables.set(table, asking);
    asking.catch(() => tables.delete(table));
  }
  return /** @type {Promise<References>} */ (tables.get(table));
}

/** @param {Key[]} keys */
async function labelsOf(keys) {
  const ask = async (/** @type {string} */ table) => {
    const ids = new Set(keys.filter((key) => key.table === table).map((key) => key.record_id));
    const answer = await json("labels", { table, record_id: [...ids] });
    return /** @type {{ labels: Record<string, string | undefined> }} */ (answer).labels;
  };
  const tables = [...new Set(keys.map((key) => key.table))];
  const labels = await Promise.all(tables.map(ask));
  return keys.map(({ table, record_id }) => labels[tables.indexOf(table)][record_id]);
}

const labelOf = batched(labelsOf, ({ record_id }) =>
  Math.max(1 / MOST_KEYS, (encodeURIComponent(record_id).length + 11) / LONGEST_QUERY),
);

/**
 * @param {HTMLElement} holder
 * @param {string} from
 * @param {string} field
 * @param {string} record_id
 */
async function makeLink(holder, from, field, record_id) {
  const table = (await referencesOf(from)).references.find((each) => each.field === field)?.table;
  if (!table) return;
  const key = [...holder.childNodes];
  const href = address("/record", { table, record_id });
  const link = h("a", { href, title: `${shortTable(table)} ${record_id}` }, key);
  fill(holder, link);
  const label = await labelOf({ table, record_id });
  if (label) fill(link, h("bdi", "", clip(label, 120)), " ", h("span", "key", "(", key, ")"));
}

/**
 * Shows the view at once, and makes it a link if the field turns out to refer to a record.
 * @param {string | null} table
 * @param {string} field
 * @param {Cell} cell
 * @param {Child} view
 */
export function referring(table, field, { value, status }, view) {
  const key = typeof value === "string" || value instanceof Digits ? String(value) : "";
  if (!table || !key || key.length > LONGEST_KEY || (status && status !== "ignored")) return view;
  const holder = h("span", "reference", view);
  // The value is there already, so a failure costs only the link.
  makeLink(holder, table, field, key).catch(() => {});
  return holder;
}
