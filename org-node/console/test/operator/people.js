import assert from "node:assert/strict";
import { it } from "node:test";
import { absent, card, follow, HOST, inspect, open, press, see, visit } from "../browser.js";

async function enrol(page, name) {
  await page.getByLabel("Name", { exact: true }).fill(name);
  await press(page, "Enrol");
  await page.locator(".notice code", { hasText: "#token=" }).waitFor();
  return (await page.locator(".notice code", { hasText: "#token=" }).textContent()).split("#token=")[1];
}

async function revoke(page, button) {
  await page.getByRole("button", { name: button }).last().click();
  await press(page.getByRole("dialog"), "Revoke");
}

export function peopleTests(world) {
  const statusOf = async (token, path = "me") =>
    (await fetch(`${world.network.url}v1/${path}`, { headers: { Authorization: `Bearer ${token}` } })).status;

  it("lists people, says who was already there, and revokes tokens and people", async (test) => {
    const { admin, command, url } = world.network;
    await Promise.all(Array.from({ length: 20 }, (_, number) => world.network.enrol(`member ${number + 10}`)));
    const page = await open(test, world, admin.link);
    await follow(page, "People");
    const first = await enrol(page, "a/b <i>");
    await see(page, "a/b <i>@org1 is enrolled");
    const second = await enrol(page, "a/b <i>");
    await see(page, "a/b <i>@org1 was already enrolled");
    const third = await enrol(page, "a/b <i>");
    const person = card(page, "Enrolled people").locator("details", { hasText: "a/b <i>@org1" });
    await person.getByText("3 tokens").click();
    await inspect(page, "people-list");

    await revoke(page, "Revoke token");
    await see(person, "2 tokens");
    assert.deepEqual([await statusOf(first), await statusOf(second)], [401, 200]);
    await revoke(page, "Revoke all tokens");
    await see(person, "No token");
    assert.deepEqual([await statusOf(second), await statusOf(third)], [401, 401]);

    await revoke(page, "Revoke in the network");
    await see(person, "orderless admin renew 'a/b <i>@org1'");
    const useless = await enrol(page, "a/b <i>");
    await see(page, "is revoked, so the link is of no use yet");
    assert.equal(await statusOf(useless, "forks"), 403);
    await inspect(page, "people-revoked");
    await command("admin", "renew", "a/b <i>@org1");
    await see(person, "Revoke in the network");

    await follow(page, "Next page");
    await see(page, "member 29@org1");
    await visit(page, `${url}#/people`);
    await page.getByLabel("Go to").fill("member 28@org1");
    await press(page, "Go");
    await see(page, "member 29@org1");
    await see(page.locator("details").first(), "member 28@org1");
  });

  it("becomes nobody else when a token ends, and returns to the page after a new sign-in", async (test) => {
    const { admin, command, url } = world.network;
    const page = await open(test, world, admin.link);
    await follow(page, "People");
    await enrol(page, "brief");
    await press(page, "Switch to them");
    await see(page.locator(".account"), "brief@org1");
    await visit(page, `${url}#/explorer/auction?org=org2`);
    await command("token", "revoke", "--of", "brief");
    await see(page.getByRole("alert"), "You are no longer signed in as brief@org1");
    await page.reload();
    await see(page.getByRole("alert"), "You are no longer signed in as brief@org1");
    assert.equal(await page.locator(".account").textContent(), "Sign in");
    await inspect(page, "signed-out");

    const { token } = await command("identity", "token", "brief", "--expires", "1h");
    await page.getByLabel("Token", { exact: true }).fill(token);
    await press(page, "Sign in");
    await see(page, /at org2/);
    // The page cannot tell this from a token that has run out.
    const isRequest = (/** @type {URL} */ { pathname }) => pathname.startsWith("/v1/") && !pathname.endsWith("/events");
    await page.route(isRequest, async (route) => {
      const response = await route.fetch();
      const later = String((Date.now() + 2 * 3_600_000) * 1000);
      await route.fulfill({ response, headers: { ...response.headers(), "orderless-time": later } });
    });
    await page.waitForResponse(
      (response) => Number(response.headers()["orderless-time"]) > (Date.now() + 3_600_000) * 1000,
    );
    await command("token", "revoke", token);
    await see(page.getByRole("alert"), "The token expired on");
    await page.unrouteAll({ behavior: "ignoreErrors" });
    await press(page, "Go on as admin@org1");
    await see(page, /at org2/);

    await page.goto(`${url}#token=wrong`);
    await see(page.getByRole("alert"), "You are still signed in as admin@org1");
    const own = await world.network.enrol("leaver");
    await page.goto(own.link);
    await see(page.locator(".account"), "leaver@org1");
    await follow(page, "People");
    await revoke(page, "Revoke my token");
    await see(page.getByRole("alert"), "no longer signed in as leaver@org1");
    assert.equal(await statusOf(own.token), 401);
  });

  it("copies a link where the browser has no clipboard API, or allows no copying", async (test) => {
    const url = world.network.url.replace("127.0.0.1", HOST);
    const network = { ...world.network, url };
    const page = await open(test, { ...world, network }, `${url}#token=${network.admin.token}`);
    await follow(page, "People");
    const token = await enrol(page, "copied");
    assert.equal(await page.evaluate(() => navigator.clipboard), undefined);
    await press(page, "Copy link");
    await see(page, "Copied.");
    await page.getByLabel("Go to").press("ControlOrMeta+V");
    assert.equal(await page.getByLabel("Go to").inputValue(), `${url}#token=${token}`);
    await page.evaluate(() => Object.assign(document, { execCommand: () => false }) && null);
    await press(page, "Copy link");
    await see(page, "It is selected");
    await absent(page, "That did not work");
  });
}
