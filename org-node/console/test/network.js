// A real network for the tests: `orderless dev` in a temporary folder.

import { execFile, spawn } from "node:child_process";
import { randomInt } from "node:crypto";
import { once } from "node:events";
import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { promisify } from "node:util";

const BINARY = process.env.ORDERLESS_BIN ?? "orderless";
const START_MS = 180_000;
const FORMAT_1_LEDGERS = ["voting", "auction", "bank"];

/** Runs the command line, and returns what it prints as JSON. */
export async function run(dir, ...words) {
  return JSON.parse((await promisify(execFile)(BINARY, [...words, "--dir", dir, "--json"])).stdout);
}

/** No command makes a network of format 1, so this rewrites a new one's files before anything has run. */
async function initFormat1(dir, port) {
  await run(dir, "init", "--port", port);
  const file = join(dir, "network.json");
  const network = JSON.parse(await readFile(file, "utf8"));
  const ledgers = network.genesis.ledgers.filter(({ name }) => FORMAT_1_LEDGERS.includes(name));
  const old = JSON.stringify({
    ...network,
    format: 1,
    genesis: { ...network.genesis, format: undefined, access: undefined, ledgers },
  });
  const copies = network.genesis.members.map(({ name }) => join(dir, name, "network.json"));
  await Promise.all([file, ...copies].map((each) => writeFile(each, old)));
  await rm(join(dir, "wallet"), { recursive: true });
  await run(dir, "identity", "new", "admin");
}

/** `settings` is the text of gateway.toml. */
export async function startNetwork({ format1 = false, settings = "" } = {}) {
  const folder = await mkdtemp(join(tmpdir(), "orderless-console-"));
  const dir = join(folder, "network");
  const port = await freePorts(5);
  if (format1) await initFormat1(dir, port);
  if (settings) {
    await run(dir, "init", "--port", port);
    await writeFile(join(dir, "gateway.toml"), settings);
  }
  const dev = spawn(BINARY, ["dev", "--dir", dir, "--port", port], { stdio: ["ignore", "pipe", "pipe"] });
  process.once("exit", () => dev.kill("SIGINT"));
  const ended = once(dev, "exit");
  let printed = "";
  const link = await new Promise((resolve, reject) => {
    const read = (text) => {
      printed += text;
      const found = printed.match(/(http:\S+#token=\S+)\s/);
      if (found) resolve(found[1]);
    };
    const fail = (error) => reject(new Error(`orderless dev printed no sign-in link (${error}):\n${printed}`));
    dev.stdout.on("data", read);
    dev.stderr.on("data", read);
    ended.then(fail, fail);
    setTimeout(fail, START_MS, "timed out").unref();
  });
  const [url, token] = link.split("#token=");

  const post = async (path, body, bearer = token) => {
    const headers = { Authorization: `Bearer ${bearer}`, "Content-Type": "application/json" };
    const response = await fetch(`${url}v1/${path}`, { method: "POST", headers, body: JSON.stringify(body) });
    if (!response.ok) throw new Error(`${path}: ${await response.text()}`);
    return response.json();
  };
  const person = (bearer) => ({
    link: `${url}#token=${bearer}`,
    token: bearer,
    call: (ledger, name, values) => post(`ledgers/${ledger}/calls/${name}`, values, bearer),
    get: async (path) => (await fetch(`${url}v1/${path}`, { headers: { Authorization: `Bearer ${bearer}` } })).json(),
    /** Sees all that this person has written, which the command line, as another client, may not yet. */
    query: async (ledger, name, values) => {
      const address = `${url}v1/ledgers/${ledger}/queries/${name}?${new URLSearchParams(values)}`;
      return (await fetch(address, { headers: { Authorization: `Bearer ${bearer}` } })).json();
    },
  });
  const pidOf = (org) => Number(printed.match(new RegExp(`${org}\\b.*process (\\d+)`))[1]);
  return {
    url,
    folder,
    file: join(dir, "network.json"),
    admin: person(token),
    enrol: async (name) => person((await post("identities", { name })).token),
    command: (...words) => run(dir, ...words),
    /** Ends one of the nodes that this `orderless dev` started. */
    stopNode: (org, signal = "SIGTERM") => process.kill(pidOf(org), signal),
    /** The same, and waits until it has closed its files. */
    endNode: async (org) => {
      process.kill(pidOf(org), "SIGTERM");
      await until(() => printed.includes(`orderless node --org ${org}`));
    },
    signalGateway: (signal) => dev.kill(signal),
    stop: async () => {
      dev.kill("SIGINT");
      await ended;
      await rm(folder, { recursive: true });
    },
  };
}

async function until(holds) {
  const deadline = AbortSignal.timeout(START_MS);
  while (!(await holds())) await pause(100, undefined, { signal: deadline });
}

/** Runs a node until the test ends, and waits until the gateway reaches it. Returns what stops it sooner. */
export async function startNode(test, { admin }, org, config) {
  const node = spawn(BINARY, ["node", "--config", config], { stdio: "ignore" });
  const ended = once(node, "exit");
  const stop = () => node.kill() && ended;
  test.after(stop);
  await until(async () => (await admin.get(`ledgers/governance/blocks?org=${org}`)).items);
  return stop;
}

/** The first of some free ports in a row, below those that the system hands out by itself. */
export async function freePorts(count) {
  const isFree = (port) =>
    new Promise((resolve) => {
      const server = createServer().on("error", () => resolve(false));
      server.listen(port, "127.0.0.1", () => server.close(() => resolve(true)));
    });
  for (let attempt = 0; attempt < 100; attempt += 1) {
    const first = randomInt(10_000, 20_000);
    const free = await Promise.all(Array.from({ length: count }, (_, offset) => isFree(first + offset)));
    if (free.every(Boolean)) return String(first);
  }
  throw new Error("there are no free ports");
}
