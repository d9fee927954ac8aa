import { PositionSensor } from "../../core/position-sensor.js";
import type { World } from "../../core/world.js";

/** Without `positioning`: ten times a second, as a vehicle's satellite receiver can. */
const NAVIGATION_SECONDS = 0.1;

/** A carrier tells the nodes that ride it where they are. */
export function navigateCarriers(world: World): void {
  const riders = world.nodes.filter(({ body }) => body.carried);
  if (riders.length === 0) return;
  const { error = 0, period = NAVIGATION_SECONDS } = world.site.scenario.positioning ?? {};
  const sensors = riders.map((node) => new PositionSensor(world, node));
  const told = riders.map(() => "");
  world.every(period, () =>
    riders.forEach((node, i) => {
      // A node that has booted again has forgotten its place.
      const news = `${node.body.at(world.queue.seconds).join()} ${node.boots}`;
      if (!node.alive || (error === 0 && news === told[i])) return;
      told[i] = news;
      sensors[i].fix();
    }),
  );
}
