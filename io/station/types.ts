// What the library promises of the station. docs/station-api.md explains it.
import type { Warn } from "../../base/model.js";
import type { Settings, Update } from "../../station/live/state.js";
import type { BrokerOptions } from "./mqtt/options.js";

export const DEFAULT_LISTEN = "127.0.0.1:8470";
export const DEFAULT_KEEP_DAYS = 30;

/** The options of `picket station`. Give either `ports` or `simulate`. */
export interface StationOptions {
  /** The folder for the history and the token. */
  data: string;
  ports?: readonly string[];
  baud?: number;
  simulate?: { speed?: number; images?: boolean; wasm3?: string };
  /** HOST:PORT. */
  listen?: string;
  allowedHosts?: readonly string[];
  /** What the page and MQTT call the site. */
  site?: string;
  keepDays?: number;
  /** An image for the map's background, and two opposite corners of it in the coordinates of the site's files. */
  plan?: { file: string; corners: readonly [x1: number, y1: number, x2: number, y2: number] };
  mqtt?: BrokerOptions;
  seed?: number;
  /** Each is `key.path=value`. */
  set?: readonly string[];
  warn?: Warn;
}

export interface RunningStation {
  readonly site: string;
  readonly url: string;
  readonly tokenFile: string;
  /** Of a rehearsal. */
  readonly seed?: number;
  /** Settles when the station has stopped, and rejects if that was for a fault, such as a simulated node's trap. */
  readonly ended: Promise<void>;
  /** The whole picture. Like each update, it holds only what is on disk. */
  state(): Update;
  onUpdate(listener: (update: Update) => void): void;
  /** Returns all the settings, once these are on disk and on their way to the nodes. */
  setSettings(settings: Partial<Settings>): Settings;
  close(): Promise<void>;
}
