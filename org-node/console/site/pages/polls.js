// The list of `voting`'s polls, and the form that opens one.

import { h } from "../lib/dom.js";
import { number } from "../lib/format.js";
import { href } from "../lib/routes.js";
import { contestList, creationForm, deadlineField, POLL, statusBadge } from "../ui/contest.js";
import { field, input, linesOf, timeOf } from "../ui/forms.js";
import { card, heading, name, small } from "../ui/parts.js";

const ABOUT = "A poll is one quick question for people who sign in to this console. Its count shows as they vote.";

/** @param {import("../lib/routes.js").Visit} visit */
export function pollList(visit) {
  const list = contestList(POLL, visit, {
    columns: ["Poll", "Status", "Voters"],
    cells: (/** @type {import("../lib/types.js").Poll} */ { election, status, voters, roll_size }) => [
      h("a", { href: href(["voting", election]) }, name(election)),
      statusBadge(status),
      number(voters) + (roll_size === null ? "" : `\u00a0of\u00a0${number(roll_size)}`),
    ],
    none: h("p", { class: "muted" }, "No polls yet."),
  });
  return card(["Polls", h("a", { class: "button", href: href(["new-poll"]) }, "New poll")], small(ABOUT), list);
}

/** @type {import("../lib/routes.js").Page} */
export function newPollPage() {
  return [
    heading("New poll", { about: ABOUT, back: [href(["voting"]), "All polls"] }),
    h("div", { class: "card narrow" }, creation()),
  ];
}

function creation() {
  const title = input({ required: true });
  const choices = h("textarea", { required: true, rows: 4 });
  const roll = h("textarea", { rows: 2, autocapitalize: "off", spellcheck: "false" });
  const deadline = deadlineField();
  const fields = [
    field("Name", title),
    field("Choices", choices, "One on each line."),
    field("Who may vote", roll, "One on each line, such as bob@org1. Without a list, anyone who is enrolled may."),
    deadline.view,
  ];
  return creationForm(POLL, fields, () => {
    const voters = linesOf(roll);
    return {
      election: title.value.trim(),
      choices: linesOf(choices),
      roll: voters.length > 0 ? voters : undefined,
      closes_at: timeOf(deadline.control),
    };
  });
}
