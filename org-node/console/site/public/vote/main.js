// The voter's page. The fragment says what to show; each change of it starts afresh, so two voters never mix.

import { Election, readLink } from "../../generated/elections.js";
import { showAudit } from "./audit.js";
import { showEntrance } from "./entrance.js";
import { notice } from "./parts.js";
import { showPreview } from "./preview.js";
import { Screen } from "./screen.js";
import { completeCode, takeResponse } from "./sign-in.js";
import { hiddenCode, hideCode } from "./tab.js";
import { showTracker } from "./tracker.js";
import { Voting } from "./voting.js";
import { t } from "./words.js";

/** @type {Screen | undefined} */
let screen;
/** @type {string | undefined} */
let shown;

function start() {
  screen = new Screen();
  const returned = takeResponse();
  const link = readLink(location.hash);
  if (link?.code) hideCode(link.election, link.code);
  shown = location.hash;
  if (shown === "#preview") return showPreview(screen);
  if (returned === "elsewhere")
    return screen.show(() => ({ body: notice("bad", t("signInFailed"), t("signInOtherTab")) }));
  if (!link) return screen.show(() => ({ body: notice("bad", t("damagedLink"), t("openWholeLink")) }));
  const election = new Election({ gateway: new URL(".", location.href).href, election: link.election });
  const code = link.code ?? hiddenCode();
  if (code && returned) return startSignedIn(screen, election, code, returned);
  if (code) return new Voting(screen, election, code).start();
  if (link.tracker) return showTracker(screen, election, link.tracker);
  if (link.audit) return showAudit(screen, election, link.audit);
  if (!link.isDamaged) return showEntrance(screen, election);
  return showEntrance(screen, election, shown.includes("&t=") ? "damagedTracker" : "damagedLink");
}

/**
 * @param {Screen} screen
 * @param {Election} election
 * @param {string} linkCode
 * @param {import("./sign-in.js").Returned} returned
 */
async function startSignedIn(screen, election, linkCode, returned) {
  const { code, failure } = await completeCode(screen, election, linkCode, returned);
  if (!screen.isCurrent) return;
  shown = location.hash;
  await new Voting(screen, election, code).start(failure);
}

// Both events come for one change of the fragment. Only the first comes for a step within a ballot.
addEventListener("popstate", () => (location.hash === shown ? screen?.onStep() : start()));
addEventListener("hashchange", () => location.hash === shown || start());
// A page that the browser kept whole may be that of a voter who has since left.
addEventListener("pageshow", (event) => event.persisted && location.reload());
start();
