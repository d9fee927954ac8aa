import type { Sensor } from "../../base/model.js";
import { CoverageMonitor, type Crossing } from "../../plan/coverage/index.js";

const finite = (metres: number): number | null => (Number.isFinite(metres) ? metres : null);

/** The two coverage distances of a changing set of sensors, applying only what changed. */
export class Distances {
  readonly monitor: CoverageMonitor;
  private present = new Set<string>();

  constructor(crossing: Crossing) {
    this.monitor = new CoverageMonitor([], crossing);
  }

  /** In metres, and null if there is no sensor. */
  of(sensors: readonly Sensor[]): { bestCase: number | null; worstCase: number | null } {
    const { monitor } = this;
    const present = new Set(sensors.map(({ id }) => id));
    for (const id of this.present) if (!present.has(id)) monitor.remove(id);
    for (const sensor of sensors) monitor[monitor.has(sensor.id) ? "move" : "add"](sensor);
    this.present = present;
    const { bestCase, worstCase } = monitor.distances();
    return { bestCase: finite(bestCase), worstCase: finite(worstCase) };
  }
}
