import { messageOf } from "../../../base/errors.js";
import type { Warn } from "../../../base/model.js";
import type { BrokerOptions } from "./options.js";

const FIRST_RETRY_MS = 100;
const LONGEST_RETRY_MS = 5000;
/** A connection that lasts this long is taken as sound. */
const STEADY_MS = 10_000;
const FLAPPING_AFTER = 3;

/** By the return code of MQTT 3.1.1's CONNACK. */
const REFUSALS: Record<number, string> = {
  1: "it does not speak MQTT 3.1.1",
  2: "it does not accept the station's client id",
  3: "it says that it is unavailable",
  4: "the user name or password is wrong",
  5: "not authorized; check the user name and password",
};

/** Problems of one `kind` are one condition, however they are worded. */
function diagnose(error: unknown, wasOpen: boolean): { kind: string; text: string } {
  // Where a name has several addresses, there is an error for each.
  const cause = error instanceof AggregateError ? error.errors[0] : error;
  const { code, reason } = cause as { code?: string | number; reason?: string };
  const kind = String(code);
  if (wasOpen) return { kind: "away", text: `is lost: ${messageOf(cause)}` };
  if (typeof code === "number" && code in REFUSALS) return { kind, text: `refuses the station: ${REFUSALS[code]}` };
  if (/^ERR_SSL_.*ALERT.*(CERTIFICATE|UNKNOWN_CA)/.test(kind)) {
    return { kind, text: `refuses the station's certificate, or wants one: ${reason}; check --mqtt-cert` };
  }
  if (/^ERR_SSL_|^EPROTO$/.test(kind)) return { kind, text: `fails at TLS: ${reason ?? messageOf(cause).trim()}` };
  if (/CERT|SIGNATURE|^INVALID_(CA|PURPOSE)$/.test(kind)) {
    return { kind, text: `has a certificate that is not trusted: ${messageOf(cause)}; check --mqtt-ca and the host` };
  }
  if (kind === "ECONNRESET" || kind === "EPIPE") {
    return {
      kind: "hangs up",
      text: "hangs up without an answer; check the URL's scheme and port, and whether it wants --mqtt-cert",
    };
  }
  return { kind: "away", text: `cannot be reached: ${messageOf(cause)}` };
}

/** Tells the user how the broker is, once for each change, and says how long to wait before the next try. */
export class Condition {
  /** The problems that have been told since the last sound connection. */
  private readonly told = new Set<string>();
  private retryMs = FIRST_RETRY_MS;
  /** Connections in a row that the broker took and soon closed. */
  private briefConnections = 0;
  private isOpen = false;
  private steady: NodeJS.Timeout | undefined;

  constructor(
    private readonly options: BrokerOptions,
    private readonly warn: Warn,
  ) {}

  say(text: string): void {
    const { protocol, host } = new URL(this.options.url);
    this.warn(`the MQTT broker at ${protocol}//${host} ${text}`);
  }

  opened(): void {
    this.isOpen = true;
    if (this.briefConnections < FLAPPING_AFTER) this.recovered();
    this.briefConnections++;
    this.steady = setTimeout(() => {
      this.briefConnections = 0;
      this.recovered();
    }, STEADY_MS);
  }

  /** Returns the milliseconds to wait. */
  failed(error: unknown): number {
    this.stop();
    if (!this.isOpen) this.briefConnections = 0;
    const flapping = { kind: "flapping", text: "keeps closing the connection; has another station the same --site?" };
    const { kind, text } = this.briefConnections >= FLAPPING_AFTER ? flapping : diagnose(error, this.isOpen);
    this.isOpen = false;
    if (!this.told.has(kind)) this.say(`${text} (the station keeps trying)`);
    this.told.add(kind);
    const waitMs = this.retryMs;
    this.retryMs = Math.min(2 * waitMs, LONGEST_RETRY_MS);
    return waitMs;
  }

  stop(): void {
    clearTimeout(this.steady);
  }

  private recovered(): void {
    if (this.told.size > 0) this.say("is connected");
    this.told.clear();
    this.retryMs = FIRST_RETRY_MS;
  }
}
