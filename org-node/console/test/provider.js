// A real OpenID Connect provider, the certified `oidc-provider`, with a page that signs in whoever gives a name.

import { generateKeyPairSync, randomUUID } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import Provider from "oidc-provider";

/** It has characters that must be escaped on their way to the provider. */
export const CLIENT_SECRET = "a secret: 100% + more";

const LOGIN = `<!doctype html><title>Provider</title><form method="post">
  <label>Account <input name="account"></label><button>Continue</button><button name="deny" value="1">Deny</button>`;

function asJwk({ privateKey }) {
  return { ...privateKey.export({ format: "jwk" }), kid: randomUUID() };
}

/** An HTTP server on loopback. */
export async function serve(handle) {
  const server = createServer(handle);
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
  return { url: `http://127.0.0.1:${port}`, stop: () => server.close().closeAllConnections() };
}

/** `accounts` has each one's claims, by its subject. It answers once `configure` has given it the client's pages. */
export async function startProvider(accounts) {
  let provider;
  const server = await serve((request, response) => {
    if (request.url === "/favicon.ico") return response.writeHead(204).end();
    if (!request.url.startsWith("/interaction/")) return provider.callback()(request, response);
    if (request.method === "GET") return response.writeHead(200, { "Content-Type": "text/html" }).end(LOGIN);
    return logIn(provider, request, response);
  });
  /** Each call gives it new keys, and forgets the old ones. */
  const configure = (redirect_uris) => {
    provider = new Provider(server.url, {
      clients: [{ client_id: "orderless", client_secret: CLIENT_SECRET, redirect_uris }],
      jwks: {
        keys: [
          generateKeyPairSync("ec", { namedCurve: "P-256" }),
          generateKeyPairSync("rsa", { modulusLength: 2048 }),
        ].map(asJwk),
      },
      claims: { email: ["email", "email_verified"], profile: ["preferred_username", "groups", "member"] },
      findAccount: (_, sub) => ({ accountId: sub, claims: () => ({ sub, ...accounts[sub] }) }),
      pkce: { required: () => true },
      features: { devInteractions: { enabled: false } },
      cookies: { keys: [randomUUID()] },
      ttl: { AccessToken: 600, Grant: 3600, IdToken: 600, Interaction: 3600, Session: 3600 },
    });
  };
  return { ...server, configure };
}

async function logIn(provider, request, response) {
  const form = new URLSearchParams(await text(request));
  if (form.has("deny")) return provider.interactionFinished(request, response, { error: "access_denied" });
  const accountId = form.get("account");
  const grant = new provider.Grant({ accountId, clientId: "orderless" });
  grant.addOIDCScope("openid email profile");
  const result = { login: { accountId }, consent: { grantId: await grant.save() } };
  return provider.interactionFinished(request, response, result);
}
