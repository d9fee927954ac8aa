/** Today's C core under released modules and flash, and today's host with a released image. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished } from "vitest";
import { readImage } from "../../host/board/image-file.js";
import { loadFirmware } from "../../host/module/load.js";
import { updateModule } from "../../host/serial/update.js";
import { KEY } from "../boards/probe.js";
import { start } from "../boards/targets.js";
import { picket, picketJson, scratch } from "../support/cli.js";
import { ARM_GCC, CC, QEMU, testWith } from "../support/tools.js";
import { handWritten } from "../support/wat.js";
import { RELEASES } from "./kept.js";
import { onPosix, TODAY } from "./survey/checkout.js";
import { awaitStatus, surveyBoardOutputs } from "./survey/outputs.js";

/** As the other tests of the posix board have it, so that wasm3 is compiled once. */
const WASM3 = ["--runtime", "wasm3", "--sanitize"];
const QEMU_ON_PTY = ["-machine", "microbit", "-icount", "shift=6", "-nodefaults", "-display", "none", "-serial", "pty"];

describe.each(RELEASES)("of $name", (release) => {
  const keyFile = () => join(scratch({ "site.key": readFileSync(release.made("throw-away.key")) }), "site.key");

  /** Today's posix board with today's `full`, on a kept flash. */
  function withFlash(name: string, work: (port: string) => void): Promise<void> {
    const folder = scratch({ "flash.bin": release.unzipped(name) });
    picketJson(["build", "--board", "posix", ...WASM3, "--out", "board.elf"], folder);
    return onPosix(join(folder, "board.elf"), join(folder, "flash.bin"), work);
  }

  for (const [module, site] of Object.entries({ tracker: "walk", full: "yard" })) {
    testWith(CC)(`\`${module}\` runs in lock step on the posix board`, () => {
      const scenario = [release.written(`sites/${site}.yaml`), "--set", `firmware=../../made/${module}.wasm`];
      const { hil, tracking } = picketJson(["hil", ...scenario, "--node", "2", "--emulate", "posix", ...WASM3]);
      expect(hil.boards[0].events).toBeGreaterThan(50);
      expect(tracking.trackedFraction).toBeGreaterThan(0.8);
    });
  }

  testWith(CC)("a flashed board boots today's `full` as the same node, and takes an update with its key file", () =>
    withFlash("posix-flash.bin", (port) => {
      expect(awaitStatus(TODAY, ["--port", port])).toMatchObject({ running: true, address: 3, traps: 0 });
      const update = ["update", "--port", port, "--firmware", "beacon", "--key", keyFile()];
      expect(picketJson(update)).toMatchObject({ firmware: "beacon" });
    }),
  );

  testWith(CC)("an updated board boots its update, and gives it every setting and the saved bytes", () =>
    withFlash("posix-updated.bin", (port) => {
      const { reports } = release.json<{ reports: string[] }>("witnessed.json");
      expect(awaitStatus(TODAY, ["--port", port])).toMatchObject({ running: true });
      const ask = ["--send", "200:", "--no-status", "--count", String(reports.length), "--duration", "60"];
      const { lines } = picketJson(["monitor", "--port", port, ...ask]);
      expect(lines.map(({ data }: { data: string }) => data)).toEqual(reports);
    }),
  );

  testWith(CC)("the commands for boards keep their JSON fields", async () => {
    expect((await surveyBoardOutputs(TODAY, release)).lacking(release.made("lists/board-outputs.txt"))).toEqual([]);
  });

  testWith(QEMU)("a micro:bit's image takes today's settings, and answers today's monitor", () => {
    const folder = scratch({ "image.bin": release.unzipped("microbit-beacon.bin") });
    const node = [release.written("sites/walk.yaml"), "--set", "firmware=beacon", "--node", "2", "--key", keyFile()];
    picketJson(["flash", ...node, "--image", "image.bin", "--out", "node.hex"], folder);
    const status = awaitStatus(TODAY, ["--emulate", join(folder, "node.hex"), "--send", "200:"]);
    expect(status).toMatchObject({ running: true, address: 2, traps: 0 });
  });

  describe.runIf(release.name === "v1")("a micro:bit's image, with a module that keeps a schedule", () => {
    const image = () => readImage(join(scratch({ "image.bin": release.unzipped("microbit-beacon.bin") }), "image.bin"));
    const importing = (imports: string) => loadFirmware(handWritten({ imports }), "new.wasm");
    const scheduling = importing(`(import "picket" "timer" (func (param i32)))
      (import "picket" "aim" (func (param i32 i32))) (import "picket" "timestamp" (func))`);

    testWith(QEMU)("refuses an update before it begins, and names the actions", async () => {
      const { link } = await start(image());
      await expect(updateModule(link, scheduling, KEY)).rejects.toThrow(
        /too old for new.wasm: it does not know the actions aim, timestamp\..*picket flash/,
      );
      expect(link.counts.requests).toBe(1);
      // The last action that it knows is no cause.
      const measuring = importing('(import "picket" "measure" (func))');
      await expect(updateModule(link, measuring, KEY)).rejects.toThrow(/takes no updates/);
    });

    testWith(QEMU)("refuses hil likewise", async () => {
      const folder = scratch({ "image.bin": release.unzipped("microbit-beacon.bin"), "new.wasm": scheduling.bytes });
      const qemu = spawn("qemu-system-arm", [...QEMU_ON_PTY, "-kernel", "image.bin"], { cwd: folder });
      onTestFinished(() => void qemu.kill("SIGKILL"));
      const [port] = /\/dev\/\S+/.exec(String(await once(qemu.stdout, "data")))!;
      const site = [release.written("sites/walk.yaml"), "--set", `firmware=${join(folder, "new.wasm")}`];
      const { status, stderr } = picket(["hil", ...site, "--node", "2", "--port", port, "--timeout", "60"]);
      expect(stderr).toMatch(/is too old for .*new.wasm: it does not know the actions aim, timestamp/);
      expect(status).toBe(1);
    });
  });

  for (const name of readdirSync(release.made("boards"))) {
    const { toolchain } = release.json<{ toolchain: string }>(`boards/${name}/board.json`);
    testWith(toolchain === "arm" ? ARM_GCC : CC)(`the board.json of ${name} builds`, () => {
      const board = ["--board", release.made("boards", name), "--runtime", "wasm2c"];
      const built = picketJson(["build", "--firmware", "beacon", ...board, "--out", "image.elf"], scratch());
      expect(built).toMatchObject({ board: name, runtime: "wasm2c" });
    });
  }
});
