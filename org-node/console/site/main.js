// The frame around every page, and the choice of page from the address.

import { fill, h } from "./lib/dom.js";
import { messageOf } from "./lib/format.js";
import { signIn } from "./lib/gateway.js";
import { finishSignIn, isBackFromProvider } from "./lib/provider.js";
import { href, parse } from "./lib/routes.js";
import { account, session } from "./lib/session.js";
import { apiPage } from "./pages/api.js";
import { auctionPage } from "./pages/auction.js";
import { auctionsPage, endedLotsPage, newAuctionPage } from "./pages/auctions.js";
import { contractsPage } from "./pages/contracts.js";
import { editElectionPage, newElectionPage } from "./pages/election-edit.js";
import { electionOverviewPage } from "./pages/election-overview.js";
import { blockPage, explorerPage } from "./pages/explorer.js";
import { forksPage } from "./pages/forks.js";
import { invitationsPage } from "./pages/invitations.js";
import { lotPage } from "./pages/lot.js";
import { myBidsPage } from "./pages/my-bids.js";
import { networkPage } from "./pages/network.js";
import { newLotPage } from "./pages/new-lot.js";
import { newSalePage } from "./pages/new-sale.js";
import { peoplePage } from "./pages/people.js";
import { pollPage } from "./pages/poll.js";
import { newPollPage } from "./pages/polls.js";
import { rollPage } from "./pages/roll.js";
import { sellingPage } from "./pages/selling.js";
import { signInPage } from "./pages/sign-in.js";
import { transactionPage } from "./pages/transaction.js";
import { verifyPage } from "./pages/verify.js";
import { votingPage } from "./pages/voting.js";
import { heading, icon, name, notice } from "./ui/parts.js";
import { loading } from "./ui/states.js";

/** @import { Page } from "./lib/routes.js" */

const SECTIONS = /** @type {const} */ ([
  ["network", "Network"],
  ["voting", "Voting"],
  ["auctions", "Auctions"],
  ["explorer", "Explorer"],
  ["contracts", "Contracts"],
  ["verify", "Verify"],
  ["people", "People"],
  ["api", "API"],
]);

/** @type {Record<string, Page>} By the shape of their path, in which a star stands for any name. */
const PAGES = {
  network: networkPage,
  voting: votingPage,
  "voting/*": pollPage,
  "new-poll": newPollPage,
  "new-election": newElectionPage,
  "elections/*": electionOverviewPage,
  "elections/*/edit": editElectionPage,
  "elections/*/roll": rollPage,
  "elections/*/invitations": invitationsPage,
  auctions: auctionsPage,
  "auctions/*": auctionPage,
  "new-auction": newAuctionPage,
  "ended-lots": endedLotsPage,
  "lots/*": lotPage,
  "my-bids": myBidsPage,
  selling: sellingPage,
  "new-lot": newLotPage,
  "new-sale": newSalePage,
  explorer: explorerPage,
  "explorer/*": explorerPage,
  "explorer/*/blocks/*": blockPage,
  "explorer/*/transactions/*": transactionPage,
  forks: forksPage,
  contracts: contractsPage,
  "contracts/*": contractsPage,
  "contracts/*/*": contractsPage,
  verify: verifyPage,
  people: peoplePage,
  api: apiPage,
  "api/*": apiPage,
};

/** The menu's entry for pages whose address starts otherwise. */
const PARENTS = new Map([
  ["forks", "explorer"],
  ["elections", "voting"],
  ["new-election", "voting"],
  ["new-poll", "voting"],
  ["new-auction", "auctions"],
  ["ended-lots", "auctions"],
  ["lots", "auctions"],
  ["my-bids", "auctions"],
  ["selling", "auctions"],
  ["new-lot", "auctions"],
  ["new-sale", "auctions"],
]);

/** @type {Page} */
function missingPage() {
  return heading("No such page", { about: "Check the address, or choose a page from the menu." });
}

/** @param {string[]} path */
function pageAt(path) {
  const fits = (/** @type {string[]} */ shape) =>
    shape.length === path.length && shape.every((part, index) => part === "*" || part === path[index]);
  const [, page = missingPage] = Object.entries(PAGES).find(([shape]) => fits(shape.split("/"))) ?? [];
  return account() || [verifyPage, apiPage, missingPage].includes(page) ? page : signInPage;
}

/** @param {string} current */
function sidebar(current) {
  const links = SECTIONS.map(([section, title]) =>
    h("a", { href: href([section]), "aria-current": section === current && "page" }, icon(section), title),
  );
  const me = account();
  const who = me
    ? [h("span", { class: "small" }, "Signed in as "), h("strong", {}, name(me.id))]
    : h("strong", {}, "Sign in");
  return [
    h(
      "a",
      { class: "brand", href: href([]) },
      h("img", { src: "console/icon.svg", alt: "", width: 28, height: 28 }),
      "Orderless",
    ),
    h("nav", { "aria-label": "Main" }, links),
    h("a", { class: "account", href: href(["people"]) }, who),
  ];
}

const [side, main] = [h("div"), h("main")];
const toHeading = () => main.querySelector("h1")?.focus({ preventScroll: true });
let visit = new AbortController();

/** @param {string} [trouble] Why the user is not signed in as they expect. */
function show(trouble) {
  const first = !side.hasChildNodes();
  visit.abort();
  visit = new AbortController();
  const { path, search } = parse(location.hash);
  const [section = "network", ...rest] = path;
  const page = pageAt([section, ...rest])({ path: rest, search, signal: visit.signal });
  fill(side, sidebar(PARENTS.get(section) ?? section));
  const me = account();
  const still = me && h("p", {}, "You are still signed in as ", name(me.id), ".");
  fill(main, trouble && notice("bad", "Sign-in failed", trouble, still), page);
  window.scrollTo(0, 0);
  if (!first) toHeading();
}

/** Shows the page at the address. A sign-in link's token is first taken out of the address and the history. */
function arrive() {
  if (isBackFromProvider()) {
    fill(main, loading());
    return finishSignIn().catch((error) => show(messageOf(error)));
  }
  const token = new URLSearchParams(location.hash.slice(1)).get("token");
  if (token === null || location.hash.startsWith("#/")) return show();
  history.replaceState(null, "", href([]));
  if (!side.hasChildNodes()) fill(main, loading());
  signIn(token).catch((error) => show(messageOf(error)));
}

const skip = h("button", { type: "button", class: "skip", onclick: toHeading }, "Skip to the content");
document.body.append(h("header", { class: "side" }, skip, side), main);
window.addEventListener("hashchange", arrive);
session.addEventListener("change", () => show());
arrive();
