// A QR code, dark on light in either colour scheme.

import { encodeQR } from "../../generated/qr.js";
import { svg } from "../../lib/dom.js";

/** A longer text needs modules too small to scan from a phone's screen. */
const MOST_CHARACTERS = 1000;
/** The blank margin that the standard asks for, in modules. */
const QUIET_ZONE = 4;

/**
 * There is none if the address is too long.
 * @param {string} address
 * @param {string} label
 */
export function qrCode(address, label) {
  if (address.length > MOST_CHARACTERS) return undefined;
  const rows = encodeQR(address, "raw", { ecc: "low", border: QUIET_ZONE });
  const squares = rows.flatMap((row, y) => row.map((isDark, x) => (isDark ? `M${x} ${y}h1v1h-1z` : "")));
  const viewBox = `0 0 ${rows.length} ${rows.length}`;
  return svg("svg", { class: "qr", viewBox, role: "img", "aria-label": label }, svg("path", { d: squares.join("") }));
}
