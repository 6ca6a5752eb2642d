import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { it } from "node:test";
import { promisify } from "node:util";
import { card, follow, inspect, open, see, visit } from "../browser.js";

export function apiTests(world) {
  it("describes every route of every group, whatever its schemas, with a request that a shell runs", async (test) => {
    const { admin, url } = world.network;
    const page = await open(test, world, "about:blank");
    await page.route("**/openapi.json", async (route) => {
      const json = await (await route.fetch()).json();
      const endless = { $ref: "#/components/schemas/Entry" };
      Object.assign(json.components.schemas.Entry.properties, { a: true, b: false, c: { anyOf: [endless, endless] } });
      await route.fulfill({ json });
    });
    await page.goto(`${url}docs`);
    await follow(page, "Tokens");
    await see(card(page, "Tokens"), "Authorization: Bearer");
    await inspect(page, "api-tokens");
    await follow(page, "Errors");
    await see(page.getByRole("row", { name: "outcome_unknown" }), "may count");
    await inspect(page, "api-errors");

    const requests = new Map();
    const [, , ...groups] = await page.getByRole("navigation", { name: "Group" }).getByRole("link").allTextContents();
    assert.ok(groups.includes("Explorer") && groups.includes("echo"), `${groups}`);
    for (const group of groups) {
      await visit(page, `${url}#/api/${group}`);
      await card(page, group).waitFor();
      const routes = page.locator("details");
      await routes.evaluateAll((all) => all.map((each) => each.setAttribute("open", "")));
      await page.waitForFunction(() => !document.querySelector("details:not(:has(button))"));
      const read = (all) =>
        all.map((each) => [each.querySelector("code").textContent, each.querySelector("pre").textContent]);
      for (const [path, request] of await routes.evaluateAll(read)) requests.set(path, request);
      if (group === "echo") await inspect(page, "api-requests");
    }

    const run = async (path, KEY = "") => {
      const env = { PATH: process.env.PATH, TOKEN: admin.token, KEY };
      return JSON.parse((await promisify(execFile)("sh", ["-c", requests.get(path)], { env })).stdout);
    };
    assert.equal((await run("/v1/me")).id, "admin@org1");
    assert.deepEqual(await run("/v1/ledgers/echo/queries/ask"), { count: 1, note: "note", colour: "red" });
    assert.equal((await run("/v1/ledgers/echo/calls/post")).result.colour, "red");
    const first = await run("/v1/ledgers/auction/calls/create", "once");
    assert.ok(first.receipts);
    assert.equal((await run("/v1/ledgers/auction/calls/create", "once")).tx, first.tx);
  });
}
