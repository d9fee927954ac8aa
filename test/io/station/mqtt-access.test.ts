import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer as httpServer } from "node:http";
import { createServer as httpsServer } from "node:https";
import { type AddressInfo, connect } from "node:net";
import { join } from "node:path";
import { Command } from "commander";
import { expect, onTestFinished, test } from "vitest";
import { createWebSocketStream, WebSocketServer } from "ws";
import { InputError } from "../../../base/errors.js";
import { addMqttOptions, brokerOptions, type MqttFlags } from "../../../cli/options/mqtt.js";
import { authority, Broker, eventually, MOSQUITTO, OPENSSL } from "../../support/broker.js";
import { scratch } from "../../support/cli.js";
import { testWith } from "../../support/tools.js";
import { publish, siteOf, statusIs } from "./site.js";

const withTls = testWith(MOSQUITTO, OPENSSL);
const PASSWORD = "s3cret/#%@ wörd";

const optionsOf = (...args: string[]) =>
  brokerOptions(addMqttOptions(new Command().exitOverride()).parse(args, { from: "user" }).opts<MqttFlags>());
const station = (...args: string[]) => publish(optionsOf(...args)!, siteOf(["1"]));
const fileOf = (content: string | Uint8Array) => join(scratch({ file: content }), "file");
const triedThrice = (broker: Broker) =>
  eventually(() => expect(broker.log.match(/New connection|OpenSSL Error\[0\]/g)?.length).toBeGreaterThanOrEqual(4));

function refusal(...args: string[]) {
  try {
    optionsOf(...args);
  } catch (error) {
    expect(error).toBeInstanceOf(InputError);
    return (error as InputError).message;
  }
  throw new Error(`accepted: ${args.join(" ")}`);
}

test("the flags become options, with the credentials taken out of the URL", () => {
  expect(optionsOf()).toBeUndefined();
  expect(optionsOf("--mqtt", "mqtt://hub")).toEqual({ url: "mqtt://hub", discovery: "homeassistant" });
  expect(optionsOf("--mqtt", "mqtt://[::1]:9/", "--no-mqtt-discovery")).toEqual({ url: "mqtt://[::1]:9/" });
  expect(optionsOf("--mqtt", `wss://m%40e:${encodeURIComponent(PASSWORD)}@hub/a?b`, "--mqtt-discovery", "a/b")).toEqual(
    {
      url: "wss://hub/a?b",
      username: "m@e",
      password: PASSWORD,
      discovery: "a/b",
    },
  );
  const fromWindows = fileOf(`\ufeff${PASSWORD} \r\n`);
  expect(optionsOf("--mqtt", "mqtt://me@hub", "--mqtt-password-file", fromWindows)?.password).toBe(`${PASSWORD} `);
});

test.each([
  "",
  "hub:1883",
  "http://me:s3cret@hub",
  "me:s3cret@hub",
  "mqtt://",
  "mqtt://me:s3cret@hub:0",
  "mqtt://me:s3cret@hub:70000",
  "mqtt://me:s3cret@hub/topic",
  "mqtt://me:s3cret%@hub",
  "mqtt://me:12/s3cret@hub",
  "ws://me:12/s3cret@hub",
  "ws://me:12?s3cret@hub",
  "ws://me:12#s3cret@hub",
])("the URL %j is refused without being repeated", (url) => {
  expect(refusal("--mqtt", url)).toMatch(/^--mqtt: must be in the form/);
  expect(refusal("--mqtt", url)).not.toContain("s3cret");
});

test("a flag that cannot be meant is refused", () => {
  for (const flag of ["user", "password-file", "ca", "cert", "key", "discovery"]) {
    expect(refusal(`--mqtt-${flag}`, "x")).toBe(`--mqtt-${flag} needs --mqtt`);
  }
  expect(refusal("--no-mqtt-discovery")).toBe("--no-mqtt-discovery needs --mqtt");
  for (const prefix of ["", "a/", "a/+", "#", "$SYS", "a\n", "a/".repeat(600) + "a"]) {
    expect(refusal("--mqtt", "mqtt://hub", "--mqtt-discovery", prefix)).toMatch(/^--mqtt-discovery: must be a topic/);
  }
  const withFile = (url: string, file: string) => refusal("--mqtt", url, "--mqtt-password-file", file);
  expect(refusal("--mqtt", "mqtt://me@hub", "--mqtt-user", "you")).toContain("already has a user");
  expect(refusal("--mqtt", "mqtt://hub", "--mqtt-user", "")).toContain("is empty");
  expect(refusal("--mqtt", "mqtt://hub", "--mqtt-ca", "x")).toContain("need a URL with TLS");
  expect(withFile("mqtt://me:a@hub", fileOf("b"))).toContain("already has a password");
  expect(withFile("mqtt://hub", fileOf("b"))).toContain("a password needs a user");
  expect(withFile("mqtt://me@hub", "absent")).toBe("--mqtt-password-file: absent: no such file");
  expect(withFile("mqtt://me@hub", fileOf("b".repeat(65_536)))).toContain("at most 65535 bytes");
  for (const content of ["\n", "me\ns3cret\n", Uint8Array.of(0xff, 0x61)]) {
    expect(withFile("mqtt://me@hub", fileOf(content))).toMatch(/file: must hold the password alone/);
  }
});

testWith(OPENSSL)("a file that is not the certificate or key it should be is refused by name", () => {
  const { ca, issue } = authority();
  const [own, other] = [issue("own"), issue("other")];
  const tls = (...args: string[]) => refusal("--mqtt", "mqtts://hub", ...args);
  const withKey = (key: string) => tls("--mqtt-cert", own.cert, "--mqtt-key", key);
  const locked = fileOf(execFileSync("openssl", ["pkey", "-in", own.key, "-aes128", "-passout", "pass:word"]));
  const cutShort = fileOf(readFileSync(ca, "utf8") + readFileSync(ca, "utf8").slice(0, 200));
  expect(tls("--mqtt-ca", own.key)).toBe(`--mqtt-ca: ${own.key}: holds no certificate in PEM`);
  expect(tls("--mqtt-ca", cutShort)).toBe(`--mqtt-ca: ${cutShort}: holds a damaged certificate`);
  expect(tls("--mqtt-ca", scratch())).toContain("is a folder");
  expect(tls("--mqtt-cert", own.cert)).toContain("go together");
  expect(tls("--mqtt-key", own.key)).toContain("go together");
  expect(withKey(own.cert)).toBe(`--mqtt-key: ${own.cert}: holds no private key in PEM`);
  expect(withKey(other.key)).toBe(`--mqtt-key: ${other.key}: is not the key of ${own.cert}`);
  expect(withKey(locked)).toContain("has a passphrase");
});

testWith(MOSQUITTO)("a refused password is told of once, never shown, and tried until it is right", async () => {
  const broker = await Broker.started({ users: { me: "another" } });
  const { publisher, warnings } = station("--mqtt", broker.url.replace("//", `//me:${encodeURIComponent(PASSWORD)}@`));
  await triedThrice(broker);
  const refused = "refuses the station: not authorized; check the user name and password (the station keeps trying)";
  expect(warnings).toEqual([`the MQTT broker at ${broker.url} ${refused}`]);
  expect(publisher.connected).toBe(false);
  broker.setup = { users: { me: PASSWORD } };
  await broker.restart();
  await statusIs(broker, "online");
  expect(warnings.at(-1)).toContain("is connected");
  expect(warnings.join()).not.toContain("s3cret");
});

withTls("TLS works with an own authority, a client certificate and a password", async () => {
  const { ca, issue } = authority();
  const broker = await Broker.started({ tls: { ...issue("broker"), clientCa: ca }, users: { me: PASSWORD } });
  const { cert, key } = issue("station");
  const user = ["--mqtt-user", "me", "--mqtt-password-file", fileOf(`${PASSWORD}\n`)];
  const { warnings } = station("--mqtt", broker.url, "--mqtt-ca", ca, "--mqtt-cert", cert, "--mqtt-key", key, ...user);
  await statusIs(broker, "online");
  expect(warnings).toEqual([]);
});

withTls(
  "a broker whose certificate is a stranger's or another host's is sent nothing until that is cured",
  async () => {
    const { ca, issue } = authority();
    for (const tls of [authority().issue("stranger"), issue("elsewhere", "DNS:elsewhere.invalid")]) {
      const broker = await Broker.started({ tls });
      const { warnings } = station("--mqtt", broker.url, "--mqtt-ca", ca);
      await triedThrice(broker);
      expect(warnings).toEqual([expect.stringContaining("has a certificate that is not trusted")]);
      expect(broker.log).not.toContain("New client");
      broker.setup = { tls: issue("broker") };
      await broker.restart();
      await statusIs(broker, "online");
    }
  },
);

withTls("a missing client certificate and a wrong scheme are named as likely causes", async () => {
  const { ca, issue } = authority();
  const [secure, plain] = [await Broker.started({ tls: { ...issue("broker"), clientCa: ca } }), await Broker.started()];
  const anonymous = station("--mqtt", secure.url, "--mqtt-ca", ca);
  await eventually(() => expect(anonymous.warnings.join()).toContain("--mqtt-cert"));
  for (const url of [secure.url.replace("mqtts", "mqtt"), plain.url.replace("mqtt", "mqtts")]) {
    const { warnings } = station("--mqtt", url);
    await eventually(() => expect(warnings.join()).toContain("check the URL's scheme"));
  }
});

/** Debian's Mosquitto may be built without WebSockets, so this takes them for it. */
async function webSocketsTo(broker: Broker, tls?: { cert: string; key: string }) {
  const server = tls ? httpsServer({ cert: readFileSync(tls.cert), key: readFileSync(tls.key) }) : httpServer();
  new WebSocketServer({ server, path: "/mqtt" }).on("connection", (socket) => {
    const [stream, onward] = [createWebSocketStream(socket), connect(broker.port, "127.0.0.1")];
    for (const end of [stream, onward]) end.on("error", () => {});
    stream.pipe(onward).pipe(stream);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  return `${tls ? "wss" : "ws"}://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

withTls("WebSockets work, with and without TLS, and a wrong path or certificate is told of", async () => {
  const [{ ca, issue }, broker] = [authority(), await Broker.started()];
  const [plain, secure] = [await webSocketsTo(broker), await webSocketsTo(broker, issue("broker"))];
  for (const args of [[`${plain}/mqtt`], [`${secure}/mqtt`, "--mqtt-ca", ca]]) {
    const { publisher, warnings } = station("--mqtt", ...args);
    await statusIs(broker, "online");
    await publisher.close();
    await statusIs(broker, "offline");
    expect(warnings).toEqual([]);
  }
  const [astray, wary] = [station("--mqtt", `${plain}/other`), station("--mqtt", `${secure}/mqtt`)];
  await eventually(() => expect(astray.warnings).toEqual([expect.stringContaining("Unexpected server response: 400")]));
  await eventually(() => expect(wary.warnings).toEqual([expect.stringContaining("certificate that is not trusted")]));
});
