// JSON Schemas, as pages read them. A deployed contract may give any JSON as one, so each is tidied first.

import { writeExactly } from "./format.js";

/** @import { JsonSchema } from "./types.js" */

/** A schema that refers to itself has no end. Past these bounds, a part is taken to allow anything. */
const MOST_DEPTH = 12;
const MOST_PARTS = 2000;
/** Types inside this many objects are not spelt out. */
const OUTLINE_DEPTH = 3;

const FORMAT_EXAMPLES = new Map([
  ["decimal", "1.00"],
  ["integer", "1"],
  ["client", "ann@org1"],
  ["date-time", "2030-01-31T18:00:00Z"],
]);

/**
 * What a `$ref` points to, or the value itself if it is none.
 * @param {unknown} value
 * @param {unknown} document
 * @returns {Record<string, any>}
 */
export function resolve(value, document) {
  const { $ref, ...own } = Object(value);
  if (typeof $ref !== "string") return own;
  const [, ...steps] = $ref.split("/");
  return { ...steps.reduce((inner, step) => inner?.[step], Object(document)), ...own };
}

/**
 * A schema with no references, in which every part is an object and every keyword has its proper type.
 * @param {unknown} whole
 * @param {unknown} [document] What references point into.
 */
export function tidied(whole, document) {
  let parts = 0;
  const text = (/** @type {unknown} */ value) => (typeof value === "string" ? value : undefined);
  const list = (/** @type {unknown} */ value) => (Array.isArray(value) ? value : undefined);
  const bound = (/** @type {unknown} */ value) =>
    typeof value === "number" || typeof value === "bigint" ? value : undefined;

  /** @type {(given: unknown, depth: number) => JsonSchema} */
  const tidy = (given, depth) => {
    parts += 1;
    if (depth > MOST_DEPTH || parts > MOST_PARTS) return {};
    const schema = resolve(given, document);
    const inner = (/** @type {unknown} */ part) => tidy(part, depth + 1);
    const properties = Object.entries(schema.properties ?? {});
    const types = list(schema.type)?.map((type) => ({ ...schema, type }));
    const alternatives = list(schema.anyOf) ?? list(schema.oneOf) ?? types;
    const description = text(schema.description);
    if (alternatives) return { description, anyOf: alternatives.map(inner) };
    return {
      description,
      type: text(schema.type),
      format: text(schema.format),
      minimum: bound(schema.minimum),
      maximum: bound(schema.maximum),
      enum: "const" in schema ? [schema.const] : list(schema.enum),
      examples: list(schema.examples),
      items: schema.items ? inner(schema.items) : undefined,
      prefixItems: list(schema.prefixItems)?.map(inner),
      properties: schema.properties && Object.fromEntries(properties.map(([name, part]) => [name, inner(part)])),
      additionalProperties: schema.additionalProperties ? inner(schema.additionalProperties) : undefined,
      required: list(schema.required),
    };
  };
  return tidy(whole, 0);
}

/**
 * A schema in the manner of a TypeScript type.
 * @param {JsonSchema} schema
 * @returns {string}
 */
export function outline(schema, depth = 0) {
  const { type, format, properties } = schema;
  const inner = (/** @type {JsonSchema} */ part) => outline(part, depth);
  if (schema.anyOf) return schema.anyOf.map(inner).join(" | ");
  if (schema.enum) return schema.enum.map(writeExactly).join(" | ");
  if (schema.prefixItems) return `[${schema.prefixItems.map(inner).join(", ")}]`;
  if (type === "array") return `[${inner(schema.items ?? {})}]`;
  if (type === "string" && format) return `string (${format})`;
  if (type !== "object") return type ?? "any";
  if (depth >= OUTLINE_DEPTH) return "{…}";
  if (!properties) return `{[key]: ${outline(schema.additionalProperties ?? {}, depth + 1)}}`;
  const margin = "  ".repeat(depth);
  const lines = Object.entries(properties).flatMap(([name, part]) => [
    ...(part.description ? [`// ${part.description.replace(/\s+/g, " ")}`] : []),
    `${name}${schema.required?.includes(name) ? "" : "?"}: ${outline(part, depth + 1)}`,
  ]);
  return `{\n${lines.map((line) => `${margin}  ${line}\n`).join("")}${margin}}`;
}

/**
 * A value of the schema's shape, without what is optional.
 * @param {JsonSchema} schema
 * @param {string} name What stands for text.
 * @returns {unknown}
 */
export function example(schema, name) {
  const { type, format = "", properties = {}, required = [], additionalProperties } = schema;
  const given = schema.examples ?? schema.enum;
  if (given) return given[0] ?? null;
  if (schema.anyOf) return example(schema.anyOf[0] ?? {}, name);
  if (schema.prefixItems) return schema.prefixItems.map((part) => example(part, name));
  if (type === "array") return [example(schema.items ?? {}, name)];
  if (type === "string") return FORMAT_EXAMPLES.get(format) ?? name;
  if (type === "integer" || type === "number") return 1;
  if (type === "boolean") return false;
  if (type !== "object") return null;
  if (additionalProperties?.type) return { key: example(additionalProperties, name) };
  const needed = Object.entries(properties).filter(([key]) => required.includes(key));
  return Object.fromEntries(needed.map(([key, part]) => [key, example(part, key)]));
}
