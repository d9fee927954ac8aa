import type { Decoder } from "../decoder.js";
import type { Survey, SurveyedNode } from "../survey.js";
import type { Alerts } from "./alerts.js";
import { forecast, isLow, lowBatteryText } from "./battery.js";
import type { Draft } from "./draft.js";
import { type HeardReport, placeIn } from "./heard.js";
import type { Patience } from "./patience.js";
import type { NodeState, Place } from "./state.js";

/** A node whose sensor is on, as far as the station can tell. */
export interface Sentry extends Place {
  id: string;
  range: number;
  /** When it last said so. */
  confirmedAt: number;
}

const UNTOLD = { charge: null, awake: null, parent: null, daysLeft: null, battery: null };

/** Keeps each node's state, and the alerts for silence and batteries. */
export class Roster {
  /** When each node made its newest heartbeat, and its newest report of its place. An older one can come later. */
  private readonly beatAt = new Map<string, number>();
  private readonly placedAt = new Map<string, number>();

  constructor(
    private readonly survey: Survey,
    private readonly decoder: Decoder,
    private readonly draft: Draft,
    private readonly alerts: Alerts,
    private readonly patience: Patience,
  ) {}

  hear(origin: SurveyedNode, report: HeardReport): void {
    const { id } = origin;
    const { t, hops, received } = report;
    const before = this.draft.picture.nodes.get(id) ?? { id, ...this.surveyed(origin), ...UNTOLD, lastHeard: t, hops };
    let node: NodeState = { ...before, silent: false, ...(t >= before.lastHeard && { lastHeard: t, hops }) };
    if (report.report === "heartbeat" && isNewest(this.beatAt, id, t)) {
      const { charge, awake, parent } = report;
      node = { ...node, ...forecast(node, charge, t), charge, awake, parent };
    }
    // Until its first heartbeat, this is the only sign.
    if (report.report === "hold") node.awake ??= true;
    const tellsPlace = (report.report === "heartbeat" || report.report === "mover") && report.x !== undefined;
    if (tellsPlace && isNewest(this.placedAt, id, t)) node = { ...node, ...placeIn(report as Place) };
    // What a drive has cost says nothing of the days to come.
    if (!origin.carried && (node.x !== before.x || node.y !== before.y))
      node = { ...node, battery: null, daysLeft: null };
    this.patience.hear(id);
    this.draft.put({ nodes: [node] });
    this.alerts.end("silent", id, received);
    if (isLow(node, this.alerts.find("battery", id) !== undefined)) {
      this.alerts.raise("battery", id, { text: lowBatteryText(node), ...placeIn(node) }, received);
    } else {
      this.alerts.end("battery", id, received);
    }
  }

  review(now: number): void {
    for (const surveyed of this.survey.nodes) {
      const { id } = surveyed;
      const node = this.draft.picture.nodes.get(id);
      if (!this.patience.hasRunOut(id) || this.alerts.find("silent", id)) continue;
      if (node) this.draft.put({ nodes: [{ ...node, silent: true }] });
      const text = `Node ${id} ${node ? "has fallen silent" : "has never been heard"}`;
      this.alerts.raise("silent", id, { text, ...placeIn(node ?? this.surveyed(surveyed)) }, now);
    }
  }

  sentries(): Sentry[] {
    return this.survey.nodes.flatMap(({ id, range }) => {
      const node = this.draft.picture.nodes.get(id);
      if (!node?.awake || node.silent) return [];
      return [{ id, x: node.x, y: node.y, range, confirmedAt: this.beatAt.get(id) ?? -Infinity }];
    });
  }

  private surveyed({ x, y }: SurveyedNode): Place {
    return this.decoder.place([x, y]);
  }
}

function isNewest(times: Map<string, number>, id: string, t: number): boolean {
  if (t < (times.get(id) ?? -Infinity)) return false;
  times.set(id, t);
  return true;
}
