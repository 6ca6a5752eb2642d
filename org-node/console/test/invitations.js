// The page of an election's invitations. The unions' election sends them; here no mail server is set.

import assert from "node:assert/strict";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { it } from "node:test";
import { download, inspect, open, see, visit } from "./browser.js";

export function invitationTests(world) {
  it("says what mail needs, and shows the mail and prints letters without it", async (test) => {
    const { network } = world;
    const question = { id: "chair", method: "plurality", choices: ["Ada", "Bob"] };
    const definition = {
      election: "by post",
      title: "<img src=x> Chair",
      early_close: true,
      secret: false,
      questions: [question],
    };
    const file = (name) => join(network.folder, name);
    await writeFile(file("by-post.json"), JSON.stringify(definition));
    await writeFile(file("by-post.csv"), "voter,name,email\n1,Ana Ruiz,\n2,Bo Lund,bo@example.org\n");
    const officer = (...words) => network.command("election", ...words, "--as", "admin");
    await officer("create", file("by-post.json"));
    await officer("roll", "by post", file("by-post.csv"), "--links", file("by-post-links.csv"));

    const page = await open(test, world, network.admin.link);
    await visit(page, `${network.url}#/elections/by%20post/invitations`);
    await see(page, "This election is still a draft");
    await officer("open", "by post");
    await see(page, "This gateway cannot send mail yet");
    await page.getByText("Read what voters get").click();
    await page.getByLabel("Language").selectOption("French");
    await see(page, "Nous vous invitons à participer au vote « <img src=x> Chair »");
    await inspect(page, "invitations");
    const { text } = await download(page, "Letters for voters without an address");
    assert.ok(text.includes("Ana Ruiz") && !text.includes("Bo Lund") && !text.includes("<img"));
  });
}
