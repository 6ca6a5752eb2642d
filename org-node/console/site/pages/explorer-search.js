// Finding things in an organisation's chains. The gateway reads a stretch at a time, so the page says how far it got.

import { fill, h } from "../lib/dom.js";
import { messageOf, number, plural } from "../lib/format.js";
import { json, Problem } from "../lib/gateway.js";
import { blockHref, listHref, transactionHref } from "../lib/place.js";
import { session } from "../lib/session.js";
import { ENTRY_COLUMNS, entryCells } from "../ui/entries.js";
import { action, field, form, input } from "../ui/forms.js";
import { card, empty, facts, hash, name, row, small, stack, table } from "../ui/parts.js";
import { loading } from "../ui/states.js";

/** @import { Place } from "../lib/place.js" */
/** @import { Match, SearchPage } from "../lib/types.js" */

/**
 * How far the search of one chain has got.
 * @typedef {object} Progress
 * @property {string} ledger
 * @property {Match[]} matches
 * @property {SearchPage["searched"]} [searched]
 * @property {string | null} [next] Null at the chain's start.
 * @property {boolean} [archived] Whether it has ended where the chain is pruned.
 * @property {unknown} [failure]
 */

const WHOLE_ID = /^[0-9a-f]{64}$/i;
const SHORT_ID = /^[0-9a-f]{6,64}$/i;
/** Longer numbers are short ids that happen to have no letter. */
const HEIGHT = /^\d{1,9}$/;

/** @type {{address: string, chains: Progress[]} | undefined} The last search, for whoever comes back from a match. */
let kept;
/** Whether the user has just asked for an id, and so wants its page and not a list of one. */
let isLookingUp = false;

session.addEventListener("change", () => {
  kept = undefined;
});

/**
 * @param {string[]} ledgers The one in view comes first.
 * @param {Place} place
 * @param {AbortSignal} signal
 */
export function finder(ledgers, place, signal) {
  const [ledger = ""] = ledgers;
  const wanted = input({ required: true, value: place.q });
  const hint = "A transaction id or a block hash, whole or short; a block height; a client; or a function.";
  return form("Find", field("Search for", wanted, hint), async () => {
    const text = wanted.value.trim().replace(/(…|\.\.+)$/, "");
    const height = text.replaceAll(",", "");
    const holder = WHOLE_ID.test(text) && (await holderOf(text, ledgers));
    if (signal.aborted || !text) return;
    if (holder) {
      location.hash = transactionHref(holder, text.toLowerCase(), holder === ledger ? place : { org: place.org });
    } else if (HEIGHT.test(height)) {
      location.hash = blockHref(ledger, height, place);
    } else {
      kept = undefined;
      isLookingUp = SHORT_ID.test(text);
      const address = listHref(ledger, { org: place.org, q: text });
      if (location.hash === address) window.dispatchEvent(new Event("hashchange"));
      else location.hash = address;
    }
  });
}

/**
 * The ledger that has a call. By its whole id that is found at any depth, and on a private ledger if it is one's own.
 * @param {string} id
 * @param {string[]} ledgers
 */
async function holderOf(id, ledgers) {
  for (const ledger of ledgers) {
    try {
      await json(["ledgers", ledger, "transactions", id]);
      return ledger;
    } catch (error) {
      if (!(error instanceof Problem && (error.status === 404 || error.code === "private_ledger"))) throw error;
    }
  }
}

/**
 * What matches `place.q` in these ledgers, or else their rejections.
 * @param {string[]} ledgers The one in view comes first.
 * @param {Place} place
 * @param {AbortSignal} signal
 */
export function results(ledgers, place, signal) {
  const { org, q } = place;
  const address = listHref(q ? "" : (ledgers[0] ?? ""), place);
  /** @type {Progress[]} */
  const chains = kept?.address === address ? kept.chains : ledgers.map((ledger) => ({ ledger, matches: [] }));
  const opensMatch = isLookingUp;
  isLookingUp = false;
  kept = undefined;
  const view = stack();
  // It is kept only on the way to a match, so that a search from anywhere else sees the newest blocks.
  view.addEventListener("click", ({ target }) => {
    const copy = chains.map((chain) => ({ ...chain }));
    if (target instanceof Element && target.closest("a")) kept = { address, chains: copy };
  });

  const advance = async (/** @type {Progress} */ chain) => {
    const search = { org, q, kind: q ? undefined : "rejected", from: chain.next ?? undefined };
    try {
      /** @type {SearchPage} */
      const { items, searched, next, archived } = await json(["ledgers", chain.ledger, "search"], { search });
      // Its button was drawn anew meanwhile, and pressed again.
      if (chain.next !== undefined && chain.next !== search.from) return;
      chain.matches = [...chain.matches, ...items];
      if (searched) chain.searched = { ...searched, highest: chain.searched?.highest ?? searched.highest };
      chain.archived = archived;
      chain.next = next;
      chain.failure = undefined;
    } catch (error) {
      chain.failure = error;
    }
    draw();
  };
  const draw = () => {
    const title = q ? ["Matches for ", name(`“${q}”`)] : "Rejections";
    const reaches = chains.map((chain) => [chain.ledger, row(h("div", {}, reach(chain)), onward(chain))]);
    fill(
      view,
      card([title, small(`In the chains of ${org}, each from its newest block`)], matchTable(chains, place)),
      card("How far it looked", facts(Object.fromEntries(reaches))),
    );
  };
  const onward = (/** @type {Progress} */ chain) => {
    if (isPrivate(chain) || !(chain.next || chain.failure)) return null;
    const verb = chain.failure ? "Try again" : "Look further";
    return action(verb, () => advance(chain), { "aria-label": `${verb} in ${chain.ledger}` });
  };
  const run = async () => {
    for (const chain of chains.filter(isWaiting)) {
      if (signal.aborted) return;
      await advance(chain);
    }
    const [only, ...others] = chains.flatMap(({ ledger, matches }) => matches.map((match) => ({ ledger, ...match })));
    if (!opensMatch || signal.aborted || !only || others.length > 0) return;
    const { ledger, entry, height } = only;
    const hasPage = entry && entry.kind !== "rejected";
    location.replace(hasPage ? transactionHref(ledger, entry.id, { org }) : blockHref(ledger, height, { org }));
  };
  draw();
  run();
  return view;
}

/** @param {Progress} chain */
function isWaiting({ next, failure }) {
  return next === undefined && !failure;
}

/** @param {Progress} chain */
function isPrivate({ failure }) {
  return failure instanceof Problem && failure.code === "private_ledger";
}

/** @param {Progress} chain */
function reach(chain) {
  const { searched, next, archived, failure } = chain;
  if (isPrivate(chain)) return "Nothing, since it is private. Your own calls are found by their whole id.";
  if (isWaiting(chain)) return "Not yet";
  const trouble = failure !== undefined && h("p", { class: "note bad" }, messageOf(failure));
  if (!searched) return trouble || (archived ? "Nothing, since all its blocks are pruned" : "It has no blocks");
  if (next === null && !archived)
    return searched.highest === 1 ? "Its only block" : `All ${plural(searched.highest, "block")}`;
  return [
    `Back to block ${number(searched.lowest)} of ${number(searched.highest)}`,
    archived && ". The older ones are pruned",
    trouble,
  ];
}

/**
 * @param {Progress[]} chains
 * @param {Place} place
 */
function matchTable(chains, place) {
  const rows = chains.flatMap(({ ledger, matches }) =>
    matches.map(({ height, entry, hash: digits }) => {
      const block = blockHref(ledger, height, place);
      const cells = entry
        ? entryCells(ledger, entry, place)
        : [h("a", { href: block }, hash(digits)), "A block", "", ""];
      return [ledger, h("a", { href: block }, number(height)), ...cells];
    }),
  );
  if (rows.length > 0) return table(["Ledger", "Block", ...ENTRY_COLUMNS], rows);
  if (chains.some(isWaiting)) return loading();
  if (chains.every((chain) => chain.failure)) return empty("Nothing could be searched", "The reason is below.");
  const extent = chains.every((chain) => chain.next === null && !chain.archived)
    ? ""
    : " in the blocks that were searched";
  if (!place.q)
    return empty(`No rejections${extent}`, "An organisation records one when it is sent an invalid transaction.");
  const advice =
    "Names must be whole, and an id needs 6 digits. A block's hash is only in its own organisation's chain.";
  return empty(`Nothing found${extent}`, advice);
}
