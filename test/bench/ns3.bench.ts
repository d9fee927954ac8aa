// Needs Debian's g++, ns3, libns3-dev, libgsl-dev and libsqlite3-dev.
import { execFileSync, spawnSync } from "node:child_process";
import { join } from "node:path";
import { packagePath } from "../../base/paths.js";
import { target } from "./measure.js";
import { beacons, folder, medianRun } from "./process.js";

const program = join(folder, "beacons");
const libraries = ["lr-wpan", "spectrum", "propagation", "antenna", "mobility", "network", "core"];
const flags = ["-O2", "-std=c++17", "-o", program, ...libraries.map((name) => `-lns3-${name}`)];
const built = spawnSync("g++", [packagePath("test/bench/beacons.cc"), ...flags], { encoding: "utf8" });
if (built.status !== 0) {
  console.error(`${built.stderr ?? ""}needs ns-3: apt-get install g++ ns3 libns3-dev libgsl-dev libsqlite3-dev`);
  process.exit(1);
}

function ns3(count: number, seconds: number): Record<string, number> {
  const row = (...options: string[]): string[] =>
    execFileSync(program, options, { encoding: "utf8" }).trim().split(",");
  const values = row(`--n=${count}`, `--T=${seconds}`);
  return Object.fromEntries(row("--header=1").map((name, i) => [name, Number(values[i])]));
}

for (const [count, seconds, speedUp] of [
  [1000, 60, 20],
  [4000, 10, 50],
]) {
  const theirs = ns3(count, seconds);
  const { result, cpuSeconds } = medianRun(beacons(count, seconds));
  console.log(
    `${count} nodes for ${seconds} s: ns-3 ${theirs.cpu_s.toFixed(1)} s of CPU, ${theirs.received} frames received; ` +
      `Picket ${cpuSeconds.toFixed(2)} s, ${result.radio.received}`,
  );
  target("times less CPU", theirs.cpu_s / cpuSeconds, ">=", speedUp);
  target("difference in frames received, %", 100 * Math.abs(result.radio.received / theirs.received - 1), "<=", 3);
}
