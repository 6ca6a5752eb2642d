// The ways to voters that need no mail server, and erasing the links once they have gone out.

import { drawer, h } from "../lib/dom.js";
import { save } from "../lib/files.js";
import { plural } from "../lib/format.js";
import { download, request } from "../lib/gateway.js";
import { electionHref } from "../ui/election-frame.js";
import { action, confirmed } from "../ui/forms.js";
import { card, notice, row, small } from "../ui/parts.js";

/** @import { Election } from "../lib/election-types.js" */
/** @import { Invitations } from "../lib/invitation-types.js" */

/** @param {Invitations} status */
function canHandOut({ voters, has_links, obstacle }) {
  return voters > 0 && has_links && !["not_open", "closed", "cancelled"].includes(obstacle?.code ?? "");
}

/** @param {Election} election */
export function lettersCard({ election }) {
  /** @type {(whom: string, parts: number, without_email: boolean) => HTMLElement[]} */
  const downloads = (whom, parts, without_email) =>
    Array.from({ length: parts }, (_, index) => {
      const label = `Letters for ${whom}${parts > 1 ? `, part ${index + 1}` : ""}`;
      const search = { without_email: String(without_email), part: index + 1 };
      return action(label, async () => {
        save(`${label} ${election}`, "html", await download(["elections", election, "letters"], search));
      });
    });
  const view = h("div", { class: "slot" });
  const draw = drawer(view, (/** @type {{parts: Invitations["letter_parts"], isLocal: boolean} | null} */ shown) => {
    if (!shown) return null;
    const { parts, isLocal } = shown;
    const roll = h("a", { href: electionHref(election, "roll") }, "download the links as a CSV file");
    return card(
      "Letters",
      h("p", {}, "Each voter gets a page with a QR code, and a code to type. Open the file and print it."),
      isLocal &&
        notice("wait", "These links work only on the gateway's own machine", "Ask its operator to set public_url."),
      row(downloads("voters without an address", parts.without_email, true), downloads("all voters", parts.all, false)),
      small("Delete the file after printing. Unless voters must sign in, whoever has it can vote for them."),
      h("p", {}, "For a mail program or a printer of your own, ", roll, "."),
    );
  });
  const update = (/** @type {Invitations} */ status) =>
    draw(canHandOut(status) ? { parts: status.letter_parts, isLocal: status.has_local_links } : null);
  return { view, update };
}

/**
 * @param {Election} election
 * @param {() => void} refresh
 */
export function eraseCard({ election }, refresh) {
  const cost = "No reminder, letter or lost link can be sent afterwards: a voter who loses theirs needs a new link.";
  let unreached = 0;
  const erase = async () => {
    const warning = unreached > 0 ? `${plural(unreached, "voter has", "voters have")} had no invitation by mail. ` : "";
    if (!(await confirmed("Erase the links?", `${warning}${cost} This cannot be undone.`, "Erase"))) return;
    await request(["elections", election, "roll", "links"], { method: "DELETE" });
    refresh();
  };
  const view = h("div", { class: "slot" });
  const draw = drawer(view, (/** @type {"offered" | "erased" | null} */ state) => {
    if (state === "erased") return notice("info", "The links are erased here", "Voters' links still work.", cost);
    const why =
      "Your organisation keeps the links until the election is over, and could vote with one. Once they have gone out you can erase them here. Voters' links go on working.";
    return (
      state &&
      card("Erase the links", h("p", {}, why), h("p", {}, cost), action("Erase the links", erase, { class: "danger" }))
    );
  });
  const update = (/** @type {Invitations} */ status) => {
    unreached = status.voters - status.invitations.sent;
    if (status.voters > 0 && !status.has_links) draw("erased");
    else draw(canHandOut(status) && status.invitations.sent > 0 && status.run?.state !== "sending" ? "offered" : null);
  };
  return { view, update };
}
