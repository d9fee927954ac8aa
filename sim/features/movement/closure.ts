import type { SimNode } from "../../core/node.js";
import type { Observer } from "../../core/observer.js";
import { Alarm } from "../../core/queue.js";
import type { World } from "../../core/world.js";
import { type Disk, type Fence, ROUNDING_METRES } from "../../../plan/barrier/fence.js";

/** While nodes drive, the barrier is measured each time that they have gone this share of a sensing range. */
const STEP_SHARE = 0.05;
const SHORTEST_STEP_US = 100_000;

/** Follows how much of the barrier the live, sensing nodes truly cover. */
export class Closure implements Observer {
  covered = 0;
  /** When it first closed. */
  closedAt: number | undefined;
  private earlierSeconds = 0;
  private sinceSeconds = 0;
  private readonly stepUs: number;
  private readonly next = new Alarm(() => this.measure());

  constructor(
    private readonly world: World,
    private readonly fence: Fence,
  ) {
    const { sensing, motor } = world.site.scenario;
    this.stepUs = Math.max(SHORTEST_STEP_US, ((STEP_SHARE * sensing.range) / motor.speed) * 1e6);
  }

  get closedSeconds(): number {
    return this.earlierSeconds + (this.covered === 1 ? this.world.queue.seconds - this.sinceSeconds : 0);
  }

  /** Many nodes may change in one instant, and are measured together after it. */
  changed(): void {
    this.world.queue.setAfter(this.next, 0);
  }

  private measure(): void {
    const { queue, nodes } = this.world;
    const now = queue.seconds;
    this.earlierSeconds = this.closedSeconds;
    this.sinceSeconds = now;
    const diskOf = ({ body, spec }: SimNode): Disk => {
      const [x, y] = body.at(now);
      return [x, y, spec.range + ROUNDING_METRES];
    };
    this.covered = this.fence.covered(nodes.filter((node) => node.alive && node.awake).map(diskOf));
    if (this.covered === 1) this.closedAt ??= now;
    if (nodes.some(({ body }) => body.path[body.path.length - 1][0] > now)) queue.setAfter(this.next, this.stepUs);
  }
}
