import { setImmediate as breathe, setTimeout as sleep } from "node:timers/promises";
import type { Rehearsal } from "../../../sim/live/rehearsal.js";
import type { Intervention, Truth } from "../../../sim/live/truth.js";
import { rounded } from "../../../station/decoder.js";
import type { Deployment } from "../../../station/deployment.js";
import type { GatewayPort } from "../../../station/gateway/port.js";
import { watchedForLoops } from "../../loop-watch.js";
import { type Network, STEP_SECONDS } from "./network.js";

/** The simulation shares its thread with the page's server, and gives it a turn this often. */
const SLICE_MS = 15;
/** A simulation that falls further behind than this does not make the time up later. */
const MOST_OWED_MS = 250;
const SPEED_WINDOW_MS = 2000;

/** A simulated network. The station's clock is the simulation's, so its speed changes nothing that happens. */
export class SimulatedNetwork implements Network {
  readonly deployment: Deployment;
  readonly portNames: readonly string[];
  readonly targetIds: readonly string[];
  readonly rehearsal = this;
  /** As lately reached. */
  speed: number;
  private startedAt = 0;

  constructor(
    private readonly simulation: Rehearsal,
    private readonly wantedSpeed: number,
    /** Whether the firmware is the user's own, on nodes with no watchdog. */
    private readonly mayLoop: boolean,
  ) {
    this.deployment = simulation.deployment;
    this.portNames = simulation.serials.map(({ gateway }) => `simulated:${gateway}`);
    this.targetIds = simulation.targetIds;
    this.speed = wantedSpeed;
  }

  get seed(): number {
    return this.simulation.world.site.scenario.seed;
  }

  truth(): Truth {
    return this.simulation.truth();
  }

  intervene(what: Intervention): void {
    this.simulation.intervene(what);
  }

  startClock(notBefore: number): void {
    this.startedAt = notBefore === 0 ? 0 : Math.floor(notBefore) + 1;
  }

  now(): number {
    return rounded(this.startedAt + this.simulation.seconds);
  }

  async run(ports: readonly GatewayPort[], step: () => void, stop: AbortSignal): Promise<void> {
    const { simulation } = this;
    simulation.serials.forEach((serial, i) => {
      serial.onData = (bytes) => ports[i].receive(bytes, this.now());
      ports[i].plug((bytes) => serial.write(bytes));
    });
    const stepMs = (1000 * STEP_SECONDS) / this.wantedSpeed;
    let dueMs = performance.now();
    let gauge = { ms: dueMs, seconds: 0 };
    let steps = 0;
    const unwatched = (): void => simulation.runUntil(++steps * STEP_SECONDS);
    const advance = this.mayLoop ? watchedForLoops(unwatched, simulation) : unwatched;
    while (!stop.aborted) {
      const beganMs = performance.now();
      for (dueMs = Math.max(dueMs, beganMs - MOST_OWED_MS); dueMs <= beganMs; dueMs += stepMs) {
        if (performance.now() - beganMs > SLICE_MS) break;
        advance();
        step();
      }
      if (beganMs - gauge.ms >= SPEED_WINDOW_MS) {
        this.speed = Number(
          ((1000 * (simulation.seconds - gauge.seconds)) / (performance.now() - gauge.ms)).toPrecision(3),
        );
        gauge = { ms: performance.now(), seconds: simulation.seconds };
      }
      await (dueMs <= beganMs ? breathe() : sleep(SLICE_MS));
    }
  }
}
