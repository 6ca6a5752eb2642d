// The network: each organisation's health and heights, and whether they agree.

import { h } from "../lib/dom.js";
import { number, plural } from "../lib/format.js";
import { json } from "../lib/gateway.js";
import { href } from "../lib/routes.js";
import { trend } from "../ui/charts.js";
import { badge, card, facts, hash, heading, notice, small, table, tile } from "../ui/parts.js";
import { live, region } from "../ui/states.js";

/** @import { ChainStatus, OrgStatus, Status } from "../lib/types.js" */

/** @type {import("../lib/routes.js").Page} */
export function networkPage({ signal }) {
  /** @type {() => Promise<Status>} */
  const load = () => json(["status"]);
  const build = (/** @type {Status} */ first) => {
    const parts = [region(summary), region(organisations), region(ledgers), region(settings)];
    const [figures, members, chains, about] = parts.map((part) => part.view);
    const rate = trend("Calls a second", (value) => number(Math.round(value * 10) / 10));
    let before = { time: performance.now(), calls: calls(first) };
    rate.add(0);
    const update = (/** @type {Status} */ status) => {
      for (const part of parts) part.update(status);
      const now = { time: performance.now(), calls: Math.max(calls(status), before.calls) };
      if (now.time - before.time < 1000) return;
      rate.add(((now.calls - before.calls) * 1000) / (now.time - before.time));
      before = now;
    };
    const foot = h("div", { class: "columns" }, card("Activity", rate.view), about);
    return { view: [figures, members, chains, foot], update };
  };
  return [
    heading("Network", { about: "Each organisation keeps its own chains. They agree when they hold the same calls." }),
    live({ signal, load, build }),
  ];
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

/** @param {Status} status */
function calls({ orgs }) {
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

/** @param {Status} status */
function summary({ orgs, converged }) {
  const up = orgs.filter((org) => org.status);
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

/** @param {Status} status */
function organisations({ orgs }) {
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
    small("The figures are the heights of the chains. They differ, since each organisation cuts its own blocks."),
  );
}

/** @param {OrgStatus[]} orgs */
function ledgerNames(orgs) {
  return [...new Set(orgs.flatMap(({ status }) => status?.ledgers.map((chain) => chain.name) ?? []))];
}

/** @param {Status} status */
function ledgers({ orgs }) {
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
