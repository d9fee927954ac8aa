// The real firmware behind the serial link, and a station that fails at the worst moments.
import { describe, expect, test } from "vitest";
import { Random } from "../../../base/random.js";
import { encodeRecord } from "../../../host/records/layout.js";
import { networkRecords } from "../../../host/records/network.js";
import type { ScenarioDocument } from "../../../io/scenario/index.js";
import { wired } from "./wired.js";

const SITE: ScenarioDocument = {
  nodes: { grid: { count: 16, spacing: 7 } },
  targets: { randomWaypoint: { count: 2 } },
  sensing: { range: 10, period: 0.5 },
  tracking: { k: 3 },
  network: { heartbeat: 10 },
  gateway: "1",
};

describe.each([
  ["ideal nodes", {}],
  ["modelled boards", { board: "microbit" }],
  ["a chain of relays", { radio: { model: "disk", range: 10 } }],
] as [string, ScenarioDocument][])("on %s", (_, more) => {
  test.each([1, 2])(
    "a station that is killed at any stage, on a noisy line, loses and doubles nothing: seed %i",
    (seed) => {
      const { desk, line, pass, ledger } = wired({ ...SITE, ...more, seed });
      const random = new Random(seed, "kills");
      pass(40);
      line.damage = (bytes) => bytes.map((byte) => (random.next() < 0.0005 ? byte ^ 4 : byte));
      let copies = 0;
      for (let kill = 0; kill < 30; kill++) {
        pass(1 + 3 * random.next());
        // With a report in hand: before it is stored, or after that and before the gateway is told.
        const before = desk.station.counts.reports;
        while (desk.station.counts.reports === before)
          pass(0.01, () => desk.station.counts.reports === before && desk.step());
        if (kill % 2 === 0) desk.store();
        copies += desk.station.counts.duplicates;
        line.away = true;
        pass(4 * random.next());
        line.away = false;
        desk.restart();
      }
      const until = desk.now;
      pass(30);
      const audit = ledger.audit(desk.reports, 20, until);
      expect(audit).toMatchObject({ lost: 0, doubled: 0, invented: 0 });
      expect(audit.made).toBeGreaterThan(300);
      expect(copies).toBeGreaterThanOrEqual(15);
      // However long they waited, they bear the time at which they were made.
      expect(Math.max(...desk.reports.map((report) => Math.abs(report.t - ledger.madeAt(report))))).toBeLessThan(0.2);
    },
  );
});

test("a gateway throws nothing at an empty port, even after it has rebooted", () => {
  const { rehearsal, desk, line, pass, ledger } = wired({ ...SITE, targets: [], network: { heartbeat: 20 } });
  // The first pickup comes after the writes to flash that a boot causes anyway.
  line.away = true;
  pass(30);
  Object.assign(line, { away: false, thrown: 0 });
  pass(30);
  rehearsal.intervene({ action: "kill", node: "1" });
  line.away = true;
  pass(1);
  rehearsal.intervene({ action: "reboot", node: "1" });
  // A node that relays has room for fourteen heartbeats, its children's included, and then the newer replace the older.
  pass(80);
  expect(line.thrown).toBe(0);
  line.away = false;
  desk.restart();
  pass(90);
  const { made, lost } = ledger.audit(desk.reports, 60, 160);
  expect({ many: made > 70, lost }).toEqual({ many: true, lost: 0 });
  expect(desk.alerts.size).toBe(0);
});

test("a gateway sends reports as they come until the first pickup, and again once it is told to", () => {
  const { rehearsal, line, pass } = wired(SITE);
  const thrownIn = (seconds: number) => {
    line.away = true;
    pass(0.2);
    line.thrown = 0;
    pass(seconds);
    line.away = false;
    return line.thrown;
  };
  expect(thrownIn(20)).toBeGreaterThan(20);
  pass(1);
  expect(thrownIn(5)).toBe(0);
  const { tag, data } = encodeRecord(networkRecords.settings.pickup, { keep: 0 });
  rehearsal.world.nodes[0].command(tag, data);
  expect(thrownIn(20)).toBeGreaterThan(20);
});

test.each(["goes on", "is killed"])("while the disk is full, reports wait in the network: the station %s", (fate) => {
  const { desk, pass, ledger } = wired({ ...SITE, targets: [] });
  pass(60);
  // So that the batch which fails has a report in it.
  while (desk.station.counts.reports === desk.reports.length) {
    pass(0.01, () => desk.station.counts.reports === desk.reports.length && desk.step());
  }
  desk.diskIsFull = true;
  const stored = desk.reports.length;
  pass(70);
  expect(desk.reports.length).toBe(stored);
  desk.diskIsFull = false;
  if (fate === "is killed") desk.restart();
  pass(60);
  expect(ledger.audit(desk.reports, 30, 170)).toMatchObject({ lost: 0, doubled: 0 });
  expect(desk.station.counts.unstored).toBe(0);
  expect(desk.alerts.size).toBe(0);
});

test("an absence that outlasts the queues is counted in full", () => {
  const { desk, line, pass, ledger } = wired({ ...SITE, targets: [], network: { heartbeat: 5 } });
  pass(60);
  line.away = true;
  pass(300);
  line.away = false;
  desk.restart();
  pass(120);
  const { lost } = ledger.audit(desk.reports, 0, 400);
  expect(lost).toBeGreaterThan(100);
  expect(desk.station.counts.missing).toBe(lost);
});

test.each([1, 2])(
  "thirty nodes form a barrier on orders through the serial link, though the station restarts: seed %i",
  (seed) => {
    const { rehearsal, desk, pass } = wired({
      seed,
      nodes: { random: { count: 30, width: 60, height: 60 } },
      barrier: { circle: [30, 30, 35] },
      sensing: { range: 4.2, period: 0.5 },
      gateway: "1",
    });
    const offRing = () =>
      rehearsal.truth().nodes.filter(({ x, y, alive }) => alive && Math.abs(Math.hypot(x - 30, y - 30) - 35) > 0.01);
    pass(50 * seed);
    desk.restart();
    pass(300);
    expect(offRing()).toEqual([]);
    expect([desk.picture.barrier, desk.open("open")]).toEqual([{ covered: 1 }, []]);
    desk.restart();
    pass(200);
    expect([offRing(), desk.open("open")]).toEqual([[], []]);
    const opened = desk.alerts.size;
    rehearsal.intervene({ action: "kill", node: "7" });
    pass(400);
    expect([...desk.alerts.values()].slice(opened).map(({ kind }) => kind)).toContain("open");
    expect([offRing(), desk.picture.barrier]).toEqual([[], { covered: 1 }]);
  },
);
