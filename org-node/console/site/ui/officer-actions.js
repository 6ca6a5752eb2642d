// What an officer's buttons and forms say when a request fails.

import { explain, Unconfirmed } from "../lib/election-requests.js";
import { notice } from "./parts.js";

/** @import { Child } from "../lib/dom.js" */

/**
 * A task that gives a notice in place of an error.
 * @param {string} subject What it asks for, such as `The opening`.
 * @param {() => Promise<Child | void>} task
 * @returns {() => Promise<Child | void>}
 */
export function explained(subject, task) {
  return () =>
    task().catch((error) => {
      if (!(error instanceof Unconfirmed)) return notice("bad", "That did not work", explain(error));
      const advice = "No answer came, so it may still go through. It is safe to try again.";
      return notice("wait", `${subject} is not confirmed`, advice);
    });
}
