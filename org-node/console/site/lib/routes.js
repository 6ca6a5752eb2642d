// The console's addresses. They lie in the fragment, so the gateway serves one page and never sees them.

/**
 * @typedef {object} Visit One showing of a page.
 * @property {string[]} path What follows the section's name.
 * @property {URLSearchParams} search
 * @property {AbortSignal} signal Aborted when the user leaves.
 */

/** @typedef {(visit: Visit) => import("./dom.js").Child} Page */

/**
 * @param {(string | number)[]} path
 * @param {Record<string, string | number | undefined>} search
 */
export function href(path, search = {}) {
  const text = searchText(search);
  return `#/${path.map(encodeURIComponent).join("/")}${text}`;
}

/**
 * A query string with its `?`, or nothing.
 * @param {Record<string, string | number | undefined>} search
 */
export function searchText(search) {
  const given = Object.entries(search).flatMap(([key, value]) => (value === undefined ? [] : [[key, String(value)]]));
  return given.length > 0 ? `?${new URLSearchParams(given)}` : "";
}

/**
 * The reverse of {@link href}.
 * @param {string} fragment
 */
export function parse(fragment) {
  const [path = "", ...search] = fragment.replace(/^#\/?/, "").split("?");
  return { path: path.split("/").filter(Boolean).map(decode), search: new URLSearchParams(search.join("?")) };
}

/** @param {string} segment */
function decode(segment) {
  try {
    return decodeURIComponent(segment);
  } catch {
    return segment;
  }
}
