import { expect, test } from "vitest";
import type { Waypoint } from "../../../base/model.js";
import { ReadingUnit } from "../../../host/abi/abi.js";
import { Port } from "../net/frames.js";
import { prepare } from "../../support/sim.js";
import { hearStandIn } from "../stand-in.js";

const SECONDS = 25;
const [X, Y] = [3, 4];
const corners = [
  { id: "1", x: 0, y: 0 },
  { id: "2", x: 10, y: 0 },
  { id: "3", x: 0, y: 10 },
];
const path: Waypoint[] = [
  [0, X, Y],
  [SECONDS, X, Y],
];
const room = { targets: [{ id: "t", path }], sensing: { range: 20 }, tracking: { k: 3 } };
const rangeMmFrom = ({ x, y }: { x: number; y: number }) => Math.round(1000 * Math.hypot(x - X, y - Y));

/** What the third corner would broadcast in a round. */
function thirdRange(round: number, rangeMm = rangeMmFrom(corners[2])): Buffer {
  const content = Buffer.alloc(29);
  content[0] = Port.ranges;
  content.writeFloatLE(1000 * corners[2].x, 9);
  content.writeFloatLE(1000 * corners[2].y, 13);
  content[21] = round;
  content.writeFloatLE(rangeMm, 23);
  content.writeUInt16LE(1, 27);
  return content;
}

test("a range counts only in the round that it was reckoned for", () => {
  /** Two nodes cannot begin a track without the third range. */
  const fixesWith = (roundsLate: number) => {
    const simulation = prepare({ ...room, nodes: corners.slice(0, 2) });
    const { world } = simulation;
    world.every(0.1, () => {
      const { seconds } = world.queue;
      // Once in each round of a second, before its fixes are made.
      if (Math.round(seconds * 10) % 10 !== 1 || seconds < 2) return;
      const content = thirdRange(Math.floor(seconds) - roundsLate);
      for (const node of world.nodes) hearStandIn(node, content, seconds - roundsLate);
    });
    simulation.advance();
    return simulation.result().localization!.fixes;
  };
  expect(fixesWith(0)).toBeGreaterThan(20);
  expect(fixesWith(1)).toBe(0);
});

test.each([1e7, Infinity, NaN])("a round with ranges of %d mm does not spoil what fixers have learned", (rangeMm) => {
  const simulation = prepare({ ...room, nodes: corners });
  const { world } = simulation;
  world.queue.once(12.1e6, () => {
    // Two of them, since one alone is known for wild.
    for (const seconds of [12.1, 12.11]) {
      for (const node of world.nodes) hearStandIn(node, thirdRange(12, rangeMm), seconds);
    }
  });
  simulation.advance();
  const [t, , , uncertainty] = simulation.result().localization!.tracks[0].points.at(-1)!;
  expect(t).toBeGreaterThan(SECONDS - 2);
  expect(uncertainty).toBeLessThan(0.5);
});

test("a track outlives a few rounds without a fix, and no more", () => {
  /** From 5 s the third corner is blind, and so is the second, for a while. Two ranges only keep a track. */
  const lastFixAfter = (blindSeconds: number) => {
    const simulation = prepare({ ...room, nodes: corners });
    const { world } = simulation;
    const isBlind = (index: number, seconds: number) =>
      (index === 2 && seconds > 5) || (index === 1 && seconds > 8.5 && seconds < 8.5 + blindSeconds);
    world.readings = {
      unit: ReadingUnit.millimetres,
      read: ({ index }) =>
        isBlind(index, world.queue.seconds) ? [] : [{ target: 1, value: rangeMmFrom(corners[index]) }],
      quietUntilUs: () => 0,
    };
    simulation.advance();
    return simulation.result().localization!.tracks[0].points.at(-1)![0];
  };
  expect(lastFixAfter(2)).toBeGreaterThan(SECONDS - 2);
  expect(lastFixAfter(7)).toBeLessThan(9);
});
