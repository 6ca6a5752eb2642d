// Elections for the tests of the voter's page, and what a voter does on it.

import assert from "node:assert/strict";
import { createHash, createPrivateKey, createPublicKey, randomBytes } from "node:crypto";
import { open, PHONE, press } from "./browser.js";

export const BALLOTS = "**/v1/public/elections/*/ballots";

const MOST_BYTES = 150_000;

/** What makes an Ed25519 seed a PKCS #8 key. */
const PKCS8 = Buffer.from("302e020100300506032b657004220420", "hex");

export function choices(...names) {
  return names.map((name) => ({ name }));
}

const CHAIR = { id: "chair", title: "Chair", method: "plurality", seats: 1, choices: choices("Ann", "Bob") };

/** A new link. Its key is derived here, and not by the code under test. */
export function newVoter({ url }, election) {
  const code = randomBytes(13).toString("hex");
  const seed = createHash("sha256").update(`orderless voter key 1\n${election}\n${code}`).digest();
  const secret = createPrivateKey({ key: Buffer.concat([PKCS8, seed]), format: "der", type: "pkcs8" });
  const key = Buffer.from(createPublicKey(secret).export({ format: "jwk" }).x, "base64url").toString("hex");
  return { code, key, secret, link: `${url}vote#e=${encodeURIComponent(election)}&k=${code}` };
}

/** A draft with a voter for each weight. `run` makes one of the officers' calls. */
export async function draftElection(network, election, weights, draft = {}) {
  const run = (name, values) => network.admin.call("elections", name, { election, ...values });
  const usual = { title: election, early_close: true, secret: false, ties: "listed", questions: [CHAIR] };
  const voters = weights.map(() => newVoter(network, election));
  await run("create", { draft: { ...usual, ...draft } });
  await run("enrol", { voters: voters.map(({ key }) => key), weights });
  const address = `${network.url}vote#e=${encodeURIComponent(election)}`;
  const view = `${network.url}v1/public/elections/${encodeURIComponent(election)}`;
  /** Makes a call, and waits until a voter would be told of it, which takes more organisations than the call. */
  const runUntil = async (name, values, path, text) => {
    await run(name, values);
    const deadline = AbortSignal.timeout(90_000);
    while (!(await (await fetch(`${view}${path}`, { signal: deadline })).text()).includes(text));
  };
  return {
    voters,
    address,
    advance: (name, stage, values) => runUntil(name, values, "", `"stage":"${stage}"`),
    change: (name, values, { key }, status) => runUntil(name, values, `/voters/${key}`, `"status":"${status}"`),
    result: () => network.admin.query("elections", "result", { election }),
  };
}

/** Opens an address on a phone whose clock is wrong by so many hours. */
export async function phone(test, world, address, device = {}, hours = 0) {
  const page = await open(test, world, "about:blank", { viewport: PHONE, hasTouch: true, ...device });
  if (hours !== 0) await page.clock.setSystemTime(Date.now() + hours * 3_600_000);
  await page.goto(address);
  return page;
}

/** Changes the gateway's next answer from a route. A page that waits for news asks by itself, and may need more. */
export function alter(page, pattern, change, { times } = { times: 1 }) {
  const pass = async (route) => {
    const response = await route.fetch({ timeout: 0 });
    await route.fulfill({ response, json: change(await response.json()) });
  };
  return page.route(pattern, pass, { times });
}

/** Checks what the page has loaded against what a phone on a slow line can bear. */
export async function weigh(test, requests) {
  const sizes = await Promise.all(requests.map((request) => request.sizes()));
  const bytes = sizes.reduce((sum, size) => sum + size.responseBodySize + size.responseHeadersSize, 0);
  test.diagnostic(`the voter's page is ${bytes} bytes in ${requests.length} requests`);
  assert.ok(bytes > 0 && bytes < MOST_BYTES, `${bytes} bytes`);
}

export function question(page, title) {
  return page.getByRole("group", { name: title });
}

export function choice(place, name) {
  return place.getByLabel(name, { exact: true });
}

/** Marks one choice of a ballot that has one question, and goes on to the review. */
export async function review(page, name) {
  await choice(page, name).tap();
  await press(page, "Review my ballot");
}

export async function vote(page, name) {
  await review(page, name);
  await press(page, "Cast my ballot");
}

/** Waits until some text has the focus and is in view, as every piece of news must be. */
export async function told(page, text) {
  const isTold = (sought) => {
    const focused = document.activeElement;
    const { top } = focused.getBoundingClientRect();
    return focused !== document.body && focused.textContent.includes(sought) && top >= 0 && top < innerHeight - 40;
  };
  try {
    await page.waitForFunction(isTold, text);
  } catch (cause) {
    throw new Error(`not told "${text}":\n${await page.locator("body").ariaSnapshot()}`, { cause });
  }
}

/** Comes back to a tab, which then asks for news. */
export function returnTo(page) {
  return page.evaluate(() => document.dispatchEvent(new Event("visibilitychange")));
}

/** The choices of a question that have any first preferences, with how many. */
export function firstRound(result, id) {
  const totals = Object.entries(result.questions[id].rounds[0].totals);
  return Object.fromEntries(totals.filter(([, total]) => Number(total) > 0).map(([name, total]) => [name, +total]));
}
