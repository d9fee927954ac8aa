import { strToU8, zipSync } from "fflate";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { readText } from "../../../io/read/index.js";
import { scratch } from "../../support/cli.js";
import { collection, type Content, feature, read, SAMPLES, square, workbook } from "./samples.js";

const nodes = (content: Content) => read("nodes", content).value.sensors.map(({ id, x, y }) => `${id} ${x} ${y}`);
const tracks = (content: Content, name?: string) =>
  read("targets", content, {}, name).value.map(({ id, path }) => `${id}: ${path.join(" ")}`);

describe("JSON", () => {
  test.each([
    '[{"id": 2, "x": 1.5, "y": 2}, {"ID": 1, "X": "3", "Y": "4"}]',
    '{"2": {"x": 1.5, "y": 2}, "1": {"x": 3, "y": 4}}',
    '{"version": 1, "nodes": {"2": [1.5, 2], "1": [3, 4]}}',
    '{"site": [{"name": "2", "pos": [1.5, 2]}, {"name": "1", "pos": [3, 4]}]}',
    '{"id": [2, 1], "x": [1.5, 3], "y": [2, 4]}',
    '{"id": {"0": 2, "1": 1}, "x": {"0": 1.5, "1": 3}, "y": {"0": 2, "1": 4}}',
    "[[2, 1.5, 2], [1, 3, 4]]",
    '{"id": 2, "x": 1.5, "y": 2}\n{"id": 1, "x": 3, "y": 4}\n',
  ])("gives the nodes of %s in order", (text) => {
    expect(nodes(text)).toEqual(["2 1.5 2", "1 3 4"]);
  });

  test("loses neither a repeated key nor the digits of a long id", () => {
    expect(nodes('{"a": [1, 2], "a": [3, 4]}')).toEqual(["a 1 2", "a#2 3 4"]);
    expect(nodes('[{"id": 1447223384278676174, "x": 1, "y": 2}]')).toEqual(["1447223384278676174 1 2"]);
  });

  test.each([SAMPLES["targets.json"], '{"a": [{"t": 0, "x": 1, "y": 2}, {"t": 5, "x": 3.5, "y": 4}]}'])(
    "gives the target of %s",
    (text) => expect(tracks(text)).toEqual(["a: 0,1,2 5,3.5,4"]),
  );

  test("names the place of a fault", () => {
    expect(() => nodes('[\n{"x": 1, "y": 2},\n{"x": 1 "y": 2}]')).toThrow(/line 3: is not valid JSON/);
    expect(() => nodes('// motes\n[{"x": 1, "y": 2}]')).toThrow(/begins with a comment/);
    expect(() => nodes('[{"x": 1, "y": 2}, {"x": true, "y": 2}]')).toThrow(/item 2: x is "true"/);
  });
});

describe("GeoJSON", () => {
  test("points are nodes, with their properties", () => {
    const { sensors } = read("nodes", SAMPLES["nodes.geojson"]).value;
    expect(sensors).toMatchObject([
      { id: "gate", range: 30 },
      { id: "shed", range: 20 },
    ]);
    expect(sensors[1].x - sensors[0].x).toBeCloseTo(630.1, 0);
  });

  test("a line with times is a target", () => {
    const line = feature("LineString", square(12, 55, 0.01).slice(0, 2), { name: "a", coordTimes: [4, 9] });
    expect(read("targets", collection(line)).value.map(({ id, path }) => [id, path[1][0]])).toEqual([["a", 9]]);
  });

  test("an area has every ring, and a polygon needs one part", () => {
    const text = SAMPLES["field.geojson"];
    expect(read("area", text).value.map((ring) => ring.length)).toEqual([4, 4, 4]);
    expect(() => read("polygon", text)).toThrow(/has 2 polygons.*--part N.*"part"/);
    expect(() => read("polygon", text, { part: 3 })).toThrow(/none is number 3/);
    expect(read("polygon", text, { part: 1 }).warnings).toEqual([expect.stringMatching(/1 hole left out/)]);
    const { value, inputs } = read("polygon", text, { part: 2 });
    expect(inputs.toSource(value[0])).toEqual([expect.closeTo(12.02, 9), expect.closeTo(55, 9)]);
    expect(() => read("nodes", text)).toThrow(/holds polygons or lines, not nodes/);
  });

  test("projected coordinates are not taken for degrees", () => {
    const shape = { type: "Polygon", coordinates: [square(5e5, 4e6, 100)] };
    const plain = read("polygon", JSON.stringify(shape));
    expect([plain.value[0], plain.warnings]).toEqual([[5e5, 4e6], [expect.stringMatching(/--units feet/)]]);
    expect(read("polygon", JSON.stringify(shape), { units: "feet" }).value[0][0]).toBe(152400);
    const crs = { type: "name", properties: { name: "urn:ogc:def:crs:EPSG::32633" } };
    expect(read("polygon", JSON.stringify({ ...shape, crs })).warnings).toEqual([]);
  });
});

test("a polygon may be rows, closed or not, but needs three vertices", () => {
  expect(read("polygon", "x,y\n0,0\n4,0\n4,0\n4,3\n0,0\n").value.join(" ")).toBe("0,0 4,0 4,3");
  expect(() => read("polygon", "0,0\n4,0\n0,0\n")).toThrow(/needs 3 different vertices/);
});

test("KML gives a polygon and pins", () => {
  expect(read("polygon", SAMPLES["field.kml"]).value).toHaveLength(3);
  expect(nodes(SAMPLES["field.kml"])).toEqual(["gate 0 0"]);
});

test("TSPLIB gives plane coordinates, or degrees and minutes", () => {
  expect(nodes(SAMPLES["nodes.tsp"])).toEqual(["1 15 2", "2 3 4"]);
  const { inputs, warnings } = read("nodes", "DIMENSION: 2\nEDGE_WEIGHT_TYPE: GEO\nNODE_COORD_SECTION\n1 38.30 -20.45");
  expect(inputs.origin).toEqual([-20.75, 38.5]);
  expect(warnings).toEqual([expect.stringMatching(/DIMENSION is 2/)]);
  expect(() => nodes("EDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_SECTION\n1 2 3\n")).toThrow(/no positions/);
});

test("Cooja gives motes in both syntaxes, and the radio range", () => {
  expect(nodes(SAMPLES["nodes.csc"])).toEqual(["7 1.5 2", "9 3 -4"]);
  expect(read("nodes", SAMPLES["nodes.csc"]).value.radioRange).toBe(35);
});

test("GPX gives tracks as targets and waypoints as nodes", () => {
  const [{ id, path }] = read("targets", SAMPLES["walk.gpx"]).value;
  expect([id, path[1][0], path[1][2] - path[0][2]]).toEqual(["Ana", 30.5, expect.closeTo(111.16, 2)]);
  expect(nodes(SAMPLES["walk.gpx"])).toEqual(["hut 0 0"]);
  expect(() => tracks(SAMPLES["walk.gpx"].replace(/<time>.*?<\/time>/g, ""))).toThrow(/only rows with no time/);
  expect(() => tracks(SAMPLES["walk.gpx"].slice(0, -20))).toThrow(/line 4: is not well-formed XML/);
});

test("an ns-2 node waits, turns where a new order finds it, and stays to the end", () => {
  expect(tracks(SAMPLES["walk.ns_movements"])).toEqual(["0: 0,0,0 2,0,0 7,10,0 17,10,30", "1: 0,7,8 17,7,8"]);
  const jump = '$node_(0) set X_ 1\n$node_(0) set Y_ 2\n$ns_ at 5 "$node_(0) set X_ 3"\n$ns_ at 5 "$node_(0) set Y_ 4"';
  expect(tracks(jump)).toEqual(["0: 0,1,2 5,1,2 5.001,3,4"]);
  expect(() => tracks('$ns_ at 1 "$node_(3) setdest 1 2 3"')).toThrow(/node 3 has no starting X_/);
});

test("BonnMotion has a line for each node", () => {
  expect(tracks(SAMPLES["walk.movements"])).toEqual(["0: 0,1,2 10,3,4 20,5,6", "1: 0,7,8 20,7,8"]);
  expect(tracks("0 1 2 5 3 4\n", "a.movements")).toEqual(["0: 0,1,2 5,3,4"]);
  expect(tracks("#3D\n0 1 2 3 5 6 7 8\n")).toEqual(["0: 0,1,2,3 5,6,7,8"]);
});

describe("a workbook", () => {
  const table = (id: string) => [["Site plan"], [], ["", "Name", "X", "Y"], ["", id, 1.234, "2,5"]];

  test("has dates as day numbers", () => {
    expect(tracks(SAMPLES["targets.xlsx"])[0]).toBe("anna: 0,1.5,2250.25 5,-3,4");
  });

  test("is read from the sheet that has positions, or the one named", () => {
    expect(nodes(workbook({ Notes: [["Ask Kim"]], Motes: table("a") }))).toEqual(["a 1.234 2.5"]);
    const two = workbook({ Old: table("a"), New: table("b") });
    expect(() => nodes(two)).toThrow(/sheets "Old", "New".*--nodes-sheet/);
    for (const sheet of ["new", 2]) expect(read("nodes", two, { sheet }).value.sensors[0].id).toBe("b");
  });

  test("repeats a merged cell for each of its rows", () => {
    const rows = [
      ["id", "t", "x"],
      ["a", 0, 1],
      ["", 1, 2],
    ];
    const merged = workbook({ Walk: rows }, '<mergeCells><mergeCell ref="A2:A3"/></mergeCells>');
    expect(tracks(merged)).toEqual(["a: 0,1,0 1,2,0"]);
  });
});

test("a zip archive of one file is that file", () => {
  expect(nodes(zipSync({ "a.csv": strToU8("a,1,2") }))).toEqual(["a 1 2"]);
  expect(() => nodes(zipSync({ a: strToU8(""), b: strToU8("") }))).toThrow(/unpack it first/);
});

test("text loses its mark, its old line ends and a Markdown fence, and keeps its line numbers", () => {
  expect(readText(join(scratch({ f: "\uFEFF```yaml\ra: 1\r\nb: 2\r```\r" }), "f"))).toBe("\na: 1\nb: 2\n");
});
