import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished } from "vitest";
import { Random } from "../../../base/random.js";
import { MOST_UNACKNOWLEDGED } from "../../../io/station/mqtt/connection.js";
import { MOST_QUEUED_EVENTS } from "../../../io/station/mqtt/outbox.js";
import { Broker, eventually, MOSQUITTO } from "../../support/broker.js";
import { testWith } from "../../support/tools.js";
import { agrees, alert, node, numbered, publish, siteOf, statusIs, target } from "./site.js";

const withBroker = testWith(MOSQUITTO);
const count = (text: string, part: string) => text.split(part).length - 1;

/** Stands between the station and the broker. `answer` may change or swallow what the broker sends. */
async function relayTo(broker: Broker) {
  const sockets: Socket[] = [];
  const server = createServer((station) => {
    const onward = connect(broker.port, "127.0.0.1");
    sockets.push(station, onward);
    station.on("error", () => {}).pipe(onward);
    onward.on("error", () => {}).on("data", (bytes: Buffer) => station.write(relay.answer(bytes)));
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  const cut = () => sockets.forEach((socket) => socket.destroy());
  onTestFinished(() => (cut(), void server.close()));
  const url = `mqtt://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const relay = { url, cut, answer: (bytes: Buffer) => bytes };
  return relay;
}

withBroker("killed at twenty random moments, the broker is brought back to the picture each time", async () => {
  const [broker, ids, random] = [await Broker.started(), numbered(200), new Random(15)];
  const { publisher, picture, change } = publish({ url: broker.url, discovery: "homeassistant" }, siteOf(ids));
  const changeSome = () => {
    const t = picture.t + 1;
    const [oldest] = picture.alerts.values();
    change({
      nodes: numbered(5).map(() => node(ids[random.below(200)], { lastHeard: t, silent: random.next() < 0.2 })),
      targets: [target(`t${random.below(10)}`, { fix: { x: random.next(), y: 0, t, uncertainty: 1 } })],
      gateways: [{ id: "port", node: "1", status: random.next() < 0.5 ? "connected" : "unplugged" }],
      alerts: [oldest && random.next() < 0.5 ? { ...oldest, until: t } : alert(t)],
      settings: { heartbeat: 1 + random.below(60) },
    });
  };
  const changeFor = async (steps: number) => {
    for (let i = 0; i < steps; i++) await sleep(5, changeSome());
  };
  for (let kill = 0; kill < 20; kill++) {
    await eventually(() => expect(publisher.connected).toBe(true));
    // These moments span the survey, the sending of everything, and the calm after it.
    await changeFor(random.below(80));
    changeSome();
    await broker.stop();
    await changeFor(25 + random.below(10));
    await broker.start();
    await changeFor(random.below(10));
    if (random.next() < 0.5) await agrees(broker, picture);
  }
  await agrees(broker, picture);
  const configs = 6 + 4 * ids.length + 3 * picture.targets.size;
  await eventually(async () => expect((await broker.retained("homeassistant/#")).size).toBe(configs));
});

withBroker("a broker that starts late, and one that comes back with old values, are each told of once", async () => {
  const broker = await Broker.stopped({ persistent: true });
  const { publisher, picture, change, warnings } = publish({ url: broker.url }, siteOf(["1"]));
  change({ nodes: [node("1")] });
  await eventually(() => expect(warnings).toHaveLength(1));
  await sleep(400);
  await broker.start();
  await agrees(broker, picture);
  await broker.stop("SIGTERM");
  await eventually(() => expect(publisher.connected).toBe(false));
  change({ nodes: [node("1", { charge: 0.1 })] });
  await sleep(400);
  await broker.start();
  await agrees(broker, picture);
  const name = `the MQTT broker at ${broker.url}`;
  expect(warnings).toEqual([
    `${name} cannot be reached: connect ECONNREFUSED 127.0.0.1:${broker.port} (the station keeps trying)`,
    `${name} is connected`,
    expect.stringContaining(`${name} is lost: `),
    `${name} is connected`,
  ]);
});

withBroker("a frozen broker is sent one window of messages, and then only the newest values", async () => {
  const broker = await Broker.started();
  const sent = await broker.watch("picket/yard/node/+");
  const options = { url: broker.url, patienceSeconds: 600 };
  const { picture, change } = publish(options, siteOf(numbered(10)));
  await statusIs(broker, "online");
  broker.freeze();
  for (let i = 1; i <= 50_000; i++) change({ nodes: [node(String(1 + (i % 10)), { lastHeard: i })] });
  broker.thaw();
  await agrees(broker, picture);
  await eventually(() => expect(sent.filter(({ payload }) => JSON.parse(payload).lastHeard > 49_990)).toHaveLength(10));
  expect(sent.length).toBeLessThanOrEqual(MOST_UNACKNOWLEDGED + 10);
});

withBroker("what was left in an abandoned connection does not land on newer values", async () => {
  const broker = await Broker.started();
  const { publisher, picture, change, warnings } = publish({ url: broker.url, patienceSeconds: 1 }, siteOf(["1"]));
  await statusIs(broker, "online");
  const sent = await broker.watch("picket/yard/node/1");
  broker.freeze();
  for (let i = 0; i < 500; i++) change({ nodes: [node("1", { lastHeard: i })] });
  await eventually(() => expect(publisher.connected).toBe(false));
  expect(warnings[0]).toMatch(/is lost: (no answer in 1 s|Keepalive timeout)/);
  await sleep(300);
  broker.thaw();
  await agrees(broker, picture);
  const times = sent.map(({ payload }) => JSON.parse(payload).lastHeard);
  expect(times).toEqual(times.toSorted((a, b) => a - b));
});

withBroker("a broker that answers only pings is left, and is sent the unacknowledged alerts again", async () => {
  const broker = await Broker.started();
  const [relay, alerts] = [await relayTo(broker), await broker.watch("picket/yard/alert")];
  const { picture, change, warnings } = publish({ url: relay.url, patienceSeconds: 2 }, siteOf(["1"]));
  change({ alerts: [alert(1)] });
  await agrees(broker, picture);
  await sleep(100);
  const PINGRESP = 0xd0;
  relay.answer = (bytes) => (warnings.length > 0 || bytes[0] === PINGRESP ? bytes : Buffer.alloc(0));
  change({ alerts: [alert(2), alert(3)] });
  await eventually(() => expect(alerts.map(({ payload }) => JSON.parse(payload).id)).toEqual([1, 2, 3, 2, 3]));
  expect(warnings[0]).toContain("is lost: no answer in 2 s");
  await agrees(broker, picture);
});

withBroker("when the station vanishes, the will says so", async () => {
  const broker = await Broker.started();
  const relay = await relayTo(broker);
  publish({ url: relay.url }, siteOf(["1"]));
  await statusIs(broker, "online");
  relay.answer = () => Buffer.alloc(0);
  relay.cut();
  await statusIs(broker, "offline");
  relay.answer = (bytes) => bytes;
  relay.cut();
  await statusIs(broker, "online");
});

withBroker("a refused subscription is told of once, and the picture is published all the same", async () => {
  const broker = await Broker.started();
  const [relay, SUBACK, REFUSED] = [await relayTo(broker), 0x90, 0x80];
  relay.answer = (bytes) => (bytes[0] === SUBACK ? bytes.fill(REFUSED, 4, 2 + bytes[1]) : bytes);
  const { picture, change, warnings } = publish({ url: relay.url }, siteOf(["1"]));
  for (const lastHeard of [1, 2]) {
    change({ nodes: [node("1", { lastHeard })] });
    await agrees(broker, picture);
    relay.cut();
  }
  expect(count(warnings.join(), "refuses a subscription")).toBe(1);
});

withBroker("of too many waiting alerts the oldest are dropped, with one warning", async () => {
  const broker = await Broker.started();
  const alerts = await broker.watch("picket/yard/alert");
  const { change, warnings } = publish({ url: broker.url }, siteOf(["1"]));
  const ids = numbered(MOST_QUEUED_EVENTS + 500).map(Number);
  for (const id of ids) change({ alerts: [alert(id, { until: 11 })] });
  await eventually(() => expect(alerts.at(-1)?.payload).toContain(`"id":${ids.at(-1)},`));
  expect(alerts.map(({ payload }) => JSON.parse(payload).id)).toEqual(ids.slice(500));
  expect(warnings).toEqual([expect.stringContaining("alerts behind")]);
});

withBroker("closing waits for neither a frozen broker nor an absent one, and ends the tries", async () => {
  const [frozen, absent] = [await Broker.started(), await Broker.stopped()];
  const open = publish({ url: frozen.url, patienceSeconds: 3600 }, siteOf(["1"]));
  await statusIs(frozen, "online");
  frozen.freeze();
  const opening = publish({ url: frozen.url, patienceSeconds: 3600 }, siteOf(["1"], { name: "other" }));
  const waiting = publish({ url: absent.url }, siteOf(["1"]));
  await eventually(() => expect(waiting.warnings).toHaveLength(1));
  await waiting.publisher.close();
  await absent.start();
  await Promise.all([open, opening].map(({ publisher }) => publisher.close()));
  expect(absent.log).not.toContain("New connection");
  expect([...open.warnings, ...opening.warnings]).toEqual([]);
  frozen.thaw();
  await statusIs(frozen, "offline");
});

withBroker("two stations of one name are told so, and then nothing more", async () => {
  const broker = await Broker.started();
  const [{ warnings }] = [1, 2].map(() => publish({ url: broker.url }, siteOf(["1"])));
  await eventually(() => expect(warnings.at(-1)).toContain("has another station the same --site?"));
  const [told, connections] = [warnings.length, count(broker.log, "New client")];
  await eventually(() => expect(count(broker.log, "New client")).toBeGreaterThanOrEqual(connections + 4));
  expect(warnings).toHaveLength(told);
});
