// The rows in which a question's choices are typed or pasted.

import { fill, h } from "../lib/dom.js";
import { blankChoice } from "../lib/election-form.js";
import { input } from "./forms.js";
import { focusNamed, listButtons } from "./list-buttons.js";
import { bound, noteSlot } from "./notes.js";
import { row, small } from "./parts.js";

/** @import { ChoiceForm } from "../lib/election-form.js" */

/** A cell as spreadsheets copy it, quoted if it has a line break, and what ends it. */
const CELL = /(?:"((?:[^"]|"")*)"(?=[\t\r\n]|$)|([^\t\r\n]*))(\t|\r\n|\r|\n|$)/g;

/**
 * A choice for each line. Cells after a line's first are its description.
 * @param {string} text
 * @returns {ChoiceForm[]}
 */
function pastedChoices(text) {
  /** @type {string[][]} */
  const lines = [[]];
  for (const [, quoted, bare = "", end] of text.matchAll(CELL)) {
    const cell = (quoted?.replaceAll('""', '"') ?? bare).trim();
    if (cell) lines.at(-1)?.push(cell);
    if (end !== "\t") lines.push([]);
  }
  return lines.flatMap(([name, ...rest]) =>
    name ? { name: name.replace(/\s+/g, " "), description: rest.join(" ") } : [],
  );
}

/** @param {ChoiceForm} choice */
function isBlank({ name, description }) {
  return !(name + description).trim();
}

/**
 * @param {ChoiceForm[]} choices Changed in place.
 * @param {string} path Their name in a definition.
 * @param {() => void} changed Runs when rows were added, moved or removed.
 */
export function choicesEditor(choices, path, changed) {
  const list = h("ol", { class: "choices" });
  const describe = h("button", { type: "button" }, "Add descriptions");
  let described = false;

  const draw = () => {
    described ||= choices.some(({ description }) => description);
    describe.hidden = described;
    list.replaceChildren();
    fill(list, choices.map(choiceRow));
  };
  /** @param {string} focus */
  const redraw = (focus) => {
    draw();
    focusNamed(list, focus);
    changed();
  };
  /** @param {number} index */
  const addAt = (index) => {
    const there = choices[index];
    if (!there || !isBlank(there)) choices.splice(index, 0, blankChoice());
    redraw(`Choice ${index + 1}`);
  };

  /** @type {(choice: ChoiceForm, index: number) => Node} */
  const choiceRow = (choice, index) => {
    const onkeydown = (/** @type {KeyboardEvent} */ event) => {
      if (event.key !== "Enter" || event.isComposing) return;
      event.preventDefault();
      addAt(index + 1);
    };
    const onpaste = (/** @type {ClipboardEvent} */ event) => {
      const pasted = pastedChoices(event.clipboardData?.getData("text/plain") ?? "");
      if (pasted.length < 2 && !pasted[0]?.description) return;
      event.preventDefault();
      const before = choices.slice(0, index + 1).filter((each) => !isBlank(each));
      const after = choices.slice(index + 1).filter((each) => !isBlank(each));
      choices.splice(0, choices.length, ...before, ...pasted, ...after);
      redraw(`Choice ${before.length + pasted.length}`);
    };
    const label = `Choice ${index + 1}`;
    const name = bound(input({ "aria-label": label, dir: "auto", onkeydown, onpaste }), choice, "name");
    const about = { "aria-label": `Description of choice ${index + 1}`, placeholder: "Description", rows: 1 };
    const moved = (/** @type {string | undefined} */ focus) =>
      redraw(focus ?? `Choice ${Math.min(index + 1, choices.length)}`);
    return h(
      "li",
      {},
      h(
        "div",
        { class: "field" },
        name,
        described && bound(h("textarea", { ...about, dir: "auto" }), choice, "description"),
      ),
      listButtons(choices, index, "choice", moved),
      noteSlot(`${path}[${index}]`, name),
    );
  };

  describe.addEventListener("click", () => {
    described = true;
    redraw("Description of choice 1");
  });
  draw();
  return h(
    "fieldset",
    {},
    h("legend", {}, "Choices"),
    small("Press Enter for another, or paste a whole list. A second column from a spreadsheet becomes descriptions."),
    list,
    noteSlot(path),
    row(h("button", { type: "button", onclick: () => addAt(choices.length) }, "Add a choice"), describe),
  );
}
