import { expect, it } from "vitest";
import { Random } from "../../../base/random.js";
import { ABI } from "../../../host/abi/abi.js";
import { withBoundsChecks } from "../../../host/module/guard.js";
import { loadFirmware } from "../../../host/module/load.js";
import { overSeeds, profile } from "../../support/sim.js";
import { batchContent, beaconContent, HOP, Port, receiptContent } from "./frames.js";
import { fuzzParsers, mutate } from "./insider.js";
import { CHILD, LEFT, Neighbourhood, NODE, reportOf, RIGHT } from "./neighbours.js";

const FRAMES = 1500;
const full = loadFirmware(withBoundsChecks(profile("full")), "full");

it.each(overSeeds(12, (seed) => seed))(
  "no signed frame traps a node, hangs it or takes it beyond its memory: seed %i",
  async (seed) => {
    for (const [port, count] of await fuzzParsers(full, seed, FRAMES))
      expect(count, `port ${port}`).toBeGreaterThan(50);
  },
);

// Random frames seldom answer a node's batch or win its trust in a clock. These do, for long enough that it wraps.
it.each([
  [1, {}],
  [2, { listenInterval: 0.02 }],
  [3, { listenInterval: 1, beaconPeriod: 120 }],
  [4, { lowPower: false, beaconPeriod: 4 }],
])(
  "a parent, keeper or child that says anything neither traps a node nor keeps it busy: seed %i, %j",
  (seed, network) => {
    const random = new Random(seed, "insider");
    const around = new Neighbourhood({ network }, { firmware: full });
    const anyOf = (bits: number) =>
      [0, 2 ** bits - 1, random.below(4), Math.floor(2 ** bits * random.next())][random.below(4)];
    const anyClock = () => ({ phase: anyOf(32), keeper: anyOf(16), age: anyOf(16), flags: anyOf(8) });
    let epoch = 1;
    around.answer = () => ({ ...anyClock(), level: anyOf(8), taken: anyOf(8), cost: anyOf(16), rank: anyOf(16) });
    const anyBeacon = () => beaconContent({ ...anyClock(), crowdSlots: anyOf(8), cost: anyOf(16), epoch });
    const anyReport = () => reportOf({ ageUs: anyOf(32), sequence: anyOf(16), hops: anyOf(14), urgency: anyOf(2) });
    const acts = [
      () => around.beacon(LEFT, HOP, { ...anyClock(), epoch: ++epoch }),
      () => around.say(RIGHT, ABI.broadcast, anyBeacon()),
      () => around.say(RIGHT, ABI.broadcast, anyBeacon().with(0, Port.discovery)),
      () => around.say(RIGHT, NODE, receiptContent({ ...anyClock(), epoch })),
      () =>
        around.say(
          CHILD,
          NODE,
          mutate(random, batchContent({ number: 0, flags: anyOf(8), reports: overSeeds(4, anyReport) })),
        ),
    ];
    let [frames, events] = [0, 0];
    around.simulation.world.watch({ event: ({ address }) => address === NODE && events++ });
    for (; around.seconds < 5000; frames++) {
      acts[random.below(acts.length)]();
      around.pass(random.below(500) === 0 ? 300 : [0, 0.002, 0.1, 2][random.below(4)]);
    }
    expect(around.batches.length).toBeGreaterThan(100);
    expect(events).toBeLessThan(20 * frames);
  },
);
