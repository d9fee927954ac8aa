import { describe, expect, test } from "vitest";
import { picket, picketJson, scratch } from "../support/cli.js";
import { handWritten } from "../support/wat.js";

const FILES = {
  "in/motes.txt": "a 0 0\nb 8 0\nc 16 0\n",
  "in/walk.csv": "t,id,x,y\n0,w,-2,1\n20,w,18,1\n",
  "in/s.yaml": "version: 1\nnodes: motes.txt\ntargets: walk.csv\nsensing: { range: 6 }\n",
};

describe("picket sim", () => {
  test("reads files beside the scenario, chooses a seed, and replays it", () => {
    const folder = scratch(FILES);
    const first = picketJson(["sim", "in/s.yaml"], folder);
    expect(first).toMatchObject({ duration: 20, tracking: { assignments: 3, optimal: 3 } });
    expect(first.nodes[1]).toMatchObject({ id: "b", x: 8, y: 0, alive: true, awake: true, moved: 0 });
    expect(picketJson(["sim", "in/s.yaml", "--seed", String(first.seed)], folder)).toEqual(first);
    expect(picket(["sim", "in/s.yaml", "--seed", "0"], folder).stdout).toMatch(/seed 0,[^]*optimal 3/);
  });

  test("--set replaces, adds and reaches into a file's options", () => {
    const settings = ["targets.timeScale=2", "faults=[{at: 1, kill: a}]", "faults.0.kill=c"].flatMap((text) => [
      "--set",
      text,
    ]);
    const { duration, nodes } = picketJson(["sim", "in/s.yaml", ...settings], scratch(FILES));
    expect([duration, nodes[0].alive, nodes[2].alive]).toEqual([40, true, false]);
  });

  test.each([
    [["--set", "radio.modle=disk"], /--set radio\.modle=disk: radio\.modle: unknown key/],
    [["--set", "faults=[{at: 1, kill: z}]"], /s\.yaml: faults\[0\]\.kill: there is no node "z"/],
    [["--set", "nodes=gone.csv"], /gone\.csv: no such file/],
    [["--set", "firmware=own.wasm"], /own\.wasm[^]*abort/],
    [["--set", "targets=[]"], /duration: is needed/],
    [["--seed", "1.5"], /--seed.*whole number/],
  ])("%j exits 2 with one message", (flags, message) => {
    const own = handWritten({ imports: '(import "env" "abort" (func))' });
    const { status, stdout, stderr } = picket(
      ["sim", "in/s.yaml", "--json", ...flags],
      scratch({ ...FILES, "in/own.wasm": own }),
    );
    expect([status, stdout]).toEqual([2, ""]);
    expect(stderr).toMatch(message);
    expect(stderr).not.toMatch(/\n\s+at /);
  });

  test("stops a module that loops for ever, and names the node and the time", () => {
    const folder = scratch({ ...FILES, "in/own.wasm": handWritten({ body: "(loop $again (br $again))" }) });
    const { status, stderr } = picket(["sim", "in/s.yaml", "--set", "firmware=own.wasm"], folder);
    expect([status, stderr]).toEqual([1, expect.stringMatching(/looped.*on node a at 0\.000000 s/)]);
  });
});

describe("picket track", () => {
  const track = ["track", "--nodes", "in/motes.txt", "--targets", "in/walk.csv"];

  test("compares the policies, or runs one", () => {
    const folder = scratch(FILES);
    expect(picket([...track, "--range", "6"], folder).stdout).toMatch(/optimal +3[^]*predictive +3[^]*hysteresis/);
    const one = picketJson([...track, "--range", "6", "--policy", "nearest", "--k", "2", "--seed", "4"], folder);
    expect(one).toEqual({
      policy: "nearest",
      assignments: 3,
      optimal: 3,
      ply: 2,
      k: 2,
      seed: 4,
      policies: { nearest: 3 },
      trackedFraction: 1,
      trackedFractions: { nearest: 1 },
    });
  });

  test.each([
    [[], /node a has no range: give --range/],
    [["--range", "-1"], /--range.*above 0/],
    [["--range", "6", "--policy", "best"], /predictive, randomized/],
  ])("%j exits 2", (flags, message) => {
    expect(picket([...track, ...flags], scratch(FILES))).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(message),
    });
  });
});

test("every command's help has an example", () => {
  const commands = [
    ...picket(["--help"])
      .stdout.split("Commands:")[1]
      .matchAll(/^ {2}(?!help|picket)(\w+)/gm),
  ].map((match) => match[1]);
  expect(commands).toEqual(expect.arrayContaining(["sim", "track", "build"]));
  for (const command of commands)
    expect(picket([command, "--help"]).stdout).toMatch(new RegExp(`Examples?:[^]*picket ${command}`));
});
