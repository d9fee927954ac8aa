import { BytePacer } from "../board/byte-pacer.js";
import type { SimNode } from "../core/node.js";
import { Alarm } from "../core/queue.js";
import type { World } from "../core/world.js";

/** A simulated gateway's serial port, from the station's side. */
export interface SimulatedSerial {
  readonly gateway: string;
  /** The bytes arrive at the line's rate, in simulated time. They are lost if the gateway has no power. */
  write(bytes: Uint8Array): void;
  /** Called while the world runs, between events, at the simulated time when the bytes have arrived. */
  onData: (bytes: Uint8Array) => void;
  readonly powered: boolean;
}

/** The cable between a gateway and the station. */
export class SerialCable implements SimulatedSerial {
  readonly gateway: string;
  onData: (bytes: Uint8Array) => void = () => {};
  /** Takes each byte that the station has written. */
  toGateway: (byte: number) => void = () => {};
  private readonly pacer: BytePacer;
  private underWay: { atUs: number; bytes: Uint8Array }[] = [];
  private readonly arrival = new Alarm(() => this.arrive());

  constructor(
    private readonly world: World,
    private readonly node: SimNode,
  ) {
    this.gateway = node.spec.id;
    this.pacer = new BytePacer(world.queue, (byte) => this.toGateway(byte));
    world.watch({ changed: (changed) => void (changed === node && !node.alive && this.cutShort()) });
  }

  get powered(): boolean {
    return this.node.alive;
  }

  write(bytes: Uint8Array): void {
    if (this.powered) this.pacer.write(bytes);
  }

  /** `atUs` is when the last of them arrives, which is not before any that were sent earlier. */
  toStation(bytes: Uint8Array, atUs = this.world.queue.nowUs): void {
    if (this.underWay.push({ atUs, bytes }) === 1) this.world.queue.set(this.arrival, atUs);
  }

  private arrive(): void {
    const { bytes } = this.underWay.shift()!;
    if (this.underWay.length > 0) this.world.queue.set(this.arrival, this.underWay[0].atUs);
    this.onData(bytes);
  }

  private cutShort(): void {
    const { queue } = this.world;
    this.pacer.clear();
    this.underWay = this.underWay.filter(({ atUs }) => atUs <= queue.nowUs);
    if (this.underWay.length === 0) queue.cancel(this.arrival);
  }
}
