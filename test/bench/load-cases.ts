// Sites that a network can collapse on.
import type { ScenarioDocument } from "../../io/scenario/index.js";
import { gridToCorner, square } from "../assembly/net/cases.js";
import { dataPath } from "../support/data.js";

const scatter = (count: number, side: number) => ({ random: { count, width: side, height: side } });
const walkers = (count: number) => ({ randomWaypoint: { count } });
const weakRadio = { model: "ieee802154", txPower: -19 } as const;
const grid = (count: number, columns: number, spacing: number) =>
  Array.from({ length: count }, (_, i) => ({
    id: String(i + 1),
    x: spacing * (i % columns),
    y: spacing * Math.floor(i / columns),
  }));
const FOR_EVER = 1e6;

export const GATEWAY_OUTAGE: ScenarioDocument = {
  duration: 900,
  nodes: scatter(100, 35),
  sensing: { range: 10 },
  coverage: { k: 1, field: square(35) },
  targets: walkers(3),
  gateway: "1",
  faults: [
    { at: 100, kill: "1" },
    { at: 400, reboot: "1" },
  ],
};

export const denseCell = (count: number): ScenarioDocument => ({
  duration: 200,
  nodes: scatter(count, 50),
  sensing: { range: 10 },
  coverage: { k: 1, field: square(50) },
  gateway: "1",
});

export const multihopFixes = (targets: number): ScenarioDocument => ({
  duration: 180,
  nodes: { grid: { count: 225, spacing: 7 } },
  sensing: { range: 10, noise: 0.3, miss: 0.05 },
  radio: weakRadio,
  tracking: { k: 3 },
  gateway: "1",
  targets: walkers(targets),
});

export const largeGrid = (count: number): ScenarioDocument => ({ ...gridToCorner(count, 60), duration: 600 });

export const LORA_DEFAULTS: ScenarioDocument = {
  duration: 7200,
  nodes: { grid: { count: 25, spacing: 50 } },
  sensing: { range: 60, period: 1 },
  radio: { model: "lora" },
  gateway: "1",
};

export const BARRIER_100: ScenarioDocument = {
  duration: 1200,
  nodes: scatter(100, 100),
  barrier: { circle: [50, 50, 60] },
  sensing: { range: 2.4, period: 0.5 },
  radio: weakRadio,
  gateway: "1",
  faults: [{ at: 800, kill: "7" }],
};

export const BARRIER_GATEWAY_DIES: ScenarioDocument = {
  duration: 900,
  nodes: scatter(50, 100),
  barrier: { circle: [50, 50, 60] },
  sensing: { range: 4.7, period: 0.5 },
  gateway: ["1", "2"],
  faults: [{ at: 500, kill: "1" }],
};

/** When each node boots. */
const BOOTS = [
  81, 508, 458, 153, 297, 270, 391, 473, 56, 17, 501, 260, 457, 1, 267, 433, 137, 567, 541, 18, 15, 325, 563, 229, 130,
  253, 17, 133, 263, 297, 140, 139, 131, 276, 174, 13, 503, 334, 385, 112, 596, 516, 73, 200, 433, 427, 562, 253, 498,
  402, 182, 353, 529, 508, 303, 353, 21, 146, 478, 249, 104, 329, 422, 405, 225, 263, 305, 467, 313, 236, 294, 18, 26,
  422, 590, 356, 236, 102, 301, 589, 462, 324, 516, 139, 308, 571, 347, 275, 162, 329, 574, 3, 470, 492, 532, 444, 485,
  311, 337, 256,
];
export const STAGGERED: ScenarioDocument = {
  duration: 1500,
  nodes: grid(100, 10, 60).map((node, i) => ({ ...node, active: [BOOTS[i], FOR_EVER] })),
  gateway: "1",
};

export const GRENOBLE_FILE = "links/grenoble-50.k7.gz";
export const GRENOBLE: ScenarioDocument = {
  duration: 21_600,
  nodes: { grid: { count: 50, spacing: 5 } },
  radio: { model: "trace", file: dataPath(GRENOBLE_FILE) },
  gateway: "1",
};

export const FRESH_NODE_BOOTS = 1000;
/** The new node is 90 m from the nearest. */
export const FRESH_NODE: ScenarioDocument = {
  duration: 1300,
  nodes: [...grid(49, 7, 10), { id: "new", x: 150, y: 30, active: [FRESH_NODE_BOOTS, FOR_EVER] }],
  gateway: "1",
};

/** 100 nodes have 50 m square and ten walkers, and fewer have as much for each. */
export function busyMicrobits(count: number): ScenarioDocument {
  const side = 5 * Math.sqrt(count);
  return {
    duration: 120,
    board: "microbit",
    nodes: scatter(count, side),
    targets: walkers(count / 10),
    sensing: { range: 10, period: 0.5 },
    tracking: { k: 3 },
    coverage: { k: 3, field: square(side) },
    gateway: "1",
  };
}

/** The far corner reboots every 20 s. */
export const REBOOT_LOOP: ScenarioDocument = {
  ...gridToCorner(100, 60),
  duration: 900,
  faults: Array.from({ length: 40 }, (_, i) => ({ at: 100 + 20 * i, reboot: "100" })),
};
