// Headless Chromium and Firefox, and what every page that a test opens is held to.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import axe from "axe-core";
import { chromium, firefox } from "playwright-core";

/** Generous, since a debug build on a busy machine is slow. Nothing waits this long unless it fails. */
const PATIENCE_MS = 90_000;
const DESKTOP = { width: 1280, height: 800 };
export const PHONE = { width: 360, height: 740 };

/** The browsers take this name to be loopback. Unlike localhost, it makes no secure context. */
export const HOST = "vote.test";

/** Where lots' pictures lie. The name does not resolve: a test that shows one answers for it. */
export const PICTURES = "https://pictures.test/";

export function launch() {
  // No other name resolves, so the browser's own services reach nothing either.
  const args = ["--disable-quic", `--host-resolver-rules=MAP ${HOST} 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1`];
  return chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium", args });
}

/** A stock Firefox, through WebDriver BiDi. Playwright 1.65 sends it a command that Firefox ESR 153 does not know. */
export function launchFirefox() {
  const firefoxUserPrefs = {
    "network.dns.localDomains": HOST,
    "network.dns.disabled": true,
    "network.trr.mode": 5,
    "network.proxy.type": 0,
    "network.captive-portal-service.enabled": false,
    "dom.push.connection.enabled": false,
  };
  const executablePath = process.env.FIREFOX ?? "/usr/bin/firefox-esr";
  return firefox.launch({ channel: "moz-firefox", executablePath, firefoxUserPrefs });
}

/**
 * Runs in the page. A busy machine keeps the old page for a moment after the address changes. Here it always stays,
 * so a test that goes on without waiting for the new one fails on every machine.
 */
function navigateLate() {
  window.addEventListener("hashchange", (event) => {
    if (!event.isTrusted) return;
    event.stopImmediatePropagation();
    setTimeout(() => window.dispatchEvent(new Event("hashchange")), 60);
  });
}

/**
 * Opens an address in a browser of its own. The test fails if the page throws, breaks its security policy, opens an
 * alert, or asks any other host for anything.
 */
export async function open(test, { browser, network, others = [] }, address, device = {}) {
  const settings = { viewport: DESKTOP, locale: "en-GB", timezoneId: "Europe/Berlin" };
  const context = await browser.newContext({ ...settings, ...device });
  context.setDefaultTimeout(PATIENCE_MS);
  await context.addInitScript(navigateLate);
  const page = await context.newPage();
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.stack));
  page.on("dialog", (dialog) => faults.push(`a dialog: ${dialog.message()}`));
  const isOwn = (url) => url.includes(network.url) || [PICTURES, ...others].some((other) => url.startsWith(other));
  page.on("request", (request) => isOwn(request.url()) || faults.push(`fetched ${request.url()}`));
  page.on("console", (message) => {
    // The browser logs every answer that is not a success, and the tests provoke some.
    const refused = message.text().startsWith("Failed to load resource") && message.location().url.includes("/v1/");
    // A page that a test has taken offline cannot fetch its icon either.
    const expected = refused || message.text().endsWith("ERR_INTERNET_DISCONNECTED");
    if (message.type() === "error" && !expected) faults.push(message.text());
  });
  test.after(async () => {
    await context.close();
    assert.deepEqual(faults, []);
  });
  await page.goto(address);
  if (address.includes("#token=")) await page.getByText("Signed in as").or(page.getByRole("alert")).first().waitFor();
  return page;
}

/** Waits for text to be shown. If it never is, the error holds what the page shows. */
export async function see(place, text) {
  const sought = place.getByText(text).first();
  try {
    await sought.waitFor();
  } catch (cause) {
    const page = sought.page();
    throw new Error(`no ${sought} at ${page.url()}:\n${await page.locator("body").ariaSnapshot()}`, { cause });
  }
}

/** Waits until text is not shown. */
export function absent(page, text) {
  return page.getByText(text).first().waitFor({ state: "detached" });
}

export function press(page, name) {
  return page.getByRole("button", { name, exact: true }).click();
}

/** Does something that leads to another page of the console, and waits until that has replaced this one. */
export async function leave(page, act) {
  const old = await page.locator("main > *").first().elementHandle();
  await act();
  await page.waitForFunction((element) => !element.isConnected, old);
}

export function follow(page, name) {
  return leave(page, () => page.getByRole("link", { name, exact: true }).first().click());
}

export function visit(page, address) {
  return leave(page, () => page.goto(address));
}

/** Holds back the next request to a route. Returns what waits for that request and lets it go. */
export async function hold(page, route) {
  let caught;
  const held = new Promise((resolve) => {
    caught = resolve;
  });
  await page.route(route, caught, { times: 1 });
  return async () => (await held).continue();
}

/** The card under a heading. */
export function card(page, name) {
  return page.locator("section.card", { has: page.getByRole("heading", { name, exact: true }) });
}

/** Presses a button, and returns the file that it saves. */
export async function download(place, button) {
  const page = place.page?.() ?? place;
  const [file] = await Promise.all([page.waitForEvent("download"), press(place, button)]);
  const path = await file.path();
  return { path, name: file.suggestedFilename(), text: await readFile(path, "utf8") };
}

/** Presses Tab until the control has the focus. */
export async function tabTo(page, control) {
  await control.waitFor();
  for (let presses = 0; presses < 40; presses += 1) {
    if (await control.evaluate((element) => element === document.activeElement)) return;
    await page.keyboard.press("Tab");
  }
  assert.fail(`the keyboard does not reach ${control}`);
}

/**
 * Checks the page as it stands: axe finds nothing, it fits a phone, and no text has become markup. With
 * `CONSOLE_SCREENSHOTS` set to a folder, saves it there at both widths.
 */
export async function inspect(page, name) {
  await page.locator(".loading").first().waitFor({ state: "detached" });
  // In Firefox, Playwright's screenshot adds a style that breaks the page's security policy.
  const folder = page.context().browser().browserType().name() === "chromium" && process.env.CONSOLE_SCREENSHOTS;
  const own = page.viewportSize();
  for (const [device, size] of Object.entries({ phone: PHONE, desktop: DESKTOP })) {
    await page.setViewportSize(size);
    if (folder)
      await page.screenshot({ path: join(folder, `${name}.${device}.png`), fullPage: true, animations: "disabled" });
    const width = await page.evaluate(() => document.documentElement.scrollWidth);
    assert.ok(width <= size.width, `${name} is ${width} pixels wide on a ${device}`);
  }
  await page.setViewportSize(own);
  assert.equal(await page.locator("main :is(img:not(.picture), script, iframe)").count(), 0);
  if (!(await page.evaluate(() => "axe" in window))) await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() =>
    Reflect.get(window, "axe").run({ resultTypes: ["violations"], preload: false }),
  );
  const found = violations.map(({ help, nodes }) => `${help}: ${nodes.map((node) => node.html).join(" ")}`);
  assert.deepEqual(found, [], `${name}: ${found.join("\n")}`);
}
