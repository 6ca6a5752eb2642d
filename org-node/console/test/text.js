import assert from "node:assert/strict";
import { it } from "node:test";
import { csv } from "../site/lib/files.js";
import { indented, money } from "../site/lib/format.js";
import { card, download, follow, inspect, open, press, see, visit } from "./browser.js";

const MARKUP = "<img src=x onerror=alert(1)>";

export function textTests(world) {
  it("keeps users' text as text on every page and in exports", async (test) => {
    const { admin, enrol, url } = world.network;
    const election = `${MARKUP} a/b?c#token=d%20&e`;
    const choices = [MARKUP, "=1+1", '@SUM("a,b")', "__proto__", "שלום", "W".repeat(128)];
    const page = await open(test, world, (await enrol(MARKUP)).link);
    await see(page, `${MARKUP}@org1`);
    await follow(page, "Voting");
    await follow(page, "New poll");
    await page.getByLabel("Name").fill(election);
    await page.getByLabel("Choices").fill(choices.join("\n"));
    await press(page, "Create poll");
    await page.getByRole("radio", { name: MARKUP }).check();
    assert.equal(await page.getByRole("heading", { level: 1 }).textContent(), election);
    await press(page, "Cast ballot");
    await see(page, `You voted for ${MARKUP}`);
    await see(card(page, "Count"), "1 · 100.0%");
    assert.deepEqual(await card(page, "Count").locator("li > bdi").allTextContents(), choices);
    await inspect(page, "odd-election");

    const tally = await download(page, "Export CSV");
    assert.match(tally.name, /^tally-img-[\w-]+\.csv$/);
    assert.deepEqual(tally.text.split("\r\n").slice(1, 5), [
      `"${election}","${MARKUP}",1,"provisional"`,
      `"${election}","'=1+1",0,"provisional"`,
      `"${election}","'@SUM(""a,b"")",0,"provisional"`,
      `"${election}","__proto__",0,"provisional"`,
    ]);

    const receipt = await download(page, "Download receipt");
    await follow(page, "See it in the explorer");
    await see(card(page, "Transaction"), `${MARKUP}@org1`);
    await inspect(page, "odd-transaction");
    await follow(page, "Voting");
    await see(card(page, "Polls"), election);
    await inspect(page, "odd-voting");
    await follow(page, "Verify");
    await page.getByLabel("Drop a receipt").setInputFiles(receipt.path);
    await see(card(page, "What it proves"), `${MARKUP}@org1`);
    await visit(page, `${url}#/voting/${encodeURIComponent(`no ${MARKUP}`)}`);
    await see(page.getByRole("alert"), `There is no election "no ${MARKUP}"`);
    await inspect(page, "odd-error");

    await admin.call("auction", "create", { auction: "-2+3" });
    await (await enrol("=1+1")).call("auction", "bid", { auction: "-2+3", increase: "1" });
    // The export asks anew, perhaps of an organisation that this bid did not go to.
    await follow(page, "Network");
    await see(page, "In agreement");
    await follow(page, "Auctions");
    await follow(page, "-2+3");
    await see(card(page, "Bids"), "=1+1@org1");
    assert.equal((await download(page, "Export CSV")).text.split("\r\n")[1], `"'-2+3","'=1+1@org1","1.00"`);
  });

  it("guards every start of a formula, and rounds no number", () => {
    for (const start of ["=", "+", "-", "@", "\t", "\r", " =", "＝"]) {
      assert.equal(csv([[`${start}1`, -1]]), `\ufeff"'${start}1",-1\r\n`);
    }
    assert.equal(money("184467440737095516.15"), "184,467,440,737,095,516.15");
    const text = '{"2":18446744073709551615,"1":["a\\",{",{}]}';
    assert.equal(indented(text), '{\n  "2": 18446744073709551615,\n  "1": [\n    "a\\",{",\n    {}\n  ]\n}');
  });
}
