// What a visitor sees in place of any page that needs a token.

import { h } from "../lib/dom.js";
import { signIn } from "../lib/gateway.js";
import { href } from "../lib/routes.js";
import { field, form, input } from "../ui/forms.js";
import { card, heading, small, stack } from "../ui/parts.js";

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
    h("div", { class: "narrow" }, stack(card("With a token", tokenForm(), help), verify)),
  ];
}

/** Takes a token, or a whole sign-in link. */
export function tokenForm() {
  const token = input({ type: "password", required: true });
  return form("Sign in", field("Token", token), () => signIn(token.value.trim().replace(/^.*#token=([^&]*).*$/, "$1")));
}
