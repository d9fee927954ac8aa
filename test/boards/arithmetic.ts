/** Test firmware that applies any one numeric instruction to sixteen pairs of operands, and operands to try. */
import { Random } from "../../base/random.js";
import { EventKind, type NodeEvent } from "../../host/abi/abi.js";
import { assemble, ENTRY, MAILBOX } from "./probe.js";

type Type = "i32" | "i64" | "f32" | "f64";

interface Operation {
  name: string;
  from: Type;
  to: Type;
  operands: number;
}

const family = (prefix: Type, names: string, operands: number, from = prefix, to = prefix): Operation[] =>
  names.split(" ").map((name) => ({ name: `${prefix}.${name}`, from, to, operands }));

const [INTEGERS, FLOATS]: Type[][] = [
  ["i32", "i64"],
  ["f32", "f64"],
];

const OPERATIONS: Operation[] = [
  ...INTEGERS.flatMap((type) => [
    ...family(type, "add sub mul div_s div_u rem_s rem_u shl shr_s shr_u rotl rotr", 2),
    ...family(type, "clz ctz popcnt", 1),
    ...family(type, "lt_s ge_u", 2, type, "i32"),
    ...FLOATS.flatMap((from) => family(type, `trunc_${from}_s trunc_${from}_u`, 1, from)),
  ]),
  ...FLOATS.flatMap((type) => [
    ...family(type, "add sub mul div min max copysign", 2),
    ...family(type, "sqrt floor ceil trunc nearest abs neg", 1),
    ...family(type, "lt le eq ne", 2, type, "i32"),
    ...INTEGERS.flatMap((from) => family(type, `convert_${from}_s convert_${from}_u`, 1, from)),
  ]),
  ...family("f32", "demote_f64", 1, "f64"),
  ...family("f64", "promote_f32", 1, "f32"),
];

const RESULTS = 512;

export function arithmetic() {
  const functions = OPERATIONS.map(({ name, from, to, operands }) => {
    const loads = [0, 8].slice(0, operands).map((offset) => `(${from}.load offset=${offset} (local.get $in))`);
    // The bits of a NaN are the one thing that WebAssembly leaves open, so all count as one value.
    return `(func $${name} (type $step) (param $in i32) (param $out i32) (local $result ${to})
      (local.set $result (${name} ${loads.join(" ")}))
      (i64.store (local.get $out) (i64.const -1))
      (if (${to}.eq (local.get $result) (local.get $result)) (then (${to}.store (local.get $out) (local.get $result)))))`;
  });
  const at = (base: number, shift: number) =>
    `(i32.add (i32.const ${base}) (i32.shl (local.get $b) (i32.const ${shift})))`;
  return assemble(
    `(type $step (func (param i32 i32)))
    (table ${OPERATIONS.length} funcref) (elem (i32.const 0) ${OPERATIONS.map(({ name }) => `$${name}`).join(" ")})
    ${functions.join("\n")}
    (func ${ENTRY}
      (loop $next
        (call_indirect (type $step) ${at(MAILBOX, 4)} ${at(RESULTS, 3)} (local.get $a))
        (br_if $next (i32.lt_u (local.tee $b (i32.add (local.get $b) (i32.const 1))) (i32.const 16))))
      (call $report (i32.const 128) (i32.const ${RESULTS}) (i32.const 128)))`,
    "arithmetic",
  );
}

/** Runs of equal bits at either end, which is where rounding and carries go wrong. */
function awkwardBits(random: Random, width: number): bigint {
  const any = () => BigInt.asUintN(width, (BigInt(random.uint32()) << 32n) | BigInt(random.uint32()));
  const low = () => (1n << BigInt(random.below(width + 1))) - 1n;
  const choices = [any, any, low, () => 0n, () => any() & low(), () => any() & ~low(), () => ~low(), () => low() + 2n];
  return BigInt.asUintN(width, choices[random.below(choices.length)]());
}

function operand(random: Random, { name, from, to }: Operation): bigint {
  if (from[0] === "i") return awkwardBits(random, Number(from.slice(1))) || (/div|rem/.test(name) ? 3n : 0n);
  const [fraction, bias] = from === "f32" ? [23, 127] : [52, 1023];
  // A conversion that is out of range would trap, and hide the other fifteen.
  const converts = name.includes(".trunc_");
  const extreme = !converts && random.below(6) === 0;
  const exponent = extreme
    ? [0, 1, 2 * bias, 2 * bias + 1, bias - 127, Math.max(0, bias - 140)][random.below(6)]
    : bias - 2 + random.below(converts ? Number(to.slice(1)) + 1 : fraction + 8);
  const negative = !name.endsWith("_u") && random.below(2) === 0;
  const top = BigInt(exponent + (negative ? 2 * bias + 2 : 0));
  return (top << BigInt(fraction)) | awkwardBits(random, fraction);
}

/** Exponents 33 apart, and a result one bit shorter: GCC's own routine for Cortex-M3 and up rounds these wrongly. */
function hardDifferences(random: Random, sign: bigint): bigint[] {
  const fraction = () => (BigInt(random.below(2 ** 20)) << 32n) | BigInt(random.uint32());
  return Array.from({ length: 16 }, () => [1023n << 52n, ((sign + 990n) << 52n) | fraction()]).flat();
}

export function* arithmeticEvents(rounds: number): Iterable<{ name: string; event: NodeEvent }> {
  const random = new Random(3);
  const eventOf = (name: string, operands: bigint[]) => ({
    name,
    event: {
      kind: EventKind.command,
      nowUs: 0,
      a: OPERATIONS.findIndex((operation) => operation.name === name),
      b: 0,
      data: new Uint8Array(BigUint64Array.from(operands).buffer),
    },
  });
  yield eventOf("f64.add", hardDifferences(random, 2048n));
  yield eventOf("f64.sub", hardDifferences(random, 0n));
  for (const operation of OPERATIONS) {
    const weight = /^f64.(add|sub|mul|div|sqrt)/.test(operation.name) ? 10 : 1;
    for (let i = 0; i < rounds * weight; i++) {
      yield eventOf(
        operation.name,
        Array.from({ length: 32 }, () => operand(random, operation)),
      );
    }
  }
}
