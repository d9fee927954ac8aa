import type { Warn } from "../../base/model.js";
import type { World } from "../core/world.js";
import type { StationLink } from "../station-link.js";

/**
 * Judges one thing that the firmware does, by comparing nodes and station with the truth. It starts watching, and
 * returns what gives its part of the result at any time; nothing if the scenario does not use it.
 */
export type Feature<Result> = (world: World, warn: Warn, link: StationLink) => (() => Result) | undefined;

/** The part of a feature that needs no station and keeps no score: what it adds to the world, and its warnings. */
export type Scenery = (world: World, warn: Warn) => void;
