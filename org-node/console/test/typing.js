// Amounts and times as people type them. These need no browser.

import assert from "node:assert/strict";
import { it } from "node:test";
import { readAmount } from "../site/lib/amounts.js";
import { readTime, remaining, span } from "../site/lib/times.js";

export function typingTests() {
  it("reads an amount in the way of any country", () => {
    const amounts = {
      1100.08: ["1,100.08", "1.100,08", "1 100,08", "1\u202f100.08", "1’100.08", "1100,08", " 1100.08 "],
      "1100.00": ["1 100", "1\u00a0100", "1100", "1100.", "1,100.0", "EUR 1100", "1 100 eur"],
      "12.50": ["12,50", "12.5", "012,5"],
      "0.50": [",5", "0.50"],
      "1100000.00": ["1,100,000", "1.100.000", "1 100 000"],
      "1000000000000.00": ["1,000,000,000,000"],
    };
    for (const [amount, texts] of Object.entries(amounts)) {
      for (const text of texts) assert.deepEqual(readAmount(text, "EUR"), { amount }, text);
    }
  });

  it("asks about an amount that could mean two things, and refuses what is none", () => {
    assert.deepEqual(readAmount("1,100"), { meanings: ["1100.00", "1.10"] });
    assert.deepEqual(readAmount("12.500"), { meanings: ["12500.00", "12.50"] });
    assert.deepEqual(readAmount("1.125"), { meanings: ["1125.00"] });
    const wrong = ["", ",", "0", "-5", "1e3", "12 50", "1,10,0", "1,100,08", "1.100.08", "1,100.000", "1 100,000"];
    for (const text of [...wrong, "0,100", "1234,567", "5²", "5k", "$5", "1 100,000.5", "1000000000000.01"]) {
      assert.ok("problem" in readAmount(text, "EUR"), text);
    }
    assert.deepEqual(readAmount("12.50", "."), { amount: "12.50" });
    assert.deepEqual(readAmount("150", "1"), { amount: "150.00" });
  });

  it("reads a time in the device's zone, and guesses at no date", () => {
    const now = new Date(2027, 1, 28, 9).getTime();
    const evening = { time: new Date(2027, 2, 1, 18).toISOString() };
    const dates = ["1 March 2027 6pm", "Mar 1st, 2027 at 6:00 PM", "2027-03-01 18:00", "1.3.2027 18.00"];
    for (const text of [...dates, "2027-03-01T18:00", "tomorrow 18:00", "in 33 hours", "33h", evening.time]) {
      assert.deepEqual(readTime(text, now), evening, text);
    }
    assert.deepEqual(readTime("12pm", now), { time: new Date(2027, 1, 28, 12).toISOString() });
    const wrong = [
      "3/1/2027 18:00",
      "30 Feb 2027 9:00",
      "2027-03-01",
      "1 March 2027 6",
      "25:00",
      "13pm",
      "in 2 months",
    ];
    for (const text of [...wrong, "2027-02-30T10:00Z", "soon"]) assert.ok("problem" in readTime(text, now), text);
  });

  it("never rounds the time left up", () => {
    const texts = [-5, 59_999, 65_000, 3_900_000, 90_000_000].map(remaining);
    assert.deepEqual(texts, ["0 s", "59 s", "1 min 05 s", "1 h 05 min", "1 day 1 h"]);
    assert.equal(span(150), "2 minutes 30 seconds");
  });
}
