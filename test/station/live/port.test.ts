import { expect, test } from "vitest";
import { Random } from "../../../base/random.js";
import { encodeFrame, Notice } from "../../../host/serial/frames.js";
import { heartbeatSetting } from "../../../station/network/settings.js";
import { Sequences } from "../../../station/network/sequences.js";
import { deskOf } from "./desk.js";
import { heartbeat } from "./gateway.js";

const SITE = { nodes: { grid: { count: 4, spacing: 5 } } };
const bulletinOf = (seconds: number) => {
  const { tag, data } = heartbeatSetting(seconds);
  return Buffer.of(tag, data.length, ...data);
};

test("a port is shown as silent, unplugged, and connected again", () => {
  const { desk, gateway, line, pass } = deskOf(SITE);
  const shown = () => [desk.picture.gateways.get("usb")!.status, ...desk.open("gateway").map(({ text }) => text)];
  expect(desk.picture.gateways.get("usb")).toEqual({ id: "usb", node: "1", status: "connected" });
  line.cut = true;
  pass(6);
  expect(shown()).toEqual(["silent", "No board answers on usb"]);
  desk.port.unplug();
  pass(2);
  expect(shown()).toEqual(["unplugged", "The gateway on usb is unplugged"]);
  line.cut = false;
  desk.port.plug((bytes) => gateway.receive(bytes));
  pass(2);
  expect(shown()).toEqual(["connected"]);
  gateway.address = 3;
  pass(2);
  expect(shown()).toEqual(["connected", "The board on usb is node 3, which is not a gateway"]);
});

test("a gateway that talks but does not hear is blamed, and its nodes are not", () => {
  const { desk, gateway, pass } = deskOf(SITE);
  gateway.answers = false;
  pass(400);
  expect([...desk.alerts.values()].map(({ text }) => text)).toEqual(["No board answers on usb"]);
});

test("a setting is given once, and again whenever the gateway or the station has started anew", () => {
  const { desk, gateway, pass } = deskOf(SITE);
  expect(gateway.bulletins).toEqual([]);
  desk.station.choose({ heartbeat: 30 }, desk.now);
  const starts = [
    () => {},
    () => gateway.notice(Notice.started, Buffer.from("watchdog")),
    () => gateway.notice(Notice.trap, Buffer.from("x")),
    () => desk.restart(),
  ];
  starts.forEach((start, i) => {
    start();
    pass(5);
    expect(gateway.bulletins).toEqual(Array(i + 1).fill(bulletinOf(30)));
  });
  expect(desk.warnings).toEqual(["the board on usb has restarted (watchdog)", "the board on usb gives a trap: x"]);
});

test("the scenario's updates are made once each, and do not undo a later choice", () => {
  const updates = [
    { at: 20, heartbeat: 40 },
    { at: 10, heartbeat: 30 },
  ];
  const { desk, gateway, pass } = deskOf({ ...SITE, network: { updates } });
  pass(10);
  desk.station.choose({ heartbeat: 5 }, desk.now);
  pass(1);
  desk.restart();
  pass(10);
  expect(gateway.bulletins).toEqual([30, 5, 5, 40].map(bulletinOf));
});

test.each([true, false])("a gateway that keeps nothing is listened to, whether or not it answers: %s", (answers) => {
  const { desk, gateway, pass } = deskOf(SITE);
  Object.assign(gateway, { keeps: false, answers });
  desk.restart();
  pass(10, () => gateway.report(2, heartbeat({ x: 5 })));
  expect(desk.reports.map(({ t }) => t)).toEqual([3, 4, 5, 6, 7, 8, 9, 10, 11, 12]);
  expect(desk.warnings).toEqual(answers ? [expect.stringContaining("does not keep reports")] : []);
  expect(desk.picture.gateways.get("usb")!.status).toBe("connected");
  desk.diskIsFull = true;
  pass(10, () => gateway.report(2, heartbeat({ x: 5 })));
  expect(desk.station.counts.unstored).toBe(9);
});

test.each(["away", "held up"])(
  "a report that lay in a buffer while the station was %s is dated by the board's clock",
  (how) => {
    const { desk, gateway, pass } = deskOf(SITE);
    const { write } = gateway;
    const buffered: Uint8Array[] = [];
    Object.assign(gateway, { keeps: false, write: (bytes: Uint8Array) => buffered.push(bytes) });
    gateway.report(2, heartbeat());
    desk.now += 300;
    if (how === "away") desk.restart();
    gateway.write = write;
    buffered.forEach(write);
    pass(3);
    expect(desk.reports.map(({ t }) => t)).toEqual([2]);
  },
);

test("a board of another link version is named once, and not asked for reports", () => {
  const { desk, gateway, pass } = deskOf(SITE);
  gateway.linkVersion = 9;
  desk.restart();
  gateway.report(2, heartbeat());
  pass(10);
  expect([desk.warnings, desk.reports]).toEqual([[expect.stringMatching(/^usb speaks link 9.*flash it again/)], []]);
});

test("copies and strangers are counted, and do not clog the gateway", () => {
  const { desk, gateway, pass } = deskOf(SITE);
  for (const wait of [1, 2300, 200]) {
    gateway.report(2, heartbeat(), { sequence: 9 });
    gateway.report(77, heartbeat());
    pass(wait);
  }
  expect([gateway.queue, desk.station.counts]).toMatchObject([[], { reports: 1, duplicates: 2, strangers: 3 }]);
  // No copy lives this long, so the node has rebooted.
  gateway.report(2, heartbeat(), { sequence: 9 });
  pass(1);
  expect(desk.reports).toHaveLength(2);
  // It has again, and has come upon a number that is remembered.
  gateway.report(2, heartbeat({ charge: 9 }), { sequence: 9 });
  pass(1);
  expect(desk.reports).toHaveLength(3);
});

test("a scenario that is not the boards' is noticed, once", () => {
  const { desk, gateway, pass } = deskOf(SITE);
  pass(3, () => gateway.report(2, heartbeat({ x: 5 })));
  expect(desk.warnings).toEqual([]);
  pass(3, () => [3, 77].forEach((origin) => gateway.report(origin, heartbeat({ x: 5, y: 5 }))));
  expect(desk.warnings).toEqual(
    [/^node 3 was told a place 5.00 m from/, /no node has/].map((text) => expect.stringMatching(text)),
  );
});

test("no sound frame, whatever it holds, stops the station or puts anything but numbers in its picture", () => {
  const { desk, gateway, pass } = deskOf({
    ...SITE,
    barrier: { circle: [0, 0, 9] },
    coverage: { from: [0, 0], to: [5, 5] },
  });
  const random = new Random(1, "frames");
  const bytes = (count: number) =>
    Buffer.from(Array.from({ length: count }, () => (random.next() < 0.3 ? 255 : random.below(256))));
  for (let i = 0; i < 5000; i++) {
    const tag = [16, 17, 34, 48, 66, 80, random.below(256)][random.below(7)];
    gateway.report(1 + random.below(4), { tag, data: bytes(random.below(24)) });
    const type = [0x40 + random.below(4), 0x80 + random.below(6), random.below(256)][random.below(3)];
    if (i % 5 === 0) gateway.write(encodeFrame({ type, number: random.below(50), body: bytes(random.below(40)) }));
    pass(0.1);
  }
  pass(5);
  expect(desk.reports).toHaveLength(5000);
  const places = [
    ...desk.picture.nodes.values(),
    ...[...desk.picture.targets.values()].flatMap(({ fix }) => fix ?? []),
  ];
  expect(places.filter(({ x, y }) => !Number.isFinite(x) || !Number.isFinite(y))).toEqual([]);
});

test("the count of missing reports is that of the holes in each node's numbers, in any order and across the wrap", () => {
  for (let seed = 1; seed <= 50; seed++) {
    const random = new Random(seed, "numbers");
    const sequences = new Sequences();
    const come = Array.from({ length: 900 }, (_, i) => ({ i, at: i + 100 * random.next() }))
      .filter(() => random.next() < 0.8)
      .sort((a, b) => a.at - b.at)
      .map(({ i }) => i);
    expect(come.filter((i) => sequences.hear("n", (65_000 + i) & 0xffff))).toEqual([]);
    expect(sequences.missing).toBe(Math.max(...come) - Math.min(...come) + 1 - come.length);
  }
});
