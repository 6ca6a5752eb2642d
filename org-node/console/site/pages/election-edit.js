// Writing an election: a new one, or a saved draft until it opens.

import { fill, h } from "../lib/dom.js";
import { href } from "../lib/routes.js";
import { unsaved } from "../lib/unsaved.js";
import { openPreview } from "../ui/ballot-preview.js";
import { electionEditor } from "../ui/election-editor.js";
import { electionFrame, isOfficer } from "../ui/election-frame.js";
import { termsInFull } from "../ui/election-terms.js";
import { action } from "../ui/forms.js";
import { heading, notice } from "../ui/parts.js";

/** @import { Election } from "../lib/election-types.js" */
/** @import { Page } from "../lib/routes.js" */

/** @type {Page} */
export function newElectionPage({ signal }) {
  const body = h("div");
  const restart = async () => fill(body, electionEditor(undefined, signal, restart));
  restart();
  const about = "It starts as a draft. You can change it until you open it, and the voters come next.";
  return [heading("New election", { about, back: [href(["voting"]), "All elections"] }), body];
}

/** @type {Page} */
export function editElectionPage(visit) {
  return electionFrame(visit, "edit", (election, reload) => {
    if (election.stage === "draft" && isOfficer(election)) return electionEditor(election, visit.signal, reload);
    const preview = action("Preview ballot", async () => openPreview(election.election, election.draft));
    return h("div", { class: "stack editor" }, whyFixed(election), termsInFull(election), preview);
  });
}

/** @param {Election} election */
function whyFixed({ election, stage }) {
  if (stage === "draft") return notice("plain", "Only this election's officers can change it");
  const left =
    unsaved(election).load() && "Changes that you typed in this browser were never saved, and are not in it.";
  return notice(left ? "wait" : "plain", "The questions can no longer be changed", left);
}
