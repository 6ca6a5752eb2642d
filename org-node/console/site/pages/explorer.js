// One organisation's chain for one ledger, newest first, and one block of it.

import { h } from "../lib/dom.js";
import { csv, save } from "../lib/files.js";
import { number, plural, writeExactly } from "../lib/format.js";
import { json } from "../lib/gateway.js";
import { blockHref, listHref, placeOf } from "../lib/place.js";
import { href } from "../lib/routes.js";
import { ENTRY_COLUMNS, entryCells } from "../ui/entries.js";
import { action } from "../ui/forms.js";
import { card, empty, facts, hash, heading, row, small, table, tabs } from "../ui/parts.js";
import { live, loaded, region } from "../ui/states.js";
import { finder, results } from "./explorer-search.js";

/** @import { Place } from "../lib/place.js" */
/** @import { Page } from "../lib/routes.js" */
/** @import { Block, Blocks, Ledger, Listing, Status } from "../lib/types.js" */

const PAGE_BLOCKS = 15;

/** @type {Page} */
export function explorerPage({ path: [chosen], search, signal }) {
  const page = async () => {
    /** @type {[Listing<Ledger>, Status]} */
    const [{ items }, { orgs }] = await Promise.all([
      json(["ledgers"]),
      json(["status"], { search: { digests: "false" } }),
    ]);
    const ledgers = [...items.map((item) => item.name), "governance"];
    const ledger = chosen ?? ledgers[0] ?? "";
    const org = search.get("org") ?? (orgs.find((member) => member.status) ?? orgs[0])?.name;
    const place = { ...placeOf(search), org };
    const { show, q } = place;
    const listing = (/** @type {string} */ text, /** @type {string | undefined} */ kind) => ({
      text,
      current: !q && show === kind,
      href: listHref(ledger, { org, show: kind, before: kind === "rejections" ? undefined : place.before }),
    });
    const choices = facts({
      Ledger: tabs(
        "Ledger",
        ledgers.map((text) => ({ text, current: !q && text === ledger, href: listHref(text, { org, show }) })),
      ),
      "Chain of": tabs(
        "Organisation",
        orgs.map(({ name }) => ({ text: name, current: name === org, href: listHref(ledger, { org: name, show, q }) })),
      ),
      Show: tabs("Show", [
        listing("Entries", undefined),
        listing("Blocks", "blocks"),
        listing("Rejections", "rejections"),
        { text: "Fork evidence", current: false, href: href(["forks"], { ledger, ...place }) },
      ]),
    });
    const searched = [...new Set([ledger, ...ledgers])];
    const top = h(
      "div",
      { class: "columns" },
      h("div", { class: "card" }, choices),
      h("div", { class: "card" }, finder(searched, place, signal)),
    );
    if (q) return [top, results(searched, place, signal)];
    return [top, show === "rejections" ? results([ledger], place, signal) : chain(ledger, place, signal)];
  };
  return [heading("Explorer", { about: "What each organisation has signed into its chains." }), loaded(page)];
}

/**
 * @param {string} ledger
 * @param {Place} place
 * @param {AbortSignal} signal
 */
function chain(ledger, place, signal) {
  const { org, before, show } = place;
  /** @type {() => Promise<Blocks>} */
  const load = () => json(["ledgers", ledger, "blocks"], { search: { org, before, limit: PAGE_BLOCKS } });
  const draw = (/** @type {Blocks} */ { items, next, height, archived }) => {
    const [newest, oldest] = [items[0], items.at(-1)];
    const pruned =
      archived && `${org} has pruned its older blocks. Another organisation, or an archive, may have them.`;
    if (!newest || !oldest)
      return card(ledger, empty("No blocks here", pruned || "A block is made when a call is committed."));
    const range = small(`Blocks ${number(oldest.height)} to ${number(newest.height)} of ${number(height)} at ${org}`);
    const turn = (/** @type {string} */ text, /** @type {number | undefined} */ to) =>
      h("a", { class: "button", href: listHref(ledger, { ...place, before: to?.toString() }) }, text);
    const newer = newest.height + PAGE_BLOCKS + 1;
    const pages = row(
      before && turn("Newest", undefined),
      before && newer <= height && turn("Newer", newer),
      next !== null && turn("Older", next),
    );
    const rows = show === "blocks" ? blockTable(ledger, items, place) : entryTable(ledger, items, place);
    return card([ledger, range], rows, pruned && small(pruned), pages.hasChildNodes() && pages);
  };
  return live({ signal, ledger: ledger === "governance" ? undefined : ledger, load, build: () => region(draw) });
}

/**
 * @param {string} ledger
 * @param {number} height
 * @param {Place} place
 */
function blockLink(ledger, height, place, text = number(height)) {
  return h("a", { href: blockHref(ledger, height, place) }, text);
}

/**
 * @param {string} ledger
 * @param {Block[]} blocks
 * @param {Place} place
 */
function blockTable(ledger, blocks, place) {
  const cells = (/** @type {Block} */ block) => [
    blockLink(ledger, block.height, place),
    hash(block.hash),
    hash(block.previous),
    number(block.size),
    number(block.rejected),
  ];
  return table(["Block", "Hash", "Previous", "Entries", "Rejected"], blocks.map(cells));
}

/**
 * @param {string} ledger
 * @param {Block[]} blocks
 * @param {Place} place
 */
function entryTable(ledger, blocks, place) {
  const rows = blocks.flatMap(({ height, entries, size }) => {
    const link = (text = number(height)) => blockLink(ledger, height, place, text);
    const listed = entries.toReversed().map((entry) => [link(), ...entryCells(ledger, entry, place)]);
    if (size === entries.length) return listed;
    return [[link(), "", link(plural(size - entries.length, "more entry", "more entries")), "", ""], ...listed];
  });
  return table(["Block", ...ENTRY_COLUMNS], rows);
}

/** @type {Page} */
export function blockPage({ path: [ledger = "", , height = ""], search }) {
  const place = placeOf(search);
  const { org } = place;
  const page = async () => {
    /** @type {Block} */
    const block = await json(["ledgers", ledger, "blocks", height], { search: { org } });
    const code = (/** @type {string} */ text) => h("code", {}, text);
    const earlier = blockHref(ledger, block.height - 1, place);
    const header = facts({
      Hash: code(block.hash),
      Previous: block.height > 1 ? h("a", { href: earlier }, code(block.previous)) : "None: this is the first block",
      "Merkle root": code(block.root),
      Epoch: block.epoch,
      Signature: code(block.signature),
    });
    const rows = block.entries.map((entry) => entryCells(ledger, entry, place));
    const exportCsv = action("Export CSV", async () => exportBlock(ledger, block));
    return [
      card("Header", header),
      card(plural(block.size, "entry", "entries"), table(ENTRY_COLUMNS, rows), exportCsv),
    ];
  };
  const about = `Of the ledger ${ledger}${org ? `, signed by ${org}` : ""}.`;
  return [heading(`Block ${height}`, { about, back: [listHref(ledger, place), "Explorer"] }), loaded(page)];
}

/**
 * @param {string} ledger
 * @param {Block} block
 */
function exportBlock(ledger, { height, entries }) {
  const rows = entries.map((entry) => [
    entry.id,
    entry.kind,
    entry.verdict,
    entry.client ?? "",
    entry.function ?? "",
    entry.arguments ? writeExactly(entry.arguments) : "",
    entry.refusal?.message ?? "",
  ]);
  const columns = ["id", "kind", "verdict", "client", "function", "arguments", "refusal"];
  save(`${ledger} block ${height}`, "csv", csv([columns, ...rows]));
}
