import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { signedArea } from "../../base/polygon.js";
import { readProblem } from "../../io/design/index.js";
import { Inputs } from "../../io/read/index.js";
import { checkProblem } from "../../plan/design/check.js";
import { cutProblem } from "../../plan/design/pieces.js";
import { loadScenario } from "../../io/scenario/index.js";
import { picket, picketJson, scratch } from "../support/cli.js";

const HEAD = "version: 1\nduration: 10\npieceLength: 5\ntypes: [{ id: mote, price: 10, range: 30 }]\n";
const read = (files: Record<string, string>) => readProblem(join(scratch(files), "p.yaml"), undefined, checkProblem);

// prettier-ignore
const square = (x: number, y: number, side: number) => [[x, y], [x + side, y], [x + side, y + side], [x, y + side], [x, y]];
const geometry = (type: string, coordinates: unknown) => JSON.stringify({ type, coordinates });
/** At 60° north a ten-thousandth of a degree is 5.58 m east, or 11.14 m north. */
// prettier-ignore
const PATHS = geometry("MultiLineString", [[[10, 60], [10.0005, 60]], [[10, 60], [10, 60.0002]]]);

test("routes, carriers and sites come from tables, with their heights", () => {
  const { routes, carriers, sites } = read({
    "p.yaml": `${HEAD}routes: [{ id: ramp, points: ramp.csv }]
carriers: [{ id: van, path: { file: van.csv, timeScale: 2 } }]
sites: { points: poles.csv }`,
    "ramp.csv": "x,y,z\n0,0,0\n20,0,2\n",
    "van.csv": "t,x,y\n0,0,5\n4,20,5\n",
    "poles.csv": "id,x,y,z\na,3,4,6\n",
  });
  // prettier-ignore
  expect({ routes, carriers, sites }).toEqual({
    routes: [{ id: "ramp", points: [[0, 0, 0], [20, 0, 2]] }],
    carriers: [{ id: "van", path: [[0, 0, 5], [8, 20, 5]] }],
    sites: { points: [[3, 4, 6]] },
  });
});

test("each polygon of a file is an area or an obstacle, and an area's holes are not watched", () => {
  const problem = read({
    "p.yaml": `${HEAD}areas: [{ id: yard, polygon: { file: yards.json, units: metres } }]
obstacles: [{ polygon: { file: sheds.json, units: metres }, height: 3 }]`,
    "yards.json": geometry("MultiPolygon", [[square(0, 0, 20), square(3, 3, 4)], [square(30, 0, 10)]]),
    "sheds.json": geometry("MultiPolygon", [[square(12, 12, 2)], [square(31, 1, 3)]]),
  });
  const watched: Record<string, number> = {};
  for (const { of, corners } of cutProblem(problem).pieces) {
    watched[of] = (watched[of] ?? 0) + signedArea(corners.map(([x, y]) => [x, y]));
  }
  expect(watched).toEqual({ "yard#1": expect.closeTo(400 - 16 - 4), "yard#2": expect.closeTo(100 - 9) });
  expect(problem.obstacles!.map(({ height }) => height)).toEqual([3, 3]);
});

test("once a file is in degrees, so are the problem's own coordinates, even those written before it", () => {
  const { routes, gateway } = read({
    "p.yaml": `${HEAD}routes: [{ id: lane, points: [[10, 60], [10.0001, 60]] }, { id: path, points: paths.json }]
gateway: [10, 60, 4]`,
    "paths.json": PATHS,
  });
  const lengths = routes!.map(({ id, points: [a, b] }) => [id, +Math.hypot(a[0] - b[0], a[1] - b[1]).toFixed(1)]);
  expect(Object.fromEntries(lengths)).toEqual({ lane: 5.6, "path#1": 27.9, "path#2": 22.3 });
  expect(gateway).toEqual([...routes![1].points[0], 4]);
});

test("a fault is told by the line and entry of the file, though an earlier entry became several", () => {
  const routes = "routes:\n- { id: a, points: paths.json }\n- { id: b, points: paths.json, during: [[5, 99]] }";
  expect(() => read({ "p.yaml": HEAD + routes, "paths.json": PATHS })).toThrow(
    /p\.yaml:7: routes\[1\]\.during\[0\]: ends at 99 s/,
  );
  const files = {
    "p.yaml": `${HEAD}areas: [{ id: a, polygon: bow.csv }]`,
    "bow.csv": "x,y\n0,0\n4,4\n4,0\n0,4\n",
  };
  expect(() => read(files)).toThrow(/bow\.csv: the polygon crosses itself at 2,2/);
});

test.each([
  ["simulation: { noise: 0.3 }", { noise: 0.3 }],
  ["", undefined],
])("the scenario tells nodes a noise only if the problem states it: %j", (simulation, assume) => {
  const problem = `${HEAD}routes: [{ id: path, points: paths.json }]\n${simulation}`;
  const folder = scratch({ "p.yaml": problem, "paths.json": PATHS });
  picketJson(["design", "p.yaml", "--method", "greedy", "--out", "plan"], folder);
  const { sensing } = loadScenario(join(folder, "plan/scenario.yaml"));
  expect([sensing.assume, sensing.heights]).toEqual([assume, true]);
});

test("a problem in degrees gives a bill in degrees, and a scenario that runs", () => {
  const folder = scratch({ "p.yaml": `${HEAD}routes: [{ id: path, points: paths.json }]`, "paths.json": PATHS });
  const { sensors, gateway } = picketJson(["design", "p.yaml", "--method", "greedy", "--out", "plan"], folder);
  const bought = [...sensors, gateway];
  const inputs = new Inputs(() => {});
  inputs.lines(join(folder, "paths.json"));
  const bill = inputs.nodes(join(folder, "plan/bill.csv")).sensors;
  expect(readFileSync(join(folder, "plan/bill.csv"), "utf8")).toMatch(/^id,longitude,latitude,z,/);
  expect(bill).toHaveLength(bought.length);
  bill.forEach(({ x, y }, i) => {
    const { at, longitude, latitude } = bought[i];
    for (const [east, north] of [at, inputs.toMetres([longitude, latitude])]) {
      expect(Math.hypot(x - east, y - north)).toBeLessThan(0.002);
    }
  });
  expect(picketJson(["sim", "plan/scenario.yaml"], folder).localization.medianError).toBeLessThan(0.5);

  const { status, stderr } = picket(["design", "p.yaml", "--k", "99"], folder);
  expect(status).toBe(1);
  expect(stderr).toMatch(/path#1 piece 1 [^]*east and north of longitude 10\.000/);
});

test("a program's problem is refused for a gateway's price that no file could give", () => {
  const problem = read({ "p.yaml": `${HEAD}routes: [{ id: road, points: [[0, 0], [9, 0]] }]` });
  for (const gatewayPrice of [-1, NaN, Infinity]) {
    expect(() => checkProblem({ ...problem, gatewayPrice })).toThrow("gatewayPrice: must be a number from 0");
  }
});
