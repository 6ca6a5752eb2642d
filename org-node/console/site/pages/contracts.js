// A form for every function of every ledger's contract, deployed ones too.

import { h } from "../lib/dom.js";
import { plural } from "../lib/format.js";
import { call, json, query } from "../lib/gateway.js";
import { href } from "../lib/routes.js";
import { jsonBlock } from "../ui/entries.js";
import { form } from "../ui/forms.js";
import { badge, card, empty, heading, prose, small, stack, tabs } from "../ui/parts.js";
import { receipted } from "../ui/receipts.js";
import { schemaFields } from "../ui/schema-fields.js";
import { loaded } from "../ui/states.js";

/** @import { Contract, FunctionSchema, Ledger, Listing } from "../lib/types.js" */

const KINDS = { call: "Commits without consensus", ordered: "Takes the ordered lane", query: "Only reads" };

/** @type {import("../lib/routes.js").Page} */
export function contractsPage({ path: [chosenLedger, chosenFunction] }) {
  const page = async () => {
    /** @type {Listing<Ledger>} */
    const { items } = await json(["ledgers"]);
    const ledger = chosenLedger ?? items[0]?.name;
    if (!ledger) return empty("No ledgers", "Deploy a contract, and its functions appear here.");
    /** @type {Contract} */
    const { description, functions, quorum, contract_version } = await json(["ledgers", ledger]);
    const chosen = chosenFunction ? functions.find(({ name }) => name === chosenFunction) : functions[0];
    const ledgers = items.map(({ name }) => ({
      text: name,
      href: href(["contracts", name]),
      current: name === ledger,
    }));
    const menu = functions.map((each) => ({
      text: [h("span", {}, each.name), " ", h("span", { class: "small" }, each.kind)],
      href: href(["contracts", ledger, each.name]),
      current: each === chosen,
    }));
    const policy = `Version ${contract_version}. A transaction needs ${plural(quorum, "organisation")}.`;
    const body = chosen ? functionForm(ledger, chosen) : empty("No such function", "Choose one from the list.");
    return [
      h("div", { class: "card" }, tabs("Ledger", ledgers), h("div", {}, h("p", {}, prose(description)), small(policy))),
      h("div", { class: "columns menu-first" }, tabs("Function", menu, "card menu"), body),
    ];
  };
  return [heading("Contracts", { about: "Run any function of any ledger, as yourself." }), loaded(page)];
}

/**
 * @param {string} ledger
 * @param {FunctionSchema} schema
 */
function functionForm(ledger, { name, kind, description, arguments: schema }) {
  const fields = schemaFields(schema);
  const result = (/** @type {unknown} */ value) => [h("h3", {}, "Result"), jsonBlock(value)];
  const ask = async () => {
    // In a URL, text goes without quotes.
    const pairs = fields.read().map(([key, value]) => [key, value.startsWith('"') ? JSON.parse(value) : value]);
    return stack(result(await query(ledger, name, Object.fromEntries(pairs))));
  };
  const send = async () => {
    const members = fields.read().map(([key, value]) => `${JSON.stringify(key)}:${value}`);
    const called = await call(ledger, name, `{${members.join()}}`);
    return stack(receipted("Done", ledger, called), called.result != null && result(called.result));
  };
  return card(
    [name, badge("plain", KINDS[kind])],
    description && h("p", {}, prose(description)),
    kind === "query" ? form("Run query", fields.view, ask) : form("Send call", fields.view, send),
  );
}
