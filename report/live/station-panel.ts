// The station's own condition, and its settings.
import type { Counts, SiteDescription } from "../../io/station/api.js";
import type { GatewayState } from "../../station/live/state.js";
import { byId, numberText, setText } from "../page/dom.js";
import { type Fact, showFacts } from "../page/facts.js";
import { causeOf, type Client } from "./client.js";
import type { Feed } from "./feed.js";
import type { TimeWording } from "./wording.js";

const STATUS_TEXT: Record<GatewayState["status"], string> = {
  connected: "connected",
  silent: "not answering",
  unplugged: "unplugged",
};

/** It names the node only where there are several gateways, and the port only where that is a real one. */
export function gatewayText({ id, node, status }: GatewayState, { nodes, simulated }: SiteDescription): string {
  const who = node !== null && nodes.filter(({ gateway }) => gateway).length > 1 ? `node ${node} is ` : "";
  const where = simulated ? "" : ` ${status === "unplugged" ? "from" : "on"} ${id}`;
  return who + STATUS_TEXT[status] + where;
}

/** What stops the station from doing its work now. */
export function troublesOf({ health, picture }: Feed): string[] {
  const away = [...picture.gateways.values()].filter(({ status }) => status !== "connected");
  return [
    ...(health?.diskProblem ? [`Nothing can be stored: ${health.diskProblem.replace(/\.?$/, ".")}`] : []),
    ...away.map(({ id, status }) => `The gateway on ${id} is ${STATUS_TEXT[status]}.`),
    ...(health?.brokerConnected === false ? ["The MQTT broker cannot be reached."] : []),
  ];
}

export class StationPanel {
  private readonly input = byId<HTMLInputElement>("heartbeat");
  private edited = false;

  constructor(
    private readonly feed: Feed,
    private readonly client: Client,
    private readonly times: TimeWording,
  ) {
    this.input.oninput = () => (this.edited = true);
    byId("settings").onsubmit = (event) => {
      event.preventDefault();
      void this.submit();
    };
  }

  show(counts: Counts | undefined): void {
    const { input } = this;
    const { site, picture, health, now } = this.feed;
    const heartbeat = String(picture.settings?.heartbeat ?? "");
    if (!this.edited && document.activeElement !== input) input.value = heartbeat;
    const gateways = [...picture.gateways.values()].map((gateway): Fact => [
      "gateway",
      gatewayText(gateway, site),
      gateway.status === "connected" ? undefined : "bad",
    ]);
    const broker = health?.brokerConnected ?? undefined;
    const ifAny = (count: number | undefined): string | undefined => (count ? count.toLocaleString() : undefined);
    showFacts(byId("health"), [
      ...gateways,
      health?.diskProblem
        ? ["history", health.diskProblem, "bad"]
        : ["history", health && `from ${this.times.text(health.historyFrom, now)}`],
      broker === false ? ["broker", "cannot be reached", "bad"] : ["broker", broker && "connected"],
      ["speed", health?.speed === undefined ? undefined : `${numberText(health.speed, 2)}×`],
      ["reports", counts?.reports.toLocaleString()],
      ["missing", ifAny(counts?.missing)],
      ["not stored", ifAny(counts?.unstored), "bad"],
      ["strangers", ifAny(counts?.strangers), "warn"],
      ["bad frames", ifAny(counts?.damagedFrames), "warn"],
      ["heartbeat", heartbeat ? `every ${heartbeat} s` : undefined],
    ]);
  }

  /** The station alone judges the value, so that its limits are written in one place. */
  private async submit(): Promise<void> {
    const { input } = this;
    const answer = byId("settings-answer");
    const heartbeat = input.valueAsNumber;
    setText(answer, "");
    try {
      await this.client.post("settings", { heartbeat });
      this.edited = false;
      setText(answer, `Set to ${heartbeat} s. It now spreads to the nodes.`);
    } catch (error) {
      this.edited = true;
      setText(answer, causeOf(error));
    }
    answer.className = this.edited ? "bad" : "";
    input.ariaInvalid = String(this.edited);
  }
}
