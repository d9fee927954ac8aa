import { type Command, Option } from "commander";
import { InputError } from "../../base/errors.js";
import type { Point, Sensor } from "../../base/model.js";
import { requireSimplePolygon } from "../../base/polygon.js";
import { Inputs } from "../../io/read/index.js";
import { checkSensors, pointText } from "../../plan/barrier/checks.js";
import { type Barrier, type BarrierOptions, planBarrier } from "../../plan/barrier/index.js";
import { DEFAULT_EPSILON } from "../../plan/barrier/spacing.js";
import type { Line } from "../../plan/barrier/types.js";
import { barrierSummary, MOVES_SHOWN, planWithDegrees } from "../../report/summary/barrier.js";
import { warn } from "../../report/warnings.js";
import { addInputOptions, inputOptions, sensorsIn } from "../options/input.js";
import { outOption, type OutOption } from "../options/out.js";
import { numbersLike, positiveNumber } from "../options/values.js";
import { type JsonOption, printAnswer } from "../print.js";

interface Options extends JsonOption, OutOption, BarrierOptions {
  nodes: string;
  circle?: number[];
  polygon?: string;
  segment?: number[];
  points?: string;
  line?: number[];
}

/** The least sum for more nodes than this takes minutes. */
const SLOW_SUM = 2000;

export function define(command: Command): void {
  command
    .description("plan where each node drives to form a barrier, with the least movement")
    .requiredOption("--nodes <FILE>", "where the nodes are: id,x,y and perhaps weight")
    .option("--circle <X,Y,R>", "space them equally on a circle; R is in metres", numbersLike("X,Y,R"))
    .option("--polygon <FILE>", "space them equally along a polygon's boundary")
    .option("--segment <X1,Y1,X2,Y2>", "space them equally from end to end", numbersLike("X1,Y1,X2,Y2"))
    .option("--points <FILE>", "cover these points from a line; needs --range")
    .option("--line <X1,Y1,X2,Y2>", "two places on that line (default: the x axis)", numbersLike("X1,Y1,X2,Y2"))
    .option("--range <R>", "the sensing range in metres; exits 1 if the nodes are too few", positiveNumber)
    .addOption(new Option("--minimize <WHAT>", "the dearest move (default) or all together").choices(["max", "sum"]))
    .option("--epsilon <E>", "the share by which a sum may exceed the optimum", positiveNumber, DEFAULT_EPSILON)
    .addOption(new Option("--along <PATH>", "for nodes that start on the circle").choices(["arc", "chord"]))
    .option("--approximate", "a quick sum on a circle, within π+1 times the optimum")
    .option("--leave-unneeded", "nodes that the barrier does not need at --range stay where they are")
    .addOption(outOption())
    .addHelpText("after", "\nExample:\n  picket barrier --nodes robots.csv --circle 0,0,50 --minimize sum --range 14")
    .action(run);
  addInputOptions(command, ["nodes", "polygon", "points"]);
}

async function run(options: Options): Promise<void> {
  const shapes = ["circle", "polygon", "segment", "points"].filter((shape) => shape in options);
  if (shapes.length !== 1) throw new InputError("give exactly one of --circle, --polygon, --segment and --points");
  if (options.line && !options.points) throw new InputError("--line goes with --points");
  if ((options.points || options.leaveUnneeded) && options.range === undefined) {
    throw new InputError(`${options.points ? "--points" : "--leave-unneeded"} needs --range`);
  }
  const inputs = new Inputs(warn);
  const sensors = readSensors(inputs, options);
  const describePoint = (point: Point): string => pointText(inputs.toSource(point));
  const barrier = readBarrier(inputs, options, describePoint);
  if (options.minimize === "sum" && sensors.length > SLOW_SUM && !options.approximate && !options.points) {
    warn(`the least sum for ${sensors.length} nodes can take long; --minimize max and --approximate are quick`);
  }

  const plan = planBarrier(sensors, barrier, { ...options, describePoint });
  if (plan.leavePolygon.length > 0) {
    const ids = plan.leavePolygon.slice(0, MOVES_SHOWN).join(", ");
    warn(`${plan.leavePolygon.length} of the straight moves leave the polygon on the way, such as those of: ${ids}`);
  }
  const answer = inputs.geographic ? planWithDegrees(plan, inputs) : plan;
  if (options.out !== undefined) {
    const { writeBarrier } = await import("../../report/results/barrier.js");
    await writeBarrier({
      out: options.out,
      file: options.nodes,
      answer,
      coordinates: inputs,
      sensors,
      barrier,
      plan,
      options,
    });
  }
  printAnswer(options, answer, () => barrierSummary(plan, sensors, inputs));
}

function readSensors(inputs: Inputs, options: Options): Sensor[] {
  const sensors = sensorsIn(inputs, options.nodes, options);
  checkSensors(sensors, options.nodes);
  if (sensors.some(({ range }) => range !== undefined && range !== options.range)) {
    warn(`${options.nodes}: the nodes' own ranges are not used; a barrier has one range, given by --range`);
  }
  return sensors;
}

function readBarrier(inputs: Inputs, options: Options, describePoint: (point: Point) => string): Barrier {
  const lineOf = (ends: number[]): Line => [...inputs.toMetres(ends.slice(0, 2)), ...inputs.toMetres(ends.slice(2))];
  if (options.circle) return { circle: [...inputs.toMetres(options.circle.slice(0, 2)), options.circle[2]] };
  if (options.segment) return { segment: lineOf(options.segment) };
  if (options.polygon !== undefined) {
    const polygon = inputs.polygon(options.polygon, inputOptions(options, "polygon"));
    requireSimplePolygon(polygon, options.polygon, describePoint);
    return { polygon };
  }
  const points = inputs.points(options.points!, inputOptions(options, "points"));
  if (inputs.geographic && !options.line) throw new InputError("longitude and latitude have no x axis: give --line");
  return { points, line: options.line && lineOf(options.line) };
}
