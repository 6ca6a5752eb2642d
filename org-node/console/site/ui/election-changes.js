// What can still be changed beside the roll: the deadline, the officers, and whether the election goes on at all.

import { drawer, h } from "../lib/dom.js";
import { change, explain, fullName, isRefusal, preview } from "../lib/election-requests.js";
import { account } from "../lib/session.js";
import { spelledOut } from "../lib/zones.js";
import { TYPING_PAUSE_MS, understoodTime } from "./election-checks.js";
import { TIME_HINT } from "./election-fields.js";
import { action, confirmed, field, form, input } from "./forms.js";
import { notedField, showNotes } from "./notes.js";
import { explained } from "./officer-actions.js";
import { card, name, notice } from "./parts.js";

/** @import { Child } from "../lib/dom.js" */
/** @import { Election } from "../lib/election-types.js" */

/**
 * @param {Child} summary
 * @param {Child} content
 */
function folded(summary, content) {
  return h("details", { class: "fold" }, h("summary", {}, summary), content);
}

/**
 * @param {Election} election One that has opened, so that its zone is fixed.
 * @param {() => Promise<void>} refresh
 */
export function deadlineForm({ election, draft, closes_at }, refresh) {
  const zone = draft.zone ?? "UTC";
  let deadline = closes_at;
  const typed = input({ required: true });
  const view = notedField("closes_at", "New deadline", typed, `${TIME_HINT} It is read in ${zone}.`);
  /** @type {(message: string, tone: "good" | "bad") => void} */
  const note = (message, tone) => showNotes(view, [{ field: "closes_at", message, tone }]);

  /** The time that was understood, or nothing once the field says why not. */
  const understand = async () => {
    const text = typed.value;
    try {
      /** @type {{closes_at: string}} */
      const { closes_at: time } = await preview([election, "extend"], { closes_at: text.trim(), zone });
      if (deadline && Date.parse(time) < Date.parse(deadline)) {
        const why = `That is ${spelledOut(time, zone)}, which is before the deadline. It can only move later.`;
        if (typed.value === text) note(why, "bad");
        return undefined;
      }
      if (typed.value === text) note(understoodTime(time, zone), "good");
      return time;
    } catch (error) {
      if (!isRefusal(error)) throw error;
      if (typed.value === text) note(explain(error, zone), "bad");
      return undefined;
    }
  };
  let timer = 0;
  typed.addEventListener("input", () => {
    clearTimeout(timer);
    showNotes(view, []);
    // If no answer comes while typing, pressing the button says so.
    timer = setTimeout(() => typed.value.trim() && understand().catch(() => {}), TYPING_PAUSE_MS);
  });

  const extend = async () => {
    const time = await understand();
    if (!time) return typed.focus();
    const consequence = `Voting will close on ${spelledOut(time, zone)}. A deadline can never be moved earlier. Voters see it on their page, and are sent no mail about it.`;
    if (!(await confirmed("Set this deadline?", consequence, "Set it"))) return null;
    const isMade = (/** @type {Election} */ now) => Date.parse(now.closes_at ?? "") === Date.parse(time);
    await change(election, "extend", { closes_at: time }, isMade).finally(refresh);
    typed.value = "";
    showNotes(view, []);
    return notice("good", "The deadline is set", spelledOut(time, zone));
  };
  const fields = form("Set deadline", view, explained("The new deadline", extend));
  const summary = h("span");
  const update = (/** @type {Election} */ now) => {
    deadline = now.closes_at;
    summary.textContent = deadline ? "Move the deadline later" : "Set a deadline";
  };
  return { view: folded(summary, fields), update };
}

/**
 * @param {Election} election
 * @param {() => Promise<void>} refresh
 */
export function cancelForm({ election }, refresh) {
  const reason = input({ required: true, spellcheck: "true", dir: "auto" });
  const cancel = async () => {
    const consequence = "No more ballots will be taken, and there will be no result. This cannot be undone.";
    if (!(await confirmed("Cancel this election?", consequence, "Cancel it for good", "Keep it"))) return;
    const body = { reason: reason.value.trim() };
    await change(election, "cancel", body, (now) => now.cancelled !== null).finally(refresh);
  };
  const fields = field("Reason", reason, "Voters read it on their page, and so can anyone else.");
  return folded(
    "Cancel the election",
    form("Cancel election", fields, explained("The cancellation", cancel), "danger"),
  );
}

/**
 * @param {Election} election
 * @param {() => Promise<void>} refresh
 */
export function officersCard({ election, creator }, refresh) {
  const isCreator = creator === account()?.id;
  const dismissButton = (/** @type {string} */ officer) => {
    const dismiss = async () => {
      const consequence = h("p", {}, name(officer), " will no longer be able to run this election.");
      if (!(await confirmed("Remove this officer?", consequence, "Remove"))) return;
      const isMade = (/** @type {Election} */ now) => !now.officers.includes(officer);
      await change(election, "officers", { dismiss: officer }, isMade).finally(refresh);
    };
    return action("Remove", explained("The removal", dismiss), { class: "quiet", "aria-label": `Remove ${officer}` });
  };
  const list = h("ul", { class: "stack tight" });
  const draw = drawer(list, (/** @type {{others: string[], changeable: boolean}} */ { others, changeable }) => [
    h("li", { class: "row spread" }, name(creator), h("span", { class: "small" }, "Created it")),
    others.map((officer) => h("li", { class: "row spread" }, name(officer), changeable && dismissButton(officer))),
  ]);

  const person = input({ required: true });
  const appoint = async () => {
    const officer = fullName(person.value);
    await change(election, "officers", { appoint: officer }, (now) => now.officers.includes(officer)).finally(refresh);
    person.value = "";
  };
  const hint =
    "The name they sign in with, such as bob@org2. They can change, open, cancel and close the election too.";
  const adding = folded(
    "Add an officer",
    form("Add officer", field("Officer", person, hint), explained("The new officer", appoint)),
  );
  const update = (/** @type {Election} */ { officers, stage }) => {
    const changeable = isCreator && ["draft", "keying", "scheduled", "open"].includes(stage);
    adding.hidden = !changeable;
    draw({ others: officers.filter((officer) => officer !== creator), changeable });
  };
  return { view: card("Officers", list, isCreator && adding), update };
}
