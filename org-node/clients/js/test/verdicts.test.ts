// Honest and forged proofs get the verdicts, and the words, that the Rust code gives them.

import assert from "node:assert/strict";
import { test } from "node:test";
import { bytesToHex, hexToBytes } from "@noble/hashes/utils.js";
import { retirementId } from "../src/formats.ts";
import { parseJson, stringifyJson } from "../src/json.ts";
import { Network } from "../src/network.ts";
import { ProofError, verifyProof } from "../src/proof.ts";
import { readProof, writeProof } from "../src/proof-file.ts";
import { wantsAnchors } from "../src/signers.ts";
import { fromMessage, Request, Response, toMessage } from "../src/wire.ts";
import { alterations, cases, vectors } from "./vectors.ts";

for (const { name, network: file, proof, shows, unvouched, wants_anchors } of cases("format2-proofs")) {
  test(name, () => {
    const network = Network.parse(stringifyJson(file));
    const text = stringifyJson(proof);
    assert.deepEqual(parseJson(writeProof(readProof(text))), proof);
    if (wants_anchors !== null) assert.equal(wantsAnchors(network, readProof(text)), wants_anchors);
    if (!shows) {
      assert.throws(() => verifyProof(network, text), {
        name: "ProofError",
        message: unvouched ?? /^(?!it needs)/,
      });
      return;
    }
    const { signers, epoch, counted, uncounted, summary, warnings } = verifyProof(network, text);
    const fates = [...counted.map((id) => [id, "counted"]), ...uncounted.map(({ id, fate }) => [id, fate])];
    assert.deepEqual({ signers, epoch, fates, summary, warnings }, shows);
    for (const part of ["anchors", "uncounted"].filter((part) => part in proof)) {
      for (const altered of alterations(proof[part])) {
        assert.throws(() => verifyProof(network, stringifyJson({ ...proof, [part]: altered })), ProofError);
      }
    }
  });
}

test("a request for an anchor and its answer have their bytes", () => {
  const { request, response } = vectors("format2-proofs");
  assert.equal(bytesToHex(toMessage(Request, Request.parse(request.json))), request.bytes);
  assert.deepEqual(fromMessage(Response, hexToBytes(response.bytes)), Response.parse(response.json));
});

test("a retirement has its id", () => {
  const { network, id } = vectors("format2-proofs").retirement;
  assert.equal(retirementId(network, "notes", 3), id);
});
