// Copying text. Browsers offer their clipboard API only on HTTPS and localhost, so there is a way without it.

import { action } from "./forms.js";
import { small } from "./parts.js";

/**
 * A button that copies the text of an element. If the browser allows no copying, it leaves the text selected.
 * @param {string} verb
 * @param {Element} source
 */
export function copyButton(verb, source) {
  return action(verb, async () => {
    try {
      await navigator.clipboard.writeText(source.textContent ?? "");
    } catch {
      getSelection()?.selectAllChildren(source);
      if (!document.execCommand("copy")) return small("It is selected. Copy it with your browser's Copy command.");
    }
    return small("Copied.");
  });
}
