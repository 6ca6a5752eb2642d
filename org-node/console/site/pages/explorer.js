// One organisation's chain for one ledger, newest first, and one block of it.

import { h } from "../lib/dom.js";
import { csv, save } from "../lib/files.js";
import { number, plural, writeExactly } from "../lib/format.js";
import { json, Problem } from "../lib/gateway.js";
import { href } from "../lib/routes.js";
import { ENTRY_COLUMNS, entryCells } from "../ui/entries.js";
import { action, field, form, input } from "../ui/forms.js";
import { card, empty, facts, hash, heading, row, small, table, tabs } from "../ui/parts.js";
import { live, loaded, region } from "../ui/states.js";

/** @import { Page } from "../lib/routes.js" */
/** @import { Block, Blocks, Ledger, Listing, Status } from "../lib/types.js" */

const PAGE_BLOCKS = 15;
/** Rejections are rare, so more blocks are searched at once. */
const SEARCHED_BLOCKS = 100;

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
    const view = { org, show: search.get("show") ?? undefined };
    const link = (/** @type {string} */ text, /** @type {boolean} */ current, change = {}, to = ledger) => ({
      text,
      current,
      href: href(["explorer", to], { ...view, ...change }),
    });
    const choices = facts({
      Ledger: tabs(
        "Ledger",
        ledgers.map((other) => link(other, other === ledger, {}, other)),
      ),
      "Chain of": tabs(
        "Organisation",
        orgs.map((member) => link(member.name, member.name === org, { org: member.name })),
      ),
      Show: tabs("Show", [
        link("Entries", !view.show, { show: undefined }),
        link("Blocks", view.show === "blocks", { show: "blocks" }),
        link("Rejections", view.show === "rejections", { show: "rejections" }),
        { text: "Fork evidence", current: false, href: href(["forks"]) },
      ]),
    });
    const top = h(
      "div",
      { class: "columns" },
      h("div", { class: "card" }, choices),
      h("div", { class: "card" }, finder(ledger, ledgers, org)),
    );
    return [top, chain(ledger, view, search.get("before") ?? undefined, signal)];
  };
  return [heading("Explorer", { about: "What each organisation has signed into its chains." }), loaded(page)];
}

/**
 * @param {string} ledger
 * @param {{org?: string, show?: string}} view
 * @param {string | undefined} before
 * @param {AbortSignal} signal
 */
function chain(ledger, view, before, signal) {
  const limit = view.show === "rejections" ? SEARCHED_BLOCKS : PAGE_BLOCKS;
  const load = async () => {
    const search = { org: view.org };
    /** @type {Blocks} */
    const page = await json(["ledgers", ledger, "blocks"], { search: { ...search, before, limit } });
    if (view.show !== "rejections") return page;
    // The listing has only the start of a large block.
    const whole = (/** @type {Block} */ block) =>
      block.rejected > 0 && block.size > block.entries.length
        ? json(["ledgers", ledger, "blocks", block.height], { search })
        : block;
    return { ...page, items: await Promise.all(page.items.map(whole)) };
  };
  const draw = (/** @type {Blocks} */ { org, items, next, height }) => {
    const [newest, oldest] = [items[0], items.at(-1)];
    if (!newest || !oldest) return card(ledger, empty("No blocks here", "A block is made when a call is committed."));
    const range = small(`Blocks ${number(oldest.height)} to ${number(newest.height)} of ${number(height)} at ${org}`);
    const pages = row(
      before && h("a", { class: "button", href: href(["explorer", ledger], view) }, "Newest"),
      next !== null &&
        h("a", { class: "button", href: href(["explorer", ledger], { ...view, before: next }) }, "Older"),
    );
    const rows = view.show === "blocks" ? blockTable(ledger, org, items) : entryTable(ledger, org, items, view.show);
    return card([ledger, range], rows, pages.hasChildNodes() && pages);
  };
  return live({ signal, ledger: ledger === "governance" ? undefined : ledger, load, build: () => region(draw) });
}

/**
 * @param {string} ledger
 * @param {string | undefined} org
 * @param {number} height
 */
function blockLink(ledger, org, height, text = number(height)) {
  return h("a", { href: href(["explorer", ledger, "blocks", height], { org }) }, text);
}

/**
 * @param {string} ledger
 * @param {string} org
 * @param {Block[]} blocks
 */
function blockTable(ledger, org, blocks) {
  const cells = (/** @type {Block} */ block) => [
    blockLink(ledger, org, block.height),
    hash(block.hash),
    hash(block.previous),
    number(block.size),
    number(block.rejected),
  ];
  return table(["Block", "Hash", "Previous", "Entries", "Rejected"], blocks.map(cells));
}

/**
 * @param {string} ledger
 * @param {string} org
 * @param {Block[]} blocks
 * @param {string} [show]
 */
function entryTable(ledger, org, blocks, show) {
  const rows = blocks.flatMap(({ height, entries, size }) => {
    const wanted = entries.filter((entry) => show !== "rejections" || entry.kind === "rejected");
    const listed = wanted.toReversed().map((entry) => [blockLink(ledger, org, height), ...entryCells(ledger, entry)]);
    if (show === "rejections" || size === entries.length) return listed;
    const rest = blockLink(ledger, org, height, plural(size - entries.length, "more entry", "more entries"));
    return [[blockLink(ledger, org, height), "", rest, "", ""], ...listed];
  });
  if (rows.length > 0) return table(["Block", ...ENTRY_COLUMNS], rows);
  return empty("No rejections in these blocks", "An organisation records one when it is sent an invalid transaction.");
}

/**
 * @param {string} ledger
 * @param {string[]} ledgers
 * @param {string | undefined} org
 */
function finder(ledger, ledgers, org) {
  const wanted = input({ required: true });
  return form("Find", field("Transaction id or block height", wanted), async () => {
    const text = wanted.value.trim().toLowerCase();
    if (/^\d{1,15}$/.test(text)) {
      location.hash = href(["explorer", ledger, "blocks", text], { org });
      return;
    }
    if (!/^[0-9a-f]{64}$/.test(text))
      throw new Error("A transaction's id has 64 hexadecimal digits, and a height is a number.");
    for (const candidate of new Set([ledger, ...ledgers])) {
      try {
        await json(["ledgers", candidate, "transactions", text]);
        location.hash = href(["explorer", candidate, "transactions", text]);
        return;
      } catch (error) {
        if (!(error instanceof Problem && error.status === 404)) throw error;
      }
    }
    throw new Error("No ledger has a transaction with this id.");
  });
}

/** @type {Page} */
export function blockPage({ path: [ledger = "", , height = ""], search }) {
  const org = search.get("org") ?? undefined;
  const page = async () => {
    /** @type {Block} */
    const block = await json(["ledgers", ledger, "blocks", height], { search: { org } });
    const code = (/** @type {string} */ text) => h("code", {}, text);
    const earlier = href(["explorer", ledger, "blocks", block.height - 1], { org });
    const header = facts({
      Hash: code(block.hash),
      Previous: block.height > 1 ? h("a", { href: earlier }, code(block.previous)) : "None: this is the first block",
      "Merkle root": code(block.root),
      Epoch: block.epoch,
      Signature: code(block.signature),
    });
    const rows = block.entries.map((entry) => entryCells(ledger, entry));
    const exportCsv = action("Export CSV", async () => exportBlock(ledger, block));
    return [
      card("Header", header),
      card(plural(block.size, "entry", "entries"), table(ENTRY_COLUMNS, rows), exportCsv),
    ];
  };
  const about = `Of the ledger ${ledger}${org ? `, signed by ${org}` : ""}.`;
  return [heading(`Block ${height}`, { about, back: [href(["explorer", ledger], { org }), "Explorer"] }), loaded(page)];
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
