// What the page shows of one time: the survey and the station's picture, put together.
import type { Point } from "../../base/model.js";
import type { SiteDescription } from "../../io/station/api.js";
import type { Picture } from "../../station/live/picture.js";
import type { Alert, AlertKind, NodeState, TargetState } from "../../station/live/state.js";
import { TRAIL_SECONDS, type Trails } from "./trails.js";

export interface Thing {
  kind: "node" | "target";
  id: string;
}

export type Selection = Thing | { kind: "alert"; alert: Alert } | undefined;

export const isSelected = (selection: Selection, { kind, id }: Thing): boolean =>
  selection?.kind === kind && selection.id === id;

/** `heard`: by a report, but by no heartbeat yet, so it is not known whether it is awake. */
export type Condition = "unheard" | "heard" | "awake" | "asleep" | "silent";

export interface SeenNode {
  id: string;
  place: Point;
  range: number;
  gateway: boolean;
  condition: Condition;
  lowBattery: boolean;
  /** It should have been heard by now, whether or not it ever was. */
  overdue: boolean;
  state: NodeState | undefined;
}

export interface SeenTarget extends TargetState {
  /** Its fix if it is `located`, and otherwise the middle of its holders. */
  place: Point | undefined;
  located: boolean;
  holderPlaces: Point[];
}

export const placeOf = ({ x, y }: { x?: number; y?: number }): Point | undefined =>
  x === undefined || y === undefined ? undefined : [x, y];

function conditionOf(state: NodeState | undefined): Condition {
  if (!state) return "unheard";
  if (state.silent) return "silent";
  return state.awake === null ? "heard" : state.awake ? "awake" : "asleep";
}

const middleOf = (places: readonly Point[]): Point | undefined =>
  places[0]?.map((_, axis) => places.reduce((sum, place) => sum + place[axis], 0) / places.length) as Point | undefined;

export class Sight {
  /** In the order of the survey. */
  readonly nodes = new Map<string, SeenNode>();
  readonly targets = new Map<string, SeenTarget>();
  readonly present: SeenTarget[];
  readonly alerts: Alert[];

  constructor(
    site: SiteDescription,
    readonly picture: Picture,
    readonly trails: Trails,
    readonly t: number,
  ) {
    this.alerts = [...picture.alerts.values()];
    const subjectsOf = (wanted: AlertKind): Set<string> =>
      new Set(this.alerts.filter(({ kind }) => kind === wanted).map(({ subject }) => subject));
    const [low, silent] = [subjectsOf("battery"), subjectsOf("silent")];
    for (const surveyed of site.nodes) {
      const { id, range, gateway } = surveyed;
      const state = picture.nodes.get(id);
      const { x, y } = state ?? surveyed;
      const condition = conditionOf(state);
      const overdue = condition === "silent" || silent.has(id);
      this.nodes.set(id, { id, place: [x, y], range, gateway, condition, lowBattery: low.has(id), overdue, state });
    }
    for (const target of picture.targets.values()) {
      const { fix, holders } = target;
      const holderPlaces = holders.flatMap((id) => (this.nodes.has(id) ? [this.nodes.get(id)!.place] : []));
      // Its holders tell more than a fix that it has long since left behind.
      const located = fix !== null && (holderPlaces.length === 0 || t - fix.t <= TRAIL_SECONDS);
      const place = located ? placeOf(fix) : middleOf(holderPlaces);
      this.targets.set(target.id, { ...target, place, located, holderPlaces });
    }
    this.present = [...this.targets.values()].filter(({ present }) => present);
  }

  placeOf(selection: Selection): Point | undefined {
    if (selection?.kind !== "alert") return selection && this[`${selection.kind}s`].get(selection.id)?.place;
    const { alert } = selection;
    const node = alert.kind === "gateway" ? this.picture.gateways.get(alert.subject)?.node : undefined;
    return placeOf(alert) ?? (node ? this.nodes.get(node)?.place : undefined);
  }

  /** Whether any node could sense a target there. */
  inRange([x, y]: Point): boolean {
    return [...this.nodes.values()].some(({ place, range }) => Math.hypot(place[0] - x, place[1] - y) <= range);
  }

  /** The node and its parents, as far as they are known. Stale reports can make a loop, which is cut. */
  routeFrom(id: string): SeenNode[] {
    const route = new Set<SeenNode>();
    let node = this.nodes.get(id);
    while (node && !route.has(node)) {
      route.add(node);
      node = this.parentOf(node);
    }
    return [...route];
  }

  parentOf({ state }: SeenNode): SeenNode | undefined {
    return state?.parent == null ? undefined : this.nodes.get(state.parent);
  }
}
