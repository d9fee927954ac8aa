import { join, parse } from "node:path";
import { InputError } from "../../base/errors.js";
import type { Inputs } from "../read/index.js";
import { claimFolder, obtainToken } from "./folder.js";
import { History } from "./history/history.js";
import { Events } from "./http/events.js";
import { routesOf } from "./http/routes.js";
import { readListen, serve } from "./http/server.js";
import { loadNetwork } from "./networks/load.js";
import { Operation } from "./operation.js";
import { decoderFor } from "./real-site.js";
import { describeSite, type PlanImage, readPlan } from "./site.js";
import { DEFAULT_KEEP_DAYS, DEFAULT_LISTEN, type RunningStation, type StationOptions } from "./types.js";

const LONGEST_NAME = 255;

function siteName(file: string, { site = parse(file).name }: StationOptions): string {
  if (site === "" || site.length > LONGEST_NAME)
    throw new InputError(`--site: must have 1 to ${LONGEST_NAME} characters`);
  return site;
}

function planOf({ plan }: StationOptions, inputs: Inputs): PlanImage | undefined {
  return plan && readPlan(plan.file, [inputs.toMetres(plan.corners), inputs.toMetres(plan.corners.slice(2))]);
}

/** Joins the parts, and resolves once the station is listening. `page` is what it serves at `/`. */
export async function openStation(file: string, options: StationOptions, page: string): Promise<RunningStation> {
  const { data, listen = DEFAULT_LISTEN, allowedHosts = [], keepDays = DEFAULT_KEEP_DAYS, mqtt: broker } = options;
  const { warn = () => {} } = options;
  if (!Number.isSafeInteger(keepDays) || keepDays < 1)
    throw new InputError("--keep-days: must be a whole number from 1");
  const address = readListen(listen);
  const name = siteName(file, options);
  const { network, inputs } = await loadNetwork(file, options, warn);
  const { rehearsal, deployment, targetIds } = network;
  const decoder = decoderFor(deployment, inputs, targetIds);
  const plan = planOf(options, inputs);
  const site = describeSite(network, decoder, { name, origin: inputs.origin, plan: plan?.corners });
  const closers: (() => unknown)[] = [await claimFolder(data)];
  const closeAll = async (): Promise<void> => {
    for (const close of closers.reverse()) await close();
  };
  try {
    const tokenFile = join(data, "token");
    const token = obtainToken(tokenFile);
    const history = new History(join(data, "history.db"), keepDays);
    closers.push(() => history.close());
    const operation = new Operation(site, network, history, decoder, warn);
    const { picture } = operation;
    const events = new Events({ picture, health: () => operation.health(), truth: rehearsal?.truth.bind(rehearsal) });
    closers.push(() => events.close());
    operation.onUpdate((update) => events.changed(update));
    const server = await serve({
      ...address,
      allowedHosts,
      page,
      warn,
      token,
      routes: routesOf(operation, events, plan),
    });
    closers.push(server.close);
    if (broker) {
      const { Publisher } = await import("./mqtt/publisher.js");
      const publisher = (operation.broker = new Publisher(broker, site, picture, warn));
      closers.push(() => publisher.close());
      operation.onUpdate((update) => publisher.changed(update));
    }
    const stop = new AbortController();
    const ended = operation.run(stop.signal).finally(() => (stop.abort(), closeAll()));
    return {
      site: name,
      url: server.url,
      tokenFile,
      seed: rehearsal?.seed,
      ended,
      state: () => structuredClone(picture.whole()),
      onUpdate: (listener) => operation.onUpdate((update) => listener(structuredClone(update))),
      setSettings: (settings) => operation.setSettings(settings),
      close: () => (stop.abort(), ended),
    };
  } catch (error) {
    await closeAll();
    throw error;
  }
}
