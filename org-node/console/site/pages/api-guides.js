// What holds for all of the gateway's routes.

import { h } from "../lib/dom.js";
import { shellWord } from "../lib/format.js";
import { copyButton } from "../ui/copy.js";
import { card, prose, table } from "../ui/parts.js";

/** By name. A ledger's has no capital, so none can take a guide's place. */
export const GUIDES = new Map([
  ["Tokens", tokens],
  ["Errors", errors],
]);

const CODES = [
  ["400", "bad_request bad_arguments bad_sale", "The request, its arguments or a sale's rows do not fit."],
  ["401", "unauthorized", "The token is missing, unknown, expired or revoked."],
  ["403", "forbidden", "It needs an application's token, or a key that the gateway does not hold."],
  ["403", "bad_certificate", "The identity has expired or was revoked. Its organisation can renew it."],
  ["403", "private_ledger restricted_function", "The identity may not read or call this."],
  ["404", "not_found unknown_ledger unknown_function unknown_event", "There is no such thing."],
  ["404", "no_receipt not_sealed not_counted", "There is no such proof, or not yet."],
  ["405", "method_not_allowed", "Calls are POST, and queries are GET."],
  ["408", "request_timeout", "The body came too slowly."],
  ["409", "closed late paused name_taken", "It was refused, and does not count. Contracts add codes of their own."],
  ["409", "archived", "The organisation has pruned it. Another, or an archive, may have it."],
  ["409", "idempotency_key_withdrawn", "The key was settled before it made a call. Nothing was done."],
  ["413", "too_large", "The body or the call is too large."],
  ["422", "idempotency_key_reused", "The key belongs to another call. Use a new one."],
  ["429", "rate_limited busy", "Nothing was done. Wait for `Retry-After`, and try again."],
  ["503", "unavailable storage_failed database_unavailable", "This request did nothing. Try again."],
  ["504", "outcome_unknown", "The call `tx` was sent and may count. Repeat it only with the same key."],
];

/** @param {string} text */
function paragraph(text) {
  return h("p", {}, prose(text));
}

function tokens() {
  const me = shellWord(new URL("v1/me", location.href).href);
  const command = h(
    "pre",
    {},
    `TOKEN=$(orderless identity token NAME)\ncurl -sS ${me} -H "Authorization: Bearer $TOKEN"`,
  );
  const kinds = [
    ["A user's", prose("`orderless identity token NAME`, or an application"), "Calls and reads as that identity"],
    [
      "An application's",
      prose("`orderless identity token NAME --application`"),
      prose("Also enrols users with `POST /v1/identities`, and issues and revokes their tokens"),
    ],
  ];
  return card(
    "Tokens",
    paragraph(
      "A token acts as one identity, whose key the gateway holds. Send it as `Authorization: Bearer TOKEN`, and keep " +
        "it as you would a password. The requests on these pages take it from `$TOKEN`. Make one in the gateway's folder:",
    ),
    command,
    copyButton("Copy commands", command),
    table(["Token", "Made by", "What it may do"], kinds),
    paragraph(
      "It lasts 30 days unless `--expires` says otherwise, and cannot be shown again. `orderless token revoke` or " +
        "`DELETE /v1/me/token` ends it. A sign-in link is this console's address with `#token=` and the token.",
    ),
  );
}

function errors() {
  const problem = { type: "about:blank", title: "Conflict", status: 409, code: "closed", detail: "bidding has ended" };
  const rows = CODES.map(([status, codes = "", meaning = ""]) => [
    status,
    codes.split(" ").map((code) => h("p", {}, h("code", {}, code))),
    prose(meaning),
  ]);
  return card(
    "Errors",
    paragraph(
      "An error is an RFC 9457 problem document. Go by its `code`; `detail` is for people. `tx` names the call if it " +
        "was sent to the organisations, and `field` a part of the request that is at fault.",
    ),
    h("pre", {}, JSON.stringify(problem, null, 2)),
    table(["Status", "Code", "Meaning"], rows),
    h("h3", {}, "Retrying safely"),
    paragraph(
      "Give each call an `Idempotency-Key` of its own, such as a random UUID. After a timeout, a broken connection or " +
        "a 5xx, send the same request with the same key: it counts once. The requests on these pages take the key from " +
        "`$KEY`, and send none if that is not set.",
    ),
  );
}
