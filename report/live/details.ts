import type { Point } from "../../base/model.js";
import type { Alert } from "../../station/live/state.js";
import type { Camera } from "../page/camera.js";
import { placeWording } from "../page/controls.js";
import { byId, numberText, setText } from "../page/dom.js";
import { type Fact, listed, showFacts } from "../page/facts.js";
import { alertTitle } from "./alerts.js";
import type { Feed } from "./feed.js";
import type { Frame } from "./painter.js";
import type { Rehearsal, TrueThing } from "./rehearsal.js";
import { CONDITION_TEXT } from "./roster.js";
import { isSelected, type Selection, type Sight, type Thing } from "./sight.js";
import { daysText, durationText, percentText, type TimeWording } from "./wording.js";

export function titleOf(selection: NonNullable<Selection>): string {
  if (selection.kind === "alert") return alertTitle(selection.alert);
  return `${selection.kind === "node" ? "Node" : "Target"} ${selection.id}`;
}

/** The panel for the selected node, target or alert. */
export class Details {
  private readonly placeText: (place: Point) => string;

  constructor(
    private readonly feed: Feed,
    private readonly rehearsal: Rehearsal,
    private readonly camera: Camera,
    private readonly times: TimeWording,
  ) {
    const wording = placeWording(feed.site.origin);
    // A line may break between the two angles, but not between one and its name.
    this.placeText = (place) => wording(place).replace(/(lon|lat) /g, "$1\u00a0");
  }

  show({ sight, selection: chosen, truth, absent }: Frame): void {
    byId("details").hidden = !chosen;
    if (!chosen) return;
    const selection = chosen.kind === "alert" ? { ...chosen, alert: this.latest(chosen.alert) } : chosen;
    const real = truth.find(({ selected }) => selected);
    const away = absent.find((target) => isSelected(selection, target));
    setText(byId("selected"), titleOf(selection));
    const facts =
      selection.kind === "alert"
        ? this.alertFacts(sight, selection.alert)
        : this[`${selection.kind}Facts`](sight, selection.id);
    showFacts(byId("selected-facts"), facts);
    byId("truth").hidden = !real && !away;
    byId("interventions").hidden = real?.kind !== "node";
    byId("place").hidden = !away;
    if (real) this.showTruth(real, sight);
    if (away) this.showAbsent(away);
  }

  /** It may have ended or been confirmed since it was chosen. */
  private latest(chosen: Alert): Alert {
    const { picture, endedAlerts } = this.feed;
    return picture.alerts.get(chosen.id) ?? endedAlerts.find(({ id }) => id === chosen.id) ?? chosen;
  }

  private showAbsent(target: Thing): void {
    showFacts(byId("truth-facts"), [["true state", "not on the site"]]);
    byId("place").onclick = () => {
      this.rehearsal.move(target, this.camera.centre);
      // The button is about to go, and the keys move the target from here.
      byId("map").focus();
    };
  }

  private showTruth(real: TrueThing, sight: Sight): void {
    const { kind, id, place, alive, moved } = real;
    const seen = sight.placeOf(real);
    const off = seen && (moved || kind === "target") && Math.hypot(seen[0] - place[0], seen[1] - place[1]);
    showFacts(byId("truth-facts"), [
      ["true state", kind === "node" ? (alive ? "running" : "dead") : undefined],
      ["true place", this.placeText(place)],
      ["off by", off ? `${off.toFixed(2)} m` : undefined],
    ]);
    byId("kill").ariaDisabled = String(!alive);
    byId("kill").onclick = () => alive && this.rehearsal.command("kill", id);
    byId("reboot").onclick = () => this.rehearsal.command("reboot", id);
    byId("put-back").hidden = !moved;
    byId("put-back").onclick = () => this.rehearsal.move(real, seen!);
  }

  private timeText(t: number, shown: number): string {
    return `${this.times.text(t, this.feed.now)}, ${durationText(shown - t)} ago`;
  }

  private nodeFacts(sight: Sight, id: string): Fact[] {
    const { place, range, gateway, condition, lowBattery, overdue, state } = sight.nodes.get(id)!;
    const { charge = null, daysLeft = null } = state ?? {};
    const days = daysLeft === null ? "" : `, ${daysText(daysLeft)} days left`;
    const held = sight.present.filter(({ holders }) => holders.includes(id)).map((target) => target.id);
    const parents = sight
      .routeFrom(id)
      .map((node) => node.id)
      .slice(1);
    return [
      ["state", CONDITION_TEXT[condition] + (gateway ? ", gateway" : ""), overdue ? "bad" : undefined],
      ["place", this.placeText(place)],
      ["range", `${numberText(range)} m`],
      ["battery", charge === null ? undefined : percentText(charge) + days, lowBattery ? "warn" : undefined],
      ["last heard", state && this.timeText(state.lastHeard, sight.t)],
      ["hops", state && String(state.hops)],
      ["route", parents.length > 0 ? `to ${listed(parents)}` : undefined],
      ["holds", state && listed(held)],
    ];
  }

  private targetFacts({ targets, t }: Sight, id: string): Fact[] {
    const target = targets.get(id);
    if (!target) return [["state", "not seen by the network"]];
    const { present, holders, lastHeard, fix } = target;
    return [
      ["state", present ? "present" : "gone"],
      ["holders", listed(holders)],
      ["last heard", this.timeText(lastHeard, t)],
      ["last fix", fix ? `${this.placeText([fix.x, fix.y])} ± ${numberText(fix.uncertainty, 2)} m` : "none"],
      ["fixed at", fix ? this.timeText(fix.t, t) : undefined],
    ];
  }

  private alertFacts(sight: Sight, alert: Alert): Fact[] {
    const { now } = this.feed;
    const place = sight.placeOf({ kind: "alert", alert });
    return [
      ["alert", alert.text],
      ["began", this.timeText(alert.since, now)],
      alert.until === null ? ["ended", "not yet", "bad"] : ["ended", this.timeText(alert.until, now)],
      ["place", place && this.placeText(place)],
    ];
  }
}
