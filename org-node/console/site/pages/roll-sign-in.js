// Whether the voters of an officer's organisation must sign in to use their links.

import { drawer, h } from "../lib/dom.js";
import { request } from "../lib/gateway.js";
import { signInOffer } from "../lib/provider.js";
import { action } from "../ui/forms.js";
import { card, name, notice, small } from "../ui/parts.js";

/** @import { Offer } from "../lib/provider.js" */
/** @import { Listing, Roll } from "./roll-requests.js" */
/** @typedef {{by: Listing["sign_in"], org: string, canChoose: boolean}} Standing */

const ENTRIES = { email: "their email address", id: "their id" };

/**
 * `show` takes each listing of the roll. The card is left out where the gateway has no provider and none is needed.
 * @param {Roll} roll
 * @param {boolean} canChange
 */
export function signInCard(roll, canChange) {
  const view = h("div", { class: "slot" });
  const draw = drawer(view, (/** @type {Standing & {offer: Offer | undefined}} */ { offer, ...standing }) => {
    if (!standing.by && !offer?.provider) return null;
    const choice = standing.canChoose && offer && choices(roll, standing, offer);
    return card("Sign-in", inForce(standing), offer && trouble(standing, offer), choice);
  });
  const offered = signInOffer().catch(() => undefined);
  const show = async (/** @type {Listing} */ { sign_in, org, on_roll, struck }) =>
    draw({ by: sign_in, org, canChoose: canChange && on_roll + struck === 0, offer: await offered });
  return { view, show };
}

/** @param {Standing} standing */
function inForce({ by, org, canChoose }) {
  const whose = ["Voters whom ", name(org), " enrols"];
  const fixed = !canChoose && " That can no longer be changed.";
  if (!by) return h("p", {}, whose, " need only their link.", fixed);
  return [
    h("p", {}, whose, ` need their link, and must sign in with an account that has ${ENTRIES[by]}.`, fixed),
    small(
      "Whoever gets hold of a link cannot vote with that alone. This does not guard against your organisation's " +
        "officers or whoever runs this gateway. An officer of another organisation chooses for its voters.",
    ),
  ];
}

/**
 * @param {Standing} standing
 * @param {Offer} offer
 */
function trouble({ by }, { provider, voter_ids }) {
  const isLacking = !provider || (by === "id" && !voter_ids);
  const advice = "This gateway's settings for it are missing. Tell its operator.";
  return by && isLacking && notice("bad", "Voters cannot sign in here", advice);
}

/**
 * @param {Roll} roll
 * @param {Standing} standing
 * @param {Offer} offer
 */
function choices({ election, refresh }, { by }, { provider, voter_ids }) {
  const choose = (/** @type {string} */ verb, /** @type {Standing["by"]} */ wanted) =>
    wanted !== by &&
    action(verb, async () => {
      const body = JSON.stringify({ by: wanted });
      await request(["elections", election, "roll", "sign-in"], { method: "POST", body }).finally(refresh);
    });
  const accounts = provider && [" For sign-in, every voter needs an account at ", name(provider), "."];
  return [
    h("p", {}, "Choose before you add the first voter, since it cannot change afterwards.", accounts),
    provider && choose("Require sign-in by email address", "email"),
    voter_ids && choose("Require sign-in by voter's id", "id"),
    choose("Do not require sign-in", null),
  ];
}
