// One record: its history beside its fields.

/** @import { Page, RecordHistory } from "./types.js" */
import { address, get } from "./api.js";
import { fill, h, setTitle } from "./dom.js";
import { setOpen } from "./entry.js";
import { blamePanel, statePanel } from "./fields.js";
import { entryCount, time } from "./format.js";
import { EntryList, pager } from "./list.js";
import { here, visit } from "./router.js";
import { blank, timelineLink } from "./states.js";
import { clip } from "./text.js";
import { actorLink, card, heading, notice, shortTable } from "./widgets.js";

const OPEN_AT_FIRST = 3;

/**
 * @param {string} table
 * @param {string} key
 * @param {RecordHistory} newest
 */
function title(table, key, { entries: [last], total, actors }) {
  const tableLink = h("a", { href: address("/", { table }) }, shortTable(table));
  const above = [h("a", { href: "/" }, "Timeline"), " / ", tableLink];
  const name = [h("bdi", "", shortTable(table)), " ", h("bdi", "key", key)];
  if (!last) return heading(above, name);
  const by = last.actor !== null && [" by ", actorLink(last.actor, actors)];
  return heading(above, name, `${entryCount(total)}, the last at `, time(last.at), by);
}

function noHistory() {
  const advice =
    "Check the table and the key. A row has no entries if it has not changed since auditing began.";
  return h("div", "card", blank("search", "No entries for this record", advice, timelineLink()));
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
  /** @type {{ address: string, newest: RecordHistory, list: EntryList } | undefined} */
  let shown;

  /** @type {Page["show"]} */
  async function show(query, signal) {
    const record = { table: query.get("table") ?? "", record_id: query.get("record_id") ?? "" };
    const [cursor, seq, at] = ["cursor", "seq", "at"].map((name) => query.get(name));
    setTitle(`${shortTable(record.table)} ${clip(record.record_id, 60)}`);

    // Picking another point in time leaves the history as it is.
    const address = here({ seq: null, at: null });
    if (shown?.address !== address) {
      const [newest, older] = await Promise.all([
        get("record", record, signal),
        cursor ? get("record", { ...record, cursor }, signal) : null,
      ]);
      const list = new EntryList(older ?? newest, OPEN_AT_FIRST);
      const history = card("History", list.toggleAllButton(), list.element, pager(older ?? newest));
      const hasFields = newest.entries.some((entry) => entry.op !== "EVENT");
      const columns = hasFields ? h("div", "columns", panel, history) : history;
      const content = newest.entries.length > 0 ? columns : noHistory();
      const note = newest.note && notice("warning", "warning", newest.note);
      fill(element, title(record.table, record.record_id, newest), note, content);
      shown = { address, newest, list };
    }
    const { newest, list } = shown;
    const point = seq ? { seq } : at ? { at } : null;
    fill(
      panel,
      point
        ? await statePanel(record, point, list.entries, signal)
        : blamePanel(newest, list.entries),
    );
    const selected = select(list, seq);
    if (point && visit().scroll === null) {
      const isBeside = getComputedStyle(panel).position === "sticky";
      if (isBeside) selected?.scrollIntoView({ block: "nearest" });
      else panel.scrollIntoView();
    }
  }

  return { element, show };
}
