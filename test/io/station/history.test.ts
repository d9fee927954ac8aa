import { readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { Random } from "../../../base/random.js";
import { History } from "../../../io/station/history/history.js";
import { SteadyClock } from "../../../io/station/networks/clock.js";
import type { HeardReport } from "../../../station/live/heard.js";
import type { Batch } from "../../../station/live/memory.js";
import { Picture } from "../../../station/live/picture.js";
import { sampleOf } from "../../../station/live/sample.js";
import { scratch } from "../../support/cli.js";
import { alert, node } from "./site.js";

const DAY = 86_400;
const ALL = { from: -Infinity, until: Infinity };

function opened(keepDays = 30) {
  const file = join(scratch(), "history.db");
  const picture = new Picture();
  const kept = {
    file,
    history: new History(file, keepDays),
    store: (batch: Partial<Batch> & Pick<Batch, "update">) =>
      kept.history.store({ reports: [], ...batch }, picture.apply(batch.update), 1),
    reopen() {
      kept.history.close();
      kept.history = new History(file, keepDays);
    },
  };
  onTestFinished(() => kept.history.close());
  return kept;
}

const fixAt = (t: number, more = {}): HeardReport => {
  const head = { t, received: t, node: "1", sequence: 1, digest: 7, hops: 1 };
  return { ...head, report: "fix", target: "a", x: t, y: 0, uncertainty: 1, ranges: 3, delay: 0, ...more };
};

test.each([1, 2, 3])("the picture at any time is the sum of the updates until then: seed %i", (seed) => {
  const random = new Random(seed, "journal");
  const kept = opened();
  const updates = Array.from({ length: 300 }, (_, i) => ({
    t: 10 + Math.floor(i / 2),
    nodes: Array.from({ length: random.below(12) }, () => node(`n${random.below(40)}`, { x: i })),
    alerts: [alert(1 + random.below(9), { until: random.next() < 0.5 ? i : null })],
  }));
  for (const update of updates) {
    kept.store({ update });
    if (random.next() < 0.005) kept.reopen();
  }
  expect(kept.history.journal.pictureAt(9.9)).toBeUndefined();
  for (let t = 10; t < 165; t += 0.5 * (1 + random.below(4))) {
    const past = updates.filter((update) => update.t <= t);
    const picture = kept.history.journal.pictureAt(t)!;
    expect(picture.nodes).toEqual(new Map(past.flatMap(({ nodes }) => nodes).map((one) => [one.id, one])));
    const alerts = new Map(past.flatMap((update) => update.alerts).map((one) => [one.id, one]));
    expect(picture.alerts).toEqual(new Map([...alerts].filter(([, { until }]) => until === null)));
  }
});

test.each([1, 2, 3])("queries give what a filter over all rows gives: seed %i", (seed) => {
  const random = new Random(seed, "rows");
  const kept = opened();
  // Many share a time, so that pages end among equals.
  const reports = Array.from({ length: 1500 }, (_, i) =>
    fixAt(random.below(200), { sequence: i, y: i, target: "ab"[i % 2] }),
  );
  kept.store({ update: { t: 200 }, reports });
  const { queries } = kept.history;
  for (let round = 0; round < 10; round++) {
    const [from, most] = [random.below(100), 2 + random.below(150)];
    const span = { from, until: from + random.below(120) };
    const wanted = reports.filter(({ t }) => t >= from && t <= span.until).sort((a, b) => a.t - b.t);
    expect([...queries.reports(span)]).toEqual(wanted);
    const track = wanted.flatMap((one) =>
      one.report === "fix" && one.target === "a" ? [[one.t, one.x, one.y, 1]] : [],
    );
    expect([...queries.fixes("a", span)].map(({ point }) => point)).toEqual(track);
    const thin = [...queries.fixes("a", span, most)].map(({ point }) => point);
    expect(thin.length).toBeLessThanOrEqual(most);
    expect([thin[0], thin.at(-1)]).toEqual([track[0], track.at(-1)]);
    // No fix is further than a step behind one that is kept.
    const step = (track.at(-1)![0] - track[0][0]) / (most - 1);
    expect(track.filter(([t]) => !thin.some(([kept]) => kept <= t && t - kept <= step + 1e-3))).toEqual([]);
  }
});

test("of two nodes' fixes from one round the surer is on the track, also across a restart", () => {
  const kept = opened();
  kept.store({ update: { t: 9 }, reports: [fixAt(1), fixAt(2), fixAt(3)] });
  kept.reopen();
  const rivals = [
    fixAt(1.1, { node: "2", uncertainty: 2 }),
    fixAt(2.1, { node: "2", uncertainty: 0.5 }),
    fixAt(3.6, { node: "2" }),
  ];
  kept.store({ update: { t: 10 }, reports: rivals });
  expect([...kept.history.queries.fixes("a", ALL)].map(({ point }) => point[0])).toEqual([1, 2.1, 3, 3.6]);
  expect([...kept.history.queries.reports(ALL)]).toHaveLength(6);
});

test("a batch that fails is stored in no part", () => {
  const kept = opened();
  kept.store({ update: { t: 1 } });
  const update = { t: 2, nodes: [node("1")] };
  expect(() => kept.store({ update, reports: [fixAt(1), fixAt(2, { node: null })] })).toThrow("cannot be written");
  expect([[...kept.history.queries.reports(ALL)], kept.history.recall().picture.t]).toEqual([[], 1]);
  kept.store({ update, reports: [fixAt(1)] });
  expect([...kept.history.recall().picture.nodes.keys()]).toEqual(["1"]);
});

test("a history that is removed under the station is noticed", () => {
  const kept = opened();
  rmSync(kept.file);
  expect(() => kept.store({ update: { t: 1 }, sample: sampleOf(new Picture(), 0, 1) })).toThrow("has been removed");
});

describe("retention", () => {
  function live(kept: ReturnType<typeof opened>, days: number[]) {
    for (const day of days) {
      for (let hour = 0; hour < 24; hour += 3) {
        const t = day * DAY + 3600 * hour;
        const reports = Array.from({ length: 100 }, (_, i) => fixAt(t + i));
        kept.store({ update: { t: t + 100, nodes: [node(`hour ${hour}`, { x: day })] }, reports });
      }
    }
    return [...new Set([...kept.history.queries.reports(ALL)].map(({ t }) => Math.floor(t / DAY)))];
  }

  test("keeps the last days whole, and alerts that are still open, and the file stops growing", () => {
    const kept = opened(2);
    kept.store({ update: { t: 0, alerts: [alert(1), alert(2, { until: 20 })] } });
    expect(live(kept, [0, 1, 2, 3, 4])).toEqual([2, 3, 4]);
    const { journal, queries } = kept.history;
    expect([...queries.fixes("a", ALL)]).toHaveLength(2400);
    expect([journal.from, journal.pictureAt(journal.from!)!.nodes.size]).toEqual([2 * DAY + 100, 8]);
    expect([queries.alerts(ALL, 9).map(({ id }) => id), kept.history.recall().lastAlertId]).toEqual([[1], 2]);
    kept.reopen();
    const { size } = statSync(kept.file);
    live(kept, [5, 6, 7, 8, 9, 10]);
    kept.reopen();
    expect(statSync(kept.file).size / size).toBeLessThan(1.15);
  });

  test("is not fooled by a clock that jumps years ahead", () => {
    expect(live(opened(2), [0, 1, 9000])).toEqual([0, 1, 9000]);
  });
});

test.each([
  ["is not a station's history", (bytes: Buffer) => Buffer.from(`id,x,y\n${bytes.length}`)],
  ["has format 2, and this Picket reads up to 1", (bytes: Buffer) => (bytes.writeUInt32BE(2, 60), bytes)],
  ["is damaged", (bytes: Buffer) => bytes.fill(7, 4096)],
])("a file that %s is named, and left as it is", (cause, spoil) => {
  const file = join(scratch(), "history.db");
  new History(file, 1).close();
  const bytes = spoil(readFileSync(file));
  writeFileSync(file, bytes);
  let history: History | undefined;
  expect(() => (history = new History(file, 1)).recall()).toThrow(cause);
  history?.close();
  expect(readFileSync(file).equals(bytes)).toBe(true);
});

test("the station's clock never goes back, and follows the system's once that has caught up", () => {
  let [system, elapsed] = [50_000, 0];
  const clock = new SteadyClock(
    100,
    () => system,
    () => elapsed,
  );
  const after = (ms: number, set = system + ms) => (([system, elapsed] = [set, elapsed + ms]), clock.now());
  expect([after(0), after(10_000), after(1000, 500_000), after(1000, 499_000), after(1_000_000)]).toEqual([
    100, 109.9, 500, 500.99, 1499,
  ]);
});
