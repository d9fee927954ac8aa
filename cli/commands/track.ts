import { type Command, Option } from "commander";
import { InputError } from "../../base/errors.js";
import { chooseSeed } from "../../base/seed.js";
import { POLICIES, type Policy } from "../../host/records/tracking.js";
import { Inputs } from "../../io/read/index.js";
import { comparePolicies, hasHeights, isOneDimensional, regionOf } from "../../plan/tracking/compare.js";
import { trackSummary } from "../../report/summary/track.js";
import { warn } from "../../report/warnings.js";
import { addInputOptions, inputOptions, sensorsIn } from "../options/input.js";
import { outOption, type OutOption } from "../options/out.js";
import { positiveInteger, positiveNumber, seedNumber } from "../options/values.js";
import { type JsonOption, printAnswer } from "../print.js";

interface Options extends JsonOption, OutOption {
  nodes: string;
  targets: string;
  range?: number;
  policy?: Policy;
  k: number;
  period: number;
  wait: boolean;
  seed?: number;
}

async function track(options: Options): Promise<void> {
  const inputs = new Inputs(warn);
  const sensors = sensorsIn(inputs, options.nodes, options);
  if (sensors.length === 0) throw new InputError(`${options.nodes}: has no nodes`);
  const tracks = inputs.targets(options.targets, inputOptions(options, "targets"));
  const spatial = hasHeights(tracks);
  const regions = sensors.map((sensor) => {
    const range = sensor.range ?? options.range;
    if (range === undefined) throw new InputError(`${options.nodes}: node ${sensor.id} has no range: give --range`);
    return regionOf(sensor, range, spatial);
  });

  const onALine = isOneDimensional(sensors, tracks);
  if (options.policy === "interval" && !onALine) warn("`interval` keeps its bound only on a line along x");
  const policies = options.policy ? [options.policy] : POLICIES.filter((policy) => onALine || policy !== "interval");
  const { k, period, seed = chooseSeed() } = options;
  const comparison = comparePolicies(regions, tracks, { policies, k, period, seed, awaitHeading: options.wait });
  const { ply } = comparison;
  const optimal = comparison.optimal.assignments;
  if (optimal === 0) warn("no target comes in range of a node: check the units, --range and --offset");
  const counts = Object.entries(comparison.policies).map(([name, { assignments }]) => [name, assignments] as const);
  const [policy, assignments] = counts[0];
  const shares = Object.entries(comparison.policies).map(([name, way]) => [name, way.trackedFraction] as const);
  const tracked = { trackedFraction: shares[0][1], trackedFractions: Object.fromEntries(shares) };

  const answer = { policy, assignments, optimal, ply, k, seed, policies: Object.fromEntries(counts), ...tracked };
  if (options.out !== undefined) {
    const { writeTrack } = await import("../../report/results/track.js");
    const ranged = sensors.map((sensor) => ({ ...sensor, range: sensor.range ?? options.range }));
    await writeTrack({
      out: options.out,
      file: options.targets,
      answer,
      coordinates: inputs,
      sensors: ranged,
      tracks,
      comparison,
    });
  }
  printAnswer(options, answer, () => trackSummary(answer, sensors.length, tracks.length));
}

export function define(command: Command): void {
  command
    .description("compare handover policies with the offline optimum, with no radio")
    .requiredOption("--nodes <FILE>", "id,x,y, and optionally z and range")
    .requiredOption("--targets <FILE>", "t,id,x,y, and optionally z")
    .option("--range <R>", "sensing range in metres, for nodes without their own", positiveNumber)
    .addOption(new Option("--policy <P>", "run only this one").choices(POLICIES))
    .option("--k <C>", "trackers that hold each target at once", positiveInteger, 1)
    .option("--period <S>", "seconds between the readings that predictive and hysteresis use", positiveNumber, 0.1)
    .option("--no-wait", "predictive picks a new target's first tracker at once, before it has a heading")
    .option("--seed <N>", "absent: chosen and printed", seedNumber)
    .addOption(outOption())
    .addHelpText("after", "\nExample:\n  picket track --nodes motes.csv --targets walkers.csv --range 6")
    .action(track);
  addInputOptions(command, ["nodes", "targets"]);
}
