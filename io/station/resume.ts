import { InputError } from "../../base/errors.js";
import type { Warn } from "../../base/model.js";
import type { Memory } from "../../station/live/memory.js";
import type { SiteDescription } from "./api.js";
import type { History } from "./history/history.js";
import type { Network } from "./networks/network.js";

/** A rehearsal's network is new: it holds no target, and may number its reports as the last one did. */
function forNewNetwork(memory: Omit<Memory, "began">): Omit<Memory, "began"> {
  const targets = [...memory.picture.targets.values()].map((target) => ({ ...target, holders: [] }));
  memory.picture.apply({ t: memory.picture.t, targets });
  return { ...memory, recent: [] };
}

/** Takes up a history where it ends, and starts the clock from there. */
export function resume(history: History, network: Network, site: SiteDescription, warn: Warn): Memory {
  const memory = history.recall();
  const before = history.fact<Pick<SiteDescription, "simulated" | "origin">>("site");
  if (before?.simulated === false && site.simulated) {
    throw new InputError(`${history.file}: is the history of a real site; give the rehearsal a --data of its own`);
  }
  if (before?.simulated && !site.simulated)
    warn(`${history.file} begins with a rehearsal: give a real site a --data of its own`);
  if (before && String(before.origin) !== String(site.origin)) {
    warn("the map's origin has moved with the nodes, so older places in the history are right only in degrees");
  }
  history.setFact("site", { simulated: site.simulated, origin: site.origin });
  network.startClock(memory.picture.t);
  const now = network.now();
  const goesOn = before?.simulated === false;
  const began = (goesOn && history.fact<number>("began")) || now;
  history.setFact("began", began);
  return { ...(goesOn ? memory : forNewNetwork(memory)), began };
}
