import { createContext, Script } from "node:vm";
import type { Failure } from "../base/errors.js";

/** A slice is sized to take a hundredth of this or less, so one that does not end is in an endless loop. */
export const STUCK_MS = 10_000;

/** The same slice of a simulation, except that a timeout stops firmware that never returns. */
export function watchedForLoops<Result>(
  slice: () => Result,
  simulation: { failureOfRunningNode(what: string): Failure },
  stuckMs = STUCK_MS,
): () => Result {
  const context = createContext({ slice });
  const script = new Script("slice()");
  return () => {
    try {
      return script.runInContext(context, { timeout: stuckMs, displayErrors: false });
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error;
      throw simulation.failureOfRunningNode(`looped for ${stuckMs / 1000} s without returning`);
    }
  };
}
