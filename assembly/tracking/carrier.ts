// A node that rides a carrier is told its place by the carrier's navigation.
import { isCommand } from "../kernel/event";
import { readData, self } from "../kernel/kernel";
import { PLACE_SETTING, PlaceSetting } from "../records/localization";

const place = changetype<PlaceSetting>(memory.data(offsetof<PlaceSetting>(), 4));

/** Call for every event. A command that is short leaves the later coordinates as they were. */
export function followCarrier(): void {
  if (!isCommand(PLACE_SETTING)) return;
  place.xMm = self.xMm;
  place.yMm = self.yMm;
  place.zMm = self.zMm;
  readData(changetype<usize>(place), offsetof<PlaceSetting>());
  self.xMm = place.xMm;
  self.yMm = place.yMm;
  self.zMm = place.zMm;
}
