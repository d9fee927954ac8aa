import { InputError } from "../../base/errors.js";
import type { Sensor, Track } from "../../base/model.js";
import type { Crossing } from "./crossing.js";
import { type CoverageDistances, CoverageMonitor } from "./monitor.js";

export interface CoverageSample extends CoverageDistances {
  t: number;
}

export interface FlightOptions {
  /** The largest error allowed, in metres. */
  epsilon: number;
  /** Sensors that stand still throughout. */
  fixed?: readonly Sensor[];
}

/** The share of ε that sampling may use. The rest pays for dropping samples that lie almost on a line. */
const SAMPLING_SHARE = 0.9;
const MOST_SAMPLES = 1e7;
/** A move costs about as much as building this many sensors afresh. */
const MOVE_COST = 6;

/** A time between two successive waypoints of any flights, in which every flight is straight. */
interface Period {
  start: number;
  end: number;
  steps: number;
}

/**
 * The coverage distances while sensors fly, each present from its first waypoint to its last. Straight lines between
 * the samples are within ε of the truth at every moment. A jump, as a sensor comes or goes, is two samples of one time.
 *
 * Neither distance changes faster than the fastest sensor moves. So between two exact values dt apart, it stays
 * within speed·dt/2 of the line that joins them, and no excursion can hide.
 */
export function coverageOverTime(
  flights: readonly Track[],
  crossing: Crossing,
  { epsilon, fixed = [] }: FlightOptions,
): CoverageSample[] {
  if (!(epsilon > 0)) throw new InputError(`epsilon must be above 0, not ${epsilon}`);
  requireSoundFlights(flights, fixed);
  const times = [...new Set(flights.flatMap(({ path }) => path.map(([t]) => t)))].sort((a, b) => a - b);
  const periods = planPeriods(flights, times, epsilon);
  const series = new ThinnedSeries((1 - SAMPLING_SHARE) * epsilon);
  let monitor = new CoverageMonitor(fixed, crossing);
  const flying = new Set<Track>();
  const record = (t: number): void => series.add({ t, ...monitor.distances() });
  const flyTo = (t: number): void => {
    const sensors = [...flying].map((flight) => positionAt(flight, t));
    if (MOVE_COST * sensors.length > monitor.size + (crossing.field?.length ?? 0) + MOVE_COST) {
      monitor = new CoverageMonitor([...fixed, ...sensors], crossing);
    } else for (const sensor of sensors) monitor.move(sensor);
    record(t);
  };

  const waiting = flights.toSorted((a, b) => b.path[0][0] - a.path[0][0]);
  times.forEach((now, i) => {
    while (waiting.at(-1)?.path[0][0] === now) {
      const flight = waiting.pop()!;
      flying.add(flight);
      monitor.add(positionAt(flight, now));
    }
    record(now);
    if (i === periods.length) return;
    for (const flight of flying) {
      if (flight.path.at(-1)![0] > now) continue;
      flying.delete(flight);
      monitor.remove(flight.id);
    }
    record(now);
    const { start, end, steps } = periods[i];
    for (let step = 1; step < steps; step++) flyTo(start + ((end - start) * step) / steps);
    flyTo(end);
  });
  return series.samples;
}

function requireSoundFlights(flights: readonly Track[], fixed: readonly Sensor[]): void {
  const ids = new Set(fixed.map(({ id }) => id));
  for (const { id, path } of flights) {
    if (ids.has(id)) throw new InputError(`flight "${id}": another sensor or flight has the same id`);
    ids.add(id);
    const sound = path.every(([t, x, y], i) => Number.isFinite(t + x + y) && (i === 0 || t > path[i - 1][0]));
    if (!sound || path.length === 0) throw new InputError(`flight "${id}": needs finite waypoints whose times rise`);
  }
}

function planPeriods(flights: readonly Track[], times: readonly number[], epsilon: number): Period[] {
  const periodFrom = new Map(times.map((t, i) => [t, i]));
  const speeds = new Float64Array(times.length);
  for (const { path } of flights) {
    for (let i = 1; i < path.length; i++) {
      const [[t0, x0, y0], [t1, x1, y1]] = [path[i - 1], path[i]];
      const speed = Math.hypot(x1 - x0, y1 - y0) / (t1 - t0);
      for (let at = periodFrom.get(t0)!; times[at] < t1; at++) speeds[at] = Math.max(speeds[at], speed);
    }
  }
  const periods = times.slice(1).map((end, i) => {
    const steps = Math.ceil((speeds[i] * (end - times[i])) / (2 * SAMPLING_SHARE * epsilon));
    return { start: times[i], end, steps };
  });
  const samples = periods.reduce((sum, { steps }) => sum + steps, 0);
  if (samples > MOST_SAMPLES + periods.length) {
    const enough = Number(((1.1 * epsilon * samples) / MOST_SAMPLES).toPrecision(2));
    throw new InputError(`epsilon ${epsilon} needs ${samples} samples of these flights; give ${enough} or more`);
  }
  return periods;
}

function positionAt({ id, path }: Track, t: number): Sensor {
  let [low, high] = [0, path.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (path[middle][0] <= t) low = middle;
    else high = middle - 1;
  }
  const [t0, x0, y0] = path[low];
  if (low === path.length - 1) return { id, x: x0, y: y0 };
  const [t1, x1, y1] = path[low + 1];
  const share = (t - t0) / (t1 - t0);
  return { id, x: x0 + share * (x1 - x0), y: y0 + share * (y1 - y0) };
}

const MEASURES = ["bestCase", "worstCase"] as const;

/** Samples in order of time, less those that lie within `tolerance` of the line between their kept neighbours. */
class ThinnedSeries {
  readonly samples: CoverageSample[] = [];
  /** For each measure, the slopes from the last sample but one that pass near all those dropped since. */
  private slopes = MEASURES.map(() => [-Infinity, Infinity]);

  constructor(private readonly tolerance: number) {}

  add(sample: CoverageSample): void {
    const [anchor, last] = [this.samples.at(-2), this.samples.at(-1)];
    if (last?.t === sample.t && MEASURES.every((measure) => last[measure] === sample[measure])) return;
    if (anchor && last && anchor.t < last.t && last.t < sample.t && this.canDrop(anchor, last, sample))
      this.samples.pop();
    else this.slopes = MEASURES.map(() => [-Infinity, Infinity]);
    this.samples.push(sample);
  }

  private canDrop(anchor: CoverageSample, last: CoverageSample, next: CoverageSample): boolean {
    return MEASURES.every((measure, i) => {
      const slopeTo = (sample: CoverageSample, offset: number): number =>
        (sample[measure] + offset - anchor[measure]) / (sample.t - anchor.t);
      const low = Math.max(this.slopes[i][0], slopeTo(last, -this.tolerance));
      const high = Math.min(this.slopes[i][1], slopeTo(last, this.tolerance));
      this.slopes[i] = [low, high];
      return low <= slopeTo(next, 0) && slopeTo(next, 0) <= high;
    });
  }
}
