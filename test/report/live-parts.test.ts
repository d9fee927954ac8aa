// The parts of the station's page that need no browser.
import { afterEach, expect, test, vi } from "vitest";
import type { SiteDescription } from "../../io/station/api.js";
import { chartSvg } from "../../report/chart.js";
import { alertTitle } from "../../report/live/alerts.js";
import type { Client } from "../../report/live/client.js";
import { errand } from "../../report/live/errand.js";
import { Feed } from "../../report/live/feed.js";
import { Sight } from "../../report/live/sight.js";
import { gatewayText, troublesOf } from "../../report/live/station-panel.js";
import { EventReader, type Handlers, readEvents } from "../../report/live/stream.js";
import { Trails, visitsOf } from "../../report/live/trails.js";
import { DAY, durationText, ELAPSED, HOUR } from "../../report/live/wording.js";
import { Picture } from "../../station/live/picture.js";
import type { Alert, NodeState, TargetState, Update } from "../../station/live/state.js";

afterEach(() => void vi.useRealTimers());

const SITE: SiteDescription = {
  version: 1,
  name: "yard",
  simulated: true,
  nodes: ["a", "b", "c", "d"].map((id, i) => ({ id, x: 10 * i, y: 0, range: 5, gateway: i === 0 })),
};
const HEALTH = { t: 5, historyFrom: 0, diskProblem: null, brokerConnected: null };

const node = (id: string, more: Partial<NodeState> = {}): NodeState => ({
  ...SITE.nodes.find((one) => one.id === id)!,
  ...{ charge: 1, awake: true, lastHeard: 0, silent: false, parent: null, hops: 1, daysLeft: null, battery: null },
  ...more,
});

const fox = (holders: string[], fixedAt?: number): TargetState => ({
  ...{ id: "fox", present: true, holders, lastHeard: 0 },
  fix: fixedAt === undefined ? null : { t: fixedAt, x: fixedAt, y: 7, uncertainty: 1 },
});

const alert = (id: number, until: number | null): Alert => ({
  id,
  kind: "silent",
  subject: "d",
  text: "",
  since: 0,
  until,
});

const sightOf = (update: Update) => new Sight(SITE, new Picture().apply(update), new Trails(), update.t);

test("events are read wherever the stream is cut, and unknown ones are passed over", () => {
  const text =
    ': hello\n\nevent: update\ndata: {"t":\ndata: 1}\n\nevent: toString\ndata: 2\n\nevent: later\ndata: 3\n\n' +
    'event: update\r\ndata: {"t":4}\r\n\r\nevent: update\ndata: {"t":5';
  for (let size = 1; size <= text.length; size++) {
    const times: number[] = [];
    const reader = new EventReader({ update: ({ t }) => times.push(t) } as Partial<Handlers> as Handlers);
    for (let at = 0; at < text.length; at += size) reader.read(text.slice(at, at + size));
    expect(times).toEqual([1, 4]);
  }
});

test("a stream that falls quiet is given up, and one that talks is not", async () => {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  let source: ReadableStreamDefaultController;
  const body = new ReadableStream({ start: (controller) => void (source = controller) });
  const open = async (signal: AbortSignal) => {
    signal.onabort = () => source.error(signal.reason);
    return new Response(body);
  };
  const [ended, health] = [vi.fn(), vi.fn()];
  readEvents(open, { health } as Partial<Handlers> as Handlers).catch(ended);
  for (let beat = 1; beat <= 5; beat++) {
    await vi.advanceTimersByTimeAsync(6000);
    source!.enqueue(new TextEncoder().encode("event: health\ndata: {}\n\n"));
    await vi.advanceTimersByTimeAsync(0);
  }
  expect([health.mock.calls.length, ended.mock.calls.length]).toEqual([5, 0]);
  await vi.advanceTimersByTimeAsync(10_000);
  expect(ended).toHaveBeenCalledOnce();
});

test("calls of a busy errand add up to one more run, even after a failure", async () => {
  vi.useFakeTimers();
  const [job, failed] = [vi.fn().mockRejectedValueOnce("no").mockResolvedValue(undefined), vi.fn()];
  const ask = errand(job, 100, failed);
  for (let i = 0; i < 50; i++) ask();
  await vi.runAllTimersAsync();
  expect([job.mock.calls.length, failed.mock.calls]).toEqual([2, [["no"]]]);
});

test("a node is shown where it says it is, and one never heard where it was surveyed", () => {
  const nodes = [node("a", { x: 3 }), node("b", { awake: null }), node("c", { silent: true })];
  const seen = [...sightOf({ t: 9, nodes, alerts: [alert(1, null)] }).nodes.values()];
  expect(seen.map(({ place, condition, overdue }) => [place[0], condition, overdue])).toEqual([
    [3, "awake", false],
    [10, "heard", false],
    [20, "silent", true],
    [30, "unheard", true],
  ]);
});

test("a target with no fix, or a stale one, is shown among its holders", () => {
  const placeAt = (t: number, target: TargetState) => sightOf({ t, targets: [target] }).present[0].place;
  expect(placeAt(9, fox(["b", "c"]))).toEqual([15, 0]);
  expect(placeAt(9, fox(["b", "c"], 8))).toEqual([8, 7]);
  expect(placeAt(90, fox(["b", "c"], 8))).toEqual([15, 0]);
  expect(placeAt(90, fox([], 8))).toEqual([8, 7]);
  expect(placeAt(9, fox([]))).toBeUndefined();
});

test("a route that stale reports have made a loop is cut", () => {
  const nodes = [node("b", { parent: "c" }), node("c", { parent: "b" }), node("d", { parent: "c" })];
  const route = sightOf({ t: 9, nodes }).routeFrom("d");
  expect(route.map(({ id }) => id)).toEqual(["d", "c", "b"]);
});

test("a trail and the ended alerts stay short however long the page is open", () => {
  const feed = new Feed(SITE, {} as Client, vi.fn(), vi.fn());
  for (let t = 1; t <= 1000; t++) feed.handlers.update({ t, targets: [fox([], t)], alerts: [alert(t, t)] });
  expect([feed.trails.of("fox").length, feed.endedAlerts.length, feed.endedAlerts[0].id]).toEqual([21, 100, 1000]);
  feed.handlers.health({ ...HEALTH, t: 2000 });
  expect(feed.trails.of("fox")).toEqual([]);
});

test("a track is broken where its target was away", () => {
  const visits = visitsOf([0, 1, 2, 3, 500, 501].map((t) => [t, t, 0, 1]));
  expect(visits.map(({ length }) => length)).toEqual([4, 2]);
  expect(visitsOf([])).toEqual([]);
});

test("a full disk and a lost broker are troubles, and having no broker is not", () => {
  const feed = new Feed(SITE, {} as Client, vi.fn(), vi.fn());
  feed.handlers.health(HEALTH);
  expect(troublesOf(feed)).toEqual([]);
  feed.handlers.health({ ...HEALTH, diskProblem: "the disk is full", brokerConnected: false });
  expect(troublesOf(feed)).toEqual(["Nothing can be stored: the disk is full.", "The MQTT broker cannot be reached."]);
});

test("a gateway's line has its port if that is real, and its node if there are several", () => {
  const real = { ...SITE, simulated: false };
  const several = { ...real, nodes: SITE.nodes.map((one) => ({ ...one, gateway: true })) };
  expect([
    gatewayText({ id: "simulated:a", node: "a", status: "connected" }, SITE),
    gatewayText({ id: "./gw", node: "a", status: "unplugged" }, real),
    gatewayText({ id: "./gw", node: "a", status: "connected" }, several),
    gatewayText({ id: "./gw", node: null, status: "silent" }, several),
  ]).toEqual(["connected", "unplugged from ./gw", "node a is connected on ./gw", "not answering on ./gw"]);
});

test("only a confirmed crossing is called one", () => {
  const titles = [false, true].map((confirmed) => alertTitle({ ...alert(1, null), kind: "crossed", confirmed }));
  expect(titles).toEqual(["At the barrier", "Barrier crossed"]);
});

test("elapsed times and ages are worded at every scale", () => {
  expect([59.9, HOUR + 65, 2 * DAY + 1].map((t) => ELAPSED.text(t, t))).toEqual(["0:00:59", "1:01:05", "2 d 0:00:01"]);
  expect([-1, 99, 600, 5 * HOUR, 3 * DAY].map(durationText)).toEqual(["0 s", "99 s", "10 min", "5 h", "3 d"]);
  const labels = (from: number) => ELAPSED.ticks(from, from + 600, 200).map(([, label]) => label);
  expect(labels(10)).toEqual(["5 min", "10 min"]);
  expect(labels(5 * HOUR + 10)).toEqual(["5:05:00", "5:10:00"]);
});

test("a chart's line is broken at a gap, and a count has no fractions on its axis", () => {
  const points = [0, 10, 500, 510].map((t): [number, number] => [t, 1]);
  const chart = {
    title: "Targets",
    fromZero: true,
    counts: true,
    series: [{ name: "present", points, longestGap: 40 }],
  };
  const svg = chartSvg(chart, { bare: true });
  expect(svg).toMatch(/<path d="M[\d. ]+L[\d. ]+M[\d. ]+L[\d. ]+"/);
  expect(svg).not.toMatch(/>0\.\d+</);
});
