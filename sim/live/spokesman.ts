import { EventKind, type NodeEvent } from "../../host/abi/abi.js";
import { encodeFrame, type Frame, FrameReader, Notice, uint32s } from "../../host/serial/frames.js";
import type { Speaker, StartCause } from "../board/model/core.js";
import type { SimNode } from "../core/node.js";
import type { World } from "../core/world.js";
import { Exchange } from "./exchange.js";
import type { SerialCable } from "./serial.js";

/** What differs between an instant node and a modelled board. */
export interface Hardware {
  /** When a frame with such a body has left, or undefined if there is no room for it. */
  book(bodyBytes: number): number | undefined;
  /** In all its lives. */
  droppedFrames(): number;
}

/** What a board's core keeps in RAM, and so loses when it starts again. */
interface Life {
  startUs: number;
  reader: FrameReader;
  exchange: Exchange;
  notices: number;
  events: number;
  droppedEarlier: number;
  booted: boolean;
  /** The event under way. */
  running: Pick<NodeEvent, "kind" | "a"> | undefined;
}

/** Speaks the serial link for a gateway that runs no image, as boards/core/main.c and notice.c do. */
export class Spokesman implements Speaker {
  private life: Life | undefined;

  constructor(
    private readonly world: World,
    private readonly node: SimNode,
    private readonly cable: SerialCable,
    private readonly greeting: Buffer,
    private readonly hardware: Hardware,
  ) {
    cable.toGateway = (byte) => this.hear(byte);
    world.watch({
      event: (which, event) => void (which === node && this.eventBegins(event)),
      finished: (which) => void (which === node && this.eventEnds()),
      changed: (which) => {
        if (which === node && !node.alive) this.life = undefined;
      },
    });
  }

  started(startCause: StartCause): void {
    this.life = {
      startUs: this.world.queue.nowUs,
      reader: new FrameReader(),
      exchange: new Exchange({
        greeting: this.greeting,
        startCause,
        transmit: (reply) => this.transmit(reply),
        command: (tag, data) => this.node.command(tag, data),
      }),
      notices: 0,
      events: 0,
      droppedEarlier: this.hardware.droppedFrames(),
      booted: false,
      running: undefined,
    };
    this.notify(Notice.started, Buffer.from(startCause));
  }

  status(): void {
    const { events, droppedEarlier, reader } = this.life!;
    const { address } = this.node;
    // A trap ends a rehearsal, so the module is running and has had none.
    const [running, traps] = [1, 0];
    const counts = uint32s(events, traps, this.hardware.droppedFrames() - droppedEarlier, reader.damaged);
    this.notify(Notice.status, Uint8Array.of(running, address, address >> 8), counts);
  }

  report(tag: number, data: Uint8Array): void {
    this.notify(Notice.report, uint32s(tag), data);
  }

  private hear(byte: number): void {
    const { life } = this;
    if (!life) return;
    for (const request of life.reader.push(Uint8Array.of(byte))) life.exchange.receive(request);
    if (life.booted && !life.running) life.exchange.poll();
  }

  private eventBegins({ kind, a }: NodeEvent): void {
    const life = this.life!;
    life.events++;
    life.running = { kind, a };
  }

  private eventEnds(): void {
    const life = this.life!;
    const { kind, a } = life.running!;
    life.running = undefined;
    life.booted ||= kind === EventKind.boot;
    if (kind === EventKind.command) life.exchange.commandEnded(a);
    if (life.booted) life.exchange.poll();
  }

  /** One that is dropped still takes a number, which is how the station learns of it. */
  private notify(type: number, ...parts: Uint8Array[]): void {
    const life = this.life!;
    const { queue, clocks } = this.world;
    const uptimeUs = Math.floor((queue.nowUs - life.startUs) * clocks[2 * this.node.index]);
    const body = Buffer.concat([uint32s(uptimeUs, uptimeUs / 2 ** 32), ...parts]);
    this.transmit({ type, number: life.notices++ & 0xffff, body });
  }

  private transmit(frame: Frame): void {
    const leftUs = this.hardware.book(frame.body.length);
    if (leftUs !== undefined) this.cable.toStation(encodeFrame(frame), leftUs);
  }
}
