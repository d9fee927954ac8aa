import { once } from "node:events";
import { readFileSync, statSync, writeFileSync } from "node:fs";
import { type IncomingMessage, request, type ServerResponse } from "node:http";
import { connect } from "node:net";
import { hostname } from "node:os";
import { join } from "node:path";
import { PassThrough } from "node:stream";
import { text } from "node:stream/consumers";
import { describe, expect, onTestFinished, test } from "vitest";
import { reportDecoder, startStation, type StationOptions } from "../../../index.js";
import { Access } from "../../../io/station/http/access.js";
import { Events, MOST_STREAMS, MOST_UNSENT_BYTES } from "../../../io/station/http/events.js";
import { MOST_BODY_BYTES } from "../../../io/station/http/exchange.js";
import { MOST_CONNECTIONS } from "../../../io/station/http/server.js";
import { keyFromSeed } from "../../../sim/simulation.js";
import { Picture } from "../../../station/live/picture.js";
import { fix, heartbeat } from "../../station/live/gateway.js";
import { collected } from "../../station/support.js";
import { eventually } from "../../support/broker.js";
import { scratch } from "../../support/cli.js";
import { node, numbered } from "./site.js";

const ODD_NAMES = ["'); DROP TABLE reports; --", "__proto__", '<b>"a/+#é'];
const FILES = {
  "nodes.csv": `id,lon,lat\ngate,4.9,52.37\n${ODD_NAMES.map((id, i) => `"${id.replace('"', '""')}",${4.9 + 1e-4 * (i % 2)},${52.37 + 5e-5 * (i + 1)}`).join("\n")}`,
  "site.yaml": JSON.stringify({
    seed: 1,
    nodes: "nodes.csv",
    targets: [
      {
        id: ODD_NAMES[0],
        path: [
          [0, 4.90002, 52.37005],
          [30, 4.90008, 52.3701],
        ],
      },
    ],
    sensing: { range: 20 },
    tracking: { k: 3 },
    network: { heartbeat: 5 },
    gateway: "gate",
  }),
  "plan.svg": '<?xml version="1.0"?>\n<svg xmlns="http://www.w3.org/2000/svg"/>',
};

async function started(options: Partial<StationOptions> = {}, folder = scratch(FILES)) {
  const given = { data: join(folder, "data"), simulate: { speed: 50 }, listen: "127.0.0.1:0", ...options };
  const station = await startStation(join(folder, "site.yaml"), given);
  onTestFinished(() => station.close());
  const authorization = `Bearer ${readFileSync(station.tokenFile, "utf8")}`;
  const begin = async (path: string, headers = {}, body?: string) => {
    const asked = request(new URL(path, station.url), {
      method: body === undefined ? "GET" : "POST",
      headers,
      agent: false,
    });
    return (await once(asked.end(body), "response"))[0] as IncomingMessage;
  };
  const ask = async (...args: Parameters<typeof begin>) => {
    const response = await begin(...args);
    return { status: response.statusCode, headers: response.headers, body: await text(response) };
  };
  const get = async (path: string) => JSON.parse((await ask(path)).body);
  const reach = (t: number) => eventually(() => expect(station.state().t).toBeGreaterThan(t));
  return { station, folder, authorization, begin, ask, get, reach };
}

test("names stay text, places come in degrees too, and all of it outlasts a restart", async () => {
  const { station, folder, get, reach } = await started();
  await reach(60);
  const nodes = await get("/api/nodes");
  expect(nodes.map(({ id }: { id: string }) => id).sort()).toEqual([...ODD_NAMES, "gate"].sort());
  expect(nodes.find(({ id }: { id: string }) => id === "gate")).toMatchObject({
    ...{ longitude: expect.closeTo(4.9, 7), latitude: expect.closeTo(52.37, 7), charge: 1, awake: true },
  });
  const tracks = await get("/api/tracks");
  const [{ id, points, degrees }] = tracks;
  expect([id, points.length > 25, degrees.length]).toEqual([ODD_NAMES[0], true, points.length]);
  points.forEach(([t]: number[], i: number) => expect(degrees[i][0]).toBeCloseTo(4.90002 + 2e-6 * t, 5));
  expect(await get(`/api/tracks?id=${encodeURIComponent(id)}&id=nobody`)).toEqual(tracks);
  const past = await get("/api/state?at=15");
  expect(past.targets).toMatchObject([{ present: true }]);
  station.setSettings({ heartbeat: 7 });
  await station.close();
  const end = station.state().t;

  const again = await started({}, folder);
  expect(await again.get(`/api/tracks?until=${end}`)).toEqual(tracks);
  expect(await again.get("/api/state?at=15")).toEqual(past);
  // The same seed numbers its reports as before, and they are no copies.
  await again.reach(end + 60);
  expect((await again.get(`/api/tracks?from=${end}`))[0].points.length).toBeGreaterThan(25);
  expect((await again.get("/api/health")).counts.duplicates).toBe(0);
  expect(await again.get("/api/settings")).toEqual({ heartbeat: 7 });
  expect((await again.get("/api/series")).length).toBeGreaterThan(9);
});

describe("access", () => {
  test("a command needs the token, which only its owner can read", async () => {
    const { station, ask, get, authorization } = await started();
    expect(statSync(station.tokenFile).mode & 0o077).toBe(0);
    for (const headers of [{}, { authorization: "Bearer " }, { authorization: authorization.slice(0, -1) }]) {
      expect((await ask("/api/settings", headers, '{"heartbeat": 30}')).status).toBe(401);
      expect((await ask("/api/simulation", headers, '{"action": "kill", "node": "gate"}')).status).toBe(401);
    }
    await eventually(async () => expect(await get("/api/settings")).toEqual({ heartbeat: 5 }));
    expect(await ask("/api/settings", { authorization }, '{"heartbeat": 30}')).toMatchObject({
      status: 200,
      body: '{"heartbeat":30}',
    });
  });

  test("another site's page is refused, by Host and by Origin, even with the token", async () => {
    const { station, ask, authorization } = await started({ allowedHosts: ["Proxy.example"] });
    const statuses = (...all: object[]) =>
      Promise.all(all.map(async (headers) => (await ask("/api/nodes", headers)).status));
    const { origin } = new URL(station.url);
    expect(
      await statuses({ origin }, { host: "localhost:1" }, { host: "[::1]" }, { host: "proxy.example", authorization }),
    ).toEqual([200, 200, 200, 200]);
    const strangers = [
      { host: "other.example" },
      { host: "127.0.0.1.other.example" },
      { host: "localhost@other.example" },
      { origin: "http://other.example" },
      { origin: "null" },
      { origin: "http://127.0.0.1:1" },
    ];
    expect(await statuses(...strangers.map((one) => ({ ...one, authorization })))).toEqual(strangers.map(() => 403));
    expect(await statuses({ host: "proxy.example" })).toEqual([401]);
    const page = await ask("/", { host: "proxy.example" });
    expect([page.status, page.body.includes("<canvas"), page.body.includes("__proto__")]).toEqual([401, true, false]);
  });

  test.each(["0.0.0.0", "::", "192.0.2.7"])("on %s, reading needs the token too", (address) => {
    const access = new Access("secret", address, []);
    for (const host of ["127.0.0.1:8470", "192.0.2.7:8470", `${hostname()}.local`]) {
      expect(access.judge({ host })).toEqual({ read: false, command: false });
      expect(access.judge({ host, authorization: "Bearer secret" })).toEqual({ read: true, command: true });
    }
    expect(() => access.judge({ host: "other.example", authorization: "Bearer secret" })).toThrow("--allow-host");
  });

  test("neither the network's key nor the token is served or stored", async () => {
    const { station, folder, ask, reach, authorization } = await started();
    await reach(30);
    const paths = [
      "/",
      "/metrics",
      "/token",
      "/../site.yaml",
      ...["site", "state", "reports", "health", "settings"].map((name) => `/api/${name}`),
    ];
    const answers = await Promise.all(paths.map((path) => ask(path)));
    expect(answers.map(({ status }) => status)).toEqual([200, 200, 404, 404, 200, 200, 200, 200, 200]);
    await station.close();
    const all = Buffer.concat([
      ...answers.map(({ body }) => Buffer.from(body)),
      readFileSync(join(folder, "data/history.db")),
    ]);
    const key = Buffer.from(keyFromSeed(1));
    for (const secret of [key, key.toString("hex"), authorization.slice(7)]) expect(all.includes(secret)).toBe(false);
  });
});

test("a bad request is told its cause, and changes nothing", async () => {
  const { station, ask, authorization, reach } = await started();
  await reach(1);
  const cases: [string, string | undefined, number, string][] = [
    ["/api/settings", "{", 400, "not JSON"],
    ["/api/settings", "[]", 400, "by name"],
    ["/api/settings", '{"heartbeat": 0}', 400, "from 1 to 1800"],
    ["/api/settings", '{"heartbeat": 1801}', 400, "from 1 to 1800"],
    ["/api/settings", '{"heartbeat": "30"}', 400, "must be a number"],
    ["/api/settings", '{"heartbeat": 30, "__proto__": 1}', 400, "is not a setting"],
    ["/api/settings", `{"heartbeat": 30${" ".repeat(MOST_BODY_BYTES)}}`, 413, "4096 bytes"],
    ["/api/simulation", '{"action": "kill"}', 400, "give"],
    ["/api/simulation", '{"action": "kill", "node": "x"}', 400, "no node"],
    ["/api/nodes", "{}", 405, "GET"],
    ["/api/state?at=noon", undefined, 400, "at: must be a number"],
    ["/api/tracks?most=1", undefined, 400, "from 2"],
    ["/api/plan", undefined, 404, "--plan"],
    ["/constructor", undefined, 404, "no such route"],
  ];
  for (const [path, body, status, cause] of cases) {
    expect(await ask(path, { authorization }, body), path).toMatchObject({
      status,
      body: expect.stringContaining(cause),
    });
  }
  const unmeasured = { authorization, "transfer-encoding": "chunked" };
  expect((await ask("/api/settings", unmeasured, `{"heartbeat": 30${" ".repeat(50_000)}}`)).status).toBe(413);
  expect(station.state().settings).toEqual({ heartbeat: 5 });
});

describe("clients", () => {
  test("past the limit of pages are refused, until one closes", async () => {
    const { begin, ask } = await started();
    const pages = await Promise.all(Array.from({ length: MOST_STREAMS }, () => begin("/api/events")));
    for (const page of pages) page.on("error", () => {});
    expect(await ask("/api/events")).toMatchObject({ status: 503, body: expect.stringContaining("32 pages") });
    pages[0].destroy();
    await eventually(async () => expect((await begin("/api/events")).on("error", () => {}).statusCode).toBe(200));
  });

  test("past the limit of connections are hung up on", async () => {
    const { station, ask } = await started();
    const sockets = [];
    while (sockets.length < MOST_CONNECTIONS) {
      sockets.push(connect(Number(new URL(station.url).port), "127.0.0.1").on("error", () => {}));
      await once(sockets.at(-1)!, "connect");
    }
    await expect(ask("/api/nodes")).rejects.toThrow();
    for (const socket of sockets) socket.destroy();
    await eventually(() => ask("/api/nodes"));
  });

  test("that send requests ahead of their turn are hung up on", async () => {
    const { station } = await started();
    const socket = connect(Number(new URL(station.url).port), "127.0.0.1");
    let answers = "";
    socket.on("data", (data) => (answers += data)).on("error", () => {});
    socket.write("GET /api/events HTTP/1.1\r\nHost: localhost\r\n\r\n".repeat(3));
    await new Promise((resolve) => socket.on("close", resolve));
    expect(answers).not.toContain("event: truth");
  });

  test("that read nothing are dropped, and the others miss nothing", async () => {
    const picture = new Picture();
    const events = new Events({
      picture,
      health: () => ({ t: 0, historyFrom: 0, diskProblem: null, brokerConnected: null }),
    });
    onTestFinished(() => events.close());
    const [slow, quick] = [0, 1].map(() => {
      const stream = new PassThrough();
      events.open(Object.assign(stream, { writeHead: () => stream }) as unknown as ServerResponse);
      return stream;
    });
    let read = "";
    quick.on("data", (data) => (read += data));
    const nodes = numbered(4000).map((id) => node(id));
    for (let t = 1; t <= 5; t++) {
      events.changed({ t, nodes });
      await eventually(() => expect(read.includes(`event: update\ndata: {"t":${t},`)).toBe(true));
      expect(slow.writableLength).toBeLessThan(2 * MOST_UNSENT_BYTES);
    }
    expect([slow.destroyed, quick.destroyed]).toEqual([true, false]);
  });
});

describe("the start", () => {
  test("serves a site plan where it was put, with no right to run scripts", async () => {
    const folder = scratch(FILES);
    const { ask, get } = await started(
      { plan: { file: join(folder, "plan.svg"), corners: [4.901, 52.369, 4.899, 52.371] } },
      folder,
    );
    const { headers, body } = await ask("/api/plan");
    expect([body, headers["content-type"]]).toEqual([FILES["plan.svg"], "image/svg+xml"]);
    expect(headers["content-security-policy"]).toContain("sandbox");
    const [[west, south], [east, north]] = (await get("/api/site")).plan;
    expect([east - west, north - south].map(Math.round)).toEqual([136, 223]);
  });

  test("refuses what it cannot use, by name", async () => {
    const { station, folder } = await started();
    const refused = (options: Partial<StationOptions>, cause: string | RegExp) =>
      expect(started({ data: join(folder, "other"), ...options }, folder)).rejects.toThrow(cause);
    await refused({ data: join(folder, "data", ".") }, "is in use by another station");
    await refused({ listen: new URL(station.url).host }, "another program is listening there");
    await refused({ listen: "8470" }, "must be HOST:PORT");
    await refused({ data: join(folder, "site.yaml") }, "cannot be made a data folder");
    await refused({ simulate: undefined }, "--port DEVICE or --simulate");
    await refused({ simulate: undefined, ports: ["a", "a"] }, "a is given twice");
    await refused({ simulate: { images: true } }, "needs a board");
    await refused({ set: ["firmware=tracker"] }, "sends no reports");
    await refused({ site: "" }, "--site");
    await refused({ keepDays: 0 }, "--keep-days");
    await refused({ plan: { file: station.tokenFile, corners: [4, 52, 5, 53] } }, "must be a PNG");
    await refused({ plan: { file: join(folder, "plan.svg"), corners: [4.9, 52, 4.9, 52] } }, "opposite corners");
    writeFileSync(join(folder, "other/token"), "\n");
    await refused({}, /token: must hold at least 16/);
    writeFileSync(join(folder, "site.yaml"), "nodes: nodes.csv");
    await refused({}, "gateway: is missing");
  });

  test("keeps a rehearsal out of a real site's history", async () => {
    const folder = scratch(FILES);
    const { station } = await started({ simulate: undefined, ports: [join(folder, "absent")] }, folder);
    await eventually(() => expect(station.state().gateways).toMatchObject([{ status: "unplugged" }]));
    await station.close();
    await expect(started({}, folder)).rejects.toThrow("is the history of a real site");
  });
});

test("the library decodes a gateway's records, with or without the site", () => {
  const decode = reportDecoder(join(scratch(FILES), "site.yaml"));
  const { tag, data } = collected(3, heartbeat({ x: 1.5, y: -2, charge: 51 }), { age: 2, sequence: 9 });
  const plain = { report: "heartbeat", sequence: 9, hops: 1, age: 2, x: 1.5, y: -2, charge: 0.2, awake: true };
  expect(reportDecoder()(tag, data)).toEqual({ ...plain, node: "3", parent: "1" });
  const degrees = { longitude: expect.closeTo(4.900047, 6), latitude: expect.closeTo(52.370057, 6) };
  expect(decode(tag, data)).toEqual({ ...plain, ...degrees, node: "__proto__", parent: "gate" });
  expect(decode(tag, collected(1, fix(4, 1, 2, 0.25)).data)).toMatchObject({
    target: "4",
    x: 1,
    y: 2,
    uncertainty: 0.25,
  });
  expect(decode(tag, collected(1, { tag: 200, data: Uint8Array.of(171) }).data)).toMatchObject({
    report: "other",
    tag: 200,
    data: "ab",
  });
  expect(decode(tag + 1, data)).toBeUndefined();
});
