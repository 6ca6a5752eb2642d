// What the gateway makes of an election while it is being typed.
//
// The gateway stops at a definition's first mistake, and a half-typed one has many. So each time and each question is
// sent alone, in an election that is otherwise sound.

import { fieldInForm, questionDefinition } from "../lib/election-form.js";
import { explain, isRefusal, preview } from "../lib/election-requests.js";
import { ownZone, spelledOut } from "../lib/zones.js";

/** @import { ElectionForm } from "../lib/election-form.js" */
/** @import { Draft } from "../lib/election-types.js" */
/** @import { Note } from "./notes.js" */

/** @typedef {{zone?: string, opens_at?: string, closes_at?: string, secret?: boolean, questions?: object[]}} Part */

const SOUND = { election: "check", early_close: true, secret: false, questions: [{ id: "q1", method: "motion" }] };

/** How long typing must pause before it is checked. */
export const TYPING_PAUSE_MS = 500;

/**
 * A time as it was understood, and also in the browser's zone if the clocks there differ.
 * @param {string} time
 * @param {string | null | undefined} zone
 */
export function understoodTime(time, zone) {
  const there = spelledOut(time, zone);
  const here = spelledOut(time, ownZone());
  return there.split("(")[0] === here.split("(")[0] ? there : `${there}. For you, that is ${here}`;
}

/** Makes the notes on a form, and asks only about the parts that changed since the last time. */
export function checker() {
  /** @type {Map<string, {draft?: Draft, notes: Note[]}>} */
  let known = new Map();

  /** @param {ElectionForm} form */
  return async (form) => {
    const before = known;
    known = new Map();
    const ask = async (/** @type {Part} */ part) => {
      const key = JSON.stringify(part);
      const answer = before.get(key) ?? (await verdict(part));
      if (answer) known.set(key, answer);
      return answer ?? { notes: [] };
    };

    const zone = form.zone.trim() || undefined;
    const times = /** @type {const} */ (["opens_at", "closes_at"]).map(async (field) => {
      if (!form[field].trim()) return [];
      const alone = { zone, [field]: form[field].trim() };
      // A deadline is judged by the opening, if that can be read.
      const both = await ask({ opens_at: form.opens_at.trim() || undefined, ...alone });
      const { draft, notes } = both.draft || both.notes[0]?.field !== "opens_at" ? both : await ask(alone);
      const time = draft?.[field];
      const own = notes.filter((note) => [field, "zone"].includes(note.field));
      return time ? [{ field, message: understoodTime(time, draft.zone), tone: "good" }, ...own] : own;
    });
    const questions = form.questions.map(async (question, index) => {
      const definition = { ...questionDefinition(question), title: undefined, seats: 1, marks: undefined };
      if (definition.choices.length === 0) return [];
      const { notes } = await ask({ secret: form.secret, questions: [definition] });
      // That there are too few choices for the seats is no news while they are being typed.
      const told = notes.filter(({ field }) => /\.(choices|motion)/.test(field));
      return told.map((note) => ({ ...note, field: fieldInForm(form, note.field.replace("[0]", `[${index}]`)) }));
    });
    return /** @type {Note[]} */ ((await Promise.all([...times, ...questions])).flat());
  };
}

/**
 * Nothing, if no verdict came. Saving then says what is wrong.
 * @param {Part} part
 * @returns {Promise<{draft?: Draft, notes: Note[]} | undefined>}
 */
async function verdict(part) {
  try {
    const { draft, warnings } = await preview([], { ...SOUND, ...part });
    return {
      draft,
      notes: warnings.map(({ field, message }) => ({ field, message: explain(message, part.zone), tone: "wait" })),
    };
  } catch (error) {
    if (!isRefusal(error) || !error.field) return undefined;
    return { notes: [{ field: error.field, message: explain(error, part.zone), tone: "bad" }] };
  }
}
