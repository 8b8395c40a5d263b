// Reads the times in an address. The server's zone need not be the reader's, so it is sent none
// that depends on a zone.

import { dateAndTime, isUtc } from "./format.js";

const WRITTEN =
  /^(\d{4})[-/](\d\d?)[-/](\d\d?)(?:[T ](\d\d?)(:\d\d)?(:\d\d)?(\.\d+)?)?(?: ?(Z|UTC)|([-+ ])(\d\d):?(\d\d)?)?$/i;
const AGE = /^(\d+) ?(s|m|h|d)$/;
/** @type {Record<string, number>} */
const SECONDS = { s: 1, m: 60, h: 3600, d: 86_400 };
const DAYS = new Map([
  ["yesterday", -1],
  ["today", 0],
  ["tomorrow", 1],
]);

/**
 * @param {string} date As `2026-03-01`.
 * @param {number} days
 */
export function addDays(date, days) {
  return new Date(Date.parse(date) + days * 86_400_000).toJSON()?.slice(0, 10) ?? "";
}

/**
 * A time as an exact moment, read in the zone that is shown. Anything else, such as an age or a
 * mark's name, stays as it is.
 * @param {string} text
 * @returns {string}
 */
export function resolve(text) {
  const days = DAYS.get(text.toLowerCase());
  if (days !== undefined) return resolve(addDays(dateAndTime(Date.now()).slice(0, 10), days));
  const parts = WRITTEN.exec(text.trim());
  if (!parts) return text;
  const [, year, month, day, hour = "0", minute = ":00", second = ":00", fraction = ""] = parts;
  const [utc, sign, hours, minutes = "00"] = parts.slice(8);
  const two = (/** @type {string} */ digits) => digits.padStart(2, "0");
  const date = `${year}-${two(month)}-${two(day)}`;
  // Date would take 30 February for a day in March.
  if (addDays(date, 0) !== date) return text;
  // An address reads a plus as a space.
  const offset = sign && `${sign === "-" ? "-" : "+"}${hours}:${minutes}`;
  const zone = offset || (utc || isUtc() ? "Z" : "");
  const moment = new Date(`${date}T${two(hour)}${minute}${second}${zone}`).toJSON();
  return moment ? `${moment.slice(0, -5)}${fraction}Z` : text;
}

/**
 * What a time or an age stands for now; null for anything else.
 * @param {string | null | undefined} text
 */
export function momentOf(text) {
  const age = AGE.exec(text ?? "");
  if (!age) return /^\d{4}-.*Z$/.exec(resolve(text ?? ""))?.[0] ?? null;
  const seconds = Math.floor(Date.now() / 1000) - Number(age[1]) * SECONDS[age[2]];
  return new Date(seconds * 1000).toJSON()?.replace(".000Z", "Z") ?? null;
}

export function zoneName() {
  return isUtc() ? "UTC" : new Intl.DateTimeFormat().resolvedOptions().timeZone;
}
