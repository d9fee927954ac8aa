import type { ScenarioDocument } from "../../io/scenario/index.js";

/** A tracking scenario. The middle node, 5, hears all the others, and reboots half way. Clocks drift, and wrap. */
export const YARD = {
  version: 1,
  seed: 3,
  duration: 50,
  firmware: "tracker",
  nodes: { grid: { count: 9, spacing: 5 } },
  targets: { randomWaypoint: { count: 8, speed: [1, 2] } },
  sensing: { range: 4.5, noise: 0.2 },
  clock: { driftPpm: 40, start: 4285 },
  faults: [{ at: 20, reboot: "5" }],
} satisfies ScenarioDocument;
