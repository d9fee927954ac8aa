import { Worker } from "node:worker_threads";
import { InputError } from "../../base/errors.js";
import type { Verdict } from "../../sim/faults/trial.js";
import type { SearchFeature } from "./draw.js";

export interface Search {
  first: number;
  last: number;
  features: readonly SearchFeature[];
  /** The firmware's name, its module, and its module with bounds checks. */
  name: string;
  bytes: Uint8Array;
  guardedBytes: Uint8Array;
}

export interface Job extends Search {
  /** Shared between the threads: how many seeds they have taken. */
  taken: BigInt64Array;
}

export type Message = { verdict: Verdict } | { badInput: string };

/** Tries every seed, on `threads` threads. Verdicts come in no fixed order. */
export async function search(plan: Search, threads: number, onVerdict: (verdict: Verdict) => void): Promise<void> {
  const workerData: Job = { ...plan, taken: new BigInt64Array(new SharedArrayBuffer(8)) };
  const workers = Array.from(
    { length: Math.min(threads, plan.last - plan.first + 1) },
    () => new Worker(new URL("worker.js", import.meta.url), { workerData }),
  );
  const finished = (worker: Worker): Promise<unknown> =>
    new Promise((resolve, reject) => {
      worker.on("error", reject).on("exit", resolve);
      worker.on("message", (message: Message) => {
        try {
          if ("badInput" in message) throw new InputError(message.badInput);
          onVerdict(message.verdict);
        } catch (error) {
          reject(error);
        }
      });
    });
  try {
    await Promise.all(workers.map(finished));
  } finally {
    for (const worker of workers) void worker.terminate();
  }
}
