// The filters above a list. They outlast each search, so that typing is never interrupted.

/** @import { Parameters } from "./api.js" */
/** @import { Names, Session } from "./types.js" */
import { get } from "./api.js";
import { fill, h } from "./dom.js";
import { icon } from "./icons.js";
import { TimeRange } from "./range.js";
import { go, here } from "./router.js";
import { clip } from "./text.js";
import { button, field } from "./widgets.js";

/** @type {Record<string, string>} */
const LABELS = {
  contains: "Search",
  table: "Table",
  record_id: "Record",
  actor: "Actor",
  op: "Operation",
  field: "Changed field",
  db_role: "Database role",
  application: "Application",
  tenant: "Tenant",
  action: "Action",
  request_id: "Request",
  tx: "Transaction",
  no_actor: "No actor",
};
export const ALL_FILTERS = Object.keys(LABELS);
/** These are in view on a wide screen. A phone has room only for the search and the time. */
const COMMON = ["table", "record_id", "actor", "op"];
const OPS = ["Insert", "Update", "Delete", "Truncate", "Snapshot", "DDL", "Event", "Admin"];
const TYPING_PAUSE_MS = 200;

/**
 * This list's first page with some filters changed.
 * @param {Parameters} changes
 */
export function refiltered(changes) {
  return here({ ...changes, cursor: null });
}

export function unfiltered() {
  const names = [...ALL_FILTERS, "since", "until"];
  return refiltered(Object.fromEntries(names.map((name) => [name, null])));
}

export class FilterBar {
  range = new TimeRange((period) => this.#apply(period));
  /** @type {Map<string, HTMLInputElement | HTMLSelectElement>} */
  #controls = new Map();
  /** @type {Parameters} */
  #applied = {};
  #names;
  #tables = h("datalist", { id: "known-tables" });
  #actors = h("datalist", { id: "known-actors" });
  #chips = h("ul", { class: "chips", "aria-label": "Filters in force" });
  #clear = h("a", { class: "button quiet", "data-key": "x" }, "Clear");
  #moreButton = button([icon("filter"), "More"], () => this.#showMore(!this.#isOpen()), {
    "aria-expanded": "false",
    "aria-label": "More filters",
  });

  /**
   * @param {Session} session
   * @param {string[]} names The filters that the list takes, besides the time.
   */
  constructor(session, names) {
    this.#names = names;
    const fields = (/** @type {(name: string) => boolean} */ belongs, kind = "") =>
      names.filter(belongs).map((name) => this.#field(name, session, kind));
    const rarer = fields(
      (name) =>
        name !== "contains" && !COMMON.includes(name) && !(name === "tenant" && session.tenant),
    );
    const hasMore = rarer.length > 0;
    this.element = h(
      "div",
      { class: "filters", role: "search" },
      h(
        "div",
        "row",
        fields((name) => name === "contains", "wide"),
        fields((name) => COMMON.includes(name), hasMore ? "common" : ""),
        field("Time", this.range.select),
        h("div", "actions", hasMore && this.#moreButton, this.#clear),
      ),
      this.range.element,
      hasMore && [h("div", "row more", rarer), this.#chips],
      [this.#tables, this.#actors],
    );
    this.element.querySelector("input")?.setAttribute("data-key", "/");
  }

  /**
   * Shows an address's filters, and gives them as the server is to read them.
   * @param {URLSearchParams} query
   * @returns {Promise<Parameters>}
   */
  async show(query) {
    const names = [...this.#names, "since", "until"];
    const filters = Object.fromEntries(names.map((name) => [name, query.get(name)]));
    for (const [name, control] of this.#controls) {
      const value = filters[name] ?? "";
      if (control instanceof HTMLInputElement && control.type === "checkbox") {
        control.checked = value === "true";
      } else if (value !== (this.#applied[name] ?? "")) {
        control.value = name === "op" ? value.toLowerCase() : value;
      }
      control.classList.toggle("set", value !== "");
      control.removeAttribute("aria-invalid");
    }
    this.#applied = filters;
    const chip = (/** @type {string} */ name) => this.#chip(name, filters[name] ?? "");
    fill(this.#chips, this.#names.filter((name) => filters[name] && name !== "contains").map(chip));
    this.#clear.href = unfiltered();
    this.#clear.hidden = !Object.values(filters).some(Boolean);
    return { ...filters, ...(await this.range.show(filters)) };
  }

  /** @param {string | null} name Of the filter that the server refused. */
  markInvalid(name) {
    this.#controls.get(name ?? "")?.setAttribute("aria-invalid", "true");
  }

  /**
   * @param {(string | null)[]} tables
   * @param {(string | null)[]} actors
   * @param {Names} names
   */
  suggest(tables, actors, names) {
    const known = new Set([...[...this.#tables.options].map((option) => option.value), ...tables]);
    fill(
      this.#tables,
      [...known].sort().map((value) => value && h("option", { value })),
    );
    this.#suggestActors(actors, names);
  }

  /**
   * @param {(string | null)[]} actors
   * @param {Names} names
   */
  #suggestActors(actors, names) {
    fill(
      this.#actors,
      [...new Set(actors)].map((value) => value && h("option", { value, label: names[value] })),
    );
  }

  /**
   * Stands for a filter whose field is folded away.
   * @param {string} name
   * @param {string} value
   */
  #chip(name, value) {
    const text = name === "no_actor" ? LABELS[name] : `${LABELS[name]}: ${clip(value, 60)}`;
    const attributes = { href: refiltered({ [name]: null }), title: "Lift this filter" };
    const link = h("a", attributes, h("span", "", text), icon("close"));
    return h("li", COMMON.includes(name) ? "common" : "", link);
  }

  /**
   * @param {string} name
   * @param {Session} session
   * @param {string} kind A class.
   */
  #field(name, session, kind) {
    const id = `filter-${name}`;
    if (name === "no_actor") {
      const onchange = () => this.#apply({ no_actor: box.checked ? "true" : "", actor: "" });
      /** @type {HTMLInputElement} */
      const box = h("input", { id, type: "checkbox", onchange });
      this.#controls.set(name, box);
      return h("label", "check", box, LABELS[name]);
    }
    const control = name === "op" ? this.#opSelect(id) : this.#input(id, name, session);
    this.#controls.set(name, control);
    return field(LABELS[name], control, kind);
  }

  /** @param {string} id */
  #opSelect(id) {
    /** @type {HTMLSelectElement} */
    const select = h(
      "select",
      { id, onchange: () => this.#apply({ op: select.value }) },
      h("option", { value: "" }, "Any"),
      OPS.map((label) => h("option", { value: label.toLowerCase() }, label)),
    );
    return select;
  }

  /**
   * @param {string} id
   * @param {string} name
   * @param {Session} session
   */
  #input(id, name, session) {
    const apply = () => {
      const value = input.value.trim();
      this.#apply({ [name]: value, ...(name === "actor" && value && { no_actor: "" }) });
    };
    /** @type {Record<string, Record<string, string>>} */
    const special = {
      contains: { placeholder: "A name, an e-mail address, any value" },
      table: { list: this.#tables.id },
      actor: { list: this.#actors.id },
      record_id: { placeholder: "Key or name" },
      tx: { inputmode: "numeric" },
    };
    /** @type {HTMLInputElement} */
    const input = h("input", {
      id,
      type: "search",
      placeholder: "Any",
      autocomplete: "off",
      autocapitalize: "off",
      spellcheck: "false",
      onchange: apply,
      oninput: () => input.value === "" && apply(),
      ...special[name],
    });
    input.addEventListener("keyup", (event) => event.key === "Enter" && this.#makeRoom());
    if (name === "actor" && session.has_actor_names) this.#searchNames(input);
    return input;
  }

  /** @param {HTMLInputElement} input */
  #searchNames(input) {
    let timer = 0;
    const search = async () => {
      const q = input.isConnected && input.value.trim();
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

  /** @param {Record<string, string>} changes */
  #apply(changes) {
    const differs = ([name, value] = ["", ""]) => value !== (this.#applied[name] ?? "");
    if (Object.entries(changes).some(differs)) go(refiltered(changes));
  }

  /** On a phone, the open fields would hide what they found. */
  #makeRoom() {
    if (!this.#isOpen() || !matchMedia("(width < 720px)").matches) return;
    this.#showMore(false);
    this.#moreButton.focus();
  }

  #isOpen() {
    return this.element.classList.contains("open");
  }

  /** @param {boolean} isShown */
  #showMore(isShown) {
    this.element.classList.toggle("open", isShown);
    this.#moreButton.setAttribute("aria-expanded", String(isShown));
  }
}
