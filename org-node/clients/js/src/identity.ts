// Who calls.

import { isObject } from "./codec.ts";
import { publicKey, sign } from "./crypto.ts";
import { OrderlessError } from "./errors.ts";
import { Certificate } from "./formats.ts";
import { parseJson } from "./json.ts";

/** A certificate with its secret key. The key is never sent, logged or serialised. */
export class Identity {
  readonly certificate: Certificate;
  readonly #secret: string;

  /**
   * @param certificate what `orderless identity certify --json` printed or the certificate in it, as text or parsed.
   * @param secret the key from `generateKey` whose public half was certified.
   */
  constructor(certificate: string | object, secret: string) {
    try {
      const json = typeof certificate === "string" ? parseJson(certificate) : certificate;
      this.certificate = Certificate.parse(isObject(json) && "certificate" in json ? json.certificate : json);
    } catch (error) {
      throw new OrderlessError("bad_certificate", `that is not a certificate: ${(error as Error).message}`);
    }
    if (!/^[0-9a-f]{64}$/i.test(secret) || publicKey(secret) !== this.certificate.key) {
      throw new OrderlessError("bad_certificate", `the certificate of ${this.client} is for another key`);
    }
    this.#secret = secret;
  }

  /** Its name, as `name@org`. */
  get client(): string {
    return this.certificate.client;
  }

  /** Signs a tagged hash. */
  sign(digest: string): string {
    return sign(this.#secret, digest);
  }
}
