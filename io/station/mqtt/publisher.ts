import { createHash } from "node:crypto";
import type { Warn } from "../../../base/model.js";
import type { Picture } from "../../../station/live/picture.js";
import type { Alert, Update } from "../../../station/live/state.js";
import type { SiteDescription } from "../api.js";
import { Condition } from "./condition.js";
import { Connection, type Session } from "./connection.js";
import { Discovery, type Retained } from "./discovery.js";
import type { BrokerOptions } from "./options.js";
import { MOST_QUEUED_EVENTS, Outbox } from "./outbox.js";
import { statePayload, targetPayload } from "./payloads.js";
import { matches, OFFLINE, ONLINE, SUBJECTS, Topics } from "./topics.js";

/** The site's state takes a pass over every node, so changes to it are gathered for this long. */
const STATE_DELAY_MS = 100;
const FAREWELL_MS = 3000;

/** 23 letters and digits, which is all that a broker must accept. */
const clientIdOf = (site: string): string => `picket${createHash("sha256").update(site).digest("hex")}`.slice(0, 23);

/** Keeps a broker's retained topics equal to the picture, whatever happens to the broker. */
export class Publisher {
  private readonly topics: Topics;
  private readonly discovery: Discovery | undefined;
  private readonly session: Session;
  private readonly condition: Condition;
  private readonly surveyed: Set<string>;
  private readonly outbox = new Outbox();
  private connection: Connection | undefined;
  private retry: NodeJS.Timeout | undefined;
  private stateTimer: NodeJS.Timeout | undefined;
  private state = "";
  private toldOfDroppedAlerts = false;
  private toldOfSubscription = false;
  private closing: Promise<void> | undefined;
  private closed: (() => void) | undefined;

  constructor(
    private readonly options: BrokerOptions,
    private readonly site: SiteDescription,
    private readonly picture: Picture,
    warn: Warn,
  ) {
    const topics = (this.topics = new Topics(site.name));
    const discovery = (this.discovery = options.discovery ? new Discovery(options.discovery, site) : undefined);
    this.session = {
      clientId: clientIdOf(site.name),
      willTopic: topics.status,
      survey: [...SUBJECTS.map((subject) => topics.every(subject)), ...(discovery ? [discovery.filter] : [])],
      listen: discovery?.birthTopics ?? [],
    };
    this.condition = new Condition(options, warn);
    this.surveyed = new Set(site.nodes.map(({ id }) => id));

    this.outbox.keep(topics.status, () => (this.closed ? OFFLINE : ONLINE));
    this.refreshState();
    this.keepAll(discovery?.ofSite());
    this.keepEntries(picture.whole());
    for (const id of this.surveyed) this.keepAll(discovery?.of("node", id));
    this.connect();
  }

  get connected(): boolean {
    return this.connection?.isOpen ?? false;
  }

  /** The picture has had `update` applied. */
  changed(update: Update): void {
    if (this.closing) return;
    this.keepEntries(update);
    for (const alert of update.alerts ?? []) this.announce(alert);
    this.stateTimer ??= setTimeout(() => this.refreshState(), STATE_DELAY_MS);
    this.connection?.send();
  }

  /** Sends what is waiting, then "offline". If the broker is too slow for that, the will says so. */
  close(): Promise<void> {
    return (this.closing ??= this.leave());
  }

  private async leave(): Promise<void> {
    clearTimeout(this.retry);
    const { connection } = this;
    const deadline = setTimeout(() => connection?.end(), FAREWELL_MS);
    await new Promise<void>((resolve) => {
      this.closed = resolve;
      this.refreshState();
      this.outbox.sendLast(this.topics.status);
      if (connection) connection.send();
      else resolve();
    });
    clearTimeout(deadline);
    this.condition.stop();
  }

  private keepAll(messages: Retained[] = []): void {
    for (const [topic, payload] of messages) this.outbox.keep(topic, payload);
  }

  private keepEntries({ nodes = [], targets = [], gateways = [] }: Update): void {
    const { outbox, topics, picture, site } = this;
    for (const { id } of nodes) {
      // The history may know nodes that the scenario no longer has.
      if (this.surveyed.has(id)) outbox.keep(topics.of("node", id), () => JSON.stringify(picture.nodes.get(id)));
    }
    for (const { id } of gateways)
      outbox.keep(topics.of("gateway", id), () => JSON.stringify(picture.gateways.get(id)));
    for (const { id } of targets) {
      const topic = topics.of("target", id);
      if (!outbox.keeps(topic)) this.keepAll(this.discovery?.of("target", id));
      outbox.keep(topic, () => targetPayload(site, picture.targets.get(id)!));
    }
  }

  private refreshState(): void {
    clearTimeout(this.stateTimer);
    this.stateTimer = undefined;
    const state = statePayload(this.site, this.picture);
    if (state === this.state) return;
    this.state = state;
    this.outbox.keep(this.topics.state, () => state);
    if (!this.closed) this.connection?.send();
  }

  private announce(alert: Alert): void {
    if (this.outbox.queue(this.topics.alert, JSON.stringify(alert)) || this.toldOfDroppedAlerts) return;
    this.toldOfDroppedAlerts = true;
    this.condition.say(`is over ${MOST_QUEUED_EVENTS} alerts behind; it will miss the oldest, which the history keeps`);
  }

  private connect(): void {
    const { outbox, topics, session, discovery } = this;
    this.connection = new Connection(this.options, session, {
      opened: () => {
        this.condition.opened();
        outbox.startOver();
        // So "online" means that the rest is right.
        outbox.sendLast(topics.status);
      },
      found: (topic) => {
        if (outbox.keeps(topic) || !session.survey.some((filter) => matches(filter, topic))) return;
        outbox.sendLast(topic);
        outbox.sendLast(topics.status);
      },
      heard: (topic, payload) => {
        if (!discovery?.birthTopics.includes(topic) || payload.toString() !== ONLINE) return;
        outbox.sendAgain((kept) => matches(discovery.filter, kept));
      },
      subscriptionRefused: () => {
        if (!this.toldOfSubscription) this.condition.say("refuses a subscription, so old topics may not be cleared");
        this.toldOfSubscription = true;
      },
      next: () => outbox.next(),
      drained: () => {
        this.toldOfDroppedAlerts = false;
        if (this.closed) this.connection?.leave();
      },
      ended: (error) => {
        this.connection = undefined;
        if (this.closed) this.closed();
        else this.retry = setTimeout(() => this.connect(), this.condition.failed(error));
      },
    });
  }
}
