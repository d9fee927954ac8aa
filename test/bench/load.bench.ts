// The network under load and after faults, by the worst of five seeds. Arguments pick cases:
// `npx tsx test/bench/load.bench.ts dense lora`.
import { readFileSync } from "node:fs";
import { packagePath } from "../../base/paths.js";
import { ActionKind } from "../../host/abi/abi.js";
import { loadFirmware } from "../../host/module/load.js";
import { decodeRecord } from "../../host/records/layout.js";
import { localizationRecords } from "../../host/records/localization.js";
import { networkRecords } from "../../host/records/network.js";
import { makeScenario, type ScenarioDocument } from "../../io/scenario/index.js";
import { deliveryRatio } from "../../sim/core/radio/delivery-ratio.js";
import type { World } from "../../sim/core/world.js";
import type { SimResult } from "../../sim/result.js";
import { Simulation } from "../../sim/simulation.js";
import { hasDataFor } from "../support/data.js";
import { runImages } from "../support/images.js";
import { overSeeds, prepare, run } from "../support/sim.js";
import * as cases from "./load-cases.js";
import { target } from "./measure.js";

const SEEDS = 5;
const GOOD_LINK = 0.7;
/** As `gateway.deliveredFraction` does. */
const LAST_SECONDS = 10;
const { originated, collected } = networkRecords.reports;
const { fix } = localizationRecords.reports;

const runs = (site: ScenarioDocument): SimResult[] => overSeeds(SEEDS, (seed) => run({ ...site, seed }));
const least = (name: string, values: number[], bound: number): void => target(name, Math.min(...values), ">=", bound);
const most = (name: string, values: number[], bound: number): void => target(name, Math.max(...values), "<=", bound);
const delivered = (results: SimResult[]): number[] => results.map(({ gateway }) => gateway!.deliveredFraction);

/** Calls `listener` once for each report that reaches the gateway. */
function onArrival(world: World, listener: (report: Record<keyof typeof collected.fields, number>) => void): void {
  const seen = new Set<string>();
  world.watch({
    report(_, tag, data) {
      if (tag !== collected.tag) return;
      const report = decodeRecord(collected, data);
      const name = `${report.origin} ${report.sequence}`;
      if (!seen.has(name)) listener(report);
      seen.add(name);
    },
  });
}

/** Hops to the first node, over live nodes and links that are good both ways. */
function depths(world: World): Map<number, number> {
  const isGood = (a: number, b: number): boolean =>
    Math.min(deliveryRatio(world, a, b), deliveryRatio(world, b, a)) >= GOOD_LINK;
  const found = new Map(world.nodes[0].alive ? [[0, 0]] : []);
  for (const [near, hops] of found) {
    for (const { index, alive } of world.nodes)
      if (alive && !found.has(index) && isGood(near, index)) found.set(index, hops + 1);
  }
  return found;
}

/** A report counts if its node had a path when it was made, as judged once a minute. The depth is that at the end. */
function followPaths(site: ScenarioDocument): { share: number; stretch: number } {
  const simulation = prepare(site);
  const { world } = simulation;
  let tree = new Map<number, number>();
  const awaited = new Set<string>();
  let [made, longest] = [0, 0];
  world.every(60, () => (tree = depths(world)));
  world.watch({
    report({ index, address }, tag, data) {
      if (tag !== originated.tag || !tree.get(index) || world.queue.seconds > world.site.duration - LAST_SECONDS)
        return;
      awaited.add(`${address} ${decodeRecord(originated, data).sequence}`);
      made++;
    },
  });
  onArrival(world, ({ origin, sequence, hops }) => {
    awaited.delete(`${origin} ${sequence}`);
    longest = Math.max(longest, hops);
  });
  simulation.advance();
  const depth = Math.max(...depths(world).values());
  console.log(`  seed ${site.seed}: ${tree.size} nodes have a path; depth ${depth}, longest path ${longest}`);
  return { share: 1 - awaited.size / made, stretch: longest / depth };
}

function judgePaths(site: ScenarioDocument): void {
  const results = overSeeds(SEEDS, (seed) => followPaths({ ...site, seed }));
  most(
    "longest path over the tree's depth",
    results.map(({ stretch }) => stretch),
    2,
  );
  least(
    "delivered from nodes with a path",
    results.map(({ share }) => share),
    0.99,
  );
}

function countFixes(simulation: Simulation): { made: number; arrived: number } {
  const count = { made: 0, arrived: 0 };
  simulation.world.watch({ report: (_, tag) => void (count.made += Number(tag === fix.tag)) });
  onArrival(simulation.world, ({ tag }) => (count.arrived += Number(tag === fix.tag)));
  simulation.advance();
  return count;
}

function judgeBoards(results: SimResult[]): void {
  least("delivered", delivered(results), 0.95);
  most(
    "longest event, s",
    results.map(({ cpu }) => cpu!.longestEvent),
    0.025,
  );
  most(
    "restarts",
    results.map(({ cpu }) => cpu!.restarts),
    0,
  );
}

function judgeMending(results: SimResult[]): void {
  least(
    "closed again at the end",
    results.map(({ barrier }) => Number(barrier!.closed && barrier!.plans > 1)),
    1,
  );
}

/** Where the figures above stop holding. One seed, and no target. */
function describe(label: string, site: ScenarioDocument): void {
  const { gateway, radio, nodes } = run(site);
  const awake = nodes.filter((node) => node.awake).length;
  const [share, on] = [gateway!.deliveredFraction, radio.onFraction].map((value) => (100 * value).toFixed(1));
  console.log(
    `  ${label}: ${share}% delivered after ${gateway!.meanLatency.toFixed(1)} s, radios on ${on}%, ${awake} awake`,
  );
}

const CASES: Record<string, () => void | Promise<void>> = {
  outage() {
    const results = runs(cases.GATEWAY_OUTAGE);
    least("delivered", delivered(results), 0.95);
    most(
      "handovers over the optimum",
      results.map(({ tracking }) => tracking.assignments / tracking.optimal),
      2.5,
    );
    most(
      "radios on",
      results.map(({ radio }) => radio.onFraction),
      0.1,
    );
  },
  dense() {
    for (const count of [300, 500]) {
      const results = runs(cases.denseCell(count));
      least(`${count} nodes: delivered`, delivered(results), 0.99);
      most(
        `${count} nodes: awake`,
        results.map(({ nodes }) => nodes.filter(({ awake }) => awake).length),
        25,
      );
    }
  },
  fixes() {
    const released = loadFirmware(readFileSync(packagePath("test/release/v1/made/full.wasm")), "version 1");
    const sites = overSeeds(SEEDS, (seed) => ({ ...cases.multihopFixes(20), seed }));
    const counts = sites.map((site) => countFixes(prepare(site)));
    const before = sites.map((site) => countFixes(new Simulation(makeScenario(site), released)));
    least(
      "fixes that arrived, of those made",
      counts.map(({ made, arrived }) => arrived / made),
      0.9,
    );
    least(
      "fixes made, over version 1's",
      counts.map(({ made }, i) => made / before[i].made),
      1,
    );
  },
  large: () => least("1,000 nodes: delivered", delivered(runs(cases.largeGrid(1000))), 0.97),
  lora: () => least("delivered", delivered(runs(cases.LORA_DEFAULTS)), 0.99),
  barrier() {
    const results = runs(cases.BARRIER_100);
    most(
      "closed at, s",
      results.map(({ barrier }) => barrier!.closedAt ?? Infinity),
      400,
    );
    judgeMending(results);
  },
  gateways: () => judgeMending(runs(cases.BARRIER_GATEWAY_DIES)),
  staggered: () => judgePaths(cases.STAGGERED),
  grenoble() {
    if (hasDataFor("grenoble", cases.GRENOBLE_FILE)) judgePaths(cases.GRENOBLE);
  },
  fresh() {
    const waits = overSeeds(SEEDS, (seed) => {
      const simulation = prepare({ ...cases.FRESH_NODE, seed });
      const { nodes, queue } = simulation.world;
      let heardAt = Infinity;
      onArrival(simulation.world, ({ origin }) => {
        if (origin === nodes.at(-1)!.address) heardAt = Math.min(heardAt, queue.seconds);
      });
      simulation.advance();
      return heardAt - cases.FRESH_NODE_BOOTS;
    });
    most("a new node is heard after, s", waits, 30);
  },
  reboots() {
    const extraWrites = overSeeds(SEEDS, (seed) => {
      const simulation = prepare({ ...cases.REBOOT_LOOP, seed });
      const writes = simulation.world.nodes.map(() => 0);
      simulation.world.watch({
        action: ({ index }, kind) => void (writes[index] += Number(kind === ActionKind.store)),
      });
      simulation.advance();
      // Every node writes once when it first sends.
      return Math.max(...writes.slice(0, -1)) - 1;
    });
    most("writes to flash that 40 reboots cause in another node", extraWrites, 1);
  },
  microbit: () => judgeBoards(runs(cases.busyMicrobits(100))),
  async images() {
    const results: SimResult[] = [];
    for (let seed = 1; seed <= SEEDS; seed++) results.push(await runImages({ ...cases.busyMicrobits(20), seed }));
    judgeBoards(results);
  },
  limits() {
    describe("1,500 nodes in one cell", cases.denseCell(1500));
    describe("a grid of 3,000", cases.largeGrid(3000));
    describe("fixes of 60 walkers", cases.multihopFixes(60));
    const grid = { ...cases.largeGrid(100), duration: 1200 };
    describe("a grid of 100, fading by 4 dB", {
      ...grid,
      radio: { model: "ieee802154", fading: { db: 4, seconds: 30 } },
    });
    for (const driftPpm of [500, 10_000])
      describe(`the same, with clocks off by ${driftPpm} ppm and no fading`, { ...grid, clock: { driftPpm } });
  },
};

const asked = process.argv.slice(2);
for (const [name, measure] of Object.entries(CASES)) {
  if (asked.length > 0 && !asked.includes(name)) continue;
  console.log(name);
  await measure();
}
