import type { Point } from "../../base/model.js";
import type { Intervention } from "../../sim/live/truth.js";
import type { Client } from "./client.js";
import { errand } from "./errand.js";
import type { Feed } from "./feed.js";
import { isSelected, type Selection, type Sight, type Thing } from "./sight.js";

export interface TrueThing extends Thing {
  place: Point;
  alive: boolean;
  /** A node that is not where the station has it. */
  moved: boolean;
  selected: boolean;
}

const MOVED_METRES = 0.05;
const MOVE_REST_MS = 100;
/** How long a dropped thing is shown where it was dropped, while the truth catches up. */
const SETTLING_MS = 700;

type Move = Thing & { place: Point };

/** The simulated world behind the station, and what the user does to it. */
export class Rehearsal {
  dragging = false;
  /** Shown instead of the truth, which follows a moment later. */
  private held: Move | undefined;
  private readonly unsent = new Map<string, Move>();
  private readonly send: () => void;

  constructor(
    private readonly feed: Feed,
    private readonly client: Client,
    private readonly onChange: () => void,
    private readonly failed: (error: unknown) => void,
  ) {
    this.send = errand(() => this.sendMoves(), MOVE_REST_MS, failed);
  }

  things(sight: Sight, selection: Selection): TrueThing[] {
    const { nodes = [], targets = [] } = this.feed.truth ?? {};
    const thingOf = (kind: Thing["kind"], id: string, truePlace: Point, alive: boolean): TrueThing => {
      const place = isSelected(this.held, { kind, id }) ? this.held!.place : truePlace;
      const seen = kind === "node" ? sight.nodes.get(id)?.place : undefined;
      const moved = seen !== undefined && Math.hypot(seen[0] - place[0], seen[1] - place[1]) > MOVED_METRES;
      return { kind, id, place, alive, moved, selected: isSelected(selection, { kind, id }) };
    };
    return [
      ...nodes.filter(({ id }) => sight.nodes.has(id)).map(({ id, x, y, alive }) => thingOf("node", id, [x, y], alive)),
      ...targets.map(({ id, x, y }) => thingOf("target", id, [x, y], true)),
    ];
  }

  /** The targets that are not on the site now. */
  get absent(): Thing[] {
    return (this.feed.truth?.absent ?? []).map((id) => ({ kind: "target", id }));
  }

  /** The world follows a drag as it goes, unless the token would have to be asked for in the middle of it. */
  drag({ kind, id }: Thing, place: Point): void {
    this.dragging = true;
    this.held = { kind, id, place };
    if (this.client.token.value) this.queue(this.held);
    this.onChange();
  }

  drop(): void {
    this.dragging = false;
    if (this.held) this.queue(this.held);
  }

  move(thing: Thing, place: Point): void {
    this.drag(thing, place);
    this.drop();
  }

  command(action: "kill" | "reboot", node: string): void {
    this.client.post("simulation", { action, node } satisfies Intervention).catch(this.failed);
  }

  private queue(move: Move): void {
    this.unsent.set(`${move.kind} ${move.id}`, move);
    this.send();
  }

  private async sendMoves(): Promise<void> {
    const { held } = this;
    const moves = [...this.unsent.values()];
    this.unsent.clear();
    try {
      for (const { kind, id, place } of moves) {
        const [x, y] = place;
        const who = kind === "node" ? { node: id } : { target: id };
        await this.client.post("simulation", { action: "move", ...who, x, y } satisfies Intervention);
      }
    } finally {
      setTimeout(() => {
        if (this.held === held && !this.dragging) this.held = undefined;
        this.onChange();
      }, SETTLING_MS);
    }
  }
}
