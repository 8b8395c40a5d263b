// Asks for the values that the log lacks, so that a row can be put back.

/** @import { Json, JsonObject } from "./json.js" */
import { h } from "./dom.js";
import { parse } from "./json.js";
import { button } from "./widgets.js";

/**
 * @param {string} field
 * @param {string} text
 */
function fromJson(field, text) {
  try {
    JSON.parse(text);
  } catch {
    throw new Error(`The value for ${field} is not JSON.`);
  }
  return parse(text);
}

/** @param {string} field */
function entryFor(field) {
  const input = h("input", { autocomplete: "off", spellcheck: "false" });
  const options = ["As typed", "JSON", "null"].map((kind) => h("option", "", kind));
  const onchange = () => void (input.disabled = kind.value === "null");
  /** @type {HTMLSelectElement} */
  const kind = h("select", { "aria-label": `Kind of value for ${field}`, onchange }, options);
  /** @returns {Json | undefined} */
  const value = () => {
    if (kind.value === "null") return null;
    if (input.value === "") return undefined;
    return kind.value === "JSON" ? fromJson(field, input.value) : input.value;
  };
  return { value, element: h("div", "", h("label", "field", h("span", "", field), input), kind) };
}

/**
 * @param {() => void} onEdit
 * @param {() => unknown} onDone
 */
export function fillFields(onEdit, onDone) {
  /** @type {Map<string, ReturnType<typeof entryFor>>} */
  const entries = new Map();
  const onkeydown = (/** @type {Event} */ event) => {
    const isEnter = event instanceof KeyboardEvent && event.key === "Enter";
    if (!isEnter || !(event.target instanceof HTMLInputElement)) return;
    event.preventDefault();
    onDone();
  };
  const list = h("div", { class: "values", oninput: onEdit, onkeydown });
  const element = h(
    "div",
    { class: "filling", hidden: true },
    h("h3", "", "Values that the log does not have"),
    h("p", "faint", "Every row that needs one gets the value that you give here."),
    list,
    button("Preview with these values", onDone),
  );
  return {
    element,
    /** @param {string[]} fields */
    offer(fields) {
      for (const field of fields) {
        if (entries.has(field)) continue;
        const entry = entryFor(field);
        entries.set(field, entry);
        list.append(entry.element);
        element.hidden = false;
      }
    },
    /** @returns {JsonObject} The request's `fill`, if any value is given. */
    argument() {
      const given = [...entries].flatMap(([field, { value }]) => {
        const typed = value();
        return typed === undefined ? [] : [[field, typed]];
      });
      return given.length > 0 ? { fill: Object.fromEntries(given) } : {};
    },
  };
}
