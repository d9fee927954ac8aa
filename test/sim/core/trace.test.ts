import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { SendStatus } from "../../../host/abi/abi.js";
import { loadBoard } from "../../../host/board/boards.js";
import { deploymentFor, loadSitePlan } from "../../../io/scenario/deployment.js";
import { makeScenario, type ScenarioDocument } from "../../../io/scenario/index.js";
import { deliveryRatio } from "../../../sim/core/radio/delivery-ratio.js";
import { deploymentOf } from "../../../sim/deployment.js";
import { caseKey } from "../../../sweep/keys.js";
import { broadcasts, every } from "../../support/broadcasts.js";
import { picket, picketJson, scratch } from "../../support/cli.js";
import { dataPath } from "../../support/data.js";
import { k7, traced } from "../../support/k7.js";
import { prepare, run } from "../../support/sim.js";
import { testWithData } from "../../support/tools.js";

const grid = (count: number, spacing = 5) => ({ grid: { count, spacing } });
const bothWays = (a: number, b: number, ratio = 1) => [`0,${a},${b},11,-70,${ratio}`, `0,${b},${a},11,-70,${ratio}`];

function warningsOf(document: ScenarioDocument): string[] {
  const warnings: string[] = [];
  const warn = (message: string) => warnings.push(message);
  makeScenario(document, { warn });
  prepare(document, { warn });
  return warnings;
}

describe("a lone frame", () => {
  test.each([1, 100])("of %d bytes arrives with the measured ratio and strength, at any distance", (bytes) => {
    const radio = traced(["0,0,1,11,-40.4,0.3", "0,0,2,11,-115,0.8", "0,0,3,11,-90.6,1", "0,0,4,11,-50,0"]);
    const scene = { duration: 41, nodes: grid(5, 5000), radio };
    const { on, heard } = broadcasts(scene, { 1: every(0.01, 4000) }, bytes);
    // Four standard deviations of the binomial.
    expect(Math.abs(on("1>2").length - 1200)).toBeLessThan(4 * Math.sqrt(4000 * 0.3 * 0.7));
    expect(Math.abs(on("1>3").length - 3200)).toBeLessThan(4 * Math.sqrt(4000 * 0.8 * 0.2));
    expect(on("1>4")).toHaveLength(4000);
    expect(new Set(heard.map(({ link, dbm }) => `${link} ${dbm}`))).toEqual(
      new Set(["1>2 -40", "1>3 -115", "1>4 -91"]),
    );
  });

  test("crosses a one-way link one way, on the chosen channel only", () => {
    const radio = traced(["0,0,1,11,-70,1", "0,1,0,12,-70,1"]);
    const links = (channel?: number) =>
      broadcasts({ duration: 3, nodes: grid(2), radio: { ...radio, channel } }, { 1: [1], 2: [2] }).heard;
    expect(links()).toMatchObject([{ link: "1>2" }]);
    expect(links(12)).toMatchObject([{ link: "2>1" }]);
  });
});

test("the first round holds from the start, and each row until its link's next", () => {
  const radio = traced([
    ...["2,0,1,11,-70,1", "4,1,0,11,-71,1"],
    ...["10,0,2,11,-72,1", "10,0,1,11,-73,1"],
    ...["20,0,1,11,,0", "30,0,1,11,-74,1"],
  ]);
  const { on } = broadcasts({ duration: 100, nodes: grid(3), radio }, { 1: [1, 9, 11, 21, 99], 2: [1.5, 98] });
  const history = (link: string) => on(link).map(({ seconds, dbm }) => `${Math.floor(seconds)}: ${dbm}`);
  expect(history("1>2")).toEqual(["1: -70", "9: -70", "11: -73", "99: -74"]);
  expect(history("2>1")).toEqual(["1: -71", "98: -71"]);
  expect(history("1>3")).toEqual(["11: -72", "21: -72", "99: -72"]);
});

describe("frames that overlap", () => {
  const overlap = (rows: string[], more = {}) =>
    broadcasts({ duration: 2, nodes: grid(3), radio: { ...traced(rows), ...more } }, { 1: [1], 3: [1.0005] });

  test("from hidden senders: a strong first survives, and a strong second needs `capture`", () => {
    expect(overlap(["0,0,1,11,-60,1", "0,2,1,11,-80,1"]).heard).toMatchObject([{ link: "1>2" }]);
    const strongSecond = ["0,0,1,11,-80,1", "0,2,1,11,-60,1"];
    expect(overlap(strongSecond).heard).toEqual([]);
    expect(overlap(strongSecond, { capture: 3 }).heard).toMatchObject([{ link: "3>2" }]);
  });

  test("a frame that will be lost still makes the channel busy, but only along its link", () => {
    expect(overlap(["0,0,2,11,-80,0.000001"]).statuses[3]).toEqual([SendStatus.channelBusy]);
    expect(overlap(["0,2,0,11,-80,1"]).statuses[3]).toEqual([SendStatus.ok]);
  });
});

test("a link that changes under a frame leaves the channel clear", () => {
  const radio = traced(["0,0,1,11,-70,1", "0,1,0,11,-70,1", "1.001,0,1,11,,0"]);
  const { heard } = broadcasts({ duration: 3, nodes: grid(2), radio }, { 1: [1], 2: [2] });
  expect(heard).toMatchObject([{ link: "1>2" }, { link: "2>1" }]);
});

test("a hostile radio has modelled links, which follow a node that is carried away", () => {
  const path: [number, number, number][] = [
    [0, 0, 0],
    [10, 5000, 0],
  ];
  const nodes = [
    { id: "a", x: 0, y: 0, path },
    { id: "b", x: 9, y: 0 },
  ];
  const simulation = prepare({ duration: 10, nodes, radio: traced(bothWays(0, 1, 0.6)), hostile: { x: 5, y: 0 } });
  const ratios = () =>
    [
      [0, 1],
      [0, 2],
      [2, 0],
    ].map(([from, to]) => deliveryRatio(simulation.world, from, to));
  expect(ratios()).toEqual([expect.closeTo(0.6), 1, 1]);
  simulation.advance();
  expect(ratios()).toEqual([expect.closeTo(0.6), 0, 0]);
});

test("a board loses what the trace lost, and what is too weak for it", () => {
  const radio = traced(["0,0,1,11,-60,0.5", "0,1,0,11,-110,1"]);
  const scene = { duration: 100, firmware: "beacon", beacon: { period: 0.1 }, nodes: grid(2), board: "microbit-v2" };
  const { sent, received } = run({ ...scene, radio }).radio;
  expect(received / sent).toBeCloseTo(0.25, 1);
});

test("nodes are told what they would be of a modelled radio", () => {
  const told = (radio: ScenarioDocument["radio"]) => deploymentOf(makeScenario({ seed: 1, nodes: grid(2), radio }));
  const settings = { channel: 15, noiseFloor: -95 };
  expect(told({ ...traced(["0,0,1,15,-70,0.4"]), ...settings })).toEqual(told(settings));
});

test("real boards get the trace's channel, and no talk of ranges", () => {
  const scenario = { nodes: grid(2, 5000), radio: { ...traced(["0,0,1,15,-70,1"]), channel: 15 } };
  const warnings: string[] = [];
  const file = join(scratch({ "s.json": JSON.stringify(scenario) }), "s.json");
  const plan = loadSitePlan(file, { warn: (message) => warnings.push(message) });
  expect(deploymentFor(plan, loadBoard("microbit")).radio.channel).toBe(15);
  expect(warnings).toEqual([expect.stringContaining("planned on a trace: microbit gets its channel")]);
});

describe("a scenario that does not fit its trace", () => {
  test("is refused if it has more nodes, or another channel", () => {
    const files = {
      "links.k7": k7(["0,0,1,12,-70,1", "0,0,1,26,-70,1"]),
      "s.yaml":
        "duration: 1\nnodes: { random: { count: 3, width: 9, height: 9 } }\nradio: { model: trace, file: links.k7 }",
    };
    const sim = (...more: string[]) => picket(["sim", "s.yaml", ...more], scratch(files));
    const refusal = (pattern: RegExp) => ({ status: 2, stderr: expect.stringMatching(pattern) });
    expect(sim()).toMatchObject(refusal(/s.yaml.*radio.channel: links.k7 has no rows for channel 11, only for 12, 26/));
    expect(sim("--set", "radio.channel=12")).toMatchObject(
      refusal(/s.yaml.*radio.file: links.k7 has 2 nodes, and the scenario has 3/),
    );
  });

  test("is warned if it has fewer, whose links it keeps", () => {
    const scene = { duration: 3, nodes: grid(2), radio: traced([...bothWays(0, 1), ...bothWays(0, 2)]) };
    expect(warningsOf(scene)).toEqual([expect.stringContaining("those from number 2 up are left out")]);
    expect(broadcasts(scene, { 1: [1] }).heard).toMatchObject([{ link: "1>2" }]);
  });

  test("is warned if it runs longer", () => {
    const radio = traced(bothWays(0, 1), { stop_date: "2018-01-11 00:01:00" });
    expect(warningsOf({ duration: 60, nodes: grid(2), radio })).toEqual([]);
    expect(warningsOf({ duration: 61, nodes: grid(2), radio })).toEqual([expect.stringContaining("ends at 60 s")]);
  });
});

describe("warnings go by the trace, and not by distance", () => {
  const targets = [
    {
      id: "t",
      path: [
        [0, 0, 0],
        [1, 1, 1],
      ] as [number, number, number][],
    },
  ];

  test.each([undefined, { name: "microbit-v2", runtime: "wasm2c" } as const])(
    "of nodes that are cut off, with board %o",
    (board) => {
      const radio = traced([...bothWays(0, 1), ...bothWays(1, 2), ...bothWays(2, 3, 0.4), "0,0,4,11,-70,1"]);
      const scene = { duration: 1, nodes: grid(5, 5000), radio, board };
      expect(warningsOf(scene)).toEqual([expect.stringMatching(/2 of 5 nodes are cut off from the rest: 4, 5$/)]);
      expect(warningsOf({ ...scene, gateway: "4" })).toEqual([expect.stringMatching(/the gateway: 1, 2, 3, 5$/)]);
    },
  );

  test("of nodes that sense one target and do not hear each other", () => {
    const scene = { nodes: grid(3, 300), targets, radio: traced([...bothWays(0, 1), ...bothWays(0, 2)]) };
    expect(warningsOf({ ...scene, sensing: { range: 200 } })).toEqual([]);
    expect(warningsOf({ ...scene, sensing: { range: 220 } })).toEqual([expect.stringContaining("such as 2 and 3")]);
  });
});

describe("a sweep", () => {
  test("knows a trace by what it holds, and not by where it lies", () => {
    const key = (ratio: number) =>
      caseKey("1", Uint8Array.of(1), makeScenario({ nodes: grid(2), radio: traced(bothWays(0, 1, ratio)) }));
    expect(key(0.5)).toBe(key(0.5));
    expect(key(0.6)).not.toBe(key(0.5));
  });

  test("hands it to its threads", () => {
    const folder = scratch();
    const scenario = { duration: 20, firmware: "beacon", nodes: grid(2), radio: traced(bothWays(0, 1, 0.5)) };
    writeFileSync(join(folder, "s.json"), JSON.stringify(scenario));
    const { runs } = picketJson(["sweep", "s.json", "--seeds", "1..2", "--jobs", "2", "--out", "out"], folder);
    expect(runs[0].traceHash).toBe(run(scenario).traceHash);
  });
});

const GRENOBLE = "links/grenoble-50.k7.gz";

testWithData(GRENOBLE)("Grenoble's links are those of a plain reading of its file, asked in any order of time", () => {
  const rows = gunzipSync(readFileSync(dataPath(GRENOBLE)))
    .toString()
    .split("\n")
    .map((line) => line.split(","));
  const radio = { model: "trace", file: dataPath(GRENOBLE), channel: 26 } as const;
  const { world } = prepare({ duration: 1, nodes: grid(50), radio });
  for (const until of ["2018-01-13T10:00:00", "2018-01-11T20:00:00"]) {
    const expected = Array(50 * 50).fill(0);
    for (const [date, from, to, channel, , ratio] of rows.slice(2)) {
      if (channel === "26" && date < until) expected[50 * Number(from) + Number(to)] = Number(ratio);
    }
    const seconds = (Date.parse(`${until}Z`) - Date.parse("2018-01-11T16:32:22Z")) / 1000;
    const ratios = expected.map((_, link) => deliveryRatio(world, Math.floor(link / 50), link % 50, seconds));
    expect(ratios.map((ratio) => Number(ratio.toFixed(9)))).toEqual(expected);
  }
});
