import { Random } from "../../base/random.js";
import { Inputs } from "../../io/read/index.js";
import { type CompareOptions, comparePolicies, type Comparison, regionOf } from "../../plan/tracking/compare.js";
import { dataPath } from "./data.js";

function scattered(seed: number) {
  const random = new Random(seed);
  return Array.from({ length: 120 }, (_, i) => ({
    id: String(i),
    x: random.between(-9, 17),
    y: random.between(-5, 15),
  }));
}

interface Walk {
  /** Absent: scattered. */
  nodes?: string;
  walkers: string;
  offset: [number, number];
  range: number;
}

const ETH = "tracks/eth_univ_biwi.txt";

/** Public layouts and pedestrians, as `picket track` compares policies on them. */
export const REAL_WALKERS: Record<string, Walk> = {
  "Intel lab, ETH, 6 m": { nodes: "deployments/intel_mote_locs.txt", walkers: ETH, offset: [17, 11], range: 6 },
  "120 random, ETH, 3 m": { walkers: ETH, offset: [0, 0], range: 3 },
  "Grenoble, UCY, 2 m": {
    nodes: "deployments/iotlab_grenoble.csv",
    walkers: "tracks/ucy_zara03.txt",
    offset: [1.5, 27.5],
    range: 2,
  },
};

export const filesOf = ({ nodes, walkers }: Walk) => (nodes ? [nodes, walkers] : [walkers]);

/** As `picket track` compares them. */
export function comparisonOn({ nodes, walkers, offset, range }: Walk, options: CompareOptions): Comparison {
  const inputs = new Inputs(() => {});
  const sensors = nodes ? inputs.nodes(dataPath(nodes)).sensors : scattered(options.seed!);
  const tracks = inputs.targets(dataPath(walkers), { columns: ["t", "id", "x", "y"], timeScale: 0.04, offset });
  return comparePolicies(
    sensors.map((sensor) => regionOf(sensor, range, false)),
    tracks,
    { awaitHeading: true, ...options },
  );
}

/** Each policy's assignments over the optimum. */
export function ratiosOf({ optimal, policies }: Comparison): Record<string, number> {
  return Object.fromEntries(
    Object.entries(policies).map(([policy, { assignments }]) => [policy, assignments / optimal.assignments]),
  );
}
