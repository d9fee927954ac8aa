import { setImmediate } from "node:timers/promises";
import { STUCK_MS, watchedForLoops } from "../io/loop-watch.js";
import type { Simulation } from "../sim/simulation.js";

const SLICE_MS = 100;

/**
 * Runs a simulation in slices. Between them signals and `onProgress` get their turn, and within them a timeout
 * stops firmware that never returns. The slices' sizes change nothing in the result.
 */
export async function runWatched(
  simulation: Simulation,
  onProgress: (share: number) => void = () => {},
  stuckMs = STUCK_MS,
): Promise<void> {
  let events = 1000;
  const slice = watchedForLoops(() => simulation.advance(events), simulation, stuckMs);
  for (;;) {
    const start = performance.now();
    if (!slice()) return;
    events = Math.ceil(Math.min(2 * events, 200_000, (events * SLICE_MS) / (performance.now() - start)));
    onProgress(simulation.progress);
    await setImmediate();
  }
}
