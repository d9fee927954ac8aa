// 100 nodes on 802.15.4, each of which reports once a minute to a gateway in a corner.
import { Random } from "../../base/random.js";
import type { ScenarioDocument } from "../../io/scenario/index.js";
import type { SimResult } from "../../sim/result.js";
import { gridToCorner, relaysOf } from "../assembly/net/cases.js";
import { mean, overSeeds, run } from "../support/sim.js";
import { target } from "./measure.js";

const SEEDS = 5;
const DURATION = 1200;

/** A grid of 50 m, with each node up to 20 m from its place along each axis. */
function scattered(seed: number): ScenarioDocument {
  const random = new Random(seed, "scatter");
  const near = (step: number): number => 50 * step + random.between(-20, 20);
  const nodes = Array.from({ length: 100 }, (_, i) => ({
    id: String(i + 1),
    x: near(i % 10),
    y: near(Math.floor(i / 10)),
  }));
  return { nodes, gateway: "1" };
}

const LAYOUTS: Record<string, (seed: number) => ScenarioDocument> = {
  "grid of 40 m": () => gridToCorner(100, 40),
  "grid of 60 m": () => gridToCorner(100, 60),
  "grid of 80 m": () => gridToCorner(100, 80),
  scattered,
};

/** Kills a tenth of the relays, picked at random, a third of the way through. */
function withoutRelays(scenario: ScenarioDocument, intact: SimResult): ScenarioDocument {
  const random = new Random(intact.seed, "victims");
  const relays = relaysOf(intact).map((id) => ({ id, key: random.next() }));
  const victims = relays.sort((a, b) => a.key - b.key).slice(0, Math.ceil(relays.length / 10));
  return { ...scenario, faults: victims.map(({ id }) => ({ at: DURATION / 3, kill: id })) };
}

const leastDelivered = (results: SimResult[]) => Math.min(...results.map(({ gateway }) => gateway!.deliveredFraction));

/** The gateway's radio is always on. */
const radioOnBesideGateway = ({ radio, nodes }: SimResult) =>
  (radio.onFraction * nodes.length - 1) / (nodes.length - 1);

for (const [name, layout] of Object.entries(LAYOUTS)) {
  const scenarios = overSeeds(SEEDS, (seed) => ({ ...layout(seed), seed, duration: DURATION }));
  const intact = scenarios.map((scenario) => run(scenario));
  const [hops, latency] = (["meanHops", "meanLatency"] as const).map((key) =>
    mean(intact.map(({ gateway }) => gateway![key])),
  );
  const mostHops = Math.max(...intact.map(({ gateway }) => gateway!.maxHops));
  console.log(`${name}: ${hops.toFixed(1)} hops (at most ${mostHops}) and ${latency.toFixed(2)} s on average`);
  target("hops from the farthest node", Math.min(...intact.map(({ gateway }) => gateway!.maxHops)), ">=", 5);
  target("delivered, least", leastDelivered(intact), ">=", 0.999);
  target("radio on, the gateway aside, most", Math.max(...intact.map(radioOnBesideGateway)), "<=", 0.01);
  target("mean delay, most", Math.max(...intact.map(({ gateway }) => gateway!.meanLatency)), "<=", 3);
  const damaged = scenarios.map((scenario, i) => run(withoutRelays(scenario, intact[i])));
  target("delivered when a tenth of the relays die, least", leastDelivered(damaged), ">=", 0.95);
}
