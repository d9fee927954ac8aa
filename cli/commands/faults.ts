import { availableParallelism } from "node:os";
import { join } from "node:path";
import { type Command, InvalidArgumentError } from "commander";
import { InputError } from "../../base/errors.js";
import { writeWhole } from "../../base/write-whole.js";
import { isProfile } from "../../host/module/bundled.js";
import { openFirmware } from "../../host/module/resolve.js";
import { SEARCH_FEATURES, type SearchFeature } from "../../sweep/faults/draw.js";
import { scenarioText } from "../../sweep/faults/scenario.js";
import { search } from "../../sweep/faults/search.js";
import { failureText, Tally } from "../../sweep/faults/tally.js";
import { positiveInteger } from "../options/values.js";
import { type JsonOption, printAnswer } from "../print.js";

interface Options extends JsonOption {
  seeds: [first: number, last: number];
  firmware: string;
  features?: SearchFeature[];
  out?: string;
  jobs: number;
}

const REPORT_EVERY_MS = 10_000;
const SCENARIOS_WRITTEN = 100;

function seedRange(text: string): Options["seeds"] {
  const [, first, last = first] = /^\s*(\d{1,15})(?:\s*\.\.\s*(\d{1,15}))?\s*$/.exec(text) ?? [];
  if (Number(first) <= Number(last)) return [Number(first), Number(last)];
  throw new InvalidArgumentError("It must be a whole number, or two in the form A..B with A at most B.");
}

function featureList(text: string): SearchFeature[] {
  const names = text.split(",").map((name) => name.trim()) as SearchFeature[];
  if (names.every((name) => SEARCH_FEATURES.includes(name)))
    return SEARCH_FEATURES.filter((one) => names.includes(one));
  throw new InvalidArgumentError(`It must be some of ${SEARCH_FEATURES.join(",")}.`);
}

function usualFeatures(firmware: string): SearchFeature[] {
  if (firmware === "beacon") throw new InputError("--firmware: beacon does none of the things that the search checks");
  return firmware === "tracker" ? ["tracking", "hostile", "board"] : SEARCH_FEATURES;
}

async function faults(options: Options): Promise<void> {
  const { seeds, firmware: name, features = usualFeatures(name), out, jobs } = options;
  const [first, last] = seeds;
  const firmware = await openFirmware(name);
  const { withBoundsChecks } = await import("../../host/module/guard.js");
  const tally = new Tally();
  const progress = (): void => console.error(`${tally.seeds} of ${last - first + 1} seeds; ${tally.failed} failed`);
  const ticker = setInterval(progress, REPORT_EVERY_MS).unref();
  const plan = { first, last, features, name, bytes: firmware.bytes, guardedBytes: withBoundsChecks(firmware) };
  await search(plan, jobs, (verdict) => {
    const { seed, violation } = verdict;
    tally.add(verdict);
    if (violation ? tally.failed > SCENARIOS_WRITTEN : first !== last) return;
    const text = violation ? failureText({ seed, ...violation }) : `seed ${seed} passes`;
    // At once, so that a search that is interrupted has not been in vain.
    if (first !== last) console.error(`seed ${seed} failed`);
    if (out) writeWhole(join(out, `seed-${seed}.yaml`), scenarioText(seed, features, name, text));
  });
  clearInterval(ticker);
  printAnswer(options, tally, () => tally.summary());
  if (tally.failed === 0) return;
  const again = out ? `picket sim ${join(out, `seed-${tally.failures[0].seed}.yaml`)} replays the first` : "";
  console.error(
    `picket: ${tally.failed} of ${tally.seeds} seeds failed; ${again || "--out DIR writes their scenarios"}`,
  );
  if (!options.features && !isProfile(name)) {
    console.error(`picket: all of ${features.join(",")} were checked; if ${name} does only some, give --features`);
  }
  process.exitCode = 1;
}

export function define(command: Command): void {
  command
    .description("search for faults: each seed draws a network and what goes wrong in it, and checkers judge the run")
    .requiredOption("--seeds <A..B>", "the seeds to try, or one seed", seedRange)
    .option("--firmware <NAME>", "full, tracker, a .wasm file or a .ts entry file", "full")
    .option("--features <LIST>", `what the firmware does; by default ${SEARCH_FEATURES.join(",")}`, featureList)
    .option("--out <DIR>", "write the scenario of each seed that fails, or of the one seed, for `picket sim`")
    .option("--jobs <N>", "threads", positiveInteger, availableParallelism())
    .addHelpText("after", "\nExample:\n  picket faults --seeds 1..500 --out failures")
    .action(faults);
}
