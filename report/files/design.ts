import { Document, isScalar, visit } from "yaml";
import type { Point } from "../../base/model.js";
import type { ProblemFile } from "../../io/design/problem.js";
import { GATEWAY_RANGE_METRES } from "../../plan/design/gateway.js";
import type { Design, Placement } from "../../plan/design/index.js";
import { hasHeights } from "../../plan/tracking/compare.js";
import { csvText } from "./csv.js";
import type { Coordinates } from "./geojson.js";

/** The firmware holds a target with at most this many trackers. */
const MOST_TRACKERS = 4;

/** The gateway as a line of the bill. */
export function gatewayOf({ gateway: at, gatewayId: id, gatewayPrice: price }: Design, duration: number): Placement {
  return { id, type: "gateway", price, range: GATEWAY_RANGE_METRES, active: [0, duration], at };
}

/** One row for each thing to buy. It is also a table of nodes, which the other commands read. */
export function billCsv(bought: readonly Placement[], coordinates?: Coordinates): string {
  const degrees = (at: readonly number[]): number[] =>
    coordinates!.toSource(at).map((value) => Number(value.toFixed(9)));
  const geographic = coordinates?.geographic ?? false;
  return csvText([
    [
      "id",
      ...(geographic ? ["longitude", "latitude"] : ["x", "y"]),
      "z",
      "range",
      "type",
      "price",
      "from",
      "until",
      "carrier",
    ],
    ...bought.map(({ id, at, range, type, price, active, carrier }) => [
      id,
      ...(geographic ? [...degrees(at), at[2]] : at),
      range,
      type,
      price,
      ...active,
      carrier,
    ]),
  ]);
}

/** Nodes fix a position on the map, so they are told the median height of what they watch. */
function usualHeight({ pieces }: Design): number {
  const heights = Float64Array.from(pieces, ({ corners }) => corners[0][2]).sort();
  return Math.round(heights[heights.length >> 1] * 1000) / 1000;
}

/** A scenario for `picket sim` that needs no other file. */
export function scenarioYaml(problem: ProblemFile, design: Design, seed: number): string {
  const { duration, obstacles, simulation: { noise, period = 0.1, radioRange, board } = {} } = problem;
  const { sensors, targets } = design;
  const gateway = gatewayOf(design, duration);
  const node = ({ id, at: [x, y, z], range, joules, active, path }: Placement): object => {
    const always = active[0] === 0 && active[1] === duration;
    return { id, x, y, z, range, joules, active: always ? undefined : active, path };
  };

  const document = new Document(
    {
      version: 1,
      seed,
      duration,
      board,
      sensing: {
        range: sensors.reduce((most, { range }) => Math.max(most, range), 0),
        period,
        noise: noise ?? 0,
        // Whoever states a noise knows it, and would tell the nodes.
        assume: noise === undefined ? undefined : { noise },
        // So that the scenario still describes the site once its targets are taken out.
        heights: hasHeights(targets),
        obstacles,
      },
      radio: radioRange === undefined ? undefined : { model: "disk", range: radioRange },
      tracking: { k: Math.min(design.k, MOST_TRACKERS) },
      localization: design.k >= 3 ? { height: usualHeight(design) } : undefined,
      gateway: gateway.id,
      mains: gateway.id,
      nodes: [gateway, ...sensors].map(node),
      targets,
    },
    { aliasDuplicateObjects: false },
  );
  visit(document, {
    Map(key, map) {
      map.flow = typeof key === "number" && !map.has("path");
    },
    Seq(_, list) {
      list.flow = list.items.every((item) => isScalar(item));
    },
  });
  return document.toString({ lineWidth: 120, flowCollectionPadding: false });
}

/** The whole result, for other tools. An unbounded dilution becomes null. */
export function designJson(design: Design, origin?: Point): string {
  return `${JSON.stringify({ version: 1, origin, ...design })}\n`;
}
