import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { userInfo } from "node:os";
import { join } from "node:path";
import mqtt, { type IClientOptions } from "mqtt";
import { onTestFinished, vi } from "vitest";
import { scratch } from "./cli.js";
import { type Tool, toolPath } from "./tools.js";

export const MOSQUITTO: Tool = { command: ["mosquitto", "/usr/sbin/mosquitto"], packages: "mosquitto" };
export const OPENSSL: Tool = { command: "openssl", packages: "openssl" };

export interface BrokerSetup {
  /** Passwords by user name. With them, nobody else is let in. */
  users?: Record<string, string>;
  /** Files. With `clientCa`, a client needs a certificate that it has signed. */
  tls?: { cert: string; key: string; clientCa?: string };
  /** Whether retained messages outlive a clean stop. */
  persistent?: boolean;
}

/** Retries `check` until it throws nothing. */
export const eventually = <T>(check: () => T | Promise<T>) => vi.waitFor(check, { timeout: 60_000, interval: 20 });

async function freePorts(count: number) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, "127.0.0.1"));
  await Promise.all(servers.map((server) => once(server, "listening")));
  const ports = servers.map((server) => (server.address() as AddressInfo).port);
  await Promise.all(servers.map((server) => once(server.close(), "close")));
  return ports;
}

/** A Mosquitto on loopback that ends with the test. The test's own clients use a second port, open to all. */
export class Broker {
  /** What it has logged, over all its starts. */
  log = "";
  private readonly folder = scratch();
  private process: ChildProcess | undefined;

  private constructor(
    /** Read at each start. */
    public setup: BrokerSetup,
    readonly port: number,
    private readonly openPort: number,
  ) {
    onTestFinished(() => this.stop());
  }

  /** One that has its port, and is not running yet. */
  static async stopped(setup: BrokerSetup = {}) {
    const [port, openPort] = await freePorts(2);
    return new Broker(setup, port, openPort);
  }

  static async started(setup: BrokerSetup = {}) {
    const broker = await Broker.stopped(setup);
    await broker.start();
    return broker;
  }

  get url() {
    return `${this.setup.tls ? "mqtts" : "mqtt"}://127.0.0.1:${this.port}`;
  }

  async start() {
    const from = this.log.length;
    const child = (this.process = spawn(toolPath(MOSQUITTO)!, ["-c", this.configure()]));
    child.stderr.on("data", (text) => (this.log += text));
    await new Promise<void>((resolve, reject) => {
      child.stderr.on("data", () => /version \S+ running/.test(this.log.slice(from)) && resolve());
      child.on("error", reject).on("close", () => reject(new Error(`Mosquitto ended: ${this.log.slice(from)}`)));
    });
  }

  /** By default it is killed, and loses its retained messages. */
  async stop(signal: "SIGKILL" | "SIGTERM" = "SIGKILL") {
    const child = this.process;
    this.process = undefined;
    if (child?.kill(signal)) await once(child, "close");
  }

  async restart() {
    await this.stop();
    await this.start();
  }

  freeze() {
    this.process!.kill("SIGSTOP");
  }

  thaw() {
    this.process!.kill("SIGCONT");
  }

  /** Every retained message, by topic. */
  retained(filter = "#") {
    return this.briefly(async (client) => {
      const found = new Map<string, string>();
      client.on("message", (topic, payload, { retain }) => retain && found.set(topic, payload.toString()));
      await client.subscribeAsync(filter);
      // Mosquitto answers in order, so this comes after the last of them.
      await client.unsubscribeAsync(filter);
      return found;
    });
  }

  async publish(topic: string, payload: string, retain = false) {
    await this.briefly((client) => client.publishAsync(topic, payload, { qos: 1, retain }));
  }

  /** A list that grows by each message published from now until the broker stops. */
  async watch(filter: string, options: IClientOptions = {}) {
    const client = await this.connect(options);
    onTestFinished(() => void client.end(true));
    const messages: { topic: string; payload: string; qos: number }[] = [];
    client.on("message", (topic, payload, { retain, qos }) => {
      if (!retain) messages.push({ topic, payload: payload.toString(), qos });
    });
    await client.subscribeAsync(filter, { qos: 1 });
    return messages;
  }

  private connect(options: IClientOptions = {}) {
    const own = { clientId: `test-${randomUUID()}`, reconnectPeriod: 0, ...options };
    return mqtt.connectAsync(`mqtt://127.0.0.1:${this.openPort}`, own, false);
  }

  private async briefly<T>(work: (client: mqtt.MqttClient) => Promise<T>) {
    const client = await this.connect();
    try {
      return await work(client);
    } finally {
      client.end(true);
    }
  }

  private configure() {
    const { users, tls, persistent } = this.setup;
    const [file, passwords] = [join(this.folder, "mosquitto.conf"), join(this.folder, "passwords")];
    if (users) {
      const lines = Object.entries(users).map(([user, password]) => `${user}:${password}\n`);
      writeFileSync(passwords, lines.join(""), { mode: 0o600 });
      execFileSync("mosquitto_passwd", ["-U", passwords]);
    }
    const lines = [
      "per_listener_settings true",
      // Started by root, it would otherwise become a user who cannot read the folder.
      process.getuid?.() === 0 && `user ${userInfo().username}`,
      // A test's reader must not be dropped from, however far it falls behind.
      "max_queued_messages 1000000",
      "set_tcp_nodelay true",
      persistent && `persistence true\npersistence_location ${this.folder}/`,
      `listener ${this.openPort} 127.0.0.1\nallow_anonymous true`,
      `listener ${this.port} 127.0.0.1`,
      users ? `password_file ${passwords}` : "allow_anonymous true",
      tls && `certfile ${tls.cert}\nkeyfile ${tls.key}`,
      tls?.clientCa && `cafile ${tls.clientCa}\nrequire_certificate true`,
    ];
    writeFileSync(file, `${lines.filter(Boolean).join("\n")}\n`);
    return file;
  }
}

/** A new certificate authority. `issue` gives the files of a certificate that it has signed, and of its key. */
export function authority() {
  const folder = scratch();
  const make = (name: string, ...more: string[]) => {
    const [cert, key] = [join(folder, `${name}.crt`), join(folder, `${name}.key`)];
    const newKey = ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes", "-keyout", key];
    const subject = ["-subj", `/CN=${name}`, "-days", "2"];
    execFileSync("openssl", ["req", "-x509", ...newKey, ...subject, "-out", cert, ...more], { stdio: "pipe" });
    return { cert, key };
  };
  const root = make(`authority-${randomUUID()}`);
  const issue = (name: string, host = "IP:127.0.0.1") => {
    const extensions = ["-addext", `subjectAltName=${host}`, "-addext", "basicConstraints=CA:FALSE"];
    return make(name, "-CA", root.cert, "-CAkey", root.key, ...extensions);
  };
  return { ca: root.cert, issue };
}
