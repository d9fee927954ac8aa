import { describe, expect, it } from "vitest";
import { mean, overSeeds } from "../../support/sim.js";
import { batchContent, BatchFlag, HOP, Urgency } from "./frames.js";
import { CHILD, LEFT, Neighbourhood, NODE, reportOf, RIGHT } from "./neighbours.js";

const BEACON_PERIOD = 24;
const PACE = BEACON_PERIOD / 16;
/** Reports with no data. */
const FRAME_HOLDS = 8;

function relay(): Neighbourhood {
  const network = { lowPower: false, beaconPeriod: BEACON_PERIOD };
  const around = new Neighbourhood({ network }, { heartbeats: false });
  around.beacon(LEFT, HOP);
  around.pass(5);
  return around;
}

const numbered = (count: number, from = 0) => overSeeds(count, (i) => ({ sequence: from + i }));
const sequencesSent = ({ batches }: Neighbourhood) => batches.map(({ reports }) => reports.map((r) => r.sequence));

describe("a relay", () => {
  it("passes a report on at once, and gathers those that follow into one frame", () => {
    const around = relay();
    const from = around.seconds;
    around.offer(CHILD, numbered(1));
    for (const report of numbered(3, 1))
      around.say(CHILD, NODE, batchContent({ number: 0, flags: 0, reports: [reportOf(report)] }));
    around.pass(5);
    expect(sequencesSent(around)).toEqual([[1], [2, 3, 4]]);
    expect(around.batches[0].at - from).toBeLessThan(0.02);
  });

  it("fills each frame, and says in all but the last that more follows at once", () => {
    const around = relay();
    around.busy = true;
    for (const from of [0, 7, 14])
      around.say(CHILD, NODE, batchContent({ number: 0, flags: 0, reports: numbered(7, from).map(reportOf) }));
    around.pass(0.01);
    around.busy = false;
    around.batches.length = 0;
    around.pass(5);
    expect(sequencesSent(around).flat()).toEqual(overSeeds(21, (i) => i));
    expect(around.batches.map(({ reports, flags }) => [reports.length, flags & BatchFlag.more])).toEqual([
      [FRAME_HOLDS, BatchFlag.more],
      [FRAME_HOLDS, BatchFlag.more],
      [21 - 2 * FRAME_HOLDS, 0],
    ]);
    expect(around.batches[2].at - around.batches[0].at).toBeLessThan(0.05);
  });

  it("sends alarms first, then samples, then states, each in order of arrival", () => {
    const around = relay();
    const urgencies = [Urgency.state, Urgency.sample, Urgency.alarm, Urgency.state, Urgency.alarm, Urgency.sample];
    around.offer(
      CHILD,
      urgencies.map((urgency, sequence) => ({ urgency, sequence })),
    );
    around.pass(5);
    expect(sequencesSent(around)).toEqual([[2, 4, 1, 5, 0, 3]]);
  });

  it("takes the whole reports of a batch that is cut short, and no more", () => {
    const around = relay();
    const reports = numbered(3).map((report) => reportOf({ ...report, length: 4 }));
    around.say(CHILD, NODE, batchContent({ number: 9, flags: 0, reports }).subarray(0, -1));
    around.pass(5);
    expect(around.receipts).toMatchObject([{ to: CHILD, frame: 9, taken: 2 }]);
    expect(sequencesSent(around)).toEqual([[1, 2]]);
  });

  it("passes a copy of a report on once, but does not lose one that a repair brings back", () => {
    const around = relay();
    for (const hops of [0, 0, 3]) expect(around.offer(CHILD, [{ sequence: 1, hops }])).toBe(1);
    around.pass(30);
    expect(around.forwarded.map(({ hops }) => hops)).toEqual([1, 4]);
  });

  it("drops a report that is over ten minutes old", () => {
    const around = relay();
    around.offer(CHILD, [{ sequence: 1, ageUs: 601e6 }]);
    around.offer(CHILD, [{ sequence: 2, ageUs: 599e6 }]);
    around.pass(30);
    expect(around.forwarded).toMatchObject([{ sequence: 2 }]);
  });
});

describe("a sender keeps", () => {
  /** What it sends if its first batch of three is answered so, and the later ones in full. */
  function afterFirst(answer: Neighbourhood["answer"]): number[][] {
    const around = relay();
    around.answer = (batch) => (around.batches.length === 1 ? answer(batch) : {});
    around.offer(CHILD, numbered(3));
    around.pass(10);
    return sequencesSent(around).slice(1);
  }

  it("nothing that a receipt takes", () => {
    expect(afterFirst(() => ({}))).toEqual([]);
    expect(afterFirst(() => ({ taken: 255 }))).toEqual([]);
  });

  it("what a receipt leaves", () => {
    expect(afterFirst(() => ({ taken: 1 }))).toEqual([[2, 3]]);
  });

  it("what only the radio has acknowledged", () => {
    expect(afterFirst(() => undefined)).toEqual([[1, 2, 3]]);
  });

  it("a batch whose receipt bears another number", () => {
    expect(afterFirst(({ number }) => ({ frame: number + 1 }))).toEqual([[1, 2, 3]]);
  });

  it("a batch whose receipt is from another neighbour", () => {
    const around = relay();
    around.answer = () => (around.batches.length === 1 ? undefined : {});
    around.say(CHILD, NODE, batchContent({ number: 0, flags: 0, reports: numbered(1).map(reportOf) }));
    around.pass(0.02);
    around.receipt(RIGHT, 5 * HOP, { frame: around.batches[0].number, taken: 1 });
    around.pass(10);
    expect(sequencesSent(around)).toEqual([[1], [1]]);
  });
});

describe("a sender's wait", () => {
  const TRIALS = 30;

  /** For each of many reports in turn, the gaps between its first tries while `trouble` is on. */
  function gaps(count: number, trouble: (around: Neighbourhood, on: boolean) => void): number[][] {
    const around = relay();
    return overSeeds(TRIALS, (sequence) => {
      const before = around.batches.length;
      trouble(around, true);
      around.offer(CHILD, [{ sequence }]);
      while (around.batches.length <= before + count) around.pass(0.05);
      const times = around.batches.slice(before, before + count + 1).map(({ at }) => at);
      trouble(around, false);
      around.pass(BEACON_PERIOD + 1);
      return times.slice(1).map((time, i) => time - times[i]);
    });
  }

  const means = (all: number[][]) => all[0].map((_, i) => mean(all.map((trial) => trial[i])));
  const busy = (around: Neighbourhood, on: boolean) => (around.busy = on);
  const full = (around: Neighbourhood, on: boolean) => (around.answer = () => (on ? { taken: 0 } : {}));
  const silent = (around: Neighbourhood, on: boolean) => (around.answer = () => (on ? undefined : {}));

  it.each([
    ["a busy channel", busy],
    ["a parent with no room", full],
    ["a silent parent", silent],
  ])("for %s doubles at each try, is random, and starts short again after a success", (_name, trouble) => {
    const all = gaps(4, trouble);
    const [first, , , fourth] = means(all);
    expect(first).toBeLessThan(0.15);
    // The wait for a receipt, which does not grow, is in each gap too.
    expect(fourth / first).toBeGreaterThan(5);
    expect(fourth / first).toBeLessThan(11);
    const fourths = all.map((trial) => trial[3]);
    expect(Math.max(...fourths) / Math.min(...fourths)).toBeGreaterThan(2);
  });

  it.each([
    ["a busy channel", "a beacon period", busy, BEACON_PERIOD],
    ["a parent with no room", "an eighth of that", full, 2 * PACE],
  ])("for %s grows to %s, and the parent is kept", (_name, _limit, trouble, longest) => {
    const all = gaps(12, trouble).flat();
    expect(Math.max(...all)).toBeLessThan(longest + 0.05);
    expect(Math.max(...all)).toBeGreaterThan(0.9 * longest);
  });
});
