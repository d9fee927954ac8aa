import { Failure } from "../../base/errors.js";
import type { Warn } from "../../base/model.js";
import type { NodeEvent } from "../abi/abi.js";
import { requireActions } from "../serial/core-age.js";
import { Link } from "../serial/link.js";
import { type Outcome, shakeHands } from "../serial/session.js";
import { runsModule } from "../serial/update.js";
import { openPort, type Wire } from "../serial/wire.js";
import { AttachedBoard, type BoardReport } from "./attached.js";
import type { Board } from "./boards.js";
import { buildImage, type BuildOptions } from "./build.js";
import { emulate } from "./emulator.js";

export type Place = { node: string } & ({ port: string } | { emulate: Board });

export interface RackOptions extends Pick<BuildOptions, "runtime" | "wasm3" | "sanitize"> {
  baud: number;
  /** Seconds. */
  timeout: number;
}

type Module = BuildOptions["firmware"];

/** The boards of one run. It lives on the main thread, as serial ports must. */
export class Rack {
  private readonly links: Link[] = [];
  private readonly boards: AttachedBoard[] = [];

  constructor(
    private readonly places: Place[],
    private readonly options: RackOptions,
    private readonly interrupted: Promise<void>,
    private readonly warn: Warn,
  ) {}

  /** Starts or opens each board, and leaves it in lock step with a fresh module. */
  async attach(firmware: Module): Promise<void> {
    const { runtime, timeout } = this.options;
    for (const place of this.places) {
      const link = new Link(await this.open(place, firmware), { timeoutSeconds: timeout });
      this.links.push(link);
      const greeting = await Promise.race([shakeHands(link), this.interrupted]);
      if (!greeting) throw new Failure("interrupted before the run began");
      const { name } = link.wire;
      if (runtime && greeting.runtime !== runtime)
        throw new Failure(`${name} runs ${greeting.runtime}, not ${runtime}`);
      requireActions(name, greeting, firmware);
      if (!runsModule(greeting, firmware.bytes)) {
        this.warn(`${name} runs another module than ${firmware.name}; picket flash or picket update would replace it`);
      }
      const board = new AttachedBoard(place.node, link, greeting);
      this.boards.push(board);
      await board.reset();
    }
  }

  reset(index: number): Promise<void> {
    return this.boards[index].reset();
  }

  deliver(index: number, event: NodeEvent): Promise<Outcome> {
    return this.boards[index].deliver(event);
  }

  async release(): Promise<BoardReport[]> {
    const boards = this.boards.splice(0);
    await Promise.all(boards.map((board) => board.release()));
    return boards.map((board) => board.report());
  }

  async close(): Promise<void> {
    await this.release();
    await Promise.all(this.links.map((link) => link.close()));
  }

  private async open(place: Place, firmware: Module): Promise<Wire> {
    const { baud, runtime, wasm3, sanitize } = this.options;
    if ("port" in place) return openPort(place.port, baud);
    return emulate(await buildImage({ board: place.emulate, firmware, runtime, wasm3, sanitize }));
  }
}
