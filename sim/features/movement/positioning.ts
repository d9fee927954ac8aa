import { Random } from "../../../base/random.js";
import { ActionKind } from "../../../host/abi/abi.js";
import { movementRecords } from "../../../host/records/movement.js";
import type { SimNode } from "../../core/node.js";
import type { Observer } from "../../core/observer.js";
import { PositionSensor } from "../../core/position-sensor.js";
import { Alarm } from "../../core/queue.js";
import type { World } from "../../core/world.js";

const { parked } = movementRecords.reports;

/** The position sensors of nodes with wheels. Each runs from any use of the motor until its node says that it is parked. */
export class WheelFixes implements Observer {
  private readonly nextFixes = new Map<SimNode, Alarm>();
  private readonly phases: Random;

  constructor(
    private readonly world: World,
    private readonly periodUs: number,
  ) {
    this.phases = new Random(world.site.scenario.seed, "positioning phases");
  }

  action(node: SimNode, kind: number): void {
    if ((kind !== ActionKind.move && kind !== ActionKind.halt) || node.body.carried) return;
    const alarm = this.nextFixes.get(node) ?? this.fit(node);
    if (alarm.slot < 0) this.world.queue.setAfter(alarm, this.phases.next() * this.periodUs);
  }

  report(node: SimNode, tag: number): void {
    const alarm = tag === parked.tag && this.nextFixes.get(node);
    if (alarm) this.world.queue.cancel(alarm);
  }

  private fit(node: SimNode): Alarm {
    const sensor = new PositionSensor(this.world, node);
    const alarm = new Alarm(() => {
      if (!node.alive) return;
      this.world.queue.setAfter(alarm, this.periodUs);
      sensor.fix();
    });
    this.nextFixes.set(node, alarm);
    return alarm;
  }
}
