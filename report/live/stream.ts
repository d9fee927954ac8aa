import type { StationEvents } from "../../io/station/api.js";

export type Handlers = { [Name in keyof StationEvents]: (data: StationEvents[Name]) => void };

/** Cuts a text/event-stream into events, wherever its pieces happen to end. */
export class EventReader {
  private rest = "";
  private name = "";
  private data: string[] = [];

  constructor(private readonly handlers: Handlers) {}

  read(text: string): void {
    const lines = text.split("\n");
    lines[0] = this.rest + lines[0];
    this.rest = lines.pop()!;
    for (const line of lines.map((one) => one.trimEnd())) {
      if (line.startsWith("event:")) this.name = line.slice("event:".length).trim();
      else if (line.startsWith("data:")) this.data.push(line.slice("data:".length));
      else if (line === "") this.dispatch();
    }
  }

  private dispatch(): void {
    const { name, data, handlers } = this;
    [this.name, this.data] = ["", []];
    // A later station may send events that this page does not know.
    if (data.length > 0 && Object.hasOwn(handlers, name)) handlers[name as keyof Handlers](JSON.parse(data.join("\n")));
  }
}

/** Health comes each second, so a stream that is quiet for this long is dead, though nothing has closed it. */
const QUIET_MS = 10_000;

/** Reads until the stream ends, fails or falls quiet. EventSource would do, but it cannot send the token. */
export async function readEvents(open: (signal: AbortSignal) => Promise<Response>, handlers: Handlers): Promise<void> {
  const stop = new AbortController();
  const watch = (): ReturnType<typeof setTimeout> => setTimeout(() => stop.abort(), QUIET_MS);
  let watchdog = watch();
  try {
    const pieces = (await open(stop.signal)).body!.pipeThrough(new TextDecoderStream()).getReader();
    const reader = new EventReader(handlers);
    for (let piece = await pieces.read(); !piece.done; piece = await pieces.read()) {
      clearTimeout(watchdog);
      watchdog = watch();
      reader.read(piece.value);
    }
  } finally {
    clearTimeout(watchdog);
    stop.abort();
  }
}
