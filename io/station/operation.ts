import { Failure } from "../../base/errors.js";
import type { Warn } from "../../base/model.js";
import type { Decoder } from "../../station/decoder.js";
import { LiveStation } from "../../station/live/live-station.js";
import { type Batch, fitToSite } from "../../station/live/memory.js";
import { Picture } from "../../station/live/picture.js";
import { readSettings } from "../../station/live/settings.js";
import type { Settings, Update } from "../../station/live/state.js";
import type { Counts, Health, SiteDescription } from "./api.js";
import type { History } from "./history/history.js";
import type { Network } from "./networks/network.js";
import { resume } from "./resume.js";

const RETRY_MS = 2000;

/** A station at work. It keeps one order: a batch is stored, then shown, and only then do the gateways let go of it. */
export class Operation {
  /** Only what is on disk. */
  readonly picture: Picture;
  /** Present if there is a broker. */
  broker: { readonly connected: boolean } | undefined;
  private readonly station: LiveStation;
  private readonly listeners: ((update: Update) => void)[] = [];
  private unstored: Batch | undefined;
  private diskProblem: string | null = null;
  private retryAtMs = 0;

  constructor(
    readonly site: SiteDescription,
    readonly network: Network,
    readonly history: History,
    decoder: Decoder,
    private readonly warn: Warn,
  ) {
    const { deployment, portNames: ports } = network;
    const memory = resume(history, network, site, warn);
    this.picture = fitToSite(memory.picture, deployment, ports).picture;
    this.station = new LiveStation({ deployment, decoder, ports, memory, warn }, network.now());
  }

  get counts(): Counts {
    return this.station.counts;
  }

  onUpdate(listener: (update: Update) => void): void {
    this.listeners.push(listener);
  }

  async run(stop: AbortSignal): Promise<void> {
    await this.network.run(this.station.ports, () => this.step(), stop);
    // A gateway of the first release keeps no copy of what has come since the last step.
    this.retryAtMs = 0;
    this.store(this.network.now());
  }

  health(): Health {
    const { network, diskProblem } = this;
    const t = network.now();
    const brokerConnected = this.broker?.connected ?? null;
    return {
      t,
      historyFrom: this.history.journal.from ?? t,
      diskProblem,
      brokerConnected,
      speed: network.rehearsal?.speed,
    };
  }

  pictureAt(t: number): Update {
    return { ...(this.history.journal.pictureAt(t) ?? new Picture()).whole(), t };
  }

  /** Takes settings as they came from outside. When it returns they are on disk, and on their way to the nodes. */
  setSettings(value: unknown): Settings {
    const settings = readSettings(value);
    if (this.diskProblem !== null) throw new Failure(`no setting can be changed now: ${this.diskProblem}`);
    this.station.choose(settings, this.network.now());
    if (!this.store(this.network.now())) {
      throw new Failure(`${this.diskProblem}; the setting waits until that is mended`);
    }
    return this.picture.settings!;
  }

  private step(): void {
    const now = this.network.now();
    if (!this.unstored) this.station.step(now);
    this.store(now);
    this.station.speak(now);
  }

  /** Returns whether all that the station knows is on disk. */
  private store(now: number): boolean {
    const { station, history } = this;
    const batch = (this.unstored ??= station.takeBatch(now));
    if (!batch) return true;
    if (performance.now() < this.retryAtMs) return false;
    try {
      history.store(batch, station.picture, station.fixPeriod);
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      this.noteDiskProblem(error.message);
      return false;
    }
    if (this.diskProblem !== null) this.warn(`${history.file} can be written again`);
    this.diskProblem = null;
    this.unstored = undefined;
    station.batchStored();
    this.picture.apply(batch.update);
    for (const listener of this.listeners) listener(batch.update);
    return true;
  }

  private noteDiskProblem(problem: string): void {
    if (problem !== this.diskProblem) {
      this.warn(`${problem}. Until that is mended nothing new is stored or shown, and reports wait in the network`);
    }
    this.diskProblem = problem;
    this.retryAtMs = performance.now() + RETRY_MS;
  }
}
