// The whole command, with real processes, ports, a broker and a browser.
import { execFile, execFileSync } from "node:child_process";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import sqlite from "node-sqlite3-wasm";
import { expect, onTestFinished, test, vi } from "vitest";
import { Random } from "../../base/random.js";
import { emulatedPlatform } from "../../io/scenario/images.js";
import { loadScenario, type ScenarioDocument } from "../../io/scenario/index.js";
import { Rehearsal } from "../../sim/live/rehearsal.js";
import type { NodeState } from "../../station/live/state.js";
import { CHROMIUM } from "../report/support.js";
import { heartbeat, MadeUpGateway } from "../station/live/gateway.js";
import { Broker, MOSQUITTO } from "../support/broker.js";
import { launch } from "../support/browser.js";
import { picket, PICKET, scratch } from "../support/cli.js";
import { Ledger } from "../support/ledger.js";
import { expectText, openLivePage, setHeartbeat } from "../support/live-page.js";
import { profile } from "../support/sim.js";
import { Pty, SOCAT, StationProcess } from "../support/station.js";
import { ARM_GCC, testWith, toolPath } from "../support/tools.js";

const SQLITE = { command: "sqlite3", packages: "sqlite3" };
const PRLIMIT = { command: "prlimit", packages: "util-linux" };
const SITE: ScenarioDocument = {
  seed: 1,
  board: "microbit",
  nodes: { grid: { count: 9, spacing: 6 } },
  targets: { randomWaypoint: { count: 2 } },
  sensing: { range: 10, period: 0.5 },
  tracking: { k: 3 },
  network: { heartbeat: 2 },
  gateway: "1",
};
/** Simulated seconds of any one outage, however slow the machine is. The queues hold that much. */
const LONGEST_OUTAGE = 4;

// Twenty-five starts of the station take long on a busy machine.
vi.setConfig({ testTimeout: 900_000 });

const eventually = <T>(check: () => T | Promise<T>) => vi.waitFor(check, { timeout: 280_000, interval: 100 });
const siteFolder = (document: ScenarioDocument) => scratch({ "site.json": JSON.stringify(document) });

function start(folder: string, ...flags: string[]) {
  const args = ["station", "site.json", "--data", "data", "--listen", "127.0.0.1:0", "--json", ...flags];
  const station = new StationProcess([process.execPath, PICKET, ...args], { cwd: folder });
  onTestFinished(() => station.stop("SIGKILL").then(() => {}));
  return station;
}

async function ptyIn(folder: string, name = "port") {
  const pty = new Pty(join(folder, name));
  onTestFinished(() => pty.unplug());
  return pty.plug();
}

/** A simulated network in this process, with each gateway behind a pseudo-terminal. It keeps to the wall clock. */
async function network(document: ScenarioDocument, images = false) {
  const folder = siteFolder(document);
  const scenario = loadScenario(join(folder, "site.json"));
  const platform = images ? await emulatedPlatform(scenario, profile("full")) : undefined;
  const rehearsal = new Rehearsal(scenario, profile("full"), { platform });
  const ptys = await Promise.all(rehearsal.serials.map(({ gateway }) => ptyIn(folder, `port${gateway}`)));
  rehearsal.serials.forEach((serial, i) => {
    serial.onData = (bytes) => ptys[i].write(bytes);
    ptys[i].onData = (bytes) => serial.write(bytes);
  });
  const ledger = new Ledger(rehearsal);
  let stopsAt = LONGEST_OUTAGE;
  const clock = setInterval(() => rehearsal.runUntil(Math.min(stopsAt, rehearsal.seconds + 0.02)), 20);
  onTestFinished(() => clearInterval(clock));
  const reports = async (station: StationProcess) => (await station.get("health")).counts.reports;
  let auditedFrom: number | undefined;
  const awaitReports = (station: StationProcess, from: number, until: number) =>
    eventually(async () => {
      const { lost } = ledger.audit(await station.get("reports"), from, until);
      expect(lost === 0 || rehearsal.seconds > until + 40).toBe(true);
    });
  return {
    folder,
    ptys,
    ports: ptys.flatMap(({ path }) => ["--port", path]),
    beginOutage: () => void (stopsAt = rehearsal.seconds + LONGEST_OUTAGE),
    /** Waits until reports come again, and those from before the outage are in, so that outages do not add up. */
    async endOutage(station: StationProcess) {
      await eventually(async () => expect((await station.get("state")).gateways).toMatchObject(ptys.map(() => ({}))));
      const began = Math.min(rehearsal.seconds, stopsAt - LONGEST_OUTAGE);
      stopsAt = Infinity;
      const before = await reports(station);
      await eventually(async () => expect(await reports(station)).toBeGreaterThan(before));
      if (auditedFrom !== undefined) await awaitReports(station, auditedFrom, began);
    },
    /** Of all that is made from now until the function that it gives is called. */
    beginAudit() {
      const from = (auditedFrom = rehearsal.seconds);
      return async (station: StationProcess, what: string) => {
        const until = rehearsal.seconds;
        await awaitReports(station, from, until);
        expect(await station.stop()).toBe(0);
        const audit = ledger.audit(storedIn(folder, "SELECT node, sequence FROM reports"), from, until);
        console.log(`${what}: ${JSON.stringify(audit)}`);
        expect(audit).toMatchObject({ lost: 0, doubled: 0, invented: 0 });
        expect(audit.made).toBeGreaterThan(20);
      };
    },
  };
}

/** Reads the file of a station that has stopped, which must be sound. */
function storedIn<Row>(folder: string, sql: string) {
  const db = new sqlite.Database(join(folder, "data/history.db"));
  try {
    db.exec("PRAGMA locking_mode = EXCLUSIVE");
    expect(db.all("PRAGMA integrity_check")).toEqual([{ integrity_check: "ok" }]);
    return db.all(sql) as Row[];
  } finally {
    db.close();
  }
}

testWith(ARM_GCC, SOCAT)("killed twenty times, it loses and doubles no report of a network of images", async () => {
  const random = new Random(1, "kills");
  const site = await network(SITE, true);
  let station = await start(site.folder, ...site.ports).ready;
  await site.endOutage(station);
  const endAudit = site.beginAudit();
  for (let kill = 0; kill < 20; kill++) {
    await sleep(800 * random.next());
    const shown: NodeState[] = await station.get("nodes");
    site.beginOutage();
    await station.stop("SIGKILL");
    if (kill % 4 === 0) {
      const starting = start(site.folder, ...site.ports);
      starting.ready.catch(() => {});
      await sleep(1000 * random.next());
      await starting.stop("SIGKILL");
    }
    station = await start(site.folder, ...site.ports).ready;
    const heard = new Map((await station.get("nodes")).map(({ id, lastHeard }: NodeState) => [id, lastHeard]));
    for (const { id, lastHeard } of shown) expect(heard.get(id)).toBeGreaterThanOrEqual(lastHeard);
    await site.endOutage(station);
  }
  await endAudit(station, "twenty kills");
});

testWith(SOCAT)("either of two ports, unplugged twenty times, is shown so and picked up again", async () => {
  const random = new Random(1, "plugs");
  const site = await network({ ...SITE, gateway: ["1", "9"] });
  const station = await start(site.folder, ...site.ports).ready;
  const expectStatus = (port: string, status: string) =>
    eventually(async () =>
      expect((await station.get("state")).gateways).toContainEqual(expect.objectContaining({ id: port, status })),
    );
  await site.endOutage(station);
  for (const { path } of site.ptys) await expectStatus(path, "connected");
  const endAudit = site.beginAudit();
  for (let round = 0; round < 20; round++) {
    const pty = site.ptys[random.below(2)];
    await sleep(500 * random.next());
    site.beginOutage();
    await pty.unplug();
    await expectStatus(pty.path, "unplugged");
    await pty.plug();
    await site.endOutage(station);
    await expectStatus(pty.path, "connected");
  }
  const alerts: { text: string }[] = await station.get("alerts");
  expect(alerts.filter(({ text }) => text.endsWith("is unplugged"))).toHaveLength(20);
  await endAudit(station, "twenty unpluggings");
});

testWith(SOCAT, MOSQUITTO)(
  "a broker that is killed twenty times costs no report, and has the right state afterwards",
  async () => {
    const random = new Random(1, "broker");
    const [site, broker] = [await network(SITE), await Broker.started()];
    const station = await start(site.folder, ...site.ports, "--mqtt", broker.url).ready;
    await site.endOutage(station);
    const endAudit = site.beginAudit();
    for (let kill = 0; kill < 20; kill++) {
      await sleep(1200 * random.next());
      await broker.stop();
      await sleep(300 * random.next());
      await broker.start();
    }
    site.beginOutage();
    await eventually(async () => {
      const retained = [...(await broker.retained("picket/site/node/+")).values()].map((json) => JSON.parse(json));
      const nodes = await station.get("nodes");
      expect([nodes.length, new Set(retained)]).toEqual([9, new Set(nodes)]);
    });
    await site.endOutage(station);
    await endAudit(station, "twenty absences of the broker");
    expect((await broker.retained("picket/site/status")).get("picket/site/status")).toBe("offline");
  },
);

testWith(SOCAT, PRLIMIT)("a full disk is told, leaves a sound history, and costs no report", async () => {
  const site = await network(SITE);
  let station = await start(site.folder, ...site.ports).ready;
  const limitFiles = (bytes: number | string) =>
    execFileSync("prlimit", [`--pid=${station.child.pid}`, `--fsize=${bytes}:`]);
  await site.endOutage(station);
  const endAudit = site.beginAudit();
  for (const cure of ["room", "kill", "room"]) {
    await sleep(1000);
    site.beginOutage();
    limitFiles(30_000);
    await eventually(async () =>
      expect((await station.get("health")).diskProblem).toMatch(/history.db cannot be written.*full/),
    );
    expect((await station.post("settings", { heartbeat: 9 })).status).toBe(503);
    const [shown, stored] = [await station.get("state"), await station.get(`state?at=${2 ** 40}`)];
    expect(shown.nodes).toEqual(stored.nodes);
    expect(station.stderr).toContain("reports wait in the network");
    if (cure === "room") limitFiles("unlimited");
    else station = await station.stop("SIGKILL").then(() => start(site.folder, ...site.ports).ready);
    await site.endOutage(station);
  }
  await endAudit(station, "three full disks");
});

testWith(
  ARM_GCC,
  MOSQUITTO,
  CHROMIUM,
)("thirty images report to the page, the history and a broker, and obey the page", async () => {
  const folder = siteFolder({ ...SITE, nodes: { grid: { count: 30, spacing: 6 } }, network: { heartbeat: 20 } });
  const [broker, browser] = [await Broker.started(), await launch(toolPath(CHROMIUM)!)];
  onTestFinished(() => browser.close());
  const station = await start(folder, "--simulate", "--images", "--speed", "10", "--mqtt", broker.url).ready;
  const page = await openLivePage(browser, station.withToken);
  await expectText(page, "#headlines", "30 of 30");
  for (const target of ["t1", "t2"]) await expectText(page, "#targets", new RegExp(`${target}± \\d`));
  await setHeartbeat(page, 4);
  await page.close();
  await eventually(async () => {
    const reports: { node: string; t: number; report: string }[] = await station.get("reports");
    const obeys = (id: string) => {
      const [last, before] = reports.filter(({ node, report }) => node === id && report === "heartbeat").reverse();
      return Math.abs(last?.t - before?.t - 4) < 0.2;
    };
    expect((await station.get("nodes")).filter(({ id }: NodeState) => obeys(id))).toHaveLength(30);
  });
  const { t, speed, counts } = await station.get("health");
  expect(await station.stop()).toBe(0);
  const fixes = storedIn<{ target: string; t: number; x: number; y: number }>(folder, "SELECT * FROM fixes");
  const retained = await broker.retained("picket/site/#");
  console.log(`thirty images: ${JSON.stringify({ t, speed, fixes: fixes.length, ...counts })}`);
  expect([...retained.keys()].filter((topic) => topic.includes("/node/"))).toHaveLength(30);
  for (const target of ["t1", "t2"]) {
    expect(fixes.filter((fix) => fix.target === target).length).toBeGreaterThan(5);
    const published = JSON.parse(retained.get(`picket/site/target/${target}`)!);
    expect(fixes.some((fix) => fix.target === target && Math.abs(fix.t - published.t) < 0.5)).toBe(true);
  }
});

testWith(SQLITE)("another program may read the history while it runs, and a kill then loses nothing", async () => {
  const folder = siteFolder({ ...SITE, board: undefined });
  const station = await start(folder, "--simulate", "--speed", "5").ready;
  for (const file of ["history.db", "history.db.live"]) {
    const count = () => Number(execFileSync("sqlite3", [join(folder, "data", file), "SELECT count(*) FROM reports"]));
    await eventually(() => expect(count()).toBeGreaterThan(0));
  }
  const before = (await station.get("reports")).length;
  await eventually(async () => expect((await station.get("reports")).length).toBeGreaterThan(before));
  const shown = await station.get("reports");
  await station.stop("SIGKILL");
  const again = await start(folder, "--simulate", "--speed", "0.001").ready;
  expect(await again.get("reports")).toEqual(expect.arrayContaining(shown));
});

test("thirty simulated nodes close a barrier on its orders", async () => {
  const folder = siteFolder({
    seed: 3,
    nodes: { random: { count: 30, width: 60, height: 60 } },
    barrier: { circle: [30, 30, 35] },
    sensing: { range: 4.2, period: 0.5 },
    gateway: "1",
  });
  const station = await start(folder, "--simulate", "--speed", "100").ready;
  await eventually(async () => {
    const offRing = (await station.get("nodes")).map(({ x, y }: NodeState) =>
      Math.abs(Math.hypot(x - 30, y - 30) - 35),
    );
    expect(offRing).toEqual(Array(30).fill(expect.closeTo(0, 1)));
    expect((await station.get("state")).barrier).toEqual({ covered: 1 });
  });
  const series: { t: number; barrierCovered: number }[] = await eventually(async () => {
    const samples = await station.get("series");
    return (expect(samples.at(-1).barrierCovered).toBe(1), samples);
  });
  console.log(`the barrier is known to be closed at ${series.find(({ barrierCovered }) => barrierCovered === 1)!.t} s`);
});

test.each([
  [[], "give either --port DEVICE or --simulate"],
  [["--port", "p", "--speed", "2"], "cannot be used with"],
  [["--simulate", "--speed", "0"], "above 0"],
  [["--simulate", "--plan", "plan.png"], "--plan and --plan-corners go together"],
  [["--simulate", "--mqtt", "http://localhost"], "--mqtt: must be"],
])("%j is refused", (flags, cause) => {
  const { status, stderr } = picket(["station", "site.json", "--data", "data", ...flags], siteFolder(SITE));
  expect([status, stderr]).toEqual([2, expect.stringContaining(cause)]);
});

testWith(SOCAT)("monitor decodes a gateway's reports in the site's names", async () => {
  const folder = siteFolder({ nodes: ["gate", "shed"].map((id, x) => ({ id, x, y: 0 })), gateway: "gate" });
  const pty = await ptyIn(folder);
  const gateway = new MadeUpGateway(
    (bytes) => pty.write(bytes),
    () => 1,
  );
  gateway.report(2, heartbeat({ x: 1 }));
  pty.onData = (bytes) => gateway.receive(bytes);
  const args = ["monitor", "--port", pty.path, "--scenario", "site.json", "--take-reports", "--count", "1"];
  const { stdout } = await promisify(execFile)(process.execPath, [PICKET, ...args], { cwd: folder });
  const decoded = { node: "shed", report: "heartbeat", x: 1, y: 0, parent: "gate", charge: 1, awake: true };
  expect(JSON.parse(stdout)).toMatchObject({ report: "collected", origin: 2, tag: 34, decoded });
  expect(gateway.keeps).toBe(false);
});
