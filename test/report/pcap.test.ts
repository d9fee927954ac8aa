import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { packagePath } from "../../base/paths.js";
import { Random } from "../../base/random.js";
import { encodeRecord } from "../../host/records/layout.js";
import { movementRecords } from "../../host/records/movement.js";
import { pcapHeader, pcapRecord } from "../../report/files/pcap.js";
import { DISSECTOR_FILE, withCurrentRecords } from "../../scripts/dissector.js";
import type { Frame } from "../../sim/core/radio/medium.js";
import { AdvertFlag, batchContent, BatchFlag, beaconContent, EPOCH_BITS_SHIFT } from "../assembly/net/frames.js";
import { NO_ROUTE, Port, receiptContent, Urgency } from "../assembly/net/frames.js";
import { scratch } from "../support/cli.js";
import { testWith } from "../support/tools.js";
import { BUSY, sharedSim, TSHARK } from "./support.js";

const LUA = ["-X", `lua_script:${packagePath(DISSECTOR_FILE)}`];
const TRAILER = Array<number>(14).fill(0);

/** Each frame's values of these fields. */
function tshark(file: string, fields: string[], options: string[] = LUA): Record<string, string[]>[] {
  const args = [
    "-n",
    "-r",
    file,
    ...options,
    "-T",
    "fields",
    "-E",
    "aggregator=|",
    ...fields.flatMap((f) => ["-e", f]),
  ];
  const env = { ...process.env, HOME: scratch() };
  const { status, stdout, stderr } = spawnSync("tshark", args, { encoding: "utf8", env, maxBuffer: 1 << 28 });
  expect(status, stderr).toBe(0);
  expect(stderr).not.toMatch(/lua/i);
  const valuesOf = (cell: string) => (cell ? cell.split("|") : []);
  const lines = stdout.split("\n").slice(0, -1);
  return lines.map((line) => Object.fromEntries(line.split("\t").map((cell, i) => [fields[i], valuesOf(cell)])));
}

function captureOf(payloads: number[][]): string {
  const frameOf = (payload: number[]) =>
    ({ source: 1, destination: 0xffff, sequence: 0, acknowledges: -1, payload: Uint8Array.from(payload) }) as Frame;
  const records = payloads.map((payload, i) => Buffer.from(pcapRecord(i, frameOf(payload))));
  return join(scratch({ "made.pcap": Buffer.concat([pcapHeader(), ...records]) }), "made.pcap");
}

const all = (frames: Record<string, string[]>[], field: string) => frames.flatMap((frame) => frame[field]);
const numbers = (frames: Record<string, string[]>[], field: string) => all(frames, field).map(Number);

const busy = sharedSim(BUSY);
const ring = sharedSim({
  version: 1,
  seed: 1,
  duration: 8,
  nodes: [0, 2, 7].map((x, i) => ({ id: `r${i}`, x, y: 1 })),
  targets: [
    {
      id: "fox",
      path: [
        [0, 3, 1],
        [1, 4, 1],
      ],
    },
  ],
  tracking: { policy: "interval" },
  sensing: { range: 6 },
  barrier: { circle: [0, 0, 4] },
});

test("the dissector's records are what `npm run generate` writes", () => {
  const lua = readFileSync(packagePath(DISSECTOR_FILE), "utf8");
  expect(lua).toContain('layout("report.fix"');
  expect(lua).toBe(withCurrentRecords(lua));
});

testWith(TSHARK)("tshark alone reads each frame of the trace as 802.15.4, with a good checksum", () => {
  const fields = ["frame.time_epoch", "wpan.frame_type", "wpan.seq_no", "wpan.fcs_ok", "wpan.src16", "wpan.dst16"];
  const read = tshark(busy().path("frames.pcap"), fields, []).map((frame) =>
    fields.flatMap((f) => frame[f]).map(Number),
  );
  const sent = busy()
    .trace()
    .filter(({ type }) => type === "frame" || type === "ack")
    .map(({ t, type, sequence, source, destination }) =>
      type === "ack" ? [t, 2, sequence, 1] : [t, 1, sequence, 1, source, destination],
    );
  expect(sent.filter(([, type]) => type === 2).length).toBeGreaterThan(10);
  expect(read).toEqual(sent);
});

testWith(TSHARK)("the dissector reads from a run's frames what the nodes reported", () => {
  const names = `port damaged time notice.target notice.claim neighbour.xMm neighbour.yMm sensor.xMm sensor.yMm
    range.rangeMm track.target report.fix.xMm report.heartbeat.xMm setting.heartbeat.periodUs`.split(/\s+/);
  const fields = ["frame.time_epoch", "wpan.src16", "_ws.lua.error", ...names.map((name) => `picket.${name}`)];
  const frames = tshark(busy().path("frames.pcap"), fields, [...LUA, "-Y", "wpan.frame_type == 1"]);
  const trace = busy().trace();
  const placeOf = (address: number) => trace.find((record) => record.type === "node" && record.address === address);

  expect(new Set(numbers(frames, "picket.port"))).toEqual(new Set([2, 3, 4, 5, 6, 9, 10]));
  expect([...all(frames, "picket.damaged"), ...all(frames, "_ws.lua.error")]).toEqual([]);
  expect(new Set(all(frames, "picket.notice.claim"))).toEqual(new Set(["bid", "lease", "release"]));
  const { target } = trace.find(({ type }) => type === "target");
  for (const field of ["notice", "track"])
    expect(new Set(numbers(frames, `picket.${field}.target`))).toEqual(new Set([target]));
  expect(new Set(numbers(frames, "picket.setting.heartbeat.periodUs"))).toEqual(new Set([5e6]));

  const toMm = (metres: number) => 1000 * metres;
  expect(new Set(numbers(frames, "picket.report.heartbeat.xMm"))).toEqual(new Set([0, 4, 8, 12].map(toMm)));
  const fixes = trace.filter(({ report }) => report === "fix").map(({ xMm }) => xMm);
  expect(all(frames, "picket.report.fix.xMm").length).toBeGreaterThan(5);
  for (const xMm of numbers(frames, "picket.report.fix.xMm")) {
    expect(Math.min(...fixes.map((fix) => Math.abs(fix - xMm)))).toBeLessThan(0.1);
  }
  for (const frame of frames) {
    const [t, source] = ["frame.time_epoch", "wpan.src16"].map((field) => Number(frame[field][0]));
    const { x, y } = placeOf(source);
    expect(Math.abs(Number(frame["picket.time"][0]) - t)).toBeLessThan(0.5);
    const place = ["neighbour.xMm", "neighbour.yMm", "sensor.xMm", "sensor.yMm"].flatMap((f) => frame[`picket.${f}`]);
    if (place.length > 0) expect(place.map(Number)).toEqual([toMm(x), toMm(y)]);
    // Ranges are reckoned for an instant two scans back.
    const share = (t - 2 * BUSY.sensing.period - 2) / 26;
    for (const rangeMm of frame["picket.range.rangeMm"]) {
      expect(Math.abs(Number(rangeMm) / 1000 - Math.hypot(12 * share - x, 1 + 10 * share - y))).toBeLessThan(0.5);
    }
  }
});

testWith(TSHARK)("each receipt in a run answers a batch of its child, and takes no more than that held", () => {
  const names = ["batch.number", "report.collected.origin", "receipt.frame", "receipt.taken"];
  const fields = ["wpan.src16", "wpan.dst16", ...names.map((name) => `picket.${name}`)];
  const batches = new Map<string, number>();
  let taken = 0;
  for (const frame of tshark(busy().path("frames.pcap"), fields)) {
    const [[source], [destination], [number], origins, [answered], [count]] = fields.map((field) => frame[field]);
    if (number) batches.set(`${source} ${destination} ${number}`, origins.length);
    if (!answered) continue;
    expect(Number(count)).toBeLessThanOrEqual(batches.get(`${destination} ${source} ${answered}`)!);
    taken += Number(count);
  }
  expect(taken).toBeGreaterThan(10);
});

testWith(TSHARK)("it reads each field of a call, a receipt and a batch, and sums them up", () => {
  const advert = { phase: 1e9, version: 2, epoch: 3, rank: 4, cost: NO_ROUTE, keeper: 6, age: 7 };
  const neighbour = { crowdSlots: 8, charge: 9, xMm: -10, yMm: 11, dutyRangeMm: 12 };
  const receipt = { level: 2, frame: 200, taken: 1 };
  const report = { ageUs: 5, origin: 7, sequence: 9, hops: 300, tag: 200, length: 2, urgency: Urgency.state };
  const call = beaconContent({ ...advert, ...neighbour, flags: AdvertFlag.call | AdvertFlag.lost }).with(
    0,
    Port.discovery,
  );
  const batch = batchContent({ number: 200, flags: BatchFlag.wantsTime | (21 << EPOCH_BITS_SHIFT), reports: [report] });
  const contents = [call, receiptContent({ ...receipt, cost: 16, flags: AdvertFlag.timed }), batch];
  const named = (record: string, values: Record<string, number>) =>
    Object.entries(values).map(([name, value]) => [`picket.${record}.${name}`, value] as const);
  const expected = [
    [...named("advert", { ...advert, timed: 0, call: 1, lost: 1, moved: 0 }), ...named("neighbour", neighbour)],
    [...named("advert", { cost: 16, timed: 1, call: 0 }), ...named("receipt", receipt)],
    [...named("batch", { more: 0, wantsTime: 1, wantsEpoch: 0, epochBits: 21 }), ...named("report.collected", report)],
  ];
  const fields = [...new Set(expected.flat().map(([field]) => field)), "picket.damaged", "_ws.col.Info"];
  const frames = tshark(captureOf(contents.map((content) => [...content, ...TRAILER])), fields);
  // Releases of tshark differ in how they print a flag.
  const valueOf = ([text]: string[]) => ({ True: 1, False: 0 })[text] ?? Number(text);
  expect(frames.map((frame, i) => expected[i].map(([field]) => [field, valueOf(frame[field])]))).toEqual(expected);
  expect(all(frames, "picket.damaged")).toEqual([]);
  expect(all(frames, "_ws.col.Info")).toEqual([
    "Discovery: call, on duty, no route, lost",
    "Receipts: 1 taken of batch 200, cost 16",
    "Collection: batch 200, tag 200 #9 of 7",
  ]);
});

testWith(TSHARK)("it reads a roll call, and the ends that open a frame under `interval`", () => {
  const fields = ["damaged", "member.address", "member.xMm", "ends.leftMm", "ends.rightMm", "notice.target"];
  const options = [...LUA, "-o", "picket.interval:TRUE"];
  const frames = tshark(
    ring().path("frames.pcap"),
    fields.map((name) => `picket.${name}`),
    options,
  );
  expect(all(frames, "picket.damaged")).toEqual([]);
  const members = numbers(frames, "picket.member.xMm");
  const addresses = numbers(frames, "picket.member.address");
  expect([1, 2, 3].map((address) => members[addresses.indexOf(address)])).toEqual([0, 2000, 7000]);
  const rights = numbers(frames, "picket.ends.rightMm");
  expect(new Set(numbers(frames, "picket.ends.leftMm").map((left, i) => rights[i] - left))).toEqual(new Set([12_000]));
  expect(new Set(numbers(frames, "picket.notice.target")).size).toBe(1);
});

testWith(TSHARK)("it reads orders, tags and users' ports, and marks damage without failing", () => {
  const { orders, order } = movementRecords.settings;
  const two = [7, 9].flatMap((address) => [...encodeRecord(order, { xMm: -address, yMm: 0, address }).data]);
  const { tag, data } = encodeRecord(orders, { digest: 1, members: 2, go: 1 }, two);
  const made = [
    [6, 1, 0, 0, 0, tag, data.length, ...data, ...TRAILER],
    [1, 0xab, 0xcd],
    [200, 0x12, 0x34, ...TRAILER],
    [4, 1, 2, 3, ...TRAILER],
    [6, 1, 0, 0, 0, tag, 99, 1, ...TRAILER],
  ];
  const random = new Random(1, "frames");
  const below = (bound: number) => Math.floor(bound * random.next());
  const noise = Array.from({ length: 3000 }, () =>
    Array.from({ length: 1 + below(116) }, (_, i) => below(i === 0 ? 12 : [4, 100, 256][below(3)])),
  );
  const fields = ["picket.port", "picket.damaged", "picket.data", "picket.setting.order.xMm", "_ws.lua.error"];
  const frames = tshark(captureOf([...made, ...noise]), fields);
  expect(frames[0]["picket.setting.order.xMm"]).toEqual(["-7", "-9"]);
  expect(all(frames.slice(0, 3), "picket.data")).toEqual(["abcd", "1234"]);
  expect(frames.slice(0, 5).map((frame) => frame["picket.damaged"].length)).toEqual([0, 0, 0, 1, 1]);
  expect(numbers(frames, "picket.port")).toEqual([...made, ...noise].map(([port]) => port));
  expect(all(frames, "_ws.lua.error")).toEqual([]);
});
