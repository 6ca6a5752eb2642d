// Form fields for a function's arguments, from their JSON Schema.

import { h } from "../lib/dom.js";
import { label, writeExactly } from "../lib/format.js";
import { example, tidied } from "../lib/schemas.js";
import { field, input, linesOf, timeOf } from "./forms.js";

/** @import { JsonSchema } from "../lib/types.js" */

/**
 * @typedef {object} Editor
 * @property {HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement} control
 * @property {string} [hint]
 * @property {() => string} read The value as JSON. Numbers stay as they were typed, so none is rounded.
 */

const FORMAT_HINTS = new Map([
  ["decimal", "An amount, such as 12.50."],
  ["client", "A client, such as bob@org1."],
  ["hex", "In hexadecimal."],
  ["integer", "A whole number."],
]);

/**
 * @param {unknown} given A schema of type `object`.
 * @returns {{view: Node[], read: () => [name: string, json: string][]}} Optional fields left blank are left out.
 */
export function schemaFields(given) {
  const { properties = {}, required = [] } = tidied(given);
  const fields = Object.entries(properties).map(([name, schema]) => {
    const editor = editorFor(name, schema);
    const needed = required.includes(name);
    editor.control.required = needed;
    const hint = [schema.description?.replaceAll("`", ""), editor.hint].filter(Boolean).join(" ");
    const view = field(label(name), editor.control, hint);
    // An empty text or list is a value, and only the contract knows whether it will do.
    if (!(editor.control instanceof HTMLSelectElement) && isText(schema.items ?? schema))
      editor.control.required = false;
    return { name, needed, view, ...editor };
  });
  return {
    view: fields.map(({ view }) => view),
    read: () => fields.filter(({ needed, control }) => needed || control.value).map(({ name, read }) => [name, read()]),
  };
}

/** @param {JsonSchema} schema */
function isText({ type, format }) {
  return type === "string" && format !== "date-time";
}

/**
 * @param {string} name
 * @param {JsonSchema} schema
 * @returns {Editor}
 */
function editorFor(name, schema) {
  const choices = schema.type === "boolean" ? [true, false] : schema.enum;
  if (choices) {
    const options = choices.map((choice) => h("option", { value: writeExactly(choice) }, spelling(choice)));
    const control = h("select", {}, h("option", { value: "" }, "Choose…"), options);
    return { control, read: () => control.value };
  }
  if (schema.type === "integer") {
    const { minimum, maximum } = schema;
    const isBounded = minimum !== undefined && maximum !== undefined;
    const title = isBounded ? `A whole number from ${minimum} to ${maximum}` : "A whole number";
    const control = input({ pattern: "\\s*-?[0-9]+\\s*", title });
    // JSON allows no leading zeros.
    return { control, hint: `${title}.`, read: () => String(BigInt(control.value)) };
  }
  if (schema.format === "date-time") {
    const control = input({ type: "datetime-local", step: 1, max: "9999-12-30T00:00" });
    return { control, hint: "In your own time zone.", read: () => JSON.stringify(timeOf(control)) };
  }
  if (schema.type === "string") {
    const control = input({ inputmode: schema.format === "decimal" && "decimal" });
    return { control, hint: FORMAT_HINTS.get(schema.format ?? ""), read: () => JSON.stringify(control.value) };
  }
  const control = h("textarea", { rows: 3, autocapitalize: "off", spellcheck: "false" });
  if (schema.items?.type === "string") {
    const among = schema.items.enum ? `, of: ${schema.items.enum.map(spelling).join(", ")}` : "";
    return { control, hint: `One on each line${among}.`, read: () => JSON.stringify(linesOf(control)) };
  }
  control.className = "json";
  const shape = writeExactly(example(schema, "text"));
  const read = () => {
    try {
      JSON.parse(control.value);
    } catch (error) {
      throw new Error(`${label(name)} is not JSON: ${Object(error).message}`);
    }
    return control.value.trim();
  };
  return { control, hint: shape === "null" ? "As JSON." : `As JSON, such as ${shape}`, read };
}

/** @param {unknown} value */
function spelling(value) {
  return typeof value === "string" ? value : writeExactly(value);
}
