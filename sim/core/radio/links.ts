import Flatbush from "flatbush";
import type { Body } from "../body.js";
import type { EventQueue } from "../queue.js";
import { type RadioModel, toMilliwatts } from "./model.js";

/** The nodes that one sender reaches, in order of index, with the power that each receives. */
export interface Links {
  to: Int32Array;
  milliwatts: Float64Array;
  dbm: Int16Array;
  /** Of measured links: the log of the chance that a frame arrives when nothing disturbs it. */
  logDelivery?: Float64Array;
}

/** Says whom each radio reaches. A list that has been given out never changes. */
export interface LinkSource {
  /** At `seconds`, by default now. Whatever the time, nodes are taken to be where they are now. */
  from(sender: number, seconds?: number): Links;
  setMoving(node: number, moving: boolean): void;
}

export const POOL_LINKS = 1 << 14;

export function emptyLinks(count: number): Links {
  return { to: new Int32Array(count), milliwatts: new Float64Array(count), dbm: new Int16Array(count) };
}

/** Neighbour lists, so that a frame costs work for its neighbours only. They are kept while nothing moves. */
export class LinkTable implements LinkSource {
  private readonly places: Float64Array;
  private readonly moving = new Set<number>();
  private index: Flatbush | undefined;
  private cache: (Links | undefined)[] = [];
  /** Lists are cut from this in turn, which spares three allocations outside the heap for each. */
  private pool = emptyLinks(0);
  private used = 0;

  constructor(
    private readonly bodies: readonly Body[],
    private readonly model: RadioModel,
    private readonly queue: EventQueue,
  ) {
    const count = bodies.length;
    this.places = new Float64Array(3 * count);
    bodies.forEach((body, node) => {
      this.places.set(body.at(0), 3 * node);
      if (body.carried) this.moving.add(node);
    });
  }

  setMoving(node: number, moving: boolean): void {
    if (moving) this.moving.add(node);
    else this.moving.delete(node);
    this.places.set(this.bodies[node].at(this.queue.seconds), 3 * node);
    this.index = undefined;
  }

  from(sender: number): Links {
    const index = (this.index ??= this.reindex());
    if (this.moving.size === 0) return (this.cache[sender] ??= this.find(sender, index));
    for (const node of this.moving) this.places.set(this.bodies[node].at(this.queue.seconds), 3 * node);
    return this.find(sender, index);
  }

  private reindex(): Flatbush {
    const index = new Flatbush(this.bodies.length);
    for (let at = 0; at < this.places.length; at += 3) index.add(this.places[at], this.places[at + 1]);
    index.finish();
    this.cache = Array(this.bodies.length).fill(undefined);
    return index;
  }

  private find(sender: number, index: Flatbush): Links {
    const { places, model, moving } = this;
    const x = places[3 * sender];
    const y = places[3 * sender + 1];
    const z = places[3 * sender + 2];
    const reach = model.reach * (1 + 1e-9);
    let found = index.search(x - reach, y - reach, x + reach, y + reach);
    if (moving.size > 0) found = [...found.filter((node) => !moving.has(node)), ...moving];
    if (this.used + found.length > this.pool.to.length) {
      this.pool = emptyLinks(Math.max(POOL_LINKS, found.length));
      this.used = 0;
    }
    const { to, milliwatts, dbm } = this.pool;
    const start = this.used;
    to.set(found, start);
    const near = to.subarray(start, start + found.length).sort();
    let end = start;
    for (let i = 0; i < near.length; i++) {
      const node = near[i];
      const dx = places[3 * node] - x;
      const dy = places[3 * node + 1] - y;
      const dz = places[3 * node + 2] - z;
      const metres = Math.sqrt(dx * dx + dy * dy + dz * dz);
      const power = node === sender || metres > reach ? -Infinity : model.powerDbm(metres, sender, node);
      if (power === -Infinity) continue;
      to[end] = node;
      milliwatts[end] = toMilliwatts(power);
      dbm[end++] = Math.round(power);
    }
    this.used = end;
    return { to: to.subarray(start, end), milliwatts: milliwatts.subarray(start, end), dbm: dbm.subarray(start, end) };
  }
}
