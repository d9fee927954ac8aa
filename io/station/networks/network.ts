import type { Intervention, Truth } from "../../../sim/live/truth.js";
import type { Deployment } from "../../../station/deployment.js";
import type { GatewayPort } from "../../../station/gateway/port.js";

/** On the station's clock, between two of its steps. */
export const STEP_SECONDS = 0.02;

/** What is at the far end of the station's ports, and keeps its time. */
export interface Network {
  readonly deployment: Deployment;
  readonly portNames: readonly string[];
  /** By number, from 1. */
  readonly targetIds?: readonly string[];
  /** Present if the network is simulated. */
  readonly rehearsal?: {
    truth(): Truth;
    intervene(what: Intervention): void;
    readonly speed: number;
    readonly seed: number;
  };
  /** Sets the clock going, from no earlier than `notBefore`. */
  startClock(notBefore: number): void;
  /** Seconds. It never goes back. */
  now(): number;
  /** Feeds the ports, and calls `step` each STEP_SECONDS, until `stop` is aborted. */
  run(ports: readonly GatewayPort[], step: () => void, stop: AbortSignal): Promise<void>;
}
