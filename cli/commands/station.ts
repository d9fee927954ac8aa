import { type Command, Option } from "commander";
import { InputError } from "../../base/errors.js";
import { DEFAULT_BAUD } from "../../host/serial/wire.js";
import { DEFAULT_KEEP_DAYS, DEFAULT_LISTEN, type StationOptions } from "../../io/station/types.js";
import { startStation } from "../../report/start-station.js";
import { columns } from "../../report/text.js";
import { warn } from "../../report/warnings.js";
import { interruptible } from "../interrupt.js";
import { addMqttOptions, brokerOptions, type MqttFlags } from "../options/mqtt.js";
import { addScenarioOptions, type ScenarioFlags } from "../options/scenario.js";
import { numbersLike, positiveInteger, positiveNumber, repeated } from "../options/values.js";
import { type JsonOption, printAnswer } from "../print.js";

interface Flags
  extends JsonOption, ScenarioFlags, MqttFlags, Pick<StationOptions, "data" | "listen" | "site" | "keepDays" | "baud"> {
  port?: string[];
  simulate?: boolean;
  speed?: number;
  images?: boolean;
  wasm3?: string;
  allowHost?: string[];
  plan?: string;
  planCorners?: [number, number, number, number];
}

function optionsOf(flags: Flags): StationOptions {
  const {
    port: ports,
    simulate,
    speed,
    images,
    wasm3,
    allowHost: allowedHosts,
    plan: file,
    planCorners: corners,
  } = flags;
  if ((file === undefined) !== (corners === undefined)) throw new InputError("--plan and --plan-corners go together");
  return {
    ...flags,
    ports,
    simulate: simulate ? { speed, images, wasm3 } : undefined,
    allowedHosts,
    plan: corners && { file: file!, corners },
    mqtt: brokerOptions(flags),
    warn,
  };
}

async function station(file: string, flags: Flags): Promise<void> {
  const running = await startStation(file, optionsOf(flags));
  const { url, tokenFile, site, seed } = running;
  await interruptible(async (interrupted) => {
    printAnswer(flags, { url, data: flags.data, tokenFile, site, seed }, () =>
      columns([
        ["site", site],
        ["network", flags.port ? `on ${flags.port.join(", ")}` : `simulated, with seed ${seed}`],
        ["page", url],
        ["history", `in ${flags.data}, kept for ${flags.keepDays} days`],
        ["token", `in ${tokenFile}`],
      ]),
    );
    await Promise.race([running.ended, interrupted]);
    await running.close();
  });
}

export function define(command: Command): void {
  const simulated = (flags: string, help: string): Option => new Option(flags, help).conflicts("port");
  addScenarioOptions(command)
    .description("run the base station until it is stopped: a live page, history, alerts, MQTT and commands")
    .requiredOption("--data <dir>", "the folder for the history and the token; made if it does not exist")
    .option("--port <device>", "a gateway's serial port; may be repeated", repeated)
    .option("--baud <rate>", "speed of the serial ports", positiveInteger, DEFAULT_BAUD)
    .addOption(simulated("--simulate", "rehearse: simulate the scenario's network in place of a real one"))
    .addOption(simulated("--speed <N>", "simulated seconds for each real one (default: 1)").argParser(positiveNumber))
    .addOption(simulated("--images", "simulate with the images that flash writes; the scenario must name a board"))
    .addOption(simulated("--wasm3 <dir>", "with --images: your copy of wasm3's sources"))
    .option("--listen <host:port>", "on any address but loopback, reading needs the token too", DEFAULT_LISTEN)
    .option("--allow-host <name>", "another name by which the page may be asked for; may be repeated", repeated)
    .option("--site <name>", "what the page and MQTT call the site; default: the scenario's file name")
    .option("--keep-days <N>", "days of history to keep, besides today", positiveInteger, DEFAULT_KEEP_DAYS)
    .option("--plan <image>", "a site plan for the map's background: PNG, JPEG, WebP or SVG")
    .option("--plan-corners <X1,Y1,X2,Y2>", "where two opposite corners of the plan lie", numbersLike("X1,Y1,X2,Y2"));
  addMqttOptions(command)
    .addHelpText(
      "after",
      "\nExamples:\n  picket station site.yaml --simulate --speed 5 --data rehearsal\n" +
        "  picket station site.yaml --port /dev/ttyACM0 --data data --mqtt mqtt://localhost",
    )
    .action(station);
}
