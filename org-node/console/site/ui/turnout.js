// How many have voted, now and over time. Nothing here tells how they voted.

import { drawer, h, svg } from "../lib/dom.js";
import { number, plural } from "../lib/format.js";
import { brief } from "../lib/zones.js";
import { card, empty, small, table, tile } from "./parts.js";

/** @import { Election, Figures, Turnout } from "../lib/election-types.js" */

const DAY_MS = 86_400_000;
/** With more voters than this, the contract takes the times from a sample. */
const EXACT_VOTERS = 25_000;

/**
 * A share that is never rounded to none or all.
 * @param {number} part
 * @param {number} whole
 */
function percent(part, whole) {
  if (part === 0 || part >= whole) return part === 0 ? "0%" : "100%";
  return `${Math.min(Math.max((100 * part) / whole, 0.1), 99.9).toFixed(1)}%`;
}

/**
 * @param {Figures} figures
 * @param {boolean} ended
 */
export function turnoutTiles({ on_roll, voted }, ended) {
  return h(
    "div",
    { class: "tiles" },
    tile("On the roll", number(on_roll)),
    tile("Voted", number(voted), `${percent(voted, on_roll)} of the roll`),
    tile(ended ? "Did not vote" : "Yet to vote", number(on_roll - voted)),
  );
}

/**
 * What became of every ballot.
 * @param {Figures} figures
 * @param {Election} election
 * @param {boolean} withheld
 */
function sums({ ballots, counted, replaced, struck, spoiled }, { stage, roll }, withheld) {
  const were = (/** @type {number} */ count) => `${number(count)} ${count === 1 ? "was" : "were"}`;
  const ended = withheld ? `${were(counted)} valid, but never decrypted` : `${were(counted)} counted`;
  const parts = [
    stage === "final" ? ended : `${number(counted)} ${counted === 1 ? "stands" : "stand"} so far`,
    replaced > 0 && `${were(replaced)} replaced by the same voter's later ballot`,
    struck > 0 && `${were(struck)} cast with a link that was then struck or replaced`,
    spoiled > 0 && `${were(spoiled)} spoiled, which counts as having voted`,
  ];
  const changes = [
    roll.added_late > 0 && `${plural(roll.added_late, "voter")} added`,
    roll.struck > 0 && `${number(roll.struck)} struck`,
    roll.reissued > 0 && `${plural(roll.reissued, "link")} replaced`,
    roll.reweighed > 0 && `${plural(roll.reweighed, "weight")} changed`,
  ].filter(Boolean);
  return [
    h("p", {}, `${plural(ballots, "ballot")} came in: ${parts.filter(Boolean).join("; ")}.`),
    changes.length > 0 && h("p", {}, `Changes to the roll since the opening: ${changes.join(", ")}.`),
  ];
}

/**
 * @param {Turnout["times"]} times At even steps, from the opening until now or the close.
 * @param {Election} election
 */
function chart(times, { draft }) {
  const points = times.map(({ time, voted }) => ({ at: Date.parse(time), voted }));
  const start = points[0]?.at ?? 0;
  const last = points.at(-1) ?? { at: 0, voted: 0 };
  const x = (/** @type {number} */ at) => (100 * (at - start)) / (last.at - start || 1);
  const y = (/** @type {number} */ voted) => 100 - (100 * voted) / (last.voted || 1);
  const line = points.map(({ at, voted }) => `${x(at)},${y(voted)}`).join(" ");
  const ends = (/** @type {string[]} */ texts) => texts.map((text) => h("span", {}, text));
  return h(
    "figure",
    { class: "trend tall" },
    h("figcaption", { class: "row spread small" }, ends(["Voters over time", number(last.voted)])),
    svg(
      "svg",
      { viewBox: "0 0 100 100", preserveAspectRatio: "none", "aria-hidden": "true" },
      svg("polygon", { points: `${line} 100,100` }),
      svg("polyline", { points: line }),
    ),
    h("p", { class: "row spread small" }, ends([brief(start, draft.zone), brief(last.at, draft.zone)])),
  );
}

/** @param {[Turnout, Election]} state */
function timesTable([{ times, figures }, { draft }]) {
  const span = Date.parse(times.at(-1)?.time ?? "") - Date.parse(times[0]?.time ?? "");
  const changes = times.filter(({ voted }, index) => voted !== times[index - 1]?.voted);
  const rows = changes.map(({ time, voted }) => [
    brief(time, draft.zone, span < DAY_MS ? "medium" : "short"),
    number(voted),
    percent(voted, figures.on_roll),
  ]);
  return table([`By (${draft.zone ?? "UTC"})`, "Voted", "Of the roll"], rows);
}

export function turnoutCard() {
  const picture = h("div", { class: "stack" });
  const rows = h("div");
  // The table's fold is made once, so that it stays open while ballots come in.
  const fold = h("details", {}, h("summary", {}, "Show as a table"), rows);
  const drawRows = drawer(rows, timesTable);
  const drawPicture = drawer(
    picture,
    (/** @type {[Turnout, Election, boolean]} */ [{ times, figures }, election, withheld]) => {
      if (figures.ballots === 0) {
        const open = election.stage === "open";
        return empty("Nobody has voted", open ? "Ballots show here as they come in." : "Voting has ended.");
      }
      return [
        times.length > 0 && chart(times, election),
        h(
          "div",
          { class: "stack tight" },
          sums(figures, election, withheld),
          figures.replaced > 0 && small("The chart places a voter at the time of their latest ballot."),
          figures.voted > EXACT_VOTERS && small("Earlier figures are estimated from a sample. The latest is exact."),
        ),
      ];
    },
  );
  /** @type {(turnout: Turnout, election: Election, withheld: boolean) => void} */
  const update = (turnout, election, withheld) => {
    fold.hidden = turnout.figures.ballots === 0;
    drawPicture([turnout, election, withheld]);
    drawRows([turnout, election]);
  };
  return { view: card("Turnout", picture, fold), update };
}
