import { expect } from "vitest";
import { Picture } from "../../../station/live/picture.js";
import { Broker, eventually, MOSQUITTO } from "../../support/broker.js";
import { testWith } from "../../support/tools.js";
import { agrees, alert, node, numbered, publish, siteOf, statusIs, target } from "./site.js";

const withBroker = testWith(MOSQUITTO);
const parsed = (messages: { payload: string }[]) => messages.map(({ payload }) => JSON.parse(payload));

withBroker("the picture is retained, topic by topic", async () => {
  const broker = await Broker.started();
  const sent = await broker.watch("#");
  const { publisher, change, warnings } = publish({ url: broker.url }, siteOf(numbered(4), { origin: [8, 47] }));
  expect(publisher.connected).toBe(false);
  await statusIs(broker, "online");
  expect(publisher.connected).toBe(true);
  const fix = { x: 3, y: 4, longitude: 8.1, latitude: 47.1, t: 9, uncertainty: 0.5 };
  change({
    nodes: [node("1"), node("2", { awake: false }), node("3", { silent: true })],
    targets: [target("a", { fix }), target("b", { present: false, fix: null })],
    gateways: [{ id: "/dev/ttyACM0", node: "1", status: "connected" }],
    alerts: [alert(1), alert(2, { kind: "open" })],
    coverage: { bestCase: 2, worstCase: 7, supportPath: [[0, 0]], breachPath: [[1, 1]] },
    barrier: { covered: 0.75 },
    settings: { heartbeat: 30 },
  });
  await publisher.close();
  expect(publisher.connected).toBe(false);

  const { "picket/yard/status": status, ...others } = Object.fromEntries(await broker.retained());
  const unlocated = { x: null, y: null, longitude: null, latitude: null, t: null, uncertainty: null };
  expect(status).toBe("offline");
  expect(Object.fromEntries(Object.entries(others).map(([topic, text]) => [topic, JSON.parse(text)]))).toEqual({
    "picket/yard/node/1": node("1"),
    "picket/yard/node/2": node("2", { awake: false }),
    "picket/yard/node/3": node("3", { silent: true }),
    "picket/yard/target/a": { id: "a", present: true, holders: ["1"], lastHeard: 10, ...fix },
    "picket/yard/target/b": { id: "b", present: false, holders: ["1"], lastHeard: 10, ...unlocated },
    "picket/yard/gateway/%2Fdev%2FttyACM0": { id: "/dev/ttyACM0", node: "1", status: "connected" },
    "picket/yard/state": {
      simulated: false,
      nodes: { surveyed: 4, heard: 2, silent: 1, awake: 1 },
      targets: 1,
      gateways: { ports: 1, connected: 1 },
      alertCounts: { gateway: 0, crossed: 0, open: 1, hole: 0, silent: 1, battery: 0 },
      alerts: [alert(2, { kind: "open" }), alert(1)],
      coverage: { bestCase: 2, worstCase: 7 },
      barrier: { covered: 0.75 },
      settings: { heartbeat: 30 },
    },
  });
  await eventually(() => expect(sent.at(-1)).toMatchObject({ topic: "picket/yard/status", payload: "offline" }));
  expect(new Set(sent.map(({ qos }) => qos))).toEqual(new Set([1]));
  await eventually(() => expect(broker.log).toMatch(/Client picket\w{17} disconnected\./));
  expect(warnings).toEqual([]);
});

withBroker("a station that is closed at once still leaves its picture", async () => {
  const broker = await Broker.started();
  await publish(
    { url: broker.url },
    siteOf(["1"]),
    new Picture().apply({ t: 1, nodes: [node("1")] }),
  ).publisher.close();
  const retained = await broker.retained();
  expect(retained.get("picket/yard/status")).toBe("offline");
  expect(JSON.parse(retained.get("picket/yard/node/1")!)).toEqual(node("1"));
});

withBroker("alerts are sent as they begin and end, and the site's state only when it changes", async () => {
  const broker = await Broker.started();
  const [alerts, states] = [await broker.watch("picket/yard/alert"), await broker.watch("picket/yard/state")];
  const before = new Picture().apply({ t: 1, nodes: [node("1")], alerts: [alert(1)] });
  const { publisher, picture, change } = publish({ url: broker.url }, siteOf(["1"]), before);
  await statusIs(broker, "online");
  const events = [alert(2), alert(1, { until: 11 }), alert(2, { until: 12 })];
  for (const event of events) change({ alerts: [event] });
  await agrees(broker, picture);
  change({ nodes: [node("1", { lastHeard: 20 })] });
  const status = await broker.watch("picket/yard/status");
  await publisher.close();
  await eventually(() => expect([parsed(alerts), status.length, states.length]).toEqual([events, 1, 2]));
  expect(parsed(states).map((state) => state.alerts)).toEqual([[alert(1)], []]);
});

withBroker("any name is one level of a topic, and Mosquitto takes it", async () => {
  const ids = ["a/b", "a%2Fb", "+", "#", "\0", "\n", "\x7f", "\x85", "\ud800", "\udc00", "\ufffd", "\ufffe", "\ufdd0"];
  ids.push("\u{1ffff}", "", " ", "$SYS", "Tür 🚪", "__proto__", "x".repeat(70_000), `${"x".repeat(70_000)}y`);
  const broker = await Broker.started();
  const options = { url: broker.url, discovery: "homeassistant" };
  const { change, warnings } = publish(options, siteOf(ids, { name: "north/#1" }));
  change({ nodes: ids.map((id) => node(id)) });
  await eventually(async () => {
    const retained = await broker.retained("picket/north%2F%231/node/+");
    expect([...retained.values()].map((text) => JSON.parse(text).id).sort()).toEqual(ids.toSorted());
  });
  await eventually(async () => expect((await broker.retained("homeassistant/#")).size).toBe(6 + 4 * ids.length));
  expect(warnings).toEqual([]);
});

withBroker("a restarted station clears what its site no longer has, and nothing else", async () => {
  const broker = await Broker.started();
  const options = { url: broker.url, discovery: "homeassistant" };
  const first = publish(options, siteOf(["1", "gone"]));
  const gateways = [{ id: "gone", node: "1", status: "connected" } as const];
  first.change({ nodes: [node("1"), node("gone")], targets: [target("gone")], gateways });
  await statusIs(broker, "online");
  await first.publisher.close();
  const gone = async () => [...(await broker.retained()).keys()].filter((topic) => topic.includes("gone"));
  expect(await gone()).toHaveLength(3 + 4 + 3);
  const others = [
    "picket/yard2/node/9",
    "picket/yard/notes",
    "homeassistant/status",
    "homeassistant/sensor/a/b/config",
  ];
  for (const topic of others) await broker.publish(topic, "theirs", true);

  const history = new Picture().apply({ t: 5, nodes: [node("1", { charge: 0.25 }), node("gone")] });
  const sent = await broker.watch("picket/yard/node/1");
  publish(options, siteOf(["1"]), history);
  await statusIs(broker, "online");
  expect(await gone()).toEqual([]);
  const retained = await broker.retained();
  expect(others.map((topic) => retained.get(topic))).toEqual(others.map(() => "theirs"));
  expect(JSON.parse(retained.get("picket/yard/state")!).nodes).toEqual({ surveyed: 1, heard: 1, silent: 0, awake: 1 });
  await eventually(() => expect(parsed(sent)).toEqual([node("1", { charge: 0.25 })]));
});

withBroker("discovery is sent again when Home Assistant starts, and no other message has any effect", async () => {
  const broker = await Broker.started();
  const sent = await broker.watch("#");
  const { picture, change } = publish({ url: broker.url, discovery: "ha/home" }, siteOf(["1"]));
  const configs = () => sent.filter(({ topic }) => topic.endsWith("/config")).length;
  await eventually(() => expect(configs()).toBe(10));
  await broker.publish("homeassistant/status", "online");
  await eventually(() => expect(configs()).toBe(20));
  await broker.publish("ha/home/status", "online");
  await eventually(() => expect(configs()).toBe(30));

  await broker.publish("homeassistant/status", "offline");
  for (const topic of ["state", "node/1", "settings"]) await broker.publish(`picket/yard/${topic}`, '{"heartbeat":1}');
  for (const lastHeard of [1, 2]) {
    change({ nodes: [node("1", { lastHeard })] });
    await eventually(() =>
      expect(sent.some(({ payload }) => payload.includes(`"lastHeard":${lastHeard},`))).toBe(true),
    );
  }
  expect(configs()).toBe(30);
  expect(picture.settings).toBeUndefined();
});

withBroker("a thousand nodes and ten thousand changes arrive, each node's in order", async () => {
  const broker = await Broker.started();
  const [ids, sent] = [numbered(1000), await broker.watch("picket/yard/node/+")];
  const { picture, change, warnings } = publish({ url: broker.url, discovery: "homeassistant" }, siteOf(ids));
  await statusIs(broker, "online");
  for (let step = 0; step < 100; step++) {
    change({ nodes: ids.filter((_, i) => i % 10 === step % 10).map((id) => node(id, { lastHeard: step })) });
    await new Promise((resolve) => setTimeout(resolve, 2));
  }
  change({ alerts: ids.map((id) => alert(Number(id))) });
  await agrees(broker, picture);
  const newest = new Map<string, number>();
  await eventually(() => expect(parsed(sent).filter(({ lastHeard }) => lastHeard >= 90)).toHaveLength(1000));
  for (const { id, lastHeard } of parsed(sent)) {
    expect(lastHeard).toBeGreaterThan(newest.get(id) ?? -1);
    newest.set(id, lastHeard);
  }
  expect((await broker.retained("homeassistant/#")).size).toBe(4006);
  expect(warnings).toEqual([]);
});
