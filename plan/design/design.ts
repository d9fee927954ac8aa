import { Failure } from "../../base/errors.js";
import type { Track } from "../../base/model.js";
import { Random } from "../../base/random.js";
import { checkProblem } from "./check.js";
import { instanceOf, transpose } from "./cover/instance.js";
import { solveCover, solveUnderRule, type Cover, type SolveOptions } from "./cover/solve.js";
import { Viewpoint } from "./dilution.js";
import { gatewayIdBeside } from "./gateway.js";
import { geometryRule } from "./geometry-rule.js";
import { coverageFinder, modelOf } from "./model.js";
import { perturb } from "./perturb.js";
import type { DesignProblem, Element, Piece, Placement, Position } from "./problem.js";
import { demandOf } from "./sets.js";
import { Sight } from "./sight.js";
import { centreOf, toMillimetre } from "./space.js";
import { trafficOf } from "./traffic.js";
import { requireCoverable } from "./uncoverable.js";

export interface CoveredElement extends Element {
  /** Indices into the design's sensors. */
  sensors: number[];
  /** With the best three of them; Infinity if no three form a sound triangle. */
  dilution: number;
}

export interface GeometryReport {
  maxDilution: number;
  met: boolean;
  worstDilution: number;
  medianDilution: number;
  /** How many elements are over the bound. */
  over: number;
  /** How many elements have all their sensors in a line. */
  collinear: number;
  /** The ids of the sensors that were moved out of a line. */
  perturbed: string[];
}

export interface Design extends Omit<Cover, "chosen"> {
  k: number;
  sensors: Placement[];
  /** The cost of the best plan found before geometry was considered. */
  coverCost: number;
  candidateCount: number;
  pieces: Piece[];
  elements: CoveredElement[];
  /** Absent when k is under 3. */
  geometry?: GeometryReport;
  gateway: Position;
  /** An id that no sensor has. */
  gatewayId: string;
  gatewayPrice: number;
  /** `cost`, which is that of the sensors, and the gateway's price. */
  totalCost: number;
  /** Targets that travel every route and area while it is in use, to try the design on. */
  targets: Track[];
}

/** Says what to buy and where to put it. Throws `InputError` for a bad problem and `Failure` for an impossible one. */
export async function designNetwork(problem: DesignProblem, options: SolveOptions = {}): Promise<Design> {
  checkProblem(problem);
  const k = demandOf(options.k ?? problem.k);
  const { seed = 1 } = options;
  const { maxDilution = 4, enforce = true, perturb: radius = 0.5 } = problem.geometry ?? {};
  const model = modelOf(problem);
  const { pieces, elements, candidates } = model;
  requireCoverable(model, k);

  const prices = Float64Array.from(candidates, ({ price }) => price);
  const instance = instanceOf(prices, model.rows, k);
  const plain = await solveCover(instance, options);
  const ruled = k >= 3 && enforce ? geometryRule(model, instance, maxDilution) : undefined;
  const { chosen, ...cover } = ruled ? await solveUnderRule(ruled.instance, ruled.rule, plain, options) : plain;

  const sensors = chosen.map((column) => ({ ...candidates[column] }));
  const sight = new Sight(problem.obstacles);
  const survey = (): number[][] =>
    transpose(sensors.map(coverageFinder(pieces, elements, sight)), elements.length).map((row) => [...row]);
  const pick = (indices: number[]): Placement[] => indices.map((index) => sensors[index]);
  let moved: Placement[] = [];
  if (k >= 3 && radius > 0) {
    const layout = { pieces, elements, watchers: survey().map(pick) };
    moved = perturb(layout, sight, { k, radius, maxDilution }, new Random(seed, "perturb"));
  }

  // The answer is checked from the final positions, with nothing taken from the solver's books.
  const views = elements.map(({ piece, span }) => new Viewpoint(pieces[piece].corners, span));
  const covered = survey().map((watchers, i) => ({
    ...elements[i],
    sensors: watchers,
    dilution: views[i].bestDilution(pick(watchers)),
  }));
  if (covered.some((element) => element.sensors.length < k)) {
    throw new Failure("the design failed its check, which is a fault in Picket");
  }

  const dilutions = Float64Array.from(covered, ({ dilution }) => dilution).sort();
  const over = dilutions.filter((dilution) => dilution > maxDilution).length;
  const geometry: GeometryReport = {
    maxDilution,
    met: over === 0,
    worstDilution: dilutions[dilutions.length - 1],
    medianDilution: dilutions[dilutions.length >> 1],
    over,
    collinear: covered.filter((element, i) => views[i].inLine(pick(element.sensors))).length,
    perturbed: moved.map(({ id }) => id),
  };
  const [x, y, z = 0] = problem.gateway ?? centreOf(sensors.map(({ at }) => at)).map(toMillimetre);
  const { gatewayPrice = 0 } = problem;
  return {
    ...cover,
    k,
    sensors,
    coverCost: Math.min(plain.cost, cover.cost),
    candidateCount: candidates.length,
    pieces,
    elements: covered,
    geometry: k >= 3 ? geometry : undefined,
    gateway: [x, y, z],
    gatewayId: gatewayIdBeside(sensors),
    gatewayPrice,
    totalCost: Number((cover.cost + gatewayPrice).toPrecision(12)),
    targets: trafficOf(problem, pieces, new Random(seed, "traffic")),
  };
}
