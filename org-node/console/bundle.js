// Bundles parts of the JavaScript client for the pages. Fails if a committed copy differs, or with `--write` replaces it.

import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { build } from "esbuild";

const client = join(import.meta.dirname, "../clients/js");

/** For each file, the names that it takes from each of the client's modules. */
const BUNDLES = {
  "verifier.js": {
    "verify.ts": "Network, verifyProof",
    "crypto.ts": "textSha256",
    "json.ts": "parseJson, stringifyJson",
  },
  "elections.js": { "elections.ts": "Election, isRanked, OrderlessError, readCode, readLink, readTracker, Voter" },
};

async function bundle(sources) {
  const lines = Object.entries(sources).map(([source, names]) => `export { ${names} } from "./src/${source}";`);
  const { outputFiles, metafile } = await build({
    absWorkingDir: client,
    stdin: { contents: lines.join("\n"), resolveDir: client },
    bundle: true,
    format: "esm",
    target: "es2023",
    minify: true,
    lineLimit: 200,
    legalComments: "none",
    metafile: true,
    write: false,
  });
  const folders = Object.keys(metafile.inputs).flatMap(
    (path) => path.match(/^node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? [],
  );
  const notice = [
    "@generated from org-node/clients/js/src by `org-node/console/check --bundle`. Do not edit.",
    "It also holds code of these packages, under their licences.",
    ...(await Promise.all([...new Set(folders)].sort().map(credit))),
  ];
  return `/*\n${notice.join("\n\n")}\n*/\n${outputFiles[0].text}`;
}

async function credit(folder) {
  const read = (name) => readFile(join(client, folder, name), "utf8");
  const { name, version } = JSON.parse(await read("package.json"));
  return `${name} ${version}\n\n${(await read("LICENSE")).trim()}`;
}

for (const [file, sources] of Object.entries(BUNDLES)) {
  const target = join(import.meta.dirname, "site/generated", file);
  const text = await bundle(sources);
  if (process.argv.includes("--write")) {
    await writeFile(target, text);
  } else if (text !== (await readFile(target, "utf8"))) {
    console.error(`error: site/generated/${file} is older than its source; run org-node/console/check --bundle`);
    process.exitCode = 1;
  }
}
