import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { expect, onTestFinished, test } from "vitest";
import { Random } from "../../base/random.js";
import { PICKET, picket, picketJson, scratch } from "../support/cli.js";

const SETS = "2 3\n5 1 2\n2 1 2\n2 1 3\n";
const ROAD = `version: 1
duration: 10
pieceLength: 5
routes: [{ id: road, points: [[0, 0], [20, 0]] }]
types: [{ id: mote, price: 10, range: 12 }]
`;

/** Far too hard to prove in seconds. */
function hardSets(): string {
  const random = new Random(1);
  const row = () => `12 ${Array.from({ length: 12 }, (_, i) => 1 + 40 * i + random.below(40)).join(" ")}`;
  return `600 480\n${"1 ".repeat(480)}\n${Array.from({ length: 600 }, row).join("\n")}`;
}

test("--sets gives columns from 1, and exits 1 with the rows that cannot be covered", () => {
  const folder = scratch({ "sets.txt": SETS });
  expect(picketJson(["design", "--sets", "sets.txt", "--k", "1"], folder)).toMatchObject({
    cost: 3,
    lowerBound: 3,
    chosen: [2, 3],
  });
  const { status, stdout, stderr } = picket(["design", "--sets", "sets.txt", "--json"], folder);
  expect(status).toBe(1);
  expect(stderr).toContain("row 2: in 2 of the columns");
  expect(JSON.parse(stdout).uncoverable).toHaveLength(2);
});

test.each([
  ["s.txt", SETS.slice(0, -3), /s\.txt:4: the file ends before a column of row 2/],
  ["s.txt", SETS.replace("1 3", "1 4"), /s\.txt:4: a column of row 2 must be .* to 3, not "4"/],
  ["s.txt", SETS.replace("5", "-5"), /s\.txt:2: the cost of column 1/],
  ["s.txt", `${SETS}1 1`, /s\.txt:5: there is more/],
  ["p.yaml", ROAD.replace("price", "prize"), /p\.yaml.*pri[cz]e/],
  ["p.yaml", ROAD.replace("version: 1", "version: 2"), /p\.yaml.*version/],
  [
    "p.yaml",
    ROAD.replace("12", "12, carriers: [bus]"),
    /p\.yaml:5: types\[0\]\.carriers\[0\]: there is no carrier "bus"/,
  ],
  ["p.yaml", `${ROAD}gatewayPrice: -1`, /p\.yaml:6: gatewayPrice/],
  ["p.yaml", `${ROAD}simulation: { board: posix }`, /p\.yaml:6: simulation\.board: .*microbit-v2/],
  ["p.yaml", ROAD.replace("Length: 5", "Length: 1e-9"), /p\.yaml: .*raise pieceLength/],
])("bad input %# exits 2 and says where", (name, text, message) => {
  const args = name.endsWith(".txt") ? ["--sets", name] : [name];
  const { status, stderr } = picket(["design", ...args], scratch({ [name]: text }));
  expect(status).toBe(2);
  expect(stderr).toMatch(message);
});

function designed(problem: string) {
  const folder = scratch({ "p.yaml": problem });
  const answer = picketJson(["design", "p.yaml", "--out", "plan"], folder);
  const text = (name: string) => readFileSync(join(folder, "plan", name), "utf8");
  const bill = parse<Record<string, string>>(text("bill.csv"), { columns: true });
  return { folder, answer, text, bill, sum: bill.reduce((sum, { price }) => sum + Number(price), 0) };
}

test("the bill has the sensors and the gateway, and with no price for that adds up to the cost", () => {
  const { answer, bill, sum } = designed(ROAD);
  expect(bill.map(({ id }) => id)).toEqual([...answer.chosen, "gateway"]);
  expect([sum, answer.totalCost]).toEqual([answer.cost, answer.cost]);
});

test("the planners take the bill for its sensors alone", () => {
  const { folder, answer } = designed(ROAD);
  const { moves } = picketJson(["barrier", "--nodes", "plan/bill.csv", "--circle", "0,0,5"], folder);
  expect(moves.map(({ id }: { id: string }) => id)).toEqual(answer.chosen);
});

test("the gateway's price is in every form of the bill, and not in the cost or its bound", () => {
  const { folder, answer, text, bill, sum } = designed(`${ROAD}gateway: [3, 4, 5]\ngatewayPrice: 70.5`);
  const { cost, lowerBound, chosen } = designed(ROAD).answer;
  const totalCost = cost + 70.5;
  expect(answer).toMatchObject({ cost, lowerBound, chosen, totalCost });
  expect(answer.gateway).toMatchObject({ id: "gateway", at: [3, 4, 5], price: 70.5 });
  expect(bill.at(-1)).toMatchObject({ type: "gateway", x: "3", y: "4", z: "5", price: "70.5" });
  expect(sum).toBe(totalCost);
  expect(JSON.parse(text("design.json"))).toMatchObject({ cost, gateway: [3, 4, 5], gatewayPrice: 70.5, totalCost });
  expect(
    JSON.parse(text("map.geojson")).features.map(({ properties }: { properties: object }) => properties),
  ).toContainEqual(expect.objectContaining({ role: "gateway", price: 70.5 }));
  const { stdout } = picket(["design", "p.yaml"], folder);
  expect(stdout).toMatch(/^gateway +70.5 +3, 4, 5 +mains$/m);
  expect(stdout).toContain(`the bill comes to ${totalCost}.`);
});

test("a long bill, which is summed by type, has the gateway too", () => {
  const folder = scratch({ "p.yaml": `${ROAD.replace("[20, 0]", "[300, 0]")}gatewayPrice: 70` });
  expect(picket(["design", "p.yaml", "--method", "greedy"], folder).stdout).toMatch(/^mote +\d\d .*\ngateway +1 +70$/m);
});

test("the scenario has the gateway on mains, under an id that no sensor has, and the problem's board", () => {
  const listed = "k: 1\ncandidates: [{ id: gateway, price: 1, range: 30, at: [9, 1] }]";
  const { folder, bill } = designed(`${ROAD}${listed}\nsimulation: { board: microbit }`);
  expect(bill.map(({ id }) => id)).toEqual(["gateway", "gateway_"]);
  const { board, nodes } = picketJson(["sim", "plan/scenario.yaml", "--set", "battery.joules=0.001"], folder);
  expect(board.name).toBe("microbit");
  expect(nodes).toMatchObject([
    { id: "gateway_", alive: true },
    { id: "gateway", alive: false },
  ]);
});

test("a time limit gives the best plan so far", () => {
  const args = ["design", "--sets", "hard.txt", "--method", "exact", "--time-limit", "0.5"];
  const answer = picketJson(args, scratch({ "hard.txt": hardSets() }));
  expect(answer).toMatchObject({ stoppedEarly: true, cost: answer.chosen.length });
});

test("a long solve shows progress, and Ctrl-C gives the best plan so far", async () => {
  const args = [PICKET, "design", "--sets", "hard.txt", "--method", "exact", "--json"];
  const child = spawn(process.execPath, args, { cwd: scratch({ "hard.txt": hardSets() }) });
  onTestFinished(() => void child.kill());
  let stdout = "";
  child.stdout.on("data", (data) => (stdout += data));
  await new Promise((resolve) => child.stderr.on("data", (data) => /best cost/.test(data) && resolve(data)));
  child.kill("SIGINT");
  expect((await once(child, "close"))[0]).toBe(0);
  const { cost, lowerBound, chosen, stoppedEarly } = JSON.parse(stdout);
  expect(stoppedEarly).toBe(true);
  expect(chosen).toHaveLength(cost);
  expect(lowerBound).toBeLessThan(cost);
});

test("the depot goes from design to sim, where its targets have three trackers and are located to 1 m", () => {
  const folder = scratch();
  const { geometry, sensors } = picketJson(["design", "examples/design/depot.yaml", "--out", folder]);
  expect(geometry.met).toBe(true);
  expect(sensors).toContainEqual(expect.objectContaining({ carrier: "lorry" }));
  const { tracking, localization } = picketJson(["sim", join(folder, "scenario.yaml")]);
  expect(tracking.fullFraction).toBeGreaterThanOrEqual(0.95);
  expect(localization.source).toBe("gateway");
  expect(localization.made).toBeGreaterThan(0.95 * tracking.secondsInRange);
  expect(localization.medianError).toBeLessThan(1);
});
