import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { packagePath } from "../../base/paths.js";
import { loadBoard } from "../../host/board/boards.js";
import { buildImage } from "../../host/board/build.js";
import { picket, picketJson, scratch } from "../support/cli.js";
import { profile } from "../support/sim.js";
import { testWith } from "../support/tools.js";
import { imageFor, PATIENTLY, POSIX, STACK_RESERVE_BYTES, startPicket, startPosix, TARGETS } from "./targets.js";
import { YARD } from "./yard.js";

function yard(changes: object = {}): string {
  return join(scratch({ "yard.json": JSON.stringify({ ...YARD, ...changes }) }), "yard.json");
}

const SHORT = { duration: 3, faults: [] };

describe.each(TARGETS)("$board with $runtime", ({ board, runtime, tools }) => {
  testWith(...tools)("gives what picket sim gives, over 2,000 events at its node", () => {
    const file = yard();
    const place = [
      "--node",
      "5",
      "--emulate",
      board,
      "--runtime",
      runtime,
      ...(board === "posix" ? ["--sanitize"] : []),
    ];
    const { hil, ...result } = picketJson(["hil", file, ...place]);
    expect(result).toEqual(picketJson(["sim", file]));
    expect(hil.boards).toMatchObject([{ node: "5", board, runtime, costs: { boot: { count: 2 } } }]);
    expect(hil.boards[0].events).toBeGreaterThanOrEqual(2000);
    expect(result.tracking.assignments).toBeGreaterThan(20);
  });
});

describe.each([TARGETS[2], TARGETS[3]])("full on $board with $runtime", ({ board, runtime, tools }) => {
  for (const [example, node, kinds] of [
    ["barrier.yaml", "1", ["arrival"]],
    ["field.yaml", "9", ["battery", "timestamp", "scan"]],
  ] as const) {
    testWith(...tools)(
      `gives what picket sim gives on ${example}, within the RAM that picket build states`,
      async () => {
        const file = packagePath("examples", example);
        const { hil, ...result } = picketJson(["hil", file, "--node", node, "--emulate", board, "--runtime", runtime]);
        expect(result).toEqual(picketJson(["sim", file]));
        const [{ costs, stackBytes, heapBytes }] = hil.boards;
        expect(Object.keys(costs)).toEqual(expect.arrayContaining(["frame", "sent", ...kinds]));
        const image = await buildImage({ board: loadBoard(board), runtime, firmware: profile("full") });
        expect(heapBytes).toBeLessThanOrEqual(image.heapBytes);
        expect(stackBytes + STACK_RESERVE_BYTES[runtime]).toBeLessThanOrEqual(image.stackBytes);
      },
    );
  }
});

describe("picket hil", () => {
  const test = testWith(...POSIX.tools);
  const plugIn = async (name: string) => startPosix((await imageFor(POSIX, profile(name))).program);

  test("takes real and emulated boards together, and a port again", async () => {
    const file = yard(SHORT);
    const { traceHash } = picketJson(["sim", file]);
    const { port } = await plugIn("tracker");
    const both = ["--node", "2", "--emulate", "posix", "--node", "5", "--port", port, "--sanitize"];
    expect(picketJson(["hil", file, ...both])).toMatchObject({
      traceHash,
      hil: { boards: [{ node: "2" }, { node: "5" }] },
    });
    expect(picket(["hil", file, "--node", "1", "--port", port]).stdout).toContain(traceHash);
  });

  test("writes the files of picket sim with --out", () => {
    const [file, folder] = [yard(SHORT), scratch()];
    picketJson(["sim", file, "--out", "sim"], folder);
    const result = picketJson(["hil", file, "--node", "5", "--emulate", "posix", "--sanitize", "--out", "hil"], folder);
    const read = (...parts: string[]) => readFileSync(join(folder, ...parts), "latin1");
    expect(readdirSync(join(folder, "hil"))).toEqual(readdirSync(join(folder, "sim")));
    for (const name of ["trace.jsonl", "frames.pcap", "node-totals.csv"])
      expect(read("hil", name)).toBe(read("sim", name));
    expect(JSON.parse(read("hil", "result.json"))).toEqual({ version: 1, ...result });
  });

  test("names the first event at which a board differs, and does not show the key", async () => {
    const { port } = await plugIn("beacon");
    const { status, stdout, stderr } = picket(["hil", yard(), "--node", "5", "--port", port, "--json"]);
    expect(status).toBe(1);
    expect(stderr).toMatch(/runs another module than tracker/);
    expect(stderr).toMatch(/node 5: the board and the simulated module differ at event \d+ \(boot\)/);
    const { difference, boards } = JSON.parse(stdout).hil;
    expect(difference.event).toBe(boards[0].costs.setting.count + 1);
    expect(difference.simulated).toContain("sensor(on 1)");
    expect(difference.board).not.toContain("sensor(on 1)");
  });

  /** A run of a day, once the board has had some hundreds of its events. */
  async function longRun(...options: string[]) {
    const board = await plugIn("tracker");
    const run = startPicket([
      "hil",
      yard({ duration: 86_400 }),
      "--node",
      "5",
      "--port",
      board.port,
      "--json",
      ...options,
    ]);
    const bytesRead = () => Number(/rchar: (\d+)/.exec(readFileSync(`/proc/${board.pid}/io`, "utf8"))![1]);
    const before = bytesRead();
    await vi.waitFor(() => expect(bytesRead() - before).toBeGreaterThan(100_000), PATIENTLY);
    return { board, run };
  }

  async function expectResultsSoFar({ ended }: ReturnType<typeof startPicket>, reason: RegExp) {
    const { status, stdout, stderr } = await ended;
    expect(status).toBe(1);
    expect(stderr).toMatch(reason);
    expect(stderr.trim().split("\n")).toHaveLength(1);
    const { hil, radio, nodes } = JSON.parse(stdout);
    expect(hil.stopped.time).toBeGreaterThan(0);
    expect(hil.stopped.time).toBeLessThan(86_400);
    expect(radio.sent).toBeGreaterThan(0);
    expect(nodes).toHaveLength(9);
  }

  test("ends with the results so far when a board is unplugged", async () => {
    const { board, run } = await longRun();
    await board.unplug();
    await expectResultsSoFar(run, /node 5: \S+ was unplugged; the run ended at [\d.]+ s/);
  });

  test("writes the results so far, marked as such", async () => {
    const out = join(scratch(), "out");
    const { board, run } = await longRun("--out", out);
    await board.unplug();
    expect((await run.ended).status).toBe(1);
    const { duration, hil } = JSON.parse(readFileSync(join(out, "result.json"), "utf8"));
    expect(hil.stopped).toMatchObject({ time: duration, reason: expect.stringMatching(/unplugged/) });
    expect(readFileSync(join(out, "report.html"), "utf8")).toContain("was unplugged");
  });

  test("ends with the results so far when a board falls silent", async () => {
    const { board, run } = await longRun("--timeout", "3");
    process.kill(board.pid, "SIGSTOP");
    await expectResultsSoFar(run, /node 5: \S+ gave no answer in 3 s/);
  });

  test("ends with the results so far at Ctrl-C", async () => {
    const { run } = await longRun();
    run.child.kill("SIGINT");
    await expectResultsSoFar(run, /interrupted/);
  });
});

test.each([
  ["--node 5", /needs one --port or --emulate/],
  ["--node 5 --node 5 --emulate posix", /--node 5 is given twice/],
  ["--node 77 --emulate posix", /yard.json: --node: there is no node "77"/],
  ["--node 5 --emulate microbit-v2", /no emulator of microbit-v2/],
  ["--node 5 --emulate pico", /no board named "pico"/],
  ["--node 5 --emulate microbit --runtime wasm3", /wasm3 does not fit microbit/],
  ["--node 5 --port absent", /absent: cannot be opened as a serial port/],
])("picket hil %s is refused", (options, message) => {
  const { status, stdout, stderr } = picket(["hil", yard(), ...options.split(" ")]);
  expect([status, stdout]).toEqual([2, ""]);
  expect(stderr).toMatch(message);
});
