import { type Fence, fenceOf, ROUNDING_METRES } from "../../plan/barrier/fence.js";
import type { Barrier } from "../../plan/barrier/types.js";
import type { Decoder } from "../decoder.js";
import type { Alerts } from "./alerts.js";
import type { Draft } from "./draft.js";
import { type Heard, placeIn, placeText } from "./heard.js";
import type { Sentry } from "./roster.js";

/** An alert of a crossing stays open for this long after its last sign. */
const CROSSED_SECONDS = 60;
/** Between fixes that are further apart in time, a target may have taken any way. */
const LONGEST_STEP_SECONDS = 60;
/** A fix is surely on one side if it is this many times its uncertainty from the barrier. */
const SURE_UNCERTAINTIES = 2;
const SHARE_STEPS = 10_000;

/** Keeps how much of the barrier is guarded, and the alerts for its being open or crossed. */
export class BarrierWatch {
  private readonly fence: Fence;
  /** By target: its last fix that was surely on one side. */
  private readonly sure = new Map<string, { t: number; x: number; y: number }>();
  private readonly signAt = new Map<string, number>();

  constructor(
    shape: Barrier,
    private readonly decoder: Decoder,
    private readonly draft: Draft,
    private readonly alerts: Alerts,
  ) {
    this.fence = fenceOf(shape);
  }

  /** Few barriers are deep enough for fixes, so a target that a node of the barrier takes up is cause enough. */
  hearHold({ node: id, target, received }: Heard<"hold" | "release">, range: number): void {
    const node = this.draft.picture.nodes.get(id);
    if (!node || this.fence.covered([[node.x, node.y, range]]) === 0) return;
    this.signAt.set(target, received);
    if (this.alerts.find("crossed", target)?.confirmed) return;
    const text = `Target ${target} is at the barrier, in range of node ${id}`;
    this.alerts.raise("crossed", target, { text, confirmed: false, ...placeIn(node) }, received);
  }

  hearFix({ target, x, y, uncertainty, t: madeAt, delay, received }: Heard<"fix">): void {
    const t = madeAt - delay;
    const last = this.sure.get(target);
    if ((last && t < last.t) || this.fence.covered([[x, y, SURE_UNCERTAINTIES * uncertainty]]) > 0) return;
    this.sure.set(target, { t, x, y });
    if (!last || t - last.t > LONGEST_STEP_SECONDS) return;
    const [share] = this.fence.crossings([last.x, last.y], [x, y]);
    if (share === undefined) return;
    const place = this.decoder.place([last.x + share * (x - last.x), last.y + share * (y - last.y)]);
    this.signAt.set(target, received);
    const text = `Target ${target} has crossed the barrier at ${placeText(place)}`;
    this.alerts.raise("crossed", target, { text, confirmed: true, ...place }, received);
  }

  /** `allHadTheirTurn`: the station has listened for long enough to have heard every node. */
  review(sentries: readonly Sentry[], allHadTheirTurn: boolean, now: number): void {
    const share = this.fence.covered(sentries.map(({ x, y, range }) => [x, y, range + ROUNDING_METRES]));
    // Down, so that only a closed barrier shows as 1.
    const covered = Math.floor(share * SHARE_STEPS) / SHARE_STEPS;
    const before = this.draft.picture.barrier?.covered;
    if (covered !== before) this.draft.put({ barrier: { covered } });
    if (covered === 1) this.alerts.end("open", "barrier", now);
    else if (allHadTheirTurn || before === 1 || this.alerts.find("open", "barrier")) {
      this.alerts.raise(
        "open",
        "barrier",
        { text: `The barrier is open: ${Math.floor(100 * covered)}% of it is guarded` },
        now,
      );
    }
    for (const { subject, since } of this.alerts.ofKind("crossed")) {
      if (now - (this.signAt.get(subject) ?? since) < CROSSED_SECONDS) continue;
      this.alerts.end("crossed", subject, now);
      this.signAt.delete(subject);
    }
  }
}
