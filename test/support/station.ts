// The station as a process, and a serial port for it. Benchmarks use these too, so the caller stops them.
import { type ChildProcessWithoutNullStreams, spawn, type SpawnOptionsWithoutStdio } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, rmSync } from "node:fs";
import { resolve } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import type { Tool } from "./tools.js";

export const SOCAT: Tool = { command: "socat", packages: "socat" };

export class StationProcess {
  url = "";
  token = "";
  stderr = "";
  readonly child: ChildProcessWithoutNullStreams;
  /** Settles once it is listening. */
  readonly ready: Promise<this>;
  private readonly closed: Promise<unknown[]>;

  /** The command must have `--json`. */
  constructor([program, ...args]: string[], options: SpawnOptionsWithoutStdio & { cwd: string }) {
    const child = (this.child = spawn(program, args, options));
    child.stderr.on("data", (text) => (this.stderr += text));
    this.closed = once(child, "close");
    this.ready = Promise.race([once(createInterface(child.stdout), "line"), this.closed]).then(([line]) => {
      if (typeof line !== "string") throw new Error(`the station ended: ${this.stderr}`);
      const { url, tokenFile } = JSON.parse(line);
      [this.url, this.token] = [url, readFileSync(resolve(options.cwd, tokenFile), "utf8").trim()];
      return this;
    });
  }

  get withToken() {
    return `${this.url}#token=${this.token}`;
  }

  readonly get = async (route: string) => (await fetch(`${this.url}api/${route}`)).json();

  post(route: string, body: object) {
    const headers = { authorization: `Bearer ${this.token}` };
    return fetch(`${this.url}api/${route}`, { method: "POST", headers, body: JSON.stringify(body) });
  }

  /** Gives its exit code. */
  readonly stop = async (signal: NodeJS.Signals = "SIGTERM") => (this.child.kill(signal), (await this.closed)[0]);
}

/** A pseudo-terminal at `path`, which can be pulled out and put back like a USB cable. */
export class Pty {
  onData: (bytes: Uint8Array) => void = () => {};
  private socat: ChildProcessWithoutNullStreams | undefined;

  constructor(readonly path: string) {}

  async plug() {
    const socat = (this.socat = spawn("socat", [`pty,raw,echo=0,link=${this.path}`, "stdio"]));
    socat.stdout.on("data", (bytes) => this.onData(bytes));
    socat.stdin.on("error", () => {});
    while (!existsSync(this.path)) await sleep(10);
    return this;
  }

  async unplug() {
    const { socat } = this;
    this.socat = undefined;
    // First, as the system gives the terminal's name to the next that asks for one.
    rmSync(this.path, { force: true });
    if (socat?.kill("SIGKILL")) await once(socat, "close");
  }

  write(bytes: Uint8Array) {
    this.socat?.stdin.write(bytes);
  }
}
