// The station under load, and its history after a month. An argument, `load`, `heap` or `history`, picks one part.
// SECONDS_OF_LOAD and RATE change the load's length and its reports a second.
import { readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { chromium } from "playwright-core";
import { packagePath } from "../../base/paths.js";
import { Random } from "../../base/random.js";
import type { ScenarioDocument } from "../../io/scenario/index.js";
import { DAY_SECONDS } from "../../base/time.js";
import { History } from "../../io/station/history/history.js";
import { Desk } from "../station/live/desk.js";
import { fix, heartbeat, MadeUpGateway } from "../station/live/gateway.js";
import { deploy } from "../station/support.js";
import { Pty, StationProcess } from "../support/station.js";
import { cpuSeconds, target } from "./measure.js";
import { folder } from "./process.js";

const SECONDS = Number(process.env.SECONDS_OF_LOAD ?? 1800);
const RATE = Number(process.env.RATE ?? 500);
const [NODES, PAGES, TARGETS] = [1000, 5, 50];
/** Each has a line of 115,200 baud, and is given 100 reports a second. */
const GATEWAYS = Math.ceil(RATE / 100);
const BYTE_MS = 10_000 / 115_200;
const COLUMNS = Math.ceil(Math.sqrt(NODES));

const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1];
const walker = (number: number, t: number) => {
  const angle = number + t / 100;
  return fix(number, 155 + 3 * number * Math.cos(angle), 155 + 3 * number * Math.sin(angle));
};

async function gatewayOn(pty: Pty, address: number) {
  let freeAtMs = 0;
  const paced = (bytes: Uint8Array) => {
    freeAtMs = Math.max(freeAtMs, performance.now()) + bytes.length * BYTE_MS;
    unsent.push({ bytes, atMs: freeAtMs });
  };
  const unsent: { bytes: Uint8Array; atMs: number }[] = [];
  const gateway = new MadeUpGateway(paced, () => performance.now() / 1000, address);
  pty.onData = (bytes) => gateway.receive(bytes);
  await pty.plug();
  setInterval(() => {
    while (unsent[0]?.atMs <= performance.now()) pty.write(unsent.shift()!.bytes);
  }, 4).unref();
  setInterval(() => gateway.status(), 1000).unref();
  return gateway;
}

const SITE: ScenarioDocument = {
  nodes: { grid: { count: NODES, spacing: 10 } },
  sensing: { range: 10 },
  coverage: { from: [-5, 150], to: [315, 160] },
};

/** A tenth of the reports are fixes, and the rest heartbeats. Nine nodes in ten are awake, and they keep changing. */
function makeReport(gateways: MadeUpGateway[], made: number, t: number, random: Random): void {
  const isFix = made % 10 === 0;
  const index = isFix ? random.below(NODES) : (made - Math.ceil(made / 10)) % NODES;
  const place = { x: 10 * (index % COLUMNS), y: 10 * Math.floor(index / COLUMNS) };
  const state = { ...place, parent: index, charge: 255 - Math.floor(t / 600), sensing: Number(random.next() < 0.9) };
  gateways[index % gateways.length].report(
    index + 1,
    isFix ? walker(1 + ((made / 10) % TARGETS), t) : heartbeat(state),
  );
}

async function underLoad() {
  const ids = Array.from({ length: GATEWAYS }, (_, i) => String(i + 1));
  writeFileSync(join(folder, "site.json"), JSON.stringify({ ...SITE, gateway: ids }));
  const ptys = ids.map((id) => new Pty(join(folder, `port${id}`)));
  const gateways = await Promise.all(ptys.map((pty, i) => gatewayOn(pty, i + 1)));
  const flags = [
    "--data",
    "data",
    "--listen",
    "127.0.0.1:0",
    "--json",
    ...ptys.flatMap(({ path }) => ["--port", path]),
  ];
  const command = [process.execPath, packagePath("bin/picket.js"), "station", "site.json", ...flags];
  const station = new StationProcess(command, { cwd: folder });
  const browser = await chromium.launch({ executablePath: "/usr/bin/chromium" });
  try {
    await station.ready;
    const pages = await Promise.all(Array.from({ length: PAGES }, () => browser.newPage()));
    await Promise.all(pages.map((page) => page.goto(station.url)));
    const proc = (name: string) => readFileSync(`/proc/${station.child.pid}/${name}`, "utf8");
    const stationSeconds = () =>
      proc("stat")
        .split(" ")
        .slice(13, 15)
        .reduce((sum, ticks) => sum + Number(ticks) / 100, 0);
    const random = new Random(1, "load");
    const [beganMs, cpuBefore, resident] = [performance.now(), stationSeconds(), [] as number[]];
    let [made, mostWaiting] = [0, 0];
    for (let t = 0; t < SECONDS; await sleep(10), t = (performance.now() - beganMs) / 1000) {
      for (; made < RATE * t; made++) makeReport(gateways, made, t, random);
      mostWaiting = Math.max(mostWaiting, ...gateways.map(({ queue }) => queue.length));
      if (t >= resident.length) resident.push(Number(/VmRSS:\s*(\d+)/.exec(proc("status"))![1]) / 1024);
    }
    const busy = (stationSeconds() - cpuBefore) / SECONDS;
    await sleep(3000);
    const { counts } = await station.get("health");
    const headlines = await Promise.all(pages.map((page) => page.locator("#headlines").textContent()));
    await station.stop();
    const fifths = [0, 1, 2, 3, 4].map((i) => median(resident.slice((i * SECONDS) / 5, ((i + 1) * SECONDS) / 5)));
    const bytes = statSync(join(folder, "data/history.db")).size / counts.reports;
    console.log(`${NODES} nodes, ${RATE} reports a second through ${GATEWAYS} gateways, ${PAGES} pages, ${SECONDS} s`);
    console.log(`made ${made}, stored ${counts.reports}; at most ${mostWaiting} waited behind a gateway`);
    console.log(`${(100 * busy).toFixed(0)}% of a core; ${bytes.toFixed(0)} bytes of history for each report`);
    console.log(`resident MiB, the median of each fifth: ${fifths.map((mib) => mib.toFixed(0)).join(", ")}`);
    target("share of the reports stored", counts.reports / made, ">=", 1);
    target(
      "pages that show every node",
      headlines.filter((text) => /1,?000 of 1,?000/.test(text!)).length,
      ">=",
      PAGES,
    );
    // For ten minutes the numbers that are remembered of each node, to drop copies, are still filling up.
    target("memory in the last fifth, over the third", fifths[4] / fifths[2], "<=", 1.05);
  } finally {
    await Promise.all([browser.close(), station.stop("SIGKILL"), ...ptys.map((pty) => pty.unplug())]);
  }
}

/** A station and its history on a clock that runs as fast as they can. `each` makes the reports of one batch. */
function fill(
  history: History,
  site: ScenarioDocument,
  seconds: number,
  step: number,
  each: (gateway: MadeUpGateway, t: number) => void,
) {
  const desk = new Desk(deploy({ ...site, gateway: "1" }), () => {});
  const gateway = new MadeUpGateway(
    (bytes) => desk.port.receive(bytes, desk.now),
    () => desk.now,
  );
  gateway.keeps = false;
  for (const { station } = desk; desk.now <= seconds; desk.now += step) {
    each(gateway, desk.now);
    station.step(desk.now);
    const batch = station.takeBatch(desk.now);
    if (batch) history.store(batch, station.picture, 1);
    station.batchStored();
    station.speak(desk.now);
  }
}

/** The same load for a simulated hour, with no pages. Unlike resident memory, the heap after a collection does not wander. */
function heapOverAnHour() {
  setFlagsFromString("--expose-gc");
  const collect = runInNewContext("gc");
  const [history, random, mib] = [new History(join(folder, "hour.db"), 1), new Random(1, "load"), [] as number[]];
  let made = 0;
  fill(history, SITE, 3600, 1, (gateway, t) => {
    for (; made < RATE * t; made++) makeReport([gateway], made, t, random);
    if (t === 0 || t % 600 !== 0) return;
    collect();
    const { heapUsed, external } = process.memoryUsage();
    mib.push((heapUsed + external) / 2 ** 20);
  });
  history.close();
  console.log(`MiB of heap and buffers after each ten minutes: ${mib.map((one) => one.toFixed(1)).join(", ")}`);
  target("heap after 60 minutes, over that after 20", mib[5] / mib[1], "<=", 1.05);
}

/** What a station stores of 60 nodes and a walker, by a batch a minute: two reports a second. */
function historyOf(days: number): History {
  const history = new History(join(folder, `${days}.db`), days);
  fill(history, { nodes: { grid: { count: 60, spacing: 10 } } }, days * DAY_SECONDS, 60, (gateway, t) => {
    for (let i = 1; i <= 60; i++) {
      gateway.report(i, heartbeat({ x: i }), { age: 60 - i });
      gateway.report(1, walker(1, t + i), { age: 60 - i });
    }
  });
  return history;
}

function afterAMonth() {
  const histories = [1, 30].map((days) => ({ days, history: historyOf(days), seconds: new Map<string, number[]>() }));
  const random = new Random(1, "hours");
  for (let round = 0; round < 100; round++) {
    for (const { days, history, seconds } of histories) {
      const from = 600 + random.next() * (days * DAY_SECONDS - 5000);
      const hour = { from, until: from + 3600 };
      const { queries, journal } = history;
      const questions = {
        reports: () => [...queries.reports(hour)].length / 7200,
        tracks: () => [...queries.fixes("1", hour)].length / 3600,
        charts: () => [...queries.samples(hour, 400)].length / 60,
        picture: () => journal.pictureAt(from)!.nodes.size / 60,
      };
      for (const [name, ask] of Object.entries(questions)) {
        const before = cpuSeconds();
        if (Math.abs(ask() - 1) > 0.02) throw new Error(`the ${name} of an hour are not whole`);
        seconds.set(name, [...(seconds.get(name) ?? []), cpuSeconds() - before]);
      }
    }
  }
  for (const { days, history } of histories) {
    history.close();
    console.log(`${days} days of two reports a second: ${(statSync(history.file).size / 2 ** 20).toFixed(0)} MiB`);
  }
  for (const name of histories[0].seconds.keys()) {
    const [day, month] = histories.map(({ seconds }) => 1000 * median(seconds.get(name)!));
    target(`${name}: ${month.toFixed(1)} ms in a month, over ${day.toFixed(1)} ms in a day`, month / day, "<=", 1.5);
  }
}

const PARTS = { load: underLoad, heap: heapOverAnHour, history: afterAMonth };
for (const [name, part] of Object.entries(PARTS)) if (name === (process.argv[2] ?? name)) await part();
