// One record: its history and its children's beside its fields, or its versions.

/** @import { Key, RecordHistory } from "./record-types.js" */
/** @import { Page } from "./types.js" */
import { address } from "./api.js";
import { fill, h, setTitle } from "./dom.js";
import { setOpen } from "./entry.js";
import { presentPanel, statePanel } from "./fields.js";
import { entryCount, time } from "./format.js";
import { EntryList, pager } from "./list.js";
import { getActivity, getHistory, isRemoval } from "./past.js";
import { go, here, visit } from "./router.js";
import { blank, timelineLink } from "./states.js";
import { clip } from "./text.js";
import { versionsView } from "./versions.js";
import { actorLink, badge, card, heading, notice, shortTable } from "./widgets.js";

const OPEN_AT_FIRST = 3;

/** @param {Key} record */
function nameOf({ table, record_id }) {
  return `${shortTable(table)} ${clip(record_id, 60)}`;
}

/** @param {RecordHistory} newest */
function title({ table, record_id, label, is_dropped, entries, total, actors }) {
  const tableLink = h("a", { href: address("/", { table }) }, shortTable(table));
  const above = [h("a", { href: "/" }, "Timeline"), " / ", tableLink];
  const key = [h("bdi", "", shortTable(table)), " ", h("bdi", "key", record_id)];
  const isDeleted = isRemoval(entries.find((entry) => entry.op !== "EVENT"));
  const name = [
    label ? [h("bdi", "", clip(label, 120)), " ", h("span", "known-as", key)] : key,
    is_dropped ? [" ", badge("Table dropped", "bad")] : isDeleted && [" ", badge("Deleted", "bad")],
  ];
  const [last] = entries;
  if (!last) return heading(above, name);
  const by = [last.actor === null ? " with " : " by ", actorLink(last.actor, actors)];
  return heading(above, name, `${entryCount(total)}, the last at `, time(last.at), by);
}

/**
 * @param {Key} asked
 * @param {RecordHistory} found
 */
function renaming(asked, found) {
  const [then, now] = [asked, found].map(
    ({ table, record_id }) => `${shortTable(table)} ${record_id}`,
  );
  if (then === now || found.entries.length === 0) return null;
  const link = h(
    "a",
    { href: address("/record", { table: found.table, record_id: found.record_id }) },
    nameOf(found),
  );
  return notice(
    "plain",
    "right",
    h("bdi", "", nameOf(asked)),
    " is now ",
    link,
    ". This is its whole history.",
  );
}

/**
 * @param {Key} record
 * @param {boolean} showsVersions
 */
function tabs(record, showsVersions) {
  const tab = (/** @type {string} */ label, /** @type {string | null} */ view) => {
    const href = address("/record", { ...record, view });
    const current = showsVersions === (view !== null) && "page";
    return h("a", { href, id: `${label.toLowerCase()}-tab`, "aria-current": current }, label);
  };
  const links = [tab("History", null), tab("Versions", "versions")];
  return h("nav", { class: "tabs", "aria-label": "Views of the record" }, links);
}

function noHistory() {
  const advice =
    "Check the table and the key. A row has no entries if it has not changed since auditing began.";
  return h("div", "card", blank("search", "No entries for this record", advice, timelineLink()));
}

/**
 * @param {RecordHistory} newest
 * @param {boolean} checked
 */
function childrenSwitch({ children }, checked) {
  const onchange = () =>
    go(here({ children: checked ? "no" : null, cursor: null }), { stays: true, trail: [] });
  const box = h("input", { type: "checkbox", id: "children", checked, onchange });
  return h("label", "switch", box, `With its children (${entryCount(children)})`);
}

/**
 * @param {Key} record
 * @param {RecordHistory} newest
 * @param {URLSearchParams} query
 * @param {AbortSignal} signal
 */
async function historyCard(record, newest, query, signal) {
  const [cursor, seq] = [query.get("cursor"), query.get("seq")];
  const hasChildren = Number(newest.children) > 0;
  const withChildren = hasChildren && query.get("children") !== "no";
  const ask = withChildren ? getActivity : getHistory;
  let page = withChildren || cursor ? await ask(record, { cursor }, signal) : newest;
  // The list follows the panel to an entry on another page.
  if (seq && !page.entries.some((entry) => String(entry.seq) === seq)) {
    page = await ask(record, { around: seq }, signal);
    history.replaceState({ ...history.state, trail: [] }, "", here({ cursor: page.cursor }));
  }
  const list = new EntryList(page, OPEN_AT_FIRST);
  const tools = h(
    "div",
    "actions",
    hasChildren && childrenSwitch(newest, withChildren),
    list.toggleAllButton(),
  );
  const note = page.note !== newest.note && page.note && notice("warning", "warning", page.note);
  return { list, element: card("History", tools, note, list.element, pager(page, { seq: null })) };
}

/**
 * @param {EntryList} list
 * @param {string | null} seq
 */
function select(list, seq) {
  for (const item of list.element.querySelectorAll("li")) {
    item.classList.toggle("selected", item.dataset.seq === seq);
  }
  const selected = list.element.querySelector(".selected");
  if (selected) setOpen(selected, true);
  return selected;
}

/** @returns {Page} */
export function recordPage() {
  const element = h("div", "record");
  const panel = h("div", "panel");
  const listAddress = () => here({ seq: null, at: null });
  /** @type {{ address: string, newest: RecordHistory, list: EntryList } | undefined} */
  let shown;

  /**
   * @param {Key} record
   * @param {RecordHistory} newest
   * @param {HTMLElement} content
   */
  function draw(record, newest, content, showsVersions = false) {
    const note = newest.note && notice("warning", "warning", newest.note);
    const views = hasRows(newest) && tabs(record, showsVersions);
    // Picking two versions must not lose the columns that were in view.
    const scrolled = element.querySelector(".matrix")?.scrollLeft ?? 0;
    setTitle(newest.label ? `${clip(newest.label, 60)} · ${nameOf(newest)}` : nameOf(newest));
    fill(element, title(newest), renaming(record, newest), note, views, content);
    if (visit().scroll !== 0) element.querySelector(".matrix")?.scrollTo(scrolled, 0);
  }

  /** @type {Page["show"]} */
  async function show(query, signal) {
    const record = { table: query.get("table") ?? "", record_id: query.get("record_id") ?? "" };
    const point = { seq: query.get("seq"), at: query.get("at") };
    const isListed = shown?.list.entries.some((entry) => String(entry.seq) === point.seq);
    // Picking another point in time leaves the history as it is.
    const kept = shown?.address === listAddress() && (!point.seq || isListed) ? shown : undefined;
    if (!kept) setTitle(nameOf(record));
    const newest = kept?.newest ?? (await getHistory(record, {}, signal));
    shown = kept;
    if (newest.entries.length === 0 && Number(newest.children) === 0)
      return draw(record, newest, noHistory());
    if (query.get("view") === "versions" && hasRows(newest)) {
      return draw(record, newest, await versionsView(record, newest, query, signal), true);
    }

    const fresh = kept ? undefined : await historyCard(record, newest, query, signal);
    const list = /** @type {EntryList} */ (kept?.list ?? fresh?.list);
    const hasPanel = hasRows(newest) || Number(newest.children) > 0;
    const hasPoint = Boolean(point.seq || point.at);
    if (hasPanel) {
      const content = hasPoint
        ? statePanel(record, newest, point, list.entries, signal)
        : presentPanel(record, newest, signal);
      fill(panel, await content);
    }
    if (fresh)
      draw(record, newest, hasPanel ? h("div", "columns", panel, fresh.element) : fresh.element);
    shown = { address: listAddress(), newest, list };
    const selected = select(list, point.seq);
    if (hasPoint && visit().scroll === null && panel.isConnected) {
      const isBeside = getComputedStyle(panel).position === "sticky";
      if (isBeside) selected?.scrollIntoView({ block: "nearest" });
      else panel.scrollIntoView();
    }
  }

  return { element, show };
}

/** @param {RecordHistory} newest */
function hasRows({ entries, blame }) {
  return blame.length > 0 || entries.some((entry) => entry.op !== "EVENT");
}
