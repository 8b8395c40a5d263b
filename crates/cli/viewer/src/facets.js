// The busiest tables, actors and operations of the chart's window. Each sets or lifts a filter.

/** @import { Parameters } from "./api.js" */
/** @import { Counts, Tally } from "./types.js" */
import { h } from "./dom.js";
import { count } from "./format.js";
import { filtered } from "./router.js";
import { shortTable } from "./widgets.js";

/**
 * @param {Counts} counts
 * @param {Parameters} filters
 */
export function facets(counts, filters) {
  /**
   * @param {string} title
   * @param {"op" | "table" | "actor"} filter
   * @param {Tally[]} tallies
   * @param {(name: string) => string} label
   */
  const facet = (title, filter, tallies, label) => {
    const rows = tallies.map(({ name, count: amount }) => {
      const content = [
        name === null ? h("span", "faint", `no ${filter}`) : h("span", "", label(name)),
        h("span", "amount", count(amount)),
      ];
      if (name === null && filter !== "actor") return h("li", "", h("div", "", content));
      const parameter = name === null ? "no_actor" : filter;
      const value = filter === "op" ? name?.toLowerCase() : (name ?? "true");
      const isSet = Boolean(filters[parameter]);
      const attributes = {
        id: `count-${parameter}-${encodeURIComponent(name ?? "")}`,
        href: filtered({ [parameter]: isSet ? null : value }),
        title: isSet ? "Lift this filter" : `Filter by ${name ?? "no actor"}`,
        "aria-current": isSet && "true",
        "data-op": filter === "op" && name,
      };
      return h("li", "", h("a", attributes, content));
    });
    return rows.length > 0 && h("section", "", h("h2", "", title), h("ul", "", rows));
  };
  const capitalised = (/** @type {string} */ op) =>
    op === "DDL" ? op : op[0] + op.slice(1).toLowerCase();
  return [
    facet("Operations", "op", counts.ops, capitalised),
    facet("Top tables", "table", counts.tables, shortTable),
    facet("Top actors", "actor", counts.by_actor, (actor) => counts.actors[actor] ?? actor),
    Number(counts.total) > 0 && h("p", "faint", "Counted over the chart's window."),
  ];
}
