// Bundles parts of the JavaScript client, and a QR encoder, for the pages. Fails if a committed copy differs, or with
// `--write` replaces it.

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
  "sealing.js": { "market/sealing.ts": "sealBid", "network.ts": "Network", "config.ts": "thresholds" },
  "recount.js": { "recount/index.ts": "recount" },
  "elections.js": {
    "elections.ts":
      "Election, isRanked, OrderlessError, openAudit, readAudit, readCode, readLink, readTracker, Voter, warmUp",
  },
};

function ofClient(sources) {
  const lines = Object.entries(sources).map(([source, names]) => `export { ${names} } from "./src/${source}";`);
  return bundle(client, lines.join("\n"), "org-node/clients/js/src");
}

/** `root` is the package from which `contents` imports. */
async function bundle(root, contents, origin) {
  const { outputFiles, metafile } = await build({
    absWorkingDir: root,
    stdin: { contents, resolveDir: root },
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
    `@generated from ${origin} by \`org-node/console/check --bundle\`. Do not edit.`,
    "It also holds code of these packages, under their licences.",
    ...(await Promise.all([...new Set(folders)].sort().map((folder) => credit(join(root, folder))))),
  ];
  return `/*\n${notice.join("\n\n")}\n*/\n${outputFiles[0].text}`;
}

async function credit(folder) {
  const read = (name) => readFile(join(folder, name), "utf8");
  const { name, version } = JSON.parse(await read("package.json"));
  const licence = await read("LICENSE-MIT").catch(() => read("LICENSE"));
  return `${name} ${version}\n\n${licence.trim()}`;
}

const texts = { "qr.js": await bundle(import.meta.dirname, 'export { encodeQR } from "qr";', "package.json") };
for (const [file, sources] of Object.entries(BUNDLES)) texts[file] = await ofClient(sources);

for (const [file, text] of Object.entries(texts)) {
  const target = join(import.meta.dirname, "site/generated", file);
  if (process.argv.includes("--write")) {
    await writeFile(target, text);
  } else if (text !== (await readFile(target, "utf8"))) {
    console.error(`error: site/generated/${file} is older than its source; run org-node/console/check --bundle`);
    process.exitCode = 1;
  }
}
