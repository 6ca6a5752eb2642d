// Whom a commit asks again when organisations disagree on whether a transaction is late.

import assert from "node:assert/strict";
import { test } from "node:test";
import { unpack } from "../src/bundle.ts";
import type { CallContext } from "../src/context.ts";
import { Bundle } from "../src/formats.ts";
import { commit } from "../src/phases.ts";
import { cases, type Loose, latest } from "./vectors.ts";

test("one that accepted a transaction is asked again once another calls it late", async () => {
  const bundle = Bundle.parse(cases("formats").find(({ type }) => type === "Bundle").json);
  const [transaction = assert.fail()] = unpack(latest.id, bundle);
  const [first, second] = [{ id: 1 }, { id: 2 }];
  const seen: unknown[] = [];
  const context = {
    network: latest,
    ledger: "auction",
    policy: () => ({ quorum: 2 }),
    witnesses: () => 2,
    records: async (_member: unknown, _ids: unknown, kind: string) => [{ kind }],
    async ask(question: Loose) {
      await question.hear(first, "accepted");
      seen.push(question.request(first)?.kind);
      await question.hear(second, "late");
      seen.push(question.request(first)?.kind);
      seen.push(await question.hear(first, "late"));
      return [];
    },
  };
  await commit(context as unknown as CallContext, transaction, false);
  assert.deepEqual(seen, [undefined, "Commit", "late"]);
});
