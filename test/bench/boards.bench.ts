// Prints the tables of docs/boards.md. `npx tsx test/bench/boards.bench.ts --write` also puts them there.
import { readFileSync, writeFileSync } from "node:fs";
import { format, resolveConfig } from "prettier";
import { packagePath } from "../../base/paths.js";
import { ActionKind, EventKind } from "../../host/abi/abi.js";
import { SLICE_PERIOD_US } from "../assembly/slices.js";
import { boardNames, loadBoard } from "../../host/board/boards.js";
import { buildImage } from "../../host/board/build.js";
import type { Firmware } from "../../host/module/load.js";
import { openFirmware } from "../../host/module/resolve.js";
import { movementRecords } from "../../host/records/movement.js";
import { loadScenario, makeScenario } from "../../io/scenario/index.js";
import { FULL_BUDGET } from "../boards/padding.js";
import { leastRamBytes, type Played, record, replay, withRam } from "../boards/replay.js";
import { YARD } from "../boards/yard.js";
import { target } from "./measure.js";

const KIB = 1024;

const firmware = {
  beacon: await openFirmware("beacon"),
  tracker: await openFirmware("tracker"),
  full: await openFirmware("full"),
};
type Profile = keyof typeof firmware;

const example = (name: string, node: string, ...set: string[]) =>
  record(loadScenario(packagePath("examples", name), { set }), firmware.full, node);
const yard = (name: Profile) => record(makeScenario({ ...YARD, firmware: name }), firmware[name], "5");

const recordings = {
  beacon: yard("beacon"),
  tracker: yard("tracker"),
  full: [...example("field.yaml", "9"), ...example("field.yaml", "1"), ...example("barrier.yaml", "1")],
};

const whole = (value: number): string => Math.round(value).toLocaleString("en");
/** The boards' clocks resolve 16 to 125 instructions. */
const rough = (value: number): string => whole(Number(value.toPrecision(value < 10_000 ? 2 : 3)));
const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);
const most = (values: number[]): number => values.reduce((best, value) => Math.max(best, value), 0);
const table = ([head, ...rows]: string[][], names: number): string =>
  [head, head.map((_, i) => (i < names ? "---" : "--:")), ...rows].map((row) => `| ${row.join(" | ")} |`).join("\n");

const sizes = [["Board", "Runtime", "Profile", "Flash", "RAM", "Least RAM", "Stack used", "Heap used", "Compiled"]];
const runs: { column: string; profile: Profile; played: Played[] }[] = [];
for (const board of boardNames().map(loadBoard)) {
  for (const runtime of board.toolchain === "arm" ? board.runtimes : []) {
    for (const profile of Object.keys(firmware) as Profile[]) {
      const image = await buildImage({ board, runtime, firmware: firmware[profile] });
      const { played, usage, compilations } = board.qemu ? await replay(image, recordings[profile]) : {};
      if (played) runs.push({ column: `\`${board.name}\`, ${runtime}`, profile, played });
      const used = [usage?.stackBytes, usage?.heapBytes].map((bytes) => (bytes ? whole(bytes) : ""));
      const { flashBytes, ramBytes, heapBytes } = image;
      const least = runtime === "wasm3" ? whole(leastRamBytes(image)) : "";
      const compiled = runtime === "wasm3" && compilations !== undefined ? whole(compilations) : "";
      sizes.push([
        `\`${board.name}\``,
        runtime,
        `\`${profile}\``,
        whole(flashBytes),
        whole(ramBytes),
        least,
        ...used,
        compiled,
      ]);
      if (usage?.heapBytes) target(`wasm3's heap over its estimate, ${profile}`, usage.heapBytes / heapBytes, "<=", 1);
      if (board.name !== "microbit" || profile !== "tracker") continue;
      target("KiB of flash, tracker on microbit", flashBytes / KIB, "<=", 48);
      target("KiB of RAM, tracker on microbit", ramBytes / KIB, "<=", 8);
    }
  }
}
target("KiB of WASM in full", firmware.full.bytes.length / KIB, "<=", FULL_BUDGET.bytes / KIB);
target("KiB of memory in full", firmware.full.memoryBytes / KIB, "<=", FULL_BUDGET.memoryBytes / KIB);

const costs = [["Profile", "Event", "Count", ...new Set(runs.map(({ column }) => column))]];
for (const profile of Object.keys(firmware)) {
  for (const [name, kind] of Object.entries(EventKind)) {
    const counts = runs
      .filter((run) => run.profile === profile)
      .map(({ played }) => played.filter(({ event }) => event.kind === kind).map(({ instructions }) => instructions));
    if (counts[0].length === 0) continue;
    const cells = counts.map((each) => `${rough(sum(each) / each.length)} (${rough(most(each))})`);
    costs.push([`\`${profile}\``, `\`${name}\``, whole(counts[0].length), ...cells]);
  }
}

/** All that QEMU gives netduinoplus2, in which `full` compiles each function at most once in a life. */
const AMPLE_RAM_BYTES = 192 * KIB;
const CACHE_EVENTS = 3000;

const cache = [
  ["Module", "RAM", "Events that compile", "Functions compiled", "Instructions for each", "For an event", "Most added"],
];
async function measureCache(name: string, firmware: Firmware, ramSizes: number[]): Promise<void> {
  const recording = [
    ["field.yaml", "9"],
    ["barrier.yaml", "1"],
  ].flatMap(([file, node]) =>
    record(loadScenario(packagePath("examples", file)), firmware, node).slice(0, CACHE_EVENTS),
  );
  let fittingWhole: Played[] | undefined;
  for (const ramBytes of [AMPLE_RAM_BYTES, ...ramSizes]) {
    const image = await buildImage({ board: withRam("netduinoplus2", ramBytes), runtime: "wasm3", firmware });
    const { played, compilations } = await replay(image, recording, { countCompilations: fittingWhole !== undefined });
    const baseline = (fittingWhole ??= played);
    const added = played.flatMap((step, i) =>
      step.compilations > 0 ? step.instructions - baseline[i].instructions : [],
    );
    cache.push([
      name,
      `${whole(ramBytes / KIB)} KiB`,
      played === baseline ? "" : `${whole(added.length)} of ${whole(played.length)}`,
      whole(compilations),
      added.length > 0 ? rough(sum(added) / compilations) : "",
      rough(sum(played.map(({ instructions }) => instructions)) / played.length),
      added.length > 0 ? rough(most(added)) : "",
    ]);
  }
}
const leastForFull = leastRamBytes(
  await buildImage({ board: loadBoard("netduinoplus2"), runtime: "wasm3", firmware: firmware.full }),
);
await measureCache(
  "`full`",
  firmware.full,
  [128 * KIB, leastForFull + 24 * KIB, leastForFull + 12 * KIB, leastForFull].filter((bytes) => bytes <= 128 * KIB),
);

/** The slices of the node's first solve: the timer events, a slice's gap apart at most, that end in its plan. */
function firstSolve(played: Played[]): { members: number; slices: number[] } {
  let slices: number[] = [];
  let deadlineUs = 0;
  for (const { event, actions, instructions } of played) {
    if (event.kind === EventKind.timer) slices.push(instructions);
    const plan = actions.find(({ kind, a }) => kind === ActionKind.report && a === movementRecords.reports.plan.tag);
    if (plan) return { members: Buffer.from(plan.data).readUInt16LE(12), slices };
    const timer = actions.findLast(({ kind }) => kind === ActionKind.timer);
    if (timer) deadlineUs = event.nowUs + timer.a;
    if (((deadlineUs - event.nowUs) | 0) > SLICE_PERIOD_US) slices = [];
  }
  throw new Error("the node made no plan");
}

const solves = [["Barrier", "Nodes", "Slices", "Instructions", "Longest slice"]];
const microbit = await buildImage({ board: loadBoard("microbit"), firmware: firmware.full });
const largest = ["nodes.random.count=24", "faults=[]"];
for (const [name, ...set] of [
  ["`examples/barrier.yaml`: a circle, min-max"],
  ["the same, min-sum", "barrier.minimize=sum"],
  ["min-max", ...largest],
  ["min-sum", ...largest, "barrier.minimize=sum"],
]) {
  const { members, slices } = firstSolve((await replay(microbit, example("barrier.yaml", "1", ...set))).played);
  solves.push([name, String(members), whole(slices.length), rough(sum(slices)), rough(most(slices))]);
}

const modules = Object.entries(firmware).map(([name, { bytes, memoryBytes }]) => [
  `\`${name}\``,
  whole(bytes.length),
  whole(memoryBytes),
]);
const tables = {
  modules: table([["Profile", "WASM", "Memory"], ...modules], 1),
  sizes: table(sizes, 3),
  costs: table(costs, 2),
  cache: table(cache, 1),
  solves: table(solves, 1),
};
for (const text of Object.values(tables)) console.log(`\n${await format(text, { parser: "markdown" })}`);

if (process.argv.includes("--write")) {
  const filepath = packagePath("docs/boards.md");
  const page = readFileSync(filepath, "utf8").replace(
    /<!-- table: (\w+) -->\n\n(\|.*\n)*/g,
    (_, name: keyof typeof tables) => `<!-- table: ${name} -->\n\n${tables[name]}\n`,
  );
  writeFileSync(filepath, await format(page, { ...(await resolveConfig(filepath)), filepath }));
}
