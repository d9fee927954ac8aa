import { type Command, Option } from "commander";
import { InputError } from "../../base/errors.js";
import type { Point, Sensor } from "../../base/model.js";
import { requireSimplePolygon } from "../../base/polygon.js";
import { Inputs, type Update } from "../../io/read/index.js";
import { OutsideField } from "../../plan/coverage/crossing.js";
import { type CoverageDistances, CoverageMonitor, coverageOverTime, type Crossing } from "../../plan/coverage/index.js";
import { coverageSummary, flightSummary, withDegrees } from "../../report/summary/coverage.js";
import { warn } from "../../report/warnings.js";
import { addInputOptions, inputOptions, sensorsIn } from "../options/input.js";
import { outOption, type OutOption } from "../options/out.js";
import { numbersLike, positiveNumber } from "../options/values.js";
import { type JsonOption, printAnswer } from "../print.js";

interface Options extends JsonOption, OutOption {
  nodes?: string;
  from: number[];
  to: number[];
  field?: string;
  updates?: string;
  flights?: string;
  epsilon?: number;
}

const DEFAULT_EPSILON_METRES = 0.1;

export function define(command: Command): void {
  command
    .description("find the best-covered and the least-covered way between two points")
    .option("--nodes <FILE>", "the sensors: id,x,y")
    .requiredOption("--from <X,Y>", "where the paths start", numbersLike("X,Y"))
    .requiredOption("--to <X,Y>", "where the paths end", numbersLike("X,Y"))
    .option("--field <POLYGON>", "a file with the polygon that the paths must stay in")
    .option("--updates <FILE>", "changes to make one by one: op,id,x,y with op add, move or remove")
    .addOption(new Option("--flights <FILE>", "moving sensors, read like targets: t,id,x,y").conflicts("updates"))
    .option(
      "--epsilon <E>",
      `metres of error allowed for --flights (default: ${DEFAULT_EPSILON_METRES})`,
      positiveNumber,
    )
    .addOption(outOption())
    .addHelpText(
      "after",
      `
Examples:
  picket coverage --nodes motes.csv --from -5,0 --to 45,30
  picket coverage --nodes motes.csv --from 0,25 --to 50,25 --field yard.csv --updates changes.csv
  picket coverage --flights drones.csv --from 0,0 --to 500,0 --epsilon 0.5`,
    )
    .action(async (options: Options) => {
      try {
        await run(options);
      } catch (error) {
        if (!(error instanceof OutsideField)) throw error;
        const { end, metres } = error;
        throw new InputError(`--${end} ${options[end].join(",")} is ${metres} m outside the field in ${options.field}`);
      }
    });
  addInputOptions(command, ["nodes", "field", "updates", "targets"]);
}

async function run(options: Options): Promise<void> {
  if (!options.nodes && !options.flights) throw new InputError("give the sensors with --nodes, --flights or both");
  if (options.epsilon && !options.flights) throw new InputError("--epsilon is for --flights; the rest is exact");
  const inputs = new Inputs(warn);
  const sensors = options.nodes ? readSensors(inputs, options.nodes, options) : [];
  const flights = options.flights && inputs.targets(options.flights, inputOptions(options, "targets"));
  const crossing = readCrossing(inputs, options);
  const { out } = options;
  const shown = { file: options.flights ?? options.nodes!, coordinates: inputs, sensors, crossing };

  if (flights) {
    const clash = flights.find((flight) => sensors.some(({ id }) => id === flight.id));
    if (clash) throw new InputError(`${options.flights}: the id "${clash.id}" is also in ${options.nodes}`);
    const epsilon = options.epsilon ?? DEFAULT_EPSILON_METRES;
    const series = coverageOverTime(flights, crossing, { epsilon, fixed: sensors });
    const answer = { epsilon, series };
    if (out !== undefined) {
      const { writeFlights } = await import("../../report/results/coverage.js");
      await writeFlights({ out, answer, ...shown }, flights, series);
    }
    printAnswer(options, answer, () => flightSummary(series, epsilon));
    return;
  }
  const updates = options.updates ? inputs.updates(options.updates, inputOptions(options, "updates")) : [];
  const monitor = new CoverageMonitor(sensors, crossing);
  const coverage = monitor.coverage();
  const steps = updates.map((update) => applyUpdate(monitor, update, options.updates!));
  const answer = { ...withDegrees(coverage, inputs), steps };
  if (out !== undefined) {
    const { writeCoverage } = await import("../../report/results/coverage.js");
    await writeCoverage({ out, answer, ...shown }, coverage, updates, steps);
  }
  printAnswer(options, answer, () => coverageSummary(coverage, steps, updates, inputs));
}

function readSensors(inputs: Inputs, file: string, options: Options): Sensor[] {
  const sensors = sensorsIn(inputs, file, options);
  if (sensors.some(({ range }) => range !== sensors[0].range)) {
    warn(`${file}: the nodes' own ranges are not used: each distance is one range for all of them`);
  }
  return sensors;
}

function readCrossing(inputs: Inputs, options: Options): Crossing {
  let field: Point[] | undefined;
  if (options.field) {
    field = inputs.polygon(options.field, inputOptions(options, "field"));
    const describePoint = (point: Point): string => String(inputs.toSource(point).map((value) => +value.toFixed(7)));
    requireSimplePolygon(field, options.field, describePoint);
  }
  return { from: inputs.toMetres(options.from), to: inputs.toMetres(options.to), field };
}

function applyUpdate(monitor: CoverageMonitor, { op, id, x, y, line }: Update, file: string): CoverageDistances {
  try {
    if (op === "remove") monitor.remove(id);
    else monitor[op]({ id, x: x!, y: y! });
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${file}, line ${line}: cannot ${op}: ${error.message}`) : error;
  }
  return monitor.distances();
}
