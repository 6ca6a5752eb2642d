// Ballots for the tests of results, and reading a result's figures.

import { Election, readLink, Voter } from "../site/generated/elections.js";

/** Casts a ballot as the voter's page does, but with no browser, and returns its tracker. */
export async function castBallot({ url }, link, answers) {
  const { election: name, code } = readLink(link);
  const election = new Election({ gateway: url, election: name });
  const voter = new Voter(election, code);
  const { terms } = await election.overview();
  const abstentions = Object.fromEntries(terms.draft.questions.map(({ id }) => [id, []]));
  const ballot = await voter.prepare(terms, { ...abstentions, ...answers });
  return (await voter.cast(ballot)).tracker;
}

/** Each label in a part of the result page, with its figure. */
export async function figuresOf(place) {
  const read = (labels) => labels.map((label) => [label.firstChild.textContent, label.nextSibling.textContent]);
  return Object.fromEntries(await place.locator("dt").evaluateAll(read));
}
