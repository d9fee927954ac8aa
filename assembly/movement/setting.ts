import { MoverSetting } from "../records/movement";

export const setting = changetype<MoverSetting>(memory.data(offsetof<MoverSetting>(), 4));

/** Otherwise the node never drives. */
export function hasBarrier(): bool {
  return setting.barrierId != 0;
}
