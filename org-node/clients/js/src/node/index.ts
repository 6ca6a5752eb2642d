// The package as Node sees it: the same, with pinned TLS.

import { type ClientOptions, Client as PortableClient } from "../client.ts";
import { nodeTransport } from "./transport.ts";

export * from "../index.ts";

/** One identity's way to the organisations of a network. It trusts none of them alone. */
export class Client extends PortableClient {
  constructor(options: ClientOptions) {
    super({ transport: nodeTransport, ...options });
  }
}
