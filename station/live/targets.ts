import { rounded } from "../decoder.js";
import type { Draft } from "./draft.js";
import { type HeardReport, placeIn } from "./heard.js";
import { Holds } from "./holds.js";
import type { Memory } from "./memory.js";
import type { TargetState } from "./state.js";

/** A target that nobody holds is still present for this long, or for this many rounds of fixes, as in a handover. */
const LINGER_SECONDS = 5;
const LINGER_ROUNDS = 3;

/** Keeps who holds each target, where it last was, and whether it is still there. */
export class Targets {
  private readonly holds = new Holds();
  private readonly linger: number;

  constructor(
    private readonly draft: Draft,
    recent: Memory["recent"],
    fixPeriod: number,
  ) {
    this.linger = Math.max(LINGER_SECONDS, LINGER_ROUNDS * fixPeriod);
    const lastSequences = new Map(recent.map(({ node, sequence }) => [node, sequence]));
    for (const { id, holders } of draft.picture.targets.values()) {
      for (const node of holders) this.holds.note(node, id, true, lastSequences.get(node), draft.picture.t);
    }
  }

  /** Takes every report. `rebooted`: it is its node's first since that did. */
  hear(report: HeardReport, rebooted: boolean): void {
    if (rebooted) this.holds.forget(report.node);
    this.holds.hear(report);
    if (!("target" in report)) return;
    const { target: id, t } = report;
    const known = this.draft.picture.targets.get(id) ?? { id, present: true, holders: [], lastHeard: t, fix: null };
    const target = { ...known, lastHeard: Math.max(known.lastHeard, t) };
    if (report.report === "fix") {
      const fix = { t: rounded(t - report.delay), ...placeIn(report), uncertainty: report.uncertainty };
      if (fix.t >= (known.fix?.t ?? -Infinity)) target.fix = fix;
    }
    this.draft.put({ targets: [this.judged(target, report.received)] });
  }

  review(now: number): void {
    const { targets } = this.draft.picture;
    this.holds.review((id) => now - (targets.get(id)?.lastHeard ?? -Infinity) >= this.linger, now);
    const held = this.holds.heldTargets();
    for (const before of targets.values()) {
      if (!before.present && !held.has(before.id)) continue;
      const target = this.judged(before, now);
      const same = target.present === before.present && target.holders.join() === before.holders.join();
      if (!same) this.draft.put({ targets: [target] });
    }
  }

  /** A silent node may be dead or only cut off, so its holds count again if it comes back. */
  private judged(target: TargetState, now: number): TargetState {
    const { nodes } = this.draft.picture;
    const holders = this.holds.holdersOf(target.id).filter((node) => nodes.get(node)?.silent === false);
    return { ...target, holders, present: holders.length > 0 || now - target.lastHeard < this.linger };
  }
}
