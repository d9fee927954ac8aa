// Turns a recorded run into its scene and tables.
import { basename } from "node:path";
import type { Waypoint } from "../../base/model.js";
import { optimalHolds } from "../../plan/tracking/optimum.js";
import { clipPath } from "../../plan/tracking/path.js";
import type { World } from "../../sim/core/world.js";
import { holdLogOf } from "../../sim/features/tracking/holds.js";
import { Truth } from "../../sim/features/tracking/truth.js";
import type { Recorder } from "../../sim/record/recorder.js";
import type { SimResult } from "../../sim/result.js";
import { numberFor } from "../../station/survey.js";
import type { Cell } from "../files/csv.js";
import type { Coordinates } from "../files/geojson.js";
import type { Scene, SceneNode, SceneTarget, Shape } from "../scene.js";
import { deadNodesMatter } from "../summary/features/tracking.js";
import { simRows } from "../summary/run.js";
import { figure, percent } from "../text.js";
import { endShapes, pathsOverTime } from "./crossings.js";
import type { Results } from "./folder.js";
import {
  assignmentChart,
  assignmentTable,
  barrierShape,
  holdsOf,
  nodeTable,
  placeCells,
  placeHeader,
} from "./parts.js";
import { runCharts } from "./run-charts.js";

function nodesOf(world: World, recorder: Recorder, result: SimResult): SceneNode[] {
  const assignments = new Float64Array(world.nodes.length);
  for (const holds of holdLogOf(world).holds.values()) for (const { region } of holds) assignments[region]++;
  return world.nodes.map(({ spec, body, meter, address }, i): SceneNode => {
    const { id, x, y, alive, awake, joules, moved, diedAt } = result.nodes[i];
    const path = body.path.length > 1 ? clipPath(body.path, 0, result.duration) : [];
    const [framesSent, framesReceived] = [recorder.sent[i], recorder.received[i]];
    return {
      id,
      x,
      y,
      range: spec.range,
      role: result.gateway?.ids.includes(id) ? "gateway" : undefined,
      path: path.length > 0 ? path.map(([t, x, y]): Waypoint => [t, x, y]) : undefined,
      states: recorder.states.lines[i],
      nextHops: recorder.nextHops.lines[i],
      sends: recorder.sends.lines[i].map(([t]) => t),
      heard: recorder.heard.of(i).map(({ from }) => from),
      battery: { capacity: meter.capacity < Infinity ? meter.capacity : undefined, spent: recorder.spent[i] },
      facts: { address, alive, awake, diedAt, joules, moved, assignments: assignments[i], framesSent, framesReceived },
    };
  });
}

function hostileRadios({ site }: World): SceneNode[] {
  return (site.scenario.hostile ?? []).map(({ x, y, attacks, rate }, i) => ({
    id: `hostile ${i + 1}`,
    x,
    y,
    role: "hostile",
    facts: { attacks: attacks.join(", "), framesEachSecond: rate },
  }));
}

function targetsOf(world: World, { duration, localization }: SimResult): SceneTarget[] {
  const { targetIds, tracks, scenario } = world.site;
  const located = new Map(localization?.tracks.map(({ id, points }) => [id, points]));
  let truth: Truth | undefined;
  return targetIds.map((id, index) => ({
    id,
    path: tracks[index] ? clipPath(tracks[index].path, 0, duration).map(([t, x, y]): Waypoint => [t, x, y]) : [],
    holds: [
      holdsOf(holdLogOf(world).holds.get(numberFor(index)) ?? [], duration),
      holdsOf(optimalHolds((truth ??= new Truth(world)).visitsOfTarget(index), scenario.tracking.k), duration),
    ],
    located: located.get(id),
  }));
}

function shapesOf({ site: { scenario } }: World): Shape[] {
  return [
    ...scenario.sensing.obstacles.map(({ polygon }): Shape => ({ kind: "obstacle", form: "polygon", points: polygon })),
    ...(scenario.barrier ? [barrierShape(scenario.barrier.shape)] : []),
  ];
}

/** The field, the holes that nodes reported, and the breach and support paths among the nodes that sense. */
function addCoverage(scene: Scene, nodes: readonly SceneNode[], { coverage, duration }: SimResult): void {
  if (!coverage) return;
  const { field, holes, distances } = coverage;
  if (field) scene.shapes.push({ kind: "field", form: "polygon", points: field });
  for (const { at, time } of holes) {
    scene.shapes.push({ kind: "hole", form: "points", points: [at], during: [time, duration] });
  }
  if (holes.length > 0) scene.notes.push("Each node's last report of a hole stays on the map, even once it is filled.");
  if (!distances || !scene.timeline) return;
  const crossing = { from: distances.from, to: distances.to, field: field ?? undefined };
  const { shapes, notes } = pathsOverTime(nodes, crossing, scene.timeline);
  scene.shapes.push(...endShapes(crossing), ...shapes);
  scene.notes.push(...notes);
}

function coverageTable({ coverage }: SimResult): Cell[][] {
  if (!coverage) return [];
  const { time, covered, awake } = coverage.series;
  const { truth, gateway } = coverage.distances ?? {};
  const columns: [string, (number | null)[] | undefined][] = [
    ["t", time],
    ["covered", covered],
    ["awake", awake],
    ["bestCase", truth?.series.bestCase],
    ["worstCase", truth?.series.worstCase],
    ["gatewayBestCase", gateway?.series.bestCase],
    ["gatewayWorstCase", gateway?.series.worstCase],
  ];
  const rows = time.map((_, i) => columns.map(([, values]) => values?.[i] ?? undefined));
  return [columns.map(([name]) => name), ...rows];
}

function headlinesOf(result: SimResult): Scene["headlines"] {
  const { nodes, tracking, coverage, barrier, localization, gateway, energy } = result;
  const watched = tracking.secondsInRange > 0;
  const figures: Record<string, string | false | undefined> = {
    "nodes alive": `${nodes.filter(({ alive }) => alive).length} of ${nodes.length}`,
    covered: coverage && percent(coverage.coveredFraction),
    barrier: barrier && (barrier.closed ? "closed" : "open"),
    tracked: tracking.secondsInDeployedRange > 0 && percent(tracking.deployedFraction),
    "tracked near live nodes": watched && deadNodesMatter(tracking) && percent(tracking.trackedFraction),
    "assignments / optimum": watched && `${tracking.assignments} / ${tracking.optimal}`,
    "median error": typeof localization?.medianError === "number" && `${figure(localization.medianError)} m`,
    "rounds fixed": typeof localization?.fixedFraction === "number" && percent(localization.fixedFraction),
    delivered: gateway && percent(gateway.deliveredFraction),
    energy: `${figure(energy.joules)} J`,
  };
  return Object.entries(figures).flatMap(([name, value]) => (value ? [[name, value] as [string, string]] : []));
}

function notesOf({ states, nextHops, sends }: Recorder): string[] {
  return Object.entries({ "changes of state": states, "changes of next hop": nextHops, frames: sends })
    .filter(([, log]) => log.cellSeconds > 0)
    .map(([what, log]) => `A node's ${what} within ${figure(log.cellSeconds)} s are shown as one; the trace has each.`);
}

function linkTable({ site: { nodes } }: World, { heard }: Recorder): Cell[][] {
  const rows = nodes.flatMap(({ id }, i) =>
    heard.of(i).map(({ from, frames, meanDbm }) => [nodes[from].id, id, frames, Number(meanDbm.toFixed(1))]),
  );
  return [["from", "to", "frames", "meanDbm"], ...rows];
}

function fixTable(targets: readonly SceneTarget[], coordinates: Coordinates): Cell[][] {
  const rows = targets.flatMap(({ id, located = [] }) =>
    located.map(([t, x, y, uncertainty]) => [t, id, ...placeCells([x, y], coordinates), uncertainty]),
  );
  return [["t", "id", ...placeHeader(coordinates), "uncertainty"], ...rows];
}

export function runResults(world: World, recorder: Recorder, result: SimResult, coordinates: Coordinates): Results {
  const { scenario, targetIds } = world.site;
  const { samples } = recorder;
  const nodes = nodesOf(world, recorder, result);
  const scene: Scene = {
    title: basename(scenario.name),
    headlines: headlinesOf(result),
    facts: [
      ...simRows(result),
      ["firmware", `${basename(scenario.firmware)}, on the ${scenario.board?.name ?? scenario.radio.model} radio`],
    ],
    timeline: result.duration > 0 ? { from: 0, until: result.duration, unit: "s" } : undefined,
    batteryTimes: recorder.spentTimes,
    nodes: [...nodes, ...hostileRadios(world)],
    targets: targetsOf(world, result),
    policies: targetIds.length > 0 ? [scenario.tracking.policy, "optimal"] : [],
    shapes: shapesOf(world),
    charts: [],
    notes: notesOf(recorder),
  };
  addCoverage(scene, nodes, result);
  scene.charts = runCharts(samples, result, assignmentChart(scene));
  const tables = {
    "node-totals.csv": nodeTable(nodes, coordinates),
    "assignments.csv": assignmentTable(scene),
    "links.csv": linkTable(world, recorder),
    "fixes.csv": fixTable(scene.targets, coordinates),
    "coverage.csv": coverageTable(result),
    "series.csv": [Object.keys(samples[0]), ...samples.map((sample) => Object.values(sample))],
  };
  return { scene, coordinates, tables };
}
