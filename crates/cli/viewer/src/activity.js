// The chart above the timeline and the counts beside it.

/** @import { Parameters } from "./api.js" */
/** @import { Counts } from "./types.js" */
import { get } from "./api.js";
import { caption, chart } from "./chart.js";
import { fill, h } from "./dom.js";
import { facets } from "./facets.js";
import { explain } from "./states.js";
import { button } from "./widgets.js";

const NEEDS_DATABASE = 501;

export class Activity {
  chart = h("section", { class: "card activity", "aria-label": "Activity" });
  facets = h("aside", { class: "facets", "aria-label": "Counts" });
  #onCounts;

  /** @param {(counts: Counts) => void} onCounts */
  constructor(onCounts) {
    this.#onCounts = onCounts;
  }

  /** @param {boolean} isStale Whether they are those of other filters. */
  markStale(isStale) {
    for (const element of [this.chart, this.facets]) element.classList.toggle("stale", isStale);
  }

  isStale() {
    return this.chart.classList.contains("stale");
  }

  isInUse() {
    return this.chart.querySelector(".picked") !== null;
  }

  /** @param {Element} [excuse] */
  clear(excuse) {
    fill(this.chart, excuse);
    fill(this.facets);
    this.chart.hidden = !excuse;
    this.markStale(false);
  }

  /**
   * Counting a long search's matches would be a second one.
   * @param {Parameters} filters
   * @param {AbortSignal} signal
   */
  offer(filters, signal) {
    const count = () => {
      this.clear(h("p", "faint missing", "Counting…"));
      return this.draw(filters, signal);
    };
    const words = h("span", "faint", "A chart of this search takes longer.");
    this.clear(h("div", "missing", words, button("Count the matches", count)));
  }

  /**
   * @param {Parameters} filters
   * @param {AbortSignal} signal
   */
  async draw(filters, signal) {
    try {
      const buckets = innerWidth < 720 ? "42" : "84";
      const counts = await get("counts", { ...filters, buckets }, signal);
      const hint = h("p", "faint hint", "Click or drag to zoom in");
      const note = counts.note && h("p", "faint remark", counts.note);
      const focused = document.activeElement?.id ?? "";
      if (Number(counts.total) === 0) fill(this.chart, h("div", "missing", caption(counts)), note);
      else fill(this.chart, h("header", "", caption(counts), hint), chart(counts), note);
      fill(this.facets, facets(counts, filters));
      document.getElementById(focused)?.focus({ preventScroll: true });
      this.chart.hidden = false;
      this.markStale(false);
      this.#onCounts(counts);
      return true;
    } catch (error) {
      if (signal.aborted) return false;
      const { status, title, advice } = explain(error);
      if (status === NEEDS_DATABASE) this.clear();
      else this.clear(h("p", "faint missing", `No chart. ${title}. ${advice}`));
      return status === NEEDS_DATABASE;
    }
  }
}
