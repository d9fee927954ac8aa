// How a modelled link's strength wanders in time.
import { mix32, normalOf, pairKey, streamKey } from "../../../base/random.js";
import type { Fading } from "../../scenario.js";

/** Shadowing and fading are each cut off here, so that neighbour lists stay finite. */
export const MAX_SIGMAS = 3;

export const clipped = (sigmas: number): number => Math.max(-MAX_SIGMAS, Math.min(MAX_SIGMAS, sigmas));

/** Values u knots apart have the correlation (1 - u/2) cos(πu/2) + sin(πu/2) / π, which is 1/e at this u. */
const KNOTS_IN_CORRELATION_TIME = 0.9386;

/** What is added to a link's strength at a time. It is the same both ways. */
export type Fade = (from: number, to: number, seconds: number) => number;

/**
 * Each link has an independent normal value at evenly spaced knots, and passes smoothly from one to the next. The
 * values are hashes and not draws, so that a link's history does not depend on when, or whether, it is used.
 */
export function fadeOf({ db, seconds: correlationSeconds }: Fading, seed: number): Fade {
  const key = streamKey(seed, "fading");
  const knotsPerSecond = KNOTS_IN_CORRELATION_TIME / correlationSeconds;
  return (from, to, seconds) => {
    const link = pairKey(key, from, to);
    // Each link has its knots at times of its own.
    const place = seconds * knotsPerSecond + link / 2 ** 32;
    const knot = Math.floor(place);
    const before = normalOf(mix32(link + mix32(knot)));
    const after = normalOf(mix32(link + mix32(knot + 1)));
    // The squares of these weights sum to 1, so the spread is the same between knots as at them.
    const angle = ((place - knot) * Math.PI) / 2;
    return db * clipped(before * Math.cos(angle) + after * Math.sin(angle));
  };
}
