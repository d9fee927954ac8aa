import type { SimResult } from "../../sim/result.js";
import { columns, figure, percent } from "../text.js";
import { coverageRows } from "./features/coverage.js";
import { hostileRows } from "./features/hostile.js";
import { localizationRows } from "./features/localization.js";
import { movementRows } from "./features/movement.js";
import { networkRows } from "./features/network.js";
import { ownRows } from "./features/own.js";
import { trackingRows } from "./features/tracking.js";

function boardRows({ board, cpu }: SimResult): string[][] {
  if (!board || !cpu) return [];
  const { busyFraction, longestEvent, droppedFrames, restarts } = cpu;
  const use = `busy ${percent(busyFraction)} of the time; longest event ${figure(1000 * longestEvent)} ms`;
  return [
    [
      "board",
      `${board.name} with ${board.runtime}, ${board.images ? "as images on emulated chips" : "by its figures"}`,
    ],
    ["cpu", `${use}; ${droppedFrames} frames dropped, ${restarts} restarts`],
  ];
}

export function simRows(result: SimResult): string[][] {
  const { nodes, radio, energy } = result;
  const count = (key: "alive" | "awake"): number => nodes.filter((node) => node[key]).length;
  return [
    ["run", `${figure(result.duration)} s, ${result.events} events, seed ${result.seed}, trace ${result.traceHash}`],
    ["nodes", `${nodes.length}; at the end ${count("alive")} alive and ${count("awake")} sensing`],
    ...[trackingRows, networkRows, coverageRows, movementRows, localizationRows, hostileRows, ownRows].flatMap((rows) =>
      rows(result),
    ),
    ["radio", `${radio.sent} frames sent, ${radio.received} received; on ${percent(radio.onFraction)} of the time`],
    ...boardRows(result),
    ["energy", `${figure(energy.joules)} J`],
  ];
}

export const simSummary = (result: SimResult): string => columns(simRows(result));
