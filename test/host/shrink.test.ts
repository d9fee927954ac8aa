/** The rewriting of assembly/transform/ makes a module smaller, and changes nothing that it does. */
import fc from "fast-check";
import wabt from "wabt";
import { describe, expect, test } from "vitest";
import { shrink } from "../../assembly/transform/shrink.js";
import { inspectModule } from "../../host/module/inspect.js";
import { expandMacros } from "../../host/module/macros.js";

const { parseWat } = await wabt();
const MEMORY_USED = 9000;
const INPUTS = [-1, 0, 1, 2, 7].flatMap((a) => [-1, 0, 1, 7].map((b) => [a, b]));

function assemble(body: string, more = "", write_debug_names = false): Uint8Array {
  const text = `(module (import "host" "log" (func $log (param i32) (result i32))) (memory (export "memory") 1 1)
    (global (export "__heap_base") i32 (i32.const ${MEMORY_USED})) ${more}
    (func (export "run") (param $a i32) (param $b i32) (local $c i32) (local $i0 i32) (local $i1 i32) (local $i2 i32)
      ${body}))`;
  return parseWat("test.wat", text).toBinary({ write_debug_names }).buffer;
}

/** All that a host can see: calls, traps and memory. */
function behaviour(bytes: Uint8Array) {
  const seen: unknown[] = [];
  const log = (value: number) => (seen.push(value), value);
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(bytes as BufferSource), { host: { log } });
  const memory = Buffer.from((exports.memory as WebAssembly.Memory).buffer, 0, MEMORY_USED);
  for (const input of INPUTS) {
    try {
      (exports.run as (...input: number[]) => void)(...input);
    } catch (error) {
      seen.push(String(error));
    }
  }
  return { seen, memory: memory.toString("hex") };
}

const log = (value: string) => `(drop (call $log ${value}))`;
const times = (count: number, code: (i: number) => string) =>
  Array.from({ length: count }, (_, i) => code(i)).join(" ");
const and = (a: string, b: string) => `(if (result i32) ${a} (then ${b}) (else (i32.const 0)))`;
const or = (a: string, b: string) => `(if (result i32) ${a} (then (i32.const 1)) (else ${b}))`;
const counting = (local: string, bound: number, body: string) =>
  `(loop $again (if (i32.lt_s (local.get ${local}) (i32.const ${bound})) (then ${body}
    (local.set ${local} (i32.add (local.get ${local}) (i32.const 1))) (br $again))))`;
const [A, B] = ["(local.get $a)", "(call $log (local.get $b))"];
const WORD = "(i32.load (i32.const 1000))";
const seldom = (body: string) => `(if (i32.add ${A} (i32.const 1)) (then ${body})) ${log(A)}`;
const COPIES = times(9, (i) => log(`(i32.mul (i32.sub (local.get ${i % 2}) (i32.const 3)) (i32.const 5))`));
const extreme = (comparison: string, other: string) =>
  `(select (local.tee $c ${B}) ${other} (i32.${comparison} (local.get $c) ${other}))`;
const copies = (to: number, from: number) =>
  times(2, (i) => `(i32.store (i32.const ${to + 4 * i}) (i32.load (i32.const ${from + 4 * i})))`);
/** A record of a table that lies inside memory, which an assertion makes sure of. */
const checked = (index: string, count: number) =>
  `(if (i32.ge_u (local.get ${index}) (i32.const ${count})) (then (unreachable)))`;
const field = (index: string, offset = 0) =>
  `(i32.load offset=${offset} (i32.add (i32.shl (local.get ${index}) (i32.const 3)) (i32.const 1000)))`;
const RECORD = `(local.set $c (i32.add (i32.and ${A} (i32.const 7)) (i32.const 1000)))`;
const expanded = (bytes: Uint8Array) => expandMacros(bytes, inspectModule(bytes));

describe("is smaller and does the same:", () => {
  test.each([
    ["&& in a condition", `(if ${and(A, B)} (then ${log(A)})) ${log(A)}`],
    ["|| before a return", `(if ${or(A, B)} (then (return))) ${log(A)}`],
    ["an if that ends its function", `(if (i32.eqz ${A}) (then ${log(A)}))`],
    ["a block that is left early", `(block (br_if 0 (i32.eqz ${A})) ${log(A)}) ${log(B)}`],
    ["a loop that is sure to run", counting("$c", 3, log("(local.get $c)"))],
    ["constants side by side", times(4, (i) => `(i32.store8 (i32.const ${43 - i}) (i32.const ${-i}))`)],
    ["a low address", `(i32.store (i32.const 100) ${A})`],
    ["a high address", `(i32.store (i32.const 8800) ${A})`],
    ["the fields of one record", times(9, (i) => `(i32.store (i32.const ${1000 + 4 * i}) (i32.const ${i + 1}))`)],
    ["a run with many copies", seldom(COPIES)],
    ["a repeated constant", times(4, (i) => `(f32.store (i32.const ${4 * i}) (f32.const 0.1))`)],
    ["&& with a harmless second operand", log(and(`(i32.eqz ${B})`, "(i32.load (i32.const 56))"))],
    ["a comparison with 0", log(`(i32.ne ${A} (i32.const 0))`)],
    ["the cases of a switch", log(`(i32.or (i32.eqz ${A}) (i32.eq ${A} (i32.const 1)))`)],
    ["the lesser of two values", seldom(times(4, (i) => log(extreme(i % 2 ? "lt_u" : "le_u", `(i32.const ${i})`))))],
    ["a value that can wait on the stack", `(local.set $c ${B}) ${log(A)} ${log("(local.get $c)")}`],
    ["a local that is set to 0", `(local.set $a (i32.const 0)) ${counting("$b", 3, log(A))}`],
    [
      "runs that differ in a constant",
      seldom(times(9, (i) => log(`(i32.mul (i32.sub ${A} (i32.const ${i})) (i32.const ${i}))`))),
    ],
    ["words that are copied side by side", `(i32.store (i32.const 1004) ${A}) ${copies(2000, 1000)}`],
    [
      "a value that is worked out again",
      times(3, (i) => `(local.set $i${i} (i32.load offset=900 ${A}))`) + times(3, (i) => log(`(local.get $i${i})`)),
    ],
    ["&& that reads a checked entry of a table", checked("$a", 8) + log(and(`(i32.eqz ${B})`, field("$a")))],
    ["&& by way of a local", `(if (local.tee $c (i32.eqz ${B})) (then (local.set $c ${A}))) ${log("(local.get $c)")}`],
    ["a choice between harmless values", log(`(if (result i32) (i32.eqz ${A}) (then ${WORD}) (else ${A}))`)],
    ["a mask that takes nothing away", log("(i32.and (i32.load8_u (i32.const 56)) (i32.const 255))")],
    ["a branch that is never taken", `(block ${log(A)} (br_if 0 (i32.const 0)) ${log(A)})`],
    [
      "constants side by side in a record",
      RECORD + times(2, (i) => `(i32.store8 offset=${i} (local.get $c) (i32.const ${i + 1}))`),
    ],
    [
      "floats that are cleared",
      `(i32.store (i32.const 44) ${A})` + times(2, (i) => `(f32.store (i32.const ${40 + 4 * i}) (f32.const 0))`),
    ],
    [
      "a loop that is left early",
      `(loop $again (if $out (i32.lt_s (local.get $c) (i32.const 3)) (then (br_if $out ${B})
      (local.set $c (i32.add (local.get $c) (i32.const 1))) (br $again)))) ${log("(local.get $c)")}`,
    ],
    [
      "a value that is read again after a store elsewhere",
      times(4, (i) => `(i32.store (i32.const ${4 * i}) (i32.add ${WORD} ${A}))`),
    ],
    ["a value that another must lie under", `(local.set $c ${B}) ${log(`(i32.sub ${A} (local.get $c))`)}`],
    ["one load with many copies", times(40, (i) => log(`(i32.load (i32.const ${1000 + 4 * i}))`))],
  ])("%s", (_, body) => {
    const bytes = assemble(body);
    expect(shrink(bytes).length).toBeLessThan(bytes.length);
    expect(behaviour(shrink(bytes))).toEqual(behaviour(bytes));
  });
});

test.each([
  ["a loop that never runs", `(local.set $c (i32.const 3)) ${counting("$c", 3, log(A))}`, ""],
  ["an inner loop whose counter is not reset", counting("$i0", 2, counting("$c", 3, log(A))), ""],
  ["a comparison with NaN", `(if (f32.lt (f32.const nan) (f32.const 1)) (then ${log(A)}))`, ""],
  ["an address that would wrap", log("(i32.load offset=200 (i32.const -100))"), ""],
  ["a value under a condition", `(block ${B} (br_if 0 (i32.eqz ${A})) (call $log) (drop))`, ""],
  ["a load that its condition keeps from trapping", log(and(`(i32.eqz ${A})`, `(i32.load ${A})`)), ""],
  [
    "a load that an assertion in its condition keeps from trapping",
    log(`(if (result i32) (block (result i32) ${checked("$a", 8)} ${B}) (then (i32.load ${A})) (else (i32.const 3)))`),
    "",
  ],
  [
    "a pointer that a loop takes out of memory",
    counting(
      "$i0",
      3,
      log(and("(i32.eqz (local.get $i0))", "(i32.load (local.get $c))")) +
        "(local.set $c (i32.add (local.get $c) (i32.const 40000)))",
    ),
    "",
  ],
  [
    "a pointer that only one caller keeps inside memory",
    log("(call $read (i32.const 1) (i32.const 8))") + log(`(call $read (i32.const 0) ${A})`),
    `(func $read (param i32 i32) (result i32) ${and("(local.get 0)", "(i32.load (local.get 1))")})`,
  ],
  [
    "a value that a store through another pointer changes",
    `(local.set $c (i32.add ${A} (i32.const 1000))) ${times(4, () => `(i32.store8 (local.get $c) (i32.add (i32.load offset=1000 ${A}) (i32.const 1)))`)}`,
    "",
  ],
  ["copies that overlap", `(i32.store (i32.const 1000) ${A}) ${copies(1004, 1000)}`, ""],
  [
    "a value that a call changes, on a later turn of a loop",
    `(local.set $c ${WORD}) ${counting("$i0", 2, `(local.set $c (i32.add ${WORD} ${WORD})) (call $count)`)} ${log("(local.get $c)")}`,
    `(func $count (i32.store (i32.const 1000) (i32.add ${WORD} (i32.const 1))))`,
  ],
  ["a division that its condition keeps from trapping", log(and(A, `(i32.div_u (i32.const 9) ${A})`)), ""],
  [
    "&& of values whose product wraps",
    `(if ${and(`(i32.shl ${A} (i32.const 31))`, "(i32.const 2)")} (then ${log(A)}))`,
    "",
  ],
  [
    "a choice whose second value changes the first one's local",
    seldom(times(4, () => log(`(select ${A} (local.tee $a ${B}) (i32.lt_s ${A} ${A}))`))),
    "",
  ],
  [
    "a 0 that a branch takes along",
    `(local.set $c ${B}) (block (local.set $c (i32.const 0)) (br_if 0 ${A}) (local.set $c ${B})) ${log("(local.get $c)")}`,
    "",
  ],
  [
    "a function that is put in place of its call",
    `${log(`(call $less ${A} ${B})`)} ${log(`(call $turned ${A} ${B})`)}`,
    `(func $less (param i32 i32) (result i32) (i32.sub (local.get 0) (local.get 1)))
    (func $turned (param i32 i32) (result i32) (i32.sub (local.get 1) (local.get 0)))`,
  ],
  [
    "a table and a start function, when the functions are sorted",
    `(call $often) (call $often) (call_indirect ${A})`,
    `(func $first ${log("(i32.const 1)")}) (func $often ${log("(i32.const 2)")})
    (table 2 funcref) (elem (i32.const 0) $first $often) (start $first)`,
  ],
])("keeps the meaning of %s", (_, body, more) => {
  const bytes = assemble(body, more);
  expect(behaviour(shrink(bytes))).toEqual(behaviour(bytes));
});

test("adds no calls to code that runs in every event, or in a loop", () => {
  const squares = times(9, (i) => log(`(i32.mul (i32.sub (local.get ${i % 2}) (i32.const 3)) (local.get ${i % 2}))`));
  const callsItsOwn = (body: string) => {
    const { functions, exportIndex } = inspectModule(expanded(shrink(assemble(body))));
    return [...functions.get(exportIndex.get("run")!)!.callees].some((callee) => functions.has(callee));
  };
  expect([seldom(squares), squares, seldom(counting("$c", 3, squares))].map(callsItsOwn)).toEqual([true, false, false]);
});

test("leaves alone a module with names, or beyond the first standard", () => {
  const body = `(i32.store (i32.const 100) ${A})`;
  for (const bytes of [assemble(body, "", true), assemble(`${body} ${log(`(i32.extend8_s ${A})`)}`)]) {
    expect(shrink(bytes)).toBe(bytes);
  }
});

const small = fc.integer({ min: -1, max: 2 }).map((value) => `(i32.const ${value})`);
const address = fc.tuple(fc.constantFrom(56, 184, 1000, 8800), fc.nat(8)).map(([at, i]) => `(i32.const ${at + i})`);
const local = fc.constantFrom("$a", "$b", "$c");
const place = fc.oneof(
  address,
  fc.tuple(fc.nat(3), local).map(([i, name]) => `offset=${1000 + i} (local.get ${name})`),
);

function values(depth: number): fc.Arbitrary<string> {
  const leaves = [small, local.map((name) => `(local.get ${name})`), place.map((at) => `(i32.load8_u ${at})`)];
  if (depth === 0) return fc.oneof(...leaves);
  const operator = fc.constantFrom("eq", "ne", "lt_s", "lt_u", "gt_s", "gt_u", "le_s", "le_u", "ge_s", "ge_u");
  const inner = values(depth - 1);
  const forms = fc.constantFrom<((a: string, b: string, op: string) => string)[]>(
    and,
    or,
    (a, b) => `(if (result i32) ${a} (then (i32.const 0)) (else ${b}))`,
    (a, b) => `(if (result i32) ${a} (then ${b}) (else (i32.const 2)))`,
    (a, b, op) => `(i32.${op} ${a} ${b})`,
    (a, b, op) => `(i64.${op} (i64.extend_i32_s ${a}) (i64.extend_i32_s ${b}))`,
    (a, b) => `(block (result i32) (drop (br_if 0 ${a} ${b})) (i32.const 5))`,
    (a, b) => `(select ${a} (i32.const 70000) ${b})`,
    (a, b) => `(if (result i32) ${a} (then ${b}) (else (i32.const 1)))`,
    (a, b, op) => `(select (local.tee $c ${a}) (local.tee $b ${b}) (i32.${op} (local.get $c) (local.get $b)))`,
    (a, _, op) => `(select (i32.const 1) (local.tee $c ${a}) (i32.${op} (local.get $c) (i32.const 1)))`,
    (a, b) => `(if (result i32) (local.tee $c ${a}) (then (local.get $c)) (else ${b}))`,
    (a, b) => `(if (result i32) (local.tee $c ${a}) (then ${b}) (else (local.get $c)))`,
    (a, b) => `(i32.add (i32.add ${a} ${a}) (i32.sub ${b} ${a}))`,
    (a, b) => `(i32.and ${a} ${b})`,
    (a) => `(i32.and ${a} (i32.const 255))`,
    (a, b) => `(i32.xor ${a} ${b})`,
    (a, b) => `(i32.shr_u ${a} ${b})`,
    (a, b) => `(i32.shl ${a} ${b})`,
    (a, b) => `(if (result i32) (local.get $c) (then ${a}) (else ${b}))`,
    (a, b) => `(block (result i32) (if (local.tee $c ${a}) (then (local.set $c ${b}))) (local.get $c))`,
    (a, b) => `(block (result i32) (if (i32.eqz (local.tee $c ${a})) (then (local.set $c ${b}))) (local.get $c))`,
    (a, b) => `(block (result i32) (local.set $c ${a}) (i32.sub ${b} (local.get $c)))`,
    (a, b) => `(i32.or ${a} ${b})`,
    (a, b) => `(i32.mul ${a} ${b})`,
    (a) => `(i32.shl ${a} (i32.const 31))`,
    (a) => `(i32.load8_u ${a})`,
    (a) => `(i32.ne ${a} (i32.const 0))`,
    (a) => `(i64.ne (i64.extend_i32_s ${a}) (i64.const 0))`,
    (a) => `(call $next ${a})`,
    (a) => `(call $sign ${a})`,
    (a) => `(i32.eqz ${a})`,
    (a) => `(call $log ${a})`,
    (a) => `(local.tee $c ${a})`,
  );
  const compound = fc.tuple(forms, inner, inner, operator).map(([form, ...parts]) => form(...parts));
  return fc.oneof(...leaves, { arbitrary: compound, weight: 6 });
}

/** `$out` is the nearest block or `if` that has that name. */
function statements(depth: number): fc.Arbitrary<string> {
  const value = values(3);
  const store = fc.constantFrom("store", "store8", "store16");
  const fills = fc.tuple(fc.constantFrom(1, 2, 4), fc.array(fc.tuple(fc.nat(3), small), { maxLength: 5 }));
  const kinds = [
    value.map(log),
    fc.tuple(local, value).map(([name, to]) => `(local.set ${name} ${to})`),
    local.map((name) => `(local.set ${name} (i32.const 0))`),
    fc.tuple(store, place, value).map(([op, at, to]) => `(i32.${op} ${at} ${to})`),
    fills.map(([bytes, list]) =>
      list.map(([i, to]) => `(i32.store${bytes < 4 ? 8 * bytes : ""} (i32.const ${1000 + bytes * i}) ${to})`).join(" "),
    ),
    fc
      .array(fc.tuple(place, small), { maxLength: 4 })
      .map((list) => list.map(([at, to]) => `(i32.store8 ${at} ${to})`).join(" ")),
    local.map((name) => checked(name, 8)),
    value.map((test) => `(br_if $out ${test})`),
    fc
      .tuple(value, fc.constantFrom("br $out", "return", "unreachable"))
      .map(([test, go]) => `(if ${test} (then (${go})))`),
  ];
  if (depth > 0) {
    const [inner, counter] = [statements(depth - 1), `$i${depth - 1}`];
    const resets = fc.option(small.map((start) => `(local.set ${counter} ${start})`));
    kinds.push(
      inner.map((body) => `(block $out ${body})`),
      fc.tuple(value, inner).map(([test, body]) => `(if ${test} (then ${body}))`),
      fc.tuple(value, inner).map(([test, body]) => `(if $out ${test} (then ${body}))`),
      fc.tuple(value, inner, inner).map(([test, yes, no]) => `(if ${test} (then ${yes}) (else ${no}))`),
      fc.tuple(resets, fc.nat(2), inner).map(([reset, bound, body]) => (reset ?? "") + counting(counter, bound, body)),
    );
  }
  return fc.array(fc.oneof(...kinds), { maxLength: 4 }).map((list) => list.join("\n"));
}

const CALLED = `(func $next (param i32) (result i32) (i32.add (local.get 0) (i32.const 1)))
  (func $sign (param i32) (result i32) (if (i32.lt_s (local.get 0) (i32.const 0)) (then (return (i32.const -1))))
    (i32.ne (local.get 0) (i32.const 0)))`;

test("random programs do the same", () => {
  fc.assert(
    fc.property(statements(3), fc.constantFrom(1, 1, 5), (body, copies) => {
      const bytes = assemble(seldom(times(copies, () => `(block $out ${body})`)), CALLED);
      const shrunk = shrink(bytes);
      expect([shrunk, expanded(shrunk)].map(behaviour)).toEqual([bytes, bytes].map(behaviour));
    }),
    { numRuns: 200 },
  );
}, 60_000);
