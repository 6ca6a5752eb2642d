// The users that an application has enrolled, and revoking them or their tokens.

import { h } from "../lib/dom.js";
import { moment, number, plural, shellWord } from "../lib/format.js";
import { json } from "../lib/gateway.js";
import { transactionHref } from "../lib/place.js";
import { href } from "../lib/routes.js";
import { confirmed, field, form, input, run } from "../ui/forms.js";
import { badge, card, empty, name, notice, prose, row, small, stack } from "../ui/parts.js";
import { live, region } from "../ui/states.js";

/** @import { Child } from "../lib/dom.js" */
/** @import { UserDetails, UserPage } from "../lib/types.js" */

/** @typedef {(verb: string, label: string, task: () => Promise<Child>) => HTMLElement} Button */

/**
 * @param {string | undefined} after
 * @returns {Promise<UserPage>}
 */
function usersAfter(after) {
  return json(["identities"], { search: { after, details: "true" } });
}

/** @param {string} id */
export async function detailsOf(id) {
  const { details } = await usersAfter(id.slice(0, -1));
  return details.find((user) => user.id === id);
}

/** @param {string} id */
export function renewAdvice(id) {
  const command = h("code", {}, `orderless admin renew ${shellWord(id)}`);
  return small("The organisation's administrator lets them back in with ", command, ".");
}

/**
 * @param {URLSearchParams} search
 * @param {AbortSignal} signal
 */
export function userList(search, signal) {
  const after = search.get("after") || undefined;
  let refresh = () => {};
  const outcome = h("div", { class: "slot", "aria-live": "polite" });
  // The list is drawn anew at any time, so what came of a button is said outside it.
  /** @type {Button} */
  const button = (verb, label, task) => {
    const element = h("button", { type: "button", class: "danger", "aria-label": label }, verb);
    element.addEventListener("click", async () => {
      await run(element, outcome, task);
      outcome.scrollIntoView({ block: "nearest" });
      refresh();
    });
    return element;
  };
  /** @type {Set<string>} */
  const opened = new Set();
  const draw = (/** @type {UserPage} */ { details, next }) => {
    const pages = row(
      after && h("a", { class: "button", href: href(["people"]) }, "First page"),
      next !== null && h("a", { class: "button", href: href(["people"], { after: next }) }, "Next page"),
    );
    const none = after
      ? empty("Nobody from here on", "Capitals come before small letters.")
      : empty("Nobody yet", "Enrol someone.");
    const people = details.map((user) => person(user, opened, button));
    return [people.length > 0 ? people : none, pages.hasChildNodes() && pages];
  };
  const build = (/** @type {UserPage} */ _, /** @type {() => void} */ again) => {
    refresh = again;
    return region(draw);
  };
  const start = input({ required: true });
  const jump = form("Go", field("Go to", start, "The first letters of a name."), async () => {
    location.hash = href(["people"], { after: start.value.trim().replace(/@[^@]*$/, "@") });
  });
  const view = card(
    "Enrolled people",
    small(
      prose("Those whom this application has enrolled. `orderless identity list` also shows all others in the wallet."),
    ),
    jump,
    outcome,
    live({ signal, load: () => usersAfter(after), build }),
  );
  return { view, refresh: () => refresh() };
}

/**
 * @param {UserDetails} user
 * @param {Set<string>} opened Those whose tokens are shown.
 * @param {Button} button
 */
function person(user, opened, button) {
  const { id, tokens, token_count, revoked } = user;
  const lines = tokens.map((token) =>
    h(
      "li",
      { class: "row spread" },
      h("span", {}, h("code", {}, token.id), h("span", { class: "small" }, ` until ${moment(token.expires)}`)),
      button("Revoke", `Revoke token ${token.id}`, () => revokeTokens(id, token.id)),
    ),
  );
  const summary = h(
    "summary",
    {},
    h("strong", {}, name(id)),
    badge("plain", token_count > 0 ? plural(token_count, "token") : "No token"),
    revoked && badge("bad", "Revoked"),
  );
  const body = stack(
    lines.length > 0 && h("ul", { class: "stack tight" }, lines),
    token_count > tokens.length && small(`And ${number(token_count - tokens.length)} more.`),
    token_count > 1 && row(button("Revoke all tokens", `Revoke all tokens of ${id}`, () => revokeTokens(id))),
    standing(user, button),
  );
  const view = h("details", { class: "route", open: opened.has(id) }, summary, body);
  view.addEventListener("toggle", () => (view.open ? opened.add(id) : opened.delete(id)));
  return view;
}

/**
 * @param {UserDetails} user
 * @param {Button} button
 */
function standing({ id, revoked, revocable }, button) {
  if (revoked === null) return small("Too few organisations answer to tell whether they are revoked in the network.");
  if (revoked) return renewAdvice(id);
  if (revocable) return row(button("Revoke in the network", `Revoke in the network: ${id}`, () => revokeUser(id)));
  const command = h("code", {}, `orderless admin revoke ${shellWord(id)}`);
  return small("To shut them out of the whole network, the organisation's administrator runs ", command, ".");
}

/**
 * @param {string} id
 * @param {string} [token] The id of one. By default all.
 */
async function revokeTokens(id, token) {
  const consequence = h(
    "p",
    {},
    "Whoever uses one is signed out at once. Enrolling ",
    name(id),
    " again gives a new link.",
  );
  if (!(await confirmed(token ? `Revoke token ${token}?` : "Revoke all tokens?", consequence, "Revoke"))) return null;
  /** @type {{revoked: number}} */
  const { revoked } = await json(["identities", id, "tokens", ...(token ? [token] : [])], { method: "DELETE" });
  if (revoked === 0) return notice("info", "There was nothing left to revoke");
  return notice("good", [`Revoked ${plural(revoked, "token")} of `, name(id)]);
}

/** @param {string} id */
async function revokeUser(id) {
  const consequence = stack(
    h("p", {}, name(id), " can then neither call nor read, at any gateway. What they have committed stays."),
    renewAdvice(id),
  );
  if (!(await confirmed("Revoke in the network?", consequence, "Revoke"))) return null;
  /** @type {{tx: string}} */
  const { tx } = await json(["identities", id, "revocation"], { method: "POST" });
  const link = h("a", { href: transactionHref("governance", tx) }, "See it in the explorer");
  return notice("good", [name(id), " is revoked"], link);
}
