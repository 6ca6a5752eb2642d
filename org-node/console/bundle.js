// Bundles the JavaScript client's verifier for the console. Fails if the committed copy differs, or with `--write`
// replaces it.

import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { build } from "esbuild";

const client = join(import.meta.dirname, "../clients/js");
const target = join(import.meta.dirname, "site/generated/verifier.js");

const { outputFiles, metafile } = await build({
  absWorkingDir: client,
  stdin: { contents: 'export { Network, verifyProof } from "./src/verify.ts";', resolveDir: client },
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
const credits = [...new Set(folders)].sort().map(async (folder) => {
  const read = (name) => readFile(join(client, folder, name), "utf8");
  const { name, version } = JSON.parse(await read("package.json"));
  return `${name} ${version}\n\n${(await read("LICENSE")).trim()}`;
});
const notice = [
  "@generated from org-node/clients/js/src/verify.ts by `org-node/console/check --bundle`. Do not edit.",
  "It also holds code of these packages, under their licences.",
  ...(await Promise.all(credits)),
];
const bundle = `/*\n${notice.join("\n\n")}\n*/\n${outputFiles[0].text}`;

if (process.argv.includes("--write")) {
  await writeFile(target, bundle);
} else if (bundle !== (await readFile(target, "utf8"))) {
  console.error("error: the console's verifier is older than its source; run org-node/console/check --bundle");
  process.exitCode = 1;
}
