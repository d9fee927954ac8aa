import { Random } from "../../base/random.js";
import { Inputs } from "../../io/read/index.js";
import { comparePolicies, regionOf } from "../../plan/tracking/compare.js";
import { sharedPath } from "./cli.js";

const nodes = (file: string) => new Inputs(() => {}).nodes(sharedPath("data/deployments", file)).sensors;
const walkers = (file: string, offset: [number, number]) =>
  new Inputs(() => {}).targets(sharedPath("data/tracks", file), {
    columns: ["t", "id", "x", "y"],
    timeScale: 0.04,
    offset,
  });

function scattered(seed: number) {
  const random = new Random(seed);
  return Array.from({ length: 120 }, (_, i) => ({
    id: String(i),
    x: random.between(-9, 17),
    y: random.between(-5, 15),
  }));
}

/** Public layouts and pedestrians, as `picket track` compares policies on them. */
export const REAL_WALKERS = {
  "Intel lab, ETH, 6 m": () => [nodes("intel_mote_locs.txt"), walkers("eth_univ_biwi.txt", [17, 11]), 6] as const,
  "120 random, ETH, 3 m": (seed: number) => [scattered(seed), walkers("eth_univ_biwi.txt", [0, 0]), 3] as const,
  "Grenoble, UCY, 2 m": () => [nodes("iotlab_grenoble.csv"), walkers("ucy_zara03.txt", [1.5, 27.5]), 2] as const,
};

/** Each policy's assignments over the optimum. */
export function ratiosOn(name: string, seed: number): Record<string, number> {
  const [sensors, tracks, range] = REAL_WALKERS[name as keyof typeof REAL_WALKERS](seed);
  const { optimal, policies } = comparePolicies(
    sensors.map((sensor) => regionOf(sensor, range, false)),
    tracks,
    { seed },
  );
  return Object.fromEntries(
    Object.entries(policies).map(([policy, { assignments }]) => [policy, assignments / optimal.assignments]),
  );
}
