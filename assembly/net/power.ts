// The radio and the sensor are on while any part asks for them, and a part asks anew during every event.
import { radio, sensor } from "../kernel/picket";

@unmanaged
class Power {
  wantsRadio: bool;
  wantsSensor: bool;
  radioOn: bool;
  sensorOn: bool;
}

const power = changetype<Power>(memory.data(offsetof<Power>(), 4));

/** Keeps the radio listening until the next event. */
export function keepListening(): void {
  power.wantsRadio = true;
}

/** Keeps the sensor on until the next event. */
export function keepSensing(): void {
  power.wantsSensor = true;
}

export function isSensing(): bool {
  return power.sensorOn;
}

/** Call after every part has run. */
export function switchPower(): void {
  if (power.wantsRadio != power.radioOn) radio((power.radioOn = power.wantsRadio));
  if (power.wantsSensor != power.sensorOn) sensor((power.sensorOn = power.wantsSensor));
  power.wantsRadio = power.wantsSensor = false;
}
