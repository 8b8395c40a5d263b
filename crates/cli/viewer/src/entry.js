// One entry: a line that opens to show its changes and its context.

/** @import { Change } from "./changes.js" */
/** @import { Child } from "./dom.js" */
/** @import { Entry, Names } from "./types.js" */
import { address, session } from "./api.js";
import { changesOf } from "./changes.js";
import { changeTable, summary } from "./diff.js";
import { h } from "./dom.js";
import { time, timeOfDay } from "./format.js";
import { icon } from "./icons.js";
import { print } from "./json.js";
import { filtered, here, visit } from "./router.js";
import { clip } from "./text.js";
import { valueView } from "./values.js";
import { actorLink, badge, button, copy, facts, opBadge, shortTable, toast } from "./widgets.js";

const WRITES = ["INSERT", "UPDATE", "DELETE", "TRUNCATE"];

/** @param {Entry} entry */
function revertButton(entry) {
  if (!session().may_revert || !WRITES.includes(entry.op) || entry.source !== null) return null;
  // The front page does not wait for the dialog's code.
  const open = () =>
    import("./reverting.js").then(
      ({ revertEntry }) => revertEntry(entry),
      () => toast("The server does not answer."),
    );
  return button([icon("undo"), "Revert this change…"], open);
}

/** @param {Entry} entry */
function recordAddress({ table_name, record_id }) {
  const hasRecord = table_name !== null && record_id !== null;
  return hasRecord && address("/record", { table: table_name, record_id });
}

/** @param {Entry} entry */
function subject(entry) {
  const { table_name, record_id } = entry;
  if (table_name === null) return h("span", "subject");
  const href = recordAddress(entry) || filtered({ table: table_name });
  const title = clip(`${table_name} ${record_id ?? ""}`, 200);
  const key = record_id !== null && [" ", h("bdi", "key", clip(record_id, 200))];
  const link = h("a", { href, title, "data-key": "r" }, h("bdi", "", shortTable(table_name)), key);
  return h("span", "subject", link);
}

/**
 * @param {Entry} entry
 * @param {Names} names
 */
function context(entry, names) {
  const filter = (
    /** @type {"actor" | "tenant" | "request_id" | "action" | "application" | "db_role"} */ name,
  ) => entry[name] && h("a", { href: filtered({ [name]: entry[name] }) }, entry[name]);
  const name = entry.actor !== null && names[entry.actor];
  const otherRole = entry.db_role !== null && entry.db_role !== entry.db_user;
  return facts([
    ["Reason", entry.reason && valueView(entry.reason)],
    ["Actor", name ? [h("bdi", "", name), " (", filter("actor"), ")"] : filter("actor")],
    ["Action", filter("action")],
    ["Former key", entry.old_record_id],
    ["Tenant", filter("tenant")],
    ["Request", filter("request_id")],
    ["IP address", entry.ip],
    [
      "Database role",
      otherRole
        ? [filter("db_role"), `, logged in as ${entry.db_user}`]
        : (filter("db_role") ?? entry.db_user),
    ],
    ["Application", filter("application")],
    ["Node", entry.node],
    ["Imported from", entry.source && `${entry.source}, id ${entry.source_id}`],
    ["Entry", String(entry.seq)],
    ["Exact time", entry.at],
    ["Metadata", entry.metadata && valueView(entry.metadata)],
  ]);
}

/**
 * @param {Entry} entry
 * @param {Change[]} changes
 * @param {Names} names
 * @param {Child} links
 */
function details(entry, changes, names, links) {
  const json = () => print(/** @type {any} */ (entry), true);
  const quiet = { class: "button quiet" };
  return [
    entry.erased && h("p", "faint", "Some of this entry has been erased on request."),
    changes.length > 0 && changeTable(entry, changes),
    context(entry, names),
    h(
      "div",
      "actions",
      links,
      revertButton(entry),
      button([icon("copy"), "Copy as JSON"], () => copy(json(), "the entry"), quiet),
    ),
  ];
}

/**
 * @param {Element} item
 * @param {boolean} isOpen
 */
export function setOpen(item, isOpen) {
  if (item.classList.contains("open") !== isOpen) item.querySelector("button")?.click();
}

/**
 * @param {Entry} entry
 * @param {Names} names
 * @param {boolean} startsOpen
 * @param {boolean} [isChild] Of the record whose page this is.
 */
export function entryItem(entry, names, startsOpen, isChild = false) {
  const seq = String(entry.seq);
  const changes = changesOf(entry);
  const page = location.pathname;
  const link = (/** @type {string} */ href, /** @type {string} */ label, key = "") =>
    h("a", { class: "button", href, "data-key": key || null }, label);
  const isOwn = page === "/record" && !isChild;
  const record = !isOwn && recordAddress(entry);
  const links = [
    page !== "/transaction" &&
      link(
        address("/transaction", { tx: String(entry.tx) }),
        entry.source === null ? `Transaction ${entry.tx}` : "The whole import",
        "t",
      ),
    record && link(record, "Record history"),
  ];
  const stateLink = { href: here({ seq, at: null }), "data-key": "s", "data-stays": true };

  // The links are there from the start, for their shortcuts. The rest waits until it is wanted.
  const body = h("div", { class: "body", hidden: true }, links);
  let isFilled = false;
  const show = (/** @type {boolean} */ isOpen) => {
    if (isOpen && !isFilled) body.append(h("div", "", details(entry, changes, names, links)));
    isFilled ||= isOpen;
    body.hidden = !isOpen;
    item.classList.toggle("open", isOpen);
    toggle.setAttribute("aria-expanded", String(isOpen));
  };
  const onclick = (/** @type {Event} */ event) => {
    if (event.target instanceof Element && event.target.closest("a")) return;
    const isSelecting = event.target !== toggle && getSelection()?.type === "Range";
    if (isSelecting && getSelection()?.containsNode(head, true)) return;
    show(body.hidden);
    visit().opened.set(seq, !body.hidden);
    if (event.isTrusted) toggle.focus({ preventScroll: true });
  };
  const label = `Entry ${seq} at ${timeOfDay(entry.at)}`;
  const toggle = h(
    "button",
    { type: "button", id: `entry-${seq}`, class: "toggle", "aria-label": label },
    icon("right"),
    time(entry.at, timeOfDay),
  );
  const phrases = [entry.erased && badge("erased", "warning"), ...summary(entry, changes)];
  const head = h(
    "div",
    { class: "head", onclick },
    toggle,
    opBadge(entry.op),
    page !== "/record" && subject(entry),
    h(
      "span",
      "summary",
      isChild && subject(entry),
      phrases.map((phrase) => phrase && h("span", "", phrase)),
    ),
    h("span", "actor", actorLink(entry.actor, names, { "data-key": "a" })),
    isOwn &&
      entry.op !== "EVENT" &&
      h(
        "a",
        { class: "button state", title: "The record after this entry", ...stateLink },
        "State",
      ),
  );
  const item = h("li", { class: "entry", "data-seq": seq, "data-op": entry.op }, head, body);
  item.classList.toggle("child", isChild);
  show(visit().opened.get(seq) ?? startsOpen);
  return item;
}
