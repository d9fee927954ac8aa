// What an installer tells each node about the barrier: never where the others are, nor how many.
import { createHash } from "node:crypto";
import type { Point } from "../../base/model.js";
import { boxAround } from "../../base/polygon.js";
import { encodeRecord, type TaggedBytes } from "../../host/records/layout.js";
import { movementRecords, ON_NODE_LIMITS } from "../../host/records/movement.js";
import { lengthOf } from "../../plan/barrier/checks.js";
import { outlineOf } from "../../plan/barrier/outline.js";
import type { Barrier } from "../../plan/barrier/types.js";
import type { BarrierGoal, Briefing, Deployment } from "../deployment.js";
import { networkTiming } from "../network/timing.js";
import type { Survey, SurveyedNode } from "../survey.js";

const { settings } = movementRecords;

/** As in the solvers' `Shape`. */
const SHAPE_NUMBERS = { circle: 0, polygon: 1, segment: 2, points: 3 };
const SLOTS_IN_PACE = 3;
/** With a gateway, the pace is the network's own: its shortest Trickle interval. */
const PACES_IN_BEACON_PERIOD = 16;
/** Keeps the longest wait well inside half a turn of the node's clock. */
const LONGEST_PACE_SECONDS = 15;
/** Nodes count `wait` down in a 32-bit float, by beats of 14 paces or more. From more paces than this, a beat takes nothing. */
const LONGEST_WAIT_PACES = 14 * 2 ** 23;
/** Of the radio's range. Places are rounded, so a node at its very edge may not be heard. */
const SURE_RANGE_SHARE = 0.9999;
/** Wheels that slip take a longer way. Nobody knows by how much, and too short a guess costs at worst another plan. */
const DETOUR_ALLOWANCE = 1.2;
/** The firmware's weights span 2^31, and batteries take some of that. */
const WEIGHT_SPAN = 10_000;

/** A node on a carrier has no wheels, and takes no part. */
export const moversOf = ({ nodes }: Survey): SurveyedNode[] => nodes.filter(({ carried }) => !carried);

/** A plan has one sensing range: the least. */
export const rangeOf = (survey: Survey): number =>
  moversOf(survey).reduce((least, { range }) => Math.min(least, range), Infinity);

/** A plan for points leaves some of them at the very edge of this range, whatever it is. */
export const plannedRangeOf = (survey: Survey, { margin = 0 }: BarrierGoal): number => rangeOf(survey) * (1 - margin);

const verticesOf = (shape: Barrier): Point[] => ("points" in shape ? shape.points : outlineOf(shape).vertices);

/** Why the nodes cannot plan this barrier themselves, if they cannot. */
export function tooLargeForNodes(survey: Survey, shape: Barrier): string | undefined {
  const { members, vertices } = ON_NODE_LIMITS;
  const [nodes, corners] = [moversOf(survey).length, verticesOf(shape).length];
  if (nodes > members) return `${nodes} nodes are more than the ${members} that can agree among themselves`;
  const noun = "points" in shape ? "points" : "corners";
  return corners > vertices ? `${corners} ${noun} are more than the ${vertices} that a node holds` : undefined;
}

export function radioRangeOf({ radio }: Deployment, { radioRange }: BarrierGoal): number {
  return radioRange ?? radio.goodRange * SURE_RANGE_SHARE;
}

export function paceSeconds(deployment: Deployment, { shape, pace }: BarrierGoal): number {
  const usual = tooLargeForNodes(deployment.survey, shape)
    ? networkTiming(deployment).beaconPeriod / PACES_IN_BEACON_PERIOD
    : (SLOTS_IN_PACE * deployment.radio.slotUs) / 1e6;
  return Math.min(LONGEST_PACE_SECONDS, usual * pace);
}

export const secondsPerMetre = ({ motor }: Deployment): number => DETOUR_ALLOWANCE / motor.speed;

/** In the firmware's coordinates. */
export const originOf = (survey: Survey, shape: Barrier): Point =>
  survey.toMillimetres(frameOf(shape).origin, "barrier");

/** The middle of the barrier; for points, the nearest place to it on their line. Also that line's direction. */
function frameOf(shape: Barrier): { origin: Point; direction: Point } {
  const [least, most] = boxAround(verticesOf(shape));
  const middle: Point = [(least[0] + most[0]) / 2, (least[1] + most[1]) / 2];
  if (!("points" in shape)) return { origin: middle, direction: [1, 0] };
  const line = shape.line ?? [0, 0, 1, 0];
  const [dx, dy] = [(line[2] - line[0]) / lengthOf(line), (line[3] - line[1]) / lengthOf(line)];
  const along = (middle[0] - line[0]) * dx + (middle[1] - line[1]) * dy;
  return { origin: [line[0] + along * dx, line[1] + along * dy], direction: [dx, dy] };
}

function problemRecords(survey: Survey, barrier: BarrierGoal): TaggedBytes[] {
  const { shape, minimize, epsilon } = barrier;
  const { origin, direction } = frameOf(shape);
  const outline =
    "points" in shape ? { shape: "points" as const, radius: plannedRangeOf(survey, barrier) } : outlineOf(shape);
  const vertices = verticesOf(shape).map(([x, y]) =>
    encodeRecord(settings.vertices, { x: (x - origin[0]) * 1000, y: (y - origin[1]) * 1000 }),
  );
  return [
    encodeRecord(settings.barrier, {
      vertexCount: vertices.length,
      radius: outline.radius * 1000,
      epsilon,
      lineX: 0,
      lineY: 0,
      lineDx: direction[0],
      lineDy: direction[1],
      shape: SHAPE_NUMBERS[outline.shape],
      minimizeSum: Number(minimize === "sum"),
    }),
    { tag: settings.vertices.tag, data: Uint8Array.from(vertices.flatMap(({ data }) => [...data])) },
  ];
}

function checkFits(survey: Survey, shape: Barrier, weights: number[]): void {
  const radius = "circle" in shape ? shape.circle[2] : 0;
  const [least, most] = boxAround(verticesOf(shape));
  survey.toMillimetres([least[0] - radius, least[1] - radius], "barrier");
  survey.toMillimetres([most[0] + radius, most[1] + radius], "barrier");
  if (weights.length === 0) survey.refuse("barrier", "every node rides a carrier, so none can drive");
  if (!(weights[weights.length - 1] <= WEIGHT_SPAN * weights[0] && weights[0] > 0))
    survey.refuse("nodes", `for a barrier, weights must be above 0 and within ${WEIGHT_SPAN} times each other`);
}

export function barrierSettings(deployment: Deployment): Briefing | undefined {
  const { survey, barrier, gateway } = deployment;
  if (!barrier) return undefined;
  const weights = moversOf(survey)
    .map(({ weight = 1 }) => weight)
    .sort((a, b) => a - b);
  checkFits(survey, barrier.shape, weights);
  const tooLarge = tooLargeForNodes(survey, barrier.shape);
  if (tooLarge && gateway === undefined) survey.refuse("barrier", `${tooLarge}; name a gateway to plan for them`);
  const longestWait = Math.floor(LONGEST_WAIT_PACES * paceSeconds(deployment, barrier));
  if (!tooLarge && barrier.wait > longestWait) {
    survey.refuse("barrier.wait", `nodes can count at most ${longestWait} s; shorten it, or raise barrier.pace`);
  }
  const [originXMm, originYMm] = originOf(survey, barrier.shape);
  const problem = tooLarge ? [] : problemRecords(survey, barrier);
  const common = {
    originXMm,
    originYMm,
    radioRangeMm: radioRangeOf(deployment, barrier) * 1000,
    usPerMm: secondsPerMetre(deployment) * 1000,
    paceUs: paceSeconds(deployment, barrier) * 1e6,
    waitUs: barrier.wait * 1e6,
    barrierId: createHash("sha256").update(JSON.stringify(barrier.shape)).digest().readUInt16LE() || 1,
    followBattery: Number(barrier.followBattery),
    byGateway: Number(tooLarge !== undefined),
  };
  const heaviest = weights[weights.length - 1];
  return ({ carried, weight = 1 }) =>
    carried ? [] : [encodeRecord(settings.mover, { ...common, weight: weight / heaviest }), ...problem];
}
