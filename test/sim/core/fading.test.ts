import { describe, expect, test } from "vitest";
import { deliveryRatio } from "../../../sim/core/radio/delivery-ratio.js";
import { fadeOf } from "../../../sim/core/radio/fading.js";
import { bitErrorRate } from "../../../sim/core/radio/ieee802154.js";
import { broadcasts, every } from "../../support/broadcasts.js";
import { upTo } from "../../support/flower.js";
import { mean, prepare, run } from "../../support/sim.js";

const fading = { db: 4, seconds: 30 };
const along = (...xs: number[]) => xs.map((x, i) => ({ id: String(i + 1), x, y: 0 }));
const meanProduct = (a: number[], b: number[]) => mean(a.map((value, i) => value * b[i]));

describe("a link's fade", () => {
  const fade = fadeOf(fading, 1);
  const times = every(37.3, 20_000);
  const series = (lag = 0, to = 1, of = fade) => times.map((t) => of(0, to, t + lag) / fading.db);

  test("is normal with the spread asked for, over time and over links", () => {
    for (const sigmas of [series(), upTo(20_000).map((to) => fade(0, to + 1, 0) / fading.db)]) {
      expect(Math.abs(mean(sigmas))).toBeLessThan(0.03);
      expect(Math.abs(meanProduct(sigmas, sigmas) - 1)).toBeLessThan(0.04);
      expect(Math.abs(mean(sigmas.map((value) => Number(value > 1))) - 0.1587)).toBeLessThan(0.01);
      expect(Math.max(...sigmas.map(Math.abs))).toBe(3);
    }
  });

  test.each([
    [0.3, 1],
    [30, 1 / Math.E],
    [90, 0],
  ])("after %d s has the correlation %d", (lag, expected) => {
    expect(Math.abs(meanProduct(series(), series(lag)) - expected)).toBeLessThan(0.03);
  });

  test("is the same both ways, and owes nothing to another link or seed", () => {
    expect(fade(3, 9, 17)).toBe(fade(9, 3, 17));
    expect(Math.abs(meanProduct(series(), series(0, 2)))).toBeLessThan(0.03);
    expect(Math.abs(meanProduct(series(), series(0, 1, fadeOf(fading, 2))))).toBeLessThan(0.03);
  });
});

test.each([
  ["ieee802154", 0 - 46.6777 - 30],
  ["lora", 14 - 31.2 - 30],
] as const)("on %s, frames have the mean strength and the spread", (model, meanDbm) => {
  const scene = { duration: 4002, nodes: along(0, 10), radio: { model, fading: { db: 4, seconds: 1 } } };
  const shifts = broadcasts(scene, { 1: every(4, 1000) }, 1).heard.map(({ dbm }) => dbm - meanDbm);
  expect(shifts).toHaveLength(1000);
  expect(Math.abs(mean(shifts))).toBeLessThan(0.4);
  expect(Math.abs(Math.sqrt(meanProduct(shifts, shifts)) - 4)).toBeLessThan(0.3);
});

test("other traffic does not change a link", () => {
  const scene = { duration: 201, nodes: along(0, 10, 20), radio: { fading } };
  const alone = broadcasts(scene, { 1: every(10, 20) }).on("1>2");
  expect(broadcasts(scene, { 1: every(10, 20), 2: every(1, 200, 0.3), 3: every(1, 200, 0.6) }).on("1>2")).toEqual(
    alone,
  );
  expect(new Set(alone.map(({ dbm }) => dbm)).size).toBeGreaterThan(5);
});

test("a link beyond reach delivers as often as the normal curve and the bit error rate say", () => {
  const [metres, count] = [160, 20_000];
  const meanSnrDb = 106.99 - 46.6777 - 30 * Math.log10(metres);
  const expected = every(0.01, 601, -3).reduce((sum, sigmas) => {
    const success = (1 - bitErrorRate(10 ** ((meanSnrDb + 4 * sigmas) / 10))) ** (37 * 8);
    return sum + (0.01 * success * Math.exp(-(sigmas ** 2) / 2)) / Math.sqrt(2 * Math.PI);
  }, 0);
  const steady = { duration: 201, nodes: along(0, metres) };
  expect(prepare(steady).world.medium.links.from(0).to).toHaveLength(0);
  const scene = { ...steady, radio: { fading: { db: 4, seconds: 0.01 } } };
  const times = every(0.01, count);
  const { world } = prepare(scene);
  expect(Math.abs(broadcasts(scene, { 1: times }).heard.length / count - expected)).toBeLessThan(0.01);
  expect(Math.abs(mean(times.map((t) => deliveryRatio(world, 0, 1, t))) - expected)).toBeLessThan(0.01);
});

test("a board's links fade up into reach too", () => {
  const scene = { duration: 100, firmware: "beacon", beacon: { period: 0.1 }, board: "microbit", nodes: along(0, 40) };
  expect(run(scene).radio.received).toBe(0);
  expect(run({ ...scene, radio: { fading: { db: 8, seconds: 1 } } }).radio.received).toBeGreaterThan(50);
});

test("fading of 0 dB is none", () => {
  const scene = { duration: 20, firmware: "beacon", nodes: along(0, 60, 110) };
  expect(run({ ...scene, radio: { fading: { db: 0, seconds: 1 } } }).traceHash).toBe(run(scene).traceHash);
});
