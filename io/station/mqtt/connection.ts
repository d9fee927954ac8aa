import { Socket } from "node:net";
import mqtt, { type IClientOptions, type MqttClient } from "mqtt";
import { type BrokerOptions, DEFAULT_PATIENCE_SECONDS } from "./options.js";
import type { Message } from "./outbox.js";
import { OFFLINE } from "./topics.js";

export const MOST_UNACKNOWLEDGED = 100;
/** MQTT marks no end to the retained messages that follow a subscription. */
const QUIET_MS = 200;

export interface Session {
  /** Always the same, so that the broker drops an earlier connection, with whatever is still on its way in it. */
  clientId: string;
  willTopic: string;
  /** Filters whose retained messages are listed once, before anything is sent. */
  survey: string[];
  /** Topics that are listened to throughout. */
  listen: string[];
}

export interface ConnectionEvents {
  opened(): void;
  /** The broker has a retained message on this topic. */
  found(topic: string): void;
  heard(topic: string, payload: Buffer): void;
  subscriptionRefused(): void;
  /** Asked whenever there is room. */
  next(): Message | undefined;
  /** There is nothing to send, and all that was sent is acknowledged. */
  drained(): void;
  /** The last event. */
  ended(error: unknown): void;
}

function clientOptions({ url, username, password, ca, cert, key }: BrokerOptions): IClientOptions {
  const { protocol, hostname, port, pathname, search } = new URL(url);
  return {
    protocol: protocol.slice(0, -1) as IClientOptions["protocol"],
    // The client puts a WebSocket's host back into a URL, where an IPv6 address needs its brackets.
    hostname: protocol.startsWith("ws") ? hostname : hostname.replace(/^\[|\]$/g, ""),
    port: port ? Number(port) : undefined,
    path: pathname + search,
    ...{ username, password, ca, cert, key },
  };
}

/** One connection, never reopened: the client's own reconnection would queue without limit, and repeat old values. */
export class Connection {
  private readonly client: MqttClient;
  private phase: "opening" | "surveying" | "sending" | "leaving" | "ended" = "opening";
  private unacknowledged = 0;
  /** A broker may answer pings and nothing else. */
  private readonly patience: NodeJS.Timeout;
  private quiet: NodeJS.Timeout | undefined;

  constructor(
    options: BrokerOptions,
    private readonly session: Session,
    private readonly events: ConnectionEvents,
  ) {
    const seconds = options.patienceSeconds ?? DEFAULT_PATIENCE_SECONDS;
    this.patience = setTimeout(() => {
      if (this.phase !== "sending" || this.unacknowledged > 0) this.end(new Error(`no answer in ${seconds} s`));
    }, seconds * 1000);
    this.client = mqtt.connect({
      ...clientOptions(options),
      clientId: session.clientId,
      will: { topic: session.willTopic, payload: Buffer.from(OFFLINE), qos: 1, retain: true },
      keepalive: Math.ceil(seconds),
      connectTimeout: 2 * seconds * 1000,
      reconnectPeriod: 0,
      writeCache: false,
    });
    this.client.on("connect", () => this.survey());
    this.client.on("message", (topic, payload, { retain }) => this.receive(topic, payload, retain));
    this.client.on("error", (error) => this.end(error));
    // The client keeps quiet about an error with no code, such as a WebSocket's wrong path.
    this.client.stream.on("error", (error: Error) => this.end(error));
    this.client.on("close", () => this.end(Object.assign(new Error("it closed the connection"), { code: "EPIPE" })));
  }

  get isOpen(): boolean {
    return this.phase === "surveying" || this.phase === "sending";
  }

  /** Sends as much as there is room for. */
  send(): void {
    while (this.phase === "sending" && this.unacknowledged < MOST_UNACKNOWLEDGED) {
      const message = this.events.next();
      if (!message) break;
      this.publish(message);
    }
    if (this.phase === "sending" && this.unacknowledged === 0) this.events.drained();
  }

  /** Says goodbye, so that the broker drops the will. */
  leave(): void {
    this.phase = "leaving";
    this.client.end();
  }

  end(error?: unknown): void {
    if (this.phase === "ended") return;
    this.phase = "ended";
    clearTimeout(this.patience);
    clearTimeout(this.quiet);
    this.client.end(true);
    // The client ignores that once it has begun to say goodbye.
    this.client.stream.destroy();
    this.events.ended(error);
  }

  /** Nothing is sent meanwhile: a broker whose queue to us is full of retained messages may drop acknowledgements. */
  private survey(): void {
    if (this.phase !== "opening") return;
    this.phase = "surveying";
    this.patience.refresh();
    if (this.client.stream instanceof Socket) this.client.stream.setNoDelay();
    this.events.opened();
    const { survey, listen } = this.session;
    this.client.subscribe([...listen, ...survey], { qos: 0 }, (error, _, answer) => {
      if (this.phase !== "surveying" || (error && !answer)) return;
      if (error) this.events.subscriptionRefused();
      this.quiet = setTimeout(() => {
        this.quiet = undefined;
        this.phase = "sending";
        this.client.unsubscribe(survey);
        this.send();
      }, QUIET_MS);
    });
  }

  private receive(topic: string, payload: Buffer, retained: boolean): void {
    if (!this.isOpen) return;
    if (retained) {
      this.quiet?.refresh();
      this.patience.refresh();
      this.events.found(topic);
    } else this.events.heard(topic, payload);
    this.send();
  }

  private publish({ topic, payload, retain, acknowledged }: Message): void {
    if (this.unacknowledged++ === 0) this.patience.refresh();
    this.client.publish(topic, payload, { qos: 1, retain }, (error) => {
      // An error means that the connection is ending, and its own event names the cause.
      if (error || this.phase === "ended") return;
      this.unacknowledged--;
      this.patience.refresh();
      acknowledged?.();
      this.send();
    });
  }
}
