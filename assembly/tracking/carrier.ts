// A node that rides a carrier is told its place by the carrier's navigation.
import { isCommand } from "../kernel/event";
import { readData, self } from "../kernel/kernel";
import { hasBarrier } from "../movement/setting";
import { PLACE_SETTING, PlaceSetting } from "../records/localization";
import { IdentitySetting } from "../records/node";

/** Call for every event. A command that is short leaves the later coordinates as they were. */
export function followCarrier(): void {
  assert(offsetof<IdentitySetting>("address") == offsetof<PlaceSetting>(), "an identity begins with a place");
  // A node with wheels of its own averages its fixes instead.
  if (isCommand(PLACE_SETTING) && !hasBarrier()) readData(changetype<usize>(self), offsetof<PlaceSetting>());
}
