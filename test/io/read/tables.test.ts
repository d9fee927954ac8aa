import fc from "fast-check";
import iconv from "iconv-lite";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import type { ReadOptions } from "../../../io/read/index.js";
import { type Content, read, SAMPLES } from "./samples.js";

const CLEAN = "id,x,y\né,1.5,-2\n7,1234.5,40\n";
const SENSORS = [
  { id: "é", x: 1.5, y: -2 },
  { id: "7", x: 1234.5, y: 40 },
];
const sensors = (content: Content, options?: ReadOptions) => read("nodes", content, options).value.sensors;

describe("a node table gives the clean file's result", () => {
  test.each<[string, Content, ReadOptions?]>([
    ["with a byte-order mark", `\uFEFF${CLEAN}`],
    ["in UTF-16", iconv.encode(CLEAN.replaceAll(",", "\t"), "utf16le", { addBOM: true })],
    ["in UTF-16 with no mark", iconv.encode(CLEAN, "utf16be")],
    ["in a named code page", iconv.encode(CLEAN, "macroman"), { encoding: "macroman" }],
    ["gzipped", gzipSync(CLEAN)],
    ["with mixed line ends", "id,x,y\r\né,1.5,-2\r7,1234.5,40"],
    ["with a separate accent", CLEAN.normalize("NFD")],
    ["with semicolons and decimal commas", "ID;X;Y\né;1,5;-2\n7,0;1.234,5;40\n"],
    ["with spaces and decimal commas", "é 1,5 -2\n7 1234,5 40\n"],
    ["with tabs and decimal commas", "é\t1,5\t-2,0\n7,0\t1234,5\t40,0\n"],
    ["under a title that has a header's words", "Node x and y in the lab\nid x y\né 1.5 -2\n7 1234.5 40\n"],
    ["with quotes and grouped digits", '"id", "x", "y"\n"é", "1.5", "(2)"\n"7", "1,234.5", "40"\n'],
    ["with typography", "id;x;y\né;１,５;−2\n7;1\u00a0234,5;40 m\n"],
    ["under titles", 'Motes at x and y\nExported,2024-01-31\n\n,Place,\n"id",x,y\né,1.5,-2\n,,\n7,1234.5,40\n'],
    ["with comments", "# x and y are metres\né 1.5 -2 # door\n#8 0 0\n\n7 1234.5 40\n"],
    ["as NumPy saves it", "# y x id\n-2 1.5 é\n4.0e+01 1.2345e+03 7.000000000000000000e+00\n"],
    ["lined up with tabs", "id\t\tx\ty\né\t1.5\t\t\t-2\n7\t1234.5\t40\n"],
    ["with Excel's separator line", "sep=|\nid|x|y\né|1.5|-2\n7|1234.5|40\n"],
    ["with other names", "vel_x,vel_y,Pos Y (m),posX,Node ID,\n0,0,-2,1.5,é,\n0,0,40,1234.5,7,\n"],
    ["with a row of units", "id,x,y\n,cm,cm\né,150,-200\n7,123450,4000\n"],
    ["joined from two files", "id,x,y\né,1.5,-2\nid,x,y\n7,1234.5,40\n"],
    ["with columns by header", "wer,a,b\né,1.5,-2\n7,1234.5,40\n", { columns: { id: "Wer", x: "a", y: "b" } }],
    ["with columns in order", "-2,0,1.5,é,9\n40,0,1234.5,7,9\n", { columns: ["y", "_", "x", "id"] }],
    ["with columns in order over a header", "p,q,r\né,1.5,-2\n7,1234.5,40\n", { columns: ["id", "x", "y"] }],
  ])("%s", (_, content, options) => {
    const { value, warnings } = read("nodes", content, options);
    expect(value.sensors).toEqual(SENSORS);
    expect(warnings).toEqual([]);
  });

  test("whatever its values, separator, decimal mark, quoting and order of columns", () => {
    const coordinate = fc.integer({ min: -1e7, max: 1e7 }).map((value) => value / 100);
    const style = fc.record({
      separator: fc.constantFrom(",", ";", "\t", " ", ", ", "|"),
      comma: fc.boolean(),
      quotes: fc.boolean(),
      order: fc.option(fc.shuffledSubarray([0, 1, 2], { minLength: 3 })),
    });
    const rows = fc.array(fc.tuple(coordinate, coordinate), { minLength: 1, maxLength: 6 });
    const property = fc.property(rows, style, (places, { separator, comma, quotes, order }) => {
      const expected = places.map(([x, y], i) => ({ id: `n${i}`, x, y }));
      const mark = comma && (quotes || separator[0] !== ",") ? "," : ".";
      const body = expected.map((sensor) => Object.values(sensor).map((value) => `${value}`.replace(".", mark)));
      const lines = (order ? [["id", "x", "y"], ...body] : body).map((cells) =>
        (order ?? [0, 1, 2]).map((i) => (quotes ? `"${cells[i]}"` : cells[i])).join(separator),
      );
      expect(sensors(lines.join("\n"))).toEqual(expected);
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });
});

describe("a node table", () => {
  test("may lack ids, y or rows", () => {
    expect(sensors("x,y\n5,6\n")).toEqual([{ id: "1", x: 5, y: 6 }]);
    expect(sensors("id,x,weight\na,5,2\n")).toEqual([{ id: "a", x: 5, y: 0, weight: 2 }]);
    expect(read("points", "1.5\n-2\n").value.flat()).toEqual([1.5, 0, -2, 0]);
    expect(sensors("id,x,y\n")).toEqual([]);
  });

  test("keeps ids that look like numbers, headers or comments", () => {
    const ids = ["007", "1e5", "1.10", "x", "NA", "__proto__"];
    expect(sensors(ids.map((id) => `${id} 1 2\n`).join("")).map(({ id }) => id)).toEqual(ids);
    expect(sensors("id,x,y\n#1,1,2\n#2,3,4\n").map(({ id }) => id)).toEqual(["#1", "#2"]);
  });

  test("converts feet and adds the offset", () => {
    const [sensor] = sensors("id,x,y,range\na,100,0,100\n", { units: "feet", offset: [0, 7] });
    expect(sensor).toEqual({ id: "a", x: 30.48, y: 7, range: 30.48 });
  });

  test("reads 1,234 by the other numbers", () => {
    const firstX = (text: string, options?: ReadOptions) => sensors(`x\ty\n${text}\n`, options)[0].x;
    expect([firstX("1,234\t0,5"), firstX("1,234\t0.5"), firstX("1.234\t0,5")]).toEqual([1.234, 1234, 1234]);
    expect(firstX("1,234\t5", { decimal: "comma" })).toBe(1.234);
  });

  test("does not take the space between two numbers for one between thousands", () => {
    expect(sensors("1 100,5 123,5\n")).toEqual([{ id: "1", x: 100.5, y: 123.5 }]);
  });

  test("keeps every row with a repeated id", () => {
    const { value, warnings } = read("nodes", "id,x,y\na,1,1\na,2,2\na#2,3,3\n");
    expect(value.sensors.map(({ id }) => id)).toEqual(["a", "a#3", "a#2"]);
    expect(warnings).toEqual([expect.stringMatching(/1 row with a repeated id.*line 3/)]);
  });

  test.each<[Content, RegExp]>([
    ["id,x,y\na,1,2\nb,,\nc,NA,3\n", /2 rows with no position left out \(lines 3, 4\)/],
    ["id,x,y\na,1,2\nTotal,1,2\n", /1 row of totals/],
    ["id,x,why\na,1,2\n", /has no y.*--nodes-columns y=why/],
    ["id,x_km,y_km,range\na,1,2,50\n", /range has no unit and was read as metres/],
    ["a 1 2 3\n", /read as id,x,y,z/],
    ["2\na 1 2\nb 3 4\n", /taken as a title \(line 1\)/],
    ["id,x,y\na,12.63,55.61\nb,12.64,55.62\n", /looks like degrees.*--units degrees/],
    [iconv.encode(CLEAN, "windows-1252"), /Windows-1252.*--encoding/],
  ])("warns of %j", (content, warning) => {
    expect(read("nodes", content).warnings).toEqual([expect.stringMatching(warning)]);
  });

  test.each<[Content, RegExp, ReadOptions?]>([
    ["", /is empty/],
    ["id,x,y\na,1,2\n\nb,oops,3\n", /line 4: x is "oops", not a number/],
    ["a,oops,2\nb,1,3\n", /line 1: x is "oops"/],
    ["id,x,y\na,0x10,2\n", /line 2: x is "0x10"/],
    ["id,x,y\na,1,Infinity\n", /line 2: y is "Infinity"/],
    ["id,x,y\na,1e300,2\n", /line 2: over the limit/],
    ["id,x,y,range\na,1,2,-1\n", /line 2: range is negative/],
    ["id,x,y\na,1,5,2,5\n", /line 2: has 5 cells where the table has 3/],
    ['id,x,y\n"a,1,2\n', /quotes do not match/],
    ["id,x,y\na,,\n", /only rows with no position/],
    ["x\ty\n1,234\t5\n", /line 2: "1,234" may be 1234 or 1.234.*--decimal.*"decimal"/],
    ["id,x,y,lat,lon\na,1,2,3,4\n", /2 pairs.*--nodes-columns "x=x,y=y" or "x=lon,y=lat".*"columns"/],
    ["p,q,r\n1,2,3\n", /no coordinate columns among "p", "q", "r".*--nodes-columns/],
    ["Node ID x y z\n1 2 3 4\n", /header has more words.*--nodes-columns/],
    ["1 2 3 4 5 6\n", /no header and 6 columns.*--nodes-columns/],
    ["id,x,y\na,1,2\n", /no column "east"/, { columns: { x: "east" } }],
    ["a,1,2\n", /"why" in --nodes-columns.*is no role/, { columns: ["id", "x", "why"] }],
    [CLEAN, /encoding "klingon" is unknown/, { encoding: "klingon" }],
  ])("refuses %j", (content, message, options) => {
    expect(() => sensors(content, options)).toThrow(message);
  });
});

describe("a target table", () => {
  const times = (header: string, cells: (string | number)[], options?: ReadOptions) =>
    read("targets", `${header}\tid\tx\ty\n${cells.map((t) => `${t}\ta\t0\t0\n`).join("")}`, options).value[0].path.map(
      ([t]) => t,
    );

  test("is sorted, scaled and shifted, and counts repeated times", () => {
    const text = "790.0 1.0 3 4\n780.0 1.0 1 2\n780.0 1.0 9 9\n";
    const { value, warnings } = read("targets", text, { timeScale: 0.04, offset: [10, 20] });
    expect(value.map(({ id, path }) => [id, ...path.flat()])).toEqual([["1", 31.2, 11, 22, 31.6, 13, 24]]);
    expect(warnings).toEqual([expect.stringMatching(/1 row with a repeated time.*line 3/)]);
  });

  test.each([
    ["2024-01-31T23:59:00Z", "2024-02-01T02:00:30+02:00"],
    ["2024/01/31 23:59", "2024/02/01 00:00:30"],
    ["31/01/2024 23:59", "01/02/2024 00:00:30"],
    ["1/31/24 11:59 PM", "2/1/24 12:00:30 AM"],
    ["01.02.2024 23:59", "02.02.2024 00:00:30,0"],
    ["31-Jan-2024 23:59", "February 1st, 2024 00:00:30"],
    ["Wed Jan 31 23:59:00 UTC 2024", "Wed, 31 Jan 2024 19:00:30 -0500"],
    ["20240131T235900Z", "20240201T000030Z"],
    ["20240131235900", "20240201000030"],
    ["01/02/2024 10:00", "01/02/2024 10:01:30"],
    ["10:00:00", "10:01:30"],
    ["00:00.0", "01:30.0"],
    ["1706745540", "1706745630"],
    ["1706745540000", "1706745630000"],
  ])("has 90 s from %s to %s", (...cells) => {
    expect(times("time", cells)).toEqual([0, 90]);
  });

  test("takes the unit from the header, and a date from its own column", () => {
    expect(times("time_ms", [500, 1500])).toEqual([0.5, 1.5]);
    expect(times("Date", [45352.5, 45352.75])).toEqual([0, 21600]);
    expect(times("Date\tTime", ["2024-01-31\t23:59", "2024-02-01\t00:01"])).toEqual([0, 120]);
    const spaced = read("targets", "2024-01-31 10:00:00 a 1 2\n2024-01-31 10:00:02 a 3 4\n").value;
    expect(spaced[0].path.flat()).toEqual([0, 1, 2, 2, 3, 4]);
  });

  test("asks when the order of day and month matters", () => {
    const cells = ["01/02/2024", "02/02/2024"];
    expect(() => times("date", cells)).toThrow(/line 2: "01\/02\/2024" may have.*--date-order.*"dateOrder"/);
    expect(times("date", cells, { dateOrder: "dmy" })).toEqual([0, 86400]);
    expect(times("date", cells, { dateOrder: "mdy" })).toEqual([0, 31 * 86400]);
  });

  test.each([
    [["2023-02-29 10:00:00"], /line 2: the time "2023-02-29 10:00:00"/],
    [["13/01/2024", "01/13/2024"], /line 2: "13\/01\/2024" is no date with the month first/],
    [["5", "2024-01-01"], /line 3: .* a date among numbers/],
    [["45352.5"], /spreadsheet's days.*--time-scale/],
  ])("refuses the times %j", (cells, message) => {
    expect(() => times("time", cells)).toThrow(message);
  });

  test("may be a Movebank export", () => {
    const { value, warnings, inputs } = read(
      "targets",
      "event-id,visible,timestamp,location-long,location-lat,tag-local-identifier," +
        "individual-local-identifier,utm-easting,utm-northing\n" +
        '1,true,2020-05-01 06:00:00.000,8.9,47.8,"31","Stork, old",492511,5294073\n' +
        '2,false,2020-05-01 06:30:00.000,0.1,0.1,"31","Stork, old",1,1\n' +
        '3,true,2020-05-01 07:00:00.000,8.9,47.8,"31","Stork, old",492511,5294073\n',
    );
    expect(value.map(({ id, path }) => [id, ...path.flat()])).toEqual([["Stork, old", 0, 0, 0, 3600, 0, 0]]);
    expect(inputs.origin).toEqual([8.9, 47.8]);
    expect(warnings).toEqual([expect.stringMatching(/1 row marked as not visible/)]);
  });
});

test("updates keep their order and lines", () => {
  expect(read("updates", SAMPLES["updates.csv"]).value).toEqual([
    { op: "add", id: "a", x: 1, y: 2, line: 2 },
    { op: "move", id: "a", x: 3, y: 4.5, line: 3 },
    { op: "remove", id: "a", line: 4 },
  ]);
  const ragged = read("updates", "remove,1\nremove,2\nADD,3,1,2\n").value;
  expect(ragged.map(({ op }) => op)).toEqual(["remove", "remove", "add"]);
  expect(read("updates", "add,3,1,2\nremove,1\nremove,2\n").value).toHaveLength(3);
  expect(read("updates", "remove,1\nadd,3,1,2\nadd,4,1,2\n").value).toHaveLength(3);
  expect(() => read("updates", "op,id,x,y\nmove,a,,\n")).toThrow(/line 2: move needs x and y/);
  expect(() => read("updates", "op,id,x,y\nfly,a,1,2\n")).toThrow(/line 2: op is "fly"/);
});

test("readings are sorted by time, with the true position where given", () => {
  expect(read("readings", SAMPLES["readings.csv"]).value).toEqual([
    { t: 0.1, node: "b", target: "tag", rssi: -81.5 },
    { t: 0.2, node: "a", target: "tag", rssi: -70, x: 1, y: 2 },
  ]);
});
