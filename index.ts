export { Failure, InputError } from "./base/errors.js";
export type { Point, Sensor, Track, Waypoint } from "./base/model.js";
