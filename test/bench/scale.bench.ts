import { target } from "./measure.js";
import { beacons, medianRun, simProcess } from "./process.js";

function show(name: string, run: ReturnType<typeof simProcess>): typeof run {
  const { result, cpuSeconds, peakMiB } = run;
  const pace = `${(result.duration / cpuSeconds).toFixed(1)} times real time`;
  console.log(
    `${name}: ${cpuSeconds.toFixed(2)} s of CPU, ${pace}, ${result.events} events, ${peakMiB.toFixed(0)} MiB`,
  );
  return run;
}

const small = show("beacon, 1,000 nodes for 60 s", medianRun(beacons(1000, 60)));
const large = show("beacon, 10,000 nodes for 60 s", medianRun(beacons(10_000, 60)));
target("CPU for ten times the nodes", large.cpuSeconds / small.cpuSeconds, "<=", 15);
const huge = show("beacon, 100,000 nodes for 10 s", simProcess(beacons(100_000, 10)));
target("MiB at 100,000 nodes", huge.peakMiB, "<=", 2048);

const guarded = {
  duration: 60,
  nodes: { grid: { count: 1000, spacing: 30 } },
  targets: { randomWaypoint: { count: 20 } },
  sensing: { range: 40 },
};
show("full, 1,000 nodes for 60 s, tracking 20 targets", simProcess(guarded));
show(
  "full, the same with sleep and a gateway",
  simProcess({ ...guarded, coverage: { k: 1 }, gateway: "496" } as typeof guarded),
);
