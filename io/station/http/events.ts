import type { ServerResponse } from "node:http";
import type { Truth } from "../../../sim/live/truth.js";
import { Picture } from "../../../station/live/picture.js";
import type { Update } from "../../../station/live/state.js";
import type { Health, StationEvents } from "../api.js";
import { Refusal } from "./refusal.js";

export const MOST_STREAMS = 32;
/** Beyond its first picture. A client that is this far behind is dropped, and gets a new picture when it comes back. */
export const MOST_UNSENT_BYTES = 1 << 20;
const BEAT_MS = 200;
const BEATS_IN_SECOND = 1000 / BEAT_MS;

const eventOf = <Name extends keyof StationEvents>(name: Name, data: StationEvents[Name]): Buffer =>
  Buffer.from(`event: ${name}\ndata: ${JSON.stringify(data)}\n\n`);

/** Server-sent events for the open pages. Updates are gathered, and sent five times a second. */
export class Events {
  /** The most bytes that may wait for each. */
  private readonly streams = new Map<ServerResponse, number>();
  private gathered: Picture | undefined;
  private beats = 0;
  private readonly timer = setInterval(() => this.beat(), BEAT_MS);

  constructor(private readonly source: { picture: Picture; health(): Health; truth?: () => Truth }) {}

  changed(update: Update): void {
    if (this.streams.size > 0) (this.gathered ??= new Picture()).gather(update);
  }

  open(response: ServerResponse): void {
    if (this.streams.size >= MOST_STREAMS) {
      throw new Refusal(503, `${MOST_STREAMS} pages are open, which is the limit`, { "Retry-After": "5" });
    }
    // The newcomer's picture already has these.
    this.sendUpdates();
    const first = Buffer.concat([
      eventOf("picture", this.source.picture.whole()),
      eventOf("health", this.source.health()),
    ]);
    response.writeHead(200, { "Content-Type": "text/event-stream", "X-Accel-Buffering": "no" }).write(first);
    this.streams.set(response, first.length + MOST_UNSENT_BYTES);
    response.on("close", () => this.streams.delete(response));
  }

  close(): void {
    clearInterval(this.timer);
  }

  private beat(): void {
    const { source } = this;
    this.sendUpdates();
    if (this.streams.size === 0) return;
    if (source.truth) this.broadcast(eventOf("truth", source.truth()));
    if (++this.beats % BEATS_IN_SECOND === 0) this.broadcast(eventOf("health", source.health()));
  }

  private sendUpdates(): void {
    if (this.gathered) this.broadcast(eventOf("update", this.gathered.whole()));
    this.gathered = undefined;
  }

  private broadcast(event: Buffer): void {
    for (const [response, mostUnsent] of this.streams) {
      if (response.writableLength > mostUnsent) response.destroy();
      else response.write(event);
    }
  }
}
