// Choosing a period: a usual one, one that starts or ends at a mark, or one between two times.

/** @import { Parameters } from "./api.js" */
/** @import { Mark } from "./types.js" */
import { get } from "./api.js";
import { fill, h } from "./dom.js";
import { dateAndTime } from "./format.js";
import { momentInput } from "./moment.js";
import { clip } from "./text.js";
import { momentOf, resolve, zoneName } from "./times.js";

/** @typedef {{ since: string, until: string }} Period As an address has it. */

/** @type {[label: string, since: string, until?: string][]} */
const USUAL = [
  ["Any time", ""],
  ["Today", "today"],
  ["Yesterday", "yesterday", "today"],
  ["Last hour", "1h"],
  ["Last 24 hours", "24h"],
  ["Last 7 days", "7d"],
  ["Last 30 days", "30d"],
  ["Last 90 days", "90d"],
  ["Last year", "365d"],
];
const BETWEEN = "Between…";
const ENDS = /** @type {const} */ (["since", "until"]);
const LABELS = { since: "From", until: "Until" };

export class TimeRange {
  select = h("select", { id: "filter-range", onchange: () => this.#choose() });
  /** @type {Period} */
  #period = { since: "", until: "" };
  /** @type {Mark[]} */
  #marks = [];
  /** @type {Promise<void> | undefined} */
  #marksLoading;
  #ends = { since: this.#end("since"), until: this.#end("until") };
  #hint = h("p", { class: "range-hint", "aria-live": "polite" });
  #usual;
  #onChange;

  /**
   * @param {(period: Period) => void} onChange
   * @param {boolean} [needsStart]
   */
  constructor(onChange, needsStart = false) {
    this.#onChange = onChange;
    this.#usual = USUAL.slice(needsStart ? 1 : 0);
    const [since, until] = Object.values(this.#ends);
    this.element = h(
      "div",
      { class: "range", hidden: true },
      [since.input.element, since.marks, until.input.element, until.marks],
      this.#hint,
    );
    this.#listPeriods();
  }

  /**
   * Shows an address's period, and gives it as the server is to read it.
   * @param {Parameters} filters
   */
  async show({ since, until }) {
    const period = { since: since ?? "", until: until ?? "" };
    const isTyped = ENDS.every((end) => this.#ends[end].input.value() === period[end]);
    this.#period = period;
    // It stays open while its boxes are emptied to be typed in again.
    if (!isTyped || !this.element.contains(document.activeElement)) {
      this.element.hidden = this.#usualName() !== undefined;
    }
    this.#draw();
    this.#marksLoading ??= this.#loadMarks();
    if (ENDS.some((end) => period[end] && !momentOf(period[end]))) await this.#marksLoading;
    return { since: this.#exact(period.since), until: this.#exact(period.until) };
  }

  /** Why what is on the screen is not a period, if so. */
  problem() {
    const half = ENDS.find((end) => this.#ends[end].input.value() === null);
    if (half && !this.element.hidden) {
      return `${LABELS[half]} is not complete, so it is not applied. Give a whole date, and a whole time or none.`;
    }
    return this.isReversed() ? "From is later than Until." : null;
  }

  isReversed() {
    const [since, until] = ENDS.map((end) => Date.parse(this.#moment(end)));
    return since > until;
  }

  /** The period that was probably meant by a reversed one. Whole days stay whole. */
  swapped() {
    const [since, until] = ENDS.map((end) => this.#ends[end].input.typed());
    return {
      since: this.#ends.since.input.read(...until),
      until: this.#ends.until.input.read(...since),
    };
  }

  /** @param {"since" | "until"} end */
  #end(end) {
    const input = momentInput(`filter-${end}`, LABELS[end], () => this.#type(), end === "until");
    const onchange = () => this.#onChange({ ...this.#pinned(), [end]: marks.value });
    const label = `${LABELS[end]} a mark`;
    /** @type {HTMLSelectElement} */
    const marks = h("select", { "aria-label": label, hidden: true, onchange });
    return { input, marks };
  }

  async #loadMarks() {
    // Without them, the rest still works.
    this.#marks = (await get("marks").catch(() => ({ marks: [] }))).marks;
    if (this.#marks.length === 0) return;
    for (const end of ENDS) {
      const option = (/** @type {Mark} */ { name, at }) =>
        h("option", { value: resolve(at) }, `${clip(name, 60)} (${dateAndTime(at).slice(0, -3)})`);
      const { marks } = this.#ends[end];
      fill(marks, h("option", { value: "" }, `${LABELS[end]} a mark…`), this.#marks.map(option));
      marks.hidden = false;
    }
    this.#listPeriods();
    if (ENDS.every((end) => this.#ends[end].input.value() !== null)) this.#draw();
  }

  #listPeriods() {
    const option = (/** @type {string} */ label) => h("option", { value: label }, label);
    const mark = (/** @type {Mark} */ { name, at }) =>
      h("option", { value: resolve(at) }, `Since ${clip(name, 60)}`);
    const chosen = this.select.value;
    fill(
      this.select,
      [...this.#usual.map(([label]) => label), BETWEEN].map(option),
      this.#marks.length > 0 && h("optgroup", { label: "Marks" }, this.#marks.map(mark)),
    );
    this.select.value = chosen;
  }

  /** @param {string} text */
  #exact(text) {
    const mark = !momentOf(text) && this.#marks.find(({ name }) => name === text);
    return resolve(mark ? mark.at : text);
  }

  /** @param {"since" | "until"} end */
  #moment(end) {
    return momentOf(this.#exact(this.#period[end])) ?? "";
  }

  /** The period with no end that moves, so that the boxes tell the truth about it. */
  #pinned() {
    const pin = (/** @type {"since" | "until"} */ end) =>
      this.#ends[end].input.value() || this.#period[end];
    return { since: pin("since"), until: pin("until") };
  }

  #usualName() {
    const { since, until } = this.#period;
    return this.#usual.find(([, start, end = ""]) => start === since && end === until)?.[0];
  }

  #draw() {
    for (const end of ENDS) {
      const { input, marks } = this.#ends[end];
      input.show(this.#moment(end));
      marks.value = this.#moment(end);
      if (marks.selectedIndex < 0) marks.value = "";
      marks.classList.toggle("set", marks.value !== "");
    }
    const mark = !this.#period.until && this.#ends.since.marks.value;
    this.select.value = this.element.hidden ? (this.#usualName() ?? "") : mark || BETWEEN;
    this.select.classList.toggle("set", Boolean(this.#period.since || this.#period.until));
    this.#explain();
  }

  #explain() {
    const problem = this.problem();
    for (const { input } of Object.values(this.#ends)) {
      input.mark(input.value() === null || this.isReversed());
    }
    const unread = ENDS.filter((end) => this.#period[end] && !this.#moment(end)).map(
      (end) => `${LABELS[end]} is “${this.#period[end]}”, as the server reads it. `,
    );
    const usual = () => `${unread.join("")}A date alone is that whole day, in ${zoneName()}.`;
    const text = this.element.hidden ? "" : (problem ?? usual());
    if (this.#hint.textContent !== text) fill(this.#hint, text);
    this.#hint.classList.toggle("problem", problem !== null);
  }

  #type() {
    const [since, until] = ENDS.map((end) => this.#ends[end].input.value());
    if (since === null || until === null) return this.#explain();
    const isEdited = ENDS.map((end) => this.#ends[end].input.isEdited());
    if (!isEdited.some(Boolean)) return this.#explain();
    const kept = this.#pinned();
    this.#onChange({
      since: isEdited[0] ? since : kept.since,
      until: isEdited[1] ? until : kept.until,
    });
  }

  #choose() {
    const { value } = this.select;
    const usual = this.#usual.find(([label]) => label === value);
    this.element.hidden = usual !== undefined;
    if (value === BETWEEN) this.#explain();
    else this.#onChange({ since: usual?.[1] ?? value, until: usual?.[2] ?? "" });
  }
}
