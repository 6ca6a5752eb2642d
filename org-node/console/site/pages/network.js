// The network: each organisation's health and heights, and whether they agree.

import { fill, h } from "../lib/dom.js";
import { number, plural } from "../lib/format.js";
import { json } from "../lib/gateway.js";
import { href } from "../lib/routes.js";
import { trend } from "../ui/charts.js";
import { badge, card, facts, hash, heading, notice, small, table, tile } from "../ui/parts.js";
import { live, region } from "../ui/states.js";

/** @import { ChainStatus, OrgStatus, Status } from "../lib/types.js" */

/** The gateway answers for silent organisations within seconds, so a request that takes this long is lost. */
const STATUS_MS = 15_000;

/** @type {import("../lib/routes.js").Page} */
export function networkPage({ signal }) {
  /** @type {() => Promise<Status>} */
  const load = () => json(["status"], { signal: AbortSignal.timeout(STATUS_MS) });
  const build = () => {
    const figures = region(summary);
    const members = region(organisations);
    const chains = region(ledgers);
    const about = region(settings);
    const rate = activity();
    const update = (/** @type {Status} */ status) => {
      for (const part of [figures, members, chains, about, rate]) part.update(status);
    };
    const lapse = () => {
      for (const part of [figures, members, chains, rate]) part.update(undefined);
    };
    const foot = h("div", { class: "columns" }, card("Activity", rate.view), about.view);
    return { view: [figures.view, members.view, chains.view, foot], update, lapse };
  };
  return [
    heading("Network", { about: "Each organisation keeps its own chains. They agree when they hold the same calls." }),
    live({ signal, load, build }),
  ];
}

/** Calls a second, from how the highest count grows. */
function activity() {
  const rate = trend("Calls a second", (value) => number(Math.round(value * 10) / 10));
  const note = small();
  /** @type {{time: number, names: string[]} | undefined} */
  let before;
  let highest = 0;
  const update = (/** @type {Status | undefined} */ status) => {
    const up = status?.orgs.filter((org) => org.status) ?? [];
    const time = performance.now();
    const names = up.map((org) => org.name);
    const count = Math.max(calls(up), highest);
    // The calls of an organisation that has only just begun to answer were not made just now.
    const earlier = names.length > 0 && names.every((org) => before?.names.includes(org)) ? before : undefined;
    if (earlier && time - earlier.time < 1000) return;
    if (earlier) rate.add(((count - highest) * 1000) / (time - earlier.time));
    fill(note, names.length > 0 ? "Measuring…" : "Not known at the moment.");
    note.hidden = earlier !== undefined;
    rate.view.hidden = !note.hidden;
    before = { time, names };
    highest = count;
  };
  return { view: [rate.view, note], update };
}

/**
 * The most that any organisation reports of something.
 * @param {OrgStatus[]} orgs
 * @param {(status: NonNullable<OrgStatus["status"]>) => number} read
 */
function most(orgs, read) {
  return Math.max(0, ...orgs.map(({ status }) => (status ? read(status) : 0)));
}

/** @param {{ledgers: ChainStatus[]}} status */
function accepted({ ledgers }) {
  return ledgers.reduce((sum, chain) => sum + chain.accepted, 0);
}

/** @param {OrgStatus[]} orgs */
function calls(orgs) {
  return most(orgs, (status) => accepted(status) + status.lane.executed);
}

/**
 * One ledger's chain at each organisation that answers.
 * @param {OrgStatus[]} orgs
 * @param {string} ledger
 */
function chainsOf(orgs, ledger) {
  return orgs.flatMap(({ status }) => status?.ledgers.filter((chain) => chain.name === ledger) ?? []);
}

/**
 * How many of the values equal the given one.
 * @template Value
 * @param {Value[]} values
 * @param {Value} value
 */
function alike(values, value) {
  return values.filter((other) => other === value).length;
}

/** @param {OrgStatus} org */
function holdings({ status }) {
  return status?.ledgers.map((chain) => chain.digest).join();
}

/**
 * @param {string} up
 * @param {string} why
 */
function unknownFigures(up, why) {
  const unknown = ["State", "Transactions", "Ordered calls and seals"].map((title) => tile(title, "Unknown"));
  return h("div", { class: "tiles" }, tile("Organisations up", up, why), unknown);
}

/** @param {Status | undefined} status */
function summary(status) {
  if (!status) return unknownFigures("Unknown", "No word from the gateway");
  const { orgs, converged } = status;
  const up = orgs.filter((org) => org.status);
  if (up.length === 0) {
    const advice = "The gateway runs, but reaches no node. Until it does, it can neither make calls nor read.";
    return [notice("bad", "No organisation answers", advice), unknownFigures(`0 of ${orgs.length}`, "None answers")];
  }
  const same = new Set(up.map(holdings)).size === 1;
  const [state, why] = converged
    ? ["In agreement", "All hold the same calls"]
    : up.length === orgs.length
      ? ["Catching up", "Usual while calls come in"]
      : ["Incomplete", same ? "Those that answer agree" : "Not all answer"];
  const forked = most(orgs, (status) => status.forks) > 0;
  const pending = most(orgs, (status) => status.lane.pending);
  return [
    forked &&
      notice(
        "bad",
        "An organisation has signed two versions of its chain",
        h("a", { href: href(["forks"]) }, "See the evidence"),
      ),
    h(
      "div",
      { class: "tiles" },
      tile(
        "Organisations up",
        `${up.length} of ${orgs.length}`,
        up.length < orgs.length ? "Some do not answer" : "All answer",
      ),
      tile("State", state, why),
      tile("Transactions", number(most(orgs, accepted)), "Committed without consensus"),
      tile(
        "Ordered calls and seals",
        number(most(orgs, (status) => status.lane.executed)),
        `${number(pending)} waiting`,
      ),
    ),
  ];
}

/** @param {Status | undefined} status */
function organisations(status) {
  if (!status) return null;
  const { orgs } = status;
  const names = ledgerNames(orgs);
  const all = orgs.map(holdings);
  const cells = (/** @type {OrgStatus} */ org) => {
    const title = [h("strong", {}, org.name), small(org.address)];
    if (!org.status) return [title, [badge("bad", "Down"), small(org.error)], "Unknown", ...names.map(() => "–")];
    const silent = orgs.some(({ status }) => status?.lane.silent.includes(org.name));
    const others = alike(all, holdings(org)) - 1;
    const agreed =
      others === orgs.length - 1 ? "With all" : others > 0 ? `With ${plural(others, "other")}` : "With none yet";
    const heights = names.map((ledger) => {
      const [chain] = chainsOf([org], ledger);
      const link = { href: href(["explorer", ledger], { org: org.name }), title: `The ${ledger} chain of ${org.name}` };
      return chain ? h("a", link, number(chain.height)) : "–";
    });
    return [title, silent ? badge("wait", "Slow in the lane") : badge("good", "Up"), agreed, ...heights];
  };
  return card(
    "Organisations",
    table(["Organisation", "Health", "Agrees", ...names], orgs.map(cells)),
    names.length > 0 &&
      small("The figures are the heights of the chains. They differ, since each organisation cuts its own blocks."),
  );
}

/** @param {OrgStatus[]} orgs */
function ledgerNames(orgs) {
  return [...new Set(orgs.flatMap(({ status }) => status?.ledgers.map((chain) => chain.name) ?? []))];
}

/** @param {Status | undefined} status */
function ledgers(status) {
  const orgs = status?.orgs ?? [];
  const cells = (/** @type {string} */ ledger) => {
    const chains = chainsOf(orgs, ledger);
    const digests = chains.map((chain) => chain.digest);
    const [usual = null] = digests.toSorted((one, other) => alike(digests, other) - alike(digests, one));
    const agreeing = alike(digests, usual);
    const highest = (/** @type {"accepted" | "version" | "late" | "rejected"} */ count) =>
      number(Math.max(...chains.map((chain) => chain[count])));
    return [
      h("a", { href: href(["explorer", ledger]) }, ledger),
      badge(agreeing === orgs.length ? "good" : "wait", `${agreeing} of ${orgs.length}`),
      usual && hash(usual),
      highest("accepted"),
      highest("version"),
      highest("late"),
      highest("rejected"),
    ];
  };
  const columns = ["Ledger", "Agreement", "Digest", "Transactions", "Ordered", "Late", "Rejected"];
  const rows = ledgerNames(orgs).map(cells);
  return rows.length > 0 && card("Ledgers", table(columns, rows));
}

/** @param {Status} status */
function settings({ network, epoch, engine, rule }) {
  const ruleName = typeof rule === "string" ? rule : Object.keys(Object(rule)).join();
  return card("Settings", facts({ Fingerprint: h("code", {}, network), Epoch: epoch, Engine: engine, Rule: ruleName }));
}
