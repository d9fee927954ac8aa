import { describe, expect, test } from "vitest";
import { ActionKind } from "../../host/abi/abi.js";
import { encodeRecord, type TaggedBytes } from "../../host/records/layout.js";
import { networkRecords } from "../../host/records/network.js";
import { makeScenario, type ScenarioDocument } from "../../io/scenario/index.js";
import { reportLineBytes } from "../../sim/board/model/core.js";
import { deploymentOf } from "../../sim/deployment.js";
import { overloadWarning } from "../../station/network/overload.js";
import { prepare, run, scripted } from "../support/sim.js";
import { deploy } from "./support.js";

const grid = (count: number, spacing: number) => ({ grid: { count, spacing } });
const LORA = { duration: 7200, nodes: grid(25, 50), radio: { model: "lora" }, gateway: "1" } satisfies ScenarioDocument;
const heartbeatOf = (changes: Partial<ScenarioDocument>) => deploy({ ...LORA, ...changes }).network.heartbeat;

/** What a simulation says of its load before it starts. */
function warningOf(document: ScenarioDocument): string | undefined {
  const warnings: string[] = [];
  prepare({ duration: 100, ...document }, { warn: (text) => warnings.push(text) });
  return warnings.find((text) => text.includes("can carry"));
}

describe("the default heartbeat", () => {
  test("keeps the busiest LoRa node near half of its duty cycle, and the reports arrive", () => {
    const simulation = prepare(LORA);
    simulation.advance();
    const shares = simulation.world.nodes.map(({ meter }) => meter.use().seconds.send / LORA.duration / 0.01);
    expect(Math.max(...shares)).toBeGreaterThan(0.3);
    expect(Math.max(...shares)).toBeLessThan(0.7);
    const { gateway } = simulation.result();
    expect(gateway!.deliveredFraction).toBeGreaterThanOrEqual(0.99);
    expect(gateway!.heartbeat).toBe(heartbeatOf({}));
    expect(warningOf(LORA)).toBeUndefined();
  });

  test("is from 60 to 1,800 s", () => {
    expect(heartbeatOf({ nodes: grid(2, 50) })).toBe(60);
    expect(heartbeatOf({ nodes: grid(400, 50) })).toBe(1800);
  });

  test("is 60 s with no duty cycle, and the user's own is kept", () => {
    expect(heartbeatOf({ nodes: grid(400, 50), radio: { model: "ieee802154" } })).toBe(60);
    expect(heartbeatOf({ network: { heartbeat: 60 } })).toBe(60);
  });

  test("is shorter with a second gateway, and longer where a relay must both receive and send", () => {
    expect(heartbeatOf({ gateway: ["1", "25"] })).toBeLessThan(0.7 * heartbeatOf({}));
    const far = Array.from({ length: 23 }, (_, i) => ({ id: `far${i}`, x: 4000, y: i }));
    const nodes = [{ id: "1", x: 0, y: 0 }, { id: "relay", x: 2000, y: 0 }, ...far];
    expect(heartbeatOf({ nodes })).toBeGreaterThan(1.5 * heartbeatOf({}));
  });

  test("follows the layout of the run's own seed, as a sweep needs", () => {
    const site = { ...LORA, nodes: { random: { count: 15, width: 9000, height: 9000 } } };
    const [first, second] = [1, 2].map((seed) => heartbeatOf({ ...site, seed }));
    expect(first).not.toBe(second);
    expect(deploymentOf({ ...makeScenario({ ...site, seed: 1 }), seed: 2 }).network.heartbeat).toBe(second);
  });
});

describe("the warning of too much load", () => {
  const CELL = { nodes: grid(401, 2), gateway: "1", network: { heartbeat: 1 } };

  test("gives the figures of a duty cycle, and a heartbeat that is just long enough", () => {
    const withHeartbeat = (heartbeat: number) => warningOf({ ...LORA, network: { heartbeat } });
    // 24 receipts of 82.2 ms and acknowledgements of 31 ms in each minute, and a beacon of 102.7 ms in two.
    expect(withHeartbeat(60)).toMatch(/offer 0.4 reports a second .* about 0.08\d+: node 1 would send for 4.61% /);
    const enough = Number(/network.heartbeat to (\d+) or more/.exec(withHeartbeat(60)!)![1]);
    expect(withHeartbeat(enough)).toBeUndefined();
    expect(withHeartbeat(enough - 1)).toBeDefined();
  });

  test("counts a heartbeat that the station sets later", () => {
    expect(warningOf({ ...LORA, network: { updates: [{ at: 50, heartbeat: 60 }] } })).toMatch(/offer 0.4 /);
  });

  test("names the channel, which gateways in one cell share", () => {
    expect(warningOf(CELL)).toMatch(/offer 400 reports .* of the channel around gateway 1/);
    const needed = (gateway: string[]) => Number(/need (\d+)%/.exec(warningOf({ ...CELL, gateway })!)![1]);
    expect(needed(["1", "401"]) / needed(["1"])).toBeCloseTo(1, 1);
    expect(warningOf({ ...CELL, network: {} })).toBeUndefined();
  });

  test("leaves out nodes that have no path", () => {
    expect(warningOf({ ...CELL, nodes: grid(401, 500) })).toBeUndefined();
  });

  test("names a board's serial line", () => {
    const far = Array.from({ length: 400 }, (_, i) => ({ id: `far${i}`, x: 40, y: i / 100 }));
    const nodes = [{ id: "1", x: 0, y: 0 }, { id: "relay", x: 20, y: 0 }, ...far];
    const { line, ...site } = deploy({ ...CELL, nodes, board: "microbit-v2" });
    expect(line).toEqual({ bytesPerSecond: 11_520, framingBytes: reportLineBytes(0) });
    const slow = { ...site, line: { ...line!, bytesPerSecond: 960 } };
    expect(overloadWarning(slow)).toMatch(/about 21.\d: they need 1880% of the serial line of gateway 1/);
  });

  test("counts fixes, but only of targets that three nodes sense", () => {
    const site = { nodes: grid(100, 7), gateway: "1", tracking: { k: 3 }, targets: { randomWaypoint: { count: 600 } } };
    expect(warningOf(site)).toMatch(/1.65 heartbeats, 600 fixes.*raise localization.period/);
    expect(warningOf({ ...site, sensing: { range: 3 } })).toBeUndefined();
    expect(warningOf({ ...site, tracking: { k: 1 } })).toBeUndefined();
  });

  test("counts the reports of a barrier that the station plans", () => {
    const site = { ...LORA, nodes: grid(30, 10), barrier: { circle: [0, 0, 40] as [number, number, number] } };
    expect(warningOf(site)).toMatch(/0.242 barrier reports.*raise barrier.pace/);
  });
});

describe("after a run in which nothing was foreseen", () => {
  const { originated, collected } = networkRecords.reports;

  /** Node 2 makes 1,000 reports, of which the first `arriving` reach the gateway. */
  function warningsAfter(arriving: number, changes: Partial<ScenarioDocument> = {}): string[] {
    const warnings: string[] = [];
    const simulation = prepare(
      { duration: 110, nodes: grid(2, 5), gateway: "1", ...changes },
      { ...scripted(() => {}), warn: (text) => warnings.push(text) },
    );
    const { queue, nodes } = simulation.world;
    const report = (index: number, { tag, data }: TaggedBytes) => nodes[index].act(ActionKind.report, tag, 0, data);
    for (let sequence = 0; sequence < 1000; sequence++) {
      queue.once(1 + sequence * 9e4, () => {
        report(1, encodeRecord(originated, { sequence }));
        const fields = { origin: 2, sequence, hops: 1, ageUs: 0, tag: 200, length: 0 };
        if (sequence < arriving) report(0, encodeRecord(collected, fields));
      });
    }
    simulation.advance();
    simulation.result();
    simulation.result();
    return warnings;
  }

  test("lost reports are warned of once, if they are many", () => {
    expect(warningsAfter(900)).toEqual([expect.stringMatching(/lost 100 of the 1000 .* 10 a second .* 9 carried/)]);
    expect(warningsAfter(970)).toEqual([]);
  });

  test("a node that never had a path, or that lost power, is not blamed on queues", () => {
    expect(warningsAfter(0)).toEqual([]);
    expect(warningsAfter(900, { faults: [{ at: 95, reboot: "2" }] })).toEqual([]);
  });

  test("an overload that was foreseen is not warned of again", () => {
    const radio = { model: "lora" as const };
    expect(warningsAfter(900, { radio, network: { heartbeat: 1 } })).toEqual([expect.stringMatching(/can carry/)]);
  });

  test("a sound network causes no warning", () => {
    const warnings: string[] = [];
    run({ duration: 300, nodes: grid(9, 60), gateway: "1" }, { warn: (text) => warnings.push(text) });
    expect(warnings).toEqual([]);
  });
});
