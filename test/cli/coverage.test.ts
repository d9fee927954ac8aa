import { expect, test } from "vitest";
import { picket, picketJson, scratch } from "../support/cli.js";

const FILES = {
  "pair.csv": "id,x,y\na,0,0\nb,8,0\n",
  "strip.csv": "x,y\n-6,-1\n14,-1\n14,2\n-6,2\n",
  "bow.csv": "x,y\n-6,-1\n14,2\n14,-1\n-6,2\n",
  "changes.csv": "op,id,x,y\nadd,c,-5,1\nmove,b,13,0\nremove,a,,\nremove,b,,\nremove,c,,\n",
  "unknown.csv": "op,id,x,y\nremove,a,,\nmove,a,1,1\n",
  "flights.csv": "t,id,x,y\n0,drone,-5,-20\n10,drone,-5,20\n",
};
const words = (text: string) => ["coverage", ...text.split(" ")];
const PAIR = "--nodes pair.csv --from -5,0 --to 13,0";

test("gives both distances, both paths and what decides them", () => {
  const folder = scratch(FILES);
  const answer = picketJson(words(PAIR), folder);
  expect(answer).toMatchObject({ bestCase: 5, worstCase: 5, supportPath: { length: 18 }, steps: [] });
  expect(answer.breachPath.points.at(-1)).toEqual([13, 0]);
  const inField = picket(words(`${PAIR} --field strip.csv`), folder).stdout;
  expect(inField).toMatch(/best case +5 m +set by the start -5,0, nearest to a/);
  expect(inField).toMatch(/worst case +2 m +set by the gap at [08],2/);
});

test("gives a step for each update, and null once no sensor is left", () => {
  const folder = scratch(FILES);
  const { bestCase, steps } = picketJson(words(`${PAIR} --updates changes.csv`), folder);
  expect(bestCase).toBe(5);
  expect(steps).toEqual([
    { bestCase: 5, worstCase: 1 },
    { bestCase: 6.5, worstCase: 0 },
    { bestCase: Math.sqrt(325) / 2, worstCase: 0 },
    { bestCase: Math.sqrt(325), worstCase: 1 },
    { bestCase: null, worstCase: null },
  ]);
  expect(picket(words(`${PAIR} --updates changes.csv`), folder).stdout).toMatch(/6 +remove c +no sensors/);
});

test("follows flights to within epsilon", () => {
  const folder = scratch(FILES);
  const { series } = picketJson(words(`${PAIR} --flights flights.csv --epsilon 0.01`), folder);
  expect([series[0].t, series.at(-1).t]).toEqual([0, 10]);
  expect(Math.min(...series.map((sample: { worstCase: number }) => sample.worstCase))).toBeLessThan(0.01);
  expect(picket(words("--flights flights.csv --from -5,0 --to 13,0"), folder).stdout).toContain("within 0.1 m");
});

test("takes longitude and latitude, and answers in metres and degrees", () => {
  const folder = scratch({ "geo.csv": "id,lon,lat\na,12.6,55.6\nb,12.6,55.602\n" });
  const answer = picketJson(words("--nodes geo.csv --from 12.6,55.6 --to 12.6,55.602"), folder);
  expect(answer.bestCase).toBeCloseTo(111.3, 0);
  expect(answer.decidedBy.bestCase.degrees[1]).toBeCloseTo(55.601, 6);
});

test.each([
  ["--from 0,0 --to 1,1", "--nodes"],
  [`${PAIR} --epsilon 1`, "--epsilon is for --flights"],
  [`${PAIR} --updates unknown.csv`, 'unknown.csv, line 3: cannot move: there is no sensor "a"'],
  [`${PAIR} --field bow.csv`, /bow.csv.*crosses itself/],
  ["--nodes pair.csv --from 0,0 --to 0,5 --field strip.csv", "--to 0,5 is 3 m outside the field in strip.csv"],
])("refuses %s", (args, message) => {
  const { status, stdout, stderr } = picket(words(args), scratch(FILES));
  expect([status, stdout]).toEqual([2, ""]);
  expect(stderr).toMatch(message);
});
