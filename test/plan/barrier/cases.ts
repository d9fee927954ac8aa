// Seeded problems. Half of them sit on a coarse grid, which brings ties, coincident sensors and sensors at the centre.
import type { Point, Sensor } from "../../../base/model.js";
import { selfCrossing } from "../../../base/polygon.js";
import { Random } from "../../../base/random.js";

export const CASES = 1000;

export function sensorsAt(places: readonly (readonly number[])[]): Sensor[] {
  return places.map(([x, y, weight], i) => ({ id: String(i + 1), x, y, weight }));
}

export class Case {
  readonly random: Random;
  readonly coarse: boolean;
  readonly weighted: boolean;

  constructor(readonly seed: number) {
    this.random = new Random(seed, "barrier");
    this.coarse = this.random.next() < 0.5;
    this.weighted = this.random.next() < 0.4;
  }

  number(reach: number): number {
    const value = this.random.between(-reach, reach);
    return this.coarse ? Math.round(value) + 0 : value;
  }

  list<T>(most: number, make: () => T): T[] {
    return Array.from({ length: 1 + this.random.below(most) }, make);
  }

  sensors(most: number, place: () => number[]): Sensor[] {
    return sensorsAt(this.list(most, () => [...place(), this.weighted ? 2 + this.number(1.4) : 1]));
  }

  scattered(most: number): Sensor[] {
    const reach = [1, 2, 4][this.random.below(3)];
    return this.sensors(most, () => [this.number(reach), this.number(reach)]);
  }

  onRim(most: number, radius: number): Sensor[] {
    return this.sensors(most, () => {
      const angle = (this.number(6) * Math.PI) / 6;
      return [radius * Math.cos(angle), radius * Math.sin(angle)];
    });
  }

  /** Simple, and usually not convex. */
  polygon(): Point[] {
    for (;;) {
      const ring = Array.from({ length: 3 + this.random.below(4) }, (): Point => [this.number(3), this.number(3)]);
      if (new Set(ring.map(String)).size >= 3 && !selfCrossing(ring)) return ring;
    }
  }
}

export function forEachCase(check: (sample: Case) => void, count = CASES): void {
  for (let seed = 1; seed <= count; seed++) {
    try {
      check(new Case(seed));
    } catch (error) {
      throw new Error(`seed ${seed}: ${(error as Error).message}`, { cause: error });
    }
  }
}

/** Uniform by area. */
export function inUnitDisk(random: Random, count: number): Sensor[] {
  return sensorsAt(
    Array.from({ length: count }, () => {
      const [radius, angle] = [Math.sqrt(random.next()), random.between(0, 2 * Math.PI)];
      return [radius * Math.cos(angle), radius * Math.sin(angle)];
    }),
  );
}
