// Times, in the zone that the user chose, and quantities.

/** @import { Digits } from "./json.js" */
import { h } from "./dom.js";
import { preferences } from "./storage.js";

export function isUtc() {
  return preferences.get("zone") === "utc";
}

/**
 * Shifts a moment so that its UTC fields read as the chosen zone's clock.
 * @param {string | number} moment
 */
export function onTheClock(moment) {
  const date = new Date(moment);
  return new Date(date.getTime() - (isUtc() ? 0 : date.getTimezoneOffset() * 60_000));
}

/**
 * As `2026-03-01 09:30:00`. What is no moment stays as it is.
 * @param {string | number} moment
 */
export function dateAndTime(moment) {
  return onTheClock(moment).toJSON()?.slice(0, -5).replace("T", " ") ?? String(moment);
}

/**
 * @param {Intl.DateTimeFormatOptions} options
 * @returns {(moment: string | number) => string}
 */
function formatter(options) {
  const format = new Intl.DateTimeFormat("en-GB", { ...options, timeZone: "UTC" });
  return (moment) => {
    const date = onTheClock(moment);
    return date.toJSON() ? format.format(date) : String(moment);
  };
}

export const longDay = formatter({ dateStyle: "full" });
export const shortDay = formatter({ day: "numeric", month: "short" });
export const month = formatter({ month: "short", year: "numeric" });

/** @param {string | number} moment */
export function timeOfDay(moment) {
  return dateAndTime(moment).slice(-8);
}

/**
 * Two moments, without what they have in common.
 * @param {string | number} from
 * @param {string | number} to
 */
export function period(from, to) {
  const hasSeconds = new Date(to).getTime() - new Date(from).getTime() < 600_000;
  const hasYear = [from, to].some(
    (end) => onTheClock(end).getUTCFullYear() !== onTheClock(Date.now()).getUTCFullYear(),
  );
  const [first, last] = [from, to].map((end) => ({
    day: shortDay(end) + (hasYear ? ` ${onTheClock(end).getUTCFullYear()}` : ""),
    time: timeOfDay(end).slice(0, hasSeconds ? 8 : 5),
  }));
  return `${first.day} ${first.time} to ${first.day === last.day ? "" : last.day + " "}${last.time}`;
}

/**
 * @param {string} at
 * @param {(moment: string) => string} [format]
 */
export function time(at, format = dateAndTime) {
  return h("time", { datetime: at, title: at }, format(at));
}

/**
 * The next microsecond.
 * @param {string} at As an entry has it.
 */
export function justAfter(at) {
  const micros = Number((/\.(\d+)/.exec(at)?.[1] ?? "").padEnd(6, "0").slice(3, 6)) + 1;
  const moment = new Date(Date.parse(at) + Math.floor(micros / 1000)).toJSON();
  return moment?.replace("Z", `${String(micros % 1000).padStart(3, "0")}Z`);
}

/** @param {Digits | number} number */
export function count(number) {
  return String(number).replace(/\B(?=(\d{3})+$)/g, ",");
}

/**
 * @param {Digits | number} number
 * @param {string} one
 */
export function counted(number, one, many = one + "s") {
  return `${count(number)} ${String(number) === "1" ? one : many}`;
}

/** @param {Digits | number} number */
export function entryCount(number) {
  return counted(number, "entry", "entries");
}

/** @param {number} seconds */
export function duration(seconds) {
  if (seconds < 1) return `${Math.round(seconds * 1000)} ms`;
  if (seconds < 120) return counted(Math.round(seconds), "second");
  if (seconds < 7200) return counted(Math.round(seconds / 60), "minute");
  if (seconds < 172_800) return counted(Math.round(seconds / 3600), "hour");
  return counted(Math.round(seconds / 86_400), "day");
}

/** @param {number} bytes */
export function size(bytes) {
  const power = Math.min(4, Math.floor(Math.log2(Math.max(bytes, 1)) / 10));
  const amount = bytes / 1024 ** power;
  return `${amount.toFixed(power && amount < 10 ? 1 : 0)} ${["bytes", "kB", "MB", "GB", "TB"][power]}`;
}
