import { rounded } from "../decoder.js";
import { REMEMBERED_SECONDS } from "../network/inbox.js";
import { leadOf } from "../network/sequences.js";
import type { Draft } from "./draft.js";
import { type Heard, placeIn } from "./heard.js";
import type { TargetState } from "./state.js";

/** A target that nobody holds is still present for this long, or for this many rounds of fixes, as in a handover. */
const LINGER_SECONDS = 5;
const LINGER_ROUNDS = 3;

/** Keeps which nodes hold each target, and where it last was. */
export class Targets {
  /** By node and target: its newest hold or release. After a repair, an older one can come later. */
  private readonly newest = new Map<string, Map<string, { sequence: number; received: number }>>();
  private readonly linger: number;

  constructor(
    private readonly draft: Draft,
    fixPeriod: number,
  ) {
    this.linger = Math.max(LINGER_SECONDS, LINGER_ROUNDS * fixPeriod);
  }

  hearHold({ report, node, target: id, sequence, t, received }: Heard<"hold" | "release">): void {
    const ofNode = this.newest.get(node) ?? new Map();
    if (leadOf(sequence, ofNode.get(id)?.sequence ?? sequence) < 0) return;
    this.newest.set(node, ofNode.set(id, { sequence, received }));
    const target = this.heardOf(id, t);
    const holders = target.holders.filter((holder) => holder !== node).concat(report === "hold" ? [node] : []);
    this.put({ ...target, holders }, received);
  }

  hearFix(report: Heard<"fix">): void {
    const target = this.heardOf(report.target, report.t);
    const fix = { t: rounded(report.t - report.delay), ...placeIn(report), uncertainty: report.uncertainty };
    this.put(fix.t >= (target.fix?.t ?? -Infinity) ? { ...target, fix } : target, report.received);
  }

  /** The node has rebooted, so no release will come for what it held. */
  forgetHolds(node: string, now: number): void {
    this.newest.delete(node);
    this.dropHolders((holder) => holder === node, now);
  }

  review(now: number): void {
    const { nodes } = this.draft.picture;
    this.dropHolders((holder) => nodes.get(holder)?.silent ?? true, now);
    for (const ofNode of this.newest.values()) {
      for (const [id, { received }] of ofNode) if (now - received > REMEMBERED_SECONDS) ofNode.delete(id);
    }
  }

  private dropHolders(isGone: (holder: string) => boolean, now: number): void {
    for (const target of this.draft.picture.targets.values()) {
      if (!target.present) continue;
      const holders = target.holders.filter((holder) => !isGone(holder));
      if (holders.length < target.holders.length || !this.isPresent(target, now)) this.put({ ...target, holders }, now);
    }
  }

  private heardOf(id: string, t: number): TargetState {
    const known = this.draft.picture.targets.get(id) ?? { id, present: true, holders: [], lastHeard: t, fix: null };
    return { ...known, lastHeard: Math.max(known.lastHeard, t) };
  }

  private isPresent({ holders, lastHeard }: TargetState, now: number): boolean {
    return holders.length > 0 || now - lastHeard < this.linger;
  }

  private put(target: TargetState, now: number): void {
    this.draft.put({ targets: [{ ...target, present: this.isPresent(target, now) }] });
  }
}
