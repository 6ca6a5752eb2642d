// The form in which an election is written. What is typed stays in the browser until it is saved or discarded.

import { drawer, fill, h } from "../lib/dom.js";
import { blankForm, definitionOf, fieldInForm, firstGap, formOf } from "../lib/election-form.js";
import { explain, isRefusal, preview } from "../lib/election-requests.js";
import { plural } from "../lib/format.js";
import { organisations } from "../lib/secrecy.js";
import { unsaved } from "../lib/unsaved.js";
import { openPreview } from "./ballot-preview.js";
import { checker, TYPING_PAUSE_MS } from "./election-checks.js";
import { electionFields } from "./election-fields.js";
import { electionHref } from "./election-frame.js";
import { isOwnDraft, saveDraft } from "./election-saving.js";
import { warningList } from "./election-terms.js";
import { confirmed, run } from "./forms.js";
import { noteSlot, reveal, showNotes } from "./notes.js";
import { explained } from "./officer-actions.js";
import { notice, row } from "./parts.js";
import { secrecyObstacles } from "./secrecy-fields.js";

/** @import { Child } from "../lib/dom.js" */
/** @import { Election, Understood, Warning } from "../lib/election-types.js" */
/** @import { Work } from "../lib/unsaved.js" */
/** @import { Note } from "./notes.js" */

const STATES = {
  untouched: "",
  kept: "Not saved yet. What you typed is kept in this browser.",
  shared: "Not saved yet. It was changed in another tab, and you see those changes here.",
  unkept: "Not saved yet, and this browser cannot keep it. Save before you leave the page.",
};

/**
 * @param {Election | undefined} saved None for a new one.
 * @param {AbortSignal} signal
 * @param {() => Promise<void>} restart Makes a new editor from what is saved by now.
 */
export function electionEditor(saved, signal, restart) {
  const place = unsaved(saved?.election);
  const kept = place.load();
  /** @type {Work} */
  let work = kept ?? { form: saved ? formOf(saved.election, saved.draft) : blankForm(), base: saved?.draft, sent: [] };
  /** @type {Note[]} What the last attempt to save found. */
  let findings = [];
  /** @type {Note[]} What was found during the typing. */
  let remarks = [];
  let edits = 0;
  let timer = 0;

  const fields = h("fieldset", { class: "stack" });
  const outcome = h("div", { class: "slot", "aria-live": "polite" });
  const state = h("p", { class: "small", "aria-live": "polite" });
  const discard = h("button", { type: "button", class: "quiet", hidden: true }, "Discard changes");
  const showState = drawer(state, (/** @type {keyof typeof STATES} */ now) => {
    discard.hidden = now === "untouched";
    return STATES[now];
  });
  const show = () => showNotes(view, [...remarks, ...findings]);

  // If they cannot be read, the ledger still refuses at the opening what they would have ruled out.
  const orgs = organisations().catch(() => undefined);
  const obstacles = async () => secrecyObstacles(work.form, saved?.roll, await orgs);
  const notesOn = checker();
  const check = async () => {
    const asked = edits;
    const [notes, barred] = await Promise.all([notesOn(work.form), obstacles()]);
    if (asked !== edits) return;
    remarks = [...notes, ...barred.map((obstacle) => /** @type {Note} */ ({ ...obstacle, tone: "bad" }))];
    show();
  };
  const keep = () => showState(place.save(work) ? "kept" : "unkept");
  const changed = () => {
    edits += 1;
    findings = [];
    keep();
    clearTimeout(timer);
    timer = setTimeout(check, TYPING_PAUSE_MS);
  };
  const draw = () => {
    edits += 1;
    fill(fields, electionFields(work.form, !saved, changed));
    check();
  };

  /** @type {(found: Warning[], tone: Note["tone"]) => void} */
  const point = (found, tone) => {
    findings = found.map(({ field, message }) => ({
      field: fieldInForm(work.form, field),
      message: explain(message, work.form.zone.trim() || undefined),
      tone,
    }));
    show();
    if (findings[0]) reveal(view, findings[0].field);
  };

  /**
   * Has the gateway read the form, and goes on if nothing is wrong with it.
   * @param {(understood: Understood) => Promise<Child | void>} next
   */
  const ifSound = (next) =>
    explained("Saving", async () => {
      const gap = firstGap(work.form) ?? (await obstacles())[0];
      if (gap) return point([gap], "bad");
      try {
        return await next(await preview(saved ? [saved.election, "revise"] : [], definitionOf(work.form)));
      } catch (error) {
        if (!isRefusal(error) || !error.field) throw error;
        return point([{ field: error.field, message: explain(error, work.form.zone.trim() || undefined) }], "bad");
      }
    });

  const save = async () => {
    const asked = edits;
    const { officers } = definitionOf(work.form);
    return ifSound(async (understood) => {
      const { election, draft, warnings } = understood;
      if (warnings.length > 0 && !(await acceptsWarnings(warnings))) return point(warnings, "wait");
      if (!(await saveDraft(work, understood, officers, keep))) return null;
      if (asked !== edits || (signal.aborted && JSON.stringify(place.load()?.form) !== JSON.stringify(work.form))) {
        // More was typed while the answer was on its way. It becomes a change to what is now saved.
        const form = { ...(place.load() ?? work).form, election, officers: "" };
        place.save(undefined);
        unsaved(election).save({ form, base: draft, sent: [] });
      } else {
        place.save(undefined);
      }
      if (!signal.aborted) location.hash = electionHref(election);
      return null;
    })();
  };
  const showBallot = ifSound(async ({ election, draft }) => openPreview(election, draft));

  const saveButton = h("button", { type: "button", class: "primary" }, "Save draft");
  const previewButton = h("button", { type: "button" }, "Preview ballot");
  saveButton.addEventListener("click", () => run(saveButton, outcome, save));
  previewButton.addEventListener("click", () => run(previewButton, outcome, showBallot));
  discard.addEventListener("click", () =>
    run(
      discard,
      outcome,
      explained("Discarding", async () => {
        if (!(await confirmed("Discard your changes?", "What you typed and did not save is lost.", "Discard them")))
          return;
        place.save(undefined);
        await restart();
      }),
    ),
  );

  const view = h(
    "div",
    { class: "stack editor", oninput: changed },
    saved && kept && !isOwnDraft(kept, saved) && newerVersionNotice(),
    fields,
    noteSlot(""),
    h("div", { class: "card save-bar" }, outcome, row(saveButton, previewButton, discard), state),
  );

  // Every tab shows the same typing, so none can overwrite another's.
  place.watch(() => {
    if (!view.isConnected) return;
    const theirs = place.load();
    if (!theirs) return void run(discard, outcome, explained("Loading", restart));
    work = theirs;
    showState("shared");
    draw();
  }, signal);
  showState(kept ? "kept" : "untouched");
  draw();
  return view;
}

/** @param {Warning[]} warnings */
function acceptsWarnings(warnings) {
  const question = `Save with ${plural(warnings.length, "warning")}?`;
  return confirmed(question, warningList(warnings), "Save anyway", "Go back");
}

function newerVersionNotice() {
  const advice = "Below are your changes to the older one. Discard them to see the newer, or save to replace it.";
  return notice("wait", "A newer version of this draft has been saved", advice);
}
