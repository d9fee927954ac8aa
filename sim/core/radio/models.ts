import { type RadioFigures, radioFigures } from "../../../plan/radio.js";
import type { Radio } from "../../scenario.js";
import { gfsk } from "./gfsk.js";
import { ieee802154, TIMING_802154 } from "./ieee802154.js";
import { lora } from "./lora.js";
import type { RadioModel } from "./model.js";
import { withinReach } from "./path-loss.js";

/** Frames never collide, but they take 802.15.4's time, so that batteries and protocols meet the same pace. */
function collisionFree(figures: RadioFigures): RadioModel {
  return { ...figures, ...TIMING_802154, ...withinReach(figures.goodRange), csma: false };
}

export function radioModel(radio: Radio, seed: number): RadioModel {
  if (radio.transceiver) return gfsk(radio, radio.transceiver, seed);
  switch (radio.model) {
    case "ideal":
    case "disk":
      return collisionFree(radioFigures(radio));
    case "ieee802154":
    case "trace":
      return ieee802154(radio, seed);
    case "lora":
      return lora(radio, seed);
  }
}
