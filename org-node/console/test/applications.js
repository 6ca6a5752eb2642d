// Sign-in through a real provider, for the console, an application's page and an election; and webhooks' signatures.

import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { after, before, it } from "node:test";
import { Webhook } from "standardwebhooks";
import { card, inspect, launch, press, see } from "./browser.js";
import { bidUpTo, until } from "./lots.js";
import { startNetwork } from "./network.js";
import { routes } from "./officers.js";
import { CLIENT_SECRET, serve, startProvider } from "./provider.js";
import { BALLOTS, choices, firstRound, phone, review, told } from "./voters.js";

const ACCOUNTS = {
  ann: { preferred_username: "admin", groups: ["staff"], email: "Ann@Example.org", email_verified: true, member: 7 },
  bob: { preferred_username: "admin", groups: ["staff"], email: "bob@example.org", email_verified: true, member: 8 },
  eve: { email: "ann@example.org", email_verified: false },
  lookalike: { email: "ａnn@example.org", email_verified: true },
};
const SECRETS = [24, 64].map((bytes) => `whsec_${randomBytes(bytes).toString("base64")}`);
const CHAIR = { id: "chair", title: "Chair", method: "plurality", seats: 1, choices: choices("Ann", "Bob") };
const MANUAL = join(import.meta.dirname, "../../../docs/sign-in.md");

function settings(folder, provider, app) {
  return `cors_origins = ["${app.url}"]
[sign_in]
issuer = "${provider.url}"
name = "Union <ID>"
client_id = "orderless"
client_secret_file = "${folder}/client-secret"
return_urls = ["${app.url}/"]
voter_id_claim = "member"
allow = [{ role = "user", claim = "groups", value = "staff" }]
[[webhooks]]
name = "shop"
url = "${app.url}/hook"
secret_file = "${folder}/webhook-secret"
ledger = "auction"
as = "admin"
history = true`;
}

/** Its page is the manual's example, and it keeps the webhooks that it is sent. */
async function startApp(world) {
  const [, example] = (await readFile(MANUAL, "utf8")).match(/```html\n([\s\S]*?)```/);
  const hooks = [];
  const server = await serve(async (request, response) => {
    if (request.method === "POST") hooks.push({ headers: request.headers, body: await text(request) });
    response.setHeader("Content-Type", "text/html");
    response.end(example.replace("https://gateway.example.org/", world.network?.url));
  });
  return { ...server, hooks };
}

async function signInAs(page, account, button = "Sign in") {
  await press(page, button);
  await page.getByLabel("Account", { exact: true }).fill(account);
  await press(page, "Continue");
}

/** Refuses the next request to a route, as a gateway does that has too many. Returns what tells that it has. */
async function crowd(page, pattern) {
  let wasRefused = false;
  const refusal = { status: 429, headers: { "Retry-After": "1" }, contentType: "application/problem+json" };
  const refuse = (route) => {
    wasRefused = true;
    return route.fulfill({ ...refusal, body: JSON.stringify({ code: "rate_limited", detail: "wait" }) });
  };
  await page.route(pattern, refuse, { times: 1 });
  return () => wasRefused;
}

export function applicationTests() {
  const world = {};
  let folder;
  let provider;
  let app;
  const configure = () => provider.configure([world.network.url, `${world.network.url}vote`, `${app.url}/`]);
  before(async () => {
    folder = await mkdtemp(join(tmpdir(), "orderless-secrets-"));
    await writeFile(join(folder, "client-secret"), `${CLIENT_SECRET}\n`);
    await writeFile(join(folder, "webhook-secret"), SECRETS.join("\n"));
    provider = await startProvider(ACCOUNTS);
    app = await startApp(world);
    world.network = await startNetwork({ settings: settings(folder, provider, app) });
    world.others = [provider.url, app.url];
    configure();
    world.browser = await launch();
  });
  after(async () => {
    await world.browser?.close();
    await world.network?.stop();
    provider?.stop();
    app?.stop();
    await rm(folder, { recursive: true });
  });

  it("gives each person whom the settings allow one identity, in the console and in an application", async (test) => {
    const { url, admin } = world.network;
    await admin.call("market", "list?certain=true", { lot: "vase", start: "10" });
    const page = await phone(test, world, `${url}#/lots/vase`);
    await see(page, "With your account");
    await inspect(page, "sign-in-provider");
    await signInAs(page, "eve", "Sign in with Union <ID>");
    await see(page, "may not use this gateway");
    await signInAs(page, "ann", "Use another account");
    await see(page, "Terms");
    assert.equal(page.url(), `${url}#/lots/vase`);
    const ann = await page.locator(".account strong").textContent();
    assert.match(ann, /^admin~[0-9a-f]{16}@org1$/);
    const wasRefused = await crowd(page, "**/calls/bid?*");
    await bidUpTo(page, "20");
    await until(
      () => admin.query("market", "lot", { lot: "vase" }),
      ({ leader }) => leader === ann,
    );
    assert.ok(wasRefused());

    configure();
    ACCOUNTS.ann.preferred_username = "renamed";
    const own = await phone(test, world, `${app.url}/`);
    const finishing = own.waitForRequest((request) => request.method() === "POST" && request.url().endsWith("/finish"));
    await signInAs(own, "ann");
    await see(own, `Hello ${ann}`);
    const replayed = await fetch(`${url}v1/public/sign-in/finish`, {
      method: "POST",
      body: (await finishing).postData(),
    });
    assert.match(await replayed.text(), /sign_in_failed/);
    const other = await phone(test, world, `${app.url}/`);
    await signInAs(other, "bob");
    await see(other, "Hello admin~");
    assert.equal(await other.getByText(ann).count(), 0);
  });

  it("lets a link vote only for the person whom the roll names", async (test) => {
    const { url, admin, command } = world.network;
    const { get, post } = routes(world.network);
    await post("", { election: "board", early_close: true, questions: [CHAIR] });
    const office = await phone(test, world, admin.link);
    await office.goto(`${url}#/elections/board/roll`);
    await press(office, "Require sign-in by email address");
    await see(card(office, "Sign-in"), "must sign in with an account that has their email address");
    await inspect(office, "roll-sign-in");
    await assert.rejects(post("/board/roll/add", { voter: "9" }), /cannot_sign_in/);
    const lost = (await post("/board/roll/add", { email: "ann@example.org" })).link;
    const { link } = await post("/board/roll/reissue", { voter: "ann@example.org" });
    await assert.rejects(post("/board/roll/sign-in", { by: null }), /roll_started/);
    await command("election", "open", "board", "--as", "admin");
    assert.match((await get("/board/invitations/preview")).plain, /asked to sign in with your own account/);
    await command("election", "erase-links", "board", "--as", "admin");

    // The command speaks to the nodes, with no gateway.
    const answers = JSON.stringify({ chair: ["Bob"] });
    await assert.rejects(command("election", "vote", "--link", link, "--answers", answers), /you must sign in/);
    const page = await phone(test, world, lost);
    await told(page, "This link has been replaced");
    const sent = [];
    page.on("request", (request) => sent.push(`${request.url().split("#")[0]} ${request.postData()}`));
    await page.goto(link);
    await told(page, "Sign in to vote");
    await inspect(page, "vote-sign-in");
    for (const [account, refusal] of [
      ["bob", "This link is not for that account"],
      ["lookalike", "This link is not for that account"],
      ["eve", "did not confirm the email address"],
    ]) {
      await signInAs(page, account);
      await told(page, refusal);
    }
    await inspect(page, "vote-sign-in-refused");
    await press(page, "Sign in");
    await press(page, "Deny");
    await told(page, "It was cancelled");
    await signInAs(page, "ann");
    await review(page, "Ann");
    const wasRefused = await crowd(page, BALLOTS);
    await press(page, "Cast my ballot");
    await told(page, "Your ballot has been cast");
    assert.ok(wasRefused());
    await page.reload();
    await told(page, "Your ballot has been cast");
    const [, code] = link.split("&k=");
    const whole = await page.evaluate(() => JSON.parse(sessionStorage.getItem("orderless.vote.link")).code);
    assert.ok(whole !== code && !sent.some((request) => request.includes(code) || request.includes(whole)));
    assert.deepEqual(firstRound(await command("election", "close", "board", "--as", "admin"), "chair"), { Ann: 1 });

    const later = await phone(test, world, `${url}vote#e=board`);
    await later.getByLabel("Your code").fill(code);
    await press(later, "Open my ballot");
    await signInAs(later, "ann");
    await told(later, "counted");
  });

  it("knows voters by their ids too", async (test) => {
    const { command } = world.network;
    const { post } = routes(world.network);
    await post("", { election: "club", secret: false, early_close: true, questions: [CHAIR] });
    await command("election", "sign-in", "club", "id", "--as", "admin");
    const { link } = await post("/club/roll/add", { voter: "8", email: "ann@example.org" });
    await command("election", "open", "club", "--as", "admin");
    const page = await phone(test, world, link);
    await signInAs(page, "ann");
    await told(page, "This link is not for that account");
    await signInAs(page, "bob");
    await review(page, "Bob");
  });

  it("signs webhooks so that the standard's own library takes them, under either secret", async () => {
    const { tx } = await world.network.admin.call("auction", "create", { auction: "zoë’s vase" });
    const [{ headers, body }] = await until(
      () => app.hooks,
      (hooks) => hooks.length > 0,
    );
    for (const secret of SECRETS) {
      assert.equal(/** @type {any} */ (new Webhook(secret).verify(body, headers)).data.tx, tx);
      assert.throws(() => new Webhook(secret).verify(`${body} `, headers), /No matching signature/);
    }
  });
}
