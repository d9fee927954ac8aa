import { expect, test } from "vitest";
import { picket, picketJson, scratch } from "../support/cli.js";

const FILES = {
  "nodes.csv": "id,x,y\nb,-3,0\na,1,0\n",
  "weighted.csv": "id,x,y,weight\na,0,0,2\nb,20,4,1\n",
  "weightless.csv": "id,x,y,weight\na,0,0,0\n",
  "rim.csv": "id,x,y\na,1,0\nb,0,1\n",
  "points.csv": "x,y\n3,0\n",
  "far.csv": "x,y\n3,0\n5,7\n",
  "bow.csv": "x,y\n0,0\n4,4\n4,0\n0,4\n",
  "hook.csv": "x,y\n0,0\n5,0\n5,10\n3,10\n3,1\n2,1\n2,10\n0,10\n",
  "tip.csv": "id,x,y\na,1,9\nb,1,9\nc,1,9\nd,1,9\n",
};
const words = (line: string) => ["barrier", ...line.split(" ")];
const run = (line: string) => picket(words(line), scratch(FILES));
const json = (line: string) => picketJson(words(line), scratch(FILES));

test("prints every node's final place in input order", () => {
  const { cost, lowerBound, moves, closingRange } = json("--nodes nodes.csv --circle -1,0,5 --minimize sum");
  expect(cost).toBeCloseTo(6, 9);
  expect(lowerBound).toBeGreaterThanOrEqual(6 / 1.001);
  expect(closingRange).toBeCloseTo(5 * Math.SQRT2, 9);
  expect(moves).toMatchObject([
    { id: "b", x: expect.closeTo(-6, 5), y: expect.closeTo(0, 5) },
    { id: "a", x: expect.closeTo(4, 5), y: expect.closeTo(0, 5) },
  ]);
});

test("summarises", () => {
  const { stdout } = run("--nodes nodes.csv --segment -4,0,4,0 --range 4");
  expect(stdout).toMatch(/dearest move +3 m; the optimum/);
  expect(stdout).toMatch(/nodes needed +1/);
  expect(stdout).toMatch(/^a +4 +0 +3$/m);
});

test("covers points from a line, and can leave the unneeded off it", () => {
  const line = "--nodes weighted.csv --points points.csv --range 1";
  expect(json(line)).toMatchObject({
    cost: 4,
    moves: [
      { x: 2, y: 0 },
      { x: 20, y: 0 },
    ],
  });
  expect(json(`${line} --leave-unneeded`).moves[1]).toMatchObject({ x: 20, y: 4 });
  expect(json(`${line} --line 3,-1,3,1 --leave-unneeded`).moves[0]).toMatchObject({ x: 3, y: 0 });
});

test("drives along the arc", () => {
  expect(json("--nodes rim.csv --circle 0,0,1 --along arc").cost).toBeCloseTo(Math.PI / 4, 9);
});

test("says when a move leaves the polygon", () => {
  const { status, stdout, stderr } = run("--nodes tip.csv --polygon hook.csv --json");
  const { moves, leavePolygon } = JSON.parse(stdout);
  const acrossTheGap = (moves as { id: string; x: number }[]).filter(({ x }) => x > 2.5).map(({ id }) => id);
  expect(status).toBe(0);
  expect(acrossTheGap).not.toHaveLength(0);
  expect(leavePolygon).toEqual(acrossTheGap);
  expect(stderr).toContain("leave the polygon");
});

test.each([
  ["--nodes nodes.csv --circle 0,0,10 --range 1", 1, "needs 32 and has 2, so 30 more are needed"],
  ["--nodes nodes.csv --points far.csv --range 2", 1, "point 2 at 5,7 is out of reach"],
  ["--nodes nodes.csv --polygon bow.csv", 2, /bow\.csv.*crosses itself at 2,2/],
  ["--nodes nodes.csv --circle 0,0,1 --segment 0,0,1,1", 2, "exactly one of"],
  ["--nodes nodes.csv --points points.csv", 2, "--points needs --range"],
  ["--nodes nodes.csv --circle 0,0,-1", 2, "radius must be above 0"],
  ["--nodes nodes.csv --circle 0,0,1 --along chord", 2, "node b is 2 m off the circle"],
  ["--nodes weightless.csv --circle 0,0,1", 2, /weightless\.csv.*weight/],
])("%s exits %i", (line, status, message) => {
  const result = run(line);
  expect(result.status).toBe(status);
  expect(result.stderr).toMatch(message);
  expect(result.stdout).toBe("");
});
