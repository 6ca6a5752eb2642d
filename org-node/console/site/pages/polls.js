// The list of elections, and the form that opens one.

import { h } from "../lib/dom.js";
import { number } from "../lib/format.js";
import { href } from "../lib/routes.js";
import { contestList, creationForm, deadlineField, POLL, statusBadge } from "../ui/contest.js";
import { field, input, linesOf, timeOf } from "../ui/forms.js";
import { card, empty, heading, name } from "../ui/parts.js";

/** @type {import("../lib/routes.js").Page} */
export function pollsPage(visit) {
  const list = contestList(POLL, visit, {
    columns: ["Election", "Status", "Voters"],
    cells: (/** @type {import("../lib/types.js").Poll} */ { election, status, voters, roll_size }) => [
      h("a", { href: href(["voting", election]) }, name(election)),
      statusBadge(status),
      number(voters) + (roll_size === null ? "" : `\u00a0of\u00a0${number(roll_size)}`),
    ],
    none: empty("No elections yet", "Create the first one, and watch its count as the ballots come in."),
  });
  return [
    heading("Voting", { about: "One ballot for each voter, counted by every organisation." }),
    h("div", { class: "columns" }, list, card("New election", creation())),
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
