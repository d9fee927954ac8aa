import { readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { Random } from "../../base/random.js";
import { ABI, EventKind } from "../../host/abi/abi.js";
import { sharedPath } from "./cli.js";
import { mean, overSeeds, run, scripted } from "./sim.js";

const rowsOf = (file: string): Record<string, string>[] =>
  parse(readFileSync(sharedPath("peers/ns3", file)), { columns: true });
const PAYLOAD = new Uint8Array(20);

/** The share of one node's frames that another gets, at a distance. */
export function successAt(metres: number, frames: number): number {
  let left = frames;
  const nodes = [0, metres].map((x, i) => ({ id: String(i), x, y: 0 }));
  const script = scripted((id, { kind }, act) => {
    if (kind === EventKind.boot) act.radio(1);
    if (id === "0" && (kind === EventKind.boot || kind === EventKind.sent) && left-- > 0)
      act.send(ABI.broadcast, 0, PAYLOAD);
  });
  return run({ firmware: "beacon", duration: frames, nodes }, script).radio.received / frames;
}

/** Nodes within a metre of each other offer 10 frames a second each, for 10 s. The share of all that arrives. */
function contention(traffic: string, count: number, seed: number): number {
  const nodes = Array.from({ length: count }, (_, i) => ({ id: String(i), x: i / count / 2, y: 0 }));
  const scene = { firmware: "beacon", seed, duration: 10, nodes, beacon: { period: 0.1 } };
  if (traffic === "periodic") return run(scene).radio.received / (100 * count * (count - 1));
  const random = new Random(seed);
  const queued = new Map<string, number>();
  let offered = 0;
  const script = scripted((id, { kind }, act) => {
    const waiting = queued.get(id) ?? 0;
    if (kind === EventKind.boot) act.radio(1);
    if (kind === EventKind.boot || kind === EventKind.timer) act.timer(Math.round(-1e5 * Math.log(1 - random.next())));
    if (kind === EventKind.timer) offered++;
    if (kind === EventKind.timer || kind === EventKind.sent)
      queued.set(id, waiting + (kind === EventKind.timer ? 1 : -1));
    if (kind === EventKind.timer ? waiting === 0 : kind === EventKind.sent && waiting > 1)
      act.send(ABI.broadcast, 0, PAYLOAD);
  });
  return run(scene, script).radio.received / (offered * (count - 1));
}

export const distanceCurve = () =>
  rowsOf("psr_vs_distance.csv").map((row) => ({
    name: `${row.distance_m} m`,
    ns3: Number(row.psr_20000_frames),
    ours: successAt(Number(row.distance_m), 10_000),
  }));

export const contentionCurve = () =>
  rowsOf("contention.csv").map(({ traffic, n, runs, received_fraction_of_offered }) => ({
    name: `${traffic}, ${n} nodes`,
    ns3: Number(received_fraction_of_offered),
    ours: mean(overSeeds(Number(runs), (seed) => contention(traffic, Number(n), seed))),
  }));
