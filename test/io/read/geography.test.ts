import { join } from "node:path";
import { expect, test } from "vitest";
import { Random } from "../../../base/random.js";
import { Inputs } from "../../../io/read/index.js";
import { Projection } from "../../../io/read/projection.js";
import { scratch } from "../../support/cli.js";
import { read, square } from "./samples.js";

/** A place on WGS 84 in three dimensions. Over a few kilometres the chord is the distance on the ground. */
function inSpace([longitude, latitude]: number[]): number[] {
  const [lon, lat, e2] = [(longitude * Math.PI) / 180, (latitude * Math.PI) / 180, 0.00669437999014];
  const n = 6378137 / Math.sqrt(1 - e2 * Math.sin(lat) ** 2);
  return [n * Math.cos(lat) * Math.cos(lon), n * Math.cos(lat) * Math.sin(lon), n * (1 - e2) * Math.sin(lat)];
}
const distance = (a: number[], b: number[]) => Math.hypot(...a.map((value, i) => value - b[i]));

test("the projection keeps distances and can be undone, at the poles and the date line too", () => {
  const random = new Random(1);
  for (let i = 0; i < 500; i++) {
    const latitude = [90, -90, 0][i] ?? random.between(-90, 90);
    const projection = new Projection([i % 5 ? random.between(-180, 180) : 180, latitude]);
    const [a, b] = [0, 1].map(() => [random.between(-5e3, 5e3), random.between(-5e3, 5e3)]);
    const [p, q] = [a, b].map(([x, y]) => projection.toDegrees(x, y));
    expect(distance(inSpace(p), inSpace(q)) / distance(a, b)).toBeCloseTo(1, 5);
    expect(distance(projection.toMetres(...p), a)).toBeLessThan(1e-6);
  }
});

test("x is east and y is north, across the date line", () => {
  const { value, warnings } = read("points", "lat,lng\n0,179.999\n0.001,-179.999\n");
  expect([value[1][0] - value[0][0], value[1][1] - value[0][1]]).toEqual([
    expect.closeTo(222.64, 2),
    expect.closeTo(110.57, 2),
  ]);
  expect(warnings).toEqual([]);
});

test.each(["44.5;-63.51", "44,500;-63,510", "44.5° N;63.51° W", `44°30'N;63°30'36"W`, "N 44 30.0;W 63 30.6"])(
  "degrees may be written %s",
  (row) => expect(read("points", `Latitude;Longitude\n${row}\n`).inputs.origin).toEqual([-63.51, 44.5]),
);

test("a wide area gets a warning, and a place off the globe an error", () => {
  expect(read("points", "lat,lon\n40,-74\n34,-118\n").warnings).toEqual([expect.stringMatching(/too wide.*km/)]);
  expect(() => read("points", "lat,lon\n-122.4,37.6\n")).toThrow(/line 2: .*swapped/);
  expect(read("points", "lat,lon\n4000,500\n", { units: "metres" }).value).toEqual([[500, 4000]]);
});

function run() {
  const folder = scratch({
    degrees: "lon,lat\n12,55\n",
    north: "lon,lat\n12,55.001\n",
    unlabelled: "x,y\n12,55.001\n",
    metres: "x,y\n0,0\n30,5\n",
    yard: JSON.stringify({ type: "Polygon", coordinates: [square(0, 0, 50)] }),
  });
  const warnings: string[] = [];
  const inputs = new Inputs((message) => warnings.push(message));
  return { inputs, warnings, points: (name: string) => inputs.points(join(folder, name)), folder };
}

test("the files of a run, and typed coordinates, share one origin", () => {
  const { inputs, points, warnings } = run();
  expect([inputs.geographic, inputs.toMetres([12, 55])]).toEqual([false, [12, 55]]);
  points("degrees");
  const [north] = points("north");
  expect(north).toEqual([0, expect.closeTo(111.32, 2)]);
  expect([inputs.geographic, inputs.toMetres([12, 55.001])]).toEqual([true, north]);
  expect(points("unlabelled")).toEqual([north]);
  expect(warnings).toEqual([expect.stringMatching(/read as longitude and latitude/)]);
  expect(() => inputs.toMetres([0, 500])).toThrow(/not longitude,latitude/);
});

test("degrees and metres do not mix", () => {
  for (const order of [
    ["degrees", "metres"],
    ["metres", "degrees"],
  ]) {
    expect(() => order.map(run().points)).toThrow(/degrees is in longitude and latitude but .*metres is in metres/);
  }
});

test("GeoJSON of a yard goes with nodes in metres", () => {
  const { inputs, points, warnings, folder } = run();
  points("metres");
  expect(inputs.polygon(join(folder, "yard"))[2]).toEqual([50, 50]);
  expect(warnings).toEqual([expect.stringMatching(/read as metres/)]);
});
