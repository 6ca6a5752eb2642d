// Fetches a secret election's evidence, and has a worker check it.

import { getText, RequestError } from "../shared/request.js";

/** @import { Certified, Recount } from "./types.js" */

/** Some megabytes, on a slow line. */
const EVIDENCE_MS = 300_000;
const WORKER = new URL("recount-worker.js", import.meta.url).href;

/** The one policy that this page's Content-Security-Policy allows. It gives one address, whatever it is asked. */
const policy = Reflect.get(window, "trustedTypes")?.createPolicy("recount", { createScriptURL: () => WORKER });

/**
 * @param {Certified} certified
 * @param {(recount: Recount) => void} tell Gets each step, and last how it ended.
 */
export async function runRecount({ result, termsText }, tell) {
  tell({ kind: "fetching" });
  let evidence;
  try {
    evidence = await getText(`v1/public/elections/${encodeURIComponent(result.election)}/evidence`, EVIDENCE_MS);
  } catch (error) {
    const code = error instanceof RequestError && error.code;
    if (code === "invalid_export") return tell({ kind: "done", verdict: { holds: false, part: "site", cause: code } });
    return tell({ kind: code === "too_large" || code === "private_ledger" ? code : "unfinished" });
  }
  try {
    const worker = new Worker(policy?.createScriptURL("") ?? WORKER, { type: "module" });
    /** @param {Recount} step */
    const hear = (step) => {
      if (step.kind !== "running") worker.terminate();
      tell(step);
    };
    worker.addEventListener("message", ({ data }) => hear(data));
    worker.addEventListener("error", () => hear({ kind: "unfinished" }));
    worker.postMessage({ terms: termsText, result, evidence });
  } catch {
    tell({ kind: "unfinished" });
  }
}
