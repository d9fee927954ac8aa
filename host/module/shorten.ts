// Rewrites that wasm-opt lacks, on Binaryen's text format. Each gives fewer bytes and the same behaviour.

type Form = string | Form[];
/** A shorter form for an expression, if the rule applies to it. */
type Rule = (form: Form[], memoryBytes: number) => Form | undefined;

const TOKEN = /"(?:[^"\\]|\\.)*"|\(;.*?;\)|;;.*|[()]|[^\s()]+/g;

function parse(text: string): Form {
  const open: Form[][] = [[]];
  for (const [token] of text.matchAll(TOKEN)) {
    if (token === "(") open.push([]);
    else if (token === ")") open[open.length - 2].push(open.pop()!);
    else if (!/^\(?;/.test(token)) open[open.length - 1].push(token);
  }
  return open[0][0];
}

const print = (form: Form): string => (typeof form === "string" ? form : `(${form.map(print).join(" ")})`);
const is = (form: Form | undefined, name: string): form is Form[] => Array.isArray(form) && form[0] === name;
const constant = (form: Form | undefined): number | undefined => (is(form, "i32.const") ? Number(form[1]) : undefined);

const OPPOSITES = new Map(
  ["eq ne", "lt_s ge_s", "lt_u ge_u", "gt_s le_s", "gt_u le_u"].flatMap((pair) => {
    const [one, other] = pair.split(" ").map((name) => `i32.${name}`);
    return [[one, other] as const, [other, one] as const];
  }),
);

/** As a condition: any value but 0 is true. */
function not(form: Form): Form {
  if (is(form, "i32.eqz")) return form[1];
  const opposite = OPPOSITES.get(form[0] as string);
  return opposite ? [opposite, ...form.slice(1)] : ["i32.eqz", form];
}

/** Gives 0 or 1. */
const isComparison = (form: Form): boolean => /^[if]\d\d\.(eqz?|ne|[lg][te](_[su])?)$/.test(form[0] as string);

/** Cheap, with no effect and no trap, so it may run when its value is not needed. */
function isHarmless(form: Form, memoryBytes: number): boolean {
  if (typeof form === "string") return false;
  const name = form[0] as string;
  if (name === "local.get" || name.endsWith(".const")) return true;
  if (name.startsWith("i32.load")) return ((constant(form[1]) ?? -1) >>> 0) + 4 <= memoryBytes;
  const simple = (name.startsWith("i32.") && isComparison(form)) || /^i32\.(add|sub|and|or|shl|shr_[su])$/.test(name);
  return simple && form.slice(1).every((operand) => isHarmless(operand, memoryBytes));
}

/** The operands of a condition that is `first && second` or `first || second`. */
function logicOf(form: Form): { and: boolean; first: Form; second: Form } | undefined {
  if (is(form, "i32.eqz")) {
    const inner = logicOf(form[1]);
    return inner && { and: !inner.and, first: not(inner.first), second: not(inner.second) };
  }
  if (!is(form, "if") || !is(form[1], "result") || form[3].length !== 2 || form[4].length !== 2) return undefined;
  const [test, [, yes], [, no]] = form.slice(2);
  if (constant(no) !== undefined) {
    const and = constant(no) === 0;
    return { and, first: and ? test : not(test), second: yes };
  }
  if (constant(yes) === undefined) return undefined;
  const and = constant(yes) === 0;
  return { and, first: and ? not(test) : test, second: no };
}

/** Where a form has an operand of which only the truth matters. */
function conditionAt(form: Form[]): number | undefined {
  if (form[0] === "if") return is(form[1], "result") ? 2 : 1;
  return ["br_if", "select", "i32.eqz"].includes(form[0] as string) ? form.length - 1 : undefined;
}

/** `a || b` as `a | b`, and `a && b` as `a & b`. */
const dropBranch: Rule = (form, memoryBytes) => {
  const at = conditionAt(form);
  const logic = at && logicOf(form[at]);
  if (!logic || !isHarmless(logic.second, memoryBytes)) return undefined;
  const { and, first, second } = logic;
  if (and && !(isComparison(first) && isComparison(second))) return undefined;
  return form.with(at, [and ? "i32.and" : "i32.or", first, second]);
};

/** `if (a && b) x` as `if (a) if (b) x`. */
const nestConditions: Rule = (form) => {
  const logic = form[0] === "if" && form.length === 3 && logicOf(form[1]);
  return logic && logic.and ? ["if", logic.first, ["then", ["if", logic.second, form[2]]]] : undefined;
};

/** `if (a || b) return` as two statements. */
const splitExit: Rule = (form) => {
  const logic = form[0] === "if" && form.length === 3 && logicOf(form[1]);
  if (!logic || logic.and || print(form[2]) !== "(then (return))") return undefined;
  return ["block", ["if", logic.first, form[2]], ["if", logic.second, form[2]]];
};

/** A float's zero takes five bytes, and an integer's two. */
const storeZero: Rule = (form) =>
  form[0] === "f32.store" && print(form[form.length - 1]) === "(f32.const 0)"
    ? ["i32.store", ...form.slice(1, -1), ["i32.const", "0"]]
    : undefined;

const RULES = [dropBranch, nestConditions, splitExit, storeZero];

function rewrite(form: Form, memoryBytes: number): Form {
  if (typeof form === "string") return form;
  const inner = form.map((part) => rewrite(part, memoryBytes));
  for (const rule of RULES) {
    const shorter = rule(inner, memoryBytes);
    if (shorter) return rewrite(shorter, memoryBytes);
  }
  return inner;
}

const words = (form: Form): string[] => (typeof form === "string" ? [form] : form.flatMap(words));

/** `for (i = 0; i < 8; i++)` is sure to run once, so it can test at its end. `start` knows some locals' values. */
function testAtEnd(loop: Form[], start: (local: Form) => number | undefined): Form[] {
  const [, label, body] = loop;
  if (loop.length !== 3 || !is(body, "if") || body.length !== 3) return loop;
  const [, test, then] = body as Form[][];
  if (!/^i32\.lt_[su]$/.test(test[0] as string) || !is(test[1], "local.get")) return loop;
  const counter = test[1][1];
  const [first, limit] = [start(counter) ?? -1, constant(test[2]) ?? -1];
  if (first < 0 || first >= limit || then.length < 3) return loop;
  const [work, [advance, again]] = [then.slice(1, -2), then.slice(-2)];
  if (!is(advance, "local.set") || advance[1] !== counter || print(again) !== `(br ${label})`) return loop;
  // Any other way back to the top would skip the test.
  if (words([work, advance]).includes(label as string)) return loop;
  return ["loop", label, ...work, ["br_if", label, test.with(1, advance.with(0, "local.tee"))]];
}

/** Goes through the text in order. `zeros` has the locals that nothing can have written yet. */
function turnLoops(form: Form, zeros: Set<Form>, before?: Form): Form {
  if (typeof form === "string") return form;
  const [name, local] = form;
  if (name === "func") zeros.clear();
  if (name === "local") zeros.add(local);
  if (name === "local.set" || name === "local.tee") zeros.delete(local);
  let parts = form;
  if (name === "loop") {
    parts = testAtEnd(form, (counter) => {
      if (is(before, "local.set") && before[1] === counter) return constant(before[2]);
      return zeros.has(counter) ? 0 : undefined;
    });
    for (const word of words(form)) zeros.delete(word);
  }
  return parts.map((part, i) => turnLoops(part, zeros, parts[i - 1]));
}

/** Takes and gives a module in the folded text format. Addresses below `memoryBytes` are safe to read. */
export function shorten(text: string, memoryBytes: number): string {
  return print(rewrite(turnLoops(parse(text), new Set()), memoryBytes));
}
