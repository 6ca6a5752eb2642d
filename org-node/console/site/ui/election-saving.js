// Saving a draft without overwriting another's work unasked, and without taking one's own for another's.

import { change, find, fullName } from "../lib/election-requests.js";
import { writeExactly } from "../lib/format.js";
import { Problem } from "../lib/gateway.js";
import { account } from "../lib/session.js";
import { confirmed } from "./forms.js";

/** @import { Draft, Election, Understood } from "../lib/election-types.js" */
/** @import { Work } from "../lib/unsaved.js" */

/**
 * @param {Draft | undefined} one
 * @param {Draft | undefined} other
 */
export function sameDraft(one, other) {
  return writeExactly(one) === writeExactly(other);
}

/**
 * Whether the saved draft is the one that this work started from, or one that it sent.
 * @param {Work} work
 * @param {Election} saved
 */
export function isOwnDraft({ base, sent }, saved) {
  return [base, ...sent].some((draft) => sameDraft(draft, saved.draft));
}

/**
 * @param {Work} work
 * @param {Understood} understood
 * @param {string[] | undefined} officers
 * @param {() => void} keep Stores the work.
 * @returns {Promise<boolean>} False if the officer chose not to replace another's version.
 */
export async function saveDraft(work, { election, draft }, officers, keep) {
  const saved = await find(election);
  if (saved && !work.base && !(saved.creator === account()?.id && isOwnDraft(work, saved))) {
    const message = `There is already an election called “${election}”. Give this one another short name.`;
    throw new Problem(409, message, "exists", "election");
  }
  if (saved && !isOwnDraft(work, saved) && !sameDraft(saved.draft, draft)) {
    const consequence =
      "Someone saved this draft, or you did in another window, after you began these changes. Saving yours replaces " +
      "all of that version. To see it, cancel and discard your changes.";
    if (!(await confirmed("Replace the newer version?", consequence, "Replace it"))) return false;
  }
  work.sent = [...work.sent.filter((earlier) => !sameDraft(earlier, draft)), draft];
  keep();
  // The draft is sent as it was understood, so that a time such as "tomorrow" is not read again.
  const definition = { ...draft, election, officers: saved ? undefined : officers };
  await change(election, saved && "revise", definition, (now) => sameDraft(now.draft, draft));
  // An earlier request created it, perhaps with fewer officers.
  const missing = saved ? (officers ?? []).map(fullName).filter((officer) => !saved.officers.includes(officer)) : [];
  for (const appoint of missing) {
    await change(election, "officers", { appoint }, (now) => now.officers.includes(appoint));
  }
  return true;
}
