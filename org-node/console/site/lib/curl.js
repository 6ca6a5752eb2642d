// A request to one of the gateway's routes, as a command to paste into a shell.

import { shellWord, writeExactly } from "./format.js";
import { searchText } from "./routes.js";
import { example, tidied } from "./schemas.js";

/** @import { OpenApi, Route } from "./types.js" */

/** The body of a route that takes any of these is a file, and the answer of one that gives them is saved. */
const FILES = /^application\/(octet-stream|zip)$/;

/**
 * It has what the route requires, and never the user's own token.
 * @param {OpenApi} api
 * @param {Route} route
 */
export function curl(api, { method, path, operation }) {
  const { parameters = [], requestBody, responses, security } = operation;
  const needed = parameters.filter((parameter) => parameter.in === "query" && parameter.required);
  const search = needed.map(({ name, schema, content }) => {
    const value = example(tidied(schema ?? content?.["application/json"]?.schema, api), name);
    return [name, typeof value === "string" ? value : writeExactly(value)];
  });
  const filled = path.slice(1).replace(/\{(\w+)\}/g, (_, name) => name.toUpperCase());
  const url = new URL(filled + searchText(Object.fromEntries(search)), location.href).href;
  const answers = Object.keys(responses["200"]?.content ?? {});
  const [bodyType, body] = Object.entries(requestBody?.content ?? {})[0] ?? [];

  const lines = [`curl -sS${method === "GET" ? "" : ` -X ${method}`} ${shellWord(url)}`];
  if (security?.length !== 0) lines.push('-H "Authorization: Bearer $TOKEN"');
  if (parameters.some(({ name }) => name === "Idempotency-Key")) lines.push('-H "Idempotency-Key: $KEY"');
  if (bodyType) lines.push(`-H ${shellWord(`Content-Type: ${bodyType}`)}`);
  if (bodyType && FILES.test(bodyType)) lines.push("--data-binary @FILE");
  else if (body) lines.push(`-d ${shellWord(writeExactly(example(tidied(body.schema, api), "") ?? {}))}`);
  if (answers.includes("text/event-stream")) lines.push("--no-buffer");
  if (answers.some((type) => FILES.test(type))) lines.push("--output FILE");
  return lines.join(" \\\n  ");
}
