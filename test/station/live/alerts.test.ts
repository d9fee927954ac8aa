import { describe, expect, test } from "vitest";
import { coverageRecords } from "../../../host/records/coverage.js";
import { encodeRecord } from "../../../host/records/layout.js";
import type { ScenarioDocument } from "../../../io/scenario/index.js";
import { assessCoverage } from "../../../plan/coverage/index.js";
import { deploy } from "../support.js";
import { deskOf } from "./desk.js";
import { fix, heartbeat, hold, release } from "./gateway.js";

const XS = [0, 10, 20];
const ROW: ScenarioDocument = {
  nodes: XS.map((x, i) => ({ id: String(i + 1), x, y: 0 })),
  sensing: { range: 6 },
  network: { heartbeat: 10 },
};

function row(more: ScenarioDocument = {}) {
  const site = deskOf({ ...ROW, ...more });
  const beat = (node: number, fields = {}, options = {}) =>
    site.gateway.report(node, heartbeat({ x: XS[node - 1], ...fields }), options);
  /** These nodes send a heartbeat each ten seconds. */
  const live = (seconds: number, nodes = [1, 2, 3]) =>
    site.pass(seconds, (now) => now % 10 === 0 && nodes.forEach((node) => beat(node)));
  const subjects = (kind: Parameters<typeof site.desk.open>[0]) => site.desk.open(kind).map(({ subject }) => subject);
  return { ...site, beat, live, subjects };
}

describe("silence", () => {
  test("is raised after two and a half heartbeats, and ends with the next report", () => {
    const { desk, live, subjects } = row();
    live(18);
    live(34, [1, 2]);
    expect(subjects("silent")).toEqual([]);
    live(3, [1, 2]);
    expect(desk.open("silent")).toMatchObject([{ subject: "3", text: "Node 3 has fallen silent", x: 20, until: null }]);
    expect(desk.picture.nodes.get("3")).toMatchObject({ silent: true, lastHeard: 20 });
    live(10);
    expect([subjects("silent"), desk.picture.nodes.get("3")!.silent]).toEqual([[], false]);
    expect(desk.alerts.get(1)!.until).toBeGreaterThan(59);
  });

  test("is raised for a node that was never heard", () => {
    const { desk, live } = row();
    live(40, [1, 3]);
    expect(desk.open("silent").map(({ text }) => text)).toEqual(["Node 2 has never been heard"]);
    expect([...desk.picture.nodes.keys()]).toEqual(["1", "3"]);
  });

  test.each(["restart", "jump", "unplug"])("is not held against nodes while the station could not hear: %s", (how) => {
    const { desk, line, live, pass, subjects } = row();
    live(20);
    line.cut = how === "unplug";
    if (line.cut) pass(200);
    else desk.now += 5000;
    line.cut = false;
    if (how === "restart") desk.restart();
    pass(30);
    expect([...desk.alerts.values()].filter(({ kind }) => kind === "silent")).toEqual([]);
    pass(10);
    expect(subjects("silent")).toEqual(["1", "2", "3"]);
  });

  test("is noticed though the station is held up again and again", () => {
    const { desk, live, subjects } = row();
    for (let stall = 0; stall < 4; stall++, desk.now += 10) live(18, [1, 2]);
    expect(subjects("silent")).toEqual(["3"]);
  });

  test("follows the heartbeat, once a new one has had time to spread", () => {
    const { desk, live, pass, subjects } = row({ network: { heartbeat: 100 } });
    live(10);
    desk.station.choose({ heartbeat: 10 }, desk.now);
    pass(90);
    expect(subjects("silent")).toEqual([]);
    live(10);
    live(40, [1, 2]);
    expect(subjects("silent")).toEqual(["3"]);
  });
});

describe("a battery", () => {
  test("is low with its days left, and sound again once it is changed", () => {
    const { desk, beat, pass } = row();
    const after = (days: number, charge: number) => {
      desk.now += days * 86_400;
      beat(2, { charge });
      pass(1);
      return desk.picture.nodes.get("2")!.daysLeft;
    };
    expect([after(0, 250), after(1, 248)]).toEqual([null, null]);
    desk.restart();
    pass(1);
    expect(after(49, 150)).toBeCloseTo(75, 0);
    expect(desk.open("battery")).toEqual([]);
    after(50, 50);
    expect(desk.open("battery")).toMatchObject([
      { subject: "2", text: expect.stringMatching(/20%, with about 25 days left/) },
    ]);
    after(1, 54);
    expect(desk.open("battery")).toMatchObject([{ id: 1 }]);
    expect([after(1, 255), desk.open("battery")]).toEqual([null, []]);
  });

  test("is not judged by what a drive has cost", () => {
    const { desk, beat, pass } = row({ barrier: { circle: [0, 0, 30] } });
    for (const [seconds, x, charge] of [
      [0, 10, 255],
      [20, 10, 240],
      [20, 30, 225],
      [20, 30, 225],
      [7200, 30, 225],
    ]) {
      desk.now += seconds;
      beat(2, { x, charge });
      pass(2);
    }
    expect([...desk.alerts.values()].filter(({ kind }) => kind === "battery")).toEqual([]);
  });

  test("that drains fast is low while it is still half full", () => {
    const { desk, beat, pass } = row();
    beat(2);
    pass(1);
    desk.now += 3 * 86_400;
    beat(2, { charge: 128 });
    pass(1);
    expect(desk.open("battery")[0].text).toMatch(/50%, with about 3 days left/);
  });
});

test("an old heartbeat that comes late changes nothing", () => {
  const { desk, beat, pass } = row();
  pass(30);
  beat(2, { charge: 204, sensing: 0, x: 11 });
  beat(2, { charge: 255 }, { age: 20 });
  pass(1);
  expect(desk.picture.nodes.get("2")).toMatchObject({ charge: 0.8, awake: false, x: 11, lastHeard: 32 });
});

describe("coverage", () => {
  const crossing = { from: [-3, 8], to: [23, -8] } as const;
  const coverage = { k: 1, from: [...crossing.from], to: [...crossing.to] } as ScenarioDocument["coverage"];

  test("a hole stays open until a sensor that covers it has spoken since", () => {
    const { desk, gateway, beat, live, pass } = row({ coverage });
    live(10);
    gateway.report(2, encodeRecord(coverageRecords.reports.hole, { xMm: 16_500, yMm: 0 }));
    live(20, [1, 2]);
    expect(desk.open("hole")).toMatchObject([{ subject: "2", x: 16.5, y: 0 }]);
    beat(3, { sensing: 0 });
    pass(2);
    expect(desk.open("hole")).toHaveLength(1);
    beat(3);
    pass(2);
    expect(desk.open("hole")).toEqual([]);
  });

  test("the distances are those of the sensors that are heard", () => {
    const { desk, live } = row({ coverage });
    for (const nodes of [[1, 2, 3], [1, 3], [1]]) {
      live(50, nodes);
      const sensors = nodes.map((node) => ({ id: String(node), x: XS[node - 1], y: 0 }));
      const { bestCase, worstCase } = assessCoverage(sensors, { from: [...crossing.from], to: [...crossing.to] });
      expect(desk.picture.coverage!.bestCase).toBeCloseTo(bestCase, 2);
      expect(desk.picture.coverage!.worstCase).toBeCloseTo(worstCase, 2);
    }
  });
});

describe("a barrier", () => {
  const barrier: ScenarioDocument["barrier"] = { segment: [-5, 0, 25, 0] };

  test("is open when a node falls silent, but not before all have had their turn", () => {
    const { desk, live } = row({ barrier });
    live(20);
    expect([desk.alerts.size, desk.picture.barrier]).toEqual([0, { covered: 1 }]);
    live(40, [1, 3]);
    expect(desk.open("open")[0].text).toBe("The barrier is open: 73% of it is guarded");
    live(10);
    expect(desk.open("open")).toEqual([]);
  });

  test("that never closed is open too", () => {
    const { live, subjects } = row({ barrier: { segment: [-5, 0, 50, 0] } });
    live(40);
    expect(subjects("open")).toEqual(["barrier"]);
  });

  test("is reached by a hold, and crossed only by fixes that are surely on both sides", () => {
    const { desk, gateway, live } = row({ barrier });
    const walk = (...ys: number[]) => ys.forEach((y) => (gateway.report(2, fix(7, 12, y, 0.5)), live(1)));
    live(10);
    walk(3, 0.4, -0.4, 0.4, 3);
    expect(desk.open("crossed")).toEqual([]);
    gateway.report(2, hold(7));
    live(1);
    expect(desk.open("crossed")).toMatchObject([{ subject: "7", confirmed: false }]);
    walk(0.2, -3);
    gateway.report(3, hold(7));
    live(50);
    expect(desk.open("crossed")).toMatchObject([{ id: 1, confirmed: true, x: 12, y: 0 }]);
    live(15);
    expect(desk.open("crossed")).toEqual([]);
  });

  test("is not reached by a hold far from it", () => {
    const { gateway, live, subjects } = row({ barrier: { segment: [-5, -5, -5, 5] } });
    gateway.report(3, hold(7));
    live(1);
    expect(subjects("crossed")).toEqual([]);
  });
});

describe("a target", () => {
  test("is present while it is held, and through a handover", () => {
    const { desk, gateway, live } = row();
    const after = (seconds: number, node: number, record: ReturnType<typeof hold>) => {
      gateway.report(node, record);
      live(seconds);
      const { present, holders } = desk.picture.targets.get("7")!;
      return [present, holders];
    };
    expect(after(100, 2, hold(7))).toEqual([true, ["2"]]);
    expect(after(2, 2, release(7))).toEqual([true, []]);
    expect(after(2, 3, hold(7))).toEqual([true, ["3"]]);
    expect(after(7, 3, release(7))).toEqual([false, []]);
  });

  test("is held again when its node comes back from being cut off", () => {
    const { desk, gateway, live } = row();
    gateway.report(2, hold(7));
    live(100, [1, 3]);
    expect(desk.picture.targets.get("7")).toMatchObject({ present: false, holders: [] });
    live(200);
    expect(desk.picture.targets.get("7")).toMatchObject({ present: true, holders: ["2"] });
  });

  test.each([
    ["is lost", false, false],
    ["is lost while the station is away", true, false],
    ["only comes late", false, true],
  ])("when a report that may be its release %s", (_, restarts, comes) => {
    const { desk, gateway, beat, live } = row();
    gateway.report(2, hold(7), { sequence: 0xfffe });
    live(1);
    if (restarts) desk.restart();
    beat(2, {}, { sequence: 0 });
    if (comes) beat(2, {}, { sequence: 0xffff });
    beat(2, {}, { sequence: 1 });
    live(100);
    expect(desk.picture.targets.get("7")).toMatchObject({ present: comes, holders: comes ? ["2"] : [] });
  });

  test.each(["is overtaken by its release", "falls silent", "reboots"])(
    "is not held by a node whose hold %s",
    (how) => {
      const { desk, gateway, beat, live } = row();
      if (how.includes("release")) gateway.report(2, release(7), { sequence: 0 });
      gateway.report(2, hold(7), { sequence: 0xffff });
      if (how === "reboots") beat(2, {}, { sequence: 30_000 });
      else if (how.includes("release")) beat(2, {}, { sequence: 1 });
      live(50, how === "falls silent" ? [1, 3] : [1, 2, 3]);
      expect(desk.picture.targets.get("7")).toMatchObject({ present: false, holders: [] });
    },
  );
});

test("what the scenario no longer has leaves the picture, and its alerts end", () => {
  const { desk, live, pass } = row({ barrier: { segment: [-5, 0, 25, 0] } });
  live(10);
  live(50, [1, 2]);
  expect(desk.picture.alerts.size).toBe(2);
  desk.deployment = deploy({ ...ROW, gateway: "1", nodes: (ROW.nodes as []).slice(0, 2) });
  desk.restart();
  pass(1);
  expect([[...desk.picture.nodes.keys()], desk.picture.alerts.size, desk.picture.barrier]).toEqual([
    ["1", "2"],
    0,
    undefined,
  ]);
  expect([...desk.alerts.values()].map(({ until }) => until)).toEqual([62, 62]);
});
