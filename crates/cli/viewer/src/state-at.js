// "State at". A time stands for all of the day, minute or second that it names, so that the time
// shown on an entry gives the state after that entry.

/** @import { Key } from "./record-types.js" */
/** @import { Entries } from "./types.js" */
import { json } from "./api.js";
import { fill, h } from "./dom.js";
import { dateAndTime, justAfter } from "./format.js";
import { icon } from "./icons.js";
import { go, here } from "./router.js";
import { addDays, resolve, zoneName } from "./times.js";
import { button } from "./widgets.js";

const EXACT = /^(\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d)\.?(\d*)Z$/;
const CLOCK = /^[\d/-]+[T ]\d\d?(:\d\d)?(:\d\d)?/i;

/**
 * The last microsecond that the text names. An age or a mark's name is left to the server.
 * @param {string} text
 */
export function endOf(text) {
  const start = resolve(text);
  const [, second, fraction] = EXACT.exec(start) ?? [];
  if (!second) return text;
  const clock = CLOCK.exec(text.trim());
  if (clock?.[2]) return `${second}.${fraction.slice(0, 6).padEnd(6, "9")}Z`;
  const next = clock
    ? Date.parse(start) + (clock[1] ? 60_000 : 3_600_000)
    : Date.parse(resolve(addDays(dateAndTime(start).slice(0, 10), 1)));
  return new Date(next - 1).toJSON().replace("Z", "999Z");
}

/**
 * In the zone that is shown, and with decimals only where they say something.
 * @param {string} moment
 */
export function spelled(moment) {
  const [, second, fraction] = EXACT.exec(moment) ?? [];
  if (!second) return moment;
  return dateAndTime(moment) + (fraction === "999999" ? "" : `.${fraction.padEnd(6, "0")}`);
}

/**
 * The record's last entry that bears this time. By time alone it would count from its commit.
 * @param {Key} record
 * @param {string} end As from `endOf`.
 * @param {AbortSignal} signal
 */
export async function entryAt({ table, record_id }, end, signal) {
  if (!EXACT.test(end)) return undefined;
  const since = end.replace(/9+Z$/, (nines) => nines.replaceAll("9", "0"));
  const op = ["insert", "update", "delete", "truncate", "snapshot"];
  const filters = { table, record_id, op, since, until: justAfter(end), limit: "1" };
  return /** @type {Entries} */ (await json("entries", filters, signal)).entries.at(0);
}

/** @param {string} text What to start with. */
export function stateAtForm(text) {
  const hint = h(
    "p",
    { id: "moment-hint", class: "faint small" },
    `A date, or a date and time, in ${zoneName()}.`,
  );
  const input = h("input", {
    id: "moment",
    required: true,
    autocomplete: "off",
    placeholder: dateAndTime(Date.now()),
    "aria-describedby": hint.id,
  });
  input.value = text;
  const onchange = () => {
    input.value = calendar.value;
    form.requestSubmit();
  };
  /** @type {HTMLInputElement} */
  const calendar = h("input", { type: "date", tabindex: "-1", "aria-hidden": "true", onchange });
  const onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    const at = endOf(input.value.trim());
    if (/^\d+[-/.]\d+[-/.]/.test(at) && !EXACT.test(at)) {
      input.ariaInvalid = "true";
      hint.role = "alert";
      return fill(hint, `That is no date. Write it as in ${input.placeholder}.`);
    }
    if (at) go(here({ at, seq: null }), { stays: true });
  };
  /** @type {HTMLFormElement} */
  const form = h(
    "form",
    { class: "moment", onsubmit },
    h("label", { for: input.id }, "State at"),
    input,
    h(
      "span",
      "calendar",
      button(icon("calendar"), () => calendar.showPicker(), { "aria-label": "Pick a day" }),
      calendar,
    ),
    h("button", { class: "button", id: "show-state" }, "Show"),
    hint,
  );
  return form;
}
