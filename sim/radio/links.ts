import Flatbush from "flatbush";
import type { Body } from "../body.js";
import type { EventQueue } from "../queue.js";
import { type RadioModel, toMilliwatts } from "./model.js";

/** The nodes that one sender reaches, in order of index, with the power that each receives. */
export interface Links {
  to: Int32Array;
  milliwatts: Float64Array;
  dbm: Int16Array;
}

/** Neighbour lists, so that a frame costs work for its neighbours only. They are kept while nothing moves. */
export class LinkTable {
  private readonly places: Float64Array;
  private readonly moving = new Set<number>();
  private index: Flatbush | undefined;
  private cache: (Links | undefined)[] = [];
  private readonly found: Links;

  constructor(
    private readonly bodies: readonly Body[],
    private readonly model: RadioModel,
    private readonly queue: EventQueue,
  ) {
    const count = bodies.length;
    this.places = new Float64Array(3 * count);
    this.found = { to: new Int32Array(count), milliwatts: new Float64Array(count), dbm: new Int16Array(count) };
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
    const { places, model, found, moving } = this;
    const [x, y, z] = places.subarray(3 * sender, 3 * sender + 3);
    const reach = model.reach * (1 + 1e-9);
    let near = index.search(x - reach, y - reach, x + reach, y + reach);
    if (moving.size > 0) near = [...near.filter((node) => !moving.has(node)), ...moving];
    let count = 0;
    for (const node of Int32Array.from(near).sort()) {
      const [dx, dy, dz] = [places[3 * node] - x, places[3 * node + 1] - y, places[3 * node + 2] - z];
      const metres = Math.sqrt(dx * dx + dy * dy + dz * dz);
      const dbm = node === sender || metres > reach ? -Infinity : model.powerDbm(metres, sender, node);
      if (dbm === -Infinity) continue;
      found.to[count] = node;
      found.milliwatts[count] = toMilliwatts(dbm);
      found.dbm[count++] = Math.round(dbm);
    }
    return {
      to: found.to.slice(0, count),
      milliwatts: found.milliwatts.slice(0, count),
      dbm: found.dbm.slice(0, count),
    };
  }
}
