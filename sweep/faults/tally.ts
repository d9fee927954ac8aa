import { columns, figure } from "../../report/text.js";
import type { Verdict } from "../../sim/faults/trial.js";
import type { Checker } from "../../sim/faults/violation.js";

type Failed = { seed: number } & NonNullable<Verdict["violation"]>;

/** Of the seeds that had a goal, the one that used most of its time. */
interface Slowest {
  seeds: number;
  seed: number;
  seconds: number;
  limit: number;
}

const FAILURES_LISTED = 1000;
const FAILURES_PRINTED = 20;

export function failureText({ seed, checker, time, message }: Failed): string {
  return `seed ${seed}: ${checker}, at ${figure(time)} s: ${message}`;
}

/** The answer of a search. It does not depend on the order in which verdicts come. */
export class Tally {
  readonly version = 1;
  seeds = 0;
  events = 0;
  failed = 0;
  /** Seeds that were compared with the same seed without its faults. */
  compared = 0;
  /** Those with the lowest seeds. */
  readonly failures: Failed[] = [];
  readonly recovery: Partial<Record<Checker, Slowest>> = {};

  add({ seed, violation, recoveries, compared, events }: Verdict): void {
    this.seeds++;
    this.events += events;
    this.compared += Number(compared);
    if (violation) {
      this.failed++;
      this.failures.push({ seed, ...violation });
      this.failures.sort((a, b) => a.seed - b.seed).splice(FAILURES_LISTED);
      return;
    }
    for (const { checker, seconds, limit } of recoveries) {
      const slowest = (this.recovery[checker] ??= { seeds: 0, seed, seconds, limit });
      slowest.seeds++;
      const slower = seconds / limit - slowest.seconds / slowest.limit || slowest.seed - seed;
      if (slower > 0) Object.assign(slowest, { seed, seconds, limit });
    }
  }

  summary(): string {
    const { seeds, events, failed, failures, compared } = this;
    const goals = Object.entries(this.recovery).sort(([a], [b]) => a.localeCompare(b));
    return [
      ...failures.slice(0, FAILURES_PRINTED).map(failureText),
      ...(failed > FAILURES_PRINTED ? [`and ${failed - FAILURES_PRINTED} more`] : []),
      columns([
        ["seeds", `${seeds} tried, with ${events} events; ${failed || "none"} failed`],
        ...(compared > 0 ? [["aftermath", `compared in ${compared} with the same seed without its faults`]] : []),
        ...goals.map(([checker, { seeds, seed, seconds, limit }]) => [
          checker,
          `recovered in ${seeds}; at the slowest in ${figure(seconds)} s of the ${figure(limit)} s allowed (seed ${seed})`,
        ]),
      ]),
    ].join("\n");
  }
}
