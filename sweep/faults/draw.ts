// From a seed to a scenario. docs/faults.md lists the ranges.
import type { Point, Waypoint } from "../../base/model.js";
import { POLICIES } from "../../host/records/tracking.js";
import type { ScenarioDocument } from "../../io/scenario/index.js";
import { Dice, short } from "./dice.js";
import { anywhere, drawCrowd, drawPlaces, drawPolygon, drawWalk, type Ground } from "./layout.js";
import { drawBoard, drawFadingRadio, drawGateways, drawOutage, drawThrong, powerFor } from "./load.js";
import { drawStorm } from "./storm.js";

/** The share of seeds that use each. */
const SHARES = { tracking: 0.55, coverage: 0.3, barrier: 0.25, gateway: 0.15, hostile: 0.15, board: 0.04 };
export type SearchFeature = keyof typeof SHARES;
export const SEARCH_FEATURES = Object.keys(SHARES) as SearchFeature[];

const CLOCK_TURN_SECONDS = 2 ** 32 / 1e6;
/** The share of the seeds that could have each kind of load, and that do. */
const LOAD_SHARES = { dense: 0.04, throng: 0.05, fading: 0.1, gateways: 0.3, outage: 0.4 };
const FIXED_ERROR_SHARE = 0.2;
type Loads = Record<keyof typeof LOAD_SHARES, boolean>;

/** A hostile radio and a board are conditions to work under. */
const isWork = (name: SearchFeature): boolean => name !== "hostile" && name !== "board";

function drawFeatures(dice: Dice, allowed: readonly SearchFeature[]): Set<SearchFeature> {
  const wanted = SEARCH_FEATURES.filter((name) => dice.chance(SHARES[name]) && allowed.includes(name));
  const features = new Set(wanted.some(isWork) ? wanted : [...wanted, ...allowed.filter(isWork).slice(0, 1)]);
  // No board has a motor.
  if (features.has("barrier")) features.delete("board");
  return features;
}

function drawLoads(dice: Dice, features: Set<SearchFeature>): Loads {
  const [gateway, board, barrier] = [features.has("gateway"), features.has("board"), features.has("barrier")];
  return {
    // Nodes plan a barrier only among a few.
    dense: dice.chance(LOAD_SHARES.dense) && gateway && !barrier && !board,
    // With a board, a target is a tag. Many tags drown each other, which no firmware can mend.
    throng: dice.chance(LOAD_SHARES.throng) && !board,
    // A barrier's nodes count on being heard within a set range, and a board senses by the strength of a signal.
    fading: dice.chance(LOAD_SHARES.fading) && !barrier && !board,
    gateways: dice.chance(LOAD_SHARES.gateways) && gateway,
    outage: dice.chance(LOAD_SHARES.outage) && gateway,
  };
}

/** Its range is at least twice `sensing`, as tracking and coverage need. */
function drawRadio(dice: Dice, sensing: number): ScenarioDocument["radio"] {
  const range = short(sensing * dice.spread(2.01, 6));
  return dice.pick([
    { model: "ideal" },
    { model: "disk", range },
    { model: "disk", range },
    { model: "ieee802154" },
    { model: "ieee802154", txPower: powerFor(range) },
  ]);
}

/** The clock wraps, or passes its half turn, within the storm or soon after it. */
function drawClock(dice: Dice, storm: number): ScenarioDocument["clock"] {
  const edge = dice.pick([0, CLOCK_TURN_SECONDS, CLOCK_TURN_SECONDS, CLOCK_TURN_SECONDS / 2]);
  return {
    driftPpm: dice.chance(0.2) ? 0 : dice.spread(10, 10_000),
    start: edge && short(edge - dice.between(0, storm + 3)),
  };
}

function drawTracking(ground: Ground, storm: number, throng: Waypoint[][]): Partial<ScenarioDocument> {
  const { dice } = ground;
  const walks = Array.from({ length: dice.whole(1, 3) }, () => drawWalk(ground, storm));
  const crowd = dice.chance(0.04) ? drawCrowd(ground, storm) : [];
  return {
    targets: [...walks, ...crowd, ...throng].map((path, i) => ({ id: `t${i + 1}`, path })),
    // From 3 trackers, they also fix positions.
    tracking: { policy: dice.chance(0.4) ? "predictive" : dice.pick(POLICIES), k: dice.pick([1, 1, 2, 3, 4]) },
  };
}

/** The default beacon period is 24 s. Shorter ones run the same protocol in less simulated time, on a busier channel. */
function drawNetwork(
  dice: Dice,
  hasGateway: boolean,
): NonNullable<ScenarioDocument["network"]> & { beaconPeriod: number } {
  const beaconPeriod = dice.chance(hasGateway ? 0.02 : 0.08) ? 24 : dice.between(4, 6);
  const listening = dice.chance(0.2) ? { lowPower: false } : { listenInterval: dice.spread(0.05, 0.25) };
  return { beaconPeriod, ...listening, heartbeat: short(beaconPeriod * dice.between(2, 4)) };
}

function drawCoverage(ground: Ground): ScenarioDocument["coverage"] {
  const { dice, side } = ground;
  const square: Point[] = [
    [0, 0],
    [side, 0],
    [side, side],
    [0, side],
  ];
  return { k: dice.pick([1, 1, 1, 2, 3]), field: dice.pick([square, square, drawPolygon(ground), undefined]) };
}

function drawBarrier(ground: Ground): Partial<ScenarioDocument> {
  const { dice, side } = ground;
  const middle = short(side / 2);
  const shape = dice.pick<ScenarioDocument["barrier"]>([
    { circle: [middle, middle, dice.between(0.2 * side, 0.6 * side)] },
    { polygon: drawPolygon(ground) },
    { segment: [0, dice.between(0, side), side, dice.between(0, side)] },
  ]);
  return {
    barrier: { ...shape, minimize: dice.pick(["max", "max", "sum"]), followBattery: dice.chance(0.3) },
    motor: { speed: short(side / dice.between(1.5, 6)), error: dice.chance(0.3) ? dice.spread(0.001, 0.01) : 0 },
  };
}

/** Only where no checker holds nodes to their true places or rims, which these errors hide from them. */
function drawFixedErrors(dice: Dice, features: Set<SearchFeature>): { bias?: number; surveyError?: number } {
  const [bias, surveyError] = [0, 1].map(() => (dice.chance(FIXED_ERROR_SHARE) ? dice.spread(0.05, 1) : undefined));
  return {
    // A board finds its rim by the biased signal.
    bias: features.has("board") ? undefined : bias,
    surveyError: features.has("coverage") || features.has("barrier") ? undefined : surveyError,
  };
}

/** All but the duration, which `trialDuration` gives. Without `loaded`, it is the seed's plain scenario. */
export function drawScenario(
  seed: number,
  allowed: readonly SearchFeature[] = SEARCH_FEATURES,
  loaded = true,
): ScenarioDocument {
  const features = drawFeatures(new Dice(seed, "features"), allowed);
  const [dice, loadDice] = [new Dice(seed, "site"), new Dice(seed, "load")];
  const loads: Partial<Loads> = loaded ? drawLoads(loadDice, features) : {};
  const networked = features.has("coverage") || features.has("gateway");
  const network = drawNetwork(new Dice(seed, "network"), features.has("gateway"));
  const slow = networked || features.has("barrier");
  // Long enough for the slowest protocol to settle, and then to be upset.
  const storm = networked ? short(dice.between(2, 10) * network.beaconPeriod) : dice.between(2, slow ? 50 : 10);
  const range = dice.between(3, 12);
  const ground = { dice, side: short(range * dice.between(0.5, features.has("coverage") ? 2.5 : 4)) };
  // A few have more neighbours than a node's table of senders holds.
  const few = dice.chance(slow ? 0.02 : 0.08) ? dice.whole(18, 24) : dice.whole(2, slow ? 9 : 12);
  const count = loads.dense ? Math.round(loadDice.spread(40, 150)) : few;
  const unequal = dice.chance(0.3);
  const nodes = drawPlaces(ground, count).map(([x, y], i) => ({
    id: String(i + 1),
    x,
    y,
    ...(unequal && { range: dice.between(range / 2, range) }),
    // A node that listens and senses draws 23 mW, so this one runs flat within the storm or soon after.
    ...(dice.chance(0.03) && { joules: short(0.023 * dice.between(0.1, storm)) }),
  }));
  const ids = nodes.map(({ id }) => id);
  const [x, y] = anywhere(ground);
  const throng = loads.throng ? drawThrong({ ...ground, dice: loadDice }, storm) : [];
  const plain = {
    version: 1 as const,
    seed,
    nodes,
    sensing: {
      range,
      period: slow ? dice.pick([0.25, 0.5]) : dice.pick([0.05, 0.1, 0.1, 0.25]),
      noise: dice.chance(0.3) ? dice.spread(0.02, 0.5) : 0,
    },
    radio: drawRadio(dice, range),
    clock: drawClock(dice, storm),
    ...(features.has("tracking") && drawTracking(ground, storm, throng)),
    ...(features.has("barrier") && drawBarrier(ground)),
    ...(features.has("coverage") && { coverage: drawCoverage(ground) }),
    ...(features.has("gateway") && { gateway: dice.pick(ids) }),
    ...(networked && { network }),
    ...(features.has("hostile") && { hostile: { x, y, rate: dice.spread(5, 100), until: storm } }),
    faults: drawStorm(new Dice(seed, "storm"), ids, storm),
  };
  const gateways = plain.gateway && loads.gateways ? drawGateways(loadDice, String(plain.gateway), ids) : undefined;
  const outage = loads.outage ? drawOutage(loadDice, gateways ?? [String(plain.gateway)], storm) : [];
  const { bias, surveyError } = loaded ? drawFixedErrors(new Dice(seed, "fixed errors"), features) : {};
  return {
    ...plain,
    ...(bias && { sensing: { ...plain.sensing, bias } }),
    ...(surveyError && { surveyError }),
    ...(gateways && { gateway: gateways }),
    // The default radio's good links cross any ground that is drawn, so all the nodes share one channel.
    ...(loads.dense && { radio: { model: "ieee802154" } }),
    ...(loads.fading && { radio: drawFadingRadio(loadDice, loads.dense ? ground.side : range) }),
    ...(features.has("board") && drawBoard(loadDice)),
    faults: [...plain.faults, ...outage].sort((a, b) => a.at - b.at),
  };
}
