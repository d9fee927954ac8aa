import type { Cover, Design, Placement } from "../../plan/design/index.js";
import type { Located } from "../results/design-degrees.js";
import { columns, figure, percent } from "../text.js";

/** A longer bill is summed by type; `--out` and `--json` always have every sensor. */
const MOST_BILL_LINES = 25;

export function costLine({ cost, lowerBound, optimal, stoppedEarly }: Omit<Cover, "chosen">): string {
  const gap = lowerBound > 0 ? `, so at most ${percent(cost / lowerBound - 1)} over the optimum` : "";
  const bound = optimal ? "proved optimal" : `lower bound ${Number(lowerBound.toPrecision(8))}${gap}`;
  return `Cost ${cost}, ${bound}${stoppedEarly ? " (stopped early)" : ""}.`;
}

export function designSummary(design: Design, gateway: Located): string {
  const { k, sensors, elements, candidateCount, geometry, cost, coverCost, totalCost } = design;
  const lines = [
    sensors.length > MOST_BILL_LINES ? billByType(sensors, gateway) : billBySensor(sensors, gateway),
    "",
    `${sensors.length} of ${candidateCount} candidates cover all ${elements.length} piece-intervals with k = ${k}.`,
    costLine(design),
    gateway.price > 0
      ? `With the gateway, the bill comes to ${totalCost}.`
      : "The gateway is extra: gatewayPrice adds it to the bill.",
  ];
  if (geometry !== undefined) {
    const { medianDilution, worstDilution, maxDilution, met, perturbed } = geometry;
    const [median, worst] = [medianDilution, worstDilution].map((value) =>
      value < Infinity ? figure(value) : "unbounded",
    );
    lines.push(
      `Dilution of precision: median ${median}, worst ${worst}; the bound of ${maxDilution} is ${met ? "met" : "not met"}.`,
    );
    if (cost > coverCost) lines.push(`With no regard for geometry, the cost would be ${coverCost}.`);
    if (perturbed.length > 0) lines.push(`Sensors moved out of a line: ${perturbed.length}.`);
  }
  return lines.join("\n");
}

export function geometryWarning({ geometry, elements, pieces }: Design): string | undefined {
  if (geometry === undefined || geometry.met) return undefined;
  const { piece, span } = elements.find(({ dilution }) => dilution === geometry.worstDilution)!;
  return (
    `${geometry.over} of ${elements.length} piece-intervals have no three sensors that fix a position with a dilution ` +
    `of ${geometry.maxDilution} or less; the worst is ${pieces[piece].of} piece ${pieces[piece].number}, ` +
    `${span[0]} to ${span[1]} s. Sites farther to the side of it, or shorter pieces, may help.`
  );
}

function whereText({ at, longitude, latitude, carrier }: Located): string {
  return carrier === undefined ? [longitude ?? at[0], latitude ?? at[1], at[2]].join(", ") : `riding ${carrier}`;
}

function billBySensor(sensors: readonly Located[], gateway: Located): string {
  return columns([
    ["sensor", "price", "range", "where", "on"],
    ...sensors.map((sensor) => [
      sensor.id,
      sensor.price,
      `${sensor.range} m`,
      whereText(sensor),
      `${sensor.active.map(figure).join(" to ")} s`,
    ]),
    [gateway.id, gateway.price, "", whereText(gateway), "mains"],
  ]);
}

function billByType(sensors: readonly Placement[], gateway: Placement): string {
  const types = [...new Set(sensors.map(({ type }) => type))];
  return columns([
    ["type", "count", "cost"],
    ...types.map((type) => {
      const bought = sensors.filter((sensor) => sensor.type === type);
      const cost = bought.reduce((sum, { price }) => sum + price, 0);
      return [type ?? "(listed)", bought.length, Number(cost.toPrecision(12))];
    }),
    ["gateway", 1, gateway.price],
  ]);
}
