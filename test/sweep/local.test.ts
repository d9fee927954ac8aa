import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { EventKind } from "../../host/abi/abi.js";
import { PICKET, picket, picketJson, scratch } from "../support/cli.js";
import { mean } from "../support/sim.js";
import { handWritten } from "../support/wat.js";
import { answers, NODES, runFiles, startPicket, study, SWEEP, until } from "./support.js";

type Run = { seed: number; traceHash: string; metrics: Record<string, number> };

const table = (...file: string[]): Record<string, string>[] => parse(readFileSync(join(...file)), { columns: true });

test("one thread, two, four, and shards together or apart give one table, and the traces of `sim`", async () => {
  const folder = study();
  const { runs } = picketJson([...SWEEP, "--out", "one", "--jobs", "1"], folder) as { runs: Run[] };
  const expected = answers(folder, "one");
  expect(new Set(runs.map(({ traceHash }) => traceHash)).size).toBe(8);
  const alone = picketJson(["sim", "s.yaml", "--seed", "0", "--set", "sensing.range=3"], folder);
  expect(runs[0]).toMatchObject({ seed: 0, traceHash: alone.traceHash, metrics: { "radio.sent": alone.radio.sent } });
  const sent = table(folder, "one/summary.csv").find(({ metric }) => metric === "radio.sent")!;
  expect(Number(sent.mean)).toBeCloseTo(mean(runs.slice(0, 4).map(({ metrics }) => metrics["radio.sent"])));

  for (const jobs of ["2", "4"]) {
    expect(picketJson([...SWEEP, "--out", jobs, "--jobs", jobs], folder).runs).toEqual(runs);
    expect(answers(folder, jobs)).toEqual(expected);
  }

  const shard = (which: string, out: string) => [...SWEEP, "--jobs", "1", "--shard", which, "--out", out];
  await Promise.all(["0/2", "1/2"].map((which) => startPicket(shard(which, "shared"), folder).ended));
  expect(answers(folder, "shared")).toEqual(expected);

  // The second shard has its own copy of the files, as on another machine.
  const elsewhere = study();
  expect(picketJson(shard("1/2", "first"), folder)).toMatchObject({ complete: false, ran: 4, runs: { length: 4 } });
  expect(existsSync(join(folder, "first/summary.csv"))).toBe(false);
  picketJson(shard("2/2", "second"), elsewhere);
  const merge = ["--merge", "first", join(elsewhere, "second"), "first"];
  expect(picketJson([...SWEEP, "--out", "merged", ...merge], folder)).toMatchObject({ ran: 0, runs });
  expect(answers(folder, "merged")).toEqual(expected);

  const file = join(folder, "first/runs", runFiles(folder, "first")[0]);
  writeFileSync(file, readFileSync(file, "utf8").replace('"traceHash":"', "$&0"));
  const conflict = picket([...SWEEP, "--out", "merged", "--merge", "first"], folder);
  expect(conflict).toMatchObject({ status: 1, stderr: expect.stringContaining("has the trace") });
});

test("a sweep does only the runs that it lacks, and notices a changed input file", () => {
  const folder = study();
  const sweep = (seeds: string) =>
    picketJson(["sweep", "s.yaml", "--seeds", seeds, "--out", "o", "--jobs", "1"], folder);
  expect(sweep("1..2").ran).toBe(2);
  writeFileSync(join(folder, "o/runs", runFiles(folder, "o")[0]), '{"key":');
  expect(sweep("1..3")).toMatchObject({ ran: 2, table: [{ runs: 3 }] });
  writeFileSync(join(folder, "nodes.csv"), `${NODES}e,2,2\n`);
  expect(sweep("1..3")).toMatchObject({ ran: 3, table: [{ runs: 3, metrics: { "nodes.alive": { mean: 5 } } }] });
});

test("runs that trap or loop are named, and the rest are kept", () => {
  const atBoot = (what: string) =>
    handWritten({ body: `(if (i32.eq (local.get $kind) (i32.const ${EventKind.boot})) (then ${what}))` });
  const folder = scratch({
    "s.yaml": "duration: 1\nnodes: [{ id: n7, x: 0, y: 0 }]",
    "trap.wasm": atBoot("(unreachable)"),
    "loop.wasm": atBoot("(loop $again (br $again))"),
  });
  const vary = ["--vary", "firmware=trap.wasm,loop.wasm,beacon"];
  const { status, stdout, stderr } = picket(
    ["sweep", "s.yaml", "--seeds", "5", ...vary, "--jobs", "1", "--out", "o", "--json"],
    folder,
  );
  expect(status).toBe(1);
  expect(stderr).toContain("2 of 3 runs failed");
  expect(JSON.parse(stdout).runs).toMatchObject([
    { error: expect.stringMatching(/trapped .* on node n7 at [\d.]+ s, with seed 5/) },
    { error: expect.stringMatching(/looped .* on node n7 at [\d.]+ s, with seed 5/) },
    { traceHash: expect.any(String) },
  ]);
  expect(table(folder, "o/summary.csv").slice(0, 3)).toMatchObject([
    { n: "0", failed: "1" },
    { n: "0", failed: "1" },
    { n: "1", failed: "0" },
  ]);
});

test("Ctrl-C keeps the finished runs and leaves no table, not even an earlier one", async () => {
  const folder = study();
  const sweep = (seeds: string) => ["sweep", "s.yaml", "--seeds", seeds, "--out", "o", "--jobs", "1"];
  picketJson(sweep("1"), folder);
  const long = startPicket(sweep("1..10000"), folder);
  await until(() => runFiles(folder, "o").length >= 3);
  expect(await long.kill("SIGINT")).toMatchObject({ status: 130, stderr: expect.stringContaining("resumes") });
  expect(readdirSync(join(folder, "o"))).toEqual(["picket-sweep.json", "runs"]);
  expect(readdirSync(join(folder, "o/runs"))).toEqual(runFiles(folder, "o"));
  expect(picketJson(sweep("1..3"), folder).ran).toBe(0);
});

test("a disk that takes no more stops the sweep with nothing half-written", () => {
  const folder = study();
  const args = [...SWEEP, "--out", "o", "--jobs", "1"];
  const withRoom = (blocks: number) =>
    spawnSync("sh", ["-c", `ulimit -f ${blocks}; exec "$@"`, "sh", process.execPath, PICKET, ...args], {
      cwd: folder,
      encoding: "utf8",
    });
  expect(withRoom(1)).toMatchObject({ status: 2, stderr: expect.stringMatching(/runs.*cannot be written/) });
  expect(readdirSync(join(folder, "o/runs"))).toEqual([]);
  expect(withRoom(8)).toMatchObject({ status: 2, stderr: expect.stringContaining("cannot be written") });
  const left = readdirSync(join(folder, "o"), { recursive: true });
  expect(left.join()).not.toMatch(/summary|partial/);
  expect(picketJson(args, folder)).toMatchObject({ ran: 0, complete: true });
});

test.each([
  [["--vary", "sensing.range=3,wide"], /--vary sensing.range=wide: sensing.range/],
  [["--set", "faults=[{at: 1, kill: z}]"], /s.yaml: faults.*z/],
  [["--merge", "absent"], /absent: not the folder of a sweep/],
  [["--out", "later"], /is of version 2/],
  [["--out", "mine"], /plots: no sweep made it/],
  [["--out", "s.yaml"], /cannot be written/],
])("%j is refused before anything runs", (args, message) => {
  const folder = scratch({
    "s.yaml": "duration: 1\nnodes: [{ id: a, x: 0, y: 0 }]",
    "later/picket-sweep.json": '{"version": 2}',
    "mine/plots/keep.svg": "",
  });
  const refusal = picket(["sweep", "s.yaml", "--seeds", "1..2", "--out", "o", ...args], folder);
  expect(refusal).toMatchObject({ status: 2, stdout: "", stderr: expect.stringMatching(message) });
  expect(existsSync(join(folder, "o"))).toBe(false);
});
