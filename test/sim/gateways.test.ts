import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { decodeRecord } from "../../host/records/layout.js";
import { networkRecords } from "../../host/records/network.js";
import { makeScenario, type ScenarioDocument } from "../../io/scenario/index.js";
import type { Simulation } from "../../sim/simulation.js";
import { commission } from "../../station/commission.js";
import { warnOfCutOff } from "../../station/network/cut-off.js";
import { deploy } from "../station/support.js";
import { picketJson, scratch } from "../support/cli.js";
import { prepareImages } from "../support/images.js";
import { prepare, run } from "../support/sim.js";
import { ARM_GCC, testWith } from "../support/tools.js";

const at = (id: string, x: number) => ({ id, x, y: 0 });

/** Two pairs, far out of each other's range. Each has a gateway. */
const ISLANDS = {
  duration: 60,
  nodes: [at("a", 0), at("west", 5), at("b", 5000), at("east", 5005)],
  gateway: ["west", "east"],
  network: { heartbeat: 1000, updates: [{ at: 10, heartbeat: 3 }] },
} satisfies ScenarioDocument;

/** Only a node that has had the bulletin sends more than a few heartbeats. */
function expectBothServed(simulation: Simulation): void {
  const heartbeats: Record<string, number> = { a: 0, b: 0, west: 0, east: 0 };
  simulation.link.onCollected(({ origin, tag }) => {
    if (tag === networkRecords.reports.heartbeat.tag) heartbeats[origin.id]++;
  });
  simulation.advance();
  expect(Math.min(heartbeats.a, heartbeats.b)).toBeGreaterThan(5);
  const { gateway } = simulation.result();
  expect(gateway).toMatchObject({ id: "west", ids: ["west", "east"], deliveredFraction: 1 });
  expect(gateway!.parents).toEqual({ a: "west", b: "east" });
  expect(gateway!.reports, "the gateways' own are left out").toBeLessThanOrEqual(heartbeats.a + heartbeats.b);
}

describe("each gateway takes reports and spreads bulletins", () => {
  test("on instant nodes", () => expectBothServed(prepare(ISLANDS)));

  test("on modelled boards", () => expectBothServed(prepare({ ...ISLANDS, board: "microbit" })));

  testWith(ARM_GCC)("as images", async () => expectBothServed(await prepareImages({ ...ISLANDS, board: "microbit" })));

  test("even one that was off when the bulletin changed", () => {
    const faults = [
      { at: 5, kill: "east" },
      { at: 15, reboot: "east" },
    ];
    expectBothServed(prepare({ ...ISLANDS, duration: 120, faults }));
  });
});

test.each(["1", "9"])("when gateway %s of two dies, the other serves every node", (kill) => {
  const { gateway } = run({
    duration: 900,
    nodes: { grid: { count: 9, spacing: 60 } },
    gateway: [1, 9],
    faults: [{ at: 200, kill }],
  });
  expect(gateway!.deliveredFraction).toBeGreaterThan(0.98);
  expect(Object.values(gateway!.parents)).not.toContain(kill);
});

test("each gateway is told its own address, all but the first are spares, and other nodes are told the first's", () => {
  const { network } = networkRecords.settings;
  const told = commission(deploy(ISLANDS), new Uint8Array(16)).map(({ settings }) => {
    const { gateway, spareGateway } = decodeRecord(network, settings.find(({ tag }) => tag === network.tag)!.data);
    return [gateway, spareGateway];
  });
  expect(told).toEqual([
    [2, 0],
    [2, 0],
    [2, 0],
    [4, 1],
  ]);
});

test("only a node that reaches no gateway is cut off", () => {
  const warnings: string[] = [];
  warnOfCutOff(deploy({ ...ISLANDS, nodes: [...ISLANDS.nodes, at("lost", 900)] }), 20, (text) => warnings.push(text));
  expect(warnings).toEqual(["with links of 20 m, 1 of 5 nodes are cut off from every gateway: lost"]);
});

test("the map marks every gateway", () => {
  const folder = scratch({ "site.json": JSON.stringify({ ...ISLANDS, duration: 12 }) });
  picketJson(["sim", "site.json", "--out", "out", "--trace", "none"], folder);
  expect(readFileSync(join(folder, "out", "report.html"), "utf8").match(/"role":"gateway"/g)).toHaveLength(2);
});

test("a list of one means what the id alone does", () => {
  const [listed, alone] = [["west"], "west"].map((gateway) => makeScenario({ ...ISLANDS, seed: 1, gateway }));
  expect(listed).toEqual(alone);
});

test.each([
  [[], /gateway/],
  [["west", "west"], /gateway\[1\]: node "west" is listed twice/],
  [["west", "north"], /gateway: there is no node "north"/],
])("the gateways %j are refused", (gateway, message) => {
  expect(() => prepare({ ...ISLANDS, gateway })).toThrow(message);
});
