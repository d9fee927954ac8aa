import { clearBytes } from "../../../assembly/kernel/bytes";
import { event } from "../../../assembly/kernel/event";
import { distanceToRimMm, poolRates } from "../../../assembly/tracking/course";
import { probeNoise } from "../../../assembly/tracking/noise-probe";
import {
  assumeExact,
  assumeQuality,
  learnedNoiseMm,
  learnMisses,
  missesPerReading,
  patienceScans,
} from "../../../assembly/tracking/quality";
import { sensing } from "../../../assembly/tracking/sensing";
import { observe, rangeAtMomentMm, Sight } from "../../../assembly/tracking/sight";

const PERIOD_US: u32 = 100_000;
const sight = changetype<Sight>(memory.data(offsetof<Sight>(), 4));

function begin(speedMmPerS: f64): void {
  clearBytes(changetype<usize>(sight), offsetof<Sight>());
  sight.speedMmPerS = <f32>speedMmPerS;
  sensing.periodUs = PERIOD_US;
  assumeExact();
}

const between = (least: f64, most: f64): f64 => least + (most - least) * Math.random();
const normal = (): f64 => Math.sqrt(-2 * Math.log(1 - Math.random())) * Math.cos(2 * Math.PI * Math.random());

function read(rangeMm: f64): void {
  event.nowUs += PERIOD_US;
  probeNoise(1, <f32>rangeMm);
  observe(sight, <f32>rangeMm, event.nowUs, false);
}

describe("a sight", () => {
  it("predicts how far a straight walk goes, as stepping along it finds, across the clock's wrap", () => {
    Math.seedRandom(1);
    for (let trial = 0; trial < 100; trial++) {
      const speed = between(800, 10_000);
      const y = between(1000, 4000);
      let x = between(-2500, 2500);
      begin(speed);
      event.nowUs = 0 - 3 * PERIOD_US;
      for (let back = 5; back >= 0; back--) read(Math.hypot(x - (back * speed) / 10, y));
      const laterMm = <f64>rangeAtMomentMm(sight, event.nowUs + 2 * PERIOD_US);
      expect(Math.abs(laterMm - Math.hypot(x + speed / 5, y))).toBeLessThan(60);
      let goneMm: f64 = 0;
      for (; Math.hypot(x, y) < 5000; x += 5) goneMm += 5;
      expect(Math.abs(<f64>distanceToRimMm(sight, 5000) - goneMm)).toBeLessThan(150);
    }
  });

  it("averages noise out of the rate", () => {
    begin(0);
    assumeQuality(0, 0);
    for (let i = 0; i < 40; i++) read(<f64>(2000 + 100 * i + (i & 1 ? 300 : -300)));
    expect(abs(sight.rateMmPerS - 1000)).toBeLessThan(300);
  });

  it("follows a sharp turn at once", () => {
    begin(0);
    for (let i = 0; i < 30; i++) read(<f64>(2000 + 300 * i));
    for (let i = 1; i <= 2; i++) read(<f64>(2000 + 300 * (29 - i)));
    expect(abs(sight.rateMmPerS + 3000)).toBeLessThan(600);
  });
});

describe("two nodes' rates", () => {
  it("give the speed, on whichever side of them the target is", () => {
    Math.seedRandom(2);
    for (let trial = 0; trial < 200; trial++) {
      // The nodes are at 0 and at 4 m along x.
      const x = between(-1000, 5000);
      const y = between(2000, 5000) * (trial & 1 ? 1 : -1);
      const heading = between(0, 2 * Math.PI);
      const speed = between(1000, 3000);
      const vx = speed * Math.cos(heading);
      const vy = speed * Math.sin(heading);
      const otherMm = Math.hypot(x - 4000, y);
      begin(between(500, 4000));
      sight.rangeMm = <f32>Math.hypot(x, y);
      sight.rateMmPerS = <f32>((x * vx + y * vy) / Math.hypot(x, y));
      for (let i = 0; i < 4; i++) poolRates(sight, <f32>otherMm, <f32>(((x - 4000) * vx + y * vy) / otherMm), 16e6);
      expect(<f64>sight.speedMmPerS / speed).toBeCloseTo(1, 1);
    }
  });

  it("change nothing if the ranges make no triangle, or are nonsense", () => {
    begin(1000);
    sight.rangeMm = 3000;
    poolRates(sight, 3000, 2000, 49e6);
    poolRates(sight, NaN, 2000, 16e6);
    poolRates(sight, 3000, Infinity, 16e6);
    poolRates(sight, 3000, 1e15, 16e6);
    expect(sight.speedMmPerS).toBe(1000);
  });
});

describe("a node learns", () => {
  it("its noise from a target that walks by, whatever it was told", () => {
    Math.seedRandom(3);
    for (let trial = 0; trial < 12; trial++) {
      const noiseMm = 30 * Math.pow(4, trial % 4);
      begin(0);
      assumeQuality(<f32>(trial / 4) * 1000, 0);
      for (let i = 0; i < 1500; i++) read(Math.hypot(120 * (i - 750), 9000) + noiseMm * normal());
      expect(Math.abs(<f64>learnedNoiseMm() / noiseMm - 1)).toBeLessThan(0.3);
    }
  });

  it("no noise from the curve of a fast target's range", () => {
    begin(0);
    assumeQuality(0, 0);
    for (let pass = 0; pass < 50; pass++) {
      event.nowUs += 10 * PERIOD_US;
      for (let i = -2; i <= 2; i++) read(Math.hypot(2500 * i, 2000));
    }
    expect(learnedNoiseMm()).toBeLessThan(20);
  });

  it("its misses, and a patience that few runs of them outlast", () => {
    Math.seedRandom(4);
    for (let tenths = 0; tenths <= 8; tenths += 2) {
      const miss = <f64>tenths / 10;
      assumeQuality(0, 0);
      let outlasted = 0;
      for (let i = 0; i < 3000; i++) {
        let run: f32 = 0;
        while (Math.random() < miss) run++;
        if (run > patienceScans()) outlasted++;
        learnMisses(run);
      }
      expect(Math.abs(<f64>(missesPerReading() / (missesPerReading() + 1)) - miss)).toBeLessThan(0.05);
      expect(outlasted).toBeLessThan(8);
      if (tenths == 0) expect(patienceScans()).toBeLessThan(1);
    }
  });
});
