import { Alarm } from "../core/queue.js";
import type { World } from "../core/world.js";
import { TagAntenna } from "./tag-antenna.js";

export interface Tag {
  powerOff(): void;
}

type PowerOn = (antenna: TagAntenna) => Tag;

/** Keeps one target's tag switched on from the start of its path to the end. */
class TagSwitch {
  private on: { tag: Tag; antenna: TagAntenna } | undefined;
  private readonly next = new Alarm(() => this.review());

  constructor(
    private readonly world: World,
    private readonly target: number,
    private readonly powerOn: PowerOn,
  ) {
    const fromUs = world.site.tracks[target].path[0][0] * 1e6;
    if (this.untilUs > Math.max(0, fromUs)) world.queue.set(this.next, fromUs);
  }

  /** For any time from the start of the path. */
  review(): void {
    const { world, untilUs } = this;
    if (world.queue.nowUs >= untilUs) {
      this.on?.tag.powerOff();
      this.on = undefined;
      return;
    }
    if (!this.on) {
      const antenna = new TagAntenna(world, this.target);
      this.on = { tag: this.powerOn(antenna), antenna };
    }
    world.queue.set(this.next, untilUs);
  }

  lookAgain(): void {
    this.on?.antenna.lookAgain();
  }

  private get untilUs(): number {
    const { path } = this.world.site.tracks[this.target];
    return path[path.length - 1][0] * 1e6;
  }
}

/** Gives each target a tag for as long as its track lasts. Recorded readings need none. */
export function carryTags(world: World, powerOn: PowerOn): void {
  if (world.site.recording) return;
  const switches = world.site.tracks.map((_, target) => new TagSwitch(world, target, powerOn));
  world.watch({
    rerouted: (target) => switches[target].review(),
    displaced: () => switches.forEach((one) => one.lookAgain()),
  });
}
