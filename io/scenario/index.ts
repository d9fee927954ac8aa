import { dirname } from "node:path";
import type { z } from "zod";
import type { Warn, Waypoint } from "../../base/model.js";
import { chooseSeed } from "../../base/seed.js";
import type { Layout, Radio, Scenario, Targets } from "../../sim/scenario.js";
import { parseSource, type Source, validate } from "../document.js";
import { Inputs, readText } from "../read/index.js";
import { type BoardChoice, boardChoice, boardSpec, onBoard } from "./board.js";
import { isFile, ScenarioContext } from "./context.js";
import { resolveFeatures } from "./features.js";
import { resolveMains } from "./mains.js";
import { withOverrides } from "./overrides.js";
import { radio as radioSchema } from "./radio.js";
import { type ScenarioDocument, scenarioSchema } from "./schema.js";
import { tracedRadio } from "./trace.js";

export type { ScenarioDocument };

export interface ScenarioOptions {
  /** Replaces the scenario's own. */
  seed?: number;
  /** Each is `key.path=value`. */
  set?: readonly string[];
  warn?: Warn;
  /** Give one to turn results back into the files' coordinates. */
  inputs?: Inputs;
}

type Written = z.output<typeof scenarioSchema>;

function resolveFirmware(firmware: string, context: ScenarioContext): string {
  if (/^(full|tracker|beacon)$/i.test(firmware)) return firmware.toLowerCase();
  if (/[./\\]/.test(firmware)) return context.path(firmware);
  return context.refuse(["firmware"], `must be full, tracker, beacon, or a .wasm or .ts file, not "${firmware}"`);
}

function projectPath(path: Waypoint[], inputs: Inputs): Waypoint[] {
  return path.map(([t, x, y, z]) =>
    z === undefined ? [t, ...inputs.toMetres([x, y])] : [t, ...inputs.toMetres([x, y]), z],
  );
}

function inlineNodes(nodes: Layout, inputs: Inputs): Layout {
  if (!Array.isArray(nodes)) return nodes;
  return nodes.map((node) => {
    const [x, y] = inputs.toMetres([node.x, node.y]);
    return { ...node, x, y, ...(node.path && { path: projectPath(node.path, inputs) }) };
  });
}

function inlineTargets(targets: Targets, inputs: Inputs): Targets {
  if (Array.isArray(targets)) return targets.map(({ id, path }) => ({ id, path: projectPath(path, inputs) }));
  const walk = "randomWaypoint" in targets ? targets.randomWaypoint : targets.gaussMarkov;
  if (walk.area) walk.area = [inputs.toMetres(walk.area[0]), inputs.toMetres(walk.area[1])];
  return targets;
}

/** A layout that comes with a radio range, as Cooja's do, is a disk radio unless the scenario says otherwise. */
function resolveRadio(
  written: Written["radio"],
  nodes: Layout,
  layoutRange: number | undefined,
  context: ScenarioContext,
): Radio {
  const radio = written ?? radioSchema.parse({ model: layoutRange === undefined ? "ieee802154" : "disk" });
  if (radio.model === "trace") return tracedRadio(radio, nodes, context);
  if (radio.model !== "disk") return radio;
  return { ...radio, range: radio.range ?? layoutRange ?? context.refuse(["radio", "range"], "is missing") };
}

function warnOfUnusedErrors(sensing: Written["sensing"], warn: Warn): void {
  for (const key of ["noise", "miss", "bias"] as const) {
    if (sensing[key] > 0) warn(`sensing.${key} has no effect: the readings of sensing.replay have their own errors`);
  }
}

/** A scenario before its board, if it names one, is applied. */
export interface Plan {
  scenario: Scenario;
  board?: BoardChoice;
  context: ScenarioContext;
}

function plan(text: Source, folder: string, options: ScenarioOptions): Plan {
  const source = withOverrides(text, options.set ?? []);
  const written = validate(source, scenarioSchema);
  const inputs = options.inputs ?? new Inputs(options.warn ?? (() => {}));
  const context = new ScenarioContext(inputs, source, folder);
  const { version, duration, firmware, nodes, targets, sensing, battery, clock, motor, tracking, beacon, faults } =
    written;

  // Files come first: if they are in degrees, so are the coordinates written in the scenario.
  const layout = isFile(nodes) ? inputs.nodes(...context.file(nodes)) : undefined;
  const tracks = isFile(targets) ? inputs.targets(...context.file(targets)) : undefined;
  const replay = sensing.replay === undefined ? undefined : inputs.readings(...context.file(sensing.replay));
  if (replay) warnOfUnusedErrors(sensing, inputs.warn);
  const scenario = {
    version,
    name: source.name,
    seed: options.seed ?? written.seed ?? chooseSeed(),
    duration,
    firmware: resolveFirmware(firmware, context),
    ...resolveFeatures(written, context),
    nodes: layout?.sensors ?? inlineNodes(nodes as Layout, inputs),
    surveyError: written.surveyError,
    targets: tracks ?? inlineTargets(targets as Targets, inputs),
    sensing: {
      ...sensing,
      replay,
      obstacles: sensing.obstacles.map((one) => ({ ...one, polygon: one.polygon.map((at) => inputs.toMetres(at)) })),
    },
    radio: resolveRadio(written.radio, layout?.sensors ?? (nodes as Layout), layout?.radioRange, context),
    battery,
    ...resolveMains(written.mains, layout?.sensors ?? (nodes as Layout), context),
    clock,
    motor,
    positioning: written.positioning,
    tracking,
    beacon,
    faults,
  };
  return { scenario, board: written.board === undefined ? undefined : boardChoice(written.board, context), context };
}

function resolve({ scenario, board, context }: Plan): Scenario {
  return board ? onBoard(scenario, boardSpec(board, context), context) : scenario;
}

export function loadPlan(file: string, options: ScenarioOptions): Plan {
  return plan(parseSource(readText(file, options.warn), file), dirname(file), options);
}

/** Reads a YAML or JSON scenario and the files that it names. */
export function loadScenario(file: string, options: ScenarioOptions = {}): Scenario {
  return resolve(loadPlan(file, options));
}

/** Checks a scenario given as a value, and fills in its defaults. Paths are relative to the working folder. */
export function makeScenario(document: ScenarioDocument, options: ScenarioOptions = {}): Scenario {
  return resolve(plan({ name: "scenario", value: document, placeOf: () => "scenario" }, ".", options));
}
