import type { Waypoint } from "../../../base/model.js";
import { blocks } from "../../../base/obstacles.js";
import { Random } from "../../../base/random.js";
import { ReadingUnit } from "../../../host/abi/abi.js";
import { positionAt, positionOf } from "../../../plan/tracking/path.js";
import { numberFor } from "../../../station/survey.js";
import type { SimNode } from "../node.js";
import type { EventQueue } from "../queue.js";
import type { Site } from "../site.js";
import { type RangeBias, rangeBias } from "./bias.js";
import type { Reading, ReadingSource } from "./source.js";

interface Mover {
  index: number;
  number: number;
  path: Waypoint[];
  topSpeed: number;
  isPresent: boolean;
}

const endOf = ({ path }: Mover): number => path[path.length - 1][0];

function topSpeed(path: readonly Waypoint[]): number {
  return path.reduce((most, to, leg) => {
    if (leg === 0) return 0;
    const [a, b] = [positionOf(path[leg - 1]), positionOf(to)];
    return Math.max(most, Math.hypot(b[0] - a[0], b[1] - a[1], b[2] - a[2]) / (to[0] - path[leg - 1][0]));
  }, 0);
}

/** The sensing model: a noisy range to each target that is in range and in sight, now and then missed. */
export class Ranging implements ReadingSource {
  readonly unit = ReadingUnit.millimetres;
  private readonly movers: Mover[];
  /** Latest first, so that the next to appear is at the end. */
  private readonly waiting: Mover[];
  private present: Mover[] = [];
  private firstLeaves = Infinity;
  private quietSeconds = 0;
  private readonly carrierSpeeds = new Map<SimNode, number>();
  private readonly noise: Random;
  private readonly misses: Random;
  private readonly bias: RangeBias;

  constructor(
    private readonly site: Site,
    private readonly queue: EventQueue,
  ) {
    this.movers = site.tracks.map(({ path }, index) => {
      return { index, number: numberFor(index), path, topSpeed: topSpeed(path), isPresent: false };
    });
    this.waiting = [...this.movers].sort((a, b) => b.path[0][0] - a.path[0][0]);
    this.noise = new Random(site.scenario.seed, "range noise");
    this.misses = new Random(site.scenario.seed, "missed readings");
    this.bias = rangeBias(site.scenario);
  }

  read(node: SimNode): Reading[] {
    const time = this.queue.seconds;
    const { noise, miss, obstacles } = this.site.scenario.sensing;
    this.admit(time);
    const here = node.body.at(time);
    const ownSpeed = this.speedOf(node);
    const readings: Reading[] = [];
    this.quietSeconds = (this.waiting.at(-1)?.path[0][0] ?? Infinity) - time;
    for (const { index, number, path, topSpeed } of this.present) {
      const there = positionAt(path, time);
      if (!this.site.spatial) there[2] = here[2];
      const metres = Math.sqrt((there[0] - here[0]) ** 2 + (there[1] - here[1]) ** 2 + (there[2] - here[2]) ** 2);
      const gap = metres - node.spec.range;
      this.quietSeconds = Math.min(this.quietSeconds, gap > 0 ? gap / (topSpeed + ownSpeed) : 0);
      if (gap > 0 || (obstacles.length > 0 && blocks(obstacles, here, there))) continue;
      if (miss > 0 && this.misses.next() < miss) continue;
      const error = this.bias(node.index, index) + (noise > 0 ? noise * this.noise.normal() : 0);
      const measured = Math.max(0, metres + error);
      readings.push({ target: number, value: Math.round(measured * 1000) });
    }
    return readings.sort((a, b) => a.value - b.value);
  }

  quietUntilUs(): number {
    return this.queue.nowUs + this.quietSeconds * 1e6;
  }

  reroute(target: number): void {
    const mover = this.movers[target];
    mover.topSpeed = topSpeed(mover.path);
    this.admit(this.queue.seconds);
    if (mover.isPresent) return;
    const place = this.waiting.indexOf(mover);
    if (place >= 0) this.waiting.splice(place, 1);
    this.enter(mover);
  }

  private speedOf(node: SimNode): number {
    if (!node.body.carried) return node.body.path.length > 1 ? this.site.scenario.motor.speed : 0;
    if (!this.carrierSpeeds.has(node)) this.carrierSpeeds.set(node, topSpeed(node.body.path));
    return this.carrierSpeeds.get(node) ?? 0;
  }

  private enter(mover: Mover): void {
    mover.isPresent = true;
    this.present.push(mover);
    this.firstLeaves = Math.min(this.firstLeaves, endOf(mover));
  }

  private admit(time: number): void {
    while (this.waiting.length > 0 && this.waiting[this.waiting.length - 1].path[0][0] <= time) {
      this.enter(this.waiting.pop() as Mover);
    }
    if (time <= this.firstLeaves) return;
    for (const mover of this.present) mover.isPresent = endOf(mover) >= time;
    this.present = this.present.filter(({ isPresent }) => isPresent);
    this.firstLeaves = this.present.reduce((first, mover) => Math.min(first, endOf(mover)), Infinity);
  }
}
