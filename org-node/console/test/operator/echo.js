// A contract that answers each call with its arguments. It is assembled here, so the tests need no Rust toolchain.

import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import loadAssembler from "wabt";

const KINDS = ["call", "query", "ordered"];
const INTERFACE_VERSION = [1, 0, 0, 0];

/** In BCS, a length has seven bits to a byte. */
function length(count) {
  return count < 128 ? [count] : [128 + (count % 128), ...length(count >> 7)];
}

function text(value) {
  const bytes = Buffer.from(value);
  return [...length(bytes.length), ...bytes];
}

/** `functions` have a name, a kind, and the JSON Schema of their arguments as text. */
export async function deployEcho(network, ledger, functions) {
  const described = functions.flatMap(({ name, kind, schema }) => {
    const attachesNothing = 0;
    return [...text(name), KINDS.indexOf(kind), ...text(""), ...text(schema), ...text(schema), attachesNothing];
  });
  const noEvents = 0;
  const about = [...text(ledger), ...text("Repeats <b>what</b> it is told.")];
  const schema = [...INTERFACE_VERSION, ...about, ...length(functions.length), ...described, noEvents];
  const escaped = schema.map((byte) => `\\${byte.toString(16).padStart(2, "0")}`).join("");
  // An invocation starts with its kind, its function and its arguments, which here have 16,383 bytes at most. Four
  // zeros before those make a result: a success, with no scope, operations or events.
  const source = `(module
    (import "orderless" "read" (func $read (param i32)))
    (import "orderless" "finish" (func $finish (param i32 i32)))
    (memory (export "memory") 1)
    (data (i32.const 32768) "${escaped}")
    (func (export "orderless_describe") (call $finish (i32.const 32768) (i32.const ${schema.length})))
    (func (export "orderless_invoke") (param i32) (local $at i32) (local $size i32)
      (call $read (i32.const 16))
      (local.set $at (i32.add (i32.const 18) (i32.load8_u (i32.const 17))))
      (local.set $size (i32.load8_u (local.get $at)))
      (if (i32.ge_u (local.get $size) (i32.const 128))
        (then (local.set $size (i32.add
          (i32.sub (local.get $size) (i32.const 127))
          (i32.shl (i32.load8_u offset=1 (local.get $at)) (i32.const 7))))))
      (i32.store (i32.sub (local.get $at) (i32.const 4)) (i32.const 0))
      (call $finish (i32.sub (local.get $at) (i32.const 4)) (i32.add (local.get $size) (i32.const 5)))))`;
  const file = join(network.folder, `${ledger}.wasm`);
  await writeFile(file, (await loadAssembler()).parseWat(ledger, source).toBinary({}).buffer);
  await network.command("contract", "deploy", file, "--ledger", ledger);
}
