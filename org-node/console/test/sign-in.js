import assert from "node:assert/strict";
import { it } from "node:test";
import { card, follow, hold, inspect, open, press, see } from "./browser.js";

export function signInTests(world) {
  it("signs in through the printed link, and shows a new network", async (test) => {
    const { admin } = world.network;
    const page = await open(test, world, admin.link);
    await see(page, "admin@org1");
    assert.ok(!page.url().includes(admin.token));
    await see(page, "In agreement");
    await see(page.locator(".tile", { hasText: "Organisations up" }), "4 of 4");
    await see(card(page, "Organisations").getByRole("row", { name: "org4" }), "With all");

    await page.reload();
    await follow(page, "Voting");
    await see(page, "No elections yet");
    await inspect(page, "voting-empty");
    await follow(page, "Auctions");
    await see(page, "No auctions yet");
    await follow(page, "Explorer");
    await see(page, "No blocks here");
    await follow(page, "Fork evidence");
    await see(page, "No forks");
  });

  it("says that it is loading while a link's token is checked", async (test) => {
    const page = await open(test, world, "about:blank");
    const release = await hold(page, "**/v1/me");
    await page.goto(world.network.admin.link);
    await see(page.getByRole("status"), "Loading");
    await release();
    await see(page, "admin@org1");
  });

  it("serves every file under a policy that forbids markup from strings", async (test) => {
    const { url } = world.network;
    const first = await fetch(url);
    assert.match(first.headers.get("content-security-policy"), /^default-src 'none'; script-src 'self';/);
    assert.equal((await fetch(url, { headers: { "If-None-Match": first.headers.get("etag") } })).status, 304);
    for (const file of ["package.json", "test/main.js", "lib/types.d.ts"]) {
      assert.equal((await fetch(`${url}console/${file}`)).status, 404);
    }
    const page = await (await world.browser.newContext()).newPage();
    test.after(() => page.context().close());
    await page.goto(url);
    await assert.rejects(
      page.evaluate(() => document.body.insertAdjacentHTML("beforeend", "<b>")),
      /TrustedHTML/,
    );
  });

  it("refuses a wrong token, takes a right one, and lets go of a revoked one", async (test) => {
    const { url, enrol } = world.network;
    const page = await open(test, world, `${url}#token=wrong`);
    await see(page, "That token is not valid here");
    await inspect(page, "sign-in");

    const { token } = await enrol("visitor");
    await page.getByLabel("Token", { exact: true }).fill(token);
    await press(page, "Sign in");
    await see(page, "visitor@org1");
    await fetch(`${url}v1/me/token`, { method: "DELETE", headers: { Authorization: `Bearer ${token}` } });
    await see(page, "expired or was revoked");
    await see(page, "With a token");
  });

  it("enrols someone, switches between people, and signs out", async (test) => {
    const page = await open(test, world, world.network.admin.link);
    await follow(page, "People");
    await page.getByLabel("Name").fill("guest");
    await press(page, "Enrol");
    await see(page, "is enrolled");
    await inspect(page, "people");
    await press(page, "Switch to them");
    await see(page.locator(".account"), "guest@org1");
    assert.equal(await card(page, "Enrol someone").count(), 0);
    await press(page, "Switch to admin@org1");
    await see(page.locator(".account"), "admin@org1");
    await press(page, "Sign out");
    await page.reload();
    await see(page, "With a token");
  });
}
