// The dialog that previews a revert or a restore, asks for a reason, and carries it out.

/** @import { Child } from "./dom.js" */
/** @import { JsonObject } from "./json.js" */
/** @import { Outcome } from "./record-types.js" */
import { ApiError, send, session } from "./api.js";
import { fill, h, part } from "./dom.js";
import { fillFields } from "./filling.js";
import { counted } from "./format.js";
import { icon } from "./icons.js";
import { print } from "./json.js";
import { explain } from "./states.js";
import { button, notice, toast } from "./widgets.js";

/**
 * @typedef {object} Preview
 * @property {Child} view
 * @property {string[]} missing The fields whose values the log lacks.
 * @property {string} [rests] Whatever else it rests on, to notice if that changes.
 * @property {boolean} [isIdle] Nothing would change.
 */

/**
 * @typedef {object} Plan
 * @property {"revert" | "restore"} route
 * @property {JsonObject} target
 * @property {string} title
 * @property {string} meaning
 * @property {(outcome: Outcome, signal: AbortSignal) => Promise<Preview>} preview
 * @property {(outcome: Outcome) => void} onDone
 */

const VERBS = { revert: ["Revert", "reverted"], restore: ["Restore", "restored"] };

/**
 * @param {Plan} plan
 * @param {Outcome} outcome
 * @param {Preview} preview
 * @param {boolean} skips
 */
function verdict({ route }, outcome, { isIdle }, skips) {
  const [total, conflicts] = [Number(outcome.total), Number(outcome.conflicts)];
  const left = total - conflicts;
  const changes = (/** @type {number} */ number) => counted(number, "change");
  if (conflicts > 0 && !(skips && left > 0)) {
    const among = `${counted(conflicts, "conflict")} among ${changes(total)}`;
    const cause =
      total === 1 ? outcome.rows[0].conflict : `there ${conflicts > 1 ? "are" : "is"} ${among}`;
    const words = `Nothing can be ${VERBS[route][1]}: ${cause}.`;
    return { isReady: false, view: notice("bad", "warning", words) };
  }
  if (total === 0 || isIdle) {
    return { isReady: false, view: notice("plain", "check", "There is nothing to change.") };
  }
  const words =
    conflicts > 0
      ? `${changes(left)} will be reverted, and ${counted(conflicts, "conflict")} left alone.`
      : route === "revert"
        ? `${changes(left)} will be reverted. There are no conflicts.`
        : "There are no conflicts.";
  return { isReady: true, view: notice(conflicts > 0 ? "warning" : "good", "check", words) };
}

/**
 * @param {unknown} error
 * @param {boolean} wasWriting
 */
function complaint(error, wasWriting) {
  const { status, title, cause } = explain(error);
  const isRefusal = status >= 400 && status < 500;
  if (isRefusal) return notice("bad", "warning", "Nothing was changed: ", cause);
  const doubt =
    wasWriting && " It may have gone through: look at the history before you try again.";
  return notice("bad", "warning", `${title}.`, doubt);
}

/** @param {Plan} plan */
export function openUndo(plan) {
  const [verb, done] = VERBS[plan.route];
  const closed = new AbortController();
  const { signal } = closed;
  const status = h("div", { class: "verdict", role: "status" });
  const changes = h("div", "preview");
  const filling = fillFields(() => {
    confirm.disabled = true;
  }, check);
  const skip = h("input", { type: "checkbox", onchange: () => void check() });
  const skipping = h(
    "label",
    { class: "skip", hidden: true },
    skip,
    "Leave the records with conflicts alone, and revert the rest",
  );
  const reason = h("input", { required: true, pattern: ".*\\S.*", autocomplete: "off" });
  const confirm = h("button", { class: "button primary", disabled: true }, verb);
  const cancel = button("Cancel", () => dialog.close());
  let [seen, turn, isWriting] = ["", 0, false];

  /**
   * @param {JsonObject} more
   * @param {AbortSignal} [signal]
   */
  function ask(more, signal) {
    const skips = skip.checked && { skip_conflicts: true };
    const body = print({ ...plan.target, ...filling.argument(), ...skips, ...more });
    return /** @type {Promise<Outcome>} */ (send("POST", plan.route, body, signal));
  }

  /** Previews it. Resolves to whether it can be done, and just as the last preview said. */
  async function check() {
    const own = ++turn;
    confirm.disabled = true;
    dialog.setAttribute("aria-busy", "true");
    try {
      const outcome = await ask({ dry_run: true }, signal);
      const preview = await plan.preview(outcome, signal);
      if (own !== turn) return false;
      const { isReady, view } = verdict(plan, outcome, preview, skip.checked);
      const hasConflicts = Number(outcome.conflicts) > 0;
      fill(status, view, outcome.note && notice("warning", "warning", outcome.note));
      if (hasConflicts) filling.offer(preview.missing);
      if (hasConflicts && plan.target.tx && Number(outcome.total) > 1) skipping.hidden = false;
      // Not the SQL, which may hold the present time.
      const rows = outcome.rows.map(({ seq, conflict }) => [seq, conflict]);
      const before = seen;
      seen = print([outcome.total, outcome.conflicts, rows, preview.rests ?? null]);
      fill(changes, preview.view);
      confirm.disabled = !isReady;
      return isReady && seen === before;
    } catch (error) {
      if (own === turn && !signal.aborted) fail(error, false);
      return false;
    } finally {
      if (own === turn) dialog.setAttribute("aria-busy", String(isWriting));
    }
  }

  /**
   * @param {unknown} error
   * @param {boolean} wasWriting
   */
  function fail(error, wasWriting) {
    const isAnswer = error instanceof ApiError;
    const view = isAnswer
      ? complaint(error, wasWriting)
      : notice("bad", "warning", explain(error).cause);
    fill(status, view, button("Preview again", check));
    status.scrollIntoView({ block: "nearest" });
  }

  /** @param {boolean} value */
  function setWriting(value) {
    isWriting = controls.disabled = value;
    dialog.setAttribute("aria-busy", String(value));
  }

  async function carryOut() {
    setWriting(true);
    try {
      // Someone may have written while the reason was being typed.
      const before = seen;
      if (!(await check())) {
        if (seen === before) return;
        status.prepend(
          notice(
            "warning",
            "warning",
            "The data has changed since the preview. This is the new one.",
          ),
        );
        return status.scrollIntoView({ block: "nearest" });
      }
      confirm.disabled = true;
      const outcome = await ask({ reason: reason.value.trim() });
      const amount = counted(Number(outcome.total) - Number(outcome.conflicts), "change");
      toast(plan.route === "revert" ? `Reverted ${amount}.` : `The record is ${done}.`);
      if (!dialog.isConnected) return;
      dialog.close();
      plan.onDone(outcome);
    } catch (error) {
      fail(error, true);
    } finally {
      setWriting(false);
      // Disabling the controls took the focus from them.
      if (dialog.open) body.focus({ preventScroll: true });
    }
  }

  const onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    if (!confirm.disabled) void carryOut();
  };
  const close = button(icon("close"), () => dialog.close(), {
    class: "button quiet",
    "aria-label": "Close",
  });
  const body = h(
    "div",
    { class: "padded", tabindex: "0", role: "group", "aria-label": "Preview" },
    h("p", "faint", plan.meaning),
    status,
    skipping,
    filling.element,
    changes,
  );
  const controls = h(
    "fieldset",
    "",
    h("header", "", h("h2", { id: "undo-title" }, plan.title), close),
    body,
    h(
      "footer",
      "",
      h("label", "field", h("span", "", "Reason"), reason),
      h(
        "p",
        "faint small",
        "The log will name ",
        h("strong", "", session().person),
        " as the actor, with this reason.",
      ),
      h("div", "actions", cancel, confirm),
    ),
  );
  /** @type {HTMLDialogElement} */
  const dialog = h(
    "dialog",
    {
      class: "card undo",
      "aria-labelledby": "undo-title",
      oncancel: (event) => isWriting && event.preventDefault(),
      onclose: () => {
        closed.abort();
        dialog.remove();
      },
    },
    h("form", { onsubmit }, controls),
  );
  addEventListener("popstate", () => dialog.close(), { signal });
  // Inside the page, so that it goes when the page does, as at sign-out.
  part("main").append(dialog);
  dialog.showModal();
  fill(status, notice("plain", "clock", "Working out what would change…"));
  void check();
}
