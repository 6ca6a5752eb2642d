// Who the console acts as, and enrolling others.

import { h } from "../lib/dom.js";
import { moment } from "../lib/format.js";
import { json, signIn } from "../lib/gateway.js";
import { account, accounts, actAs, signOut } from "../lib/session.js";
import { copyButton } from "../ui/copy.js";
import { action, field, form, input } from "../ui/forms.js";
import { badge, card, heading, name, notice, row, small, stack, table, warnings } from "../ui/parts.js";
import { tokenForm } from "./sign-in.js";

/** @type {import("../lib/routes.js").Page} */
export function peoplePage() {
  const rows = accounts().map((each) => [
    name(each.id),
    moment(each.expires),
    each === account()
      ? badge("info", "In use")
      : h("button", { type: "button", "aria-label": `Switch to ${each.id}`, onclick: () => actAs(each) }, "Switch"),
  ]);
  const here = card(
    "Signed in here",
    table(["Identity", "Token expires", "Use"], rows),
    row(h("button", { type: "button", onclick: signOut }, "Sign out")),
    small("Signing out, or closing this tab, forgets these tokens. It does not revoke them."),
  );
  const side = stack(
    account()?.role === "application" && card("Enrol someone", enrolment()),
    card("Sign in as someone else", tokenForm()),
  );
  return [
    heading("People", { about: "The gateway holds each person's key, and signs for whoever has their token." }),
    h("div", { class: "columns" }, here, side),
  ];
}

function enrolment() {
  const person = input({ required: true });
  return form("Enrol", field("Name", person, "Enrolling a name again gives it a further link."), async () => {
    /** @type {{id: string, token: string, warnings?: string[]}} */
    const enrolled = await json(["identities"], {
      method: "POST",
      body: JSON.stringify({ name: person.value.trim() }),
    });
    const { id, token } = enrolled;
    const link = new URL(`#token=${encodeURIComponent(token)}`, location.href).href;
    const shown = h("code", {}, link);
    person.value = "";
    const done = notice(
      "good",
      [name(id), " is enrolled"],
      "Whoever has this link can act in that name. It is shown only now.",
      shown,
      row(
        copyButton("Copy link", shown),
        action("Switch to them", () => signIn(token)),
      ),
    );
    return stack(warnings(enrolled.warnings), done);
  });
}
