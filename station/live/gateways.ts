import type { Deployment } from "../deployment.js";
import type { GatewayPort } from "../gateway/port.js";
import { gatewayIds } from "../network/gateways.js";
import type { Alerts } from "./alerts.js";
import type { Draft } from "./draft.js";
import type { GatewayState } from "./state.js";

/** For a port to open, and its board to boot and answer. */
const GRACE_SECONDS = 5;

/** Keeps each port's state, and the alerts for those that bring no reports. */
export class GatewayWatch {
  constructor(
    private readonly deployment: Deployment,
    private readonly draft: Draft,
    private readonly alerts: Alerts,
  ) {}

  /** `runningSince` is when the station started, or went on after it was held up. */
  review(ports: readonly GatewayPort[], runningSince: number, now: number): void {
    for (const port of ports) {
      const { name: id, address } = port;
      const before = this.draft.picture.gateways.get(id);
      const status = port.status(now);
      const isEarly = now - runningSince < GRACE_SECONDS;
      if (isEarly && status === "silent" && before?.status === "connected") continue;
      const node = address === undefined ? null : (this.deployment.survey.nodeAt(address)?.id ?? String(address));
      const state = { id, node, status };
      if (before?.status !== status || before.node !== node) this.draft.put({ gateways: [state] });
      const text = this.troubleOf(state);
      if (text === undefined) this.alerts.end("gateway", id, now);
      else if (!isEarly || status !== "silent") this.alerts.raise("gateway", id, { text }, now);
    }
  }

  private troubleOf({ id, node, status }: GatewayState): string | undefined {
    if (status === "unplugged") return `The gateway on ${id} is unplugged`;
    if (status === "silent") return `No board answers on ${id}`;
    if (node === null || gatewayIds(this.deployment).includes(node)) return undefined;
    return `The board on ${id} is node ${node}, which is not a gateway`;
  }
}
