// One description of a type gives both of its forms: the canonical bytes, and the JSON of files.
//
// Hashes, keys and signatures are lower-case hexadecimal, so that `===` compares them. A u64 is a bigint.

import { bytesToHex, hexToBytes } from "@noble/hashes/utils.js";
import { Malformed, Reader, Writer } from "./bcs.ts";

export interface Codec<T> {
  write(writer: Writer, value: T): void;
  read(reader: Reader): T;
  /** From parsed JSON. Unknown fields are refused. */
  parse(json: unknown): T;
  /** To what `stringifyJson` takes. */
  print(value: T): unknown;
}

/** The values of a codec. */
export type Of<C> = C extends Codec<infer T> ? T : never;

export function encode<T>(codec: Codec<T>, value: T): Uint8Array {
  const writer = new Writer();
  codec.write(writer, value);
  return writer.finish();
}

export function decode<T>(codec: Codec<T>, bytes: Uint8Array): T {
  const reader = new Reader(bytes);
  const value = codec.read(reader);
  reader.finish();
  return value;
}

function expected(what: string): never {
  throw new Malformed(`expected ${what}`);
}

export function isObject(json: unknown): json is Record<string, unknown> {
  return typeof json === "object" && json !== null && Object.getPrototypeOf(json) === Object.prototype;
}

/** Says where in a file an error lies. */
function within<T>(place: string, parse: () => T): T {
  try {
    return parse();
  } catch (error) {
    throw error instanceof Malformed ? new Malformed(`${place}: ${error.message}`) : error;
  }
}

function integer<T extends number | bigint>(size: number, from: (value: bigint) => T): Codec<T> {
  return {
    write: (writer, value) => writer.integer(BigInt(value), size),
    read: (reader) => from(reader.integer(size)),
    parse(json) {
      const value = typeof json === "bigint" || Number.isSafeInteger(json) ? BigInt(json as number) : -1n;
      return BigInt.asUintN(8 * size, value) === value
        ? from(value)
        : expected(`a ${8 * size}-bit whole number`);
    },
    print: (value) => value,
  };
}

export const u8 = integer(1, Number);
export const u16 = integer(2, Number);
export const u32 = integer(4, Number);
export const u64 = integer(8, BigInt);

export const bool: Codec<boolean> = {
  write: (writer, value) => u8.write(writer, Number(value)),
  read: (reader) => [false, true][u8.read(reader)] ?? expected("0 or 1"),
  parse: (json) => (typeof json === "boolean" ? json : expected("true or false")),
  print: (value) => value,
};

function parseHex(json: unknown, what: string, digits?: number): string {
  const isHex = typeof json === "string" && json.length % 2 === 0 && !/[^0-9a-f]/i.test(json);
  return isHex && json.length === (digits ?? json.length) ? json.toLowerCase() : expected(what);
}

export const blob: Codec<Uint8Array> = {
  write(writer, value) {
    writer.count(value.length);
    writer.bytes(value);
  },
  read: (reader) => new Uint8Array(reader.bytes(reader.count())),
  parse: (json) => hexToBytes(parseHex(json, "hexadecimal bytes")),
  print: bytesToHex,
};

function fixed(size: number): Codec<string> {
  const parse = (json: unknown) => parseHex(json, `${2 * size} hexadecimal digits`, 2 * size);
  return {
    write: (writer, value) => writer.bytes(hexToBytes(parse(value))),
    read: (reader) => bytesToHex(reader.bytes(size)),
    parse,
    print: (value) => value,
  };
}

export const hash = fixed(32);
export const signature = fixed(64);

export const text: Codec<string> = {
  write: (writer, value) => blob.write(writer, new TextEncoder().encode(text.parse(value))),
  read(reader) {
    const bytes = reader.bytes(reader.count());
    try {
      return new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes);
    } catch {
      return expected("UTF-8");
    }
  },
  // Half of a surrogate pair would be encoded as another character than the one shown.
  parse: (json) => (typeof json === "string" && !/\p{Surrogate}/u.test(json) ? json : expected("text")),
  print: (value) => value,
};

export function list<T>(item: Codec<T>): Codec<T[]> {
  return {
    write(writer, values) {
      writer.count(values.length);
      for (const value of values) item.write(writer, value);
    },
    read(reader) {
      // It grows with what is there, whatever length is claimed.
      const values: T[] = [];
      for (let left = reader.count(); left > 0; left--) values.push(item.read(reader));
      return values;
    },
    parse: (json) =>
      Array.isArray(json)
        ? json.map((one, at) => within(`${at}`, () => item.parse(one)))
        : expected("a list"),
    print: (values) => values.map((value) => item.print(value)),
  };
}

export function option<T>(some: Codec<T>): Codec<T | null> {
  return {
    write(writer, value) {
      bool.write(writer, value !== null);
      if (value !== null) some.write(writer, value);
    },
    read: (reader) => (bool.read(reader) ? some.read(reader) : null),
    parse: (json) => (json === null || json === undefined ? null : some.parse(json)),
    print: (value) => (value === null ? null : some.print(value)),
  };
}

export function tuple<C extends Codec<unknown>[]>(...parts: C): Codec<{ [K in keyof C]: Of<C[K]> }> {
  type Value = { [K in keyof C]: Of<C[K]> };
  return {
    write(writer, values) {
      for (const [at, part] of parts.entries()) part.write(writer, values[at]);
    },
    read: (reader) => parts.map((part) => part.read(reader)) as Value,
    parse(json) {
      if (!Array.isArray(json) || json.length !== parts.length) return expected(`a list of ${parts.length}`);
      return parts.map((part, at) => part.parse(json[at])) as Value;
    },
    print: (values) => parts.map((part, at) => part.print(values[at])),
  };
}

export function struct<F extends Record<string, Codec<unknown>>>(
  fields: F,
): Codec<{ [K in keyof F]: Of<F[K]> }> {
  type Value = { [K in keyof F]: Of<F[K]> };
  const each = (make: (name: string, field: Codec<unknown>) => unknown) =>
    Object.fromEntries(Object.entries(fields).map(([name, field]) => [name, make(name, field)]));
  return {
    write(writer, value) {
      for (const [name, field] of Object.entries(fields)) field.write(writer, value[name]);
    },
    read: (reader) => each((_, field) => field.read(reader)) as Value,
    parse(json) {
      if (!isObject(json)) return expected("an object");
      const unknown = Object.keys(json).find((name) => !Object.hasOwn(fields, name));
      if (unknown !== undefined) throw new Malformed(`unknown field ${JSON.stringify(unknown.slice(0, 60))}`);
      return each((name, field) => within(name, () => field.parse(json[name]))) as Value;
    },
    print: (value) => each((name, field) => field.print(value[name])),
  };
}

/** A variant that this package neither sends nor reads. It only keeps its place. */
export const unused: Codec<never> = {
  write: () => expected("a variant for clients"),
  read: () => expected("a variant for clients"),
  parse: () => expected("a variant for clients"),
  print: () => expected("a variant for clients"),
};

type Variant<V> = {
  [K in keyof V]: V[K] extends null ? { kind: K } : { kind: K; value: Of<V[K]> };
}[keyof V];

/** One of several variants, numbered in this order. `null` stands for one with no contents. */
export function oneOf<V extends Record<string, Codec<unknown> | null>>(variants: V): Codec<Variant<V>> {
  const kinds = Object.keys(variants);
  const open = (value: Variant<V>) => value as { kind: string; value?: unknown };
  const make = (kind: string | undefined, contents: (codec: Codec<unknown>) => unknown) => {
    if (kind === undefined || !kinds.includes(kind)) return expected(`one of ${kinds.join(", ")}`);
    const codec = variants[kind];
    return (codec ? { kind, value: contents(codec) } : { kind }) as Variant<V>;
  };
  return {
    write(writer, variant) {
      const { kind, value } = open(variant);
      writer.count(kinds.indexOf(kind));
      variants[kind]?.write(writer, value);
    },
    read: (reader) => make(kinds[reader.count()], (codec) => codec.read(reader)),
    parse(json) {
      if (typeof json === "string") return make(json, () => expected(`the contents of ${json}`));
      const [only, ...others] = isObject(json) ? Object.entries(json) : [];
      const kind = others.length === 0 && only && variants[only[0]] ? only[0] : undefined;
      return make(kind, (codec) => within(`${kind}`, () => codec.parse(only?.[1])));
    },
    print(variant) {
      const { kind, value } = open(variant);
      const codec = variants[kind];
      return codec ? { [kind]: codec.print(value) } : kind;
    },
  };
}

/** A value behind the byte that gives its version. */
export function encodeVersioned<T>(version: number, codec: Codec<T>, value: T): Uint8Array {
  return encode(tuple(u8, codec), [version, value]);
}

export function decodeVersioned<T>(version: number, codec: Codec<T>, bytes: Uint8Array): T {
  if (bytes[0] !== version) {
    throw new Malformed(`it is of format ${bytes[0]}, and this release reads format ${version}`);
  }
  return decode(codec, bytes.subarray(1));
}
