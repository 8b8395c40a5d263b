// The timeline's card of entries. Its tools outlast each search, so that no click on them is lost.

/** @import { Child } from "./dom.js" */
/** @import { Search } from "./search.js" */
import { fill, h } from "./dom.js";
import { pager } from "./list.js";
import { go, here } from "./router.js";
import { button, card, notice } from "./widgets.js";

export class Results {
  #status = h("span", { class: "faint", role: "status" });
  #action = h("span");
  #toggleAll = h("span");
  #body = h("div");
  #end = h("div");
  #live = button("Live", () => this.#switchLive(), {
    id: "live",
    class: "button live",
    title: "Show new entries as they arrive",
    "data-key": "l",
  });

  /** @param {Child} exportMenu */
  constructor(exportMenu) {
    const progress = h("div", "status", this.#status, this.#action);
    const tools = h("div", "actions", this.#toggleAll, this.#live, exportMenu);
    this.element = card("Entries", [progress, tools], this.#body);
  }

  /**
   * What is there stays, faded, until something takes its place.
   * @param {boolean} isLive
   */
  begin(isLive) {
    this.#live.ariaPressed = String(isLive);
    this.#markStale(true);
  }

  /**
   * @param {string} text
   * @param {Child} [action] It takes over the focus from the one before it.
   */
  report(text, action = null) {
    if (this.#status.textContent !== text) fill(this.#status, text);
    if (action === this.#action.firstChild) return;
    const hadFocus = this.#action.contains(document.activeElement);
    fill(this.#action, action);
    if (hadFocus) (this.#action.querySelector("button") ?? this.#live).focus();
  }

  /**
   * @param {Search} search
   * @param {Child} empty For when it is done, and has found nothing.
   */
  show(search, empty) {
    const { list, isDone, notes } = search;
    if (!this.#body.contains(list.element)) {
      fill(this.#body, list.element, this.#end);
      fill(this.#toggleAll, list.toggleAllButton());
    }
    fill(
      this.#end,
      list.entries.length === 0 && (isDone ? empty : h("p", "faint missing", "None so far.")),
      [...notes].map((note) => notice("warning", "warning", note)),
      isDone && pager(search),
    );
    this.#markStale(false);
  }

  /** @param {Child} content In place of entries. */
  replace(content) {
    fill(this.#body, content);
    fill(this.#toggleAll);
    this.report("");
    this.#markStale(false);
  }

  /** @param {boolean} isStale */
  #markStale(isStale) {
    this.#body.classList.toggle("stale", isStale);
  }

  #switchLive() {
    const changes =
      this.#live.ariaPressed === "true" ? { live: null } : { live: "1", cursor: null };
    go(here(changes), { stays: true, trail: [] });
  }
}
