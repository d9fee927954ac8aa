import * as z from "zod";
import { InputError } from "../../base/errors.js";
import type { Point } from "../../base/model.js";
import { checkBarrier, pointText } from "../../plan/barrier/checks.js";
import type { Barrier, Line } from "../../plan/barrier/types.js";
import type { Positioning, Scenario } from "../../sim/scenario.js";
import { isFile, type ScenarioContext } from "./context.js";
import { fileForms, point, positive, seconds } from "./values.js";

const SHAPES = ["circle", "polygon", "segment", "points"] as const;

/** A node that goes by fixes ends near its post, never on it. */
const MARGIN_WITH_POSITIONING = 0.1;

const line = z.union([
  z.tuple([z.number(), z.number(), z.number(), z.number()]),
  z.tuple([point, point]).transform(([from, to]): Line => [...from, ...to]),
]);

const barrier = z.strictObject({
  circle: z.tuple([z.number(), z.number(), positive]).optional().describe("x, y and the radius in metres"),
  polygon: z
    .union([...fileForms, z.array(point).min(3)])
    .optional()
    .describe("Its corners in order, or a file"),
  segment: line.optional().describe("x1, y1, x2, y2"),
  points: z
    .union([...fileForms, z.array(point).min(1)])
    .optional()
    .describe("Places to cover from a line, or a file"),
  line: line.optional().describe("Two places on the line of `points`; by default the x axis"),
  minimize: z.enum(["max", "sum"]).default("max").describe("The dearest move, or all together"),
  epsilon: z.number().min(1e-5).max(10).default(0.001).describe("The share by which a plan may exceed the optimum"),
  followBattery: z.boolean().default(false).describe("Divide each weight by the joules left"),
  radioRange: positive.optional().describe("Metres within which silence means death; by default the radio's range"),
  margin: z
    .number()
    .min(0)
    .max(0.9)
    .optional()
    .describe("For `points`: the share of the range that plans leave spare; by default 0, or 0.1 with `positioning`"),
  pace: z.number().min(0.25).max(100).default(1).describe("Multiplies every wait of the protocol"),
  wait: seconds.default(0).describe("Seconds from the first boot until nodes plan"),
});

export const movementShape = { barrier: barrier.optional().describe("Nodes drive to form it") };

type Written = z.output<typeof barrier>;

function shapeOf({ circle, polygon, segment, points, line }: Written, context: ScenarioContext): Barrier {
  const { inputs } = context;
  const toMetres = (place: readonly number[]): Point => inputs.toMetres(place);
  const lineOf = (ends: Line): Line => [...toMetres(ends.slice(0, 2)), ...toMetres(ends.slice(2))];
  if (circle) return { circle: [...toMetres(circle), circle[2]] };
  if (segment) return { segment: lineOf(segment) };
  if (polygon) return { polygon: isFile(polygon) ? inputs.polygon(...context.file(polygon)) : polygon.map(toMetres) };
  const places = isFile(points) ? inputs.points(...context.file(points)) : points!.map(toMetres);
  if (inputs.geographic && !line) context.refuse(["barrier", "line"], "is needed: degrees have no x axis");
  return { points: places, line: line && lineOf(line) };
}

export function resolveMovement(
  { barrier, positioning }: { barrier?: Written; positioning?: Positioning },
  context: ScenarioContext,
): Pick<Scenario, "barrier"> {
  if (!barrier) return {};
  const { minimize, epsilon, followBattery, radioRange, pace, wait } = barrier;
  if (SHAPES.filter((name) => barrier[name] !== undefined).length !== 1)
    context.refuse(["barrier"], "needs exactly one of circle, polygon, segment and points");
  if (barrier.line && !barrier.points) context.refuse(["barrier", "line"], "goes only with points");
  if (barrier.points && minimize === "sum") context.refuse(["barrier", "minimize"], "must be max for points");
  if (barrier.margin !== undefined && !barrier.points) context.refuse(["barrier", "margin"], "goes only with points");
  const margin = barrier.margin ?? (barrier.points && positioning ? MARGIN_WITH_POSITIONING : undefined);
  const shape = shapeOf(barrier, context);
  try {
    checkBarrier(shape, { describePoint: (place) => pointText(context.inputs.toSource(place)) });
  } catch (error) {
    if (error instanceof InputError) context.refuse(["barrier"], error.message);
    throw error;
  }
  return { barrier: { shape, minimize, epsilon, followBattery, radioRange, margin, pace, wait } };
}
