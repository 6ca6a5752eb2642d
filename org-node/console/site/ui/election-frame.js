// What surrounds each page of an election: its title, its stage and the tabs.

import { drawer, fill, h } from "../lib/dom.js";
import { json } from "../lib/gateway.js";
import { href } from "../lib/routes.js";
import { account } from "../lib/session.js";
import { badge, heading, tabs } from "./parts.js";
import { loaded } from "./states.js";

/** @import { Child } from "../lib/dom.js" */
/** @import { Election, Stage } from "../lib/election-types.js" */
/** @import { Visit } from "../lib/routes.js" */
/** @import { Tone } from "./parts.js" */

/** Each tab's text, by the last part of its address. The overview's address has no such part. */
const TABS = { overview: "Overview", edit: "Questions", roll: "Roll", invitations: "Invitations" };

/** @type {Record<Stage, [Tone, string]>} */
const STAGES = {
  draft: ["plain", "Draft"],
  keying: ["wait", "Making its key"],
  scheduled: ["wait", "Scheduled"],
  open: ["info", "Open"],
  closed: ["wait", "Closed"],
  final: ["good", "Final"],
  cancelled: ["bad", "Cancelled"],
};

/** @param {Stage} stage */
export function stageBadge(stage) {
  return badge(...STAGES[stage]);
}

/**
 * @param {string} election
 * @param {keyof typeof TABS} tab
 */
export function electionHref(election, tab = "overview") {
  return href(tab === "overview" ? ["elections", election] : ["elections", election, tab]);
}

/**
 * Whether the account in use may run an election.
 * @param {Election} election
 */
export function isOfficer({ creator, officers }) {
  return [creator, ...officers].includes(account()?.id ?? "");
}

/**
 * A page of the election that the address names.
 * @param {Visit} visit
 * @param {keyof typeof TABS} tab
 * @param {(election: Election, reload: () => Promise<void>, retitle: (election: Election) => void) => Child} draw
 *   Makes the body. `reload` reads the election and draws all again; `retitle` changes only the title and stage.
 */
export function electionFrame({ path: [name = ""], signal }, tab, draw) {
  const top = h("div");
  const drawTop = drawer(top, (/** @type {{title: string, stage?: Stage}} */ { title, stage }) =>
    heading(title, { back: [href(["voting"]), "All elections"], beside: stage && stageBadge(stage) }),
  );
  const retitle = (/** @type {Election} */ { draft, stage }) => {
    if (signal.aborted) return;
    const focused = document.activeElement === top.querySelector("h1");
    drawTop({ title: draft.title, stage });
    if (focused) top.querySelector("h1")?.focus({ preventScroll: true });
  };
  const body = h("div", { class: "stack" });
  const reload = async () => {
    /** @type {Election} */
    const election = await json(["elections", name]);
    if (signal.aborted) return;
    retitle(election);
    fill(body, draw(election, reload, retitle));
  };
  const links = Object.entries(TABS).map(([each, text]) => ({
    text,
    href: electionHref(name, /** @type {keyof typeof TABS} */ (each)),
    current: each === tab,
  }));
  drawTop({ title: name });
  return [top, tabs("This election", links), loaded(() => reload().then(() => body))];
}
