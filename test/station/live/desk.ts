import type { ScenarioDocument } from "../../../io/scenario/index.js";
import { Decoder, rounded } from "../../../station/decoder.js";
import type { Deployment } from "../../../station/deployment.js";
import type { HeardReport } from "../../../station/live/heard.js";
import { LiveStation } from "../../../station/live/live-station.js";
import { type Choice, fitToSite } from "../../../station/live/memory.js";
import { Picture } from "../../../station/live/picture.js";
import type { Alert, AlertKind } from "../../../station/live/state.js";
import { deploy } from "../support.js";
import { MadeUpGateway } from "./gateway.js";

/** A station whose history is a few variables, on a clock that the test turns. */
export class Desk {
  now = 0;
  station!: LiveStation;
  picture = new Picture();
  readonly reports: HeardReport[] = [];
  readonly alerts = new Map<number, Alert>();
  readonly warnings: string[] = [];
  diskIsFull = false;
  private chosen: Choice | undefined;
  private unstored: ReturnType<LiveStation["takeBatch"]>;

  constructor(
    public deployment: Deployment,
    private readonly write: (bytes: Uint8Array) => void,
  ) {
    this.restart();
  }

  get port() {
    return this.station.ports[0];
  }

  /** As after a kill: all that was not stored is gone. */
  restart() {
    const { deployment, picture, chosen, reports: recent } = this;
    const memory = { picture, chosen, recent, began: 0, lastAlertId: this.alerts.size };
    const warn = (message: string) => void this.warnings.push(message);
    this.station = new LiveStation(
      { deployment, decoder: new Decoder(deployment), ports: ["usb"], memory, warn },
      this.now,
    );
    this.picture = fitToSite(picture, deployment, ["usb"]).picture;
    this.unstored = undefined;
    this.port.plug(this.write);
  }

  store() {
    if (!this.unstored) this.station.step(this.now);
    const batch = (this.unstored ??= this.station.takeBatch(this.now));
    if (!batch || this.diskIsFull) return;
    this.unstored = undefined;
    this.station.batchStored();
    this.picture.apply(JSON.parse(JSON.stringify(batch.update)));
    this.reports.push(...batch.reports);
    this.chosen = batch.chosen ?? this.chosen;
    for (const alert of batch.update.alerts ?? []) this.alerts.set(alert.id, alert);
  }

  step() {
    this.store();
    this.station.speak(this.now);
  }

  open(kind: AlertKind) {
    return [...this.picture.alerts.values()].filter((alert) => alert.kind === kind);
  }
}

/** A desk with a made-up gateway, which is node 1. */
export function deskOf(document: ScenarioDocument) {
  const line = { cut: false };
  const gateway: MadeUpGateway = new MadeUpGateway(
    (bytes) => void (line.cut || desk.port.receive(bytes, desk.now)),
    () => desk.now,
  );
  const desk: Desk = new Desk(deploy({ gateway: "1", ...document }), (bytes) => gateway.receive(bytes));
  /** `eachSecond` is called at each whole one. */
  const pass = (seconds: number, eachSecond?: (now: number) => void) => {
    for (const until = rounded(desk.now + seconds); desk.now < until;) {
      desk.now = rounded(desk.now + 0.1);
      if (Number.isInteger(desk.now)) {
        gateway.status();
        eachSecond?.(desk.now);
      }
      desk.step();
    }
  };
  pass(2);
  return { desk, gateway, line, pass };
}
