import type { Point } from "../../base/model.js";
import { NodeState } from "../../base/replay.js";
import type { Scene, SceneNode } from "../scene.js";
import { ChartCard } from "./chart-card.js";
import { announce, byId, element, numberText } from "./dom.js";
import { type Fact, listed, showFacts } from "./facts.js";
import { heightAt, type Moment, rowAt } from "./moment.js";
import type { Selection } from "./painter.js";
import { overTimeline, timeText, type Transport } from "./transport.js";

const spaced = (key: string): string => key.replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);

/** The panel for the selected node or target. */
export class Details {
  selection: Selection;
  private readonly live = element("dl", { className: "facts" });
  private chart: ChartCard | undefined;

  constructor(
    private readonly scene: Scene,
    private readonly transport: Transport | undefined,
    private readonly placeText: (place: Point) => string,
    private readonly onChange: () => void,
  ) {}

  select(selection: Selection): void {
    const { scene, transport } = this;
    const panel = byId("details");
    this.selection = selection;
    this.chart = undefined;
    panel.hidden = !selection;
    this.onChange();
    if (!selection) return announce("");
    const node = selection.kind === "node" ? scene.nodes[selection.index] : undefined;
    const title = node ? `Node ${node.id}` : `Target ${scene.targets[selection.index].id}`;
    const close = element("button", { type: "button", ariaLabel: "Clear the selection" }, "×");
    close.onclick = () => {
      this.select(undefined);
      byId("map").focus();
    };
    const totals = Object.entries(node?.facts ?? {}).map(([key, value]): Fact => [
      spaced(key),
      typeof value === "number" ? numberText(value, 5) : typeof value === "boolean" ? (value ? "yes" : "no") : value,
    ]);
    panel.replaceChildren(element("h2", {}, title), close, this.live);
    if (node?.battery && transport) {
      const points = this.spentPoints(node.battery.spent);
      const energy = { title: "Energy", unit: "J", series: [{ name: "spent", points }] };
      this.chart = new ChartCard(overTimeline(energy, transport.timeline), transport);
      panel.append(this.chart.root, element("h3", {}, "At the end"));
    }
    showFacts(panel.appendChild(element("dl", { className: "facts" })), totals);
    panel.parentElement!.scrollTop = 0;
    announce(`${title} selected`);
  }

  show(moment: Moment, policy: number): void {
    if (!this.selection) return;
    const { kind, index } = this.selection;
    const rows = kind === "node" ? this.nodeRows(moment, index) : this.targetRows(moment, index, policy);
    this.chart?.show();
    showFacts(this.live, rows);
  }

  private spentPoints(spent: readonly number[]): Point[] {
    return spent.map((joules, i) => [this.scene.batteryTimes![i], joules]);
  }

  private batteryText({ capacity, spent }: NonNullable<SceneNode["battery"]>, t: number): string {
    if (capacity === undefined) return "on mains";
    const left = capacity - (heightAt(this.spentPoints(spent), t) ?? 0);
    return `${numberText(left, 6)} J, ${numberText((100 * left) / capacity)}%`;
  }

  private nodeRows({ t, states, places, targets, hops }: Moment, index: number): Fact[] {
    const { nodes, policies } = this.scene;
    const { range, role, battery, heard, states: history } = nodes[index];
    const held = targets.filter(({ trackers }) => trackers.includes(index)).map(({ target }) => target.id);
    return [
      ["state", history && Object.keys(NodeState)[states[index]]],
      ["role", role],
      ["place", this.placeText(places[index])],
      ["range", range === undefined ? undefined : `${numberText(range)} m`],
      ["battery", battery && this.batteryText(battery, t)],
      ["holds", policies.length > 0 ? listed(held) : undefined],
      ["next hop", nodes[hops[index]]?.id],
      ["hears", heard && listed(heard.map((other) => nodes[other].id))],
    ];
  }

  private targetRows({ targets, t }: Moment, index: number, policy: number): Fact[] {
    const { nodes, policies, timeline } = this.scene;
    const { path, holds, located = [] } = this.scene.targets[index];
    const { place, trackers = [] } = targets.find((one) => one.index === index) ?? {};
    const fix = located[rowAt(located, t)];
    const ends =
      path.length > 0 && timeline ? [path[0], path.at(-1)!].map(([at]) => timeText(at, timeline)) : undefined;
    return [
      ["place", place ? this.placeText(place) : path.length > 0 ? "not here now" : "unknown"],
      ["present", ends?.join(" to ")],
      ["trackers", holds[policy] && listed(trackers.map((node) => nodes[node].id))],
      ["last fix", fix && `${this.placeText([fix[1], fix[2]])} ± ${numberText(fix[3], 2)} m`],
      ["assignments", holds.map(({ length }, i) => `${policies[i]} ${length}`).join(", ") || undefined],
    ];
  }
}
