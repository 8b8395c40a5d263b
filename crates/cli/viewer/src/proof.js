// How far the log is sealed, when it was last verified, and the auditor's report.

/** @import { Page, Proof, Verification } from "./types.js" */
import { get } from "./api.js";
import { fill, h, setTitle } from "./dom.js";
import { download } from "./download.js";
import { count, counted, duration, entryCount, size, time } from "./format.js";
import { icon } from "./icons.js";
import { TimeRange } from "./range.js";
import { button, card, copyable, field, heading, notice, tiles, toast } from "./widgets.js";

// A sealer that runs on any sensible schedule is never this far behind.
const WORRYING_LAG_SECONDS = 3600;
const USUAL_PERIOD = "90d";

/** @param {Proof} proof */
function verdict({ sealed, unsealed, is_estimate, oldest_unsealed, sealing_lag_seconds }) {
  if (Number(unsealed) === 0) {
    if (Number(sealed) === 0) return notice("plain", "clock", "There is nothing to seal yet.");
    return notice("good", "check", "Every entry is sealed.");
  }
  const isLate = Number(sealing_lag_seconds) > WORRYING_LAG_SECONDS;
  return notice(
    isLate ? "warning" : "plain",
    isLate ? "warning" : "clock",
    is_estimate && "Up to ",
    `${entryCount(unsealed)} ${Number(unsealed) === 1 ? "is" : "are"} not sealed yet`,
    oldest_unsealed && [", since ", time(oldest_unsealed)],
    [". ", h("code", "", "audit.seal()"), " or the background worker seals them."],
    isLate && " Check that one of them runs, and that no old transaction is open.",
  );
}

/** @param {Proof} proof */
function progress({ sealed, unsealed }) {
  const all = Number(sealed) + Number(unsealed);
  if (all === 0) return null;
  // Rounded down, so that 100% means all.
  const share = `${Math.floor((Number(sealed) / all) * 1000) / 10}%`;
  const done = h("div");
  done.style.width = share;
  return h("div", "progress", h("div", "track", done), h("span", "", `${share} sealed`));
}

/** @param {Verification | null} last */
function verification(last) {
  if (!last) return notice("warning", "warning", "No verification of this log is on record.");
  const seconds = Math.max(1, (Date.now() - Date.parse(last.at)) / 1000);
  const when = [time(last.at), ` (${duration(seconds)} ago)`];
  const by = last.by && [", by ", h("bdi", "", last.by)];
  const outcome = last.ok
    ? `It checked ${entryCount(last.entries)}, and found the log intact.`
    : "It found problems. Run it again to see them.";
  return notice(
    last.ok ? "good" : "bad",
    last.ok ? "check" : "warning",
    [h("strong", "", last.ok ? "Last verified" : "The last verification failed"), " at "],
    [when, by, ". ", outcome],
  );
}

function report() {
  /** @param {{ since: string, until: string }} period */
  const choose = ({ since, until }) => range.show({ since: since || USUAL_PERIOD, until });
  /** @type {TimeRange} */
  const range = new TimeRange((period) => (chosen = choose(period)), true);
  let chosen = choose({ since: "", until: "" });
  const save = async () => {
    const [period, problem] = [await chosen, range.problem()];
    if (problem) toast(`Nothing was saved. ${problem}`, true);
    else await download("report", period);
  };
  const contents =
    "One file to read or print: whether the log is intact, what was audited, and who changed that. " +
    "The whole log is verified for it, so a large one takes a while.";
  const saver = button([icon("download"), "Save the report"], save, { class: "button primary" });
  const controls = h("div", "report-controls", field("Period", range.select), saver);
  const content = h("div", "padded", h("p", "", contents), controls, range.element);
  return card("Auditor's report", null, content);
}

/** @param {Proof} proof */
function checkpoint(proof) {
  const meaning =
    "The log's name, the number of sealed entries, and a hash of them all. " +
    "Keep a copy outside the database: with it, even a history that was rewritten and sealed again shows.";
  const content = [h("p", "", meaning), copyable(proof.checkpoint, "the checkpoint")];
  return card("Checkpoint", null, h("div", "padded", content));
}

function verifying() {
  const advice =
    "This page reports what the database says, and checks nothing. " +
    "To hash every entry again and compare it with a checkpoint that you kept, run this on a machine that you trust.";
  const command = copyable("audit-spine verify --checkpoint checkpoint.txt", "the command");
  return card("Verify it yourself", null, h("div", "padded", h("p", "", advice), command));
}

/** @returns {Page} */
export function proofPage() {
  const element = h("div", "proof");

  /** @type {Page["show"]} */
  async function show(_query, signal) {
    setTitle("Proof");
    const proof = await get("proof", {}, signal);
    const lag = Number(proof.unsealed) > 0 ? duration(Number(proof.sealing_lag_seconds)) : "None";
    fill(
      element,
      heading(null, "Proof", "Once an entry is sealed, any change to it can be detected."),
      h("div", "card padded sealing", verdict(proof), progress(proof)),
      h("div", "card padded sealing", verification(proof.verified)),
      tiles([
        ["Sealed", count(proof.sealed)],
        [proof.is_estimate ? "Not sealed, at most" : "Not sealed", count(proof.unsealed)],
        ["Sealing lag", lag],
        [`Size of ${counted(proof.segments, "segment")}`, size(Number(proof.bytes))],
      ]),
      report(),
      h("div", "columns", checkpoint(proof), verifying()),
    );
  }

  return { element, show };
}
