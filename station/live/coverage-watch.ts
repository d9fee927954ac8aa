import { InputError } from "../../base/errors.js";
import type { Point } from "../../base/model.js";
import type { CoveragePath } from "../../plan/coverage/index.js";
import { Distances } from "../coverage/distances.js";
import { rounded } from "../decoder.js";
import type { CoverageGoal } from "../deployment.js";
import type { Survey } from "../survey.js";
import type { Alerts } from "./alerts.js";
import type { Draft } from "./draft.js";
import { type Heard, placeIn, placeText } from "./heard.js";
import type { Sentry } from "./roster.js";

/** The paths of 1,000 sensors take tens of milliseconds. */
const DISTANCES_PERIOD_SECONDS = 5;

const pointsOf = (path: CoveragePath | null): Point[] | null =>
  path && path.points.map(([x, y]) => [rounded(x), rounded(y)]);

/** Keeps the alerts for holes, and the coverage distances. */
export class CoverageWatch {
  private readonly distances: Distances | undefined;
  private measured = { at: -Infinity, of: undefined as string | undefined };
  /** By node: when it last reported its hole. */
  private readonly reportedAt = new Map<string, number>();

  constructor(
    private readonly goal: CoverageGoal,
    survey: Survey,
    private readonly draft: Draft,
    private readonly alerts: Alerts,
  ) {
    const { from, to, field } = goal;
    try {
      this.distances = from && to && new Distances({ from, to, field });
    } catch (error) {
      if (error instanceof InputError) survey.refuse("coverage", error.message);
      throw error;
    }
  }

  hearHole(report: Heard<"hole">): void {
    const text = `Node ${report.node} finds a hole in the coverage at ${placeText(report)}`;
    this.reportedAt.set(report.node, report.t);
    this.alerts.raise("hole", report.node, { text, ...placeIn(report) }, report.received);
  }

  review(sentries: readonly Sentry[], now: number): void {
    for (const { subject, since, x = 0, y = 0 } of this.alerts.ofKind("hole")) {
      // Neighbours notice a death before the station does, so only a sensor that has spoken since counts.
      const reportedAt = this.reportedAt.get(subject) ?? since;
      const covers = sentries.filter(
        (one) => one.confirmedAt > reportedAt && Math.hypot(one.x - x, one.y - y) < one.range,
      );
      if (covers.length >= this.goal.k) this.alerts.end("hole", subject, now);
    }
    if (this.distances && now - this.measured.at >= DISTANCES_PERIOD_SECONDS)
      this.measure(this.distances, sentries, now);
  }

  private measure(distances: Distances, sentries: readonly Sentry[], now: number): void {
    const sensors = sentries.map(({ id, x, y }) => ({ id, x, y }));
    const of = JSON.stringify(sensors);
    if (of === this.measured.of) return;
    this.measured = { at: now, of };
    const { bestCase, worstCase } = distances.of(sensors);
    const coverage = {
      bestCase: bestCase && rounded(bestCase),
      worstCase: worstCase && rounded(worstCase),
      supportPath: pointsOf(distances.monitor.supportPath()),
      breachPath: pointsOf(distances.monitor.breachPath()),
    };
    this.draft.put({ coverage });
  }
}
