import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { InputError } from "../../../base/errors.js";
import { ABI, ActionKind, EventKind, NO_DATA } from "../../../host/abi/abi.js";
import { makeScenario, type ScenarioDocument } from "../../../io/scenario/index.js";
import { Rehearsal } from "../../../sim/live/rehearsal.js";
import type { Intervention } from "../../../sim/live/truth.js";
import { scratch } from "../../support/cli.js";
import { traced } from "../../support/k7.js";
import { profile } from "../../support/sim.js";
import { reacting } from "../board/modules.js";
import { interventionCases } from "./intervention-cases.js";
import { LONE, rehearse } from "./support.js";

describe.each(["instant", "model"] as const)("at the level %s", (level) => interventionCases(level, test));

const WALKER: ScenarioDocument["targets"] = [
  {
    id: "w",
    path: [
      [0, 0, 0, 2],
      [10, 10, 0, 2],
    ],
  },
];

test("a generated target that is moved stays, and the others walk on as they would have", () => {
  const site = {
    ...LONE,
    targets: {
      randomWaypoint: {
        count: 2,
        area: [
          [0, 0],
          [30, 30],
        ],
      },
    },
  } as ScenarioDocument;
  const [meddled, left] = [rehearse(site), rehearse(site)];
  meddled.runUntil(5);
  meddled.intervene({ action: "move", target: "t1", x: 50, y: 60 });
  for (const rehearsal of [meddled, left]) rehearsal.runUntil(2000);
  expect(meddled.truth().targets).toEqual([{ id: "t1", x: 50, y: 60 }, left.truth().targets[1]]);
});

test("a target that is put down before its track begins is sensed once, and holds up no other", () => {
  const targets: ScenarioDocument["targets"] = [5, 10].map((t) => ({
    id: `from ${t}`,
    path: [
      [t, 1, 0],
      [99, 1, 0],
    ],
  }));
  const rehearsal = rehearse({ ...LONE, targets });
  let readings = 0;
  rehearsal.world.watch({
    event: (_, { kind, data }) => void (kind === EventKind.scan && (readings = data.length / ABI.readingBytes)),
  });
  rehearsal.intervene({ action: "move", target: "from 10", x: 2, y: 0 });
  expect([3, 7, 12].map((seconds) => (rehearsal.runUntil(seconds), readings))).toEqual([1, 2, 2]);
});

test("a moved target keeps its height, and the scenario its tracks", () => {
  const scenario = makeScenario({ ...LONE, seed: 1, targets: WALKER });
  const before = structuredClone(scenario.targets);
  const rehearsal = new Rehearsal(scenario, profile("full"));
  let rangeMm = 0;
  rehearsal.world.watch({
    event: (_, { kind, data }) => void (kind === EventKind.scan && (rangeMm = new Int32Array(data.slice().buffer)[1])),
  });
  rehearsal.intervene({ action: "move", target: "w", x: 1.5, y: 0 });
  rehearsal.runUntil(20);
  expect([rangeMm, scenario.targets]).toEqual([2500, before]);
});

test("a node that is moved as it drives goes on as far as it meant to, and thinks that it has arrived", () => {
  const rehearsal = rehearse(
    {
      nodes: [
        { id: "g", x: 0, y: 0 },
        { id: "far", x: 130, y: 50 },
      ],
      radio: { model: "disk", range: 5 },
    },
    reacting({}),
  );
  const { world } = rehearsal;
  const [node] = world.medium.nodes;
  const arrivals: number[][] = [];
  world.watch({
    event: (_, { kind, a, b }) => void (kind === EventKind.arrival && arrivals.push([rehearsal.seconds, a, b])),
  });
  rehearsal.runUntil(1);
  node.act(ActionKind.move, 30_000, 0, NO_DATA);
  rehearsal.runUntil(5);
  rehearsal.intervene({ action: "move", node: "g", x: 104, y: 50 });
  expect([node.body.driven(5), [...world.medium.links.from(0).to]]).toEqual([4, []]);
  rehearsal.runUntil(29);
  expect([...world.medium.links.from(0).to]).toEqual([1]);
  rehearsal.runUntil(60);
  expect(arrivals).toEqual([[31, 30_000, 0]]);
  expect([rehearsal.truth().nodes[0].x, node.body.driven(60)]).toEqual([130, 30]);
  // The legs that it has driven are forgotten, or a long run would keep them all.
  expect(node.body.path).toHaveLength(1);
});

test("a barrier's node that is moved on its way reaches its post only if it has a position sensor", () => {
  const offPost = (positioning: ScenarioDocument["positioning"]): number => {
    const site: ScenarioDocument = {
      nodes: { grid: { count: 4, spacing: 4 } },
      barrier: { circle: [2, 2, 20] },
      sensing: { range: 16 },
      radio: { model: "ideal" },
      positioning,
    };
    const [meddled, left] = [rehearse(site), rehearse(site)];
    while (meddled.world.bodies[0].driven(meddled.seconds) < 2) meddled.runUntil(meddled.seconds + 0.1);
    const { id, x, y } = meddled.truth().nodes[0];
    meddled.intervene({ action: "move", node: id, x: x + 3, y });
    const [one, other] = [meddled, left].map((rehearsal) => (rehearsal.runUntil(200), rehearsal.truth().nodes[0]));
    return Math.hypot(one.x - other.x, one.y - other.y);
  };
  expect(offPost(undefined)).toBeCloseTo(3, 3);
  expect(offPost({ error: 0 })).toBeLessThan(0.3);
});

describe("what cannot be done is refused, and changes nothing", () => {
  function refusalOf(site: ScenarioDocument, what: Intervention): string {
    const rehearsal = rehearse(site);
    rehearsal.runUntil(5);
    const before = rehearsal.truth();
    try {
      rehearsal.intervene(what);
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
      expect(rehearsal.truth()).toEqual(before);
      return (error as Error).message;
    }
    return "it was done";
  }
  const move = { action: "move", x: 1, y: 1 } as const;

  test.each<[Intervention, string]>([
    [{ ...move, node: "w" }, 'there is no node "w"'],
    [{ ...move, target: "g" }, 'there is no target "g"'],
    [{ action: "kill", node: "" }, 'there is no node ""'],
    [{ action: "reboot", node: "constructor" }, 'there is no node "constructor"'],
    [{ ...move, node: "g", x: NaN }, "two finite numbers, not NaN, 1"],
    [{ ...move, target: "w", y: -Infinity }, "two finite numbers"],
    [{ ...move, target: "w", x: 100_001 }, "100 km from the nearest node"],
    [{ action: "paint" as "kill", node: "g" }, 'move, kill or reboot, not "paint"'],
  ])("%j", (what, cause) => expect(refusalOf({ ...LONE, targets: WALKER }, what)).toContain(cause));

  test("a place that the firmware's coordinates cannot hold", () => {
    const nodes = [-990_000, 990_000].map((x) => ({ id: `${x}`, x, y: 0 }));
    expect(refusalOf({ nodes }, { ...move, node: "990000", x: 1_001_000 })).toContain("1000 km from the site's middle");
  });

  test("moves among recorded readings or measured links", () => {
    const replay = join(scratch({ "readings.csv": "t,node,target,rssi\n1,g,w,-50\n" }), "readings.csv");
    for (const which of [{ node: "g" }, { target: "w" }]) {
      expect(refusalOf({ ...LONE, sensing: { replay } }, { ...move, ...which })).toContain("sensing.replay");
    }
    const site = {
      nodes: { grid: { count: 2, spacing: 5 } },
      radio: traced(["0,0,1,11,-60,1", "0,1,0,11,-60,1"]),
      targets: WALKER,
    };
    expect(refusalOf(site, { ...move, node: "1" })).toContain("links are measured");
    expect(refusalOf(site, { ...move, target: "w" })).toBe("it was done");
  });

  test("reviving a flat node, and killing one that is yet to be switched on", () => {
    const nodes: ScenarioDocument["nodes"] = [
      { id: "flat", x: 0, y: 0, joules: 1e-6 },
      { id: "late", x: 1, y: 0, active: [9, 99] },
    ];
    expect(refusalOf({ nodes }, { action: "reboot", node: "flat" })).toContain("its battery is flat");
    expect(refusalOf({ nodes }, { action: "kill", node: "late" })).toContain("not been switched on");
  });
});
