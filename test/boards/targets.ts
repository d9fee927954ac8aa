import { spawn } from "node:child_process";
import { once } from "node:events";
import { onTestFinished } from "vitest";
import { loadBoard, type RuntimeName } from "../../host/board/boards.js";
import { buildImage, type Image } from "../../host/board/build.js";
import { emulate } from "../../host/board/emulator.js";
import type { Firmware } from "../../host/module/load.js";
import { Link } from "../../host/serial/link.js";
import { type NoticeLine, noticeReader } from "../../host/serial/notices.js";
import type { Wire } from "../../host/serial/wire.js";
import { PICKET } from "../support/cli.js";
import { ARM_GCC, CC, QEMU, type Tool } from "../support/tools.js";

export interface Target {
  board: string;
  runtime: RuntimeName;
  tools: Tool[];
}

/** Every board and runtime that can run without hardware. */
export const TARGETS: Target[] = [
  { board: "posix", runtime: "wasm3", tools: [CC] },
  { board: "posix", runtime: "wasm2c", tools: [CC] },
  { board: "microbit", runtime: "wasm2c", tools: [ARM_GCC, QEMU] },
  { board: "netduinoplus2", runtime: "wasm3", tools: [ARM_GCC, QEMU] },
  { board: "netduinoplus2", runtime: "wasm2c", tools: [ARM_GCC, QEMU] },
];
export const [POSIX] = TARGETS;

/** The posix board is always built with ASan and UBSan here. */
export function imageFor({ board, runtime }: Target, firmware: Firmware) {
  return buildImage({ board: loadBoard(board), runtime, firmware, sanitize: board === "posix" });
}

/** A link, closed when the test ends, and the notices that come over it. */
export function linkTo(wire: Wire) {
  const lines: NoticeLine[] = [];
  const link = new Link(wire, { timeoutSeconds: 120, onNotice: noticeReader((line) => lines.push(line)) });
  onTestFinished(() => link.close());
  return { link, lines };
}

export const start = async (image: Image) => linkTo(await emulate(image));

/** For `vi.waitFor`: only a hang takes this long. */
export const PATIENTLY = { timeout: 120_000, interval: 20 };

/** The posix board as a user starts it. Gives its serial port. */
export async function startPosix(program: string, flashFile?: string) {
  const child = spawn(program, flashFile ? [flashFile] : []);
  const ended = once(child, "close");
  const unplug = async () => void (child.kill("SIGKILL"), await ended);
  onTestFinished(unplug);
  const [line] = await once(child.stdout, "data");
  return { port: String(line).trim(), pid: child.pid!, unplug };
}

/** Runs the command line while the test goes on. */
export function startPicket(args: string[], env = process.env) {
  const child = spawn(process.execPath, [PICKET, ...args], { env });
  onTestFinished(() => void child.kill());
  const output = { stdout: "", stderr: "" };
  child.stdout.on("data", (text) => (output.stdout += text));
  child.stderr.on("data", (text) => (output.stderr += text));
  return { child, output, ended: once(child, "close").then(([status]) => ({ status, ...output })) };
}

/** What the guard of boards/chips/cortex-m/startup.c keeps free beneath a module's calls. */
export const STACK_RESERVE_BYTES = { wasm3: 640, wasm2c: 448 };
