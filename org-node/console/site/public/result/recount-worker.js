// Checks a secret count away from the page, which would otherwise freeze.

import { recount } from "../../generated/recount.js";

self.addEventListener("message", ({ data: { terms, result, evidence } }) => {
  const verdict = recount(terms, result, evidence, (part, done, all) =>
    self.postMessage({ kind: "running", part, done, all }),
  );
  self.postMessage({ kind: "done", verdict });
});
