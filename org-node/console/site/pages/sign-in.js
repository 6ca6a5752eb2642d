// What a visitor sees in place of any page that needs a token.

import { now } from "../lib/clock.js";
import { h } from "../lib/dom.js";
import { moment } from "../lib/format.js";
import { signIn } from "../lib/gateway.js";
import { href } from "../lib/routes.js";
import { accounts, actAs, endedAccount } from "../lib/session.js";
import { field, form, input } from "../ui/forms.js";
import { card, heading, name, notice, row, small, stack } from "../ui/parts.js";
import { providerCard } from "../ui/provider-card.js";

/** @type {import("../lib/routes.js").Page} */
export function signInPage() {
  const help = small(
    "Open the link that ",
    h("code", {}, "orderless dev"),
    " prints, or make a token with ",
    h("code", {}, "orderless identity token NAME"),
    ".",
  );
  const verify = h("p", {}, "You can ", h("a", { href: href(["verify"]) }, "verify a receipt"), " without signing in.");
  return [
    heading("Sign in", { about: "Use the link or the token that you were given." }),
    h("div", { class: "narrow" }, stack(ending(), providerCard(), card("With a token", tokenForm(), help), verify)),
  ];
}

/** Says whose token has stopped working. To go on as someone else is for the user to choose. */
function ending() {
  const ended = endedAccount();
  if (!ended) return null;
  const hasExpired = ended.expires <= now() * 1000;
  const cause = hasExpired ? `The token expired on ${moment(ended.expires)}.` : "The token has expired or was revoked.";
  const others = accounts().map((other) =>
    h("button", { type: "button", onclick: () => actAs(other) }, h("span", {}, "Go on as ", name(other.id))),
  );
  const title = ["You are no longer signed in as ", name(ended.id)];
  return notice("bad", title, `${cause} Sign in again to return to this page.`, others.length > 0 && row(others));
}

/** Takes a token, or a whole sign-in link. */
export function tokenForm() {
  const token = input({ type: "password", required: true });
  return form("Sign in", field("Token", token), () => signIn(token.value.trim().replace(/^.*#token=([^&]*).*$/, "$1")));
}
