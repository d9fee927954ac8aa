import type { Alert, AlertKind } from "../../station/live/state.js";
import { byId, setText } from "../page/dom.js";
import type { Feed } from "./feed.js";
import { List } from "./list.js";
import type { Selection } from "./sight.js";
import { durationText, type TimeWording } from "./wording.js";

const ROW_PIXELS = 44;

/** The gravest first. */
const TITLES: Record<AlertKind, string> = {
  gateway: "Gateway away",
  crossed: "Barrier crossed",
  open: "Barrier open",
  silent: "Node silent",
  hole: "Coverage hole",
  battery: "Battery low",
};

export const alertTitle = ({ kind, confirmed }: Alert): string =>
  kind === "crossed" && confirmed === false ? "At the barrier" : TITLES[kind];

const KINDS = Object.keys(TITLES);
const gravestFirst = (a: Alert, b: Alert): number => KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind) || b.id - a.id;

/** The open alerts, and then those that have lately ended. It stays in the present while the map looks back. */
export class AlertList {
  private readonly list: List<Alert>;

  constructor(
    private readonly feed: Feed,
    private readonly times: TimeWording,
    choose: (alert: Alert) => void,
  ) {
    this.list = new List("alerts", ROW_PIXELS, choose);
  }

  show(selection: Selection): void {
    const { picture, endedAlerts, now } = this.feed;
    const open = [...picture.alerts.values()].sort(gravestFirst);
    setText(byId("alert-count"), `${open.length} open`);
    const chosen = selection?.kind === "alert" ? selection.alert.id : undefined;
    this.list.show([...open, ...endedAlerts], chosen, (alert) => {
      const { kind, text, since, until } = alert;
      const began = this.times.text(since, now);
      const lasted = until === null ? "open" : until > since ? `lasted ${durationText(until - since)}` : "over";
      return {
        cells: [alertTitle(alert), lasted, began, text],
        tone: until === null ? `ongoing ${kind}-alert` : "ended",
        label: `${text} (${began}, ${lasted})`,
      };
    });
  }
}
