// The fields of an election's editor, from its title to its officers.

import { h, uniqueId } from "../lib/dom.js";
import { LANGUAGES, shortName } from "../lib/election-form.js";
import { TIES } from "./election-terms.js";
import { input } from "./forms.js";
import { bound, notedField, select } from "./notes.js";
import { card, small } from "./parts.js";
import { questionsEditor } from "./questions-editor.js";
import { secrecyCard } from "./secrecy-fields.js";

/** @import { ElectionForm } from "../lib/election-form.js" */

export const TIME_HINT = "Such as 2027-03-01 9:00, or 1 March 2027 6pm.";

/**
 * @param {ElectionForm} form Changed in place.
 * @param {boolean} isNew Only then can it be given a short name and officers here.
 * @param {() => void} changed Runs for the changes that fire no `input` event.
 */
export function electionFields(form, isNew, changed) {
  return [
    aboutCard(form, isNew),
    questionsEditor(form.questions, changed),
    timesCard(form),
    secrecyCard(form),
    rulesCard(form, isNew),
  ];
}

/**
 * @param {ElectionForm} form
 * @param {boolean} isNew
 */
function aboutCard(form, isNew) {
  const title = bound(input({ required: true, spellcheck: "true", dir: "auto" }), form, "title");
  const short = bound(input({ placeholder: shortName({ ...form, election: "" }) }), form, "election");
  title.addEventListener("input", () => {
    short.placeholder = shortName({ ...form, election: "" });
  });
  const description = bound(h("textarea", { rows: 3, dir: "auto" }), form, "description");
  const contact = bound(input({ dir: "auto" }), form, "contact");
  const language = bound(select(LANGUAGES), form, "language");
  return card(
    "About the election",
    notedField("title", "Title", title),
    isNew && notedField("election", "Short name", short, "It is part of every link, and cannot be changed later."),
    notedField("description", "Description", description, "Voters read it above the questions."),
    h(
      "div",
      { class: "pair" },
      notedField("contact", "Contact", contact, "Whom a voter asks for help. Anyone can see it."),
      notedField("language", "Language", language, "For mail and letters, unless the roll gives a voter another."),
    ),
  );
}

/** @param {ElectionForm} form */
function timesCard(form) {
  const names = Intl.supportedValuesOf("timeZone").map((value) => h("option", { value }));
  const zones = h("datalist", { id: uniqueId() }, names);
  const zone = bound(input({ required: true, list: zones.id }), form, "zone");
  const early = h("input", { type: "checkbox", checked: form.early_close });
  early.addEventListener("input", () => {
    form.early_close = early.checked;
  });
  const opening = "If empty, voting starts when you open the election.";
  return card(
    "When",
    notedField("zone", "Time zone", zone, "For the times below, and for those in mail and letters."),
    zones,
    h(
      "div",
      { class: "pair" },
      notedField("opens_at", "Voting opens", bound(input(), form, "opens_at"), opening),
      notedField("closes_at", "Voting closes", bound(input(), form, "closes_at"), TIME_HINT),
    ),
    h(
      "div",
      { class: "field" },
      h("label", { class: "option" }, early, "An officer may close it early"),
      small(
        "Otherwise it closes only at its deadline, or once everyone has voted. The result says if it closed early.",
      ),
    ),
  );
}

/**
 * @param {ElectionForm} form
 * @param {boolean} isNew
 */
function rulesCard(form, isNew) {
  const officers = bound(h("textarea", { rows: 2, autocapitalize: "off", spellcheck: "false" }), form, "officers");
  const ties = "The result names every tie. Scottish STV first looks at earlier rounds.";
  const others = "Those who run it with you, one on each line, by the name they sign in with, such as bob@org2.";
  return card(
    "Rules",
    notedField("ties", "Ties are broken", bound(select(TIES), form, "ties"), ties),
    isNew && notedField("officers", "Other officers", officers, others),
  );
}
