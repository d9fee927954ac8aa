import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, existsSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { packagePath } from "../../base/paths.js";
import { boardNames, loadBoard } from "../../host/board/boards.js";
import { buildImage } from "../../host/board/build.js";
import { findWasm3 } from "../../host/board/tools.js";
import { picket, picketJson, scratch } from "../support/cli.js";
import { profile } from "../support/sim.js";
import { ARM_GCC, testWith } from "../support/tools.js";
import { assemble, ENTRY } from "./probe.js";
import { startPicket } from "./targets.js";

const KIB = 1024;
const armTest = testWith(ARM_GCC);

describe("budgets", () => {
  test("full has at most 32 KiB of WASM and 10 KiB of memory", () => {
    const folder = scratch();
    const { bytes, memoryBytes } = picketJson(["build", "--firmware", "full", "--out", "full.wasm"], folder);
    expect(bytes).toBe(statSync(join(folder, "full.wasm")).size);
    expect(bytes).toBeLessThanOrEqual(32 * KIB);
    expect(memoryBytes).toBeLessThanOrEqual(10 * KIB);
  });

  armTest("tracker on microbit takes at most 48 KiB of flash and 8 KiB of RAM", () => {
    const folder = scratch();
    const built = picketJson(["build", "--firmware", "tracker", "--board", "microbit", "--out", "t.elf"], folder);
    const sizes = execFileSync("arm-none-eabi-size", ["t.elf"], { cwd: folder, encoding: "utf8" });
    const [text, data, bss] = sizes.match(/\d+/g)!.map(Number);
    expect(built).toMatchObject({ flashBytes: text + data, ramBytes: data + bss });
    expect(built.flashBytes).toBeLessThanOrEqual(48 * KIB);
    expect(built.ramBytes).toBeLessThanOrEqual(8 * KIB);
  });

  // hil.test.ts runs it on the other chips.
  armTest("full fits microbit-v2 with wasm3, and tracker with wasm2c", async () => {
    for (const [runtime, name] of [
      ["wasm3", "full"],
      ["wasm2c", "tracker"],
    ] as const) {
      const { ramBytes } = await buildImage({ board: loadBoard("microbit-v2"), runtime, firmware: profile(name) });
      expect(ramBytes).toBeLessThanOrEqual(128 * KIB);
    }
  });

  armTest("a module that does not fit is refused, with the figures, and nothing is written", () => {
    const folder = scratch({ "big.wasm": assemble(`(func ${ENTRY})`, "big", 20_000).bytes });
    const { status, stderr } = picket(
      ["build", "--firmware", "big.wasm", "--board", "microbit", "--out", "b.hex"],
      folder,
    );
    expect(status).toBe(1);
    expect(stderr).toMatch(
      /big.wasm does not fit microbit with wasm2c: it needs 2\d{4} bytes of RAM, and there are 16384/,
    );
    expect(existsSync(join(folder, "b.hex"))).toBe(false);
  });
});

test.each(boardNames())("the regions of the flash of %s lie apart", (name) => {
  const { flash, code, settings, store, slots } = loadBoard(name);
  let end = flash.address;
  for (const region of [code, settings, store, slots]
    .flatMap((one) => one ?? [])
    .sort((p, q) => p.address - q.address)) {
    expect(region.address).toBeGreaterThanOrEqual(end);
    end = region.address + region.bytes;
  }
  expect(end).toBeLessThanOrEqual(flash.address + flash.bytes);
});

armTest("our HEX and BIN hold what objcopy makes of the ELF", () => {
  const cwd = scratch();
  const build = ["build", "--firmware", "beacon", "--board", "netduinoplus2", "--wasm3", findWasm3()!.folder];
  for (const format of ["elf", "hex", "bin"]) picketJson([...build, "--out", `b.${format}`], cwd);
  for (const from of [["b.elf"], ["-I", "ihex", "b.hex"]]) {
    execFileSync("arm-none-eabi-objcopy", ["-O", "binary", "--gap-fill", "0xff", ...from, "theirs.bin"], { cwd });
    expect(readFileSync(join(cwd, "theirs.bin")).equals(readFileSync(join(cwd, "b.bin")))).toBe(true);
  }
});

armTest("an installed package builds a user's own entry file, from anywhere", () => {
  const entry = /```ts\n([^]*?)```/.exec(readFileSync(packagePath("docs/boards.md"), "utf8"))![1];
  const folder = scratch({
    "my firmware/gauge.ts": entry,
    "elsewhere/site.yaml": "{version: 1, duration: 25, nodes: [{id: a, x: 0, y: 0}]}",
  });
  const installed = join(folder, "global/node_modules/picket-wsn");
  for (const part of ["asconfig.json", "asconfig.transform.js", "assembly", "bin", "boards", "dist", "package.json"]) {
    cpSync(packagePath(part), join(installed, part), { recursive: true });
  }
  symlinkSync(packagePath("node_modules"), join(installed, "node_modules"));
  const cwd = join(folder, "elsewhere");
  const run = (...args: string[]) => {
    const { status, stdout, stderr } = spawnSync(
      process.execPath,
      [join(installed, "bin/picket.js"), ...args, "--json"],
      { cwd },
    );
    expect(status, String(stderr)).toBe(0);
    return JSON.parse(String(stdout));
  };
  const { bytes } = run("build", "--firmware", "../my firmware/gauge.ts", "--out", "gauge.wasm");
  // It has the link and the network, and none of the modules that it does not call.
  expect(bytes).toBeLessThan((3 * profile("full").bytes.length) / 8);
  expect(run("build", "--firmware", "gauge.wasm", "--board", "microbit", "--out", "gauge.hex").bytes).toBe(bytes);
  expect(run("sim", "site.yaml", "--set", "firmware=gauge.wasm").nodes).toHaveLength(1);
});

test.each([
  ["--firmware absent.wasm", /absent.wasm: no such file/],
  ["--board pico", /no board named "pico": give microbit, /],
  ["--board microbit --runtime wasm3", /wasm3 does not fit microbit.*use --runtime wasm2c/],
  ["--board posix --wasm3 .", /holds no wasm3/],
  ["--board mine", /board.json: chip: /],
  ["--runtime wasm3", /need --board/],
])("picket build %s is refused", (options, message) => {
  const folder = scratch({ "mine/board.json": '{"version": 1}' });
  const { status, stderr } = picket(["build", ...options.split(" "), "--out", "x"], folder);
  expect(status).toBe(2);
  expect(stderr).toMatch(message);
});

test("with no tools, doctor and build say what to install", async () => {
  const env = { PATH: scratch() };
  const install = /arm-none-eabi-gcc.*is missing: sudo apt-get install gcc-arm-none-eabi/;
  const all = await startPicket(["doctor"], env).ended;
  expect(all).toMatchObject({ status: 0, stdout: expect.stringMatching(install) });
  for (const command of [["doctor"], ["build", "--out", join(env.PATH, "x.hex")]]) {
    const one = await startPicket([...command, "--board", "microbit"], env).ended;
    expect(one).toMatchObject({ status: 1, stderr: expect.stringMatching(install) });
  }
});
