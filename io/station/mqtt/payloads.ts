// The JSON of the topics that do not simply hold a state of the picture. docs/mqtt.md explains each field.
import type { Picture } from "../../../station/live/picture.js";
import type { TargetState } from "../../../station/live/state.js";
import type { SiteDescription } from "../api.js";
import { tally } from "../tally.js";

/** The state is sent whole at each change, so a site whose every node is silent must not make it large. */
const MOST_LISTED_ALERTS = 100;

export function targetPayload(site: SiteDescription, { fix, ...target }: TargetState): string {
  const unlocated = { x: null, y: null, uncertainty: null, t: null };
  return JSON.stringify({ ...target, ...unlocated, ...(site.origin && { longitude: null, latitude: null }), ...fix });
}

/** It holds no time, so that it changes only when there is news. */
export function statePayload(site: SiteDescription, picture: Picture): string {
  const { alerts, coverage, barrier, settings } = picture;
  return JSON.stringify({
    simulated: site.simulated,
    ...tally(site, picture),
    alerts: [...alerts.values()].sort((a, b) => b.id - a.id).slice(0, MOST_LISTED_ALERTS),
    coverage: { bestCase: coverage?.bestCase ?? null, worstCase: coverage?.worstCase ?? null },
    barrier: barrier ?? null,
    settings: settings ?? null,
  });
}
