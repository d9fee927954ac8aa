import type { Visit } from "../../../plan/tracking/visits.js";

/** A time in which the same numbers of nodes can sense a target, and both can sense it and hold it. */
export interface Stretch {
  from: number;
  until: number;
  inRange: number;
  holding: number;
}

/** Cuts the time that one target spends in range of some node into stretches. */
export function* stretchesOf(visits: readonly Visit[], holds: readonly Visit[]): Iterable<Stretch> {
  const changes = [visits, holds]
    .flatMap((spans, kind) =>
      spans.flatMap(({ region, from, until }) => [
        { time: from, region, kind, by: 1 },
        { time: until, region, kind, by: -1 },
      ]),
    )
    .sort((a, b) => a.time - b.time || 0);
  const counts = new Map<number, [sensing: number, holding: number]>();
  let [from, inRange, holding] = [0, 0, 0];
  for (const { time, region, kind, by } of changes) {
    if (inRange > 0 && time > from) yield { from, until: time, inRange, holding };
    from = time;
    const own = counts.get(region) ?? [0, 0];
    counts.set(region, own);
    holding -= own[0] * own[1];
    own[kind] += by;
    holding += own[0] * own[1];
    if (kind === 0) inRange += by;
  }
}

/** The time that some of `visits` last and none of `others` do. */
export function secondsOnlyIn(visits: readonly Visit[], others: readonly Visit[]): number {
  if (visits.length === 0) return 0;
  const asOneNode = (spans: readonly Visit[]): Visit[] => spans.map((span) => ({ ...span, region: 0 }));
  let seconds = 0;
  for (const { from, until, holding } of stretchesOf(asOneNode(visits), asOneNode(others))) {
    if (holding === 0) seconds += until - from;
  }
  return seconds;
}
