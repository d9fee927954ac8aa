import type { Point } from "../../base/model.js";
import type { Counts, ServedTrack } from "../../io/station/api.js";
import type { Sample } from "../../station/live/state.js";
import { roundStep } from "../chart.js";
import type { Client } from "./client.js";
import { errand } from "./errand.js";
import { showFailure } from "./notices.js";
import type { Playback } from "./playback.js";
import { visitsOf } from "./trails.js";

/** As the station stores and serves them. */
export const SAMPLE_SECONDS = 10;
export const MOST_SAMPLES = 400;
const TRACK_POINTS = 1000;
const REST_MS = 1000;

export interface SpanData {
  window: [from: number, until: number];
  samples: Sample[];
  counts: Counts;
  /** The track of the target that was asked for. */
  target: string | undefined;
  visits: Point[][];
}

/** Fetches what the stream does not bring, each time that the slider's window has moved by about a point of a chart. */
export class Span {
  private target: string | undefined;
  private fetchedFor = "";
  private readonly fetch: () => void;

  constructor(
    private readonly client: Client,
    private readonly playback: Playback,
    onLoad: (data: SpanData) => void,
  ) {
    this.fetch = errand(async () => onLoad(await this.load()), REST_MS, showFailure);
  }

  keepUp(connection: number, target: string | undefined): void {
    const { window, seconds, live } = this.playback;
    const grain = Math.max(SAMPLE_SECONDS / 2, roundStep(1 + (window[1] - window[0]) / MOST_SAMPLES));
    const wanted = JSON.stringify([connection, seconds, live, Math.floor(window[1] / grain), target]);
    this.target = target;
    if (wanted !== this.fetchedFor) this.fetch();
    this.fetchedFor = wanted;
  }

  private async load(): Promise<SpanData> {
    const { client, target } = this;
    const [from, until] = this.playback.window;
    const [samples, { counts }, [track]] = await Promise.all([
      client.get<Sample[]>("series", { from, until }),
      client.get<{ counts: Counts }>("health"),
      target === undefined ? [] : client.get<ServedTrack[]>("tracks", { id: target, from, until, most: TRACK_POINTS }),
    ]);
    return { window: [from, until], samples, counts, target, visits: visitsOf(track?.points ?? []) };
  }
}
