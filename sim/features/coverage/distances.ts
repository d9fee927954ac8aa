import type { Sensor } from "../../../base/model.js";
import type { CoveragePath, Crossing } from "../../../plan/coverage/index.js";
import { Distances } from "../../../station/coverage/distances.js";
import type { World } from "../../core/world.js";

/** In metres, and null while no sensor is known. The arrays go with `series.time`; the rest is at the end. */
export interface DistanceView {
  bestCase: number | null;
  worstCase: number | null;
  supportPath: CoveragePath | null;
  breachPath: CoveragePath | null;
  series: { bestCase: (number | null)[]; worstCase: (number | null)[] };
}

/** Where each sensor that is on stands now. */
type Census = () => Sensor[];

/** Keeps the two distances of one view of the network over time. */
export class DistanceLog {
  private readonly distances: Distances;
  private readonly series: DistanceView["series"] = { bestCase: [], worstCase: [] };

  constructor(
    crossing: Crossing,
    private readonly census: Census,
  ) {
    this.distances = new Distances(crossing);
  }

  sample(): void {
    const { bestCase, worstCase } = this.distances.of(this.census());
    this.series.bestCase.push(bestCase);
    this.series.worstCase.push(worstCase);
  }

  view(): DistanceView {
    const { monitor } = this.distances;
    const series = structuredClone(this.series);
    return {
      ...this.distances.of(this.census()),
      supportPath: monitor.supportPath(),
      breachPath: monitor.breachPath(),
      series,
    };
  }
}

export function trueCensus({ nodes, queue }: World): Census {
  return () =>
    nodes
      .filter(({ awake }) => awake)
      .map(({ spec, body }) => {
        const [x, y] = body.at(queue.seconds);
        return { id: spec.id, x, y };
      });
}
