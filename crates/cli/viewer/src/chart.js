// The activity chart. A click, a drag or Enter narrows the timeline to those bars.

/** @import { Bucket, Counts } from "./types.js" */
import { ceiling, ticks } from "./axis.js";
import { fill, h } from "./dom.js";
import { count, entryCount, period } from "./format.js";
import { filtered, go } from "./router.js";

const STACKING = ["INSERT", "UPDATE", "DELETE", "TRUNCATE", "EVENT", "SNAPSHOT", "DDL", "ADMIN"];

/** @param {number} fraction */
const percent = (fraction) => `${fraction * 100}%`;

/** @param {Bucket} bucket */
const opsOf = (bucket) => STACKING.filter((op) => Number(bucket.ops[op]) > 0);

/**
 * @param {Bucket} bucket
 * @param {number} top
 */
function bar(bucket, top) {
  const layers = opsOf(bucket).map((op) => {
    const layer = h("div", { "data-op": op });
    layer.style.flexGrow = String(bucket.ops[op]);
    return layer;
  });
  const stack = layers.length > 0 && h("div", "stack", layers);
  if (stack) stack.style.height = percent(Number(bucket.total) / top);
  return h("div", "slot", stack);
}

/** @param {Counts} counts */
function timeAxis({ since, until }) {
  const labels = ticks(Date.parse(since), Date.parse(until))
    .filter(({ fraction }) => fraction > 0.02 && fraction < 0.98)
    .map(({ fraction, label }) => {
      const tick = h("span", "", label);
      tick.style.left = percent(fraction);
      return tick;
    });
  return h("div", { class: "times", "aria-hidden": "true" }, labels);
}

/**
 * @param {HTMLElement} plot
 * @param {HTMLElement} tip
 * @param {Counts} counts
 */
function makeSelectable(plot, tip, { buckets, until }) {
  const last = buckets.length - 1;
  const edge = (/** @type {number} */ index) => buckets[index]?.at ?? until;
  /** @type {number | null} Where a drag began. */
  let anchor = null;
  let position = last;
  const range = () => [anchor ?? position, position].sort((a, b) => a - b);

  const point = (/** @type {number} */ index) => {
    position = Math.max(0, Math.min(last, index));
    const [from, to] = range();
    [...plot.children].forEach((slot, at) =>
      slot.classList.toggle("picked", at >= from && at <= to),
    );
    const picked = buckets.slice(from, to + 1);
    const rows = STACKING.map((op) => {
      const sum = picked.reduce((sum, bucket) => sum + Number(bucket.ops[op] ?? 0), 0);
      return sum > 0 && h("div", { "data-op": op }, h("span", "", op), " ", count(sum));
    });
    const title = h("strong", "", period(edge(from), edge(to + 1)));
    fill(tip, title, rows.some(Boolean) ? rows : h("p", "faint", "No entries"));
    const isOnLeft = position < last / 2;
    tip.style.left = isOnLeft ? percent((position + 1) / buckets.length) : "";
    tip.style.right = isOnLeft ? "" : percent(1 - position / buckets.length);
  };
  const release = () => {
    anchor = null;
    fill(tip);
    for (const slot of plot.children) slot.classList.remove("picked");
  };
  const choose = () => {
    const [from, to] = range();
    release();
    go(filtered({ since: edge(from), until: edge(to + 1), live: null }));
  };
  const under = (/** @type {PointerEvent} */ event) => {
    const { left, width } = plot.getBoundingClientRect();
    return Math.floor(((event.clientX - left) / width) * buckets.length);
  };

  plot.addEventListener("pointermove", (event) => point(under(event)));
  plot.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    plot.setPointerCapture(event.pointerId);
    point(under(event));
    anchor = position;
  });
  plot.addEventListener("pointerup", () => anchor !== null && choose());
  for (const name of ["pointerleave", "pointercancel", "blur"])
    plot.addEventListener(name, release);
  plot.addEventListener("focus", () => plot.matches(":focus-visible") && point(position));
  plot.addEventListener("keydown", (event) => {
    const moves = { ArrowLeft: position - 1, ArrowRight: position + 1, Home: 0, End: last };
    const target = /** @type {Record<string, number | undefined>} */ (moves)[event.key];
    if (event.key === "Enter") choose();
    if (target === undefined || event.altKey) return;
    event.preventDefault();
    anchor = event.shiftKey ? (anchor ?? position) : null;
    point(target);
  });
}

/**
 * Says which window the figures cover.
 * @param {Counts} counts
 */
export function caption({ total, since, until, truncated }) {
  return h(
    "p",
    "caption",
    h("strong", "", truncated && "The newest ", entryCount(total)),
    ` from ${period(since, until)}`,
    truncated && "; older ones are not counted",
  );
}

/** @param {Counts} counts */
export function chart(counts) {
  const top = ceiling(Math.max(...counts.buckets.map((bucket) => Number(bucket.total))));
  const label = "Entries over time. Arrow keys pick bars, and Enter narrows the timeline to them.";
  const plot = h(
    "div",
    { id: "chart", class: "plot", tabindex: "0", role: "application", "aria-label": label },
    counts.buckets.map((bucket) => bar(bucket, top)),
  );
  const tip = h("div", { class: "tip", "aria-live": "polite" });
  makeSelectable(plot, tip, counts);
  const amounts = [top, top / 2, 0].map((amount) => h("span", "", count(amount)));
  return h(
    "div",
    "chart",
    h("div", { class: "amounts", "aria-hidden": "true" }, amounts),
    h("div", "area", plot, tip),
    timeAxis(counts),
  );
}
