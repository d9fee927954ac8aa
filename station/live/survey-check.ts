import type { Warn } from "../../base/model.js";
import type { Deployment } from "../deployment.js";
import type { SurveyedNode } from "../survey.js";
import type { Heard } from "./heard.js";

/** Places are rounded to millimetres. */
const SAME_PLACE_METRES = 0.01;
const CURE = "is this the scenario that the boards were flashed from? A node's address is its row in the list";

/** Notices that the station's scenario is not the boards', which would put each report under a wrong name. */
export class SurveyCheck {
  private readonly said = new Set<string>();

  constructor(
    private readonly deployment: Deployment,
    private readonly warn: Warn,
  ) {}

  hearHeartbeat({ id, x, y, carried }: SurveyedNode, report: Heard<"heartbeat">): void {
    const apart = Math.hypot(report.x - x, report.y - y);
    if (carried || this.deployment.barrier || apart < SAME_PLACE_METRES) return;
    this.sayOnce("place", `node ${id} was told a place ${apart.toFixed(2)} m from the scenario's`);
  }

  hearStranger(): void {
    this.sayOnce("stranger", "reports come from an address that no node has, and are dropped");
  }

  private sayOnce(kind: string, message: string): void {
    if (!this.said.has(kind)) this.warn(`${message}: ${CURE}`);
    this.said.add(kind);
  }
}
