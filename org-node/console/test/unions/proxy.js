// A reverse proxy that serves a gateway under a sub-path, as an organisation's web server would.

import { once } from "node:events";
import { createServer, request } from "node:http";

const PREFIX = "/ballots/";

/** It listens first, since the gateway must know its public address. `strays` are requests outside the sub-path. */
export async function startProxy(host) {
  const strays = [];
  let gateway;
  const server = createServer((asked, answer) => {
    if (!asked.url.startsWith(PREFIX)) {
      strays.push(asked.url);
      answer.writeHead(404).end();
      return;
    }
    const { method, headers } = asked;
    const passed = request(
      `${gateway}${asked.url.slice(PREFIX.length)}`,
      { method, headers, agent: false },
      (given) => {
        answer.writeHead(given.statusCode, given.headers).flushHeaders();
        given.pipe(answer);
      },
    );
    passed.on("error", () => answer.destroy());
    answer.on("close", () => passed.destroy());
    asked.pipe(passed);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
  return {
    url: `http://${host}:${port}${PREFIX}`,
    strays,
    passTo: (url) => {
      gateway = url;
    },
    stop: () => server.close().closeAllConnections(),
  };
}
