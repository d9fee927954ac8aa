import { basename } from "node:path";
import type { Sensor, Track, Waypoint } from "../../base/model.js";
import type { Comparison } from "../../plan/tracking/compare.js";
import type { Coordinates } from "../files/geojson.js";
import type { Scene } from "../scene.js";
import { type TrackAnswer, trackedText } from "../summary/track.js";
import { writeResults } from "./folder.js";
import { assignmentChart, assignmentTable, EMPTY_SCENE, holdsOf, nodeTable } from "./parts.js";

export interface TrackOutput {
  out: string;
  /** Of the targets. */
  file: string;
  answer: TrackAnswer;
  coordinates: Coordinates;
  /** Each with its range. */
  sensors: readonly Sensor[];
  tracks: readonly Track[];
  comparison: Comparison;
}

export function writeTrack({
  out,
  file,
  answer,
  coordinates,
  sensors,
  tracks,
  comparison,
}: TrackOutput): Promise<string[]> {
  const { policy, assignments, optimal, ply, k, seed } = answer;
  const [first, ...others] = Object.entries(comparison.policies);
  const ways = [first, ["optimal", comparison.optimal] as const, ...others];
  const taken = new Float64Array(sensors.length);
  for (const { region } of first[1].holds.flat()) taken[region]++;
  const from = tracks.reduce((least, { path }) => Math.min(least, path[0][0]), Infinity);
  const until = tracks.reduce((most, { path }) => Math.max(most, path[path.length - 1][0]), -Infinity);
  const overOptimal = (count: number): string => (optimal > 0 ? `, ${(count / optimal).toFixed(2)} × optimum` : "");
  const scene: Scene = {
    ...EMPTY_SCENE,
    title: basename(file),
    headlines: [
      ["nodes", String(sensors.length)],
      ["targets", String(tracks.length)],
      ["tracked", trackedText(answer.trackedFraction)],
      [`${policy} / optimum`, `${assignments} / ${optimal}`],
    ],
    facts: [
      ["setting", `ply ${ply}, k ${k}, seed ${seed}`],
      ...[first, ...others].map(([name, way]) => [
        name,
        `${way.assignments} assignments${overOptimal(way.assignments)}, ${trackedText(way.trackedFraction)} tracked`,
      ]),
    ],
    timeline: until > from ? { from, until, unit: "s" } : undefined,
    nodes: sensors.map(({ id, x, y, range }, i) => ({ id, x, y, range, facts: { assignments: taken[i] } })),
    targets: tracks.map(({ id, path }, i) => ({
      id,
      path: path.map(([t, x, y]): Waypoint => [t, x, y]),
      holds: ways.map(([, { holds }]) => holdsOf(holds[i])),
    })),
    policies: ways.map(([name]) => name),
  };
  scene.charts = assignmentChart(scene);
  const tables = { "node-totals.csv": nodeTable(scene.nodes, coordinates), "assignments.csv": assignmentTable(scene) };
  return writeResults(out, "track", answer, { scene, coordinates, tables });
}
