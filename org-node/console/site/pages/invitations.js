// Getting each voter their link: by mail, by letter, or through a program of the officer's own.

import { h } from "../lib/dom.js";
import { json } from "../lib/gateway.js";
import { electionFrame, electionHref, isOfficer } from "../ui/election-frame.js";
import { empty, notice } from "../ui/parts.js";
import { live, region } from "../ui/states.js";
import { mailCard } from "./invitations-mail.js";
import { eraseCard, lettersCard } from "./invitations-other.js";
import { sendingCards } from "./invitations-sending.js";

/** @import { Election } from "../lib/election-types.js" */
/** @import { Invitations } from "../lib/invitation-types.js" */
/** @import { Page } from "../lib/routes.js" */

const SETTINGS = `public_url = "https://vote.example.org"

[mail]
server = "smtp.example.org:587"
from = "Elections <vote@example.org>"
user = "vote@example.org"
password_file = "mail-password"`;

/** @type {Page} */
export function invitationsPage(visit) {
  return electionFrame(visit, "invitations", (election) => {
    if (!isOfficer(election)) return notice("info", "Only this election's officers can send its links");
    return live({
      signal: visit.signal,
      load: () => /** @type {Promise<Invitations>} */ (json(["elections", election.election, "invitations"])),
      build: (_, refresh) => parts(election, refresh),
    });
  });
}

/**
 * @param {Election} election
 * @param {() => void} refresh
 */
function parts(election, refresh) {
  const all = [
    region((/** @type {Invitations} */ status) => advice(election, status)),
    mailCard(election),
    ...sendingCards(election, refresh),
    lettersCard(election),
    eraseCard(election, refresh),
  ];
  const update = (/** @type {Invitations} */ status) => {
    for (const part of all) part.update(status);
  };
  return { view: all.map((part) => part.view), update };
}

/**
 * What stands in the way of sending, and who can clear it.
 * @param {Election} election
 * @param {Invitations} status
 */
function advice(election, { obstacle, voters }) {
  const roll = h("a", { href: electionHref(election.election, "roll") }, "Load the roll");
  const nobody = voters === 0 && empty("Your organisation has no voters on this roll here", [roll, " first."]);
  return [obstacle && obstacleNotice(election, obstacle), nobody];
}

/**
 * @param {Election} election
 * @param {{code: string, detail: string}} obstacle
 */
function obstacleNotice({ election, stage }, { code, detail }) {
  switch (code) {
    case "mail_not_configured":
      return notice(
        "wait",
        "This gateway cannot send mail yet",
        "Ask its operator to put your mail server and the voters' web address into gateway.toml, as below, and to " +
          "restart it. Letters and the file of links need no mail server.",
        h("pre", {}, SETTINGS),
      );
    case "not_open": {
      if (stage !== "draft") return notice("info", "Its key is still being made", "Links can be sent once it is.");
      const overview = h("a", { href: electionHref(election) }, "Open the election");
      const rest = " before you send links, so that what voters are told stays true. It can start at a later time.";
      return notice("info", "This election is still a draft", h("p", {}, overview, rest));
    }
    case "closed":
    case "cancelled":
      return notice("info", `This election is ${code}`, "No more mail is sent for it.");
    default:
      return notice("wait", "No links can be mailed now", `Tell the gateway's operator: ${detail}.`);
  }
}
