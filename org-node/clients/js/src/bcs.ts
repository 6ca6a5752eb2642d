// Canonical bytes (BCS). Reading is strict, since one value must have one encoding and so one hash.

/** Bytes or JSON that are not what was expected. */
export class Malformed extends Error {
  override name = "Malformed";
}

export class Writer {
  #bytes = new Uint8Array(256);
  #length = 0;

  bytes(bytes: ArrayLike<number>): void {
    const end = this.#length + bytes.length;
    if (end > this.#bytes.length) {
      const grown = new Uint8Array(2 * end);
      grown.set(this.#bytes);
      this.#bytes = grown;
    }
    this.#bytes.set(bytes, this.#length);
    this.#length = end;
  }

  /** Little-endian. */
  integer(value: bigint, size: number): void {
    if (BigInt.asUintN(8 * size, value) !== value) throw new Malformed(`${value} does not fit ${size} bytes`);
    this.bytes(Array.from({ length: size }, (_, at) => Number((value >> BigInt(8 * at)) & 0xffn)));
  }

  /** A length or a variant's index, as ULEB128. */
  count(count: number): void {
    let rest = count;
    for (; rest >= 0x80; rest >>>= 7) this.bytes([(rest & 0x7f) | 0x80]);
    this.bytes([rest]);
  }

  finish(): Uint8Array {
    return this.#bytes.slice(0, this.#length);
  }
}

export class Reader {
  readonly #bytes: Uint8Array;
  #at = 0;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
  }

  bytes(count: number): Uint8Array {
    if (count > this.#bytes.length - this.#at) throw new Malformed("it ends too soon");
    this.#at += count;
    return this.#bytes.subarray(this.#at - count, this.#at);
  }

  integer(size: number): bigint {
    return this.bytes(size).reduceRight((value, byte) => (value << 8n) | BigInt(byte), 0n);
  }

  count(): number {
    let count = 0;
    for (let shift = 0; shift < 32; shift += 7) {
      const byte = Number(this.integer(1));
      count += (byte & 0x7f) * 2 ** shift;
      if (byte === 0 && shift > 0) break;
      if (byte < 0x80) return count;
    }
    throw new Malformed("a length is not in its shortest form");
  }

  finish(): void {
    if (this.#at < this.#bytes.length) throw new Malformed("bytes follow its end");
  }
}
