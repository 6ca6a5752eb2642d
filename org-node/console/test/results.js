// Ballots for the tests of results, and reading a result's figures.

// Without its types, which need stricter settings than the tests have.
const { Election, readLink, Voter } = await import(new URL("../site/generated/elections.js", import.meta.url).href);

/** Casts a ballot as the voter's page does, but with no browser, and returns its tracker. */
export async function castBallot({ url }, link, answers) {
  const { election: name, code } = readLink(link);
  const election = new Election({ gateway: url, election: name });
  const voter = new Voter(election, code, { allowNotSecret: true });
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
