import { ABI, EventKind, SendFlag } from "../../host/abi/abi.js";
import type { ScenarioDocument } from "../../io/scenario/index.js";
import { run, scripted } from "./sim.js";

export interface Reception {
  /** Such as "1>2". */
  link: string;
  seconds: number;
  dbm: number;
}

/** Every node listens, and each sends at its times, in seconds. */
export function broadcasts(scene: ScenarioDocument, times: Record<string, number[]>, bytes = 20) {
  const heard: Reception[] = [];
  const statuses: Record<string, number[]> = {};
  const script = scripted((id, { kind, nowUs, a, b }, act) => {
    const done = (statuses[id] ??= []);
    if (kind === EventKind.boot) act.radio(1);
    if (kind === EventKind.sent) done.push(a);
    const next = times[id]?.[done.length];
    if (next !== undefined && (kind === EventKind.boot || kind === EventKind.sent)) act.timer(next * 1e6 - nowUs);
    if (kind === EventKind.timer) act.send(ABI.broadcast, SendFlag.immediate, new Uint8Array(bytes));
    if (kind === EventKind.frame) heard.push({ link: `${a & 0xffff}>${id}`, seconds: nowUs / 1e6, dbm: b });
  });
  run(scene, script);
  return { heard, statuses, on: (link: string) => heard.filter((one) => one.link === link) };
}

/** `count` times, `period` apart, from `first`. */
export const every = (period: number, count: number, first = period) =>
  Array.from({ length: count }, (_, i) => first + i * period);
