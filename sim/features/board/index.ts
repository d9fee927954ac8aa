import type { Warn } from "../../../base/model.js";
import { ActionKind } from "../../../host/abi/abi.js";
import { boardGoodDbm, rangeAt, tagBudget } from "../../../plan/radio.js";
import { warnOfCutOff } from "../../../station/network/cut-off.js";
import { Draw } from "../../board/meter.js";
import type { BoardNode } from "../../board/node.js";
import { surveyOf } from "../../core/surveyor.js";
import type { World } from "../../core/world.js";
import type { Feature, Scenery } from "../feature.js";

export interface CpuUse {
  /** Seconds, on any node. */
  longestEvent: number;
  /** The share of their powered time that processors ran. */
  busyFraction: number;
  /** Frames that a radio received, and that found its core's queue full. */
  droppedFrames: number;
  /** By a watchdog or a processor fault. The scenario's own reboots are left out. */
  restarts: number;
}

export interface BoardResult {
  /** `images` is whether emulated chips ran them. */
  board?: { name: string; runtime: string; images: boolean };
  cpu?: CpuUse;
}

function warnOfTags({ site }: World, warn: Warn): void {
  const { sensing, radio, board } = site.scenario;
  if (site.tracks.length === 0 || site.recording) return;
  const heard = rangeAt(tagBudget(sensing), boardGoodDbm(radio, radio.transceiver!));
  const range = site.nodes.reduce((most, node) => Math.max(most, node.range), 0);
  if (range > heard)
    warn(`sensing.range is ${range} m, but ${board!.name} hears a tag well only to ${heard.toFixed(1)} m`);
}

/** Links follow the nodes' true places, whatever they are told. */
function warnOfTrueCutOff({ site, medium }: World, warn: Warn): void {
  const survey = surveyOf({ ...site.scenario, surveyError: 0 }, site.nodes);
  warnOfCutOff({ ...site.deployment, survey }, medium.model.goodRange, warn);
}

function warnOfMotor(world: World, warn: Warn): void {
  let warned = false;
  world.watch({
    action(_node, kind) {
      if (kind !== ActionKind.move || warned) return;
      warned = true;
      warn(`${world.site.scenario.board!.name} has no motor, so nodes that try to move stay where they are`);
    },
  });
}

export const boardScenery: Scenery = (world, warn) => {
  const { board, radio } = world.site.scenario;
  if (!board) return;
  if (radio.model !== "trace") warnOfTrueCutOff(world, warn);
  warnOfTags(world, warn);
  warnOfMotor(world, warn);
};

export const boardFeature: Feature<BoardResult> = (world, warn) => {
  const { board } = world.site.scenario;
  if (!board) return undefined;
  const nodes = world.nodes as readonly BoardNode[];
  const sum = (part: (node: BoardNode) => number): number => nodes.reduce((all, node) => all + part(node), 0);
  boardScenery(world, warn);
  return () => ({
    board: { name: board.name, runtime: board.runtime, images: nodes[0].emulated },
    cpu: {
      longestEvent: nodes.reduce((most, node) => Math.max(most, node.longestEventUs), 0) / 1e6,
      busyFraction: sum(({ meter }) => meter.seconds(Draw.cpu)) / (sum(({ meter }) => meter.seconds(Draw.sleep)) || 1),
      droppedFrames: sum((node) => node.droppedFrames),
      restarts: sum((node) => node.restarts),
    },
  });
};
