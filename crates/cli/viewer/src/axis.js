// Round numbers and times for the chart's axes.

import { month, onTheClock, shortDay, timeOfDay } from "./format.js";

const [SECOND, MINUTE, HOUR, DAY] = [1000, 60_000, 3_600_000, 86_400_000];
const STEPS = [
  ...[1, 2, 5, 15, 30].flatMap((n) => [n * SECOND, n * MINUTE]),
  ...[1, 3, 6, 12].map((n) => n * HOUR),
  ...[1, 2, 7, 14, 30, 61].map((n) => n * DAY),
].sort((a, b) => a - b);
const MOST_TICKS = 8;

/**
 * A round number at or above `most` whose half is whole.
 * @param {number} most
 */
export function ceiling(most) {
  const unit = 10 ** Math.floor(Math.log10(Math.max(most, 1)));
  const candidates = [1, 1.2, 1.6, 2, 3, 4, 5, 6, 8, 10].map((factor) => factor * unit);
  return candidates.find((top) => top >= most && top % 2 === 0) ?? most;
}

/**
 * @param {number} since
 * @param {number} until
 * @returns {{ fraction: number, label: string }[]}
 */
export function ticks(since, until) {
  const span = until - since;
  if (!(span > 0)) return [];
  const step = STEPS.find((step) => span / step <= MOST_TICKS) ?? span / MOST_TICKS;
  const offset = (/** @type {number} */ moment) => onTheClock(moment).getTime() - moment;
  const found = [];
  const first = Math.ceil((since + offset(since)) / step) * step;
  for (let clock = first; clock - offset(clock) <= until; clock += step) {
    const at = clock - offset(clock - offset(clock));
    let label = timeOfDay(at).slice(0, step < MINUTE ? 8 : 5);
    if (clock % DAY === 0) label = shortDay(at);
    if (step > 61 * DAY) label = month(at);
    found.push({ fraction: (at - since) / span, label });
  }
  return found;
}
