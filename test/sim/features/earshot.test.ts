import { expect, test } from "vitest";
import { Random } from "../../../base/random.js";
import type { ScenarioDocument } from "../../../io/scenario/index.js";
import { unheardShare } from "../../../plan/unheard-pairs.js";
import { prepare } from "../../support/sim.js";

test.each([
  [12, 14, 8],
  [12, 30, 6],
  [12, 9, 2],
  [12, 9, 0],
  [12, 14, 0],
  [1.5, 1.2, 3],
])(
  "the share of pairs within %d m that lack a link of %d m under %d dB is what drawing pairs gives",
  (metres, goodRange, db) => {
    const random = new Random(1);
    const lengths = Array.from({ length: 100_000 }, () => Math.hypot(random.next(), random.next()) * metres).filter(
      (length) => length <= metres,
    );
    const lost = lengths.filter(
      (length) => -30 * Math.log10(Math.max(1, length)) + db * random.normal() < -30 * Math.log10(goodRange),
    );
    expect(unheardShare(metres, goodRange, { exponent: 3, db })).toBeCloseTo(lost.length / lengths.length, 2);
  },
);

function warnings(radio: ScenarioDocument["radio"]): string[] {
  const said: string[] = [];
  const site = { duration: 1, nodes: { grid: { count: 4, spacing: 5 } }, targets: { randomWaypoint: { count: 1 } } };
  prepare({ ...site, sensing: { range: 6 }, radio }, { warn: (text) => said.push(text) });
  return said;
}

test.each([{ shadowing: 8 }, { fading: { db: 8, seconds: 5 } }, { shadowing: 4.8, fading: { db: 6.4, seconds: 5 } }])(
  "a radio that reaches far enough on average is warned of with %j",
  (spread) => {
    expect(warnings({ txPower: -26, ...spread })).toEqual([
      expect.stringMatching(/\(13\.9 m\) under twice .* about 20% of the pairs .* common neighbour/),
    ]);
  },
);

test("a steady radio, or one with range to spare, is not", () => {
  expect([warnings({ txPower: -26 }), warnings({ shadowing: 8 })]).toEqual([[], []]);
});
