/** The micro:bit's stack is small, so its depth is bounded from the machine code, for every chain of calls. */
import { execFileSync } from "node:child_process";
import { expect } from "vitest";
import { loadBoard } from "../../host/board/boards.js";
import { buildImage } from "../../host/board/build.js";
import { profile } from "../support/sim.js";
import { ARM_GCC, testWith } from "../support/tools.js";
import { STACK_RESERVE_BYTES } from "./targets.js";

const armTest = testWith(ARM_GCC);

const REGISTER_BYTES = 4;
/** What a Cortex-M0 pushes for an interrupt, with its alignment. */
const EXCEPTION_BYTES = 36;
/** The only call through a pointer is to one of these. */
const ACTION_SINKS = ["serve_action", "pass_to_host"];

type Functions = Map<string, { frameBytes: number; callees: string[] }>;

function disassemble(program: string): Functions {
  const text = execFileSync("arm-none-eabi-objdump", ["-d", program], { encoding: "utf8", maxBuffer: Infinity });
  const functions: Functions = new Map();
  const listings = [...text.matchAll(/^(\w+) <(.+)>:\n(?:.+\n)*/gm)];
  // By its address, since objdump may name a target after one of the linker's constants.
  const nameAt = (address: string): string =>
    listings.filter(([, start]) => parseInt(start, 16) <= parseInt(address, 16)).at(-1)![2];
  for (const [code, , name] of listings) {
    const all = (pattern: RegExp): string[] => [...code.matchAll(pattern)].map((match) => match[1]);
    expect(code, `${name} has a frame too large to be read here`).not.toMatch(/\tadd\tsp, r/);
    const pushed = all(/\tpush\t\{(.*)\}/g).flatMap((registers) => registers.split(","));
    const frameBytes = all(/\tsub\tsp, #(\d+)/g).reduce(
      (sum, bytes) => sum + Number(bytes),
      REGISTER_BYTES * pushed.length,
    );
    const callees = [...all(/\tb(?:l|\.n)\t(\w+) </g).map(nameAt), ...(code.includes("\tblx\t") ? ACTION_SINKS : [])];
    // Static functions of different files may share a name.
    const twin = functions.get(name) ?? { frameBytes: 0, callees: [] };
    functions.set(name, {
      frameBytes: Math.max(frameBytes, twin.frameBytes),
      callees: [...callees, ...twin.callees].filter((callee) => callee !== name),
    });
  }
  return functions;
}

/** The most bytes of any chain of calls from `root` to a function that `endsChain`. */
function deepest(functions: Functions, root: string, endsChain: (name: string) => boolean): number {
  const known = new Map<string, number>();
  function depthOf(name: string): number {
    if (!known.has(name)) {
      const { frameBytes, callees } = functions.get(name)!;
      // Nothing here recurses, but the compiler's routines jump to and fro.
      known.set(name, -Infinity);
      known.set(name, frameBytes + Math.max(endsChain(name) ? 0 : -Infinity, ...callees.map(depthOf)));
    }
    return known.get(name)!;
  }
  return depthOf(root);
}

armTest("no chain of calls in full reaches the guard on microbit, and the reserve holds any action", async () => {
  const image = await buildImage({ board: loadBoard("microbit"), runtime: "wasm2c", firmware: profile("full") });
  const functions = disassemble(image.program);
  const isOfModule = (name: string): boolean => name.startsWith("w2c_");
  const moduleBytes = deepest(functions, "start", isOfModule);
  expect(moduleBytes).toBeGreaterThan(0);
  expect(moduleBytes + STACK_RESERVE_BYTES.wasm2c).toBeLessThan(image.stackBytes);

  const calledByModule = [...functions].flatMap(([name, { callees }]) => (isOfModule(name) ? callees : []));
  for (const name of new Set(calledByModule.filter((callee) => !isOfModule(callee)))) {
    expect(deepest(functions, name, () => true) + EXCEPTION_BYTES, name).toBeLessThan(STACK_RESERVE_BYTES.wasm2c);
  }
  expect(deepest(functions, "start", () => true) + EXCEPTION_BYTES).toBeLessThan(image.stackBytes);
});
