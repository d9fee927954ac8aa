import binaryen from "binaryen";
import { expect, test } from "vitest";
import { Random } from "../../base/random.js";
import { shorten } from "../../host/module/shorten.js";

/** Random statements of the shapes that the rules look for. Word 0 of memory digests every effect, in order. */
function program(random: Random): string {
  const pick = (...choices: (() => string)[]) => choices[random.below(choices.length)]();
  const small = () => `(i32.const ${random.below(4) - 1})`;
  const local = () => `(local.get $${"abij"[random.below(4)]})`;
  const value = (depth: number): string => {
    if (depth === 0) return pick(small, local, () => `(i32.load8_u (i32.const ${random.below(8)}))`);
    const next = () => value(random.below(depth));
    return pick(
      () => `(i32.${["eq", "ne", "lt_s", "le_u", "gt_u", "ge_s", "add"][random.below(7)]} ${next()} ${next()})`,
      () => `(i32.eqz ${value(depth - 1)})`,
      () => `(call $note ${next()})`,
      () => `(select ${next()} ${next()} ${next()})`,
      () => `(if (result i32) ${next()} (then ${next()}) (else ${small()}))`,
      () => `(if (result i32) ${next()} (then ${small()}) (else ${next()}))`,
      () => `(if (result i32) (i32.eq ${next()} (i32.const 3)) (then (i32.load (i32.const 65533))) (else ${small()}))`,
    );
  };
  const statements = (counters: string[]): string => {
    const [counter, ...inner] = counters;
    const effect = () => `(drop (call $note ${value(2)}))`;
    const loop = () => `${pick(String, () => `(local.set ${counter} ${small()})`)}
      (loop ${counter} (if (i32.lt_s (local.get ${counter}) (i32.const ${random.below(4)})) (then
        ${statements(inner)} (local.set ${counter} (i32.add (local.get ${counter}) (i32.const 1))) (br ${counter}))))`;
    const one = () =>
      pick(
        () => `(if ${value(3)} (then ${effect()}))`,
        () =>
          `(if ${value(3)} (then ${effect()}) (else (f32.store (i32.const 4) (f32.const ${pick(
            () => "0",
            () => "-0",
          )}))))`,
        () => `(if ${value(2)} (then (return)))`,
        counter ? loop : effect,
        counter ? loop : effect,
      );
    return one() + one() + one();
  };
  return `(module (memory $m 1 1) (data $d (i32.const 4) "a (\\" ;; b") (export "memory" (memory $m)) (export "run" (func $run))
    (func $note (param $x i32) (result i32)
      (i32.store (i32.const 0) (i32.add (i32.mul (i32.load (i32.const 0)) (i32.const 31)) (i32.add (local.get $x) (i32.const 7))))
      (local.get $x))
    (func $run (param $a i32) (param $b i32) (local $i i32) (local $j i32) ${statements(["$i", "$j"])}))`;
}

function observe(text: string): { bytes: number; outcomes: string[] } {
  const module = binaryen.parseText(text);
  const bytes = module.emitBinary();
  module.dispose();
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(bytes as BufferSource));
  const words = new Int32Array((exports.memory as WebAssembly.Memory).buffer, 0, 4);
  const outcomes = Array.from({ length: 25 }, (_, i) => {
    try {
      (exports.run as (a: number, b: number) => void)((i % 5) - 1, Math.floor(i / 5) - 1);
      return words.join();
    } catch {
      return `trap ${words.join()}`;
    }
  });
  return { bytes: bytes.length, outcomes };
}

test("shortened programs are smaller, and have the same effects and traps", () => {
  const random = new Random(1, "programs");
  let saved = 0;
  for (let round = 0; round < 300; round++) {
    const text = program(random);
    const [before, after] = [observe(text), observe(shorten(text, 65536))];
    expect(after.outcomes, text).toEqual(before.outcomes);
    saved += before.bytes - after.bytes;
  }
  expect(saved).toBeGreaterThan(1000);
});
