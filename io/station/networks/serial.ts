import { setTimeout as sleep } from "node:timers/promises";
import { InputError } from "../../../base/errors.js";
import type { Warn } from "../../../base/model.js";
import { openPort } from "../../../host/serial/wire.js";
import type { Deployment } from "../../../station/deployment.js";
import type { GatewayPort } from "../../../station/gateway/port.js";
import { SteadyClock } from "./clock.js";
import { type Network, STEP_SECONDS } from "./network.js";

const REOPEN_MS = 500;
/** A lesser lag of the system's clock is not worth a word. */
const NOTED_LAG_SECONDS = 60;

/** Real gateways, on serial ports that may come and go. */
export class SerialNetwork implements Network {
  private clock = new SteadyClock(0);

  constructor(
    readonly deployment: Deployment,
    readonly portNames: readonly string[],
    private readonly baud: number | undefined,
    private readonly warn: Warn,
  ) {
    const repeated = portNames.find((name, i) => portNames.indexOf(name) < i);
    if (repeated !== undefined) throw new InputError(`--port: ${repeated} is given twice`);
    if (portNames.includes("")) throw new InputError("--port: the serial port's name is empty");
  }

  startClock(notBefore: number): void {
    const lag = Math.round(notBefore - Date.now() / 1000);
    if (lag > NOTED_LAG_SECONDS) {
      this.warn(
        `the system's clock is ${lag} s behind the end of the history, so times go on from there. Set the clock, or if it is right, move the history away`,
      );
    }
    this.clock = new SteadyClock(notBefore);
  }

  now(): number {
    return this.clock.now();
  }

  async run(ports: readonly GatewayPort[], step: () => void, stop: AbortSignal): Promise<void> {
    // The first step judges the ports, so each has had one try by then.
    const tries: Promise<void>[] = [];
    const attended = Promise.all(
      ports.map((port) => {
        let tried = (): void => {};
        tries.push(new Promise((resolve) => (tried = resolve)));
        return this.attend(port, tried, stop);
      }),
    );
    const stepping = async (): Promise<void> => {
      await Promise.all(tries);
      for (; !stop.aborted; await sleep(1000 * STEP_SECONDS)) step();
    };
    await Promise.all([attended, stepping()]);
  }

  /** Keeps the port open whenever it is there. */
  private async attend(port: GatewayPort, tried: () => void, stop: AbortSignal): Promise<void> {
    let complained = false;
    let hangUp: (reason?: string) => void = () => {};
    stop.addEventListener("abort", () => hangUp());
    for (; !stop.aborted; await sleep(REOPEN_MS, undefined, { signal: stop }).catch(() => {})) {
      const wire = await openPort(port.name, this.baud).catch((error) => {
        if (!(error instanceof InputError)) throw error;
        if (!complained) this.warn(`${error.message}; the station keeps trying`);
        complained = true;
      });
      if (wire) port.plug(wire.write);
      tried();
      if (!wire) continue;
      if (complained) this.warn(`${port.name} is there now`);
      const reason = await new Promise<string | undefined>((resolve) => {
        hangUp = resolve;
        wire.listen((bytes) => port.receive(bytes, this.now()), resolve);
        if (stop.aborted) hangUp();
      });
      if (reason !== undefined) this.warn(`${port.name} ${reason}; the station waits for it`);
      complained = true;
      port.unplug();
      await wire.close();
    }
    tried();
  }
}
