/** How well three ranges fix a position. */
import type { Placement, Position, Span } from "./problem.js";
import { centreOf, pathAt, turn } from "./space.js";

/**
 * Three sensors nearly in a line fit the target's mirror image about as well as the target, however small the dilution.
 * They count as a fix only if their triangle's height is this share of its longest side.
 */
export const LEAST_THICKNESS = 0.1;

/** A triangle's least height over its longest side, on the map: 0 for a line, and at most 0.87. */
export function thickness(a: Position, b: Position, c: Position): number {
  const longest = Math.max(squaredSide(a, b), squaredSide(b, c), squaredSide(c, a));
  return longest === 0 ? 0 : Math.abs(turn(a, b, c)) / longest;
}

function squaredSide(a: Position, b: Position): number {
  return (a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2;
}

/** Horizontal dilution of precision: the position's error for each metre of range error, with the height known. */
export function dilutionAt(target: Position, a: Position, b: Position, c: Position): number {
  let xx = 0;
  let xy = 0;
  let yy = 0;
  for (let i = 0; i < 3; i++) {
    const sensor = i === 0 ? a : i === 1 ? b : c;
    const dx = sensor[0] - target[0];
    const dy = sensor[1] - target[1];
    const dz = sensor[2] - target[2];
    const scale = 1 / (dx * dx + dy * dy + dz * dz || 1);
    xx += dx * dx * scale;
    xy += dx * dy * scale;
    yy += dy * dy * scale;
  }
  const determinant = xx * yy - xy * xy;
  return determinant > 1e-15 ? Math.sqrt((xx + yy) / determinant) : Infinity;
}

/** Judges sensors at a piece's corners and centre, and riders at the start, middle and end of the interval. */
export class Viewpoint {
  private readonly targets: Position[];
  private readonly times: number[];

  constructor(corners: readonly Position[], [from, until]: Span) {
    this.targets = [...corners, centreOf(corners)];
    this.times = [(from + until) / 2, from, until];
  }

  /** The worst dilution with these three. It stops looking once that is over `limit`. */
  dilution(first: Placement, second: Placement, third: Placement, limit = Infinity): number {
    const moments = first.path || second.path || third.path ? this.times.length : 1;
    let worst = 0;
    for (let moment = 0; moment < moments; moment++) {
      const a = this.place(first, moment);
      const b = this.place(second, moment);
      const c = this.place(third, moment);
      if (thickness(a, b, c) < LEAST_THICKNESS) return Infinity;
      for (const target of this.targets) {
        worst = Math.max(worst, dilutionAt(target, a, b, c));
        if (worst > limit) return worst;
      }
    }
    return worst;
  }

  /** The dilution with the best three of these. */
  bestDilution(sensors: readonly Placement[]): number {
    let best = Infinity;
    someTriple(sensors, (a, b, c) => void (best = Math.min(best, this.dilution(a, b, c, best))));
    return best;
  }

  /** Whether no three of these form a triangle in the middle of the interval. */
  inLine(sensors: readonly Placement[]): boolean {
    const places = sensors.map((sensor) => this.place(sensor, 0));
    return !someTriple(places, (a, b, c) => thickness(a, b, c) > 1e-3);
  }

  private place({ at, path }: Placement, moment: number): Position {
    return path === undefined ? at : pathAt(path, this.times[moment]);
  }
}

/** Tries the triples with the last item first. */
export function someTriple<T>(items: ArrayLike<T>, accept: (a: T, b: T, c: T) => boolean | void): boolean {
  for (let i = items.length - 1; i > 1; i--) {
    for (let j = i - 1; j > 0; j--) for (let l = 0; l < j; l++) if (accept(items[i], items[j], items[l])) return true;
  }
  return false;
}
