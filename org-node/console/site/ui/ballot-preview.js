// Showing a draft on the voter's own page.

import { h } from "../lib/dom.js";
import { notice } from "./parts.js";

/** @import { Draft } from "../lib/election-types.js" */

const ADDRESS = "vote#preview";

/**
 * Opens the preview in a new tab. Returns what to show if that fails.
 * @param {string} election
 * @param {Draft} draft
 */
export function openPreview(election, draft) {
  try {
    localStorage.setItem("orderless.preview", JSON.stringify({ election, draft }));
  } catch {
    return notice("bad", "There can be no preview", "This browser's storage is blocked or full.");
  }
  // A browser blocks a new tab that follows a slow request. A link that is pressed always works.
  if (window.open(ADDRESS)) return null;
  return notice("info", "The preview is ready", h("a", { href: ADDRESS, target: "_blank" }, "Open it in a new tab"));
}
