// What a file holds, when it is read as each kind.
import type { Point } from "../../base/model.js";
import type { Inputs, ReadOptions } from "./index.js";

export interface Contents {
  counts: Record<string, number>;
  values: object;
  places: Point[];
  times?: number[];
}

const placesOf = (rows: { x?: number; y?: number }[]): Point[] =>
  rows.flatMap(({ x, y }): Point[] => (x === undefined || y === undefined ? [] : [[x, y]]));

export const CONTENT_READERS = {
  nodes(inputs: Inputs, file: string, options: ReadOptions): Contents {
    const { sensors, radioRange } = inputs.nodes(file, options);
    return { counts: { nodes: sensors.length }, values: { radioRange, nodes: sensors }, places: placesOf(sensors) };
  },
  targets(inputs: Inputs, file: string, options: ReadOptions): Contents {
    const targets = inputs.targets(file, options);
    const waypoints = targets.flatMap(({ path }) => path);
    const counts = { targets: targets.length, waypoints: waypoints.length };
    return {
      counts,
      values: { targets },
      places: waypoints.map(([, x, y]) => [x, y]),
      times: waypoints.map(([t]) => t),
    };
  },
  points(inputs: Inputs, file: string, options: ReadOptions): Contents {
    const points = inputs.points(file, options);
    return { counts: { points: points.length }, values: { points }, places: points };
  },
  polygon(inputs: Inputs, file: string, options: ReadOptions): Contents {
    const polygons = inputs.polygons(file, options);
    const places = polygons.flat(2);
    const holes = polygons.flat().length - polygons.length;
    return { counts: { polygons: polygons.length, holes, vertices: places.length }, values: { polygons }, places };
  },
  updates(inputs: Inputs, file: string, options: ReadOptions): Contents {
    const updates = inputs.updates(file, options);
    return { counts: { updates: updates.length }, values: { updates }, places: placesOf(updates) };
  },
  readings(inputs: Inputs, file: string, options: ReadOptions): Contents {
    const readings = inputs.readings(file, options);
    const times = readings.map(({ t }) => t);
    return { counts: { readings: readings.length }, values: { readings }, places: placesOf(readings), times };
  },
  links(inputs: Inputs, file: string, options: ReadOptions): Contents {
    const { nodeCount, seconds, channels, measurements } = inputs.links(file, options);
    const links = new Set(measurements.map(({ from, to }) => from * nodeCount + to)).size;
    const counts = { nodes: nodeCount, links, measurements: measurements.length };
    return { counts, values: { channels, seconds, measurements }, places: [], times: [measurements[0].t, seconds] };
  },
};
