// `full`, built so that it traps where time arithmetic would otherwise wrap without a sign.
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import ts from "typescript";
import { packagePath } from "../../base/paths.js";
import { compileFirmware } from "../../host/module/compile.js";
import { type Firmware, loadFirmware } from "../../host/module/load.js";

const NAMES_A_TIME = /Us\b/;
/** Products in 64 bits or in floats, and the one that is meant to wrap with the clock. */
const MAY_BE_LARGE = /<[ui]64>|<f32>|^number \* periodUs$/;
/** A deadline that is left to grow stale passes through the 147 s between this and half a turn. */
const FARTHEST_DEADLINE_US = 2_000_000_000;

const CLOCK_CHECKS = {
  "export function after(delayUs: u32): u32 {": "assert(<i32>delayUs >= 0 || delayUs == NO_WAIT);",
  "export function passed(deadlineUs: u32): bool {": `assert(abs(<i32>since(deadlineUs)) <= ${FARTHEST_DEADLINE_US});`,
};

/** The exact value of a product or a left shift. */
function exactly({ left, operatorToken, right }: ts.BinaryExpression): string | undefined {
  const [a, b] = [left.getText(), right.getText()];
  if (operatorToken.kind === ts.SyntaxKind.AsteriskToken) return `<f64>(${a}) * <f64>(${b})`;
  return operatorToken.kind === ts.SyntaxKind.LessThanLessThanToken ? `<f64>(${a}) * <f64>(1 << (${b}))` : undefined;
}

function withCheckedProducts(text: string): string {
  function rewrite(node: ts.Node): string {
    let [written, at] = ["", node.pos];
    node.forEachChild((child) => {
      written += text.slice(at, child.pos) + rewrite(child);
      at = child.end;
    });
    written += text.slice(at, node.end);
    if (!ts.isBinaryExpression(node) || !NAMES_A_TIME.test(node.getText()) || MAY_BE_LARGE.test(node.getText())) {
      return written;
    }
    const exact = exactly(node);
    return exact && !exact.includes("Length(") ? ` (assert(${exact} < ${2 ** 32}.0), ${written})` : written;
  }
  return rewrite(ts.createSourceFile("source.ts", text, ts.ScriptTarget.Latest, true));
}

function withClockChecks(text: string): string {
  return Object.entries(CLOCK_CHECKS).reduce((checked, [head, check]) => {
    if (!checked.includes(head)) throw new Error(`the clock has no "${head}"`);
    return checked.replace(head, head + check);
  }, text);
}

/** It traps on a delay of half a turn, on a deadline that is nearly as far, and on a time that overflows 32 bits. */
export async function fullWithCheckedClock(): Promise<Firmware> {
  const folder = mkdtempSync(join(tmpdir(), "picket-clock-"));
  const edit = (name: string, change: (text: string) => string): void =>
    writeFileSync(join(folder, name), change(readFileSync(join(folder, name), "utf8")));
  try {
    cpSync(packagePath("assembly"), folder, { recursive: true });
    for (const name of readdirSync(folder, { recursive: true, encoding: "utf8" })) {
      if (name.endsWith(".ts")) edit(name, withCheckedProducts);
    }
    edit("kernel/clock.ts", withClockChecks);
    return loadFirmware((await compileFirmware(join(folder, "profiles/full.ts"))).bytes, "full, checked");
  } finally {
    rmSync(folder, { recursive: true });
  }
}
