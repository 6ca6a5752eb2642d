// The mail as voters will read it, and a test of the mail server.

import { fill, h } from "../lib/dom.js";
import { json, request } from "../lib/gateway.js";
import { field, form, input } from "../ui/forms.js";
import { card, facts, name, notice, small, stack } from "../ui/parts.js";
import { loaded } from "../ui/states.js";

/** @import { Election } from "../lib/election-types.js" */
/** @import { Invitations, MailText } from "../lib/invitation-types.js" */

const LANGUAGES = { en: "English", fr: "French", de: "German", es: "Spanish" };

/** @param {Election} election */
export function mailCard({ election, draft }) {
  const path = ["elections", election, "invitations"];
  const kind = select({ invitation: "Invitation", reminder: "Reminder" }, "invitation");
  const language = select(LANGUAGES, draft.language ?? "en");
  const sample = () => ({ language: language.value, reminder: kind.value === "reminder" });
  const preview = h("div");
  const show = () => {
    const wanted = sample();
    const search = { ...wanted, reminder: String(wanted.reminder) };
    const draw = async () => {
      /** @type {MailText} */
      const { subject, plain } = await json([...path, "preview"], { search });
      return [facts({ Subject: name(subject) }), h("pre", { lang: wanted.language }, plain.trim())];
    };
    fill(preview, loaded(draw));
  };
  kind.addEventListener("change", show);
  language.addEventListener("change", show);
  show();

  const address = input({ type: "email", required: true, autocomplete: "email" });
  const test = form("Send a test mail", field("Your address", address, "The test holds no voter's link."), async () => {
    const email = address.value.trim();
    await request([...path, "test"], { method: "POST", body: JSON.stringify({ email, ...sample() }) });
    const look = h("p", {}, "Look in the inbox of ", name(email), ", and in its spam folder.");
    return notice("good", "The mail server took the test mail", look);
  });
  const testing = h("div");
  const from = small();
  const reading = stack(
    h("div", { class: "row" }, field("Kind of mail", kind), field("Language", language)),
    preview,
    small("Each voter is greeted by name, in their language if the roll gives one, and gets a link of their own."),
  );
  const update = (/** @type {Invitations} */ { sender }) => {
    fill(from, sender && ["It comes from ", name(sender), "."]);
    if (Boolean(sender) !== test.isConnected) fill(testing, sender && test);
  };
  return {
    view: card("The mail", h("details", {}, h("summary", {}, "Read what voters get"), reading), from, testing),
    update,
  };
}

/**
 * @param {Record<string, string>} options
 * @param {string} chosen
 */
function select(options, chosen) {
  const items = Object.entries(options).map(([value, text]) =>
    h("option", { value, selected: value === chosen }, text),
  );
  return h("select", { required: true }, items);
}
