import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished, vi } from "vitest";
import { bundledModule } from "../../host/module/bundled.js";
import { PICKET, scratch } from "../support/cli.js";

export const NODES = "id,x,y\na,0,0\nb,5,0\nc,0,5\nd,5,5\n";

/** A small study with a node file and a module of its own. */
export const study = () =>
  scratch({
    "nodes.csv": NODES,
    "own.wasm": bundledModule("tracker"),
    "s.yaml": [
      "duration: 8",
      "firmware: own.wasm",
      "nodes: nodes.csv",
      "targets: { randomWaypoint: { count: 2 } }",
      "sensing: { range: 4 }",
    ].join("\n"),
  });

export const SWEEP = ["sweep", "s.yaml", "--seeds", "0..3", "--vary", "sensing.range=3,4"];

/** Every table and plot in a sweep's folder. */
export function answers(...folder: string[]) {
  const plots = readdirSync(join(...folder, "plots")).map((name) => join("plots", name));
  const names = ["summary.csv", "runs.csv", ...plots];
  return Object.fromEntries(names.map((name) => [name, readFileSync(join(...folder, name), "utf8")]));
}

export function runFiles(...folder: string[]) {
  const runs = join(...folder, "runs");
  return existsSync(runs) ? readdirSync(runs).filter((name) => name.endsWith(".json")) : [];
}

export const until = (condition: () => unknown) => vi.waitUntil(condition, { timeout: 120_000, interval: 5 });

/** A process that runs beside the test, and ends with it. */
export function start(command: string, args: string[], cwd: string, env: Record<string, string> = {}) {
  const child = spawn(command, args, { cwd, env: { ...process.env, ...env } });
  const output = { stdout: "", stderr: "" };
  child.stdout.on("data", (text) => (output.stdout += text));
  child.stderr.on("data", (text) => (output.stderr += text));
  const ended = once(child, "close").then(([status]) => ({ status, ...output }));
  const kill = (signal: NodeJS.Signals) => (child.kill(signal), ended);
  onTestFinished(async () => void (await kill("SIGKILL")));
  return { output, ended, kill };
}

export const startPicket = (args: string[], cwd: string, env?: Record<string, string>) =>
  start(process.execPath, [PICKET, ...args], cwd, env);
