// The shapes that only the station's HTTP interface has. The page imports them too.
import type { Point } from "../../base/model.js";
import type { Barrier } from "../../plan/barrier/types.js";
import type { Truth } from "../../sim/live/truth.js";
import type { Place, Update } from "../../station/live/state.js";
import type { TrackPoint } from "../../station/localization/timeline.js";

export const API_VERSION = 1;

/** What does not change while the station runs. */
export interface SiteDescription {
  version: typeof API_VERSION;
  name: string;
  /** Then times are simulated seconds. Otherwise they are Unix time. */
  simulated: boolean;
  /** Longitude and latitude of 0, 0, if the site's files are in degrees. */
  origin?: Point;
  /** As surveyed, heard or not. */
  nodes: (Place & { id: string; range: number; gateway: boolean })[];
  field?: Point[];
  /** The ends of the coverage paths. */
  crossing?: { from: Point; to: Point };
  barrier?: Barrier;
  /** The corners of the image at /api/plan: south-west, then north-east. */
  plan?: [Point, Point];
}

export interface ServedTrack {
  id: string;
  points: TrackPoint[];
  /** Longitude and latitude of each point, if the site's files are in degrees. */
  degrees?: Point[];
}

/** The station's own condition. It is not part of the history, as it must be told when the disk is full too. */
export interface Health {
  t: number;
  /** The time of the oldest picture in the history. */
  historyFrom: number;
  /** Why nothing can be stored. */
  diskProblem: string | null;
  /** Null without a broker. */
  brokerConnected: boolean | null;
  /** In a rehearsal: the simulated seconds that have lately passed in each real one. */
  speed?: number;
}

/** Counts since the station started. */
export interface Counts {
  reports: number;
  /** Copies of reports, which were dropped. */
  duplicates: number;
  /** Numbers that are missing from the nodes' sequences: reports that are lost, or still on their way. */
  missing: number;
  /** Reports from an address that no node of the scenario has. */
  strangers: number;
  /** Reports that a gateway handed over unasked while the disk was full. */
  unstored: number;
  damagedFrames: number;
}

/** The server-sent events of /api/events, by name. The first is `picture`, and `health` comes each second. */
export interface StationEvents {
  picture: Update;
  update: Update;
  health: Health;
  /** Only in a rehearsal. */
  truth: Truth;
}
