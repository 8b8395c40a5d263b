// A box for a date and one for a time. A browser's combined box has no value until both are
// typed, and fills in the present hour.

import { h } from "./dom.js";
import { dateAndTime } from "./format.js";
import { addDays, resolve } from "./times.js";

/**
 * @param {string} id Of the date's box.
 * @param {string} label
 * @param {() => void} onChange Called as it is typed in, and when it is left.
 * @param {boolean} [isEnd] Whether a date alone means that day's end, not its start.
 */
export function momentInput(id, label, onChange, isEnd = false) {
  const date = h("input", { id, type: "date", max: "9999-12-31" });
  const clock = h("input", { type: "time", step: "1", "aria-label": `${label}, time of day` });
  /** What was shown, which may have more decimals than the boxes. */
  let shown = { moment: "", typed: "," };
  /** @returns {[day: string, time: string]} */
  const typed = () => [date.value, clock.value];
  const isEdited = () => String(typed()) !== shown.typed;
  for (const box of [date, clock]) {
    for (const name of ["change", "blur"]) box.addEventListener(name, onChange);
    box.addEventListener("keydown", (event) => event.key === "Enter" && onChange());
  }

  /**
   * @param {string} day
   * @param {string} time
   */
  function read(day, time) {
    return day && resolve(time ? `${day}T${time}` : addDays(day, isEnd ? 1 : 0));
  }

  /** @returns {string | null} Empty for no moment, and null for half of one. */
  function value() {
    // A year passes through 0002, 0020 and 0202 as it is typed.
    if (date.validity.badInput || clock.validity.badInput || /^0/.test(date.value)) return null;
    if (!isEdited()) return shown.moment;
    return clock.value && !date.value ? null : read(...typed());
  }

  /** @param {string} moment */
  function show(moment) {
    if (moment !== value()) {
      const [day = "", time = ""] = moment ? dateAndTime(moment).split(" ") : [];
      const isMidnight = day !== "" && resolve(day) === moment;
      date.value = isMidnight && isEnd ? addDays(day, -1) : day;
      clock.value = isMidnight ? "" : time;
    }
    shown = { moment, typed: String(typed()) };
    for (const box of [date, clock]) box.classList.toggle("set", box.value !== "");
  }

  /** @param {boolean} isInvalid */
  function mark(isInvalid) {
    for (const box of [date, clock]) box.ariaInvalid = isInvalid ? "true" : null;
  }

  const element = h("div", "moment-input", h("label", { for: id }, label), date, clock);
  return { element, value, show, mark, typed, read, isEdited };
}
