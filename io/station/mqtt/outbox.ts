export interface Message {
  topic: string;
  payload: string;
  retain: boolean;
  /** To be called once the broker has it. */
  acknowledged?: () => void;
}

/** Room for every node of a large site to fall silent, leave a hole and come back. */
export const MOST_QUEUED_EVENTS = 10_000;

/**
 * What the broker still lacks. A retained topic is only marked, however often it changes, and is worded as it leaves.
 * Events, which are not retained, wait in order until they are acknowledged.
 */
export class Outbox {
  private readonly retained = new Map<string, () => string>();
  private readonly dirty = new Set<string>();
  /** A new iterator for each topic would step over all the deleted ones again. */
  private readonly oldestDirty = this.dirty.values();
  private unsentEvents: Message[] = [];
  private readonly sentEvents = new Set<Message>();
  private eventsTurn = false;

  keeps(topic: string): boolean {
    return this.retained.has(topic);
  }

  keep(topic: string, payload: () => string): void {
    this.retained.set(topic, payload);
    this.dirty.add(topic);
  }

  /** Has a topic sent, after all that is waiting. One that is not kept is cleared. */
  sendLast(topic: string): void {
    this.dirty.delete(topic);
    this.dirty.add(topic);
  }

  sendAgain(isWanted: (topic: string) => boolean): void {
    for (const topic of this.retained.keys()) if (isWanted(topic)) this.dirty.add(topic);
  }

  /** Returns whether there was room. If not, the oldest event is dropped. */
  queue(topic: string, payload: string): boolean {
    const event: Message = { topic, payload, retain: false, acknowledged: () => this.sentEvents.delete(event) };
    if (this.unsentEvents.push(event) <= MOST_QUEUED_EVENTS) return true;
    this.unsentEvents.shift();
    return false;
  }

  /** For a new connection: the broker may have lost everything. */
  startOver(): void {
    this.dirty.clear();
    this.sendAgain(() => true);
    this.unsentEvents = [...this.sentEvents, ...this.unsentEvents];
    this.sentEvents.clear();
  }

  /** Events and retained topics take turns, so that neither holds up the other. */
  next(): Message | undefined {
    this.eventsTurn = !this.eventsTurn;
    return this.eventsTurn ? (this.nextEvent() ?? this.nextRetained()) : (this.nextRetained() ?? this.nextEvent());
  }

  private nextEvent(): Message | undefined {
    const event = this.unsentEvents.shift();
    if (event) this.sentEvents.add(event);
    return event;
  }

  private nextRetained(): Message | undefined {
    // Run to its end, the iterator would see nothing that is added later.
    if (this.dirty.size === 0) return undefined;
    const topic = this.oldestDirty.next().value!;
    this.dirty.delete(topic);
    return { topic, payload: this.retained.get(topic)?.() ?? "", retain: true };
  }
}
