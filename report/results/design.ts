import { basename } from "node:path";
import type { Point, Waypoint } from "../../base/model.js";
import { type Change, NodeState } from "../../base/replay.js";
import type { ProblemFile } from "../../io/design/problem.js";
import type { Design, Placement } from "../../plan/design/index.js";
import { billCsv, designJson, gatewayOf, scenarioYaml } from "../files/design.js";
import type { Coordinates } from "../files/geojson.js";
import type { Scene, SceneNode, Shape } from "../scene.js";
import { costLine } from "../summary/design.js";
import { figure } from "../text.js";
import { intoFolder, writeViews } from "./folder.js";
import { EMPTY_SCENE } from "./parts.js";

function nodeOf(
  { id, at, range, active: [from, until], path, type, price, carrier }: Placement,
  end: number,
): SceneNode {
  const states: Change[] = [[from, NodeState.sensing]];
  if (until < end) states.push([until, NodeState.off]);
  const route = path?.map(([t, x, y]): Waypoint => [t, x, y]);
  return { id, x: at[0], y: at[1], range, path: route, states, facts: { type, price, z: at[2], from, until, carrier } };
}

function shapesOf({ routes = [], areas = [], obstacles = [], duration }: ProblemFile): Shape[] {
  const watched = [
    ...routes.map(({ id, points, during }) => ({ id, form: "line" as const, points, during })),
    ...areas.map(({ id, polygon, during }) => ({ id, form: "polygon" as const, points: polygon, during })),
  ];
  return [
    ...obstacles.map(({ polygon }): Shape => ({ kind: "obstacle", form: "polygon", points: polygon })),
    ...watched.flatMap(({ id, form, points, during = [[0, duration]] }) => {
      const flat = points.map(([x, y]): Point => [x, y]);
      // The outline stays, so that what is not watched now can still be seen.
      const outline: Shape = { kind: "field", form, points: flat, name: id };
      return [outline, ...during.map((span): Shape => ({ kind: "route", form, points: flat, during: span }))];
    }),
  ];
}

function sceneOf(file: string, problem: ProblemFile, design: Design): Scene {
  const { sensors, cost, lowerBound, k, geometry, elements, candidateCount } = design;
  const { gateway, gatewayId, gatewayPrice, totalCost } = design;
  const { duration } = problem;
  const times = [...new Set([0, duration, ...sensors.flatMap(({ active }) => active)])].filter((t) => t <= duration);
  const onAt = (t: number): number =>
    sensors.filter(({ active: [from, until] }) => from <= t && (t < until || until >= duration)).length;
  const points = times.sort((a, b) => a - b).map((t): Point => [t, onAt(t)]);
  const dilution = (value: number): string => (value < Infinity ? figure(value) : "unbounded");
  return {
    ...EMPTY_SCENE,
    title: basename(file),
    headlines: [
      ["sensors", String(sensors.length)],
      ["cost", figure(cost)],
      ["lower bound", figure(lowerBound)],
      ["with the gateway", figure(totalCost)],
    ],
    facts: [
      [
        "cover",
        `${sensors.length} of ${candidateCount} candidates cover ${elements.length} piece-intervals ${k} times`,
      ],
      ["cost", costLine(design)],
      ...(geometry
        ? [["dilution", `median ${dilution(geometry.medianDilution)}, worst ${dilution(geometry.worstDilution)}`]]
        : []),
    ],
    timeline: { from: 0, until: duration, unit: "s" },
    nodes: [
      ...sensors.map((sensor) => nodeOf(sensor, duration)),
      { id: gatewayId, x: gateway[0], y: gateway[1], role: "gateway", facts: { price: gatewayPrice, z: gateway[2] } },
    ],
    shapes: shapesOf(problem),
    charts: [{ title: "Sensors", fromZero: true, series: [{ name: "switched on", points, style: "steps" }] }],
  };
}

export function writeDesign(
  out: string,
  file: string,
  problem: ProblemFile,
  design: Design,
  seed: number,
  coordinates: Coordinates,
): Promise<string[]> {
  return intoFolder(out, "design", (folder) => {
    folder.write("bill.csv", billCsv([...design.sensors, gatewayOf(design, problem.duration)], coordinates));
    folder.write("scenario.yaml", scenarioYaml(problem, design, seed));
    writeViews(folder, { scene: sceneOf(file, problem, design), coordinates, tables: {} });
    folder.write("design.json", designJson(design, coordinates.origin));
  });
}
