// The table of neighbours changes while a test for holes is under way.
import { describe, expect, it } from "vitest";
import { ABI, ActionKind } from "../../../host/abi/abi.js";
import { decodeRecord } from "../../../host/records/layout.js";
import { prepare } from "../../support/sim.js";
import { BEACON, beaconContent } from "../net/frames.js";
import { awaitsSlice, SLICE_PERIOD_US } from "../slices.js";
import { hearFrame, stampAt, STRONG_DBM } from "../stand-in.js";
import type { Disk } from "./faces.js";

const FIRST_ADDRESS = 100;
/** Before the node, which has a range of 10 m, would volunteer. */
const START_US = 1000;

interface Beacon extends Disk {
  atUs: number;
  neighbour: number;
}

const ring = (count: number, distance: number): Disk[] =>
  Array.from({ length: count }, (_, i) => ({
    x: distance * Math.cos((2 * Math.PI * i) / count),
    y: distance * Math.sin((2 * Math.PI * i) / count),
    range: 10,
  }));
const allAt = (atUs: number, disks: Disk[]): Beacon[] => disks.map((disk, neighbour) => ({ ...disk, atUs, neighbour }));
const RESIGNED: Disk = { x: 0, y: 0, range: 0 };

/** When a node at the origin that hears these beacons does what, in microseconds. */
function play(duration: number, beacons: Beacon[], k = 1) {
  const simulation = prepare({ duration, nodes: [{ id: "1", x: 0, y: 0 }], coverage: { k } });
  const { queue, nodes } = simulation.world;
  const seen = { sleeps: [] as number[], wakes: [] as number[], slices: [] as number[], onDuty: [] as number[] };
  simulation.world.watch({
    action(_node, kind, a, _b, data) {
      if (kind === ActionKind.sensor && queue.nowUs > 0) (a ? seen.wakes : seen.sleeps).push(queue.nowUs);
      if (awaitsSlice(kind, a)) seen.slices.push(queue.nowUs);
      const isBeacon = kind === ActionKind.send && data[0] === BEACON.tag;
      if (isBeacon && decodeRecord(BEACON, data.subarray(1)).dutyRangeMm > 0) seen.onDuty.push(queue.nowUs);
    },
  });
  let stamp = 0;
  for (const { atUs, neighbour, ...disk } of beacons) {
    const [xMm, yMm, dutyRangeMm] = [disk.x, disk.y, disk.range].map((metres) => Math.round(1000 * metres));
    const header = { from: FIRST_ADDRESS + neighbour, to: ABI.broadcast, dbm: STRONG_DBM };
    queue.once(atUs, () => {
      stamp = Math.max(stamp + 1, stampAt(atUs));
      hearFrame(nodes[0], beaconContent({ xMm, yMm, dutyRangeMm }), { ...header, stamp });
    });
  }
  simulation.advance();
  return seen;
}

/** A moment between each two slices, once the first beacons have come. */
const between = (slices: number[]) =>
  slices.map((atUs) => atUs + SLICE_PERIOD_US / 2).filter((atUs) => atUs > START_US);

describe("a node", () => {
  // The ring leaves a hole in the middle, which the last disk fills.
  const middle = { x: 0, y: 0, range: 1 };
  const covering = allAt(START_US, [...ring(12, 10.1), middle]);
  const MIDDLE = covering.length - 1;

  it.each([
    ["resigns", RESIGNED],
    ["moves", { ...middle, x: 3 }],
    ["claims a shorter range", { ...middle, range: 0.01 }],
  ])("does not sleep on a test during which a neighbour that it needs %s", (_name, change) => {
    const { sleeps, slices } = play(0.2, covering);
    expect(sleeps).toHaveLength(1);
    const moments = between(slices).filter((atUs) => atUs < sleeps[0]);
    expect(moments.length).toBeGreaterThan(5);
    for (const atUs of moments) {
      expect(play(0.2, [...covering, { ...change, atUs, neighbour: MIDDLE }]).sleeps, `${atUs}`).toEqual([]);
    }
  });

  it("sleeps though the neighbour that fills its hole comes during a test", () => {
    const others = covering.slice(0, MIDDLE);
    const moments = between(play(0.2, others).slices);
    expect(moments.length).toBeGreaterThan(2);
    for (const atUs of moments) {
      expect(play(0.2, [...others, { ...middle, atUs, neighbour: MIDDLE }]).sleeps, `${atUs}`).toHaveLength(1);
    }
  });

  it("wakes at the instant of a loss, and sleeps again only if it is still covered", () => {
    const atUs = 100_000;
    const after = (change: Partial<Disk>) =>
      play(0.2, [...covering, { ...middle, ...change, atUs, neighbour: MIDDLE }]);
    expect(after({ x: 0.5 })).toMatchObject({ wakes: [atUs], sleeps: { length: 2 } });
    expect(after({ x: 3 })).toMatchObject({ wakes: [atUs], sleeps: { length: 1 } });
    expect(after({ range: 0.01 })).toMatchObject({ wakes: [atUs], sleeps: { length: 1 } });
  });

  it("does not go on duty during a test that then lets it sleep", () => {
    // It volunteers, hears these and resigns. The middle one is not confirmed, so it is awake when it offers relief.
    const others = [...ring(12, 10.1), { ...middle, x: 5 }];
    const [heardUs, confirmedUs] = [20e6, 28e6];
    const before = [...allAt(heardUs, [...others, middle]), ...allAt(confirmedUs, others)];
    const reliefUs = play(60, before).onDuty.find((atUs) => atUs > confirmedUs)!;
    const confirmation = { ...middle, atUs: reliefUs - 100, neighbour: others.length };
    const { sleeps, wakes, onDuty } = play(reliefUs / 1e6 + 5, [...before, confirmation]);
    expect(onDuty.at(-1)).toBeGreaterThan(reliefUs);
    expect(wakes).toHaveLength(sleeps.length);
  });

  it("sleeps as soon with a beacon between every two slices as with none", () => {
    const first = allAt(START_US, ring(32, 6));
    const steady = Array.from({ length: 1000 }, (_, i) => ({ ...first[i % 32], atUs: START_US + 199 * i }));
    const [quiet, busy] = [play(0.2, first, 4), play(0.2, [...first, ...steady], 4)];
    expect(quiet.slices.length).toBeGreaterThan(20);
    expect(busy.sleeps).toEqual(quiet.sleeps);
    expect(busy.sleeps).toHaveLength(1);
  });

  it("repeats no test while nothing changes", () => {
    const beacons = Array.from({ length: 15 }, (_, i) => allAt(START_US + 20e6 * i, ring(8, 9))).flat();
    const { slices, sleeps, wakes } = play(300, beacons);
    expect([sleeps.length, wakes.length]).toEqual([1, 0]);
    expect(slices.at(-1)).toBeLessThan(30e6);
  });

  it("offers no relief on a test during which a disk that is not beside it resigns", () => {
    const [large, inner, outer, far] = [
      { x: 0, y: 0, range: 12 },
      { x: 0, y: 0, range: 1 },
      { x: 11, y: 0, range: 1.5 },
      { x: 15.5, y: 0, range: 5 },
    ];
    const beacons = allAt(START_US, [large, inner, outer, far]);
    const { onDuty, slices } = play(30, beacons);
    const atUs = between(slices).findLast((moment) => moment < onDuty[0])!;
    expect(play(30, [...beacons, { ...RESIGNED, atUs, neighbour: 3 }]).onDuty).toEqual([]);
  });
});
