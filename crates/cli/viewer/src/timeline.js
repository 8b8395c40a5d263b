// The front page: filters, the chart, and the entries that match.

/** @import { Parameters } from "./api.js" */
/** @import { Child } from "./dom.js" */
/** @import { Names, Page, Session } from "./types.js" */
import { Activity } from "./activity.js";
import { ApiError } from "./api.js";
import { fill, h, setTitle } from "./dom.js";
import { download } from "./download.js";
import { exportMenu } from "./export.js";
import { ALL_FILTERS, FilterBar, refiltered } from "./filters.js";
import { count, dateAndTime } from "./format.js";
import { showRecords } from "./found.js";
import { Follower } from "./live.js";
import { nothingFound, peopleMeant, reversedRange } from "./nothing.js";
import { Results } from "./results.js";
import { comesInPieces, Search } from "./search.js";
import { explain, failure } from "./states.js";
import { momentOf } from "./times.js";
import { button, toast } from "./widgets.js";

const CHART_PAUSE_MS = 5000;
// A search that is over by then needs no word about it.
const SLOW_MS = 300;

/**
 * @param {Session} session
 * @returns {Page}
 */
export function timelinePage(session) {
  const bar = new FilterBar(session, ALL_FILTERS);
  const activity = new Activity(({ tables, by_actor, actors }) => {
    const [tableNames, actorIds] = [tables, by_actor].map((all) => all.map(({ name }) => name));
    bar.suggest(tableNames, actorIds, actors);
  });
  const records = h("div", "records");
  const results = new Results(exportMenu(save));
  /** @type {Promise<Parameters>} Those on the screen, whether or not their entries have come. */
  let inForce = Promise.resolve({});

  /** @param {string} format */
  async function save(format) {
    const filters = await inForce;
    const problem = bar.range.problem();
    if (problem) toast(`Nothing was saved. ${problem}`, true);
    else await download("export", { ...filters, format });
  }

  /**
   * Goes on until the page is full, the log is searched through, or the reader stops it.
   * @param {Search} search
   * @param {Parameters} filters
   * @param {AbortSignal} signal
   * @param {() => void} onDone
   * @param {(isStopped: boolean) => void} [onLong] Called when an answer has not finished it.
   */
  async function run(search, filters, signal, onDone, onLong) {
    const stopping = new AbortController();
    const either = AbortSignal.any([signal, stopping.signal]);
    const stop = button("Stop", () => stopping.abort());
    const reach = () => (search.searchedTo ? ` back to ${dateAndTime(search.searchedTo)}` : "");
    const report = () => signal.aborted || results.report(`Searching${reach()}…`, stop);
    const timer = setTimeout(report, onLong ? SLOW_MS : 0);
    /** @type {Names | undefined} */
    let people;
    try {
      while (!search.isDone) {
        await search.step(either);
        const isEmpty = search.list.entries.length === 0;
        if (isEmpty) people ??= await peopleMeant(filters, session, signal);
        results.show(search, isEmpty && nothingFound("entries", filters, session, people ?? {}));
        if (search.isDone) break;
        report();
        onLong?.(false);
      }
      results.report("");
      onDone();
    } catch (error) {
      if (signal.aborted || !stopping.signal.aborted) throw error;
      const goOn = () => run(search, filters, signal, onDone).catch((error) => fail(error, signal));
      results.show(search, null);
      results.report(reach() ? `Stopped. Searched${reach()}.` : "Stopped.", button("Go on", goOn));
      onLong?.(true);
    } finally {
      clearTimeout(timer);
    }
  }

  /**
   * @param {unknown} error
   * @param {AbortSignal} signal
   */
  function fail(error, signal) {
    if (signal.aborted) return;
    if (error instanceof ApiError) bar.markInvalid(error.parameter);
    results.replace(failure(error));
  }

  /**
   * @param {Follower} follower
   * @param {Search | null} search
   * @param {Parameters} filters
   * @param {AbortSignal} signal
   */
  function keepUp(follower, search, filters, signal) {
    let [arrivals, hasSkipped, isChartStale, chartDrawn] = [0, false, false, 0];
    const end = momentOf(filters.until);
    /** @type {Child} */
    const lift = filters.until && h("a", { href: refiltered({ until: null }) }, "Lift Until");
    const report = () => {
      const isOver = end !== null && Date.parse(end) < Date.now();
      const news = arrivals
        ? `${count(arrivals)}${hasSkipped ? " or more" : ""} new`
        : "Waiting for new entries";
      results.report(isOver ? `Nothing after ${dateAndTime(end)} is shown.` : news, lift || null);
    };
    const onFailure = (/** @type {unknown} */ error) =>
      results.report(`${explain(error).title}; trying again`);
    if (search) report();
    else results.report("Trying again");
    void follower.follow(
      search,
      (present, arrived) => {
        const isFirst = arrived.length > 0 && arrived.length === present.list.entries.length;
        if (present !== search || isFirst) {
          results.show(present, nothingFound("entries", filters, session, {}));
        }
        for (const item of arrived) item.classList.add("arrived");
        hasSkipped ||= search !== null && present !== search;
        isChartStale ||= present !== search || arrived.length > 0;
        arrivals += arrived.length;
        search = present;
        report();
        if (!isChartStale || activity.isInUse() || comesInPieces(filters)) return;
        if (Date.now() - chartDrawn < CHART_PAUSE_MS) return;
        [isChartStale, chartDrawn] = [false, Date.now()];
        void activity.draw(filters, signal);
      },
      onFailure,
    );
  }

  /** @type {Page["show"]} */
  async function show(query, signal) {
    const cursor = query.get("cursor");
    const isLive = query.has("live") && !cursor;
    const asked = [...ALL_FILTERS, "since", "until"].map((name) => query.get(name));
    setTitle(["Timeline", ...asked.filter(Boolean)].join(" · "));
    results.begin(isLive);
    results.report("");
    activity.markStale(true);
    fill(records);
    const filters = await (inForce = bar.show(query));
    if (signal.aborted) return false;
    if (bar.range.isReversed()) {
      activity.clear();
      results.replace(reversedRange(bar.range));
      return false;
    }

    // Stopping the search stops what is asked beside it.
    const stopping = new AbortController();
    const beside = AbortSignal.any([signal, stopping.signal]);
    const find = (/** @type {string | null | undefined} */ text) =>
      text && !cursor && showRecords(records, { q: text, table: filters.table }, signal, beside);
    const finding = find(filters.contains);
    /** @type {Promise<boolean> | boolean | null} */
    let counting = comesInPieces(filters) ? null : activity.draw(filters, beside);
    const onLong = (/** @type {boolean} */ isStopped) => {
      if (isStopped) stopping.abort();
      if (counting === null || (isStopped && activity.isStale())) activity.offer(filters, signal);
      counting ??= true;
    };
    const follower = isLive && new Follower(filters, signal);
    const search = new Search(filters, cursor);
    const onDone = () => follower && keepUp(follower, search, filters, signal);
    try {
      if (follower) await follower.notePosition();
      await run(search, filters, signal, onDone, onLong);
    } catch (error) {
      if (signal.aborted) return false;
      fail(error, signal);
      if (counting === null) activity.clear();
      const { status } = explain(error);
      if (follower && (status === 0 || status >= 500)) keepUp(follower, null, filters, signal);
      // A name is no value for a key that is a number.
      if (status === 400) await find(filters.record_id);
      return false;
    }
    if (search.list.entries.length === 0 && !filters.contains) await find(filters.record_id);
    await finding;
    return counting ?? activity.draw(filters, signal);
  }

  const title = h("h1", "offscreen", "Timeline");
  const lists = h("div", "results", records, results.element);
  return {
    element: h("div", "timeline", title, bar.element, activity.chart, lists, activity.facets),
    show,
  };
}
