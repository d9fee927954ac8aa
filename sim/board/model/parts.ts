import type { BoardSpec } from "../../../host/board/figures.js";
import type { EventQueue } from "../../core/queue.js";
import type { BoardMeter } from "../meter.js";
import type { BoardClock, Crystal } from "./clocks.js";

/** What each part of a modelled board is given. Parts last for one life: a restart makes them anew. */
export interface Parts {
  queue: EventQueue;
  board: BoardSpec;
  meter: BoardMeter;
  clock: BoardClock;
  crystal: Crystal;
  /** An interrupt takes this much of the processor's time, and may wake the event loop. */
  interrupt(costUs: number, wakes: boolean): void;
}

/** The time of a deadline that is not set. */
export const NEVER = Infinity;

/** In place of the status of a send that has not ended. */
export const UNDER_WAY = -1;
