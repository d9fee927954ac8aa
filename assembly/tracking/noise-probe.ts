// Measures the sensor's noise on the raw ranges of one target at a time. The filter's surprises would not do: a filter
// that lags behind a fast target takes that for noise, and then lags the more.
import { since } from "../kernel/clock";
import { event } from "../kernel/event";
import { learnNoise } from "./quality";
import { sensing } from "./sensing";

@unmanaged
class Probe {
  lastMm: f32;
  /** From the reading before the last, if `hasStep`. */
  stepMm: f32;
  lastUs: u32;
  target: u16;
  hasStep: bool;
}

const probe = changetype<Probe>(memory.data(offsetof<Probe>(), 4));

/** Call for every range. It stays with a target until that is missed. */
export function probeNoise(target: u16, rangeMm: f32): void {
  const isUnbroken = since(probe.lastUs) < sensing.periodUs + sensing.periodUs / 2;
  if (isUnbroken && target != probe.target) return;
  const stepMm = rangeMm - probe.lastMm;
  if (isUnbroken && probe.hasStep) learnNoise(stepMm - probe.stepMm);
  probe.lastMm = rangeMm;
  probe.stepMm = stepMm;
  probe.lastUs = event.nowUs;
  probe.target = target;
  probe.hasStep = isUnbroken;
}
