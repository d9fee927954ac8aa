import { localizationRecords } from "../../../host/records/localization.js";
import { fixesPositions } from "../../../station/localization/settings.js";
import type { Timeline, TrackPoint } from "../../../station/localization/timeline.js";
import type { Tracks } from "../../../station/localization/tracks.js";
import type { Site } from "../../core/site.js";
import type { Feature, Scenery } from "../feature.js";
import { isNarrowProfile } from "../profiles.js";
import { Accuracy } from "./accuracy.js";
import { navigateCarriers } from "./navigation.js";
import { type FixedRounds, fixedRounds } from "./rounds.js";

/** Metres on the map. A figure is null if no fix gives it. */
export interface Localization extends FixedRounds {
  /** Where the fixes were taken: as they reached the gateway, or without one from the nodes that made them. */
  source: "gateway" | "nodes";
  /** Seconds between a target's fixes. */
  period: number;
  /** Fixes that nodes made, and those of them that are on the tracks. */
  made: number;
  fixes: number;
  medianError: number | null;
  p90Error: number | null;
  medianUncertainty: number | null;
  /** The share of errors that are at most twice the uncertainty that came with them. */
  withinUncertainty: number | null;
  /** In order of time, and evenly thinned if long. */
  tracks: { id: string; points: TrackPoint[] }[];
}

export interface LocalizationResult {
  localization?: Localization;
}

const MOST_POINTS = 50_000;

/** The station's time lines of the targets that exist, by their index in the site, in order. */
function timelinesOf({ targetIds }: Site, { timelines }: Tracks): [index: number, timeline: Timeline][] {
  return [...timelines]
    .map(([target, timeline]): [number, Timeline] => [target - 1, timeline])
    .filter(([index]) => index in targetIds)
    .sort(([a], [b]) => a - b);
}

function tracksOf({ targetIds }: Site, all: [index: number, timeline: Timeline][]): Localization["tracks"] {
  const total = all.reduce((sum, [, timeline]) => sum + timeline.points().length, 0);
  return all.map(([index, timeline]) => {
    const most = Math.max(2, Math.floor(timeline.points().length * Math.min(1, MOST_POINTS / total)));
    const points = timeline.points(most).map((point) => point.map((value) => Math.round(value * 1000) / 1000));
    return { id: targetIds[index], points: points as TrackPoint[] };
  });
}

export const localizationScenery: Scenery = (world) => {
  const { deployment, scenario } = world.site;
  if (fixesPositions(deployment) && !isNarrowProfile(scenario.firmware)) navigateCarriers(world);
};

export const localizationFeature: Feature<LocalizationResult> = (world, _warn, { gateways, station: { tracks } }) => {
  const { site } = world;
  if (!tracks || isNarrowProfile(site.scenario.firmware)) return undefined;
  navigateCarriers(world);
  const settled = new Accuracy();
  const settledTimes = site.targetIds.map((): number[] => []);
  tracks.onSettled((target, point) => {
    if (!(target - 1 in site.targetIds)) return;
    settled.add(point, site.tracks[target - 1]?.path);
    settledTimes[target - 1].push(point[0]);
  });
  let made = 0;
  world.watch({
    report(_, tag) {
      if (tag === localizationRecords.reports.fix.tag) made++;
    },
  });

  return () => {
    const timelines = timelinesOf(site, tracks);
    const accuracy = settled.copy();
    for (const [index, { unsettled }] of timelines) {
      for (const point of unsettled) accuracy.add(point, site.tracks[index]?.path);
    }
    const timesOf = (index: number): number[] =>
      settledTimes[index].concat(tracks.timelines.get(index + 1)?.unsettled.map(([time]) => time) ?? []);
    const { errors, uncertainties, within } = accuracy;
    return {
      localization: {
        source: gateways.length > 0 ? "gateway" : "nodes",
        period: tracks.period,
        made,
        fixes: uncertainties.count,
        ...fixedRounds(world, tracks.period, timesOf),
        medianError: errors.quantile(0.5),
        p90Error: errors.quantile(0.9),
        medianUncertainty: uncertainties.quantile(0.5),
        withinUncertainty: errors.count > 0 ? within / errors.count : null,
        tracks: tracksOf(site, timelines),
      },
    };
  };
};
