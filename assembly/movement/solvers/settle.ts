// After a successful test, draws each sensor homeward as far as the points that only it covers allow. A sensor
// that comes to cover another's point frees that one to settle again, so at the end none can move less.
import { NONE } from "./assignment";
import { Cover, IDLE, Slider } from "./cover";
import { onNode } from "./problem";

/** Unneeded, and left off the line: such a sensor's place is not a number. */
export function staysOff<T>(slider: Slider<T>): bool {
  return !onNode<T>() && slider.place != slider.place;
}

function restingPlace<T>(cover: Cover<T>, slider: Slider<T>): T {
  return !onNode<T>() && cover.leaveUnneeded && slider.off > 0 ? <T>NaN : slider.home;
}

/** Adds a sensor to the counts of the stretches from `first` that hold it, or takes it away. Returns their end. */
function count<T>(cover: Cover<T>, sensor: i32, first: i32, change: i32): i32 {
  for (const place = cover.sliders.at(sensor).place; cover.holds(first, place); first++) {
    const stretch = cover.stretches.at(first);
    if (change == 1 && stretch.covers == 1 && cover.sliders.at(stretch.sensor).next == IDLE) {
      cover.sliders.at(stretch.sensor).next = cover.busy;
      cover.busy = stretch.sensor;
    }
    stretch.covers += change;
    stretch.sensor ^= sensor;
  }
  return first;
}

export function beginSettling<T>(cover: Cover<T>): void {
  for (let b = 0; b < cover.stretchCount; b++) cover.stretches.at(b).sensor = cover.stretches.at(b).covers = 0;
  let first = 0;
  // Idle sensors never move again, so a stretch that one holds is counted as held twice, and by no more of them.
  let heldFrom = 0;
  let heldTo = 0;
  for (let i = 0; i < cover.sliderCount; i++) {
    const slider = cover.sliders.at(i);
    const idle = slider.next == IDLE;
    if (idle) slider.place = restingPlace<T>(cover, slider);
    if (staysOff<T>(slider)) continue;
    first = cover.firstReaching(slider.place, first);
    if (idle) {
      heldTo = count<T>(cover, i, !onNode<T>() && first >= heldFrom ? max(first, heldTo) : first, 2);
      heldFrom = first;
    } else count<T>(cover, i, first, 1);
  }
}

/** Settles one sensor. True when none is left to settle. */
export function settleNext<T>(cover: Cover<T>): bool {
  const sensor = cover.busy;
  if (sensor == NONE) return true;
  const slider = cover.sliders.at(sensor);
  cover.busy = slider.next;
  const first = cover.firstReaching(slider.place, 0);
  let place = slider.home;
  let needed = false;
  for (let b = first; cover.holds(b, slider.place); b++) {
    const stretch = cover.stretches.at(b);
    if (stretch.covers > 1) continue;
    place = min<T>(max<T>(place, stretch.low), stretch.high);
    needed = true;
  }
  if (!needed) place = restingPlace<T>(cover, slider);
  if (!(abs<T>(place - slider.home) >= abs<T>(slider.place - slider.home))) {
    count<T>(cover, sensor, first, -1);
    slider.place = place;
    if (!staysOff<T>(slider)) count<T>(cover, sensor, cover.firstReaching(place, first), 1);
  }
  slider.next = IDLE;
  return false;
}
