// The timeline's filters. They outlast each search, so that typing is never interrupted.

/** @import { Parameters } from "./api.js" */
/** @import { Counts, Names, Session } from "./types.js" */
import { get } from "./api.js";
import { fill, h } from "./dom.js";
import { fromInput, toInput } from "./format.js";
import { icon } from "./icons.js";
import { filtered, go } from "./router.js";
import { button } from "./widgets.js";

const RARER = [
  ...["tenant", "action", "request_id", "tx"],
  ...["field", "contains", "db_role", "application", "no_actor"],
];
const NAMES = ["table", "record_id", "actor", "op", "since", "until", ...RARER];
const OPS = ["Insert", "Update", "Delete", "Truncate", "Snapshot", "DDL", "Event", "Admin"];
const AGES = {
  "": "Any time",
  "1h": "Last hour",
  "24h": "Last 24 hours",
  "7d": "Last 7 days",
  "30d": "Last 30 days",
  "365d": "Last year",
};
const TYPING_PAUSE_MS = 200;

/**
 * @param {URLSearchParams} query
 * @returns {Parameters}
 */
export function filtersOf(query) {
  return Object.fromEntries(NAMES.map((name) => [name, query.get(name)]));
}

export function unfiltered() {
  return filtered(Object.fromEntries(NAMES.map((name) => [name, null])));
}

/**
 * @param {string} label
 * @param {HTMLElement} control
 */
function field(label, control) {
  return h("div", "field", h("label", { for: control.id }, label), control);
}

export class FilterBar {
  /** @type {Map<string, HTMLInputElement | HTMLSelectElement>} */
  #controls = new Map();
  /** @type {Parameters} */
  #applied = {};
  #tables = h("datalist", { id: "known-tables" });
  #actors = h("datalist", { id: "known-actors" });
  #range = h("select", { id: "filter-range", onchange: () => this.#chooseRange() });
  #clear = h("a", { class: "button quiet", "data-key": "x" }, "Clear");
  #more = h("div", { class: "row more", hidden: true });
  #moreButton = button([icon("filter"), "More"], () => this.#showMore(this.#more.hidden), {
    "aria-expanded": "false",
    "aria-label": "More filters",
  });

  /** @param {Session} session */
  constructor(session) {
    const table = this.#input("table", { list: this.#tables.id, "data-key": "/" });
    const actor = this.#input("actor", { list: this.#actors.id });
    if (session.has_actor_names) this.#searchNames(actor);
    const op = h(
      "select",
      { id: "filter-op", onchange: () => this.#apply({ op: op.value }) },
      h("option", { value: "" }, "Any"),
      OPS.map((label) => h("option", { value: label.toLowerCase() }, label)),
    );
    this.#controls.set("op", op);
    const noActor = h(
      "select",
      { id: "filter-no_actor", onchange: () => this.#apply({ no_actor: noActor.value }) },
      h("option", { value: "" }, "Any"),
      h("option", { value: "true" }, "Anonymous"),
    );
    this.#controls.set("no_actor", noActor);
    fill(
      this.#more,
      field("From", this.#timeInput("since")),
      field("Until", this.#timeInput("until")),
      session.tenant === null && field("Tenant", this.#input("tenant")),
      field("Action", this.#input("action")),
      field("Request", this.#input("request_id")),
      field("Transaction", this.#input("tx", { inputmode: "numeric" })),
      field("Changed field", this.#input("field")),
      field("Contains", this.#input("contains")),
      field("Database role", this.#input("db_role")),
      field("Application", this.#input("application")),
      field("Attribution", noActor),
    );
    this.element = h(
      "div",
      { class: "filters", role: "search" },
      h(
        "div",
        "row",
        field("Table", table),
        field("Record", this.#input("record_id")),
        field("Actor", actor),
        field("Operation", op),
        field("Time", this.#range),
        h("div", "actions", this.#moreButton, this.#clear),
      ),
      [this.#more, this.#tables, this.#actors],
    );
  }

  /** @param {Parameters} filters */
  show(filters) {
    for (const [name, control] of this.#controls) {
      const value = filters[name] ?? "";
      const shown = control.type === "datetime-local" ? toInput(value) : value;
      if (value !== (this.#applied[name] ?? "")) {
        control.value = name === "op" ? shown.toLowerCase() : shown;
      }
      control.classList.toggle("set", shown !== "");
      control.removeAttribute("aria-invalid");
    }
    this.#applied = filters;
    const since = filters.since ?? "";
    const isCustom = Boolean(filters.until) || toInput(since) !== "";
    const named = `${/^\d/.test(since) ? "Last" : "Since"} ${since}`;
    const ages = isCustom || since in AGES ? AGES : { ...AGES, [since]: named };
    const options = Object.entries({ ...ages, custom: "Between…" });
    fill(
      this.#range,
      options.map(([value, label]) => h("option", { value }, label)),
    );
    this.#range.value = isCustom ? "custom" : since;
    this.#range.classList.toggle("set", this.#range.value !== "");
    if (isCustom || RARER.some((name) => filters[name])) this.#showMore(true);
    this.#clear.href = unfiltered();
    this.#clear.hidden = !Object.values(filters).some(Boolean);
  }

  /** @param {string | null} name Of the filter that the server refused. */
  markInvalid(name) {
    this.#controls.get(name ?? "")?.setAttribute("aria-invalid", "true");
  }

  /** @param {Counts} counts */
  suggest({ tables, by_actor, actors }) {
    const named = tables.flatMap(({ name }) => name ?? []);
    const known = new Set([...[...this.#tables.options].map((option) => option.value), ...named]);
    fill(
      this.#tables,
      [...known].sort().map((value) => h("option", { value })),
    );
    const active = by_actor.flatMap(({ name }) => name ?? []);
    this.#suggestActors(active, actors);
  }

  /**
   * @param {string[]} actors
   * @param {Names} names
   */
  #suggestActors(actors, names) {
    fill(
      this.#actors,
      actors.map((value) => h("option", { value, label: names[value] })),
    );
  }

  /** @param {HTMLInputElement} input */
  #searchNames(input) {
    let timer = 0;
    const search = async () => {
      const q = input.value.trim();
      // Suggestions are a convenience: the search itself reports what is wrong.
      const found = q && (await get("actors", { q }).catch(() => null));
      if (found && q === input.value.trim() && Object.keys(found.actors).length > 0) {
        this.#suggestActors(Object.keys(found.actors), found.actors);
      }
    };
    input.placeholder = "Name or id";
    input.addEventListener("input", () => {
      clearTimeout(timer);
      timer = setTimeout(search, TYPING_PAUSE_MS);
    });
  }

  /**
   * @param {string} name
   * @param {Record<string, string>} [attributes]
   */
  #input(name, attributes = {}) {
    const apply = () => this.#apply({ [name]: input.value.trim() });
    const input = h("input", {
      id: `filter-${name}`,
      type: "search",
      placeholder: "Any",
      autocomplete: "off",
      autocapitalize: "off",
      spellcheck: "false",
      onchange: apply,
      oninput: () => input.value === "" && apply(),
      ...attributes,
    });
    this.#controls.set(name, input);
    return input;
  }

  /** @param {"since" | "until"} name */
  #timeInput(name) {
    const input = h("input", { id: `filter-${name}`, type: "datetime-local", step: "1" });
    input.addEventListener("change", () => {
      // Each digit of a year is a change.
      if (input.validity.badInput || input.value.startsWith("0")) return;
      const value = input.value && fromInput(input.value);
      this.#applied = { ...this.#applied, [name]: value };
      go(filtered({ [name]: value, ...(name === "until" && { live: null }) }));
    });
    this.#controls.set(name, input);
    return input;
  }

  #chooseRange() {
    if (this.#range.value !== "custom") this.#apply({ since: this.#range.value, until: "" });
    else this.#showMore(true);
  }

  /** @param {Record<string, string>} changes */
  #apply(changes) {
    const differs = ([name, value] = ["", ""]) => value !== (this.#applied[name] ?? "");
    if (Object.entries(changes).some(differs)) go(filtered(changes));
  }

  /** @param {boolean} isShown */
  #showMore(isShown) {
    this.#more.hidden = !isShown;
    this.#moreButton.setAttribute("aria-expanded", String(isShown));
  }
}
