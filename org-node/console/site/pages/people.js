// Who the console acts as, and an application's users.

import { h } from "../lib/dom.js";
import { moment } from "../lib/format.js";
import { request, signIn, textOf } from "../lib/gateway.js";
import { href } from "../lib/routes.js";
import { account, accounts, actAs, forget, signOut } from "../lib/session.js";
import { copyButton } from "../ui/copy.js";
import { action, confirmed, field, form, input } from "../ui/forms.js";
import { badge, card, heading, name, notice, row, small, stack, table, warnings } from "../ui/parts.js";
import { detailsOf, renewAdvice, userList } from "./people-list.js";
import { tokenForm } from "./sign-in.js";

/** @import { Account } from "../lib/types.js" */

const CREATED = 201;

/** @type {import("../lib/routes.js").Page} */
export function peoplePage({ search, signal }) {
  const users = account()?.role === "application" ? userList(search, signal) : undefined;
  const here = card(
    "Signed in here",
    table(["Identity", "Token expires", "Use"], accounts().map(accountCells)),
    row(h("button", { type: "button", onclick: signOut }, "Sign out")),
    small("Signing out, or closing this tab, forgets these tokens. It does not revoke them."),
    action("Revoke my token", revokeOwn, { class: "danger" }),
  );
  const side = stack(
    users && card("Enrol someone", enrolment(users.refresh)),
    card("Sign in as someone else", tokenForm()),
  );
  side.classList.add("first-when-narrow");
  const more = [
    "Listing and enrolling people takes ",
    h("a", { href: href(["api", "Tokens"]) }, "an application's token"),
    ".",
  ];
  return [
    heading("People", { about: "The gateway holds each person's key, and signs for whoever has their token." }),
    h("div", { class: "columns" }, stack(here, users?.view ?? small(more)), side),
  ];
}

/** @param {Account} each */
function accountCells(each) {
  const switcher = h(
    "button",
    { type: "button", "aria-label": `Switch to ${each.id}`, onclick: () => actAs(each) },
    "Switch",
  );
  return [name(each.id), moment(each.expires), each === account() ? badge("info", "In use") : switcher];
}

async function revokeOwn() {
  const { id, token } = /** @type {Account} */ (account());
  const consequence = h(
    "p",
    {},
    "It stops working for everyone who has it. To act as ",
    name(id),
    " again, you need another.",
  );
  if (!(await confirmed("Revoke the token in use?", consequence, "Revoke"))) return;
  await request(["me", "token"], { method: "DELETE", token });
  forget(token);
}

/** @param {() => void} refresh Reads the list of users again. */
function enrolment(refresh) {
  const person = input({ required: true });
  return form("Enrol", field("Name", person, "Enrolling a name again gives it a further link."), async () => {
    const body = JSON.stringify({ name: person.value.trim() });
    const response = await request(["identities"], { method: "POST", body }).finally(refresh);
    /** @type {{id: string, token: string, expires: number, warnings?: string[]}} */
    const enrolled = JSON.parse(await textOf(response));
    const { id, token, expires } = enrolled;
    const isNew = response.status === CREATED;
    const isRevoked = !isNew && (await detailsOf(id).catch(() => undefined))?.revoked;
    const link = h("code", {}, new URL(`#token=${encodeURIComponent(token)}`, location.href).href);
    person.value = "";
    const done = notice(
      isNew ? "good" : "wait",
      [name(id), isNew ? " is enrolled" : " was already enrolled"],
      !isNew &&
        "This is a further link for the same person, whose earlier links stay as they are. For someone else, choose another name.",
      `Whoever has this link can act in that name until ${moment(expires)}. It is shown only now.`,
      link,
      row(
        copyButton("Copy link", link),
        action("Switch to them", () => signIn(token)),
      ),
    );
    const revoked =
      isRevoked && notice("bad", [name(id), " is revoked, so the link is of no use yet"], renewAdvice(id));
    return stack(warnings(enrolled.warnings), revoked, done);
  });
}
