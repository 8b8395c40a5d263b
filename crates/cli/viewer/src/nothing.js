// What a list says when it has nothing to show, and the way on from there.

/** @import { Parameters } from "./api.js" */
/** @import { TimeRange } from "./range.js" */
/** @import { Names, Session } from "./types.js" */
import { get } from "./api.js";
import { h } from "./dom.js";
import { refiltered, unfiltered } from "./filters.js";
import { redirect } from "./router.js";
import { blank } from "./states.js";

const MOST_PEOPLE = 5;

/**
 * @param {string} href
 * @param {string} label
 */
function link(href, label) {
  return h("a", { class: "button", href }, label);
}

/**
 * The people whom an actor that found nothing may mean. If it is the whole name of just one, the
 * page goes on to that person, and the signal aborts.
 * @param {Parameters} filters
 * @param {Session} session
 * @param {AbortSignal} signal
 * @returns {Promise<Names>}
 */
export async function peopleMeant({ actor: q }, session, signal) {
  if (!q || !session.has_actor_names) return {};
  const { actors } = await get("actors", { q }, signal);
  if (q in actors) return {};
  const named = Object.keys(actors).filter((id) => actors[id].toLowerCase() === q.toLowerCase());
  if (named.length === 1) redirect(refiltered({ actor: named[0] }));
  signal.throwIfAborted();
  return actors;
}

/**
 * @param {"entries" | "transactions"} things
 * @param {Parameters} filters
 * @param {Session} session
 * @param {Names} people
 */
export function nothingFound(things, filters, session, people) {
  if (!Object.values(filters).some(Boolean)) {
    const example = h("code", "", "SELECT audit.enable('my_table')");
    const advice = session.tenant
      ? `Nothing has been logged for ${session.tenant}.`
      : ["Changes appear here once a table is audited: ", example];
    const coverage = !session.tenant && link("/coverage", "Coverage");
    return blank("clock", `No ${things} yet`, advice, coverage);
  }
  const names = Object.values(people);
  const person = (/** @type {[string, string]} */ [actor, name]) => {
    const isShared = names.indexOf(name) !== names.lastIndexOf(name);
    return link(refiltered({ actor }), isShared ? `${name} (${actor})` : name);
  };
  return blank(
    "search",
    `No ${things} match`,
    names.length > 0 ? "Did you mean one of these people?" : "Each must pass every filter.",
    Object.entries(people).slice(0, MOST_PEOPLE).map(person),
    (filters.since || filters.until) && link(refiltered({ since: null, until: null }), "Any time"),
    link(unfiltered(), "Clear the filters"),
  );
}

/** @param {TimeRange} range */
export function reversedRange(range) {
  const swap = link(refiltered(range.swapped()), "Swap them");
  const element = blank("clock", "This period ends before it starts", range.problem(), swap);
  element.setAttribute("role", "alert");
  return element;
}
