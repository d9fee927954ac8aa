import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { packagePath } from "../../base/paths.js";
import { bundledModule } from "../../host/module/bundled.js";
import { loadFirmware } from "../../host/module/load.js";
import { picket, picketJson, scratch } from "../support/cli.js";

/** As `npx asc` at the top of the repository. Gives the module's file. */
function asc(...args: string[]): string {
  const file = join(scratch(), "plain.wasm");
  const compiler = packagePath("node_modules/assemblyscript/bin/asc.js");
  execFileSync(process.execPath, [compiler, ...args, "-o", file], { cwd: packagePath() });
  return file;
}

test("a plain asc makes firmware that runs as the build's does", () => {
  const file = asc("assembly/profiles/full.ts");
  const [plain, built] = [readFileSync(file), bundledModule("full")].map((bytes) => loadFirmware(bytes, "full"));
  expect(plain.memoryBytes).toBe(built.memoryBytes);
  // The build adds one global, for WAMR.
  expect(Math.abs(built.bytes.length - plain.bytes.length)).toBeLessThan(16);
  const hashWith = (firmware: string) =>
    picketJson(["sim", "examples/barrier.yaml", "--set", `firmware=${firmware}`]).traceHash;
  expect(hashWith(file)).toBe(hashWith("full"));
});

test("with --target planner it makes the build's planner", () => {
  const file = asc("assembly/planners/tracking.ts", "--target", "planner");
  expect(readFileSync(file).equals(bundledModule("planners/tracking"))).toBe(true);
});

test("the build compiles again when the settings change", () => {
  const { inputs } = JSON.parse(readFileSync(packagePath("dist/wasm/full.inputs.json"), "utf8"));
  expect(inputs).toEqual(
    expect.arrayContaining(["asconfig.json", "asconfig.transform.js", "assembly/transform/shrink.js"]),
  );
});

test("an asconfig.json in the working folder does not change what picket build makes", () => {
  const folder = scratch({ "asconfig.json": '{ "targets": { "release": { "memoryBase": 4096, "debug": true } } }' });
  picketJson(["build", "--firmware", packagePath("assembly/profiles/beacon.ts"), "--out", "b.wasm"], folder);
  expect(readFileSync(join(folder, "b.wasm")).equals(bundledModule("beacon"))).toBe(true);
});

test("an entry file that does not export picket_data_end is told the line to add", () => {
  const folder = scratch({ "main.ts": "export function picket_abi(): i32 { return 1; }" });
  const { status, stderr } = picket(["build", "--firmware", "main.ts", "--out", "m.wasm"], folder);
  expect(status).toBe(2);
  expect(stderr).toMatch(/must have the line: export \{ picket_abi, picket_data_end/);
});
