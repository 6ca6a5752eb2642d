// The forms of a deployed module, and what forms say when a call fails.

import assert from "node:assert/strict";
import { it } from "node:test";
import { card, download, follow, inspect, open, press, see, visit } from "../browser.js";
import { deployEcho } from "./echo.js";

const LARGEST = "18446744073709551615";

/** One argument of each sort that the SDK describes. */
const USUAL = `{"type": "object", "required": ["count", "note", "colour"], "properties": {
  "count": {"type": "integer", "minimum": 0, "maximum": ${LARGEST}},
  "note": {"type": "string", "description": "Any <i>text</i>."},
  "colour": {"type": "string", "enum": ["red", "green"]},
  "urgent": {"type": "boolean"},
  "price": {"type": "string", "format": "decimal"},
  "due": {"type": "string", "format": "date-time"},
  "tags": {"type": "array", "items": {"type": "string"}},
  "shares": {"type": "object", "additionalProperties": {"type": "integer"}},
  "unused": {"type": "integer"}}}`;

/** What only a module written by hand would say. */
const ODD = `{"type": "object", "required": 7, "properties": {
  "anything": true,
  "nothing": null,
  "level": {"enum": [${LARGEST}, {"a": 1}], "description": 3},
  "wrong": {"type": ["string", 1], "enum": 4, "items": "x", "properties": "yz"},
  "endless": {"type": "array", "items": {"$ref": "#/paths"}, "prefixItems": {}}}}`;

export function deployedTests(world) {
  it("runs a deployed module's functions from forms, and sends exactly what was typed", async (test) => {
    const { admin, url } = world.network;
    await deployEcho(world.network, "echo", [
      { name: "post", kind: "call", schema: USUAL },
      { name: "order", kind: "ordered", schema: USUAL },
      { name: "ask", kind: "query", schema: USUAL },
      { name: "odd", kind: "ordered", schema: ODD },
    ]);
    await admin.query("echo", "ask", {});
    const page = await open(test, world, admin.link);
    const shown = async () => (await page.locator("pre").last().textContent()).replace(/\n\s*/g, "");
    const typed = { Count: ` 0${LARGEST}`, Note: '007 "<b>"', Price: "1.50", Due: "2030-01-31T18:00", Tags: "a\n\nb" };
    for (const [name, button] of Object.entries({ post: "Send call", order: "Send call", ask: "Run query" })) {
      await visit(page, `${url}#/contracts/echo/${name}`);
      await see(page, `A whole number from 0 to ${LARGEST}`);
      await see(page, 'such as {"key":1}');
      for (const [label, value] of Object.entries(typed)) await page.getByLabel(label).fill(value);
      await page.getByLabel("Colour").selectOption("green");
      await page.getByLabel("Urgent").selectOption("false");
      await page.getByLabel("Shares").fill(`{"ann": ${LARGEST}}`);
      await press(page, button);
      await see(page, '"colour"');
      assert.equal(
        await shown(),
        `{"count": ${LARGEST},"note": "007 \\"<b>\\"","colour": "green","urgent": false,"price": "1.50",` +
          `"due": "2030-01-31T17:00:00.000Z","tags": ["a","b"],"shares": {"ann": ${LARGEST}}}`,
      );
    }
    await inspect(page, "deployed-query");

    await follow(page, "odd ordered");
    await page.getByLabel("Anything").fill("[null]");
    await page.getByLabel("Level").selectOption(LARGEST);
    await press(page, "Send call");
    await see(page, '"anything"');
    assert.equal(await shown(), `{"anything": [null],"level": ${LARGEST}}`);
    await inspect(page, "deployed-odd");
    await follow(page, "See it in the explorer");
    await see(card(page, "Outcome"), LARGEST);
  });

  it("links to a refused call, and words errors for a person, with names as they are spelt", async (test) => {
    const { admin, url } = world.network;
    const page = await open(test, world, admin.link);
    await visit(page, `${url}#/contracts/bank/withdraw`);
    await page.getByLabel("Amount").fill("5");
    await press(page, "Send call");
    await see(page.getByRole("alert"), "See it in the explorer");
    await inspect(page, "refused");
    await follow(page, "See it in the explorer");
    await see(card(page, "Outcome"), "Refused");
    const { path } = await download(page, "Download receipt");
    await follow(page, "Verify");
    await page.getByLabel("Drop a receipt").setInputFiles(path);
    await see(page, "Valid proof of a refusal");

    await visit(page, `${url}#/explorer/bank/blocks/999`);
    await see(page.getByRole("alert"), /^org1 has \d+ blocks/);
    await visit(page, `${url}#/explorer/bank?org=org9`);
    await see(page.getByRole("alert"), /^There is no organisation/);
    await follow(page, "People");
    await page.getByLabel("Name", { exact: true }).fill("admin");
    await press(page, "Enrol");
    await see(page.getByRole("alert"), /^admin@org1 exists/);

    await visit(page, `${url}#/contracts/bank/withdraw`);
    for (const [status, code, detail, words] of [
      [409, "late", "it does not count; bid again with a new Idempotency-Key", "It does not count; bid again."],
      [504, "outcome_unknown", "Repeat the request with the same Idempotency-Key", "Too few organisations"],
      [422, "idempotency_key_reused", "this Idempotency-Key belongs to another call", "mistaken for an earlier"],
    ]) {
      const refuse = (route) => route.fulfill({ status, json: { code, detail } });
      await page.route("**/calls/withdraw?*", refuse, { times: 1 });
      await page.getByLabel("Amount").fill("6");
      await press(page, "Send call");
      await see(page.getByRole("alert"), words);
      assert.doesNotMatch(await page.locator("main").textContent(), /Idempotency/);
    }
  });
}
