import type { Point } from "../../base/model.js";
import { Random } from "../../base/random.js";
import { encodeRecord } from "../../host/records/layout.js";
import { localizationRecords } from "../../host/records/localization.js";
import type { SimNode } from "./node.js";
import type { World } from "./world.js";

/** Tells a node where it is, with an error that is drawn anew for each fix. Its height has none. */
export class PositionSensor {
  private readonly noise: Random;

  constructor(
    private readonly world: World,
    private readonly node: SimNode,
  ) {
    this.noise = new Random(world.site.scenario.seed, `positioning ${node.index}`);
  }

  fix(): void {
    const { node } = this;
    const { site, queue } = this.world;
    const error = site.scenario.positioning?.error ?? 0;
    const [x, y, z] = node.body.at(queue.seconds);
    const read: Point = [x + error * this.noise.normal(), y + error * this.noise.normal()];
    const [xMm, yMm] = site.survey.toMillimetres(read, "positioning");
    const zMm = (site.spatial ? z : (site.survey.nodes[node.index].z ?? 0)) * 1000;
    const { tag, data } = encodeRecord(localizationRecords.settings.place, { xMm, yMm, zMm });
    node.navigate(tag, data);
  }
}
