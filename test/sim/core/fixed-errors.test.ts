/** `sensing.bias`, `surveyError` and `sensing.heights`, in each kind of run. */
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { EventKind } from "../../../host/abi/abi.js";
import { loadBoard } from "../../../host/board/boards.js";
import { decodeRecord } from "../../../host/records/layout.js";
import { nodeRecords } from "../../../host/records/node.js";
import { deploymentFor, loadSitePlan } from "../../../io/scenario/deployment.js";
import { makeScenario, type ScenarioDocument } from "../../../io/scenario/index.js";
import { rangeBias } from "../../../sim/core/sensing/bias.js";
import { Site } from "../../../sim/core/site.js";
import { simulate } from "../../../sim/simulation.js";
import { scratch } from "../../support/cli.js";
import { prepareImages } from "../../support/images.js";
import { mean, overSeeds, prepare, profile, run, scripted } from "../../support/sim.js";
import { ARM_GCC, testWith } from "../../support/tools.js";

const rootMeanSquare = (values: number[]) => Math.sqrt(mean(values.map((value) => value ** 2)));
const meanProduct = (a: number[], b: number[]) => mean(a.map((value, i) => value * b[i]));

/** A target that stands 5 m from a node. */
const PAIR = {
  duration: 3,
  firmware: "tracker",
  nodes: [{ id: "1", x: 0, y: 0 }],
  targets: [
    {
      id: "a",
      path: [
        [0, 5, 0],
        [3, 5, 0],
      ],
    },
  ],
} satisfies ScenarioDocument;

/** The first reading of each scan that has one. */
function readings(document: ScenarioDocument): number[] {
  const values: number[] = [];
  const script = scripted((_, { kind, data }, act) => {
    if (kind === EventKind.boot) act.sensor(1);
    if (kind === EventKind.scan && data.length > 0) values.push(new Int32Array(data.slice().buffer)[1]);
  });
  run(document, script);
  return values;
}

const biasOf = (document: ScenarioDocument) => rangeBias(makeScenario({ seed: 1, ...document }));

describe("a bias", () => {
  test("is normal, and independent between pairs and seeds", () => {
    const [bias, other] = [1, 2].map((seed) => biasOf({ ...PAIR, seed, sensing: { bias: 2 } }));
    const over = (of: (node: number, target: number) => number) =>
      Array.from({ length: 10_000 }, (_, i) => of(i % 100, Math.floor(i / 100)) / 2);
    const values = over(bias);
    expect(mean(values)).toBeCloseTo(0, 1);
    expect(rootMeanSquare(values)).toBeCloseTo(1, 1);
    expect(mean(values.map((value) => Number(Math.abs(value) < 1)))).toBeCloseTo(0.683, 1);
    const others = [
      over(other),
      over((n, t) => bias(t, n)),
      over((n, t) => bias(n + 1, t)),
      over((n, t) => bias(n, t + 1)),
    ];
    for (const another of others) expect(meanProduct(values, another)).toBeCloseTo(0, 1);
  });

  test("shifts every range of a pair alike, and leaves the noise and the misses as they were", () => {
    const sensing = { noise: 0.2, miss: 0.3 };
    const biased = { ...PAIR, sensing: { ...sensing, bias: 0.5 } };
    const shiftMm = 1000 * biasOf(biased)(0, 0);
    expect(Math.abs(shiftMm)).toBeGreaterThan(20);
    const plain = readings({ ...PAIR, sensing });
    expect(plain.length).toBeGreaterThan(10);
    expect(readings(biased)).toEqual(plain.map((mm) => expect.closeTo(mm + shiftMm, -0.5)));
  });

  test("never makes a range negative", () => {
    expect(Math.min(...overSeeds(8, (seed) => readings({ ...PAIR, seed, sensing: { bias: 100 } })[0]))).toBe(0);
  });

  const onBoard = (seed: number): ScenarioDocument => ({
    ...PAIR,
    seed,
    board: "microbit",
    sensing: { range: 20, bias: 2 },
  });
  /** What a tag's signal should be, in hundredths of a dBm. */
  function centiDbm(document: ScenarioDocument): number {
    const { rssiAt1m, exponent } = makeScenario(document).sensing;
    return 100 * Math.round(rssiAt1m - 10 * exponent * Math.log10(5 + biasOf(document)(0, 0)));
  }

  test("changes a tag's signal on a board by as much", () => {
    const sites = overSeeds(3, onBoard);
    expect(new Set(sites.map(centiDbm)).size).toBeGreaterThan(1);
    for (const site of sites) expect(new Set(readings(site))).toEqual(new Set([centiDbm(site)]));
  });

  testWith(ARM_GCC)("and the told place reach an image", async () => {
    const site = { ...onBoard(1), surveyError: 1 };
    const simulation = await prepareImages(site);
    const [values, places] = [new Set<number>(), new Set<number>()];
    const { identity } = nodeRecords.settings;
    simulation.world.watch({
      event(_, { kind, a, data }) {
        if (kind === EventKind.scan && data.length > 0) values.add(new Int32Array(data.slice().buffer)[1]);
        if (kind === EventKind.setting && a === identity.tag) places.add(decodeRecord(identity, data).xMm);
      },
    });
    simulation.advance();
    expect(values).toEqual(new Set([centiDbm(site)]));
    expect([...places]).toEqual([expect.closeTo(1000 * simulation.world.site.survey.nodes[0].x, -0.5)]);
  });
});

describe("a survey's error", () => {
  const siteOf = (nodes: ScenarioDocument["nodes"]) =>
    new Site(makeScenario({ seed: 1, duration: 1, nodes, surveyError: 0.5 }));

  test("has its deviation along each axis", () => {
    const { nodes, survey } = siteOf(Array.from({ length: 40_000 }, (_, i) => ({ id: i, x: i, y: 0, z: 2 })));
    const [x, y, z] = (["x", "y", "z"] as const).map((axis) =>
      nodes.map((node, i) => 2 * (survey.nodes[i][axis]! - node[axis]!)),
    );
    for (const errors of [x, y, z])
      expect([mean(errors), rootMeanSquare(errors)]).toEqual([expect.closeTo(0, 1), expect.closeTo(1, 1)]);
    expect(meanProduct(x, y)).toBeCloseTo(0, 1);
  });

  test("gives no height to a node that has none, and leaves a rider's alone", () => {
    const { survey } = siteOf([
      { id: 1, x: 0, y: 0 },
      { id: 2, x: 0, y: 0, z: 2, path: [[0, 0, 0]] },
    ]);
    expect(survey.nodes.map(({ z }) => z)).toEqual([undefined, 2]);
  });

  test("moves no body, link, target or score", () => {
    const site: ScenarioDocument = {
      duration: 20,
      firmware: "beacon",
      nodes: { random: { count: 20, width: 300, height: 300 } },
      targets: { randomWaypoint: { count: 5 } },
      sensing: { range: 40 },
    };
    const [exact, off] = [0, 30].map((surveyError) => ({ ...run({ ...site, surveyError }), traceHash: "" }));
    expect(exact.tracking.optimal).toBeGreaterThan(0);
    expect(off).toEqual(exact);
    expect(readings({ ...PAIR, surveyError: 30 })).toEqual(readings(PAIR));
  });

  test("cuts no board off", () => {
    const said: string[] = [];
    prepare(
      { duration: 1, board: "microbit", nodes: { grid: { count: 4, spacing: 5 } }, surveyError: 500 },
      { warn: (text) => said.push(text) },
    );
    expect(said).toEqual([]);
  });

  test("is in the place that a board with no motor says it has stopped at", () => {
    const arrivals: number[][] = [];
    const script = scripted((_, { kind, a, b }, act) => {
      if (kind === EventKind.boot) act.move(9000, 9000);
      if (kind === EventKind.arrival) arrivals.push([a, b]);
    });
    const simulation = prepare({ ...PAIR, board: "microbit", surveyError: 2 }, script);
    simulation.advance();
    const { x, y } = simulation.world.site.survey.nodes[0];
    expect(arrivals).toEqual([[Math.round(1000 * x), Math.round(1000 * y)]]);
  });
});

test("sensing.heights decides whether a range is in space, whatever the targets have", () => {
  const nodes = [{ id: "1", x: 0, y: 0, z: 12 }];
  const targets: ScenarioDocument["targets"] = [
    {
      id: "a",
      path: [
        [0, 5, 0, 0],
        [3, 5, 0, 0],
      ],
    },
  ];
  const sites = [
    { ...PAIR, nodes },
    { ...PAIR, nodes, targets },
  ];
  const rangesWith = (heights?: boolean) =>
    sites.map((site) => readings({ ...site, sensing: { range: 20, heights } })[0]);
  expect([undefined, true, false].map(rangesWith)).toEqual([
    [5000, 13_000],
    [13_000, 13_000],
    [5000, 5000],
  ]);
  const secondsWith = (heights: boolean) =>
    sites.map((site) => run({ ...site, sensing: { heights } }).tracking.secondsInRange);
  expect([true, false].map(secondsWith)).toEqual([
    [0, 0],
    [3, 3],
  ]);
});

test("a scenario that a program built without the keys runs as one with their defaults", () => {
  const scenario = makeScenario({ ...PAIR, seed: 1 });
  const bare = { ...scenario, surveyError: undefined, sensing: { ...scenario.sensing, bias: undefined } };
  expect(simulate(bare, profile("tracker"))).toEqual(simulate(scenario, profile("tracker")));
});

test("a recording has no use for the model's errors, and says so", () => {
  const replay = join(scratch({ "r.csv": "t,node,target,rssi\n1,1,a,-60" }), "r.csv");
  const said: string[] = [];
  makeScenario({ ...PAIR, sensing: { replay, noise: 1, miss: 0.2, bias: 1 } }, { warn: (text) => said.push(text) });
  expect(said).toEqual(["noise", "miss", "bias"].map((key) => expect.stringContaining(`sensing.${key} has no effect`)));
});

describe("real boards", () => {
  function flashed(...set: string[]) {
    const file = join(scratch({ "s.yaml": "board: microbit\nnodes: [{id: 1, x: 3, y: 4}]" }), "s.yaml");
    const said: string[] = [];
    const { survey } = deploymentFor(
      loadSitePlan(file, { set, warn: (text) => said.push(text) }),
      loadBoard("microbit"),
    );
    return { place: survey.nodes[0], said };
  }

  test("get their places as written", () => {
    expect(flashed("surveyError=5").place).toMatchObject({ x: 3, y: 4 });
  });

  test.each(["surveyError", "sensing.bias", "sensing.noise", "sensing.miss"])(
    "are not told %s, with a warning",
    (key) => {
      expect(flashed(`${key}=0.3`).said).toEqual([expect.stringContaining(`${key} is only simulated`)]);
    },
  );

  test("need no warning once the sensors' quality is assumed", () => {
    expect(flashed("sensing={noise: 0.3, miss: 0.3, assume: {noise: 0.2, miss: 0}}").said).toEqual([]);
  });
});
