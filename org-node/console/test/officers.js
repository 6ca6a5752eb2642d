// What the tests of the officer's pages share.

import assert from "node:assert/strict";
import { leave, press, see } from "./browser.js";

export function choice(place, number) {
  return place.getByRole("textbox", { name: `Choice ${number}`, exact: true });
}

export async function paste(control, text) {
  await control.focus();
  await control.evaluate((element, content) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", content);
    element.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
  }, text);
}

/** Waits until a control has the keyboard, is in view, and is described by a note. */
export async function pointedAt(control, note) {
  await control.and(control.page().locator(":focus")).waitFor();
  const [slot] = (await control.getAttribute("aria-describedby")).split(" ");
  await see(control.page().locator(`#${slot}`), note);
  const { y } = await control.boundingBox();
  assert.ok(y > 0 && y < control.page().viewportSize().height);
}

export function save(page) {
  return leave(page, () => press(page, "Save draft"));
}

/** The gateway's routes for an election, as `admin`. */
export function routes({ url, admin }) {
  const ask = async (path, body) => {
    const headers = { Authorization: `Bearer ${admin.token}`, "Content-Type": "application/json" };
    const options = body && { method: "POST", body: JSON.stringify(body) };
    const response = await fetch(`${url}v1/elections${path}`, { headers, ...options });
    const answer = await response.json();
    assert.ok(response.ok, JSON.stringify(answer));
    return answer;
  };
  return { get: (path) => ask(path), post: ask };
}
