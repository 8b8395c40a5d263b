// The front page: filters, the chart, and the entries that match.

/** @import { Parameters } from "./api.js" */
/** @import { Page, Session } from "./types.js" */
import { ApiError, get } from "./api.js";
import { caption, chart } from "./chart.js";
import { fill, h, setTitle } from "./dom.js";
import { exportMenu } from "./export.js";
import { facets } from "./facets.js";
import { FilterBar, filtersOf, unfiltered } from "./filters.js";
import { EntryList, pager } from "./list.js";
import { follow } from "./live.js";
import { filtered, go, here } from "./router.js";
import { blank, explain, failure } from "./states.js";
import { button, card } from "./widgets.js";

// Following starts over from the newest page once the list is this long.
const LONGEST_LIST = 500;
const CHART_PAUSE_MS = 5000;

/**
 * @param {Parameters} filters
 * @param {Session} session
 * @param {AbortSignal} signal
 */
async function nothingFound(filters, session, signal) {
  const link = (/** @type {string} */ href, /** @type {string} */ label) =>
    h("a", { class: "button", href }, label);
  if (!Object.values(filters).some(Boolean)) {
    const example = h("code", "", "SELECT audit.enable('my_table')");
    const advice = session.tenant
      ? `Nothing has been logged for ${session.tenant}.`
      : ["Changes appear here once a table is audited: ", example];
    return blank(
      "clock",
      "No entries yet",
      advice,
      !session.tenant && link("/coverage", "Coverage"),
    );
  }
  const q = session.has_actor_names && filters.actor;
  const names = q ? (await get("actors", { q }, signal)).actors : {};
  const people = Object.entries(names).filter(([actor]) => actor !== q);
  return blank(
    "search",
    "No entries match",
    people.length > 0 ? "Did you mean one of these people?" : "An entry must pass every filter.",
    people.slice(0, 5).map(([actor, name]) => link(filtered({ actor }), name)),
    (filters.since || filters.until) && link(filtered({ since: null, until: null }), "Any time"),
    link(unfiltered(), "Clear the filters"),
  );
}

/** @param {boolean} isLive */
function liveButton(isLive) {
  const target = here(isLive ? { live: null } : { live: "1", cursor: null, until: null });
  return button("Live", () => go(target, { stays: true, trail: [] }), {
    id: "live",
    class: "button live",
    title: "Show new entries as they arrive",
    "aria-pressed": String(isLive),
    "data-key": "l",
  });
}

/**
 * @param {Session} session
 * @returns {Page}
 */
export function timelinePage(session) {
  const bar = new FilterBar(session);
  const activity = h("section", { class: "card activity", "aria-label": "Activity" });
  const results = h("div", "results");
  const aside = h("aside", { class: "facets", "aria-label": "Counts" });

  /** @param {boolean} isStale */
  function markStale(isStale) {
    for (const element of [activity, aside]) element.classList.toggle("stale", isStale);
  }

  /**
   * @param {Parameters} filters
   * @param {AbortSignal} signal
   */
  async function drawCounts(filters, signal) {
    try {
      const buckets = innerWidth < 720 ? "42" : "84";
      const counts = await get("counts", { ...filters, buckets }, signal);
      const hint = h("p", "faint hint", "Click or drag to zoom in");
      if (Number(counts.total) === 0) fill(activity, h("div", "missing", caption(counts)));
      else fill(activity, h("header", "", caption(counts), hint), chart(counts));
      fill(aside, facets(counts, filters));
      bar.suggest(counts);
      return true;
    } catch (error) {
      if (signal.aborted) return false;
      const { title, advice } = explain(error);
      fill(activity, h("p", "faint missing", `No chart. ${title}. ${advice}`));
      fill(aside);
      return false;
    } finally {
      if (!signal.aborted) markStale(false);
    }
  }

  /**
   * @param {EntryList} list
   * @param {HTMLElement} status
   * @param {Parameters} filters
   * @param {string} position
   * @param {AbortSignal} signal
   */
  function keepUp(list, status, filters, position, signal) {
    let isChartStale = false;
    let chartDrawn = 0;
    let arrived = 0;
    const report = (/** @type {string} */ text) =>
      status.textContent !== text && fill(status, text);
    report("Waiting for new entries");
    void follow(
      filters,
      position,
      signal,
      (entries, names) => {
        if (list.entries.length + entries.length > LONGEST_LIST)
          return go(here({}), { stays: true });
        for (const entry of entries.filter((entry) => !list.has(entry))) {
          results.querySelector(".blank")?.remove();
          list.addNewest(entry, names).classList.add("arrived");
          isChartStale = true;
          arrived++;
        }
        report(arrived ? `${arrived} new` : "Waiting for new entries");
        const isInUse = activity.querySelector(".picked") !== null;
        if (isChartStale && !isInUse && Date.now() - chartDrawn > CHART_PAUSE_MS) {
          [isChartStale, chartDrawn] = [false, Date.now()];
          void drawCounts(filters, signal);
        }
      },
      (error) => report(`${explain(error).title}; trying again`),
    );
  }

  /**
   * @param {URLSearchParams} query
   * @param {AbortSignal} signal
   */
  async function drawEntries(query, signal) {
    const filters = filtersOf(query);
    const cursor = query.get("cursor");
    const isLive = query.has("live") && !cursor;
    try {
      // The position comes first, so that nothing falls between the page and the feed.
      const position = isLive && String((await get("feed", filters, signal)).after);
      const page = await get("entries", { ...filters, cursor }, signal);
      const empty = page.entries.length === 0 && (await nothingFound(filters, session, signal));
      const list = new EntryList(page);
      const status = h("span", { class: "faint status", role: "status" });
      const tools = [list.toggleAllButton(), liveButton(isLive), exportMenu(filters, signal)];
      const head = [status, h("div", "actions", tools)];
      fill(results, card("Entries", head, list.element, empty, pager(page)));
      if (position) keepUp(list, status, filters, position, signal);
      return true;
    } catch (error) {
      if (signal.aborted) return false;
      if (error instanceof ApiError) bar.markInvalid(error.parameter);
      fill(results, h("div", "card", failure(error)));
      return false;
    }
  }

  const title = h("h1", "offscreen", "Timeline");
  return {
    element: h("div", "timeline", title, bar.element, activity, results, aside),
    async show(query, signal) {
      const filters = filtersOf(query);
      setTitle(["Timeline", ...Object.values(filters).filter(Boolean)].join(" · "));
      bar.show(filters);
      markStale(true);
      const drawn = await Promise.all([drawEntries(query, signal), drawCounts(filters, signal)]);
      return drawn.every(Boolean);
    },
  };
}
