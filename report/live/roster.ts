// The lists of nodes and of targets, and the search that narrows them.
import type { SiteDescription } from "../../io/station/api.js";
import { byId, setText } from "../page/dom.js";
import { List, type Row } from "./list.js";
import type { Frame } from "./painter.js";
import type { Condition, SeenNode, SeenTarget, Selection, Thing } from "./sight.js";
import { daysText, durationText, percentText } from "./wording.js";

const ROW_PIXELS = 26;
const UNKNOWN = "–";

export const CONDITION_TEXT: Record<Condition, string> = {
  unheard: "never heard",
  heard: "no heartbeat yet",
  awake: "awake",
  asleep: "asleep",
  silent: "silent",
};

/** A bare Thing is a rehearsal's target that the station does not know. */
type ListedTarget = SeenTarget | Thing;

const byName = new Intl.Collator(undefined, { numeric: true }).compare;

/** The worst is 0. */
function rankOf({ condition, lowBattery, overdue }: SeenNode): number {
  if (overdue) return 0;
  return lowBattery ? 1 : condition === "unheard" ? 2 : 3;
}

const statusOf = ({ condition, lowBattery, gateway }: SeenNode): string =>
  `${CONDITION_TEXT[condition]}${lowBattery ? ", low battery" : ""}${gateway ? ", gateway" : ""}`;

function nodeRow(node: SeenNode, t: number): Row {
  const { id, state, condition, lowBattery, overdue, gateway } = node;
  const tone = [condition, overdue && "silent", lowBattery && "low", gateway && "gateway"].filter(Boolean).join(" ");
  const title = `Node ${id}: ${statusOf(node)}`;
  if (!state) return { cells: [id, UNKNOWN, UNKNOWN, "never", UNKNOWN], tone, label: title };
  const charge = state.charge === null ? undefined : percentText(state.charge);
  const days = state.daysLeft === null ? undefined : daysText(state.daysLeft);
  const age = durationText(t - state.lastHeard);
  const words = [
    title,
    charge && `charge ${charge}`,
    days && `${days} days left`,
    `heard ${age} ago`,
    `hops ${state.hops}`,
  ];
  const cells = [id, charge ?? UNKNOWN, days ? `${days} d` : UNKNOWN, age, String(state.hops)];
  return { cells, tone, label: words.filter(Boolean).join(", ") };
}

function targetRow(target: ListedTarget, t: number): Row {
  if ("kind" in target)
    return {
      cells: [target.id, "not seen", UNKNOWN, UNKNOWN],
      tone: "only-true",
      label: `Target ${target.id}: not seen`,
    };
  const { id, present, located, fix, holders, lastHeard } = target;
  const where = !present ? "gone" : located ? `± ${fix!.uncertainty.toFixed(1)} m` : "no fix";
  const age = durationText(t - lastHeard);
  return {
    cells: [id, where, age, String(holders.length)],
    tone: !present ? "gone" : located ? "present" : "present unlocated",
    label: `Target ${id}: ${where}, heard ${age} ago, holders ${holders.length}`,
  };
}

export class Roster {
  private readonly search = byId<HTMLInputElement>("find");
  private readonly nodeList: List<SeenNode>;
  private readonly targetList: List<ListedTarget>;
  private readonly nodeIds: string[];
  private nodes: SeenNode[] = [];
  private targets: ListedTarget[] = [];
  private allTargets = 0;

  constructor(
    site: SiteDescription,
    private readonly reveal: (thing: Thing) => void,
  ) {
    this.nodeIds = site.nodes.map(({ id }) => id).sort(byName);
    // The column widens for long names, which often differ only in their ends.
    const longest = this.nodeIds.reduce((most, { length }) => Math.max(most, length), 0);
    document.body.style.setProperty("--name-letters", String(longest));
    this.nodeList = new List("nodes", ROW_PIXELS, ({ id }) => reveal({ kind: "node", id }));
    this.targetList = new List("targets", ROW_PIXELS, ({ id }) => reveal({ kind: "target", id }));
  }

  show(frame: Frame): void {
    this.narrow(frame);
    const { sight, selection } = frame;
    const { nodes, targets } = this;
    const chosen = (kind: Thing["kind"]): string | undefined => (selection?.kind === kind ? selection.id : undefined);
    this.nodeList.show(nodes, chosen("node"), (node) => nodeRow(node, sight.t));
    this.targetList.show(targets, chosen("target"), (target) => targetRow(target, sight.t));
    const searching = this.search.value.trim() !== "";
    const count = (shown: number, all: number): string => (searching ? `${shown} of ${all}` : String(all));
    setText(byId("node-count"), count(nodes.length, sight.nodes.size));
    setText(byId("target-count"), count(targets.length, this.allTargets));
    setText(byId("no-targets"), searching ? "None matches." : "None has been seen.");
  }

  /** What the search names exactly, or else its first match. A node and a target may share an id: then the other. */
  found(frame: Frame): Thing | undefined {
    this.narrow(frame);
    const { selection } = frame;
    const things = [
      ...this.nodes.map(({ id }): Thing => ({ kind: "node", id })),
      ...this.targets.map(({ id }): Thing => ({ kind: "target", id })),
    ];
    const exact = things.filter(({ id }) => id === this.search.value.trim());
    const again = selection?.kind !== "alert" && selection?.id === exact[0]?.id;
    return exact.find(({ kind }) => again && kind !== selection?.kind) ?? exact[0] ?? things[0];
  }

  /** Selects the next node in the list, or the one before. */
  step(selection: Selection, by: 1 | -1): void {
    const { nodes } = this;
    const at = nodes.findIndex(({ id }) => selection?.kind === "node" && selection.id === id);
    const node = nodes.at(at < 0 ? Math.min(0, by) : (at + by) % nodes.length);
    if (node) this.reveal({ kind: "node", id: node.id });
  }

  private narrow({ sight, truth, absent }: Frame): void {
    const wanted = this.search.value.trim().toLowerCase();
    const named = ({ id }: { id: string }): boolean => id.toLowerCase().includes(wanted);
    this.nodes = this.nodeIds
      .map((id) => sight.nodes.get(id)!)
      .filter((node) => named(node) || statusOf(node).split(", ").includes(wanted))
      .sort((a, b) => rankOf(a) - rankOf(b));
    const seen = [...sight.targets.values()].sort(
      (a, b) => Number(b.present) - Number(a.present) || (a.present ? byName(a.id, b.id) : b.lastHeard - a.lastHeard),
    );
    const unseen = [...truth, ...absent].filter(({ kind, id }) => kind === "target" && !sight.targets.has(id));
    this.targets = [...seen, ...unseen].filter(named);
    this.allTargets = seen.length + unseen.length;
  }
}
