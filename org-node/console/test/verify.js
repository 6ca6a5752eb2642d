// The Verify page gives the shared vectors' proofs their verdicts and their words.

import { readFileSync } from "node:fs";
import { it } from "node:test";
import { card, open, see } from "./browser.js";

const { cases } = JSON.parse(
  readFileSync(`${import.meta.dirname}/../../../ledger/vectors/format2-proofs.json`, "utf8"),
);

const asFile = (value) => ({
  name: "given.json",
  mimeType: "application/json",
  buffer: Buffer.from(JSON.stringify(value)),
});

export function verifyTests(world) {
  it("says what a proof binds, what was replaced, what it leaves open and why it fails", async (test) => {
    const page = await open(test, world, `${world.network.url}#/verify`);
    const check = async (name) => {
      const found = cases.find((one) => one.name === name);
      await page.getByLabel("Network file").setInputFiles(asFile(found.network));
      await page.getByLabel("Drop a receipt").setInputFiles(asFile(found.proof));
      return found;
    };
    const { shows } = await check("nobody won");
    await see(page, "with an entry that does not count");
    for (const sentence of shows.summary) await see(card(page, "In plain words"), sentence);
    for (const warning of (await check("one signer of three in format 1")).shows.warnings) await see(page, warning);
    await check("one signer of an epoch of three");
    await see(page, "Not valid");
    await see(page, "orderless receipt anchor");
  });
}
