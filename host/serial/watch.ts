import { Failure } from "../../base/errors.js";
import type { TaggedBytes } from "../records/layout.js";
import { Link } from "./link.js";
import { type NoticeLine, noticeReader } from "./notices.js";
import { sendCommand, shakeHands } from "./session.js";
import type { Wire } from "./wire.js";

export interface WatchOptions {
  /** Seconds of silence that mean there is no board. */
  timeout: number;
  /** It ends after this many seconds, or lines. */
  duration?: number;
  count?: number;
  status: boolean;
  send?: TaggedBytes[];
}

/** Unless there is a command to send, it writes nothing to the board. */
export async function watchBoard(
  wire: Wire,
  options: WatchOptions,
  onLine: (line: NoticeLine, record?: TaggedBytes) => void,
  stopped: Promise<void>,
): Promise<void> {
  let left = options.count ?? Infinity;
  let end: (failure?: Failure) => void = () => {};
  const ended = new Promise<Failure | void>((resolve) => (end = resolve));
  // A board gives its status every second, so silence means that there is none.
  const silence = setTimeout(() => {
    end(
      new Failure(`${wire.name} said nothing for ${options.timeout} s; does it run a Picket image, at this baud rate?`),
    );
  }, 1000 * options.timeout);
  const onNotice = noticeReader((line, record) => {
    silence.refresh();
    if (left === 0 || (line.notice === "status" && !options.status)) return;
    onLine(line, record);
    if (--left === 0) end();
  });
  const link = new Link(wire, { timeoutSeconds: options.timeout, onNotice });
  const limit = options.duration && setTimeout(end, 1000 * options.duration);
  const send = async (): Promise<Failure | void> => {
    if (options.send) await shakeHands(link);
    for (const { tag, data } of options.send ?? []) await sendCommand(link, tag, data);
    return ended;
  };
  try {
    const failure = await Promise.race([send(), link.lost, stopped]);
    if (failure) throw failure;
  } finally {
    left = 0;
    await link.close();
    clearTimeout(silence);
    clearTimeout(limit);
  }
}
