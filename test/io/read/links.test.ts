import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { traceOn } from "../../../io/read/links.js";
import { picket, picketJson, scratch } from "../../support/cli.js";
import { k7 } from "../../support/k7.js";
import { read } from "./samples.js";

const SAMPLE = `{"start_date": "2018-01-11 16:32:22", "stop_date": "2018-01-11 17:32:22", "node_count": 4}
datetime,src,dst,channel,mean_rssi,pdr,tx_count
2018-01-11 16:33:07,0,1,11,-53.2,1.0,100
2018-01-11 16:32:24.5,1,0,12,-84.03,0.97,100
2018-01-11 16:42:22,0,1,,None,0.0,100
`;

const LINKS = {
  nodeCount: 4,
  seconds: 3600,
  channels: [11, 12],
  measurements: [
    { t: 2.5, from: 1, to: 0, channel: 12, dbm: -84.03, ratio: 0.97 },
    { t: 45, from: 0, to: 1, channel: 11, dbm: -53.2, ratio: 1 },
    { t: 600, from: 0, to: 1, ratio: 0 },
  ],
};

const inTable = (change: (table: string) => string) => SAMPLE.replace(/\n[^]*/, change);

test.each([
  ["as written", SAMPLE],
  ["gzipped", gzipSync(SAMPLE)],
  ["with a T in its dates", SAMPLE.replaceAll("-11 1", "-11T1")],
  ["from Windows", `\uFEFF${SAMPLE.replaceAll("\n", "\r\n")}`],
  ["with no tx_count in its rows, as in the format's own example", SAMPLE.replaceAll(",100", "")],
  ["with semicolons and decimal commas", inTable((table) => table.replaceAll(",", ";").replaceAll(".", ","))],
  ["with whole numbers as pandas writes them", SAMPLE.replace(",0,1,11,", ",0.0,1.0,11.0,")],
  ["with its columns in another order", inTable((table) => table.replace(/^(.*),(.*),(.*)$/gm, "$2,$3,$1"))],
  ["with comments and empty lines", `\n${SAMPLE}\n# the end\n`],
])("a K7 file %s gives its rows in order of time", (_, content) => {
  expect(read("links", content)).toMatchObject({ value: LINKS, warnings: [] });
});

test("a channel has its own rows, and those that name none", () => {
  const times = (channel: number) => traceOn(read("links", SAMPLE).value, channel).measurements.map(({ t }) => t);
  expect([11, 12, 13].map(times)).toEqual([[45, 600], [2.5, 600], [600]]);
});

test("without the line of JSON, the rows say when it starts and ends, and how many nodes there are", () => {
  const { value } = read("links", SAMPLE.slice(SAMPLE.indexOf("\n")));
  expect(value).toMatchObject({ nodeCount: 2, seconds: 597.5, measurements: [{ t: 0 }, { t: 42.5 }, { t: 597.5 }] });
});

test("rows may number nodes beyond node_count", () => {
  expect(read("links", k7(["0,0,49,11,-70,1"], { node_count: 44 })).value.nodeCount).toBe(50);
});

test("means over several links are left out, and counted", () => {
  const { value, warnings } = read("links", k7(["0,,,11,-70,1", "0,0,1,11,-70,1", "0,0,,11,-70,1"]));
  expect(value.measurements).toHaveLength(1);
  expect(warnings).toEqual([expect.stringMatching(/f: 2 rows left out: with no src or no dst.*\(lines 3, 5\)/)]);
});

test.each([
  [k7(["0,0,1,11,-70,97"]), 'f, line 3: pdr must be from 0 to 1, not "97"'],
  [k7(["0,0,1,11,-70,-0.1"]), 'f, line 3: pdr must be from 0 to 1, not "-0.1"'],
  [`${SAMPLE}2018-01-11 16:42:22,0,1`, "f, line 6: pdr must be from 0 to 1, not empty"],
  [k7(["0,0,1,11,70,1"]), 'f, line 3: mean_rssi must be from -200 to 20 dBm, not "70"'],
  [k7(["0,0,1,11,-1000,1"]), 'f, line 3: mean_rssi must be from -200 to 20 dBm, not "-1000"'],
  [k7(["0,0,1,11,,1"]), "f, line 3: mean_rssi must be from -200 to 20 dBm, not empty"],
  [k7(["0,05-43-32-ff,1,11,-70,1"]), `f, line 3: src must be a node's number, from 0, not "05-43-32-ff"`],
  [k7(["0,0,-1,11,-70,1"]), `f, line 3: dst must be a node's number, from 0, not "-1"`],
  [k7(["0,0,1e9,11,-70,1"]), `f, line 3: dst must be a node's number, from 0, not "1e9"`],
  [k7(["0,2,2,11,-70,1"]), "f, line 3: src and dst are both 2"],
  [k7(["0,0,1,11.5,-70,1"]), 'f, line 3: channel must be a whole number or empty, not "11.5"'],
  [k7(["0,0,1,11,-70,5,0,9"]), "f, line 3: has 9 cells, and the header has 7"],
  [k7(["01/02/2018 10:00,0,1,11,-70,1"]), "f, line 3: datetime must be a date like 2018-01-31 12:00:00"],
  [k7(["10:00:00,0,1,11,-70,1"]), "f, line 3: datetime must be a date like"],
  [k7(["0,0,1,11,-70,1"], { start_date: "soon" }), "f, line 1: start_date must be a date like"],
  [k7(["0,0,1,11,-70,1"], { node_count: "many" }), 'f, line 1: node_count must be a whole number, not "many"'],
  [k7([]), "f: has no row with both a src and a dst"],
  [SAMPLE.replace("pdr", "ratio"), 'f, line 2: has no column "pdr"'],
  [SAMPLE.replaceAll('"', "'"), "f, line 1: a K7 file starts with one line of JSON, and this is not"],
  ["id,x,y\n1,2,3\n", "f, line 1: has no header: a K7 trace has the columns datetime, src"],
])("bad trace %# is refused with its line and cause", (content, message) => {
  expect(() => read("links", content)).toThrow(message);
});

test("a trace is not read as anything else, nor JSON Lines as a trace", () => {
  expect(() => read("nodes", SAMPLE)).toThrow("f: holds measured links, not nodes");
  expect(read("points", '{"x": 1, "y": 2}\n{"x": 3, "y": 4, "src": 1}\n').value).toHaveLength(2);
});

test("inspect knows a trace", () => {
  const file = join(scratch({ f: gzipSync(SAMPLE) }), "f");
  const counts = { nodes: 4, links: 2, measurements: 3 };
  expect(picketJson(["inspect", file])).toMatchObject({ as: "links", format: "K7 trace", rows: 3, counts });
  expect(picket(["inspect", file]).stdout).toMatch(/channels +11, 12\nt +2.5 to 3600 s/);
});
