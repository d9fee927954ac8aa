import type { Health, SiteDescription } from "../../io/station/api.js";
import type { Truth } from "../../sim/live/truth.js";
import { Picture } from "../../station/live/picture.js";
import type { Alert, Update } from "../../station/live/state.js";
import type { Client } from "./client.js";
import type { Handlers } from "./stream.js";
import { Trails } from "./trails.js";

const MOST_ENDED_ALERTS = 100;

/** The present, as the station's events tell it. */
export class Feed {
  picture = new Picture();
  trails = new Trails();
  health: Health | undefined;
  truth: Truth | undefined;
  /** The newest first. */
  endedAlerts: Alert[] = [];
  /** Rises each time that the stream starts afresh. */
  connections = 0;

  constructor(
    readonly site: SiteDescription,
    private readonly client: Client,
    private readonly onChange: () => void,
    private readonly failed: (error: unknown) => void,
  ) {}

  /** The station's clock, which need not agree with the browser's. */
  get now(): number {
    return Math.max(this.picture.t, this.health?.t ?? 0);
  }

  readonly handlers: Handlers = {
    picture: (whole) => {
      [this.picture, this.trails, this.endedAlerts] = [new Picture(), new Trails(), []];
      [this.health, this.truth] = [undefined, undefined];
      this.connections++;
      this.apply(whole);
      this.catchUp().catch(this.failed);
    },
    update: (update) => this.apply(update),
    health: (health) => {
      this.health = health;
      this.trails.extend([], this.now);
      this.onChange();
    },
    truth: (truth) => {
      this.truth = truth;
      this.onChange();
    },
  };

  private apply(update: Update): void {
    this.picture.apply(update);
    this.trails.extend(update.targets ?? [], update.t);
    this.keepEnded(update.alerts ?? []);
    this.onChange();
  }

  /** Fetches what led up to the picture. */
  private async catchUp(): Promise<void> {
    const { client, trails, now } = this;
    const [alerts] = await Promise.all([client.get<Alert[]>("alerts"), trails.load(client, now)]);
    this.keepEnded(alerts);
    this.onChange();
  }

  private keepEnded(alerts: readonly Alert[]): void {
    const ended = alerts.filter(({ until }) => until !== null);
    if (ended.length === 0) return;
    const byId = new Map([...this.endedAlerts, ...ended].map((alert) => [alert.id, alert]));
    this.endedAlerts = [...byId.values()]
      .sort((a, b) => b.until! - a.until! || b.id - a.id)
      .slice(0, MOST_ENDED_ALERTS);
  }
}
