// The gateway's OpenAPI document, for reading.

import { curl } from "../lib/curl.js";
import { fill, h } from "../lib/dom.js";
import { openApi } from "../lib/gateway.js";
import { href } from "../lib/routes.js";
import { outline, resolve, tidied } from "../lib/schemas.js";
import { copyButton } from "../ui/copy.js";
import { badge, card, empty, heading, prose, small, stack, table, tabs } from "../ui/parts.js";
import { loaded } from "../ui/states.js";
import { GUIDES } from "./api-guides.js";

/** @import { Media, OpenApi, Route } from "../lib/types.js" */

/** @type {import("../lib/routes.js").Page} */
export function apiPage({ path: [chosen] }) {
  const page = async () => {
    const api = await openApi();
    const routes = Object.entries(api.paths).flatMap(([path, methods]) =>
      Object.entries(methods).map(([method, operation]) => ({ method: method.toUpperCase(), path, operation })),
    );
    const groups = [...new Set(routes.flatMap(({ operation }) => operation.tags))];
    const group = chosen ?? groups[0] ?? "";
    const menu = [...GUIDES.keys(), ...groups].map((text) => ({
      text,
      href: href(["api", text]),
      current: text === group,
    }));
    const shown = routes.filter(({ operation }) => operation.tags.includes(group)).map((each) => route(api, each));
    const listed = shown.length > 0 ? card(group, shown) : empty("No such group", "Choose one from the list.");
    return h("div", { class: "columns menu-first" }, tabs("Group", menu, "card menu"), GUIDES.get(group)?.() ?? listed);
  };
  const about = ["The gateway's routes, from ", h("a", { href: "openapi.json" }, "openapi.json"), "."];
  return [heading("API", { about }), loaded(page)];
}

/**
 * @param {OpenApi} api
 * @param {Route} shown
 */
function route(api, shown) {
  const body = stack();
  return h(
    "details",
    { class: "route", ontoggle: () => body.hasChildNodes() || fill(body, description(api, shown)) },
    h(
      "summary",
      {},
      badge(shown.method === "GET" ? "plain" : "info", shown.method),
      h("code", {}, shown.path),
      h("span", { class: "small" }, prose(shown.operation.summary ?? "")),
    ),
    body,
  );
}

/**
 * @param {OpenApi} api
 * @param {Route} shown
 */
function description(api, shown) {
  const { description, parameters = [], requestBody, responses, security } = shown.operation;
  const shape = (/** @type {Media | undefined} */ content) => {
    const [media] = Object.values(content ?? {});
    return media && h("pre", {}, outline(tidied(media["x-data"] ?? media.schema, api)));
  };
  const rows = parameters.map((parameter) => [
    h("code", {}, parameter.name),
    parameter.in + (parameter.required ? "" : ", optional"),
    parameter.schema ? outline(tidied(parameter.schema, api)) : "JSON",
    prose(parameter.description ?? ""),
  ]);
  const successes = Object.entries(responses).filter(([status]) => /^[23]/.test(status));
  const answers = successes.map(([status, given]) => {
    const answer = resolve(given, api);
    return [h("p", {}, h("strong", {}, status), " ", answer.description), shape(answer.content)];
  });
  const command = h("pre", {}, curl(api, shown));
  const guide = (/** @type {string} */ name, /** @type {string} */ text) => h("a", { href: href(["api", name]) }, text);
  return [
    description && h("p", {}, prose(description)),
    h("h3", {}, "Request"),
    command,
    small(
      security?.length === 0 ? "It needs no token. " : ["It needs ", guide("Tokens", "a token"), ". "],
      "Put your own values in place of the examples and of words in capitals.",
    ),
    copyButton("Copy request", command),
    rows.length > 0 && table(["Parameter", "In", "Type", "Meaning"], rows),
    requestBody && [h("h3", {}, "Body"), shape(requestBody.content)],
    h("h3", {}, "Answers"),
    answers,
    small("Any other answer is ", guide("Errors", "an error with a code"), "."),
  ];
}
