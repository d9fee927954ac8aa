import { Control } from "./control.js";
import { Holes } from "./coverage/holes.js";
import type { Deployment } from "./deployment.js";
import { fixesPositions, fixPeriod } from "./localization/settings.js";
import { Tracks } from "./localization/tracks.js";
import { Census } from "./network/census.js";
import type { Report } from "./network/inbox.js";

/** The base station of a run that ends. It keeps in memory what the run is judged by; live/ has the one with a history. */
export class Station extends Control {
  readonly census: Census;
  readonly holes: Holes;
  /** Present if the nodes fix positions. */
  readonly tracks: Tracks | undefined;

  constructor(deployment: Deployment) {
    super(deployment);
    const { survey } = deployment;
    this.census = new Census(deployment);
    this.holes = new Holes(survey);
    this.tracks = fixesPositions(deployment) ? new Tracks(survey, fixPeriod(deployment)) : undefined;
  }

  override hear(report: Report, now: number): void {
    this.census.hear(report, now);
    this.holes.hear(report, now);
    this.tracks?.hear(report, now);
    super.hear(report, now);
  }

  override setHeartbeat(seconds: number): boolean {
    this.census.allowPeriod(seconds);
    return super.setHeartbeat(seconds);
  }
}
