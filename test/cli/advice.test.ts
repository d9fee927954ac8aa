/** Mistakes that newcomers make, and what they are told. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { picket, picketJson, scratch } from "../support/cli.js";

const SCENARIO = "seed: 1\nduration: 2\nnodes: [{id: a, x: 0, y: 0}]\n";

test.each([
  ["radio: {range: 50}", 2, /radio\.range: unknown key; this model's keys are model, txPower/],
  ["sensor: {range: 5}", 2, /sensor: unknown key; the keys here are .*sensing/],
  ["faults: [{at: 1, kill: a}, {at: 100, reboot: a}]", 0, /faults\[1\] never happens: the run ends at 2 s/],
  ["firmware: tracker\ncoverage: {k: 1}", 0, /the tracker firmware never sleeps/],
])("a scenario with %s", (line, status, message) => {
  const answer = picket(["sim", "s.yaml"], scratch({ "s.yaml": SCENARIO + line }));
  expect(answer).toMatchObject({ status, stderr: expect.stringMatching(message) });
});

test.each([
  [["build"], "t.hex", /add --board/],
  [["build", "--board", "microbit"], "t.wasm", /an image is a \.hex/],
  [["build", "--board", "microbit"], "t.UF2", /an image is a \.hex/],
  [["build", "--board", "posix"], "t.hex", /a program for this computer/],
  [["flash", "s.yaml", "--node", "a", "--board", "microbit"], "t.uf2", /a node's image is a \.hex or a \.bin/],
])("%j does not write %s, whose ending would mislead", (command, out, message) => {
  const folder = scratch({ "s.yaml": SCENARIO });
  expect(picket([...command, "--out", out], folder)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(message),
  });
  expect(existsSync(join(folder, out))).toBe(false);
});

test("a Cooja medium that loses frames is not taken for a perfect one in silence", () => {
  const medium = (ratio: string) => `<simconf><simulation>
    <radiomedium><transmitting_range>50</transmitting_range><success_ratio_rx>${ratio}</success_ratio_rx></radiomedium>
    <mote><interface_config><x>1</x><y>2</y></interface_config></mote></simulation></simconf>`;
  const folder = scratch({ "lossy.csc": medium("0.5"), "perfect.csc": medium("1.0") });
  expect(picket(["inspect", "lossy.csc"], folder).stderr).toMatch(/success_ratio_rx is 0\.5.*radio\.loss/);
  expect(picket(["inspect", "perfect.csc"], folder)).toMatchObject({ status: 0, stderr: "" });
});

test("inspect shows updates and readings", () => {
  const folder = scratch({
    "updates.csv": "op,id,x,y\nadd,a,1,2\nremove,a,,\n",
    "readings.csv": "t,node,target,rssi\n1,a,tag,-60\n",
  });
  expect(picketJson(["inspect", "updates.csv", "--as", "updates"], folder).counts).toEqual({ updates: 2 });
  expect(picketJson(["inspect", "readings.csv", "--as", "readings"], folder).readings).toEqual([
    { t: 1, node: "a", target: "tag", rssi: -60 },
  ]);
  expect(picket(["inspect", "readings.csv", "--as", "readings"], folder).stdout).toMatch(/rssi=rssi/);
});
