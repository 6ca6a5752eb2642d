// The buttons that lead to the operator's provider of sign-in, if the gateway has one.

import { fill, h } from "../lib/dom.js";
import { goToProvider, signInOffer } from "../lib/provider.js";
import { action } from "./forms.js";
import { card } from "./parts.js";

/** It stays empty while the gateway does not answer, which the form for a token reports. */
export function providerCard() {
  const view = h("div", { class: "slot" });
  const show = (/** @type {import("../lib/provider.js").Offer} */ { provider, tokens }) => {
    if (!provider || !tokens) return;
    const usual = action(`Sign in with ${provider}`, () => goToProvider(false), { class: "primary" });
    const other = action("Use another account", () => goToProvider(true));
    fill(view, card("With your account", usual, other));
  };
  signInOffer().then(show, () => {});
  return view;
}
