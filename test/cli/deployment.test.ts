/** docs/deployment.md, followed in a temporary folder. Stand-ins take the place of boards, `sudo install` and systemd. */
import { execFile, spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { basename, delimiter, join, resolve } from "node:path";
import { promisify } from "node:util";
import { expect, onTestFinished, test } from "vitest";
import { packagePath } from "../../base/paths.js";
import { loadScenario } from "../../io/scenario/index.js";
import { Rehearsal } from "../../sim/live/rehearsal.js";
import { PICKET, scratch } from "../support/cli.js";
import { profile } from "../support/sim.js";
import { Pty, SOCAT, StationProcess } from "../support/station.js";
import { ARM_GCC, testWith } from "../support/tools.js";
import { blocksOf, commandsOf, execStartWords, GUIDE, isRun, settingsOf, UNIT } from "./guide.js";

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

function startStation(words: string[], cwd: string, PATH: string): Promise<StationProcess> {
  const listening = words.map((word, i) => (words[i - 1] === "--listen" ? FREE_PORT : word));
  const station = new StationProcess([...listening, "--listen", FREE_PORT, "--json"], {
    cwd,
    env: { ...process.env, PATH },
  });
  onTestFinished(async () => void (await station.stop("SIGKILL")));
  return station.ready;
}

const stopCleanly = async (station: StationProcess) => expect(await station.stop(), station.stderr).toBe(0);

const heardBy = async (station: StationProcess): Promise<string[]> =>
  (await station.get("nodes")).map(({ id }: { id: string }) => id).sort();

/** The site's simulated network, whose gateway is behind the pseudo-terminal that is returned. */
async function plugInGateway(siteFile: string): Promise<string> {
  const pty = new Pty(join(scratch(), "gateway"));
  onTestFinished(() => pty.unplug());
  const rehearsal = new Rehearsal(loadScenario(siteFile), profile("full"));
  const [serial] = rehearsal.serials;
  pty.onData = (bytes) => serial.write(bytes);
  serial.onData = (bytes) => pty.write(bytes);
  await pty.plug();
  const clock = setInterval(() => rehearsal.runUntil(rehearsal.seconds + 0.2), 10);
  onTestFinished(() => clearInterval(clock));
  return pty.path;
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
  let service: StationProcess | undefined;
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

  async function startService(edit = ""): Promise<StationProcess> {
    if (service) await stopCleanly(service);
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
      await stopCleanly(rehearsal);
    } else if (command.startsWith("picket flash ") && !command.includes("--out")) {
      // Never a board that happens to be plugged in.
      const drive = scratch();
      await shell(`${command} --drive "${drive}"`);
      expect(readdirSync(drive)).toEqual(["picket.hex"]);
    } else {
      const output = await shell(
        command.startsWith("curl ") ? command.replace("http://127.0.0.1:8470/", service!.url) : command,
      );
      if (command.endsWith("/api/nodes")) expect(JSON.parse(output)).toHaveLength(bill().length);
      if (command.startsWith("picket sim ")) expect(output).toMatch(/^gateway +(99|100)\.\d+% [^]*^board +microbit/m);
    }
  }

  expect(readdirSync(join(home, "images"))).toHaveLength(bill().length);
  expect(readdirSync(pi, { recursive: true }).filter((name) => /\.(key|hex)$/.test(String(name)))).toEqual([]);
  expect(readFileSync(onPi("/etc/systemd/system/picket-station.service"), "utf8")).toBe(UNIT);
  expect(optionLines).toEqual([]);
  expect(await service!.get("settings")).toMatchObject({ heartbeat: 30 });
  expect(await service!.get("site")).toMatchObject({ name: "yard", simulated: false });
  await expect.poll(() => service!.get("tracks"), PATIENTLY).not.toEqual([]);
  await expect.poll(broker.heard, PATIENTLY).toContain("open sesame");
  await stopCleanly(service!);
});
