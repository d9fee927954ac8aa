/** docs/deployment.md, followed in a temporary folder. Stand-ins take the place of boards, `sudo install` and systemd. */
import { execFile, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { basename, delimiter, join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { promisify } from "node:util";
import { expect, onTestFinished, test } from "vitest";
import { packagePath } from "../../base/paths.js";
import { loadScenario } from "../../io/scenario/index.js";
import { Rehearsal } from "../../sim/live/rehearsal.js";
import { PICKET, scratch } from "../support/cli.js";
import { profile } from "../support/sim.js";
import { ARM_GCC, testWith } from "../support/tools.js";
import { blocksOf, commandsOf, execStartWords, GUIDE, isRun, settingsOf, UNIT } from "./guide.js";

const SOCAT = { command: "socat", packages: "socat" };
const CURL = { command: "curl", packages: "curl" };
const SYSTEMD = { command: "systemd-analyze", packages: "systemd" };
const PATIENTLY = { timeout: 120_000, interval: 200 };
const FREE_PORT = "127.0.0.1:0";

/** A folder with the `picket` command and Node, and so no compiler. */
function commandFolder(): string {
  const folder = scratch();
  writeFileSync(join(folder, "picket"), `#!/bin/sh\nexec node "${PICKET}" "$@"\n`, { mode: 0o755 });
  symlinkSync(process.execPath, join(folder, "node"));
  return folder;
}

async function startStation(words: string[], cwd: string, PATH: string) {
  const listening = words.map((word, i) => (words[i - 1] === "--listen" ? FREE_PORT : word));
  const [command, ...args] = [...listening, "--listen", FREE_PORT, "--json"];
  const child = spawn(command, args, { cwd, env: { ...process.env, PATH } });
  onTestFinished(() => void child.kill("SIGKILL"));
  let stderr = "";
  child.stderr.on("data", (data) => (stderr += data));
  const closed = once(child, "close");
  const [line] = await Promise.race([once(createInterface(child.stdout), "line"), closed]);
  expect(line, stderr).toBeTypeOf("string");
  const { origin } = new URL(JSON.parse(line).url);
  return {
    origin,
    get: async (path: string) => (await fetch(origin + path)).json(),
    async stop() {
      child.kill("SIGTERM");
      expect((await closed)[0], stderr).toBe(0);
    },
  };
}

type Station = Awaited<ReturnType<typeof startStation>>;

const heardBy = async (station: Station): Promise<string[]> =>
  (await station.get("/api/nodes")).map(({ id }: { id: string }) => id).sort();

/** The site's simulated network, whose gateway is behind the pseudo-terminal that is returned. */
async function plugInGateway(siteFile: string): Promise<string> {
  const port = join(scratch(), "gateway");
  const rehearsal = new Rehearsal(loadScenario(siteFile), profile("full"));
  const [serial] = rehearsal.serials;
  const socat = spawn("socat", [`pty,raw,echo=0,link=${port}`, "stdio"]);
  socat.stdout.on("data", (bytes) => serial.write(bytes));
  serial.onData = (bytes) => void socat.stdin.write(bytes);
  await expect.poll(() => existsSync(port), PATIENTLY).toBe(true);
  const clock = setInterval(() => rehearsal.runUntil(rehearsal.seconds + 0.2), 10);
  onTestFinished(() => {
    clearInterval(clock);
    socat.stdin.destroy();
    socat.kill();
  });
  return port;
}

/** Keeps what a client sends to a broker. */
async function listenAsBroker(): Promise<{ url: string; heard: () => string }> {
  let heard = "";
  const server = createServer((socket) => socket.on("data", (data) => (heard += data)).on("error", () => {}));
  onTestFinished(() => void server.close());
  await once(server.listen(0, "127.0.0.1"), "listening");
  return { url: `mqtt://127.0.0.1:${(server.address() as AddressInfo).port}`, heard: () => heard };
}

test("every command of the guide is either run or listed", () => {
  const commands = commandsOf(GUIDE);
  expect(new Set(commands.map(isRun))).toEqual(new Set([true, false]));
  for (const stranger of ["sudo reboot", "apt install socat", "picket doctor && sudo reboot"]) {
    expect(() => commandsOf(`\`\`\`sh\n${stranger}\n\`\`\``).map(isRun)).toThrow("neither run nor listed");
  }
});

testWith(SYSTEMD)("systemd finds no fault in the unit", () => {
  // It wants the command to be installed.
  const unit = UNIT.replace("ExecStart=picket ", `ExecStart=${commandFolder()}/picket `);
  const file = join(scratch({ "picket-station.service": unit }), "picket-station.service");
  const { status, stderr } = spawnSync("systemd-analyze", ["verify", file], { encoding: "utf8" });
  // An unknown key is only a warning, and the machine's own units may have some too.
  expect(stderr).not.toContain("picket-station");
  expect(status, stderr).toBe(0);
});

test("the guide makes the unit's user, and the unit may write where it keeps its data", () => {
  const { User, SupplementaryGroups, StateDirectory } = settingsOf(UNIT);
  expect(commandsOf(GUIDE)).toContain(`sudo adduser ${User} ${SupplementaryGroups}`);
  expect(execStartWords({}).join(" ")).toContain(`--data /var/lib/${StateDirectory}`);
});

testWith(
  ARM_GCC,
  SOCAT,
  CURL,
)("the guide leads from a design to a service that hears every node", async () => {
  const [home, pi, bin] = [scratch({ "mqtt-password": "open sesame\n" }), scratch(), commandFolder()];
  const PATH = bin + delimiter + process.env.PATH;
  const onPi = (word: string): string => (/^\/(etc|var)\//.test(word) ? join(pi, word) : word);
  const bill = () =>
    readFileSync(join(home, "plan/bill.csv"), "utf8")
      .match(/(?<=\n)[^,]+/g)!
      .sort();
  const broker = await listenAsBroker();
  const optionLines = blocksOf(GUIDE).filter(({ language }) => language === "ini");
  let service: Station | undefined;
  let PORT = "";
  let TOKEN = "";

  async function shell(command: string): Promise<string> {
    const env = { ...process.env, PATH, TOKEN, no_proxy: "*" };
    return (await promisify(execFile)("sh", ["-ec", command], { cwd: home, env })).stdout;
  }

  function install(command: string): void {
    const words = command.replace(/"\$\(npm root --global\)\/picket-wsn\/(.*)"/, "$1").split(" ");
    const [folder, ...files] = words.slice(words.indexOf("-t") + 1);
    for (const file of files) {
      const source = file.startsWith("templates/") ? packagePath(file) : resolve(home, file);
      cpSync(source, join(pi, folder, basename(file)));
    }
  }

  async function startService(edit = ""): Promise<Station> {
    await service?.stop();
    const written = readFileSync(onPi(settingsOf(UNIT).EnvironmentFile), "utf8");
    const words = execStartWords({ ...settingsOf(written + edit), PORT }).map(onPi);
    return startStation(
      words.map((word) => (word.startsWith("mqtt://") ? broker.url : word)),
      pi,
      bin,
    );
  }

  for (const command of commandsOf(GUIDE)) {
    if (!isRun(command)) {
      if (command.startsWith("sudo install ")) install(command);
      if (command.startsWith("TOKEN=")) TOKEN = readFileSync(onPi(/cat (.*)\)/.exec(command)![1]), "utf8").trim();
      if (command === "sudo systemctl enable --now picket-station") {
        PORT = await plugInGateway(join(home, "site.yaml"));
        service = await startService();
        await expect.poll(() => heardBy(service!), PATIENTLY).toEqual(bill());
      }
      // The guide has each of these follow a change of OPTIONS.
      if (command === "sudo systemctl restart picket-station") service = await startService(optionLines.shift()!.body);
    } else if (command.startsWith("picket station ")) {
      const rehearsal = await startStation(command.split(" "), home, PATH);
      await expect.poll(() => heardBy(rehearsal), PATIENTLY).not.toEqual([]);
      await rehearsal.stop();
    } else if (command.startsWith("picket flash ") && !command.includes("--out")) {
      // Never a board that happens to be plugged in.
      const drive = scratch();
      await shell(`${command} --drive "${drive}"`);
      expect(readdirSync(drive)).toEqual(["picket.hex"]);
    } else {
      const output = await shell(
        command.startsWith("curl ") ? command.replace("http://127.0.0.1:8470", service!.origin) : command,
      );
      if (command.endsWith("/api/nodes")) expect(JSON.parse(output)).toHaveLength(bill().length);
      if (command.startsWith("picket sim ")) expect(output).toMatch(/^gateway +(99|100)\.\d+% [^]*^board +microbit/m);
    }
  }

  expect(readdirSync(join(home, "images"))).toHaveLength(bill().length);
  expect(readdirSync(pi, { recursive: true }).filter((name) => /\.(key|hex)$/.test(String(name)))).toEqual([]);
  expect(readFileSync(onPi("/etc/systemd/system/picket-station.service"), "utf8")).toBe(UNIT);
  expect(optionLines).toEqual([]);
  expect(await service!.get("/api/settings")).toMatchObject({ heartbeat: 30 });
  expect(await service!.get("/api/site")).toMatchObject({ name: "yard", simulated: false });
  await expect.poll(() => service!.get("/api/tracks"), PATIENTLY).not.toEqual([]);
  await expect.poll(broker.heard, PATIENTLY).toContain("open sesame");
  await service!.stop();
});
