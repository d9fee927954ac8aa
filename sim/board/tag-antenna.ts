import type { Waypoint } from "../../base/model.js";
import { blocks } from "../../base/obstacles.js";
import { Random } from "../../base/random.js";
import { distance } from "../../plan/design/space.js";
import { boardNoiseDbm, type LinkBudget, meanDbmAt, rangeAt, tagBudget } from "../../plan/radio.js";
import { positionAt } from "../../plan/tracking/path.js";
import type { Position } from "../../plan/tracking/regions.js";
import { numberFor } from "../../station/survey.js";
import type { SimNode } from "../core/node.js";
import type { Frame } from "../core/radio/medium.js";
import { toMilliwatts } from "../core/radio/model.js";
import { type RangeBias, rangeBias } from "../core/sensing/bias.js";
import type { World } from "../core/world.js";
import type { Packet } from "../chip/wiring.js";
import { type Air, airOf, type Flight } from "./air.js";

/** The list of nodes that are near is made anew once the tag has gone this far. */
const SLACK_METRES = 5;
/** The ranges to them are worked out anew once it has gone this far. A decibel is about 8% of a range. */
const STEP_METRES = 0.1;
/** The law of path loss does not hold nearer than this. */
const NEAREST_METRES = 0.1;

/** A node that the tag's signal reaches. */
interface Listener {
  index: number;
  /** The range that the signal stands for: the true one and the pair's bias. */
  metres: number;
  dbm: number;
  milliwatts: number;
}

/** Where a target's tag meets the air. Its signal follows the scenario's `sensing`: path loss, errors, misses and walls. */
export class TagAntenna {
  readonly sender: number;
  readonly address: number;
  readonly path: readonly Waypoint[];
  /** For all that is left to chance about this tag. */
  readonly random: Random;
  private readonly air: Air;
  private readonly budget: LinkBudget;
  private readonly reach: number;
  private readonly bias: RangeBias;
  private near: SimNode[] = [];
  private listedAt: Position = [Infinity, 0, 0];
  private listeners: Listener[] = [];
  private rangedAt: Position = [Infinity, 0, 0];
  /** A tag has one frame on the air at a time, so its links are cut from these. */
  private to = new Int32Array(0);
  private milliwatts = new Float64Array(0);
  private dbm = new Int16Array(0);

  /** For the target at this index of the site's `tracks`. */
  constructor(
    private readonly world: World,
    private readonly target: number,
  ) {
    const { seed, sensing, radio } = world.site.scenario;
    this.air = airOf(world);
    this.sender = this.air.firstTag + target;
    this.address = numberFor(target);
    this.path = world.site.tracks[target].path;
    this.random = new Random(seed, `tag ${target}`);
    this.budget = tagBudget(sensing);
    this.bias = rangeBias(world.site.scenario);
    this.reach = rangeAt(this.budget, boardNoiseDbm(radio, radio.transceiver!));
  }

  /** The power of the noise and of all frames here. */
  get milliwattsHere(): number {
    return this.air.milliwattsAtTag(this.sender, positionAt(this.path, this.world.queue.seconds));
  }

  begin(frame: Frame, packet?: Packet): Flight {
    const { site, queue } = this.world;
    const { noise, miss } = site.scenario.sensing;
    const from = positionAt(this.path, queue.seconds);
    if (distance(from, this.rangedAt) > STEP_METRES) this.range(from);
    const { to, milliwatts, dbm, random } = this;
    const { receivers } = this.air;
    let count = 0;
    for (const listener of this.listeners) {
      if (!receivers[listener.index].mayHear || (miss > 0 && random.next() < miss)) continue;
      const power = noise > 0 ? this.dbmAt(listener.metres + noise * random.normal()) : listener.dbm;
      to[count] = listener.index;
      milliwatts[count] = noise > 0 ? toMilliwatts(power) : listener.milliwatts;
      dbm[count++] = Math.round(power);
    }
    return this.air.begin({ frame, packet, from }, { to: to.subarray(0, count), milliwatts, dbm });
  }

  end(flight: Flight, whole: boolean): void {
    this.air.end(flight, whole);
  }

  /** Forgets which nodes are near, and how far each is. */
  lookAgain(): void {
    this.listedAt = this.rangedAt = [Infinity, 0, 0];
  }

  private dbmAt(metres: number): number {
    return meanDbmAt(this.budget, Math.max(NEAREST_METRES, metres));
  }

  private range(from: Position): void {
    const { site, queue } = this.world;
    const { obstacles } = site.scenario.sensing;
    if (distance(from, this.listedAt) > SLACK_METRES) this.listNear(from);
    const there: Position = [from[0], from[1], from[2]];
    this.rangedAt = from;
    this.listeners = [];
    for (const { index, body } of this.near) {
      // A carrier moves its node even while the tag stands still.
      if (body.carried) this.rangedAt = [Infinity, 0, 0];
      const here = body.at(queue.seconds);
      if (!site.spatial) there[2] = here[2];
      const apart = distance(here, there);
      if (apart > this.reach || (obstacles.length > 0 && blocks(obstacles, here, there))) continue;
      const metres = apart + this.bias(index, this.target);
      const dbm = this.dbmAt(metres);
      this.listeners.push({ index, metres, dbm, milliwatts: toMilliwatts(dbm) });
    }
  }

  private listNear(at: Position): void {
    const within = this.reach + SLACK_METRES;
    this.listedAt = at;
    // Boards have no motor, so one that is not carried has a single waypoint.
    this.near = this.world.nodes.filter(
      ({ body: { carried, path } }) => carried || Math.hypot(path[0][1] - at[0], path[0][2] - at[1]) <= within,
    );
    const { length } = this.near;
    if (length <= this.to.length) return;
    [this.to, this.milliwatts, this.dbm] = [new Int32Array(length), new Float64Array(length), new Int16Array(length)];
  }
}

/** A tag's whole payload. */
export const BEACON_PORT = 1;

export function isTagPayload({ site }: World, payload: Uint8Array): boolean {
  return (
    payload.length === 1 && payload[0] === BEACON_PORT && site.scenario.board !== undefined && site.tracks.length > 0
  );
}
