// Uses a gateway through the types that openapi-typescript has made of its description.

import assert from "node:assert/strict";
import createClient from "openapi-fetch";
import type { paths } from "./api.js";

const api = createClient<paths>({
  baseUrl: process.env.ORDERLESS_GATEWAY,
  headers: { Authorization: `Bearer ${process.env.TOKEN}` },
});

const election = "supper";
await api.POST("/v1/ledgers/voting/calls/create", { body: { election, choices: ["pizza", "soup"] } });

const vote = await api.POST("/v1/ledgers/voting/calls/vote", {
  params: { query: { proof: true }, header: { "Idempotency-Key": "supper-1" } },
  body: { election, choice: "soup" },
});
assert.ok(vote.data?.proof?.claim.committed);
assert.equal(vote.data.receipts[0]?.signed.header.ledger, "voting");

const tally = await api.GET("/v1/ledgers/voting/queries/tally", {
  params: { query: { election }, header: { "Orderless-After": vote.data.tx } },
});
const soup: number | undefined = tally.data?.counts.soup;
assert.equal(soup, 1);

const found = await api.GET("/v1/ledgers/{ledger}/transactions/{tx}", {
  params: { path: { ledger: "voting", tx: vote.data.tx } },
});
assert.equal(found.data?.status, "committed");

// A list in a query string is JSON.
await api.POST("/v1/ledgers/market/calls/list", { body: { lot: "chair", start: "5" } });
const bid = await api.POST("/v1/ledgers/market/calls/bid", { body: { lot: "chair", max: "1" } });
assert.equal(bid.error?.status, 409);
const notices = await api.GET("/v1/ledgers/market/queries/notices", {
  params: { query: { lot: "chair", bids: JSON.stringify([]) } },
});
assert.equal(notices.response.status, 200);

// @ts-expect-error: the types know that a vote needs a choice.
const refused = await api.POST("/v1/ledgers/voting/calls/vote", { body: { election } });
assert.equal(refused.error?.code, "bad_arguments");

console.log("The generated TypeScript types work.");
