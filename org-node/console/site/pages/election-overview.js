// One election at a glance: what comes next, the turnout, and at the end the winners. It shows no provisional count.

import { drawer, h } from "../lib/dom.js";
import { read } from "../lib/election-requests.js";
import { writeExactly } from "../lib/format.js";
import { organisations, secretTerms, trusteeProgress } from "../lib/secrecy.js";
import { copyButton } from "../ui/copy.js";
import { cancelForm, deadlineForm, officersCard } from "../ui/election-changes.js";
import { electionFrame, isOfficer } from "../ui/election-frame.js";
import { outcomeCard } from "../ui/election-outcome.js";
import { progressOf, stepsCard } from "../ui/election-steps.js";
import { rules } from "../ui/election-terms.js";
import { run } from "../ui/forms.js";
import { card, name, notice, small, stack } from "../ui/parts.js";
import { live, region } from "../ui/states.js";
import { isStalled, trusteesCard } from "../ui/trustees.js";
import { turnoutCard, turnoutTiles } from "../ui/turnout.js";

/** @import { Election, Figures, Result, SecretTerms, Stage, TrusteeProgress, Turnout } from "../lib/election-types.js" */
/** @import { Invitations } from "../lib/invitation-types.js" */
/** @import { Progress, StepButton } from "../ui/election-steps.js" */
/** @typedef {{progress: TrusteeProgress, orgs: string[], terms?: SecretTerms}} Secrecy */
/** @typedef {{election: Election, secrecy?: Secrecy, turnout?: Turnout, invitations?: Invitations, result?: Result}} State */

/** The turnout reads every ballot and the invitations every voter, so the page rests this many times as long as they took. */
const REST_FACTOR = 10;

/** @type {import("../lib/routes.js").Page} */
export function electionOverviewPage(visit) {
  return electionFrame(visit, "overview", ({ election }, _reload, retitle) => {
    const load = loader(election);
    return live({ signal: visit.signal, load, build: (first) => overview(first.election, load, retitle) });
  });
}

/**
 * @param {string} id
 * @returns {() => Promise<State>}
 */
function loader(id) {
  /** @type {State | undefined} */
  let known;
  let restUntil = 0;
  let asked = 0;
  let answered = 0;
  return async () => {
    if (known?.result) return known;
    asked += 1;
    const turn = asked;
    /** @type {Election} */
    const election = await read([id]);
    let turnout = known?.turnout;
    let invitations = known?.invitations;
    const moved = writeExactly(election) !== writeExactly(known?.election);
    const secrecy = await secrecyOf(election, known?.secrecy);
    const hasTurnout = !["draft", "keying", "cancelled"].includes(election.stage);
    if (hasTurnout && (moved || performance.now() > restUntil)) {
      const start = performance.now();
      turnout = await read([id, "turnout"]);
      // The page is of use without them, and the tab for invitations says what is wrong.
      if (isOfficer(election) && election.stage !== "final")
        invitations = await read([id, "invitations"]).catch(() => invitations);
      restUntil = performance.now() + REST_FACTOR * (performance.now() - start);
    }
    /** @type {Result | undefined} */
    const result = election.stage === "final" ? await read([id, "result"]) : undefined;
    // A slow answer must not undo a later one.
    if (known && turn < answered) return known;
    answered = turn;
    // The organisation that gave the result may be a step behind the one that called it final.
    known =
      result?.final && turnout
        ? { election, secrecy, turnout: { ...turnout, figures: result.figures }, result }
        : { election, secrecy, turnout, invitations };
    return known;
  };
}

/**
 * @param {Election} election
 * @param {Secrecy | undefined} known What cannot change is not read again.
 * @returns {Promise<Secrecy | undefined>}
 */
async function secrecyOf(election, known) {
  const progress = await trusteeProgress(election).catch((error) => {
    // The organisation that was asked has not seen the opening yet.
    if (error.code !== "not_secret") throw error;
  });
  if (!progress) return undefined;
  const [orgs, terms] = await Promise.all([known?.orgs ?? organisations(), known?.terms ?? secretTerms(election)]);
  return { progress, orgs, terms };
}

/**
 * @param {Election} first
 * @param {() => Promise<State>} load
 * @param {(election: Election) => void} retitle
 */
function overview(first, load, retitle) {
  // If this read fails, so does the page's next, which says so.
  const refresh = () => load().then(update, () => {});
  // It is apart from the steps, which are drawn anew while a request is on its way if the election changes.
  const outcome = h("div", { class: "slot", "aria-live": "polite" });
  const clearOutcome = drawer(outcome, (/** @type {Stage} */ _stage) => null);
  /** @type {StepButton} */
  const stepButton = (verb, task, primary) => {
    const button = h("button", { type: "button", class: primary && "primary" }, verb);
    button.addEventListener("click", async () => {
      await run(button, outcome, task);
      outcome.firstElementChild?.scrollIntoView({ block: "nearest" });
      await refresh();
    });
    return button;
  };
  const tiles = region((/** @type {[Figures | undefined, Stage]} */ [figures, stage]) =>
    figures && stage !== "cancelled" ? turnoutTiles(figures, stage === "closed" || stage === "final") : null,
  );
  const lead = region((/** @type {[Progress, Result | undefined]} */ [progress, result]) => {
    const { election } = progress;
    if (election.cancelled !== null) return cancelledNotice(election.cancelled);
    if (result) return outcomeCard(election, result);
    const shown = election.stage === "final" ? { ...election, stage: /** @type {Stage} */ ("closed") } : election;
    return stepsCard({ ...progress, election: shown }, stepButton);
  });
  const turnout = turnoutCard();
  const terms = region((/** @type {[Election, SecretTerms | undefined]} */ [election, fixed]) =>
    rules(election, fixed),
  );
  const drawTrustees = (/** @type {[Election, Secrecy | undefined]} */ [election, secrecy]) =>
    secrecy && trusteesCard(election, secrecy.progress, secrecy.orgs);
  // While the trustees are at work they come first. Otherwise they are a matter of record.
  const [working, resting] = [region(drawTrustees), region(drawTrustees)];
  const officers = officersCard(first, refresh);
  const deadlineSlot = h("div");
  /** @type {ReturnType<typeof deadlineForm> | undefined} */
  let deadline;
  const cancel = cancelForm(first, refresh);

  /** @param {State} state */
  const update = ({ election, secrecy, turnout: now, invitations, result }) => {
    const focused = document.activeElement;
    const { stage } = election;
    const running = stage === "scheduled" || stage === "open";
    retitle(election);
    clearOutcome(stage);
    tiles.update([now?.figures, stage]);
    lead.update([progressOf(election, now, invitations), result]);
    turnout.view.hidden = !now || stage === "cancelled" || stage === "scheduled";
    if (now) turnout.update(now, election, result?.withheld ?? false);
    terms.update([election, secrecy?.terms]);
    const busy = stage === "keying" || stage === "closed";
    working.update([election, busy ? secrecy : undefined]);
    resting.update([election, busy ? undefined : secrecy]);
    working.view.hidden = !secrecy || !busy;
    resting.view.hidden = !secrecy || busy;
    officers.update(election);
    if (running && !deadline) {
      deadline = deadlineForm(election, refresh);
      deadlineSlot.append(deadline.view);
    }
    deadline?.update(election);
    deadlineSlot.hidden = !(isOfficer(election) && running);
    const mayCancel = running || stage === "draft" || stage === "keying" || isStalled(secrecy?.progress);
    cancel.hidden = !(isOfficer(election) && mayCancel);
    const gone = !document.activeElement || document.activeElement === document.body || focused?.closest("[hidden]");
    if (gone && focused !== document.body) document.querySelector("h1")?.focus();
  };
  const main = stack(outcome, working.view, lead.view, turnout.view, resting.view);
  const side = stack(card("Rules", terms.view, deadlineSlot, cancel), addressesCard(first), officers.view);
  return { view: [tiles.view, h("div", { class: "columns" }, main, side)], update };
}

/** @param {string} reason */
function cancelledNotice(reason) {
  const why = h("p", { class: "written" }, name(reason));
  return notice("wait", "This election was cancelled", why, "It takes no ballots, and has no result.");
}

/** @param {Election} election */
function addressesCard({ vote_url, result_url }) {
  /** @type {(title: string, address: string, about: string, verb: string) => Node} */
  const entry = (title, address, about, verb) => {
    const link = h("a", { href: address, target: "_blank", class: "address" }, address);
    return h("div", { class: "stack tight" }, h("h3", {}, title), small(about), link, copyButton(verb, link));
  };
  return card(
    "Addresses to share",
    entry(
      "Voters' page",
      vote_url,
      "For typing the code from a letter, or checking a ballot. Nobody can vote with this address alone.",
      "Copy the voters' address",
    ),
    entry(
      "Result page",
      result_url,
      "Anyone may be given it. It shows the result once that is final.",
      "Copy the result's address",
    ),
  );
}
