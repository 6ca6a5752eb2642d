// A real mail server on loopback, which keeps what it is sent.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { freePorts } from "./network.js";

const START_MS = 60_000;
const PAGE = 1000;

export async function startMailpit() {
  const smtp = Number(await freePorts(2));
  const web = `127.0.0.1:${smtp + 1}`;
  const flags = ["--max", "0", "--quiet", "--disable-version-check", "--smtp-disable-rdns"];
  const server = spawn("mailpit", ["--smtp", `127.0.0.1:${smtp}`, "--listen", web, ...flags], { stdio: "ignore" });
  process.once("exit", () => server.kill());
  await once(server, "spawn");
  const ended = once(server, "exit");
  const get = async (path) => (await fetch(`http://${web}/api/v1/${path}`)).json();
  const deadline = AbortSignal.timeout(START_MS);
  while (!(await get("messages").catch(() => undefined))) deadline.throwIfAborted();

  return {
    /** The `[mail]` table of gateway.toml. */
    settings: `[mail]\nserver = "127.0.0.1:${smtp}"\ntls = "none"\nfrom = "Elections <vote@example.org>"\n`,
    /** Each mail's recipient, with what fetches its plain text. */
    mails: async () => {
      const mails = [];
      for (;;) {
        const { messages } = await get(`messages?start=${mails.length}&limit=${PAGE}`);
        for (const { ID, To } of messages) {
          mails.push({ to: To[0].Address, text: async () => (await get(`message/${ID}`)).Text });
        }
        if (messages.length < PAGE) return mails;
      }
    },
    empty: () => fetch(`http://${web}/api/v1/messages`, { method: "DELETE" }),
    stop: async () => {
      server.kill();
      await ended;
    },
  };
}
